package plan

import "yisql/internal/lang/catalog"

// The kinds of object that define a type. TypeKind finds a domain too.
const (
	TypeKind   Kind = "type"
	DomainKind Kind = "domain"
	// DomainConstraintKind addresses a check of the domain Name.
	DomainConstraintKind Kind = "domain constraint"
)

// CreateEnum is CREATE TYPE … AS ENUM.
type CreateEnum struct {
	Command
	Name   Name
	Labels []string
}

// AddLabel is ALTER TYPE … ADD VALUE.
type AddLabel struct {
	Alteration
	Label string
	// Neighbor, if set, is the label that the new one goes before, or After.
	Neighbor           *string
	After, IfNotExists bool
}

// RenameLabel is ALTER TYPE … RENAME VALUE.
type RenameLabel struct {
	Alteration
	From, To string
}

// CreateDomain is CREATE DOMAIN.
type CreateDomain struct {
	Command
	Name    Name
	Base    catalog.TypeRef
	NotNull bool
	Default string
	Checks  []ConstraintSpec
}

// AlterDomain changes a domain's default or its constraints.
type AlterDomain struct {
	Alteration
	// Change is a SetDefault, SetNotNull, AddConstraint, DropMember or ValidateConstraint.
	Change Change
}

// Tag implements Definition.
func (*CreateEnum) Tag() string { return "CREATE TYPE" }

// Tag implements Definition.
func (*CreateDomain) Tag() string { return "CREATE DOMAIN" }
