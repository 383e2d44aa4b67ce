package access

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// RequireSuperuser refuses an action, worded as in "take a backup", to all others.
func (s Subject) RequireSuperuser(action string) error {
	if !s.Role.Superuser {
		return pgerr.New(pgerr.InsufficientPrivilege, "must be superuser to %s", action)
	}
	return nil
}

// RequireUse refuses what a query does to a relation, unless the role may.
func (s Subject) RequireUse(use plan.TableUse) error {
	if use.Reads {
		if err := s.Require(Select, use.OID); err != nil {
			return err
		}
	}
	if use.Writes || use.LockRows {
		return s.Require(Update, use.OID)
	}
	return nil
}

// RequireDefinition lets superusers define anything, and others change their own
// password and settings.
func (s Subject) RequireDefinition(definition plan.Definition) error {
	isSelf := func(role plan.Address) bool {
		return role.Kind == plan.RoleKind && (role.Name.Name == "" || role.Name.Name == s.Role.Name)
	}
	allowed := s.Role.Superuser
	switch d := definition.(type) {
	case *plan.AlterRole:
		allowed = allowed || isSelf(d.Target) && d.Login == nil && d.Superuser == nil
	case *plan.SetDefaultSetting:
		allowed = allowed || isSelf(d.Target)
	}
	if !allowed {
		return pgerr.New(pgerr.InsufficientPrivilege, "permission denied: must be superuser to run %s", definition.Tag())
	}
	return nil
}

// MayOversee reports whether the role may see and signal the sessions of another.
func (s Subject) MayOversee(other catalog.OID) bool { return s.Role.Superuser || other == s.Role.OID }

// IsMember reports whether the role has the rights of a group.
func (s Subject) IsMember(group catalog.OID) bool {
	return s.Role.Superuser || group == s.Role.OID || slices.Contains(Groups(s.Role), group)
}

// Groups returns the roles that have been granted to one.
func Groups(role *catalog.Role) (groups []catalog.OID) {
	if role.ReadAll && role.OID != catalog.ReadAllRole {
		groups = append(groups, catalog.ReadAllRole)
	}
	if role.WriteAll && role.OID != catalog.WriteAllRole {
		groups = append(groups, catalog.WriteAllRole)
	}
	return groups
}

// Assume returns the role that SET ROLE may switch to, or 0 for the name "none".
func (s Subject) Assume(name string) (catalog.OID, error) {
	role := s.Catalog.Role(name)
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
