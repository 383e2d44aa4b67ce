package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// shapeOfType describes a table's or a view's row type, and returns nil for any other.
func shapeOfType(t *types.Type) []field {
	if t == nil || !t.IsRow() {
		return nil
	}
	shape := make([]field, len(t.Columns))
	for i, c := range t.Columns {
		shape[i] = field{c.Name, plan.TypeOf(c.Type, c.Mod)}
	}
	return shape
}

// useType makes a definition depend on a type, and on those that its values are made of.
func (b *binder) useType(t *types.Type) {
	for b.notes != nil && t != nil && t.IsDefined() {
		if definer := b.env.Path.Catalog.DefinerOf(t.OID); definer != nil {
			b.use(definer.Head().OID, -1)
		}
		if t.Elem != nil {
			t = t.Elem
		}
		t = t.Over
	}
}

// originOf returns the column behind a field of a row type, or the zero Use for any other type.
func (b *binder) originOf(t *types.Type, i int) catalog.Use {
	definer := b.env.Path.Catalog.DefinerOf(t.OID)
	if definer == nil || i >= len(t.Columns) {
		return catalog.Use{}
	}
	return catalog.Use{Object: definer.Head().OID, Column: t.Columns[i].Position}
}

func (b *binder) useField(t *types.Type, i int) {
	if origin := b.originOf(t, i); b.notes != nil && origin.Object != 0 {
		b.use(origin.Object, origin.Column)
	}
}

// namedField is selectField for a name in the text, which is to follow its column's.
func (b *binder) namedField(record operand, name *pg.String) plan.Expr {
	value, t := b.selectField(record, name.GetSval()), typeOf(record)
	for i, c := range t.Columns {
		if b.notes != nil && c.Name == name.GetSval() {
			b.notes.fields[name] = b.originOf(t, i)
		}
	}
	return value
}

// rowArgument returns the function's argument of a row type that a qualifier names,
// unless a table has that name. Otherwise it returns the zero operand.
func (b *binder) rowArgument(qualifier []string, location int32) operand {
	var value plan.Expr
	switch len(qualifier) {
	case 1:
		value = b.params.named("", qualifier[0])
	case 2:
		value = b.params.named(qualifier[0], qualifier[1])
	}
	if value == nil || !typeOf(value).IsRecord() {
		return operand{}
	}
	if _, from := b.findSource(qualifier, location); from != nil {
		return operand{}
	}
	return operandAt(value, location)
}

// convertRow gives a row constructor a table's type, field by field.
func (b *binder) convertRow(o operand, to *types.Type, context builtin.Context) plan.Expr {
	given, shape := fieldsOf(o), shapeOfType(to)
	// A definition may be older than the table's last columns.
	stored := b.source == "" && b.params.function == nil
	for stored && len(given) < len(shape) {
		given = append(given, o.with(constant(types.Unknown, types.Null)))
	}
	if len(given) != len(shape) {
		b.check(o.location(), builtin.RowWidthMismatch(to, len(given)))
	}
	b.useType(to)
	row := &plan.Row{Typed: typed(to)}
	for i, f := range shape {
		value := b.convert(given[i], f.Typed, context)
		if value == nil {
			b.check(given[i].location(), pgerr.New(pgerr.CannotCoerce, "cannot cast type record to %s", to).
				WithDetail("Cannot cast type %s to %s in column %d.", declaredType(given[i]), f.Declared(), i+1))
		}
		b.useField(to, i)
		row.Names, row.Fields = append(row.Names, f.name), append(row.Fields, value)
	}
	return row
}

// alignRow gives the fields of a row constructor the types of the table's row that it is
// compared with, since records compare only fields of like types. All else stays as it is.
func (b *binder) alignRow(o, other operand) operand {
	given, shape := fieldsOf(o), shapeOfType(typeOf(other))
	if given == nil || shape == nil {
		return o
	}
	if len(given) != len(shape) {
		b.fail(o.location(), pgerr.DatatypeMismatch, "cannot compare record types with different numbers of columns")
	}
	row := &plan.Row{Typed: typed(types.Record), Names: o.Expr.(*plan.Row).Names}
	for i, f := range shape {
		value := b.convert(given[i], typed(f.Type), builtin.Implicit)
		if value == nil {
			b.fail(o.location(), pgerr.DatatypeMismatch, "cannot compare dissimilar column types %s and %s at record column %d",
				f.Type, typeOf(given[i]), i+1)
		}
		row.Fields = append(row.Fields, value)
	}
	return o.with(row)
}

// givesRecords reports whether a function of a row type yields each row as one value.
func givesRecords(call plan.Expr) bool {
	t := typeOf(call)
	invoke, ok := call.(*plan.Invoke)
	if !ok || !t.IsRow() {
		return t.IsRow()
	}
	if len(invoke.Body) == 0 {
		return false
	}
	columns := invoke.Body[len(invoke.Body)-1].Columns
	return len(columns) == 1 && columns[0].Type == t
}

// typeFunctionRows gives the rows of the only function in a FROM item their type, if it is a table's.
func (b *binder) typeFunctionRows(from *source, t *types.Type) {
	for i := range t.Columns {
		origin := b.originOf(t, i)
		from.columns[i].field, from.relation = origin, origin.Object
	}
}

func hasWholeRow(e plan.Expr) (found bool) {
	plan.Walk(e, func(e plan.Expr) bool {
		if row, ok := e.(*plan.Row); ok && row.Whole {
			found = true
		}
		return !found
	})
	return found
}
