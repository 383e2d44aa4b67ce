package plan

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// CreateTable is CREATE TABLE. Constraints include those written on columns.
type CreateTable struct {
	Command
	Name        Name
	IfNotExists bool
	Columns     []ColumnSpec
	Likes       []Like
	Constraints []ConstraintSpec
	Options     []Option
	OnCommit    catalog.OnCommit
}

// ColumnSpec describes a new column.
type ColumnSpec struct {
	Name    string
	Type    catalog.TypeRef
	NotNull bool
	// Default is the DEFAULT or, if Generated, the generation expression.
	Default   string
	Generated bool
	Serial    bool
	Identity  *Identity
	// Storage and Comment are as in catalog.Column.
	Storage, Comment string
}

// Identity is GENERATED … AS IDENTITY.
type Identity struct {
	// When is "a" (always) or "d" (by default).
	When string
	SequenceOptions
}

// Like copies another table's columns in after the first Position of Columns.
type Like struct {
	Table    Name
	Position int

	Comments, Constraints, Defaults, Generated, Identity, Indexes, Storage bool
}

// ConstraintSpec describes a new constraint; an empty Name is chosen.
type ConstraintSpec struct {
	Name     string
	Kind     catalog.ConstraintKind
	Columns  []string
	NotValid bool

	// Include and Options are for a key's index, unless it is the existing UsingIndex.
	Include    []string
	Options    []Option
	UsingIndex string

	Check string

	// Table and TableColumns, or else its primary key, complete Reference.
	Table        Name
	TableColumns []string
	Reference    catalog.Reference
}

// CreateTableAs is CREATE TABLE AS, or SELECT INTO.
type CreateTableAs struct {
	Command
	Name                Name
	IfNotExists, NoData bool
	Columns             []string
	Query               string
	Params              []*types.Type
	// Variables, if set, are what the parameters stand for.
	Variables Variables
	Options   []Option
	OnCommit  catalog.OnCommit
}

// Truncate is TRUNCATE.
type Truncate struct {
	Command
	Tables           []Name
	Restart, Cascade bool
}

// AlterTable applies changes to a relation.
type AlterTable struct {
	Alteration
	Changes []Change
}

// Change is one action of ALTER TABLE: one of the types below.
type Change interface{ change() }

// Member is embedded by every Change, and names its column or constraint.
type Member struct {
	Name string
}

func (Member) change() {}

// The actions of ALTER TABLE.
type (
	// AddColumn adds a column and, unless it is skipped, its constraints.
	AddColumn struct {
		Member
		Column      ColumnSpec
		Constraints []ConstraintSpec
		IfNotExists bool
	}
	// DropMember drops a column or a constraint.
	DropMember struct {
		Member
		Kind              Kind
		IfExists, Cascade bool
	}
	// SetType changes a column's type; Using may be empty.
	SetType struct {
		Member
		Type  catalog.TypeRef
		Using string
	}
	// SetDefault sets a column's default, or with "" drops it.
	SetDefault struct {
		Member
		Default string
	}
	// DropExpression makes a generated column an ordinary one.
	DropExpression struct {
		Member
		IfExists bool
	}
	// SetNotNull is SET or DROP NOT NULL.
	SetNotNull struct {
		Member
		NotNull bool
	}
	// SetHint tunes a column: Storage, or if that is empty something not kept.
	SetHint struct {
		Member
		Storage string
	}
	// AddIdentity makes a column an identity column.
	AddIdentity struct {
		Member
		Identity
	}
	// SetIdentity changes an identity column; When may be empty.
	SetIdentity struct {
		Member
		Identity
	}
	// DropIdentity makes an identity column an ordinary one.
	DropIdentity struct {
		Member
		IfExists bool
	}
	// AddConstraint adds a constraint.
	AddConstraint struct {
		Member
		Constraint ConstraintSpec
	}
	// ValidateConstraint checks a constraint that was added NOT VALID.
	ValidateConstraint struct{ Member }
	// SetDeferral changes when a foreign key is checked.
	SetDeferral struct {
		Member
		Deferrable, Deferred bool
	}
	// SetOptions sets, or resets, WITH options.
	SetOptions struct {
		Member
		Options []Option
		Reset   bool
	}
	// ChangeOwner gives the relation to the role Name.
	ChangeOwner struct{ Member }
)

// CreateIndex is CREATE INDEX.
type CreateIndex struct {
	Command
	Table Name
	IndexSpec
	IfNotExists, Concurrently bool
}

// IndexSpec describes a new index; an empty Name is chosen.
type IndexSpec struct {
	Name, Method string
	Keys         []KeySpec
	Include      []string
	Unique       bool
	Predicate    string
	Options      []Option
}

// KeySpec is an index's Column, or else its Expression.
type KeySpec struct {
	Column, Expression, OpClass string
	Descending, NullsFirst      bool
}

// Reindex rebuilds an index, or those of a table, schema or database.
type Reindex struct {
	Command
	Target       Address
	Concurrently bool
}

// SequenceOptions are a sequence's options; nil or false is not given.
type SequenceOptions struct {
	// Name is the SEQUENCE NAME of an identity column.
	Name                              *Name
	Type                              *types.Type
	Start, Increment, Min, Max, Cache *int64
	NoMin, NoMax                      bool
	Cycle                             *bool
	// Restart begins again at RestartAt, or else at the start value.
	Restart   bool
	RestartAt *int64
	// OwnedBy is a column, or with no Member NONE.
	OwnedBy *Address
}

// CreateSequence is CREATE SEQUENCE.
type CreateSequence struct {
	Command
	Name        Name
	IfNotExists bool
	Options     SequenceOptions
}

// AlterSequence changes a sequence's options.
type AlterSequence struct {
	Alteration
	Options SequenceOptions
}

// Tag implements Definition.
func (*CreateTable) Tag() string { return "CREATE TABLE" }

// Tag implements Definition. When rows are written, the tag counts them instead.
func (*CreateTableAs) Tag() string { return "CREATE TABLE AS" }

// Tag implements Definition.
func (*Truncate) Tag() string { return "TRUNCATE TABLE" }

// Tag implements Definition.
func (*CreateIndex) Tag() string { return "CREATE INDEX" }

// Tag implements Definition.
func (*Reindex) Tag() string { return "REINDEX" }

// Tag implements Definition.
func (*CreateSequence) Tag() string { return "CREATE SEQUENCE" }
