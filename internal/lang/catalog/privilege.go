package catalog

import (
	"cmp"
	"iter"
	"slices"
	"strings"
)

// Privileges is a set of rights on an object.
type Privileges uint16

// The privileges. Their bits are stored, and are PostgreSQL's.
const (
	Insert     Privileges = 1 << 0
	Select     Privileges = 1 << 1
	Update     Privileges = 1 << 2
	Delete     Privileges = 1 << 3
	Truncate   Privileges = 1 << 4
	References Privileges = 1 << 5
	// AddTrigger is the privilege TRIGGER.
	AddTrigger Privileges = 1 << 6
	Execute    Privileges = 1 << 7
	Usage      Privileges = 1 << 8
	Create     Privileges = 1 << 9
	Temporary  Privileges = 1 << 10
	Connect    Privileges = 1 << 11
)

// PrivilegeLetters has the letter of each privilege in an aclitem, by bit.
const PrivilegeLetters = "arwdDxtXUCTc"

var privilegeNames = strings.Fields("INSERT SELECT UPDATE DELETE TRUNCATE REFERENCES TRIGGER EXECUTE USAGE CREATE TEMPORARY CONNECT")

// PrivilegeNamed returns the privilege that a keyword names in any case, or 0.
func PrivilegeNamed(name string) Privileges {
	name = strings.ToUpper(name)
	if name == "TEMP" {
		return Temporary
	}
	if bit := slices.Index(privilegeNames, name); bit >= 0 {
		return 1 << bit
	}
	return 0
}

// Each yields the privileges of the set, with their keywords.
func (p Privileges) Each() iter.Seq2[Privileges, string] {
	return func(yield func(Privileges, string) bool) {
		for bit, name := range privilegeNames {
			if p&(1<<bit) != 0 && !yield(1<<bit, name) {
				return
			}
		}
	}
}

// Class is a kind of object that has privileges, as pg_default_acl abbreviates it.
type Class string

// The classes. That of relations has tables and views.
const (
	RelationClass Class = "r"
	SequenceClass Class = "S"
	FunctionClass Class = "f"
	SchemaClass   Class = "n"
	DatabaseClass Class = "d"
)

// ClassOf returns "" for an object on which nothing can be granted.
func ClassOf(object Object) Class {
	switch object.(type) {
	case *Table, *View:
		return RelationClass
	case *Sequence:
		return SequenceClass
	case *Function:
		return FunctionClass
	case *Schema:
		return SchemaClass
	case *Database:
		return DatabaseClass
	}
	return ""
}

// Privileges returns all that an object of the class has, and those of them that
// everyone holds until they are revoked.
func (c Class) Privileges() (all, public Privileges) {
	switch c {
	case RelationClass:
		return Insert | Select | Update | Delete | Truncate | References | AddTrigger, 0
	case SequenceClass:
		return Select | Update | Usage, 0
	case FunctionClass:
		return Execute, Execute
	case SchemaClass:
		return Usage | Create, 0
	case DatabaseClass:
		return Create | Temporary | Connect, Temporary | Connect
	}
	return Usage, Usage
}

// Public stands for all roles, in a grant or a policy.
const Public OID = 0

// Grant is what one role has given another on an object.
type Grant struct {
	Grantee    OID        `json:"grantee,omitempty"`
	Grantor    OID        `json:"grantor"`
	Privileges Privileges `json:"privileges"`
	// Grantable are those of Privileges that the grantee may pass on.
	Grantable Privileges `json:"grantable,omitempty"`
}

// ACL is an object's grants, one for each pair of roles. Nil, unlike an empty
// list, stands for the InitialACL.
type ACL []Grant

// InitialACL returns the grants of an object on which nothing has been granted or revoked.
func InitialACL(class Class, owner OID) ACL {
	all, public := class.Privileges()
	own := Grant{Grantee: owner, Grantor: owner, Privileges: all}
	if public == 0 {
		return ACL{own}
	}
	return ACL{{Grantor: owner, Privileges: public}, own}
}

// ACLOf returns an object's grants in full.
func ACLOf(object Object) ACL {
	head := object.Head()
	if head.ACL == nil {
		return InitialACL(ClassOf(object), head.Owner)
	}
	return head.ACL
}

func (a ACL) find(g Grant) int {
	return slices.IndexFunc(a, func(other Grant) bool { return other.Grantee == g.Grantee && other.Grantor == g.Grantor })
}

// With returns a copy that has the given grants too.
func (a ACL) With(grants ...Grant) ACL {
	a = append(ACL{}, a...)
	for _, g := range grants {
		if i := a.find(g); i >= 0 {
			a[i].Privileges |= g.Privileges
			a[i].Grantable |= g.Grantable
		} else if g.Privileges != 0 {
			a = append(a, g)
		}
	}
	return a
}

// Without returns a copy that lacks what g gives.
func (a ACL) Without(g Grant) ACL {
	a = append(ACL{}, a...)
	if i := a.find(g); i >= 0 {
		a[i].Privileges &^= g.Privileges
		a[i].Grantable &^= g.Privileges | g.Grantable
	}
	return slices.DeleteFunc(a, func(g Grant) bool { return g.Privileges == 0 })
}

// Sorted returns a copy in order of grantee and grantor.
func (a ACL) Sorted() ACL {
	a = a.With()
	slices.SortFunc(a, func(x, y Grant) int {
		return cmp.Or(cmp.Compare(x.Grantee, y.Grantee), cmp.Compare(x.Grantor, y.Grantor))
	})
	return a
}

// Transferred returns the grants as they are once the object has a new owner.
func (a ACL) Transferred(from, to OID) ACL {
	if a == nil {
		return nil
	}
	grants := slices.Clone(a)
	for i := range grants {
		if grants[i].Grantee == from {
			grants[i].Grantee = to
		}
		if grants[i].Grantor == from {
			grants[i].Grantor = to
		}
	}
	return ACL{}.With(grants...)
}

// DefaultACL is what ALTER DEFAULT PRIVILEGES has chosen for the objects that a role
// creates. That of a database replaces the InitialACL, and that of a schema adds to it.
type DefaultACL struct {
	OID   OID   `json:"oid"`
	Role  OID   `json:"role"`
	Class Class `json:"class"`
	ACL   ACL   `json:"acl"`
}

// DefaultsOf points at the default privileges of a database or a schema, and is nil for all else.
func DefaultsOf(object Object) *[]DefaultACL {
	switch o := object.(type) {
	case *Database:
		return &o.Defaults
	case *Schema:
		return &o.Defaults
	}
	return nil
}
