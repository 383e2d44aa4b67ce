package plan

import "yisql/internal/lang/catalog"

// Rules is what every row written to a table goes through. Its expressions
// work on a frame of their own, Slots long, in which column i is slot i.
type Rules struct {
	// Catalog is the version that the table's types are resolved in.
	Catalog *catalog.Catalog
	Table   *catalog.Table
	Slots   int
	// Generated computes generated columns.
	Generated []Assignment
	Checks    []CheckRule
	Indexes   []IndexRule
	// Functions are the stored ones that all these call.
	Functions []catalog.OID
}

// CheckRule is a CHECK constraint.
type CheckRule struct {
	Name      string
	Condition Expr
}

// IndexRule gives a row's entry in an index. Predicate is nil for all rows.
type IndexRule struct {
	Index     *catalog.Index
	Keys      []Expr
	Predicate Expr
}

// Target is the table that a statement writes. The write nodes yield each row
// that they wrote (for Delete, removed), so RETURNING is an ordinary projection.
type Target struct {
	Rules *Rules
	// Triggers is nil if the statement fires none.
	Triggers *Triggers
	// Slots has an entry per column and receives that row; NoSlot where unread.
	Slots   []Slot
	RowSlot Slot
	Checks  RowChecks
}

// Insert adds a row for each of Input's.
type Insert struct {
	Target
	Input Node
	// Values has an entry per column, defaults and casts included; nil is NULL.
	Values     []Expr
	OnConflict *OnConflict
}

// OnConflict is DO NOTHING, or with Set DO UPDATE.
type OnConflict struct {
	// Arbiters are the unique indexes whose conflicts it handles; nil is all.
	Arbiters []*catalog.Index
	// Existing and Excluded have an entry per column, NoSlot where unread, and
	// receive the row in the way and the proposed row.
	Existing, Excluded []Slot
	Set                []Expr
	Where              Expr
}

// Claim names the scan whose current row a statement changes or locks. If a
// concurrent transaction changed that row first, the scan's slots are filled
// from the new version, and the row is left alone unless Recheck holds.
type Claim struct {
	// Scan has a RowSlot, and no Nearest.Distance that Recheck reads.
	Scan *Scan
	// Recheck is the statement's WHERE and join conditions; nil is true.
	Recheck Expr
}

// Update changes the claimed row for each of Input's. It passes on Input's slots.
type Update struct {
	Target
	Input Node
	Claim Claim
	// Set has an entry per column; nil leaves the column as it is.
	Set []Expr
}

// Delete removes the claimed row for each of Input's. It passes on Input's slots.
type Delete struct {
	Target
	Input Node
	Claim Claim
}

// LockStrength is a row lock's mode.
type LockStrength uint8

// FOR KEY SHARE, FOR SHARE, FOR NO KEY UPDATE and FOR UPDATE.
const (
	ForKeyShare LockStrength = iota
	ForShare
	ForNoKeyUpdate
	ForUpdate
)

// LockRows is SELECT … FOR UPDATE and its kin. It stands above the Sort, which
// then has no Limit, and below the Limit and the select list's projection.
type LockRows struct {
	Input              Node
	Claims             []Claim
	Strength           LockStrength
	NoWait, SkipLocked bool
}
