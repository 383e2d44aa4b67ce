package plan

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// Slot is a position in a query's frame.
type Slot int

// NoSlot marks an optional output that nobody reads.
const NoSlot Slot = -1

// Expr is a typed expression.
type Expr interface {
	Result() Typed
}

// Typed is the type of an expression, with its modifier. Type is never a domain: a
// value of one has the domain's base type and modifier, so only the binder need know.
type Typed struct {
	Type *types.Type
	Mod  int32
	// Domain, if set, is the domain that the value belongs to.
	Domain *types.Type
}

// TypeOf returns the Typed of a type that may be a domain.
func TypeOf(t *types.Type, mod int32) Typed {
	if t != nil && t.IsDomain() {
		return Typed{Type: t.Base(), Mod: t.BaseMod, Domain: t}
	}
	return Typed{Type: t, Mod: mod}
}

// Declared returns the domain, or else the type.
func (t Typed) Declared() *types.Type {
	if t.Domain != nil {
		return t.Domain
	}
	return t.Type
}

// Result returns t.
func (t Typed) Result() Typed { return t }

// Const is a literal.
type Const struct {
	Typed
	Value types.Value
}

// Param is $1, $2, …; Index counts from 0.
type Param struct {
	Typed
	Index int
}

// Column reads a slot. The names are for printing only.
type Column struct {
	Typed
	Slot        Slot
	Table, Name string
	// Source, if set, is the expression that filled the slot, also for printing.
	Source Expr
}

// Call applies a function or an operator to arguments of exactly the types
// that it was resolved for, with defaults filled in.
type Call struct {
	Typed
	Function *builtin.Function
	Args     []Expr
	Operator bool
	// Collation, for printing, is the COLLATE among the arguments that chose Function.
	Collation string
}

// Cast converts Arg by Function (nil: the representation is the same), then
// fits it to Mod, if there is one.
type Cast struct {
	Typed
	Arg      Expr
	Function *builtin.Function
	Explicit bool
}

// Checked is Arg, once it has passed the constraints of the domains in its type.
type Checked struct {
	Typed
	Arg Expr
	// Of says what is put in Slot for Tests to read.
	Of    CheckTarget
	Slot  Slot
	Tests []Expr
	// Violations has the error for each test, should it be false. A test without one
	// is a Checked of some part, and fails by itself.
	Violations []*pgerr.Error
}

// CheckTarget is what a Checked tests.
type CheckTarget uint8

// The targets of a Checked.
const (
	WholeValue CheckTarget = iota
	UnlessNull
	EachElement
)

// LogicOp is a boolean connective.
type LogicOp uint8

// The connectives of three-valued logic.
const (
	And LogicOp = iota
	Or
	Not
)

// Logic joins any number of conditions; Not has one.
type Logic struct {
	Typed
	Op   LogicOp
	Args []Expr
}

// Is tests IS [NOT] NULL, TRUE or FALSE, as Value is NULL, true or false.
type Is struct {
	Typed
	Arg     Expr
	Value   types.Value
	Negated bool
}

// Distinct is IS DISTINCT FROM over the two arguments of Equal.
type Distinct struct {
	Typed
	Equal *Call
}

// NullIf is NULLIF over the two arguments of Equal.
type NullIf struct {
	Typed
	Equal *Call
}

// Case is a searched CASE. Else is nil for NULL.
type Case struct {
	Typed
	When, Then []Expr
	Else       Expr
}

// Let evaluates Value once into Slot, then Body.
type Let struct {
	Typed
	Slot        Slot
	Value, Body Expr
}

// Coalesce is its first argument that is not NULL.
type Coalesce struct {
	Typed
	Args []Expr
}

// Extreme is GREATEST or LEAST.
type Extreme struct {
	Typed
	Args     []Expr
	Greatest bool
}

// Array is ARRAY[…]. If Nested, the elements are arrays, and become a dimension.
type Array struct {
	Typed
	Elements []Expr
	Nested   bool
}

// Row builds a record.
type Row struct {
	Typed
	Names  []string
	Fields []Expr
	// Whole means that it is written as its table's name, and so follows the table's columns.
	Whole bool
}

// Field takes one field, counted from 0, of a record.
type Field struct {
	Typed
	Arg   Expr
	Index int
}

// Subscript is a[i][j], or with Slice a[l:u], where a nil bound is open. Bounds
// are integers; without Slice, only Upper is set.
type Subscript struct {
	Typed
	Arg          Expr
	Lower, Upper []Expr
	Slice        bool
}

// Quantified is x op ANY (array), or ALL. The second argument of Test is the
// array, though its function takes one element. IN lists are this too.
type Quantified struct {
	Typed
	Test *Call
	All  bool
}

// SubqueryKind is how a subquery's rows become a value.
type SubqueryKind uint8

// The kinds of subquery.
const (
	ScalarSubquery SubqueryKind = iota // Value of the only row, or NULL
	ExistsSubquery
	AnySubquery   // whether Value, a condition, holds for any row
	AllSubquery   // whether it holds for all
	ArraySubquery // Value of every row
)

// Subquery runs Input in the same frame.
type Subquery struct {
	Typed
	Kind  SubqueryKind
	Input Node
	Value Expr
	// Correlated means that Input reads slots from outside itself. Otherwise it
	// runs once per execution, even if several expressions share it.
	Correlated bool
	// Redundant marks a part of a scan's Filter that a join above will test again.
	Redundant bool
	// Outer and Inner, of one type, are set if an uncorrelated AnySubquery tests
	// Outer = Inner, so that its rows can be hashed.
	Outer, Inner Expr
}

// Invoke calls a user's function that was not inlined. Its statements run
// in turn, each in its own frame with Args as parameters. The last one gives
// the result: as a value its first row (a record if that has several columns),
// in a FunctionScan all rows.
type Invoke struct {
	Typed
	OID      types.OID
	Name     string
	Args     []Expr
	Body     []*Query
	Strict   bool
	Volatile bool
	// Immutable is as declared, and lets the call stand in an index.
	Immutable bool
	// Routine is set, in place of Body, for a function that is planned only once it is
	// called. Then Columns describes its result, if that is a row with known fields.
	Routine *catalog.Function
	Columns []ResultColumn
}
