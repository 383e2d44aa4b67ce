package pgcatalog

import (
	"slices"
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
	privileges []access.Privilege
}

var (
	columnPrivileges = []access.Privilege{access.Select, access.Insert, access.Update, access.References}

	protectedKinds = []protectedKind{
		{"table", types.RegClass, append([]access.Privilege{access.Delete, access.Truncate, access.Trigger}, columnPrivileges...)},
		{"any_column", types.RegClass, columnPrivileges},
		{"sequence", types.RegClass, []access.Privilege{access.Select, access.Usage, access.Update}},
		{"schema", types.RegNamespace, []access.Privilege{access.Usage, access.Create}},
		{"function", types.RegProcedure, []access.Privilege{access.Execute}},
		{"type", types.RegType, []access.Privilege{access.Usage}},
		{"database", nil, []access.Privilege{access.Connect, access.Create, access.Temporary}},
	}
)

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
					return s.holds(role, protectedKind{reg: types.RegClass, privileges: columnPrivileges}, args[0], args[2].Text())
				})
			}
		}
		for _, group := range []string{"name", "oid"} {
			function("pg_has_role("+user+group+", text) bool", func(s *session, args arguments) any {
				role, args := s.subject(args, user != "")
				group, _ := s.subject(args, true)
				return access.Subject{Catalog: s.all, Role: role}.IsMember(group.OID)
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
	subject := access.Subject{Catalog: s.all, Role: role}
	held := false
	for text := range strings.SplitSeq(strings.ToUpper(list), ",") {
		text, toGrant := strings.CutSuffix(strings.TrimSpace(text), " WITH GRANT OPTION")
		privilege := access.Privilege(text)
		if text == "TEMP" {
			privilege = access.Temporary
		}
		if !slices.Contains(kind.privileges, privilege) {
			s.fail(pgerr.New(pgerr.InvalidParameterValue, "unrecognized privilege type: \"%s\"", text))
			return nil
		}
		held = held || subject.Holds(privilege, oid) && (!toGrant || subject.MayGrant())
	}
	if !exists {
		return nil
	}
	return held
}

func (s *session) protectedObject(kind protectedKind, object types.Value) (oid catalog.OID, exists bool) {
	name, named := object.Text(), object.Form() == types.FormBytes
	oid = catalog.OID(object.Int())
	switch {
	case kind.reg == nil && named:
		if s.all.Database(name) == nil {
			s.fail(pgerr.New(pgerr.InvalidCatalogName, "database \"%s\" does not exist", name))
		}
		return 0, true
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

// aclName spells a role in an aclitem, where case and keywords need no quotes.
func aclName(name string) string {
	if strings.Trim(strings.ToLower(name), "abcdefghijklmnopqrstuvwxyz0123456789_") == "" {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
