package pgcatalog

import (
	"iter"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

const pgDefaultACL catalog.OID = 826

func init() {
	defineTable(pgDefaultACL, "pg_default_acl", "oid oid, defaclrole oid, defaclnamespace oid, defaclobjtype char, defaclacl aclitem[]",
		func(s *session, add func(row)) {
			for schema, d := range s.defaultACLs() {
				add(row{"oid": d.OID, "defaclrole": d.Role, "defaclnamespace": schema, "defaclobjtype": d.Class, "defaclacl": s.aclValue(d.ACL)})
			}
		})
	defineTable(1214, "pg_shdepend", "dbid oid, classid oid, objid oid, objsubid int4, refclassid oid = 1260, refobjid oid, deptype char", sharedDependencyRows)

	explode := builtin.Declare("aclexplode(acl aclitem[]) (grantor oid, grantee oid, privilege_type text, is_grantable bool)")
	explode.Volatility, explode.NeedsSession, explode.Rows = builtin.Stable, true, explodeACL
	builtin.Register(explode)
}

// defaultACLs yields those of the session's database, each with its schema or 0.
func (s *session) defaultACLs() iter.Seq2[catalog.OID, catalog.DefaultACL] {
	return func(yield func(catalog.OID, catalog.DefaultACL) bool) {
		everywhere := &catalog.Schema{}
		if database := catalog.Get[*catalog.Database](s.all, s.path.Database); database != nil {
			everywhere.Defaults = database.Defaults
		}
		for _, schema := range append(s.schemas(), everywhere) {
			for _, d := range schema.Defaults {
				if !yield(schema.OID, d) {
					return
				}
			}
		}
	}
}

// aclValue writes grants as an aclitem[], which is NULL for the initial ones.
func (s *session) aclValue(acl catalog.ACL) types.Value {
	if acl == nil {
		return types.Null
	}
	items := make([]types.Value, len(acl))
	for i, g := range acl {
		var text strings.Builder
		if g.Grantee != catalog.Public {
			text.WriteString(aclName(s.roleName(g.Grantee)))
		}
		text.WriteByte('=')
		for bit, letter := range catalog.PrivilegeLetters {
			if g.Privileges&(1<<bit) != 0 {
				text.WriteRune(letter)
			}
			if g.Grantable&(1<<bit) != 0 {
				text.WriteByte('*')
			}
		}
		items[i] = types.TextValue(text.String() + "/" + aclName(s.roleName(g.Grantor)))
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

// cutACLName reads what aclName wrote, up to one of the other characters of an aclitem.
func cutACLName(text string) (name, rest string) {
	var read strings.Builder
	quoted := false
	for i := 0; i < len(text); i++ {
		switch {
		case quoted && strings.HasPrefix(text[i:], `""`):
			read.WriteByte('"')
			i++
		case text[i] == '"':
			quoted = !quoted
		case !quoted && text[i] == '=':
			return read.String(), text[i:]
		default:
			read.WriteByte(text[i])
		}
	}
	return read.String(), ""
}

func (s *session) parseGrant(item string) (g catalog.Grant) {
	grantee, rest := cutACLName(item)
	letters, rest, complete := strings.Cut(strings.TrimPrefix(rest, "="), "/")
	grantor, rest := cutACLName(rest)
	var last catalog.Privileges
	for _, letter := range letters {
		if bit := strings.IndexRune(catalog.PrivilegeLetters, letter); bit >= 0 {
			last = 1 << bit
			g.Privileges |= last
		} else {
			g.Grantable |= last
			complete = complete && letter == '*'
		}
	}
	if !complete || rest != "" {
		s.fail(pgerr.New(pgerr.InvalidTextRepresentation, `invalid input syntax for type aclitem: "%s"`, item))
		return catalog.Grant{}
	}
	if grantee != "" {
		g.Grantee = s.resolve(types.RegRole, types.QuoteIdent(grantee))
	}
	g.Grantor = s.resolve(types.RegRole, types.QuoteIdent(grantor))
	return g
}

func explodeACL(call *builtin.Call, args []types.Value) iter.Seq2[[]types.Value, error] {
	items := args[0].Elements()
	return func(yield func([]types.Value, error) bool) {
		source, ok := call.Host.(Source)
		if !ok {
			yield(nil, pgerr.New(pgerr.InvalidObjectDefinition, "function aclexplode cannot be part of an index"))
			return
		}
		s := newSession(source)
		for _, item := range items {
			g := s.parseGrant(item.Text())
			if s.err != nil {
				yield(nil, s.err)
				return
			}
			for privilege, name := range g.Privileges.Each() {
				grantor, grantee := types.IntValue(int64(g.Grantor)), types.IntValue(int64(g.Grantee))
				if !yield([]types.Value{grantor, grantee, types.TextValue(name), types.BoolValue(g.Grantable&privilege != 0)}, nil) {
					return
				}
			}
		}
	}
}

// sharedDependencyRows lists what keeps each role from being dropped.
func sharedDependencyRows(s *session, add func(row)) {
	for role := range children[*catalog.Role](s, 0) {
		if role.OID == catalog.BootstrapRole {
			continue
		}
		link := func(within catalog.Object, a address, kind string) {
			r := row{"classid": a.class, "objid": a.oid, "refobjid": role.OID, "deptype": kind}
			if a.class != pgDatabase {
				r["dbid"] = s.all.DatabaseOf(within.Head().OID)
			}
			add(r)
		}
		names := func(g catalog.Grant) bool { return g.Grantee == role.OID || g.Grantor == role.OID }
		for _, object := range s.all.Owned(role.OID) {
			if _, isIndex := object.(*catalog.Index); !isIndex {
				link(object, addressOf(object), "o")
			}
		}
		for _, object := range s.all.Mentioning(role.OID) {
			if object.Head().Owner != role.OID && slices.ContainsFunc(object.Head().ACL, names) {
				link(object, addressOf(object), "a")
			}
			if defaults := catalog.DefaultsOf(object); defaults != nil {
				for _, d := range *defaults {
					if d.Role == role.OID {
						link(object, address{class: pgDefaultACL, oid: d.OID}, "o")
					} else if slices.ContainsFunc(d.ACL, names) {
						link(object, address{class: pgDefaultACL, oid: d.OID}, "a")
					}
				}
			}
			if table, ok := object.(*catalog.Table); ok {
				for _, policy := range table.Policies {
					if slices.Contains(policy.Roles, role.OID) {
						link(table, address{class: pgPolicy, oid: policy.OID}, "r")
					}
				}
			}
		}
	}
}
