package ddl

import (
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() { handle((*definer).alterDefaultPrivileges) }

func (r *definer) alterDefaultPrivileges(d *plan.AlterDefaultPrivileges) error {
	grantees, err := r.namedGrantees(d.Grantees)
	if err != nil {
		return err
	}
	places := []plan.Address{{Kind: plan.DatabaseKind, Name: plan.Name{Name: r.session.DatabaseName()}}}
	if d.Schemas != nil {
		places = nil
	}
	for _, schema := range d.Schemas {
		places = append(places, plan.Address{Kind: plan.SchemaKind, Name: plan.Name{Name: schema}})
	}
	for _, name := range d.Roles {
		creator, err := r.namedRole(name)
		if err != nil {
			return err
		}
		if err := r.user().RequireMember(creator); err != nil {
			return err
		}
		for _, address := range places {
			// A role's defaults concern only its own objects, so it needs no right to the place.
			place, err := r.resolveIf(address, shareUpdateExclusive, nil)
			if err != nil {
				return err
			}
			err = edit(r, place.Head().OID, func(place catalog.Object) error { return r.changeDefaults(place, creator.OID, d.Granting, grantees) })
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *definer) changeDefaults(place catalog.Object, creator catalog.OID, g plan.Granting, grantees []catalog.OID) error {
	privileges, err := privilegesOf(g, g.Class)
	if err != nil {
		return err
	}
	entry := defaultsIn(place, creator, g.Class)
	if entry.OID == 0 {
		if entry.OID, err = r.newOID(); err != nil {
			return err
		}
	}
	acl, err := r.applyGranting(entry.ACL, creator, g, grantees, catalog.Grant{Grantor: creator, Privileges: privileges})
	if err != nil {
		return err
	}
	entry.ACL = acl.Sorted()
	defaults := catalog.DefaultsOf(place)
	*defaults = slices.DeleteFunc(*defaults, func(other catalog.DefaultACL) bool { return other.OID == entry.OID })
	if !changesNothing(entry, place) {
		*defaults = append(*defaults, entry)
	}
	return nil
}

// defaultsIn returns the entry of a database or a schema for a creator's objects.
// If there is none, it returns one that has no OID and changes nothing.
func defaultsIn(place catalog.Object, creator catalog.OID, class catalog.Class) catalog.DefaultACL {
	for _, entry := range *catalog.DefaultsOf(place) {
		if entry.Role == creator && entry.Class == class {
			return entry
		}
	}
	return catalog.DefaultACL{Role: creator, Class: class, ACL: neutralACL(place, creator, class)}
}

func neutralACL(place catalog.Object, creator catalog.OID, class catalog.Class) catalog.ACL {
	if kindOf(place) == plan.SchemaKind {
		return nil
	}
	return catalog.InitialACL(class, creator)
}

func changesNothing(entry catalog.DefaultACL, place catalog.Object) bool {
	return slices.Equal(entry.ACL, neutralACL(place, entry.Role, entry.Class))
}

// defaultsWithout returns the default privileges of a place, less those of a role and those for it.
func defaultsWithout(role catalog.OID, defaults []catalog.DefaultACL, place catalog.Object) (kept []catalog.DefaultACL) {
	for _, entry := range defaults {
		entry.ACL = slices.DeleteFunc(entry.ACL, func(g catalog.Grant) bool { return g.Grantee == role })
		if entry.Role != role && !changesNothing(entry, place) {
			kept = append(kept, entry)
		}
	}
	return kept
}

// applyDefaultPrivileges gives a new object the grants that its owner has chosen for such objects.
func (r *definer) applyDefaultPrivileges(object catalog.Object) error {
	head, class, c := object.Head(), catalog.ClassOf(object), r.catalog()
	var acl catalog.ACL
	for place := c.Object(head.Parent); place != nil && class != ""; place = c.Object(place.Head().Parent) {
		acl = acl.With(defaultsIn(place, head.Owner, class).ACL...)
	}
	if acl == nil || slices.Equal(acl.Sorted(), catalog.InitialACL(class, head.Owner)) {
		return nil
	}
	head.ACL = acl.Sorted()
	for _, g := range acl {
		if err := r.lock(g.Grantee, accessShare); err != nil {
			return err
		}
	}
	return nil
}
