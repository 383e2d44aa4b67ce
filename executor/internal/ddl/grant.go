package ddl

import (
	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() { handle((*definer).grantPrivileges) }

func (r *definer) grantPrivileges(d *plan.GrantPrivileges) error {
	grantor, err := r.namedRole(d.Grantor)
	if err != nil {
		return err
	}
	if grantor.OID != r.user().Role.OID {
		return pgerr.New(pgerr.FeatureNotSupported, "grantor must be current user")
	}
	objects, err := untilLocked(r, func() ([]catalog.Object, error) { return r.lockGranted(d) })
	if err != nil {
		return err
	}
	grantees, err := r.namedGrantees(d.Grantees)
	if err != nil {
		return err
	}
	for _, object := range objects {
		err := edit(r, object.Head().OID, func(object catalog.Object) error { return r.grantOn(object, d.Granting, grantees) })
		if err != nil {
			return err
		}
	}
	return nil
}

// lockGranted finds the objects of a GRANT. A role that has no privilege on one cannot lock it.
func (r *definer) lockGranted(d *plan.GrantPrivileges) (objects []catalog.Object, err error) {
	for _, target := range d.Targets {
		object, err := r.find(target)
		if err != nil {
			return nil, err
		}
		if d.AllOf == "" {
			objects = append(objects, object)
			continue
		}
		if err := r.user().Require(access.Usage, object.Head().OID); err != nil {
			return nil, err
		}
		for _, member := range r.catalog().Children(object.Head().OID) {
			function, isFunction := member.(*catalog.Function)
			if catalog.ClassOf(member) == d.Class && (!isFunction || isOfKind(function, d.AllOf)) {
				objects = append(objects, member)
			}
		}
	}
	for _, object := range objects {
		head, class := object.Head(), catalog.ClassOf(object)
		if class == "" {
			return nil, pgerr.New(pgerr.WrongObjectType, `"%s" is %s`, head.Name, withArticle(kindOf(object)))
		}
		if all, _ := class.Privileges(); !r.user().Owns(object) {
			if err := r.user().Require(all, head.OID); err != nil {
				return nil, err
			}
		}
		if err := r.lock(head.OID, shareUpdateExclusive); err != nil {
			return nil, err
		}
	}
	return objects, nil
}

// namedGrantees finds and locks roles, among which may be PUBLIC.
func (r *definer) namedGrantees(names []string) ([]catalog.OID, error) {
	oids := make([]catalog.OID, len(names))
	for i, name := range names {
		if name == plan.PublicRole {
			continue
		}
		role, err := r.namedRole(name)
		if err != nil {
			return nil, err
		}
		oids[i] = role.OID
	}
	return oids, nil
}

// grantOn changes an object that is being edited, as far as the user may.
func (r *definer) grantOn(object catalog.Object, g plan.Granting, grantees []catalog.OID) error {
	head, class := object.Head(), catalog.ClassOf(object)
	if all, _ := g.Class.Privileges(); class != g.Class && g.Privileges&^(all|access.Usage) == 0 { // ON TABLE names a sequence
		supported, _ := class.Privileges()
		if g.Privileges&^supported != 0 {
			r.session.Warn(pgerr.InvalidGrantOperation, `sequence "%s" only supports USAGE, SELECT, and UPDATE privileges`, head.Name)
			g.Privileges &= supported
			if g.Privileges == 0 {
				return nil
			}
		}
	}
	wanted, err := privilegesOf(g, class)
	if err != nil {
		return err
	}
	grantor, allowed := r.user().Grantor(wanted, object)
	if allowed == 0 || g.Privileges != 0 && allowed != wanted {
		r.warnOfShortfall(g.Revoke, allowed, head.Name)
	}
	head.ACL, err = r.applyGranting(catalog.ACLOf(object), head.Owner, g, grantees, catalog.Grant{Grantor: grantor, Privileges: allowed})
	return err
}

var classNouns = map[catalog.Class]string{
	catalog.RelationClass: "table", catalog.SequenceClass: "sequence", catalog.FunctionClass: "function",
	catalog.SchemaClass: "schema", catalog.DatabaseClass: "database",
}

// privilegesOf spells out ALL, and refuses a privilege that the class lacks.
func privilegesOf(g plan.Granting, class catalog.Class) (catalog.Privileges, error) {
	all, _ := class.Privileges()
	if g.Privileges == 0 {
		return all, nil
	}
	for privilege, name := range g.Privileges.Each() {
		if all&privilege == 0 {
			return 0, pgerr.New(pgerr.InvalidGrantOperation, "invalid privilege type %s for %s", name, classNouns[class])
		}
	}
	return g.Privileges, nil
}

func (r *definer) warnOfShortfall(revoke bool, allowed catalog.Privileges, object string) {
	amount := "not all"
	if allowed == 0 {
		amount = "no"
	}
	if revoke {
		r.session.Warn(pgerr.PrivilegeNotRevoked, `%s privileges could be revoked for "%s"`, amount, object)
	} else {
		r.session.Warn(pgerr.PrivilegeNotGranted, `%s privileges were granted for "%s"`, amount, object)
	}
}

// applyGranting gives each grantee the privileges of item, or takes them away.
func (r *definer) applyGranting(acl catalog.ACL, owner catalog.OID, g plan.Granting, grantees []catalog.OID, item catalog.Grant) (_ catalog.ACL, err error) {
	if g.GrantOption {
		item.Grantable = item.Privileges
		if g.Revoke {
			item.Privileges = 0
		}
	}
	ledger := access.Ledger{Subject: r.user(), Owner: owner}
	for _, grantee := range grantees {
		item.Grantee = grantee
		if g.Revoke {
			acl, err = ledger.Revoke(acl, item, g.Cascade)
		} else {
			acl, err = ledger.Grant(acl, item)
		}
		if err != nil {
			return nil, err
		}
	}
	return acl, nil
}
