package plpgsql

import (
	"slices"

	"yisql/executor/internal/operator"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// datum is a value with its type.
type datum struct {
	plan.Typed
	value types.Value
}

// shape describes the fields of a row.
type shape []plan.ResultColumn

func (s shape) find(name string) int {
	return slices.IndexFunc(s, func(c plan.ResultColumn) bool { return c.Name == name })
}

func (s shape) equal(other shape) bool {
	if len(s) != len(other) || (s == nil) != (other == nil) {
		return false
	}
	return len(s) == 0 || &s[0] == &other[0] ||
		slices.EqualFunc(s, other, func(a, b plan.ResultColumn) bool { return a.Name == b.Name && sameType(a.Typed, b.Typed) })
}

// sameType goes by OIDs, since a definition gives a user's type a new pointer.
func sameType(a, b plan.Typed) bool {
	return a == b || a.Mod == b.Mod && a.Declared().OID == b.Declared().OID
}

// variable is one in a running routine. A row is kept as its fields, so that each can
// be read and assigned by itself.
type variable struct {
	datum
	// anyRow marks a variable of type record, which takes the type and the shape of
	// whatever is assigned to it. Until then it has no shape.
	anyRow bool
	shape  shape
	// fields is nil while the row as a whole is NULL.
	fields []types.Value
	// charged is the memory that it is counted for.
	charged int
}

// emptyVariable returns a NULL of a type. Only a system table's row has a shape but no type.
func emptyVariable(t plan.Typed, fields shape) variable {
	if t.Type.IsRow() {
		fields = plan.FieldsOf(t.Type)
	}
	return variable{datum: datum{Typed: t}, shape: fields, anyRow: t.Type == types.Record && fields == nil}
}

func (v *variable) isRow() bool { return v.Type.IsRecord() }

func (v *variable) field(position int) types.Value {
	if v.fields == nil {
		return types.Null
	}
	return v.fields[position]
}

// whole returns the value, which for a row must be put together.
func (v *variable) whole() (types.Value, error) {
	if v.fields == nil {
		return v.value, nil
	}
	return operator.RecordOf(v.shape, v.fields)
}

// position finds a field of the variable that is called name.
func (v *variable) position(name, field string) (int, error) {
	switch position := v.shape.find(field); {
	case position >= 0:
		return position, nil
	case !v.isRow():
		return 0, errUnknownVariable(name, field)
	case v.shape == nil:
		return 0, errUnassigned(name)
	}
	return 0, pgerr.New(pgerr.UndefinedColumn, `record "%s" has no field "%s"`, name, field)
}

func errUnassigned(name string) error {
	return pgerr.New(pgerr.ObjectNotInPrerequisiteState, `record "%s" is not assigned yet`, name).
		WithDetail("The tuple structure of a not-yet-assigned record is indeterminate.")
}

// takeApart returns the fields of a record that is not NULL.
func takeApart(c *catalog.Catalog, record types.Value) (shape, []types.Value) {
	fields := record.Fields()
	described, values := make(shape, len(fields)), make([]types.Value, len(fields))
	for i, field := range fields {
		described[i] = plan.ResultColumn{Name: field.Name, Typed: plan.TypeOf(c.Current(field.Type), types.NoMod)}
		values[i] = field.Value
	}
	return described, values
}

// memoryStep is how much memory a session's variables reserve at a time. They hold less for free.
const memoryStep = 1 << 20

// charge counts the memory of a variable that has changed.
func (f *frame) charge(v *variable) error {
	size := len(v.value.Text())
	for _, field := range v.fields {
		size += field.Size()
	}
	f.held += int64(size - v.charged)
	v.charged = size
	return f.settle(f.ctx)
}

func (f *frame) discharge(v *variable) {
	f.held -= int64(v.charged)
	v.charged = 0
}
