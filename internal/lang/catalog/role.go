package catalog

import "slices"

// Powers are those of a role that no membership passes on. A superuser needs none of them.
type Powers struct {
	CreateDB   bool `json:"create_db,omitempty"`
	CreateRole bool `json:"create_role,omitempty"`
	BypassRLS  bool `json:"bypass_rls,omitempty"`
	// Replication is only shown: just a superuser can be given it.
	Replication bool `json:"replication,omitempty"`
}

var allPowers = Powers{CreateDB: true, CreateRole: true, BypassRLS: true, Replication: true}

// Membership says that a role belongs to another.
type Membership struct {
	Role    OID `json:"role"`
	Grantor OID `json:"grantor"`
	// Admin lets the member grant and revoke the role.
	Admin bool `json:"admin,omitempty"`
}

// DatabaseOwnerRole is pg_database_owner, whose one member is the owner of the session's database.
const DatabaseOwnerRole OID = 6171

// BuiltinRoles are those that every installation has, and does not store.
var BuiltinRoles = []*Role{
	{Header: Header{OID: DatabaseOwnerRole, Name: "pg_database_owner"}},
	{Header: Header{OID: ReadAllRole, Name: ReadAllRoleName}},
	{Header: Header{OID: WriteAllRole, Name: WriteAllRoleName}},
}

// RoleByOID returns a stored or built-in role, or nil.
func (c *Catalog) RoleByOID(oid OID) *Role {
	if i := slices.IndexFunc(BuiltinRoles, func(role *Role) bool { return role.OID == oid }); i >= 0 {
		return BuiltinRoles[i]
	}
	return Get[*Role](c, oid)
}

// RoleByName returns a stored or built-in role, or nil.
func (c *Catalog) RoleByName(name string) *Role {
	if i := slices.IndexFunc(BuiltinRoles, func(role *Role) bool { return role.Name == name }); i >= 0 {
		return BuiltinRoles[i]
	}
	return c.Role(name)
}

// Mentioning returns, in OID order, the objects whose grants, default privileges or
// policies name a role, and the roles that are its members.
func (c *Catalog) Mentioning(role OID) []Object {
	return members[Object](c, list{kind: mentioning, of: role})
}

func rolesMentionedBy(object Object) (roles []OID) {
	addACL := func(acl ACL) {
		for _, g := range acl {
			roles = append(roles, g.Grantee, g.Grantor)
		}
	}
	addACL(object.Head().ACL)
	if defaults := DefaultsOf(object); defaults != nil {
		for _, d := range *defaults {
			roles = append(roles, d.Role)
			addACL(d.ACL)
		}
	}
	switch object := object.(type) {
	case *Table:
		for _, policy := range object.Policies {
			roles = append(roles, policy.Roles...)
		}
	case *Role:
		for _, membership := range object.MemberOf {
			roles = append(roles, membership.Role)
		}
	}
	return slices.DeleteFunc(roles, func(role OID) bool { return role == Public })
}

// ReaderOf returns the role whose rights a view's query has, or 0 for the current one.
func (c *Catalog) ReaderOf(view *View) OID {
	if view.Invoker {
		return 0
	}
	// Such a view never needed its owner's rights, and a demoted owner may lack them.
	if owner := c.RoleByOID(view.Owner); view.PredatesGrants && (owner == nil || !owner.Superuser) {
		return 0
	}
	return view.Owner
}
