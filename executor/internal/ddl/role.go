package ddl

import (
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/scram"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func roleAddress(name string) plan.Address {
	return plan.Address{Kind: plan.RoleKind, Name: plan.Name{Name: name}}
}

func (r *definer) createRole(d *plan.CreateRole) error {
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
	for _, group := range d.MemberOf {
		member, err := r.membership(role, group)
		if err != nil {
			return err
		}
		*member = true
	}
	return r.put(role)
}

func (r *definer) claimRole(name string) error {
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
	object, err := r.resolve(d.Target, shareUpdateExclusive)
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

func (r *definer) applyRoleOptions(role *catalog.Role, options plan.RoleOptions) (err error) {
	if options.Login != nil {
		role.Login = *options.Login
	}
	if options.Superuser != nil {
		role.Superuser = *options.Superuser
	}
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

// membership returns the field that says whether a role belongs to a group.
func (r *definer) membership(role *catalog.Role, group string) (*bool, error) {
	switch group {
	case catalog.ReadAllRoleName:
		return &role.ReadAll, nil
	case catalog.WriteAllRoleName:
		return &role.WriteAll, nil
	}
	if _, err := r.findRole(group); err != nil && !strings.HasPrefix(group, reservedPrefix) {
		return nil, err
	}
	return nil, pgerr.Unsupported(`membership of role "%s"`, group).
		WithHint("Only pg_read_all_data and pg_write_all_data can be granted.")
}

func (r *definer) grant(d *plan.Grant) error {
	for _, name := range d.Members {
		object, err := r.resolve(roleAddress(name), shareUpdateExclusive)
		if err != nil {
			return err
		}
		if err := edit(r, object.Head().OID, func(role *catalog.Role) error { return r.setMemberships(role, d) }); err != nil {
			return err
		}
	}
	return nil
}

func (r *definer) setMemberships(role *catalog.Role, d *plan.Grant) error {
	for _, group := range d.Roles {
		member, err := r.membership(role, group)
		switch {
		case err != nil:
			return err
		case *member && !d.Revoke:
			r.notice(`role "%s" is already a member of role "%s"`, role.Name, group)
		case !*member && d.Revoke:
			r.session.Warn(pgerr.Warning, `role "%s" is not a member of role "%s"`, role.Name, group)
		}
		*member = !d.Revoke
	}
	return nil
}

func (r *definer) dropRoles(d *plan.Drop) error {
	for _, target := range d.Targets {
		role, err := r.resolve(target, accessExclusive)
		if err != nil {
			err = r.skipMissing(err, d.IfExists)
		} else {
			err = r.dropRole(role.Head())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *definer) dropRole(role *catalog.Header) error {
	switch role.OID {
	case r.session.User().OID:
		return pgerr.New(pgerr.ObjectInUse, "current user cannot be dropped")
	case catalog.BootstrapRole:
		return pgerr.New(pgerr.DependentObjectsStillExist, "cannot drop role %s because it is required by the database system", role.Name)
	}
	path := r.path()
	var owned []string
	for _, object := range path.Catalog.Owned(role.OID) {
		if kindOf(object) != plan.IndexKind {
			owned = append(owned, "owner of "+describe(path, whole(object.Head().OID)))
		}
	}
	if len(owned) > 0 {
		return pgerr.New(pgerr.DependentObjectsStillExist, `role "%s" cannot be dropped because some objects depend on it`, role.Name).
			WithDetail("%s", strings.Join(slices.Compact(owned), "\n"))
	}
	r.session.Txn.Drop(role.OID)
	return nil
}

func (r *definer) setDefaultSetting(d *plan.SetDefaultSetting) error {
	object, err := r.resolve(d.Target, shareUpdateExclusive)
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
