package sql

import (
	"cmp"
	"slices"
	"strconv"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// field describes one part of a record.
type field struct {
	name string
	plan.Typed
}

func (b *binder) rowExpr(n *pg.RowExpr) plan.Expr {
	row := &plan.Row{Typed: typed(types.Record)}
	for _, arg := range n.Args {
		for _, c := range b.expand(arg) {
			row.Fields = append(row.Fields, c.value)
			row.Names = append(row.Names, "f"+strconv.Itoa(len(row.Fields)))
		}
	}
	if len(row.Fields) > maxColumns {
		b.fail(n.Location, pgerr.TooManyColumns, "ROW expressions can have at most %d entries", maxColumns)
	}
	return row
}

// fieldsOf returns the parts of a row constructor, or nil for anything else.
func fieldsOf(o operand) []operand {
	row, ok := o.Expr.(*plan.Row)
	if !ok || row.Type != types.Record {
		return nil
	}
	fields := make([]operand, len(row.Fields))
	for i, f := range row.Fields {
		fields[i] = o.with(f)
	}
	return fields
}

// shapeOf describes the record that e gives, or returns nil if that is unknown.
func (b *binder) shapeOf(e plan.Expr) (shape []field) {
	if t := typeOf(e); t != types.Record {
		return shapeOfType(t)
	}
	switch e := e.(type) {
	case *plan.Row:
		for i, f := range e.Fields {
			shape = append(shape, field{e.Names[i], f.Result()})
		}
	case *plan.Call:
		for _, c := range e.Function.Columns {
			t := c.Type
			if t == types.AnyElement {
				t = cmp.Or(typeOf(e.Args[0]).Elem, typeOf(e.Args[0]))
			}
			shape = append(shape, field{c.Name, typed(t)})
		}
	case *plan.Invoke:
		for _, c := range e.Row() {
			shape = append(shape, field{c.Name, c.Typed})
		}
	case *plan.Param:
		return b.params.shapes[e.Index]
	case *plan.Column:
		return b.records[e.Slot]
	case *plan.Subquery:
		return b.shapeOf(e.Value)
	case *plan.Case:
		if len(e.Then) == 1 && e.Else == nil {
			return b.shapeOf(e.Then[0])
		}
	}
	return shape
}

// holder returns a new slot for the value of e.
func (b *binder) holder(e plan.Expr, table, name string) *plan.Column {
	held := b.newColumn(e.Result(), table, name)
	if shape := b.shapeOf(e); shape != nil {
		if b.records == nil {
			b.records = map[plan.Slot][]field{}
		}
		b.records[held.Slot] = shape
	}
	return held
}

func fieldAt(record plan.Expr, shape []field, i int) plan.Expr {
	if row, ok := record.(*plan.Row); ok {
		return row.Fields[i]
	}
	return &plan.Field{Typed: shape[i].Typed, Arg: record, Index: i}
}

func (b *binder) selectField(record operand, name string) plan.Expr {
	shape := b.shapeOf(record.Expr)
	i := slices.IndexFunc(shape, func(f field) bool { return f.name == name })
	switch t := typeOf(record); {
	case t.IsRow() && i < 0:
		b.fail(record.location(), pgerr.UndefinedColumn, `column "%s" not found in data type %s`, name, t)
	case t.IsRow():
		b.useField(t, i)
	case t != types.Record:
		b.fail(record.location(), pgerr.WrongObjectType, "column notation .%s applied to type %s, which is not a composite type", name, t)
	case i < 0:
		b.fail(record.location(), pgerr.UndefinedColumn, `could not identify column "%s" in record data type`, name)
	}
	return fieldAt(record.Expr, shape, i)
}

// allFields is (record).*.
func (b *binder) allFields(record operand) []column {
	shape := b.shapeOf(record.Expr)
	if shape == nil {
		b.fail(record.location(), pgerr.WrongObjectType, "type %s is not composite", typeOf(record))
	}
	columns := make([]column, len(shape))
	for i, f := range shape {
		b.useField(typeOf(record), i)
		columns[i] = column{name: f.name, value: fieldAt(record.Expr, shape, i), location: record.location()}
	}
	return columns
}

// pairFields returns the parts of two row constructors, or nils if either is none.
func (b *binder) pairFields(left, right operand, location int32) (l, r []operand) {
	l, r = fieldsOf(left), fieldsOf(right)
	if l == nil || r == nil {
		return nil, nil
	}
	if len(l) != len(r) {
		b.fail(location, pgerr.SyntaxError, "unequal number of entries in row expressions")
	}
	if len(l) == 0 {
		b.fail(location, pgerr.FeatureNotSupported, "cannot compare rows of zero length")
	}
	return l, r
}

// compare applies an infix operator, to two rows field by field.
func (b *binder) compare(name string, left, right operand, location int32) plan.Expr {
	l, r := b.pairFields(left, right, location)
	if l == nil {
		return b.operate(name, b.alignRow(left, right), b.alignRow(right, left), location)
	}
	switch name {
	case "=", "<>":
		tests := make([]plan.Expr, len(l))
		for i := range l {
			tests[i] = b.operate(name, l[i], r[i], location)
		}
		if name == "=" {
			return plan.Connect(plan.And, tests)
		}
		return plan.Connect(plan.Or, tests)
	case "<", "<=", ">", ">=":
		return b.sharingAll(slices.Concat(l, r), func(all []operand) plan.Expr {
			return b.orderRows(name, all[:len(l)], all[len(l):], location)
		})
	}
	panic(b.errorAt(location, pgerr.FeatureNotSupported, "could not determine interpretation of row comparison operator %s", name))
}

// orderRows spells (a, b) < (x, y) as a <= x AND (a < x OR b < y), whose first
// part a b-tree can serve. A NULL before the deciding field makes it NULL.
func (b *binder) orderRows(name string, l, r []operand, location int32) plan.Expr {
	if len(l) == 1 {
		return b.operate(name, l[0], r[0], location)
	}
	strict := name[:1]
	decided := b.operate(strict, l[0], r[0], location)
	rest := &plan.Case{
		Typed: plan.Boolean, Else: decided,
		When: []plan.Expr{b.operate("=", l[0], r[0], location)}, Then: []plan.Expr{b.orderRows(name, l[1:], r[1:], location)},
	}
	return plan.Connect(plan.And, []plan.Expr{b.operate(strict+"=", l[0], r[0], location), rest})
}

// distinct binds IS DISTINCT FROM.
func (b *binder) distinct(left, right operand, location int32) plan.Expr {
	if l, r := b.pairFields(left, right, location); l != nil {
		tests := make([]plan.Expr, len(l))
		for i := range l {
			tests[i] = b.distinct(l[i], r[i], location)
		}
		return plan.Connect(plan.Or, tests)
	}
	// A bare NULL needs no equality operator. IS NULL would look at a row's fields.
	if right.node.GetAConst().GetIsnull() && !typeOf(left).IsRecord() {
		return &plan.Is{Typed: plan.Boolean, Arg: left.Expr, Negated: true}
	}
	if left.node.GetAConst().GetIsnull() && !typeOf(right).IsRecord() {
		return &plan.Is{Typed: plan.Boolean, Arg: right.Expr, Negated: true}
	}
	return &plan.Distinct{Typed: plan.Boolean, Equal: b.operate("=", b.alignRow(left, right), b.alignRow(right, left), location)}
}
