package plan

import "yisql/internal/lang/catalog"

// In a definition, the role "" is the current one. No role can take either of these names.
const (
	PublicRole  = "public"
	SessionRole = "\x00"
)

// PolicyKind is that of a row security policy, which is a Member of its table.
const PolicyKind Kind = "policy"

// Granting is what GRANT and REVOKE say besides their objects.
type Granting struct {
	Class catalog.Class
	// Privileges are none for ALL.
	Privileges catalog.Privileges
	Grantees   []string
	// GrantOption is WITH GRANT OPTION, or REVOKE GRANT OPTION FOR.
	Revoke, GrantOption, Cascade bool
}

// GrantPrivileges is GRANT or REVOKE on objects.
type GrantPrivileges struct {
	Command
	Granting
	Targets []Address
	// AllOf, if set, means that Targets are schemas, and stand for their objects of this kind.
	AllOf Kind
	// Grantor is GRANTED BY.
	Grantor string
}

// Tag implements Definition.
func (g *GrantPrivileges) Tag() string {
	if g.Revoke {
		return "REVOKE"
	}
	return "GRANT"
}

// AlterDefaultPrivileges chooses the grants of the objects that Roles will create,
// in Schemas or, with none, anywhere in the database.
type AlterDefaultPrivileges struct {
	Command
	Granting
	Roles, Schemas []string
}

// Tag implements Definition.
func (*AlterDefaultPrivileges) Tag() string { return "ALTER DEFAULT PRIVILEGES" }

// ReassignOwned is REASSIGN OWNED.
type ReassignOwned struct {
	Command
	Roles []string
	To    string
}

// Tag implements Definition.
func (*ReassignOwned) Tag() string { return "REASSIGN OWNED" }

// DropOwned is DROP OWNED.
type DropOwned struct {
	Command
	Roles   []string
	Cascade bool
}

// Tag implements Definition.
func (*DropOwned) Tag() string { return "DROP OWNED" }

// PolicyTerms are what ALTER POLICY can change. An empty one is not given.
type PolicyTerms struct {
	Roles        []string
	Using, Check string
}

// CreatePolicy is CREATE POLICY.
type CreatePolicy struct {
	Command
	Target      Address
	For         catalog.PolicyCommand
	Restrictive bool
	PolicyTerms
}

// Tag implements Definition.
func (*CreatePolicy) Tag() string { return "CREATE POLICY" }

// AlterPolicy is ALTER POLICY, except for RENAME.
type AlterPolicy struct {
	Alteration
	PolicyTerms
}

// SetRowSecurity is the action ENABLE or DISABLE ROW LEVEL SECURITY or, with Force, [NO] FORCE.
type SetRowSecurity struct {
	Member
	Force, On bool
}
