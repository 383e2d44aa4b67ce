package plan

import "yisql/internal/lang/builtin"

// Node is an operator. It can be run again, and then sees the frame anew.
type Node interface {
	// Fills lists the slots that hold the node's row, including those that it
	// passes on from its inputs.
	Fills() []Slot
}

// Assignment computes a slot.
type Assignment struct {
	Slot  Slot
	Value Expr
}

// Values yields constant-width rows. With no slots and one empty row it is the
// input of a SELECT without FROM.
type Values struct {
	Slots []Slot
	Rows  [][]Expr
}

// FunctionScan yields the rows of functions side by side, padded with NULLs.
// A set-returning function in a select list is a join with one of these.
type FunctionScan struct {
	Functions  []TableFunction
	Ordinality Slot
}

// TableFunction is a Call of a set-returning function, an Invoke, or any other
// expression, which gives one row (a record is spread over several Slots).
type TableFunction struct {
	Call  Expr
	Slots []Slot
	// Spread means that Call gives records, whose fields go in Slots, even if there is just one.
	Spread bool
	// Single means that Call is a stored function that returns no set, and so gives exactly one row.
	Single bool
}

// Filter passes the rows for which Condition is true.
type Filter struct {
	Input     Node
	Condition Expr
}

// Project computes slots, in order. It passes on its input's slots too, unless
// Narrow says that nothing above reads them.
type Project struct {
	Input       Node
	Assignments []Assignment
	Narrow      bool
}

// JoinKind says which rows without a partner are kept.
type JoinKind uint8

// The kinds of join. A right join is a left join with its sides swapped.
const (
	InnerJoin JoinKind = iota
	LeftJoin
	FullJoin // Right must not read Left
)

// Join keeps the order of Left. With keys, pairwise of one type, it hashes
// Right, which must not read Left. Without, it runs Right for each left row,
// which is how LATERAL and index joins work.
type Join struct {
	Kind                JoinKind
	Left, Right         Node
	LeftKeys, RightKeys []Expr
	// On is what remains of the condition; nil is true.
	On Expr
	// Fixed tells the planner to run Right for each left row, as it stands.
	Fixed bool
}

// Hashed yields at least those rows of Input whose Keys equal Probes. Input gives
// the same rows in every run, so one hash table can serve the whole execution.
type Hashed struct {
	Input        Node
	Keys, Probes []Expr
	// Rows is a guess at the cost of reading Input.
	Rows int64
}

// SortKey is one term of an ordering.
type SortKey struct {
	Value                  Expr
	Descending, NullsFirst bool
}

// Sort orders its input.
type Sort struct {
	Input Node
	Keys  []SortKey
	// Limit, if set, is the Limit above: only its first rows are needed.
	Limit *Bounds
	// Nearest, if set, is the scan below that delivers rows nearly in the order
	// of Keys[0]. The sort then reads only as far as it must.
	Nearest *Nearest
	// Exact, if set, tells EXPLAIN why a sort by distance uses no index.
	Exact string
}

// Bounds are a LIMIT and an OFFSET, both bigint; either may be nil or NULL.
type Bounds struct {
	Count, Offset Expr
	// Page, if set, is the LIMIT and OFFSET of a sort above. These bounds then keep
	// the rows up to the end of that page, in one of the inputs that it merges.
	Page *Bounds
}

// Limit passes a range of its input's rows.
type Limit struct {
	Input Node
	Bounds
	// Barrier marks one without bounds at the edge of a security_barrier view.
	Barrier bool
}

// Unique passes the first row for each value of Keys: DISTINCT [ON].
type Unique struct {
	Input Node
	Keys  []Expr
	// Nearest means that Input is a search, already planned, so that the first
	// row of a group is its nearest.
	Nearest bool
}

// Aggregate yields a row per group, and with no Groups exactly one.
type Aggregate struct {
	Input      Node
	Groups     []Assignment
	Aggregates []AggregateCall
}

// AggregateCall folds a group into Slot.
type AggregateCall struct {
	Slot     Slot
	Call     *Call
	Distinct bool
	Filter   Expr
	Order    []SortKey
	// Frame is set in a Window, unless the frame is the default or does not matter.
	Frame *WindowFrame
}

// Window computes functions over one window. Input is already sorted by
// Partition and then Order.
type Window struct {
	Input     Node
	Partition []Expr
	Order     []SortKey
	Functions []AggregateCall
}

// Branch is a node with the expressions that give its row in a common shape.
type Branch struct {
	Input  Node
	Output []Expr
}

// SetKind is a set operation.
type SetKind uint8

// The set operations.
const (
	Union SetKind = iota
	Intersect
	Except
)

// SetOperation combines branches: any number for Union, else two.
type SetOperation struct {
	Kind     SetKind
	All      bool
	Branches []Branch
	Slots    []Slot
}

// CTE is a common table expression that was not inlined. Its rows are computed
// on demand and kept. With a Step it is recursive.
type CTE struct {
	Name string
	Body Branch
	Step *Branch
	// Distinct is UNION, not UNION ALL, between Body and Step.
	Distinct bool
	// Writes means that Body changes rows, and so runs to its end, read or not.
	Writes bool
}

// With is the scope of CTEs: running it again forgets their rows.
type With struct {
	Input Node
	CTEs  []*CTE
}

// CTEScan reads a CTE or, if Working, the last round of its recursion.
type CTEScan struct {
	CTE     *CTE
	Working bool
	Slots   []Slot
}

// VirtualScan reads a computed table of pg_catalog or information_schema.
// Slots has an entry for each column, NoSlot for those not read.
type VirtualScan struct {
	Table *VirtualTable
	Slots []Slot
}

// VirtualTable describes a computed table.
type VirtualTable struct {
	OID          uint32
	Schema, Name string
	Columns      []builtin.Column
}
