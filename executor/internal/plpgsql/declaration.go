package plpgsql

import (
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// declaration is a variable as the body describes it.
type declaration struct {
	name string
	// index is its place in a frame.
	index, line       int
	constant, notNull bool
	// isScalar is set if it is known to have no fields.
	isScalar bool
	initial  *query
	// cursor is set if it names one.
	cursor *cursor
	typeName

	// empty is the variable before anything is assigned, as it was resolved in env.
	empty variable
	env   *sql.Environment
}

// typeName is a type as it was written. At most one field is set, and with none it is record.
type typeName struct {
	oid  types.OID
	text string
	// column is what came before %TYPE, and relation before %ROWTYPE.
	column, relation []string
}

// scalar describes one of the variables that the language itself declares.
func scalar(name string, t *types.Type) *declaration {
	return &declaration{name: name, isScalar: true, typeName: typeName{oid: t.OID}}
}

// declarations reads those of a block.
func (p *parser) declarations() (list []*declaration) {
	for !p.ahead.is("begin") {
		if p.accept("declare") {
			continue
		}
		d := &declaration{line: p.ahead.line}
		if _, taken := p.scope.names[p.ahead.text]; taken {
			p.syntaxError("duplicate declaration")
		}
		d.name = p.name()
		switch {
		case p.accept("alias"):
			p.aliasFor(d.name)
		case p.ahead.is("cursor"), p.ahead.is("scroll"), p.ahead.is("no"):
			list = append(list, p.cursorDeclaration(d))
		default:
			p.describe(d)
			list = append(list, p.declare(d))
		}
		p.expect(";")
	}
	return list
}

func (p *parser) aliasFor(alias string) {
	p.expect("for")
	name := p.dottedName()
	d, rest := p.visible().find(name)
	if d == nil || len(rest) > 0 {
		p.fail(pgerr.UndefinedObject, `variable "%s" does not exist`, strings.Join(name, "."))
	}
	p.alias(alias, d)
}

// describe reads what follows the name in a declaration.
func (p *parser) describe(d *declaration) {
	d.constant = p.accept("constant")
	d.typeName = p.typeName(";", ":=", "=", "default", "not", "collate")
	if p.ahead.is("collate") {
		p.check(pgerr.Unsupported("COLLATE in a declaration"))
	}
	if p.accept("not") {
		p.expect("null")
		d.notNull = true
	}
	if p.accept(":=", "=", "default") {
		d.initial = p.expression(";")
	} else if d.notNull {
		p.fail(pgerr.NullValueNotAllowed, `variable "%s" must have a default value, since it's declared NOT NULL`, d.name)
	}
}

func (p *parser) typeName(ends ...string) typeName {
	if !p.afterDottedName().is("%") {
		if slices.ContainsFunc(ends, p.ahead.is) {
			p.syntaxError("missing data type declaration")
		}
		return typeName{text: p.textUntil(ends...)}
	}
	name := p.dottedName()
	p.expect("%")
	if p.accept("rowtype") {
		return typeName{relation: name}
	}
	p.expect("type")
	if like, rest := p.visible().find(name); like != nil && len(rest) == 0 {
		return like.typeName
	}
	return typeName{column: name}
}

// resolve returns the variable as it is before anything is assigned to it.
func (d *declaration) resolve(env *sql.Environment) (variable, error) {
	if d.env == env {
		return d.empty, nil
	}
	v, err := d.lookUp(env)
	if err != nil {
		return v, err
	}
	if v.Type.Category == types.CategoryPseudo && v.Type != types.Record {
		return v, pgerr.New(pgerr.FeatureNotSupported, `variable "%s" has pseudo-type %s`, d.name, v.Type)
	}
	d.empty, d.env = v, env
	return v, nil
}

func (n *typeName) lookUp(env *sql.Environment) (v variable, err error) {
	switch {
	case n.oid != 0:
		t := env.Path.Catalog.Type(n.oid)
		if t == nil {
			return v, pgerr.New(pgerr.UndefinedObject, "type with OID %d does not exist", n.oid)
		}
		v.Typed = plan.TypeOf(t, types.NoMod)
	case n.text != "":
		v.Typed, err = sql.ParseType(env, n.text)
	case n.column != nil:
		v.Typed, err = sql.ColumnType(env, n.column)
	case n.relation != nil:
		v.Typed, v.shape, err = sql.RowType(env, n.relation)
	default:
		v.Typed = typed(types.Record)
	}
	if err != nil {
		return v, err
	}
	return emptyVariable(v.Typed, v.shape), nil
}

// initialize gives a variable its type and its first value.
func (f *frame) initialize(d *declaration) error {
	if err := f.reset(d); err != nil {
		return err
	}
	result := datum{Typed: typed(types.Text)}
	if d.initial != nil {
		var err error
		if result, err = f.evaluate(d.initial); err != nil {
			return err
		}
	} else if f.variables[d.index].Domain == nil {
		return nil
	}
	return f.assign(target{variable: d}, result)
}

// reset makes a variable NULL.
func (f *frame) reset(d *declaration) error {
	empty, err := d.resolve(f.runner.Environment())
	if err != nil {
		return err
	}
	v := &f.variables[d.index]
	f.discharge(v)
	*v = empty
	return nil
}

func typed(t *types.Type) plan.Typed { return plan.Typed{Type: t, Mod: types.NoMod} }
