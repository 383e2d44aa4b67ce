package access

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
)

// Privilege is a right on an object, as GRANT spells it.
type Privilege string

// The privileges.
const (
	Select     Privilege = "SELECT"
	Insert     Privilege = "INSERT"
	Update     Privilege = "UPDATE"
	Delete     Privilege = "DELETE"
	Truncate   Privilege = "TRUNCATE"
	References Privilege = "REFERENCES"
	Trigger    Privilege = "TRIGGER"
	Usage      Privilege = "USAGE"
	Create     Privilege = "CREATE"
	Connect    Privilege = "CONNECT"
	Temporary  Privilege = "TEMPORARY"
	Execute    Privilege = "EXECUTE"
)

// Subject is a role, in one version of the catalog.
type Subject struct {
	Catalog *catalog.Catalog
	Role    *catalog.Role
}

// Holds reports whether the role has a privilege on an object. An OID that the
// catalog lacks is taken for a built-in object's.
//
// There are no grants on single objects. A superuser holds every privilege, and a
// relation's owner may read and write it, as may the members of the two built-in roles.
func (s Subject) Holds(privilege Privilege, oid catalog.OID) bool {
	if s.Role.Superuser {
		return true
	}
	object := s.Catalog.Object(oid)
	owns := object != nil && object.Head().Owner == s.Role.OID
	if _, isSequence := object.(*catalog.Sequence); isSequence && privilege == Usage {
		privilege = Update
	}
	switch privilege {
	case Select:
		if object == nil {
			return oid != PasswordTable
		}
		return owns || s.Role.ReadAll
	case Insert, Update, Delete:
		return owns || s.Role.WriteAll
	}
	return privilege == Usage || privilege == Connect || privilege == Execute
}

// PasswordTable is the OID of pg_authid.
const PasswordTable catalog.OID = 1260

// MayGrant reports whether the role may pass its privileges on.
func (s Subject) MayGrant() bool { return s.Role.Superuser }

// Require refuses a use of a stored relation for which the role lacks the privilege.
func (s Subject) Require(privilege Privilege, relation catalog.OID) error {
	if s.Holds(privilege, relation) {
		return nil
	}
	noun := "table"
	object := s.Catalog.Object(relation)
	switch object.(type) {
	case nil:
		return nil // a table of pg_catalog asks as it is read
	case *catalog.View:
		noun = "view"
	case *catalog.Sequence:
		noun = "sequence"
	}
	return pgerr.New(pgerr.InsufficientPrivilege, "permission denied for %s %s", noun, object.Head().Name)
}
