package ddl

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// owner finds a role that may own objects. Ownership gives no rights here, so
// it is refused to those who would expect to gain some by it.
func (r *definer) owner(name string) (catalog.OID, error) {
	object, err := r.resolve(roleAddress(name), accessShare)
	if err != nil {
		return 0, err
	}
	role := object.(*catalog.Role)
	if !role.Superuser {
		return 0, pgerr.Unsupported("an owner who is not a superuser").
			WithHint(`Grant pg_read_all_data and pg_write_all_data to "%s" instead; restore dumps with --no-owner.`, role.Name)
	}
	return role.OID, nil
}

func (r *definer) ownedHeader(parent catalog.OID, name, owner string) (catalog.Header, error) {
	header, err := r.header(parent, name)
	if err == nil {
		header.Owner, err = r.owner(owner)
	}
	return header, err
}

func (r *definer) setOwner(d *plan.SetOwner) error {
	object, err := r.resolve(d.Target, shareUpdateExclusive)
	if err != nil {
		return err
	}
	return r.giveAway(object, d.Role)
}

// giveAway changes the owner of an object, and of what goes with it.
func (r *definer) giveAway(object catalog.Object, role string) error {
	owner, err := r.owner(role)
	if err != nil || owner == object.Head().Owner {
		return err
	}
	for _, member := range r.withAttached(object) {
		if err := r.lock(member.Head().OID, shareUpdateExclusive); err != nil {
			return err
		}
		if err := r.editHeader(member, func(head *catalog.Header) { head.Owner = owner }); err != nil {
			return err
		}
	}
	return nil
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
