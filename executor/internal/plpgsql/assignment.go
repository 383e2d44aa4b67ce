package plpgsql

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// target is a variable, or one of its fields, that can be assigned to.
type target struct {
	variable *declaration
	field    string
}

func (p *parser) target() target { return p.targetNamed(p.dottedName()) }

func (p *parser) targetNamed(name []string) target {
	d, rest := p.visible().find(name)
	if d == nil || len(rest) > 1 {
		p.check(errUnknownVariable(name...))
	}
	p.check(d.assignable())
	if len(rest) == 0 {
		return target{variable: d}
	}
	return target{d, rest[0]}
}

func (d *declaration) assignable() error {
	if d.constant {
		return pgerr.New(pgerr.ErrorInAssignment, `variable "%s" is declared CONSTANT`, d.name)
	}
	return nil
}

func (p *parser) targets() []target {
	list := []target{p.target()}
	for p.accept(",") {
		list = append(list, p.target())
	}
	return list
}

type assignment struct {
	target
	subscripts []*query
	value      *query
}

func (p *parser) startsAssignment() bool {
	after := p.afterDottedName()
	return (after.is(":=") || after.is("=") || after.is("[")) && !slices.ContainsFunc(reserved, p.ahead.is)
}

func (p *parser) assignment() action {
	a := &assignment{target: p.target()}
	for p.accept("[") {
		if !p.ahead.is(":") {
			a.subscripts = append(a.subscripts, p.expression("]", ":"))
		}
		if p.ahead.is(":") {
			p.check(pgerr.Unsupported("assignment to a slice of an array"))
		}
		p.expect("]")
	}
	if p.ahead.is(".") {
		p.check(pgerr.Unsupported("assignment to a field of an array's element"))
	}
	p.expect(":=", "=")
	a.value = p.expression(";")
	return a
}

func (*assignment) name() string { return "assignment" }

func (a *assignment) run(f *frame) (*jump, error) {
	result, err := f.evaluate(a.value)
	if err == nil && a.subscripts != nil {
		result, err = a.withElement(f, result)
	}
	if err != nil {
		return nil, err
	}
	return nil, f.assign(a.target, result)
}

// read returns what a target holds.
func (f *frame) read(t target) (datum, error) {
	v := &f.variables[t.variable.index]
	if t.field == "" {
		value, err := v.whole()
		return datum{v.Typed, value}, err
	}
	position, err := v.position(t.variable.name, t.field)
	if err != nil {
		return datum{}, err
	}
	return datum{v.shape[position].Typed, v.field(position)}, nil
}

// assign converts a value to the type of a target, and stores it there.
func (f *frame) assign(t target, given datum) error {
	d := t.variable
	v := &f.variables[d.index]
	switch {
	case t.field != "":
		return f.assignField(t, given)
	case d.notNull && given.value.IsNull():
		return pgerr.New(pgerr.NullValueNotAllowed, `null value cannot be assigned to variable "%s" declared NOT NULL`, d.name)
	case v.isRow():
		return f.assignRecord(v, given)
	}
	value, err := f.convert(given, v.Typed)
	if err != nil {
		return err
	}
	v.value = value
	return f.charge(v)
}

func (f *frame) assignField(t target, given datum) error {
	v := &f.variables[t.variable.index]
	position, err := v.position(t.variable.name, t.field)
	if err != nil {
		return err
	}
	value, err := f.convert(given, v.shape[position].Typed)
	if err != nil {
		return err
	}
	if v.fields == nil {
		v.fields = make([]types.Value, len(v.shape))
	}
	v.fields[position] = value
	return f.charge(v)
}

// assignRecord stores a single value in a variable that is a row.
func (f *frame) assignRecord(v *variable, given datum) (err error) {
	if given.value.IsNull() {
		v.fields = nil
		if v.anyRow && given.Type.IsRow() {
			v.Typed, v.shape = given.Typed, plan.FieldsOf(given.Type)
		} else if v.anyRow {
			v.Typed, v.shape = typed(types.Record), nil
		}
		return f.charge(v)
	}
	if !given.Type.IsRecord() {
		if v.anyRow {
			return pgerr.New(pgerr.DatatypeMismatch, "cannot assign non-composite value to a record variable")
		}
		if given.value, err = f.convert(given, v.Typed); err != nil {
			return err
		}
	}
	fields, values := takeApart(f.runner.Catalog(), given.value)
	if !v.anyRow {
		return f.assignRow(v, fields, values)
	}
	// Only the type knows the modifiers. It may have changed since the value was made.
	t := typed(types.Record)
	if declared := plan.FieldsOf(given.Type); given.Type.IsRow() && checkShape(fields, declared, "") == nil {
		t, fields = given.Typed, declared
	}
	err = f.assignRow(v, fields, values)
	v.Typed = t
	return err
}

// assignRow stores the columns of a row by their positions. A nil row is all NULLs.
func (f *frame) assignRow(v *variable, columns shape, row []types.Value) error {
	if v.anyRow {
		v.Typed, v.shape = typed(types.Record), columns
		v.fields = slices.Grow(v.fields[:0], max(len(columns), 1))[:len(columns)]
		clear(v.fields[copy(v.fields, row):])
		return f.charge(v)
	}
	// A conversion that fails must leave the variable as it was.
	fields := make([]types.Value, len(v.shape))
	for i, field := range v.shape {
		var err error
		if fields[i], err = f.convert(columnAt(columns, row, i), field.Typed); err != nil {
			return err
		}
	}
	v.fields = fields
	return f.charge(v)
}

func columnAt(columns shape, row []types.Value, i int) datum {
	if i >= len(row) {
		return datum{Typed: typed(types.Text)}
	}
	return datum{columns[i].Typed, row[i]}
}

// rowIn returns the variable that takes a whole row, or nil if each target takes a column.
func (f *frame) rowIn(targets []target) (*variable, error) {
	for _, t := range targets {
		v := &f.variables[t.variable.index]
		switch {
		case t.field != "" || !v.isRow():
		case len(targets) == 1:
			return v, nil
		default:
			return nil, pgerr.New(pgerr.SyntaxError, "record variable cannot be part of multiple-item INTO list")
		}
	}
	return nil, nil
}

// assignAll stores a row in the targets of an INTO or a FOR. A nil row is all NULLs.
func (f *frame) assignAll(targets []target, columns shape, row []types.Value) error {
	v, err := f.rowIn(targets)
	if err != nil {
		return err
	}
	if v != nil {
		return f.assignRow(v, columns, row)
	}
	for i, t := range targets {
		if err := f.assign(t, columnAt(columns, row, i)); err != nil {
			return err
		}
	}
	return nil
}
