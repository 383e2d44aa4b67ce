package ddl

import (
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/scram"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func roleAddress(name string) plan.Address {
	return plan.Address{Kind: plan.RoleKind, Name: plan.Name{Name: name}}
}

func (r *definer) findAnyRole(name string) (*catalog.Role, error) {
	switch name {
	case "":
		return r.session.User(), nil
	case plan.SessionRole:
		return r.session.SessionUser(), nil
	}
	if role := r.catalog().RoleByName(name); role != nil {
		return role, nil
	}
	return nil, pgerr.New(pgerr.UndefinedObject, `role "%s" does not exist`, name)
}

// namedRole finds a role that a definition refers to, and keeps it from being dropped.
func (r *definer) namedRole(name string) (*catalog.Role, error) {
	return untilLocked(r, func() (*catalog.Role, error) {
		role, err := r.findAnyRole(name)
		if err != nil {
			return nil, err
		}
		if r.catalog().RoleByOID(role.OID) == nil {
			return nil, pgerr.New(pgerr.InsufficientPrivilege, "permission denied: the current role has been dropped")
		}
		return role, r.lock(role.OID, accessShare)
	})
}

func (r *definer) createRole(d *plan.CreateRole) error {
	if valueOr(d.Superuser, false) || valueOr(d.BypassRLS, false) {
		if err := r.user().RequireSuperuser("create superusers or bypassrls users"); err != nil {
			return err
		}
	}
	if err := r.claimRole(d.Name); err != nil {
		return err
	}
	oid, err := r.newOID()
	if err != nil {
		return err
	}
	role := &catalog.Role{Header: catalog.Header{OID: oid, Name: d.Name}}
	if err := r.applyRoleOptions(role, d.RoleOptions); err != nil {
		return err
	}
	if err := r.put(role); err != nil {
		return err
	}
	self := []string{d.Name}
	for _, membership := range []*plan.Grant{
		{Roles: d.MemberOf, Members: self}, {Roles: self, Members: d.Admins, Admin: true}, {Roles: self, Members: d.Members},
	} {
		if len(membership.Roles) == 0 || len(membership.Members) == 0 {
			continue
		}
		if err := r.grant(membership); err != nil {
			return err
		}
	}
	return nil
}

func (r *definer) claimRole(name string) error {
	if err := r.user().RequireCreateRole("create role"); err != nil {
		return err
	}
	if strings.HasPrefix(name, reservedPrefix) {
		return errReservedRole(name)
	}
	return r.claim(0, name, func(c *catalog.Catalog) error {
		if c.Role(name) != nil {
			return pgerr.New(pgerr.DuplicateObject, `role "%s" already exists`, name)
		}
		return nil
	})
}

func errReservedRole(name string) error {
	return pgerr.New(pgerr.ReservedName, `role name "%s" is reserved`, name).
		WithDetail(`Role names starting with "pg_" are reserved.`)
}

func (r *definer) alterRole(d *plan.AlterRole) error {
	if d.Superuser != nil || d.BypassRLS != nil || d.Replication != nil {
		if err := r.user().RequireSuperuser("change the SUPERUSER, BYPASSRLS or REPLICATION attribute"); err != nil {
			return err
		}
	}
	allowed := r.asOwner
	if d.RoleOptions == (plan.RoleOptions{Password: d.Password}) {
		allowed = r.asOwnerOrSelf
	}
	object, err := r.resolveIf(d.Target, shareUpdateExclusive, allowed)
	if err != nil {
		return err
	}
	return edit(r, object.Head().OID, func(role *catalog.Role) error {
		if err := r.applyRoleOptions(role, d.RoleOptions); err != nil {
			return err
		}
		// With no single-user mode to mend it in, a server must keep a way in.
		if role.OID == catalog.BootstrapRole && (!role.Superuser || !role.Login) {
			return pgerr.New(pgerr.InsufficientPrivilege, "permission denied: the bootstrap user must keep SUPERUSER and LOGIN")
		}
		return nil
	})
}

// asOwnerOrSelf also lets a role at itself.
func (r *definer) asOwnerOrSelf(object catalog.Object) error {
	if object.Head().OID == r.user().Role.OID {
		return nil
	}
	return r.asOwner(object)
}

func (r *definer) applyRoleOptions(role *catalog.Role, options plan.RoleOptions) (err error) {
	role.Login = valueOr(options.Login, role.Login)
	role.Superuser = valueOr(options.Superuser, role.Superuser)
	role.NoInherit = !valueOr(options.Inherit, !role.NoInherit)
	role.CreateDB = valueOr(options.CreateDB, role.CreateDB)
	role.CreateRole = valueOr(options.CreateRole, role.CreateRole)
	role.BypassRLS = valueOr(options.BypassRLS, role.BypassRLS)
	role.Replication = valueOr(options.Replication, role.Replication)
	switch password := options.Password; {
	case password == nil:
	case *password == "":
		role.Verifier = ""
	case isMD5Hash(*password):
		return pgerr.Unsupported("an MD5 password").WithHint("Give the password itself, or its SCRAM-SHA-256 verifier.")
	default:
		role.Verifier, err = scram.Verifier(*password)
	}
	return err
}

func isMD5Hash(password string) bool {
	digits, ok := strings.CutPrefix(password, "md5")
	return ok && len(digits) == 32 && strings.Trim(digits, "0123456789abcdef") == ""
}

func (r *definer) dropRoles(d *plan.Drop) error {
	if err := r.user().RequireCreateRole("drop role"); err != nil {
		return err
	}
	for _, target := range d.Targets {
		role, err := r.resolve(target, accessExclusive)
		if err != nil {
			err = r.skipMissing(err, d.IfExists)
		} else {
			err = r.dropRole(role.(*catalog.Role))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *definer) dropRole(role *catalog.Role) error {
	switch {
	case r.session.UsesRole(role.OID):
		return pgerr.New(pgerr.ObjectInUse, "current user cannot be dropped")
	case role.OID == catalog.BootstrapRole:
		return pgerr.New(pgerr.DependentObjectsStillExist, "cannot drop role %s because it is required by the database system", role.Name)
	}
	if err := r.checkUnused(role.Head()); err != nil {
		return err
	}
	if err := r.dismissMembers(role); err != nil {
		return err
	}
	r.session.Txn.Drop(role.OID)
	return nil
}

func (r *definer) setDefaultSetting(d *plan.SetDefaultSetting) error {
	object, err := r.resolveIf(d.Target, shareUpdateExclusive, r.asOwnerOrSelf)
	if err != nil {
		return err
	}
	if err := r.session.Access().RequireSetting(d.Setting.Name); err != nil {
		return err
	}
	if !d.Setting.Reset {
		if _, err := r.session.Settings.Initial().With(d.Setting.Name, d.Setting.Value); err != nil {
			return err
		}
	}
	return edit(r, object.Head().OID, func(object catalog.Object) error {
		switch object := object.(type) {
		case *catalog.Role:
			object.Settings = withSetting(object.Settings, d.Setting)
		case *catalog.Database:
			object.Settings = withSetting(object.Settings, d.Setting)
		}
		return nil
	})
}

func withSetting(settings map[string]string, set plan.Set) map[string]string {
	switch {
	case set.Reset && set.Name == "":
		return nil
	case set.Reset:
		delete(settings, set.Name)
	case settings == nil:
		return map[string]string{set.Name: set.Value}
	default:
		settings[set.Name] = set.Value
	}
	return settings
}
