package access

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// The privileges that other packages ask for.
const (
	Select     = catalog.Select
	Insert     = catalog.Insert
	Update     = catalog.Update
	Delete     = catalog.Delete
	Truncate   = catalog.Truncate
	References = catalog.References
	Trigger    = catalog.AddTrigger
	Usage      = catalog.Usage
	Create     = catalog.Create
	Connect    = catalog.Connect
	Temporary  = catalog.Temporary
	Execute    = catalog.Execute
)

// PasswordTable is the OID of pg_authid.
const PasswordTable catalog.OID = 1260

// Subject is a role that is connected to a database, in one version of the catalog.
type Subject struct {
	Catalog  *catalog.Catalog
	Database catalog.OID
	Role     *catalog.Role
}

// As returns another role in the same place, or for 0 the same role.
func (s Subject) As(oid catalog.OID) Subject {
	if oid == 0 || oid == s.Role.OID {
		return s
	}
	s.Role = s.Catalog.RoleByOID(oid)
	if s.Role == nil {
		s.Role = &catalog.Role{Header: catalog.Header{OID: oid}}
	}
	return s
}

// Holds reports whether the role has any of some privileges on an object. An OID
// that the catalog lacks is taken for a built-in object's.
func (s Subject) Holds(privileges catalog.Privileges, oid catalog.OID) bool {
	if s.Role.Superuser {
		return true
	}
	object := s.Catalog.Object(oid)
	if object == nil {
		return oid != PasswordTable && privileges&(Select|Usage|Execute) != 0
	}
	return s.held(privileges, object) != 0
}

// held returns those of the wanted privileges that a role other than a superuser has.
func (s Subject) held(wanted catalog.Privileges, object catalog.Object) (held catalog.Privileges) {
	head, class := object.Head(), catalog.ClassOf(object)
	if schema, ok := object.(*catalog.Schema); ok && schema.Temporary { // no other session can reach it
		held = Usage
		if s.Holds(Temporary, schema.Parent) {
			held |= Create
		}
		return held & wanted
	}
	if head.ACL == nil {
		all, public := class.Privileges()
		held = public
		if wanted&^public != 0 && s.HasRightsOf(head.Owner) {
			held = all
		}
	}
	for _, g := range head.ACL {
		if g.Privileges&wanted&^held != 0 && (g.Grantee == catalog.Public || s.HasRightsOf(g.Grantee)) {
			held |= g.Privileges
		}
	}
	var read, write catalog.Privileges
	switch class {
	case catalog.RelationClass, catalog.SequenceClass:
		read, write = Select, Insert|Update|Delete
	case catalog.SchemaClass:
		read, write = Usage, Usage
	}
	if read&wanted&^held != 0 && s.HasRightsOf(catalog.ReadAllRole) {
		held |= read
	}
	if write&wanted&^held != 0 && s.HasRightsOf(catalog.WriteAllRole) {
		held |= write
	}
	return held & wanted
}

// Require refuses a use of a stored object, unless the role has one of some privileges on it.
func (s Subject) Require(privileges catalog.Privileges, oid catalog.OID) error {
	if s.Holds(privileges, oid) {
		return nil
	}
	object := s.Catalog.Object(oid)
	if object == nil {
		return nil // a table of pg_catalog asks as it is read
	}
	return errDenied(object)
}

// RequireQuery refuses a query unless all that it does is allowed.
func (s Subject) RequireQuery(q *plan.Query) error {
	for _, use := range q.Tables {
		user := s.As(use.As)
		if user.Role.Superuser {
			continue
		}
		if object := s.Catalog.Object(use.OID); object != nil && user.held(use.Needs, object) != use.Needs {
			return errDenied(object)
		}
	}
	return s.RequireCalls(q.Functions)
}

// RequireCalls refuses calls of stored functions, unless the role may execute them all.
func (s Subject) RequireCalls(functions []catalog.OID) error {
	for _, function := range functions {
		if err := s.Require(Execute, function); err != nil {
			return err
		}
	}
	return nil
}

// Owns reports whether the role has the rights of an object's owner.
func (s Subject) Owns(object catalog.Object) bool { return s.HasRightsOf(object.Head().Owner) }

// RequireOwner refuses a change to an object, unless the role owns it.
func (s Subject) RequireOwner(object catalog.Object) error {
	if s.Owns(object) {
		return nil
	}
	return pgerr.New(pgerr.InsufficientPrivilege, "must be owner of %s %s", nounOf(object), object.Head().Name)
}

func errDenied(object catalog.Object) error {
	return pgerr.New(pgerr.InsufficientPrivilege, "permission denied for %s %s", nounOf(object), object.Head().Name)
}

func nounOf(object catalog.Object) string {
	switch object := object.(type) {
	case *catalog.Table:
		if object.Materialized != nil {
			return "materialized view"
		}
		return "table"
	case *catalog.View:
		return "view"
	case *catalog.Index:
		return "index"
	case *catalog.Sequence:
		return "sequence"
	case *catalog.Function:
		if object.Procedure {
			return "procedure"
		}
		return "function"
	case *catalog.Schema:
		return "schema"
	case *catalog.Database:
		return "database"
	case *catalog.Extension:
		return "extension"
	}
	return "type"
}
