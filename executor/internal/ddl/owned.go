package ddl

import (
	"fmt"
	"slices"
	"strings"

	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() {
	handle((*definer).reassignOwned)
	handle((*definer).dropOwned)
}

// formerOwners finds the roles of a REASSIGN OWNED or DROP OWNED, as verb says.
func (r *definer) formerOwners(names []string, verb string) (roles []catalog.OID, err error) {
	for _, name := range names {
		role, err := r.namedRole(name)
		switch {
		case err != nil:
			return nil, err
		case !r.user().HasRightsOf(role.OID):
			return nil, pgerr.New(pgerr.InsufficientPrivilege, "permission denied to %s objects", verb)
		case role.OID < catalog.FirstUserOID:
			return nil, pgerr.New(pgerr.DependentObjectsStillExist,
				"cannot %s objects owned by role %s because they are required by the database system", verb, role.Name)
		}
		roles = append(roles, role.OID)
	}
	return roles, nil
}

// isLocal reports whether an object is in the session's database, or is a database.
func (r *definer) isLocal(object catalog.Object) bool {
	_, isDatabase := object.(*catalog.Database)
	return isDatabase || r.catalog().DatabaseOf(object.Head().OID) == r.path().Database
}

// lockOwned locks the local objects of some roles, but for those that only go with a table.
func (r *definer) lockOwned(roles []catalog.OID, wanted func(catalog.Object) bool) ([]catalog.Object, error) {
	return untilLocked(r, func() (owned []catalog.Object, _ error) {
		for _, role := range roles {
			for _, object := range r.catalog().Owned(role) {
				if !r.isLocal(object) || r.isAttached(object) || !wanted(object) {
					continue
				}
				mode := accessExclusive
				if kindOf(object) == plan.DatabaseKind {
					mode = shareUpdateExclusive
				}
				if err := r.lock(object.Head().OID, mode); err != nil {
					return nil, err
				}
				owned = append(owned, object)
			}
		}
		return owned, nil
	})
}

// isAttached reports whether an object is a part of a table of the same owner.
func (r *definer) isAttached(object catalog.Object) bool {
	var table *catalog.Table
	switch object := object.(type) {
	case *catalog.Index:
		table = r.table(object.Table)
	case *catalog.Sequence:
		table = r.table(object.Table)
	}
	return table != nil && table.Owner == object.Head().Owner
}

func (r *definer) reassignOwned(d *plan.ReassignOwned) error {
	roles, err := r.formerOwners(d.Roles, "reassign")
	if err != nil {
		return err
	}
	heir, err := r.namedRole(d.To)
	if err != nil {
		return err
	}
	if !r.user().HasRightsOf(heir.OID) {
		return pgerr.New(pgerr.InsufficientPrivilege, "permission denied to reassign objects")
	}
	owned, err := r.lockOwned(roles, func(catalog.Object) bool { return true })
	if err != nil {
		return err
	}
	for _, object := range owned {
		if err := r.transfer(object, heir); err != nil {
			return err
		}
	}
	return nil
}

func (r *definer) dropOwned(d *plan.DropOwned) error {
	roles, err := r.formerOwners(d.Roles, "drop")
	if err != nil {
		return err
	}
	for _, role := range roles {
		for _, object := range r.catalog().Mentioning(role) {
			if !r.isLocal(object) {
				continue
			}
			if err := r.forget(role, object); err != nil {
				return err
			}
		}
	}
	owned, err := r.lockOwned(roles, func(object catalog.Object) bool { return kindOf(object) != plan.DatabaseKind })
	if err != nil || len(owned) == 0 {
		return err
	}
	var targets []part
	for _, object := range owned {
		targets = append(targets, whole(object.Head().OID))
	}
	return r.dropParts(targets, d.Cascade)
}

// forget takes a role out of an object's grants, default privileges and policies.
func (r *definer) forget(role catalog.OID, object catalog.Object) error {
	oid, mode := object.Head().OID, shareUpdateExclusive
	if table, ok := object.(*catalog.Table); ok && len(policiesFor(table, role)) > 0 {
		mode = accessExclusive
	}
	if err := r.lock(oid, mode); err != nil || r.catalog().Object(oid) == nil {
		return err
	}
	return edit(r, oid, func(object catalog.Object) error {
		r.revokeAll(role, object)
		if defaults := catalog.DefaultsOf(object); defaults != nil && r.catalog().DatabaseOf(oid) == r.path().Database {
			*defaults = defaultsWithout(role, *defaults, object)
		}
		if table, ok := object.(*catalog.Table); ok {
			return r.leavePolicies(role, table)
		}
		return nil
	})
}

// revokeAll takes from a role what the user could revoke by name. An owner revokes what anyone gave.
func (r *definer) revokeAll(role catalog.OID, object catalog.Object) {
	head, user := object.Head(), r.user()
	if head.Owner == role {
		return
	}
	ledger := access.Ledger{Subject: user, Owner: head.Owner}
	for _, g := range head.ACL.With() {
		if g.Grantee != role && g.Grantor != role {
			continue
		}
		if user.Owns(object) || user.HasRightsOf(g.Grantor) {
			head.ACL, _ = ledger.Revoke(head.ACL, g, true) // with cascade it cannot fail
		} else {
			r.session.Warn(pgerr.PrivilegeNotRevoked, `no privileges could be revoked for "%s"`, head.Name)
		}
	}
}

// leavePolicies drops the policies that were for that role alone. Only the table's owner
// may lift a restrictive one, since the role itself would gain by that.
func (r *definer) leavePolicies(role catalog.OID, table *catalog.Table) error {
	for _, policy := range policiesFor(table, role) {
		if policy.Restrictive {
			if err := r.user().RequireOwner(table); err != nil {
				return err
			}
		}
		policy.Roles = slices.DeleteFunc(policy.Roles, func(other catalog.OID) bool { return other == role })
	}
	table.Policies = slices.DeleteFunc(table.Policies, func(policy catalog.Policy) bool { return len(policy.Roles) == 0 })
	return nil
}

func policiesFor(table *catalog.Table, role catalog.OID) (policies []*catalog.Policy) {
	for i := range table.Policies {
		if slices.Contains(table.Policies[i].Roles, role) {
			policies = append(policies, &table.Policies[i])
		}
	}
	return policies
}

// checkUnused refuses to drop a role that any database still needs.
func (r *definer) checkUnused(role *catalog.Header) error {
	path := r.path()
	c := path.Catalog
	var lines []string
	elsewhere := map[string]int{}
	add := func(object catalog.Object, relation string) {
		oid := object.Head().OID
		if r.isLocal(object) {
			lines = append(lines, relation+" "+describe(path, whole(oid)))
		} else {
			elsewhere[c.Object(c.DatabaseOf(oid)).Head().Name]++
		}
	}
	for _, object := range c.Owned(role.OID) {
		if kindOf(object) != plan.IndexKind || !r.isAttached(object) {
			add(object, "owner of")
		}
	}
	names := func(g catalog.Grant) bool { return g.Grantee == role.OID || g.Grantor == role.OID }
	for _, object := range c.Mentioning(role.OID) {
		if head := object.Head(); head.Owner != role.OID && slices.ContainsFunc(head.ACL, names) {
			add(object, "privileges for")
		}
		if defaults := catalog.DefaultsOf(object); defaults != nil && slices.ContainsFunc(*defaults, func(d catalog.DefaultACL) bool {
			return d.Role == role.OID || slices.ContainsFunc(d.ACL, names)
		}) {
			add(object, "default privileges in")
		}
		if table, ok := object.(*catalog.Table); ok {
			for _, policy := range policiesFor(table, role.OID) {
				add(table, "target of policy "+policy.Name+" on")
			}
		}
	}
	local := len(lines)
	for database, count := range elsewhere {
		noun := "objects"
		if count == 1 {
			noun = "object"
		}
		lines = append(lines, fmt.Sprintf("%d %s in database %s", count, noun, database))
	}
	if len(lines) == 0 {
		return nil
	}
	slices.Sort(lines[local:])
	return pgerr.New(pgerr.DependentObjectsStillExist, `role "%s" cannot be dropped because some objects depend on it`, role.Name).
		WithDetail("%s", strings.Join(lines, "\n"))
}
