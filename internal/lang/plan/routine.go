package plan

import (
	"cmp"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// The kinds that name a catalog.Function besides FunctionKind. A routine is a function or a procedure.
const (
	ProcedureKind Kind = "procedure"
	RoutineKind   Kind = "routine"
)

// Do is DO.
type Do struct {
	Command
	Body string
}

// CallProcedure is CALL.
type CallProcedure struct {
	Command
	Procedure *catalog.Function
	// Args gives one row, which has the inputs.
	Args *Query
	// Columns describes the outputs. For each, Outputs has the Index of the Param that
	// was passed, or -1 if that was another expression.
	Columns []ResultColumn
	Outputs []int
}

// RoutineOptions are the attributes that CREATE and ALTER FUNCTION share. A zero leaves one as it is.
type RoutineOptions struct {
	Volatility, Parallel       string
	Strict, Definer, Leakproof *bool
	Cost, Rows                 float64
	Settings                   []RoutineSetting
}

// RoutineSetting is a SET or a RESET among them.
type RoutineSetting struct {
	Set
	FromCurrent bool
}

// Apply gives a function the options, except for the settings.
func (o *RoutineOptions) Apply(f *catalog.Function) {
	f.Volatility, f.Parallel = cmp.Or(o.Volatility, f.Volatility), cmp.Or(o.Parallel, f.Parallel)
	f.Cost, f.Rows = cmp.Or(o.Cost, f.Cost), cmp.Or(o.Rows, f.Rows)
	f.Strict = *cmp.Or(o.Strict, &f.Strict)
	f.Definer = *cmp.Or(o.Definer, &f.Definer)
	f.Leakproof = *cmp.Or(o.Leakproof, &f.Leakproof)
}

// AlterFunction changes the attributes of a function or a procedure.
type AlterFunction struct {
	Alteration
	Options RoutineOptions
}

// Variables are those that a statement of PL/pgSQL can see. A name is that of a variable,
// with or without its block's label, and then perhaps that of a field.
type Variables interface {
	Has(name []string) bool
	// Param returns what stands for a name that they have, and its fields if it is a
	// record. Spread says that the fields are needed.
	Param(name []string, spread bool) (*Param, []ResultColumn, error)
	Conflict() Conflict
}

// Conflict says what a name means that is both a variable's and a column's.
type Conflict uint8

// The choices of #variable_conflict.
const (
	RefuseConflict Conflict = iota
	UseVariable
	UseColumn
)

// FieldsOf describes the fields of a row type.
func FieldsOf(t *types.Type) []ResultColumn {
	fields := make([]ResultColumn, len(t.Columns))
	for i, c := range t.Columns {
		fields[i] = ResultColumn{Name: c.Name, Typed: TypeOf(c.Type, c.Mod)}
	}
	return fields
}

// Row describes the rows that the function gives. It is nil for a Routine that gives single values.
func (e *Invoke) Row() []ResultColumn {
	if len(e.Body) == 0 {
		return e.Columns
	}
	return e.Body[len(e.Body)-1].Columns
}
