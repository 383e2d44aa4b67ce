package access

import (
	"math/bits"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
)

// Grantor returns the role in whose name the subject can pass on the most of some
// privileges on an object, and those that it can.
func (s Subject) Grantor(wanted catalog.Privileges, object catalog.Object) (grantor catalog.OID, grantable catalog.Privileges) {
	if s.Owns(object) {
		return object.Head().Owner, wanted
	}
	grantor = s.Role.OID
	s.anyRole(true, func(role *catalog.Role) bool {
		var own catalog.Privileges
		for _, g := range object.Head().ACL {
			if g.Grantee == role.OID {
				own |= g.Grantable & wanted
			}
		}
		if bits.OnesCount16(uint16(own)) > bits.OnesCount16(uint16(grantable)) {
			grantor, grantable = role.OID, own
		}
		return grantable == wanted
	})
	return grantor, grantable
}

// MayGrant reports whether the role may pass on any of some privileges on an object.
func (s Subject) MayGrant(privileges catalog.Privileges, oid catalog.OID) bool {
	object := s.Catalog.Object(oid)
	if object == nil {
		return s.Role.Superuser
	}
	_, grantable := s.Grantor(privileges, object)
	return grantable != 0
}

// Ledger changes the grants on an object that has the given owner.
type Ledger struct {
	// Subject is any role: only its catalog and database count.
	Subject
	Owner catalog.OID
}

// grantable returns what a role may pass on under acl. Being a superuser does not count.
func (l Ledger) grantable(acl catalog.ACL, role catalog.OID) (options catalog.Privileges) {
	holder := l.As(role)
	if holder.reaches(l.Owner, true) {
		return ^options
	}
	for _, g := range acl {
		if g.Grantable != 0 && holder.reaches(g.Grantee, true) {
			options |= g.Grantable
		}
	}
	return options
}

// Grant returns acl with g. It refuses a grant option that would hold itself up.
func (l Ledger) Grant(acl catalog.ACL, g catalog.Grant) (catalog.ACL, error) {
	if g.Grantable != 0 && g.Grantor != l.Owner {
		rest := acl
		for _, held := range acl {
			if held.Grantee == g.Grantee {
				rest, _ = l.Revoke(rest, held, true) // with cascade it cannot fail
			}
		}
		if g.Grantable&^l.grantable(rest, g.Grantor) != 0 {
			return nil, pgerr.New(pgerr.InvalidGrantOperation, "grant options cannot be granted back to your own grantor")
		}
	}
	return acl.With(g), nil
}

// Revoke returns acl without g and, if cascade allows, without what was granted on the strength of g.
func (l Ledger) Revoke(acl catalog.ACL, g catalog.Grant, cascade bool) (catalog.ACL, error) {
	var lost catalog.Privileges
	for _, held := range acl {
		if held.Grantee == g.Grantee && held.Grantor == g.Grantor {
			lost = held.Grantable & (g.Privileges | g.Grantable)
		}
	}
	acl = acl.Without(g)
	if lost == 0 {
		return acl, nil
	}
	lost &^= l.grantable(acl, g.Grantee)
	for _, dependent := range acl.With() {
		if dependent.Grantor != g.Grantee || dependent.Privileges&lost == 0 {
			continue
		}
		if !cascade {
			return nil, pgerr.New(pgerr.DependentObjectsStillExist, "dependent privileges exist").WithHint("Use CASCADE to revoke them too.")
		}
		acl, _ = l.Revoke(acl, catalog.Grant{Grantee: dependent.Grantee, Grantor: g.Grantee, Privileges: lost}, true)
	}
	return acl, nil
}
