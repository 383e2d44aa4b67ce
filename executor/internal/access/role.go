package access

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
)

// anyRole reports whether test holds for the role or for one that it belongs to, at any
// remove. With inherited, it does not look past a role that is NOINHERIT.
func (s Subject) anyRole(inherited bool, test func(*catalog.Role) bool) bool {
	var room [8]*catalog.Role
	found := append(room[:0], s.Role)
	if test(s.Role) {
		return true
	}
	for i := 0; i < len(found); i++ {
		if inherited && found[i].NoInherit {
			continue
		}
		for _, membership := range found[i].MemberOf {
			group := s.Catalog.RoleByOID(membership.Role)
			switch {
			case group == nil:
			case test(group):
				return true
			case len(group.MemberOf) > 0 && !slices.Contains(found, group):
				found = append(found, group)
			}
		}
	}
	return false
}

func (s Subject) reaches(group catalog.OID, inherited bool) bool {
	if s.Role.OID == group {
		return true
	}
	if group == catalog.DatabaseOwnerRole {
		database := s.Catalog.Object(s.Database)
		if database == nil {
			return false
		}
		group = database.Head().Owner
	}
	return s.anyRole(inherited, func(role *catalog.Role) bool { return role.OID == group })
}

// HasRightsOf reports whether the role has another's privileges without SET ROLE.
func (s Subject) HasRightsOf(group catalog.OID) bool {
	return s.Role.Superuser || s.reaches(group, true)
}

// IsMember reports whether the role may become another by SET ROLE.
func (s Subject) IsMember(group catalog.OID) bool { return s.Role.Superuser || s.BelongsTo(group) }

// BelongsTo is IsMember, except that being a superuser does not count.
func (s Subject) BelongsTo(group catalog.OID) bool { return s.reaches(group, false) }

// Administers reports whether the role holds another WITH ADMIN OPTION.
func (s Subject) Administers(group catalog.OID) bool {
	return s.Role.Superuser || s.anyRole(false, func(role *catalog.Role) bool {
		return slices.ContainsFunc(role.MemberOf, func(m catalog.Membership) bool { return m.Role == group && m.Admin })
	})
}

// Assume returns the role that SET ROLE may switch to, or 0 for the name "none".
func (s Subject) Assume(name string) (catalog.OID, error) {
	role := s.Catalog.RoleByName(name)
	switch {
	case name == "none":
		return 0, nil
	case role == nil:
		return 0, pgerr.New(pgerr.InvalidParameterValue, `role "%s" does not exist`, name)
	case !s.IsMember(role.OID):
		return 0, pgerr.New(pgerr.InsufficientPrivilege, `permission denied to set role "%s"`, name)
	}
	return role.OID, nil
}

// RequireMember refuses to act for another role, unless the role could become it.
func (s Subject) RequireMember(group *catalog.Role) error {
	if !s.IsMember(group.OID) {
		return pgerr.New(pgerr.InsufficientPrivilege, `must be member of role "%s"`, group.Name)
	}
	return nil
}

// RequireSuperuser refuses an action, worded as in "take a backup", to all others.
func (s Subject) RequireSuperuser(action string) error {
	if !s.Role.Superuser {
		return pgerr.New(pgerr.InsufficientPrivilege, "must be superuser to %s", action)
	}
	return nil
}

// RequireCreateDB refuses an action, worded as in "create database", to a role without CREATEDB.
func (s Subject) RequireCreateDB(action string) error { return s.requirePower(s.Role.CreateDB, action) }

// RequireCreateRole is the same for CREATEROLE.
func (s Subject) RequireCreateRole(action string) error {
	return s.requirePower(s.Role.CreateRole, action)
}

func (s Subject) requirePower(has bool, action string) error {
	if !has && !s.Role.Superuser {
		return pgerr.New(pgerr.InsufficientPrivilege, "permission denied to %s", action)
	}
	return nil
}

// RequireManager refuses to let the role alter, rename or drop another, as verb says.
func (s Subject) RequireManager(other *catalog.Role, verb string) error {
	if other.Superuser {
		return s.RequireSuperuser(verb + " superusers")
	}
	return s.RequireCreateRole(verb + " role")
}

// RequireAdmin refuses to let the role change who belongs to a group.
func (s Subject) RequireAdmin(group *catalog.Role) error {
	switch {
	case group.Superuser:
		return s.RequireSuperuser("alter superusers")
	case !s.Role.CreateRole && !s.Administers(group.OID):
		return pgerr.New(pgerr.InsufficientPrivilege, `must have admin option on role "%s"`, group.Name)
	}
	return nil
}

// MayOversee reports whether the role may see and signal the sessions of another.
func (s Subject) MayOversee(other catalog.OID) bool {
	return s.Role.Superuser || s.HasRightsOf(other) && !s.As(other).Role.Superuser
}
