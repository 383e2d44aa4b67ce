package plan

import (
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// Statement is a Query, a Definition, or one of the commands in this package.
type Statement interface{ statement() }

// Command is embedded by every Statement.
type Command struct{}

func (Command) statement() {}

// Query is a SELECT, INSERT, UPDATE or DELETE.
type Query struct {
	Command
	// Verb is the first word of the command tag, which counts Root's rows.
	Verb  string
	Root  Node
	Slots int
	// Output is the select list or RETURNING; it is nil only for a write that
	// returns nothing. Columns describes it.
	Output  []Expr
	Columns []ResultColumn
	// Collations has, by position, those of Columns that are not the default.
	Collations map[int]string
	Params     []*types.Type
	// Tables lists every table and view that it touches, at any depth.
	Tables []TableUse
	// Functions lists the stored functions that it calls itself.
	Functions []types.OID
}

// ResultColumn describes a column of a result. Table and Number (from 1) are
// its origin, if it is a plain column. Package executor exports it, so it can gain no field.
type ResultColumn struct {
	Name string
	Typed
	Table  types.OID
	Number int16
}

// StoredType returns the type of a table's or view's column that is defined as
// the query's column i.
func (q *Query) StoredType(i int) catalog.TypeRef {
	c := q.Columns[i]
	if c.Domain != nil {
		c.Typed = Typed{Type: c.Domain, Mod: types.NoMod}
	}
	return catalog.TypeRef{OID: c.Type.OID, Mod: c.Mod, Collation: q.Collations[i]}
}

// TableUse says how a query uses a relation, for locks and privileges.
type TableUse struct {
	OID                     types.OID
	Reads, Writes, LockRows bool
	// As is the role that must have all of Needs: the owner of a view, or 0 for the current role.
	As    types.OID
	Needs catalog.Privileges
	// Restricted means that policies hide rows of the table, and Barrier that the view does.
	Restricted, Barrier bool
}

// Definition changes the catalog. Its kinds are in the definition files.
type Definition interface {
	Statement
	// Tag is the command tag, such as "CREATE TABLE".
	Tag() string
}

// TransactionVerb is a transaction-control statement.
type TransactionVerb uint8

// The transaction-control statements. SetTransaction is SET TRANSACTION, and
// SetSessionTransaction is SET SESSION CHARACTERISTICS.
const (
	Begin TransactionVerb = iota
	StartTransaction
	Commit
	Rollback
	Savepoint
	Release
	RollbackTo
	SetTransaction
	SetSessionTransaction
	// SetSnapshot imports the snapshot whose identifier is in Name.
	SetSnapshot
)

// Transaction controls the transaction.
type Transaction struct {
	Command
	Verb  TransactionVerb
	Name  string
	Chain bool
	// Modes are the given transaction_isolation, transaction_read_only and
	// transaction_deferrable.
	Modes []Set
}

// Set is SET, or with Reset RESET, where an empty Name is ALL. Name is in lower
// case, and Value is the arguments joined as PostgreSQL joins them.
type Set struct {
	Command
	Name, Value  string
	Local, Reset bool
	// Tag is SET or RESET.
	Tag string
}

// Show is SHOW; Name may be "all".
type Show struct {
	Command
	Name string
}

// SetConstraints is SET CONSTRAINTS; no Constraints means ALL.
type SetConstraints struct {
	Command
	Constraints []types.OID
	Deferred    bool
}

// Explain is EXPLAIN.
type Explain struct {
	Command
	Query                          *Query
	Analyze, Timing, Summary, JSON bool
}

// Copy is COPY … FROM STDIN or TO STDOUT. Copying in, Query is an Insert whose
// input is a CopyRows.
type Copy struct {
	Command
	In      bool
	Query   *Query
	Table   string
	Columns []ResultColumn
	// Options are as given, with names in lower case; the wire interprets them.
	Options []CopyOption
}

// CopyOption is an option of COPY: a bare name, a Value, or a list of Columns
// (a lone "*" for all).
type CopyOption struct {
	Name, Value string
	Columns     []string
}

// CopyRows yields the rows that the client sends.
type CopyRows struct {
	Slots []Slot
}

// Declare is DECLARE CURSOR.
type Declare struct {
	Command
	Name  string
	Query *Query
	Hold  bool
}

// Fetch is FETCH, or MOVE, forward by Count rows; math.MaxInt64 is ALL.
type Fetch struct {
	Command
	Name  string
	Count int64
	Move  bool
}

// Close is CLOSE; an empty Name is ALL.
type Close struct {
	Command
	Name string
}

// Prepare is PREPARE. Text is the statement to prepare.
type Prepare struct {
	Command
	Name, Text string
	Params     []*types.Type
}

// Execute is EXECUTE. Args yields one row, the parameters in their types.
type Execute struct {
	Command
	Name string
	Args *Query
}

// Deallocate is DEALLOCATE; an empty Name is ALL.
type Deallocate struct {
	Command
	Name string
}

// Discard is DISCARD; What is ALL, PLANS, SEQUENCES or TEMP.
type Discard struct {
	Command
	What string
}

// Lock is LOCK TABLE. Mode counts from 1 (ACCESS SHARE) to 8 (ACCESS EXCLUSIVE).
type Lock struct {
	Command
	Tables []types.OID
	Mode   int
	NoWait bool
}

// Vacuum is VACUUM, or only ANALYZE; no Tables means all.
type Vacuum struct {
	Command
	Tables      []*catalog.Table
	AnalyzeOnly bool
}

// Checkpoint is CHECKPOINT.
type Checkpoint struct{ Command }

// Unlisten is UNLISTEN, which pools send: nobody listens, so it has no work.
type Unlisten struct{ Command }

// Writes reports whether the query, or a function that it calls, changes rows.
func (q *Query) Writes() bool {
	return slices.ContainsFunc(q.Tables, func(use TableUse) bool { return use.Writes })
}

// ResultColumns describes what the query returns. It is nil only if that is nothing,
// not rows without columns.
func (q *Query) ResultColumns() []ResultColumn {
	if q.Columns == nil && q.Verb == "SELECT" {
		return []ResultColumn{}
	}
	return q.Columns
}

// PlainColumns describes a command's result, whose columns all have one type.
func PlainColumns(t *types.Type, names ...string) []ResultColumn {
	columns := make([]ResultColumn, len(names))
	for i, name := range names {
		columns[i] = ResultColumn{Name: name, Typed: Typed{Type: t, Mod: types.NoMod}}
	}
	return columns
}
