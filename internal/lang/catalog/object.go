package catalog

import (
	"slices"

	"yisql/internal/lang/types"
)

// OID identifies an object for good. OIDs are never reused.
type OID = types.OID

// Object is anything that the catalog holds. Objects are immutable once they
// are in a Catalog: a change puts a modified copy.
type Object interface {
	Head() *Header
}

// Header is what all objects have.
type Header struct {
	OID OID `json:"oid"`
	// Parent is the schema of a relation or function, the database of a schema
	// or extension, and 0 for databases and roles.
	Parent  OID    `json:"parent,omitempty"`
	Name    string `json:"name"`
	Owner   OID    `json:"owner,omitempty"`
	Comment string `json:"comment,omitempty"`
	ACL     ACL    `json:"acl,omitzero"`
}

// Head returns h.
func (h *Header) Head() *Header { return h }

// Database holds schemas and extensions.
type Database struct {
	Header
	Defaults []DefaultACL `json:"defaults,omitempty"`
	// IsTemplate lets others than its owner copy it, and keeps it from being dropped.
	IsTemplate    bool `json:"is_template,omitempty"`
	NoConnections bool `json:"no_connections,omitempty"`
	// Settings come from ALTER DATABASE … SET.
	Settings map[string]string `json:"settings,omitempty"`
}

// Schema holds relations and functions.
type Schema struct {
	Header
	Defaults []DefaultACL `json:"defaults,omitempty"`
	// Temporary means that it belongs to one session, and goes when that ends.
	Temporary bool `json:"temporary,omitempty"`
}

// Extension records a CREATE EXTENSION.
type Extension struct {
	Header
	Schema  OID    `json:"schema"`
	Version string `json:"version"`
}

// Role is a user or a group.
type Role struct {
	Header
	Login     bool `json:"login,omitempty"`
	Superuser bool `json:"superuser,omitempty"`
	Powers
	// NoInherit means that the role has the rights of its groups only after SET ROLE.
	NoInherit bool         `json:"no_inherit,omitempty"`
	MemberOf  []Membership `json:"member_of,omitempty"`
	// Verifier is the SCRAM-SHA-256 verifier of the password, if there is one.
	Verifier string            `json:"verifier,omitempty"`
	Settings map[string]string `json:"settings,omitempty"`
}

// TypeRef is a stored reference to a type with its modifier and collation.
// [Catalog.Type] resolves its OID.
type TypeRef struct {
	OID OID   `json:"oid"`
	Mod int32 `json:"mod"`
	// Collation is "C" or one of its synonyms, or "" for the type's default.
	Collation string `json:"collation,omitempty"`
}

// Type returns the type referred to if it is built in, and otherwise nil.
//
// Deprecated: use [Catalog.Type]. This is for programs outside the module, which
// can reach it through package sql.
func (r TypeRef) Type() *types.Type { return builtinByOID[r.OID] }

// Sequence describes a counter; its value is in the row store.
type Sequence struct {
	Header
	Space     uint64 `json:"space"`
	Type      OID    `json:"type"`
	Start     int64  `json:"start"`
	Increment int64  `json:"increment"`
	Min       int64  `json:"min"`
	Max       int64  `json:"max"`
	Cache     int64  `json:"cache"`
	Cycle     bool   `json:"cycle,omitempty"`
	// Table and Column name the owning column; Table is 0 if there is none.
	Table  OID `json:"table,omitempty"`
	Column int `json:"column,omitempty"`
}

// View is a stored query.
type View struct {
	Header
	Columns []Column `json:"columns"`
	// Query is SQL text that means the same under any search path.
	Query string `json:"query"`
	Uses  []Use  `json:"uses,omitempty"`
	// Options are the WITH options, each name=value. Invoker and Barrier are what they
	// say of security_invoker and security_barrier.
	Options []string `json:"options,omitempty"`
	Invoker bool     `json:"invoker,omitempty"`
	Barrier bool     `json:"barrier,omitempty"`
	// PredatesGrants marks a view from before views had their owners' rights.
	PredatesGrants bool `json:"predates_grants,omitempty"`
}

// Use records that a definition depends on an object, or on one of its columns.
type Use struct {
	Object OID `json:"object"`
	// Column is a position in the table's Columns, or -1 for the object itself.
	Column int `json:"column"`
}

// Function is a function or a procedure.
type Function struct {
	Header
	Args []Argument `json:"args,omitempty"`
	// Columns are the OUT or TABLE columns.
	Columns []Argument `json:"columns,omitempty"`
	Result  OID        `json:"result"`
	// ResultTable is how format 1 stored a Result that is a row type. Decode converts it.
	ResultTable OID    `json:"result_table,omitempty"`
	ReturnsSet  bool   `json:"returns_set,omitempty"`
	Strict      bool   `json:"strict,omitempty"`
	Volatility  string `json:"volatility"` // "i", "s" or "v", as in pg_proc
	Body        string `json:"body"`
	// Language is PLpgSQL, or "" for SQL.
	Language  string `json:"language,omitempty"`
	Procedure bool   `json:"procedure,omitempty"`
	// Modes has the Mode of each parameter. Format 1 lacks it: see Parameters.
	Modes string `json:"modes,omitempty"`
	// Definer is SECURITY DEFINER.
	Definer bool `json:"definer,omitempty"`
	// SearchPath is set for a SQL function whose only SET is of search_path, since the
	// binder can see to that. Any other has Settings. See Config.
	SearchPath *string  `json:"search_path,omitempty"`
	Settings   []string `json:"settings,omitempty"`
	// These hints are kept only to be shown. A zero stands for PostgreSQL's default.
	Cost      float64 `json:"cost,omitempty"`
	Rows      float64 `json:"rows,omitempty"`
	Parallel  string  `json:"parallel,omitempty"`
	Leakproof bool    `json:"leakproof,omitempty"`
	// Uses is what the arguments' defaults depend on. The body is bound when it runs.
	Uses []Use `json:"uses,omitempty"`
}

// SameArguments reports whether two functions take the same types.
func (f *Function) SameArguments(other *Function) bool {
	return slices.EqualFunc(f.Args, other.Args, func(a, b Argument) bool { return a.Type == b.Type })
}

// Argument is a function's parameter or result column.
type Argument struct {
	Name    string `json:"name,omitempty"`
	Type    OID    `json:"type"`
	Default string `json:"default,omitempty"`
}

// SpaceOf points at an object's storage, if it is of a kind that has any.
func SpaceOf(object Object) *uint64 {
	switch o := object.(type) {
	case *Table:
		return &o.Space
	case *Index:
		return &o.Space
	case *Sequence:
		return &o.Space
	}
	return nil
}
