package run

import (
	"cmp"

	"yisql/executor/internal/settings"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
)

// Identity is a role that statements run as for a while, in place of the session's
// own choice. The zero value leaves that choice in force.
type Identity struct {
	role catalog.OID
	// cause is set while a foreign key is upheld, to the role whose statement needs that.
	cause catalog.OID
	// maintaining is set within MaintainAs, whatever roles follow.
	maintaining bool
}

// ActAs runs what follows as a role, until Resume is given its result:
//
//	defer r.Resume(r.ActAs(owner))
func (r *Runner) ActAs(role catalog.OID) (outer Identity) {
	outer = r.identity
	r.Resume(Identity{role: role, maintaining: outer.maintaining})
	return outer
}

// MaintainAs is ActAs for work on an owner's object, such as REFRESH. The owner's functions
// then run in another role's session, and must leave nothing in it for that role to trip over.
func (r *Runner) MaintainAs(owner catalog.OID) (outer Identity) {
	outer = r.identity
	r.Resume(Identity{role: owner, maintaining: true})
	return outer
}

// IsMaintaining reports whether MaintainAs is in force.
func (r *Runner) IsMaintaining() bool { return r.identity.maintaining }

// EnforceAs is ActAs for the statements of a foreign key. They see all of the owner's
// rows, even under FORCE ROW LEVEL SECURITY, but their errors show none that the user may not see.
func (r *Runner) EnforceAs(owner catalog.OID) (outer Identity) {
	outer = r.identity
	r.Resume(Identity{role: owner, cause: cmp.Or(outer.cause, r.currentRole()), maintaining: outer.maintaining})
	return outer
}

// Resume returns to an earlier identity.
func (r *Runner) Resume(identity Identity) {
	if identity != r.identity {
		r.identity, r.planning = identity, nil
	}
}

func (r *Runner) sessionRole() catalog.OID { return cmp.Or(r.Settings.Roles.Session, r.Backend.Role) }

// chosenRole is the current role outside any function.
func (r *Runner) chosenRole() catalog.OID { return cmp.Or(r.Settings.Roles.Current, r.sessionRole()) }

func (r *Runner) currentRole() catalog.OID { return cmp.Or(r.identity.role, r.chosenRole()) }

// User returns the role that statements run as.
func (r *Runner) User() *catalog.Role { return r.role(r.currentRole()) }

// SessionUser returns the role that logged in, or that SET SESSION AUTHORIZATION put in its place.
func (r *Runner) SessionUser() *catalog.Role { return r.role(r.sessionRole()) }

// role stands in for a dropped role with one that has no rights of its own.
func (r *Runner) role(oid catalog.OID) *catalog.Role {
	if role := r.Catalog().RoleByOID(oid); role != nil {
		return role
	}
	dropped := &catalog.Role{Header: catalog.Header{OID: oid}}
	if oid == r.Backend.Role {
		dropped.Name = r.Backend.RoleName
	}
	return dropped
}

func (r *Runner) roleSetting() string {
	if oid := r.Settings.Roles.Current; oid != 0 {
		return r.role(oid).Name
	}
	return "none"
}

// setRole is SET ROLE.
func (r *Runner) setRole(name, text string, local bool) error {
	if err := r.mayChangeRole(name); err != nil {
		return err
	}
	oid := r.Settings.Initial().Roles.Current
	if text != "" || r.Settings.Roles.Session != 0 {
		var err error
		oid, err = r.subject(r.SessionUser()).Assume(cmp.Or(text, "none"))
		if err != nil {
			return err
		}
	}
	r.Settings.SetRoles(local, func(roles *settings.Roles) { roles.Current = oid })
	return nil
}

// setAuthorization is SET SESSION AUTHORIZATION, which also ends a SET ROLE.
func (r *Runner) setAuthorization(name, text string, local bool) error {
	if err := r.mayChangeRole(name); err != nil {
		return err
	}
	chosen := r.Settings.Initial().Roles
	if text != "" {
		role := r.Catalog().RoleByName(text)
		switch {
		case role == nil:
			return pgerr.New(pgerr.InvalidParameterValue, `role "%s" does not exist`, text)
		case role.OID != r.Backend.Role && !r.role(r.Backend.Role).Superuser:
			return pgerr.New(pgerr.InsufficientPrivilege, `permission denied to set session authorization "%s"`, text)
		}
		chosen = settings.Roles{Session: role.OID}
	}
	r.Settings.SetRoles(local, func(roles *settings.Roles) { *roles = chosen })
	return nil
}

func (r *Runner) mayChangeRole(setting string) error {
	if r.identity.role != 0 {
		return pgerr.New(pgerr.InsufficientPrivilege, `cannot set parameter "%s" within security-definer function`, setting)
	}
	return nil
}

// MayRead reports whether an error may show values of a table's rows.
func (r *Runner) MayRead(table *catalog.Table) bool {
	reader := r.role(cmp.Or(r.identity.cause, r.currentRole()))
	return r.subject(reader).SeesAll(table)
}

// UsesRole reports whether a role is the session's, or one that it acts as or will return to.
func (r *Runner) UsesRole(role catalog.OID) bool {
	return role == r.currentRole() || role == r.chosenRole() || role == r.sessionRole()
}
