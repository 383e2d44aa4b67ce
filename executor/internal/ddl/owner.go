package ddl

import (
	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func (r *definer) user() access.Subject { return r.session.Access() }

// A permit refuses an object on which the role may not do what a statement is about to.
type permit func(catalog.Object) error

func (r *definer) asOwner(object catalog.Object) error {
	if role, ok := object.(*catalog.Role); ok {
		return r.user().RequireManager(role, "alter")
	}
	return r.user().RequireOwner(object)
}

// asDropper also lets the owner of a schema drop what is in it.
func (r *definer) asDropper(object catalog.Object) error {
	if schema := catalog.Get[*catalog.Schema](r.catalog(), object.Head().Parent); schema != nil && r.user().Owns(schema) {
		return nil
	}
	return r.user().RequireOwner(object)
}

func (r *definer) holding(privileges catalog.Privileges) permit {
	return func(object catalog.Object) error { return r.user().Require(privileges, object.Head().OID) }
}

// ownedHeader starts a new object for a role that the user could become.
func (r *definer) ownedHeader(parent catalog.OID, name string, owner *catalog.Role) (catalog.Header, error) {
	if err := r.user().RequireMember(owner); err != nil {
		return catalog.Header{}, err
	}
	header, err := r.header(parent, name)
	header.Owner = owner.OID
	return header, err
}

func (r *definer) setOwner(d *plan.SetOwner) error {
	object, err := r.resolve(d.Target, shareUpdateExclusive)
	if err != nil {
		return err
	}
	return r.giveAway(object, d.Role)
}

// giveAway changes the owner of an object that the user owns.
func (r *definer) giveAway(object catalog.Object, role string) error {
	owner, err := r.namedRole(role)
	if err != nil || owner.OID == object.Head().Owner {
		return err
	}
	switch object := object.(type) {
	case *catalog.Index:
		r.session.Warn(pgerr.WrongObjectType, `cannot change owner of index "%s"`, object.Name)
		return nil
	case *catalog.Sequence:
		if object.Table != 0 && !r.user().Role.Superuser {
			return pgerr.New(pgerr.FeatureNotSupported, `cannot change owner of sequence "%s"`, object.Name).
				WithDetail(`Sequence "%s" is linked to table "%s".`, object.Name, r.table(object.Table).Name)
		}
	}
	return r.transfer(object, owner)
}

// transfer gives a role an object, and what goes with it.
func (r *definer) transfer(object catalog.Object, owner *catalog.Role) error {
	if err := r.mayTransfer(object, owner); err != nil {
		return err
	}
	for _, member := range r.withAttached(object) {
		if err := r.lock(member.Head().OID, shareUpdateExclusive); err != nil {
			return err
		}
		err := edit(r, member.Head().OID, func(member catalog.Object) error {
			head := member.Head()
			head.Owner, head.ACL = owner.OID, head.ACL.Transferred(head.Owner, owner.OID)
			if view, ok := member.(*catalog.View); ok {
				view.PredatesGrants = false
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// mayTransfer allows no more than dropping the object and creating it as the new owner would.
func (r *definer) mayTransfer(object catalog.Object, owner *catalog.Role) error {
	user := r.user()
	if err := user.RequireMember(owner); err != nil || user.Role.Superuser {
		return err
	}
	switch object.(type) {
	case *catalog.Database:
		return user.RequireCreateDB("change owner of database")
	case *catalog.Schema, *catalog.Extension:
		return user.Require(access.Create, object.Head().Parent)
	}
	return user.As(owner.OID).Require(access.Create, object.Head().Parent)
}

func (r *definer) editHeader(object catalog.Object, change func(*catalog.Header)) error {
	return edit(r, object.Head().OID, func(object catalog.Object) error {
		change(object.Head())
		return nil
	})
}

// withAttached returns an object with its indexes and the sequences that it owns.
func (r *definer) withAttached(object catalog.Object) []catalog.Object {
	c, head := r.catalog(), object.Head()
	family := []catalog.Object{object}
	for _, index := range c.Indexes(head.OID) {
		family = append(family, index)
	}
	for _, sequence := range ownedSequences(c, head) {
		family = append(family, sequence)
	}
	return family
}
