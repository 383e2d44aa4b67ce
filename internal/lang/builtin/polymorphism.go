package builtin

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func isPolymorphic(t *types.Type) bool {
	switch t {
	case types.AnyElement, types.AnyNonArray, types.AnyArray, types.AnyEnum, types.AnyCompatible, types.AnyCompatibleArray:
		return true
	}
	return false
}

// polymorphs is what the polymorphic types stand for in one call. A nil field
// is one that no argument determines.
type polymorphs struct {
	element, array *types.Type
	compatible     *types.Type
}

// bindPolymorphs reports false if the arguments contradict each other.
func bindPolymorphs(parameters, args []*types.Type) (polymorphs, bool) {
	var p polymorphs
	var compatibles []*types.Type
	scalar, enum := false, false
	for i, parameter := range parameters {
		arg := args[i]
		scalar = scalar || parameter == types.AnyNonArray
		enum = enum || parameter == types.AnyEnum
		if parameter == types.AnyArray || parameter == types.AnyCompatibleArray || parameter == types.AnyEnum {
			arg = arg.Base()
		}
		if arg == types.Unknown {
			continue
		}
		switch parameter {
		case types.AnyElement, types.AnyNonArray, types.AnyEnum:
			if !agree(&p.element, arg) {
				return p, false
			}
		case types.AnyArray:
			if arg.Elem == nil || !agree(&p.array, arg) || !agree(&p.element, arg.Elem) {
				return p, false
			}
		case types.AnyCompatible:
			compatibles = append(compatibles, arg)
		case types.AnyCompatibleArray:
			if arg.Elem == nil {
				return p, false
			}
			compatibles = append(compatibles, arg.Elem)
		}
	}
	if enum && (p.element == nil || !p.element.IsEnum()) {
		return p, false
	}
	var err error
	p.compatible, err = CommonType("argument", compatibles)
	return p, err == nil && (!scalar || p.element == nil || p.element.Base().Elem == nil)
}

func agree(slot **types.Type, t *types.Type) bool {
	if *slot == nil {
		*slot = t
	}
	return *slot == t
}

func (p polymorphs) substitute(t *types.Type) (*types.Type, error) {
	switch t {
	case types.AnyCompatible:
		return p.compatible, nil
	case types.AnyCompatibleArray:
		return arrayOf(p.compatible)
	case types.AnyElement, types.AnyNonArray, types.AnyEnum, types.AnyArray:
	default:
		return t, nil
	}
	switch {
	case p.element == nil:
		return nil, pgerr.New(pgerr.DatatypeMismatch, "could not determine polymorphic type because input has type unknown")
	case t != types.AnyArray:
		return p.element, nil
	case p.array != nil:
		return p.array, nil
	}
	return arrayOf(p.element)
}

func arrayOf(t *types.Type) (*types.Type, error) {
	if t.Array == nil {
		return nil, pgerr.New(pgerr.UndefinedObject, "could not find array type for data type %s", t)
	}
	return t.Array, nil
}

// instantiate replaces the pseudo-types of c by those of a call.
func (c candidate) instantiate(args []*types.Type) (Match, error) {
	p, _ := bindPolymorphs(c.parameters, args)
	m := Match{Function: c.function, Args: make([]*types.Type, len(args))}
	var err error
	for i, parameter := range c.parameters {
		switch {
		case parameter != types.Any:
			if m.Args[i], err = p.substitute(parameter); err != nil {
				return Match{}, err
			}
		case args[i] == types.Unknown && c.function.Name != "pg_typeof":
			m.Args[i] = types.Text
		default:
			m.Args[i] = args[i]
		}
	}
	m.Result, err = p.substitute(c.function.Result)
	return m, err
}
