package plan

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// Scan reads the visible rows of a table.
type Scan struct {
	// Catalog is the version that the table's types are resolved in.
	Catalog *catalog.Catalog
	Table   *catalog.Table
	Alias   string
	// Slots has an entry for each of the table's columns, NoSlot for those that
	// nothing reads. A detached column costs a read of its own.
	Slots []Slot
	// RowSlot receives the row's ctid, which stands for its id.
	RowSlot Slot
	// Lookup, if set, narrows the rows down through an index.
	Lookup *Lookup
	// Tids, if set, holds every row that passes Filter.
	Tids *TidRange
	// Nearest, if set, delivers the rows nearly in order of distance.
	Nearest *Nearest
	// Listing, if set, may narrow the rows down further than Lookup does.
	Listing *Listing
	// Policy, if set, hides the rows for which it is not true. The planner moves it into
	// Filter, ahead of every condition that could give such a row away.
	Policy Expr
	// Filter is the whole condition, including what Lookup and Nearest imply.
	Filter Expr
}

// Lookup finds rows through a b-tree or inverted index, or, with no Index, by
// the row ids in Equal[0]. Its expressions do not read the scanned row.
type Lookup struct {
	Index *catalog.Index
	// Equal fixes the leading keys of a b-tree. Each value has a type that
	// shares its key encoding with the key's.
	Equal []Match
	// Low and High bound the key after those.
	Low, High *Bound
	// Ordered means that the plan relies on key order, or with Reverse on its
	// opposite. Otherwise rows may come in any order.
	Ordered, Reverse bool

	// Operator and Query are an inverted index's condition: key Operator Query.
	Operator string
	Query    Expr
}

// TidRange is the ctids from Low to High.
type TidRange struct{ Low, High types.Value }

// Match is key = Value, or with Any, key = ANY (Value).
type Match struct {
	Value Expr
	Any   bool
}

// Bound is one end of a key range.
type Bound struct {
	Value     Expr
	Inclusive bool
}

// Nearest walks a graph index. With a Lookup beside it, the scan decides as it
// runs whether to walk or to score the Lookup's rows.
type Nearest struct {
	Index *catalog.Index
	// Query has the type of the indexed value and does not read the scanned row.
	Query Expr
	// Distance receives the value of the index's operator, before Filter runs.
	// The planner reads it in place of that expression, so that the vector
	// itself is rarely needed.
	Distance Slot
	// Exact is that expression, whose second argument is Query. The scan applies
	// its function itself when the index cannot answer.
	Exact *Call
	// Limit says how many rows will probably be wanted.
	Limit *Bounds
	// Within, a double precision, is a distance past which Filter is false.
	Within Expr
	// Condition, if set, is the part of Filter that the index tests on its filter columns.
	Condition *KeyCondition
	// WalkFirst means that the scan's Listing is unlikely to be short, and is only
	// for when the walk finds too few rows.
	WalkFirst bool
}
