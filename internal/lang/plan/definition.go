package plan

import (
	"strings"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// Unlike a Query, a Definition holds names and expressions as they were written.
// What they mean is decided only as it runs: once its locks are held, and with
// its own earlier steps in the catalog.

// Name is a name in a schema, or along the search path if Schema is empty.
type Name struct {
	Schema, Name string
}

func (n Name) String() string {
	if n.Schema == "" {
		return n.Name
	}
	return n.Schema + "." + n.Name
}

// Kind is a kind of object, as messages name it.
type Kind string

// The kinds of object. RelationKind is any of the four after it.
const (
	RelationKind   Kind = "relation"
	TableKind      Kind = "table"
	ViewKind       Kind = "view"
	IndexKind      Kind = "index"
	SequenceKind   Kind = "sequence"
	FunctionKind   Kind = "function"
	SchemaKind     Kind = "schema"
	ExtensionKind  Kind = "extension"
	DatabaseKind   Kind = "database"
	RoleKind       Kind = "role"
	ColumnKind     Kind = "column"
	ConstraintKind Kind = "constraint"
)

// Keyword returns the kind as SQL spells it.
func (k Kind) Keyword() string { return strings.ToUpper(string(k)) }

// Address names an existing object.
type Address struct {
	Kind Kind
	Name Name
	// Member is the column or constraint of the relation Name.
	Member string
	// Args are a function's argument types, or nil if they were left out.
	Args []*types.Type
}

// Alteration is what the ALTER statements share.
type Alteration struct {
	Command
	// Noun is the word after ALTER.
	Noun     Kind
	Target   Address
	IfExists bool
}

// Tag implements Definition.
func (a Alteration) Tag() string { return "ALTER " + a.Noun.Keyword() }

// Rename is ALTER … RENAME.
type Rename struct {
	Alteration
	To string
}

// SetSchema is ALTER … SET SCHEMA.
type SetSchema struct {
	Alteration
	Schema string
}

// SetOwner is ALTER … OWNER TO. Here and elsewhere, the role "" is the current one.
type SetOwner struct {
	Alteration
	Role string
}

// Drop removes objects of one kind.
type Drop struct {
	Command
	Kind                            Kind
	Targets                         []Address
	IfExists, Cascade, Concurrently bool
	// Force ends the sessions that use a database.
	Force bool
}

// Comment is COMMENT ON; an empty Text removes the comment.
type Comment struct {
	Command
	Target Address
	Text   string
}

// Option is one entry of a WITH list.
type Option struct {
	Name, Value string
}

// CreateDatabase is CREATE DATABASE.
type CreateDatabase struct {
	Command
	Name, Owner string
	// Template is the database to copy; empty is the default one.
	Template string
	DatabaseOptions
}

// DatabaseOptions are nil where a statement leaves them out.
type DatabaseOptions struct {
	IsTemplate, AllowConnections *bool
}

// AlterDatabase is ALTER DATABASE with options.
type AlterDatabase struct {
	Alteration
	DatabaseOptions
}

// CreateSchema is CREATE SCHEMA; an empty Name is the owner's.
type CreateSchema struct {
	Command
	Name, Owner string
	IfNotExists bool
}

// CreateExtension is CREATE EXTENSION. Schema and Version may be empty.
type CreateExtension struct {
	Command
	Name, Schema, Version string
	IfNotExists           bool
}

// UpdateExtension is ALTER EXTENSION … UPDATE.
type UpdateExtension struct {
	Alteration
	Version string
}

// CreateView is CREATE VIEW. Columns renames the query's first columns.
type CreateView struct {
	Command
	Name    Name
	Columns []string
	Query   string
	Options []Option
	Replace bool
}

// CreateFunction is CREATE FUNCTION. Function has no Header yet.
type CreateFunction struct {
	Command
	Name     Name
	Function catalog.Function
	Options  RoutineOptions
	Replace  bool
}

// RoleOptions are a role's attributes; nil leaves one as it is.
type RoleOptions struct {
	Login, Superuser, Inherit                    *bool
	CreateDB, CreateRole, BypassRLS, Replication *bool
	// Password is plain text or a verifier, or "" for none.
	Password *string
}

// CreateRole is CREATE ROLE or CREATE USER.
type CreateRole struct {
	Command
	Name string
	RoleOptions
	// MemberOf are the roles that it joins. Members and Admins join it.
	MemberOf, Members, Admins []string
}

// AlterRole changes a role's attributes.
type AlterRole struct {
	Alteration
	RoleOptions
}

// SetDefaultSetting is ALTER ROLE or ALTER DATABASE with SET or RESET.
type SetDefaultSetting struct {
	Alteration
	Setting Set
}

// Grant gives Members the membership of Roles, or takes it away.
type Grant struct {
	Command
	Roles, Members []string
	Grantor        string
	// Admin is WITH ADMIN OPTION, or REVOKE ADMIN OPTION FOR.
	Revoke, Admin bool
}

// Tag implements Definition.
func (d *Drop) Tag() string { return "DROP " + d.Kind.Keyword() }

// Tag implements Definition.
func (*Comment) Tag() string { return "COMMENT" }

// Tag implements Definition.
func (*CreateDatabase) Tag() string { return "CREATE DATABASE" }

// Tag implements Definition.
func (*CreateSchema) Tag() string { return "CREATE SCHEMA" }

// Tag implements Definition.
func (*CreateExtension) Tag() string { return "CREATE EXTENSION" }

// Tag implements Definition.
func (*CreateView) Tag() string { return "CREATE VIEW" }

// Tag implements Definition.
func (d *CreateFunction) Tag() string {
	if d.Function.Procedure {
		return "CREATE PROCEDURE"
	}
	return "CREATE FUNCTION"
}

// Tag implements Definition.
func (*CreateRole) Tag() string { return "CREATE ROLE" }

// Tag implements Definition.
func (g *Grant) Tag() string {
	if g.Revoke {
		return "REVOKE ROLE"
	}
	return "GRANT ROLE"
}
