package builtin

import (
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

const noCategory = 0

// Match is the overload chosen for a call.
type Match struct {
	Function *Function
	// Args are the types that the given arguments must be coerced to.
	Args   []*types.Type
	Result *types.Type
}

// candidate is an overload, with one parameter for each argument of a call.
type candidate struct {
	function   *Function
	parameters []*types.Type
}

// ResolveFunction chooses among overloads as section 10.3 of PostgreSQL's
// manual describes. Of two with the same parameters, the earlier wins. An
// untyped literal or parameter has the type Unknown.
func ResolveFunction(name string, overloads []*Function, args []*types.Type) (Match, error) {
	best := bestCandidates(candidatesFor(overloads, len(args)), args)
	if len(best) == 1 {
		return best[0].instantiate(args)
	}
	names := make([]string, len(args))
	for i, t := range args {
		names[i] = t.String()
	}
	call := name + "(" + strings.Join(names, ", ") + ")"
	if len(best) == 0 {
		return Match{}, pgerr.New(pgerr.UndefinedFunction, "function %s does not exist", call).
			WithHint("No function matches the given name and argument types. You might need to add explicit type casts.")
	}
	return Match{}, pgerr.New(pgerr.AmbiguousFunction, "function %s is not unique", call).
		WithHint("Could not choose a best candidate function. You might need to add explicit type casts.")
}

// ResolveOperator chooses an operator as section 10.2 of PostgreSQL's manual
// describes. A prefix operator has a nil left. Those of pg_trgm are left out.
func ResolveOperator(name string, left, right *types.Type) (Match, error) {
	overloads := operators.byName[name]
	if slices.ContainsFunc(overloads, isOfTrigrams) {
		overloads = slices.DeleteFunc(slices.Clone(overloads), isOfTrigrams)
	}
	return resolveOperator(name, overloads, left, right)
}

// ResolveWithTrigrams is ResolveOperator for a database that has pg_trgm. That is the
// one extension whose operators need none of its own types.
func ResolveWithTrigrams(name string, left, right *types.Type) (Match, error) {
	return resolveOperator(name, operators.byName[name], left, right)
}

func isOfTrigrams(f *Function) bool { return f.Extension == TrigramExtension }

func resolveOperator(name string, overloads []*Function, left, right *types.Type) (Match, error) {
	args, assumed := []*types.Type{left, right}, []*types.Type{left, right}
	switch {
	case left == nil:
		args, assumed = args[1:], assumed[1:]
	case left == types.Unknown:
		assumed[0] = right
	case right == types.Unknown:
		assumed[1] = left
	}
	assumed = bases(assumed)
	for _, f := range overloads {
		if slices.Equal(f.Args, assumed) {
			return candidate{f, f.Args}.instantiate(args)
		}
	}
	best := bestCandidates(candidatesFor(overloads, len(args)), args)
	if len(best) == 1 {
		return best[0].instantiate(args)
	}
	call := name + " " + right.String()
	if left != nil {
		call = left.String() + " " + call
	}
	if len(best) == 0 {
		return Match{}, pgerr.New(pgerr.UndefinedFunction, "operator does not exist: %s", call).
			WithHint("No operator matches the given name and argument types. You might need to add explicit type casts.")
	}
	return Match{}, pgerr.New(pgerr.AmbiguousFunction, "operator is not unique: %s", call).
		WithHint("Could not choose a best candidate operator. You might need to add explicit type casts.")
}

// candidatesFor returns the overloads that can take n arguments.
func candidatesFor(overloads []*Function, n int) []candidate {
	var fixed, variadic []candidate
	for _, f := range overloads {
		switch declared := len(f.Args); {
		case f.Variadic && n >= declared:
			tail := slices.Repeat(f.Args[declared-1:], n-declared)
			variadic = append(variadic, candidate{f, slices.Concat(f.Args, tail)})
		case n <= declared && n >= declared-len(f.Defaults):
			fixed = append(fixed, candidate{f, f.Args[:n]})
		}
	}
	return append(fixed, variadic...)
}

// bestCandidates narrows the candidates as far as the rules can.
func bestCandidates(all []candidate, args []*types.Type) []candidate {
	var viable []candidate
	for _, c := range all {
		if slices.Equal(c.parameters, args) {
			return []candidate{c}
		}
		shadows := func(earlier candidate) bool { return slices.Equal(earlier.parameters, c.parameters) }
		if c.accepts(args) && !slices.ContainsFunc(viable, shadows) {
			viable = append(viable, c)
		}
	}
	if i := slices.IndexFunc(viable, func(c candidate) bool { return slices.Equal(c.parameters, args) }); i >= 0 && hasDomain(args) {
		return viable[i : i+1]
	}
	args = bases(args)
	viable = mostMatching(viable, args, func(parameter, arg *types.Type) bool { return parameter == arg })
	viable = mostMatching(viable, args, func(parameter, arg *types.Type) bool {
		return parameter == arg || parameter.Preferred && parameter.Category == arg.Category
	})
	if len(viable) > 1 && slices.Contains(args, types.Unknown) {
		viable = byCategoryOfUnknowns(viable, args)
	}
	if len(viable) > 1 && slices.Contains(args, types.Unknown) {
		viable = byTypeOfKnowns(viable, args)
	}
	return viable
}

func hasDomain(ts []*types.Type) bool { return slices.ContainsFunc(ts, (*types.Type).IsDomain) }

// bases returns ts with each domain replaced by its base type.
func bases(ts []*types.Type) []*types.Type {
	if !hasDomain(ts) {
		return ts
	}
	ts = slices.Clone(ts)
	for i, t := range ts {
		ts[i] = t.Base()
	}
	return ts
}

func (c candidate) accepts(args []*types.Type) bool {
	for i, parameter := range c.parameters {
		if parameter != types.Any && !isPolymorphic(parameter) && !coercesImplicitly(args[i], parameter) {
			return false
		}
	}
	_, consistent := bindPolymorphs(c.parameters, args)
	return consistent
}

// mostMatching keeps the candidates that match the most typed arguments.
func mostMatching(cs []candidate, args []*types.Type, matches func(parameter, arg *types.Type) bool) []candidate {
	kept, most := cs[:0], 0
	for _, c := range cs {
		score := 0
		for i, arg := range args {
			if arg != types.Unknown && matches(c.parameters[i], arg) {
				score++
			}
		}
		if score > most {
			kept, most = cs[:0], score
		}
		if score == most {
			kept = append(kept, c)
		}
	}
	return kept
}

// byCategoryOfUnknowns reads each untyped argument as a string if a candidate
// takes one there, or else as the category that all agree on.
func byCategoryOfUnknowns(cs []candidate, args []*types.Type) []candidate {
	kept := slices.Clone(cs)
	for i, arg := range args {
		if arg != types.Unknown {
			continue
		}
		category := categoryAt(cs, i)
		if category == noCategory {
			return cs
		}
		preferred := slices.ContainsFunc(cs, func(c candidate) bool {
			return c.parameters[i].Category == category && c.parameters[i].Preferred
		})
		kept = slices.DeleteFunc(kept, func(c candidate) bool {
			return c.parameters[i].Category != category || preferred && !c.parameters[i].Preferred
		})
	}
	if len(kept) == 0 {
		return cs
	}
	return kept
}

func categoryAt(cs []candidate, i int) byte {
	category := cs[0].parameters[i].Category
	for _, c := range cs {
		switch c.parameters[i].Category {
		case types.CategoryString:
			return types.CategoryString
		case category:
		default:
			category = noCategory
		}
	}
	return category
}

// byTypeOfKnowns assumes, if all typed arguments have one type, that the
// untyped ones have it too.
func byTypeOfKnowns(cs []candidate, args []*types.Type) []candidate {
	known := slices.Compact(slices.DeleteFunc(slices.Clone(args), func(t *types.Type) bool { return t == types.Unknown }))
	if len(known) != 1 {
		return cs
	}
	assumed := slices.Repeat(known, len(args))
	kept := slices.DeleteFunc(slices.Clone(cs), func(c candidate) bool { return !c.accepts(assumed) })
	if len(kept) != 1 {
		return cs
	}
	return kept
}

// CommonType returns the type that the branches of a construct such as UNION
// or CASE are coerced to. That is a domain only if all of them have it.
func CommonType(construct string, ts []*types.Type) (*types.Type, error) {
	if len(ts) > 0 && ts[0].IsDomain() && !slices.ContainsFunc(ts, func(t *types.Type) bool { return t != ts[0] }) {
		return ts[0], nil
	}
	ts = bases(ts)
	common := types.Unknown
	for _, t := range ts {
		switch {
		case t == types.Unknown || t == common:
		case common == types.Unknown:
			common = t
		case t.IsRecord() && common.IsRecord():
			common = types.Record
		case t.Category != common.Category:
			return nil, pgerr.New(pgerr.DatatypeMismatch, "%s types %s and %s cannot be matched", construct, common, t)
		case !common.Preferred && coercesImplicitly(common, t) && !coercesImplicitly(t, common):
			common = t
		}
	}
	if common == types.Unknown {
		return types.Text, nil
	}
	for _, t := range ts {
		if !coercesImplicitly(t, common) {
			return nil, pgerr.New(pgerr.CannotCoerce, "%s could not convert type %s to %s", construct, t, common)
		}
	}
	return common, nil
}
