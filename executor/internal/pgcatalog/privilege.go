package pgcatalog

import (
	"strings"

	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// A protectedKind is a kind of object that has a has_*_privilege function.
type protectedKind struct {
	name string
	// reg is the type that resolves the objects' names; nil means databases.
	reg        *types.Type
	privileges catalog.Privileges
}

const columnPrivileges = access.Select | access.Insert | access.Update | access.References

var protectedKinds = []protectedKind{
	{"table", types.RegClass, columnPrivileges | access.Delete | access.Truncate | access.Trigger},
	{"any_column", types.RegClass, columnPrivileges},
	{"sequence", types.RegClass, access.Select | access.Usage | access.Update},
	{"schema", types.RegNamespace, access.Usage | access.Create},
	{"function", types.RegProcedure, access.Execute},
	{"type", types.RegType, access.Usage},
	{"database", nil, access.Connect | access.Create | access.Temporary},
}

func init() {
	for _, user := range []string{"", "name, ", "oid, "} {
		for _, object := range []string{"text", "oid"} {
			for _, kind := range protectedKinds {
				function("has_"+kind.name+"_privilege("+user+object+", text) bool", func(s *session, args arguments) any {
					role, args := s.subject(args, user != "")
					return s.holds(role, kind, args[0], args[1].Text())
				})
			}
			for _, column := range []string{"text", "int2"} {
				function("has_column_privilege("+user+object+", "+column+", text) bool", func(s *session, args arguments) any {
					role, args := s.subject(args, user != "")
					return s.holdsOnColumn(role, args[0], args[1], args[2].Text())
				})
			}
		}
		for _, group := range []string{"name", "oid"} {
			function("pg_has_role("+user+group+", text) bool", func(s *session, args arguments) any {
				role, args := s.subject(args, user != "")
				group, _ := s.subject(args, true)
				return s.hasRole(role, group.OID, args[1].Text())
			})
		}
	}
	function("acldefault(char, oid) aclitem[]", defaultACL)
}

// subject takes the role, by name or OID, off the front of the arguments. If
// none is given it is the session's.
func (s *session) subject(args arguments, given bool) (*catalog.Role, arguments) {
	if !given {
		return s.User(), args
	}
	oid := args.oid(0)
	if name := args[0].Text(); args[0].Form() == types.FormBytes && name != "public" {
		oid = s.resolve(types.RegRole, types.QuoteIdent(name))
	}
	if role := s.role(oid); role != nil {
		return role, args[1:]
	}
	return &catalog.Role{}, args[1:]
}

// holds reports whether a role has any of a list of privileges. It is nil for
// an OID that names nothing.
func (s *session) holds(role *catalog.Role, kind protectedKind, object types.Value, list string) any {
	oid, exists := s.protectedObject(kind, object)
	subject := s.as(role)
	held := false
	for text := range strings.SplitSeq(strings.ToUpper(list), ",") {
		text, toGrant := strings.CutSuffix(strings.TrimSpace(text), " WITH GRANT OPTION")
		privilege := catalog.PrivilegeNamed(text)
		if kind.privileges&privilege == 0 {
			s.fail(errUnknownPrivilege(text))
			return nil
		}
		held = held || toGrant && subject.MayGrant(privilege, oid) || !toGrant && subject.Holds(privilege, oid)
	}
	if !exists {
		return nil
	}
	return held
}

func errUnknownPrivilege(text string) error {
	return pgerr.New(pgerr.InvalidParameterValue, "unrecognized privilege type: \"%s\"", text)
}

func (s *session) as(role *catalog.Role) access.Subject {
	return access.Subject{Catalog: s.all, Database: s.path.Database, Role: role}
}

// holdsOnColumn answers for the column's table, since columns have no grants of their own.
func (s *session) holdsOnColumn(role *catalog.Role, table, column types.Value, list string) any {
	kind := protectedKind{reg: types.RegClass, privileges: columnPrivileges}
	oid, _ := s.protectedObject(kind, table)
	r, exists := s.relation(oid)
	switch number := int(column.Int()); {
	case !exists:
		return nil
	case column.Form() == types.FormBytes:
		s.columnOf(r, column.Text())
	case number == 0 || number > len(r.columns) || number > 0 && r.columns[number-1].Dropped:
		return nil
	}
	return s.holds(role, kind, table, list)
}

func (s *session) hasRole(role *catalog.Role, group catalog.OID, list string) bool {
	subject, has := s.as(role), false
	for text := range strings.SplitSeq(strings.ToUpper(list), ",") {
		switch text = strings.TrimSpace(text); text {
		case "USAGE":
			has = has || subject.HasRightsOf(group)
		case "MEMBER":
			has = has || subject.IsMember(group)
		case "USAGE WITH GRANT OPTION", "USAGE WITH ADMIN OPTION", "MEMBER WITH GRANT OPTION", "MEMBER WITH ADMIN OPTION":
			has = has || subject.Administers(group)
		default:
			s.fail(errUnknownPrivilege(text))
		}
	}
	return has
}

func (s *session) protectedObject(kind protectedKind, object types.Value) (oid catalog.OID, exists bool) {
	name, named := object.Text(), object.Form() == types.FormBytes
	oid = catalog.OID(object.Int())
	switch {
	case kind.reg == nil && named:
		if database := s.all.Database(name); database != nil {
			return database.OID, true
		}
		s.fail(pgerr.New(pgerr.InvalidCatalogName, "database \"%s\" does not exist", name))
		return 0, false
	case kind.reg == nil:
		return oid, catalog.Get[*catalog.Database](s.all, oid) != nil
	case kind.reg == types.RegNamespace && named:
		return s.resolve(kind.reg, types.QuoteIdent(name)), true
	case named:
		return s.resolve(kind.reg, name), true
	}
	_, exists = regKinds[kind.reg].name(s, oid)
	return oid, exists
}

// defaultACL gives what an ACL of NULL means to PostgreSQL, by which pg_dump
// finds that there is nothing to grant.
func defaultACL(s *session, args arguments) any {
	granted, ok := map[byte]struct{ public, owner string }{
		'c': {}, 'r': {"", "arwdDxt"}, 's': {"", "rwU"}, 'd': {"Tc", "CTc"}, 'f': {"X", "X"}, 'l': {"U", "U"},
		'L': {"", "rw"}, 'n': {"", "UC"}, 'p': {"", "sA"}, 't': {"", "C"}, 'F': {"", "U"}, 'S': {"", "U"}, 'T': {"U", "U"},
	}[byte(args[0].Int())]
	if !ok {
		s.fail(pgerr.New(pgerr.InvalidParameterValue, "unrecognized object type abbreviation: %c", byte(args[0].Int())))
	}
	grantor := aclName(s.roleName(args.oid(1)))
	var items []types.Value
	if granted.public != "" {
		items = append(items, types.TextValue("="+granted.public+"/"+grantor))
	}
	if granted.owner != "" {
		items = append(items, types.TextValue(grantor+"="+granted.owner+"/"+grantor))
	}
	return types.ArrayValue(items)
}
