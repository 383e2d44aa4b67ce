package pgcatalog

import (
	"strings"
	"sync"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func init() {
	defineTable(pgType, "pg_type", `oid oid, typname name, typnamespace oid, typowner oid = 10, typlen int2,
		typbyval bool, typtype char = b, typcategory char, typispreferred bool, typisdefined bool = t, typdelim char,
		typrelid oid, typsubscript regproc, typelem oid, typarray oid, typinput regproc, typoutput regproc,
		typreceive regproc, typsend regproc, typmodin regproc, typmodout regproc, typanalyze regproc, typalign char,
		typstorage char, typnotnull bool, typbasetype oid, typtypmod int4 = -1, typndims int4, typcollation oid,
		typdefaultbin pg_node_tree, typdefault text, typacl aclitem[]`, typeRows)
	defineTable(2605, "pg_cast", "oid oid, castsource oid, casttarget oid, castfunc oid, castcontext char, castmethod char", castRows)
	defineTable(3456, "pg_collation", `oid oid, collname name, collnamespace oid = 11, collowner oid = 10,
		collprovider char, collisdeterministic bool = t, collencoding int4 = -1, collcollate text, collctype text,
		colliculocale text, collversion text`, func(_ *session, add func(row)) {
		add(row{"oid": defaultCollation, "collname": collations[defaultCollation], "collprovider": "d"})
		for _, oid := range []catalog.OID{cCollation, posixCollation} {
			name := collations[oid]
			add(row{"oid": oid, "collname": name, "collprovider": "c", "collcollate": name, "collctype": name})
		}
	})
	function("format_type(oid, int4) text", formatType).CalledOnNull = true
	function("oidvectortypes(oidvector) text", func(s *session, args arguments) any {
		var names []string
		for _, oid := range args[0].Elements() {
			names = append(names, formatType(s, arguments{oid, types.Null}).(string))
		}
		return strings.Join(names, ", ")
	})
}

// All three collations order text by its bytes.
const (
	defaultCollation catalog.OID = 100
	cCollation       catalog.OID = 950
	posixCollation   catalog.OID = 951
)

var collations = map[catalog.OID]string{defaultCollation: "default", cCollation: "C", posixCollation: "POSIX"}

// typeByOID returns nil for a type that does not exist in the session's database.
func (s *session) typeByOID(oid catalog.OID) *types.Type {
	if t := s.all.Type(oid); t != nil && s.path.TypeSchema(t) != 0 {
		return t
	}
	return nil
}

func typeRows(s *session, add func(row)) {
	for _, t := range s.path.Types() {
		r := row{
			"oid": t.OID, "typname": t.Name, "typnamespace": s.path.TypeSchema(t), "typlen": t.Len, "typbyval": byValue(t),
			"typcategory": t.Category, "typispreferred": t.Preferred, "typdelim": ",", "typalign": alignment(t),
			"typstorage": storage(t), "typcollation": collation(t), "typelem": typeOID(t.Elem), "typarray": typeOID(t.Array),
		}
		if t.Category == types.CategoryPseudo || t == types.Unknown {
			r["typtype"] = "p"
		}
		if functions, ok := codecs()[codecOwner(t)]; ok {
			for i, column := range [...]string{"typinput", "typoutput", "typreceive", "typsend"} {
				r[column] = functions[i].OID
			}
		}
		if t.IsDefined() {
			s.describeDefined(t, r)
		}
		add(r)
	}
}

func typeOID(t *types.Type) catalog.OID {
	if t == nil {
		return 0
	}
	return t.OID
}

func (s *session) collationOf(column catalog.TypeRef) catalog.OID {
	switch column.Collation {
	case "":
		return collation(s.all.Type(column.OID))
	case collations[posixCollation]:
		return posixCollation
	}
	return cCollation
}

func collation(t *types.Type) catalog.OID {
	switch {
	case t.Base() == types.Name || t.Elem == types.Name:
		return cCollation
	case t.Collatable():
		return defaultCollation
	}
	return 0
}

// byValue, alignment and storage describe PostgreSQL's layout of a type, not
// ours. They are what SET STORAGE and a restored dump are compared with.

func byValue(t *types.Type) bool { return t.Len == 1 || t.Len == 2 || t.Len == 4 || t.Len == 8 }

func alignment(t *types.Type) string {
	t = t.Base()
	switch {
	case t.Len == 1 || t.Len == -2 || t == types.Name || t == types.UUID:
		return "c"
	case t.Len == 2 || t == types.Tid:
		return "s"
	case t.Len == 8 || t.IsRow() || t == types.Interval || t.Elem != nil && alignment(t.Elem) == "d":
		return "d"
	}
	return "i"
}

func storage(t *types.Type) string {
	t = t.Base()
	switch {
	case t.Len != -1 || t == types.Int2Vector || t == types.OidVector:
		return "p"
	case t == types.Numeric || t == types.Inet:
		return "m"
	case t.Extension && !t.IsArray():
		return "e"
	}
	return "x"
}

// codecOwner returns the type after which t's input and output functions are named.
func codecOwner(t *types.Type) *types.Type {
	switch t = t.Base(); {
	case t.Elem != nil && t.Elem.Array == t:
		return types.AnyArray
	case t.IsEnum():
		return types.AnyEnum
	case t.IsRow():
		return types.Record
	}
	return t
}

// codecs names each type's input, output, receive and send function, by which
// drivers tell arrays from scalars and choose a binary decoder. They stand for
// the type's codec, and most cannot be called from SQL.
var codecs = sync.OnceValue(func() map[*types.Type][4]*builtin.Function {
	const unseparated = " aclitem bool bpchar bytea char cid citext float4 float8 int2 int2vector int4 int8 name oid oidvector text tid tsquery tsvector unknown varchar xid "
	all, oid := map[*types.Type][4]*builtin.Function{}, catalog.OID(9000)
	for _, t := range types.Builtins() {
		stem := t.Name + "_"
		switch {
		case codecOwner(t) != t:
			continue
		case t == types.AnyArray:
			stem = "array_"
		case t == types.AnyEnum:
			stem = "enum_"
		case t.IsReg() || strings.Contains(unseparated, " "+t.Name+" "):
			stem = t.Name
		}
		four := [4]*builtin.Function{
			{Name: stem + "in", Args: []*types.Type{types.CString}, Result: t},
			{Name: stem + "out", Args: []*types.Type{t}, Result: types.CString},
			{Name: stem + "recv", Args: []*types.Type{types.Internal}, Result: t},
			{Name: stem + "send", Args: []*types.Type{t}, Result: types.Bytea},
		}
		if t.TakesModifier() || t == types.AnyArray || t == types.Record {
			four[0].Args = append(four[0].Args, types.Oid, types.Int4)
			four[2].Args = append(four[2].Args, types.Oid, types.Int4)
		}
		for i, f := range four {
			oid++
			f.OID, f.Extension = oid, t.Provider
			if callable := builtin.Functions(f.Name); len(callable) == 1 {
				four[i] = callable[0]
			}
		}
		all[t] = four
	}
	// A domain is read by functions of its own, and written by those of its base.
	in := &builtin.Function{OID: oid + 1, Name: "domain_in", Args: []*types.Type{types.CString}, Result: types.Any}
	receive := &builtin.Function{OID: oid + 2, Name: "domain_recv", Args: []*types.Type{types.Internal}, Result: types.Any}
	all[nil] = [4]*builtin.Function{in, in, receive, receive}
	return all
})

func castRows(s *session, add func(row)) {
	contexts := map[builtin.Context]string{builtin.Implicit: "i", builtin.Assignment: "a", builtin.Explicit: "e"}
	for i, cast := range builtin.AllCasts() {
		if s.path.TypeSchema(cast.From) == 0 || s.path.TypeSchema(cast.To) == 0 {
			continue
		}
		r := row{"oid": 10000 + i, "castsource": cast.From.OID, "casttarget": cast.To.OID, "castcontext": contexts[cast.Context], "castmethod": "b"}
		if cast.Function != nil {
			r["castfunc"], r["castmethod"] = cast.Function.OID, "f"
		}
		add(r)
	}
}

func formatType(s *session, args arguments) any {
	t := s.typeByOID(args.oid(0))
	switch {
	case args[0].IsNull():
		return nil
	case args.oid(0) == 0:
		return "-"
	case t == nil:
		return "???"
	case args[1].IsNull() || t.IsDefined():
		return s.typeName(t)
	}
	return s.prefix(s.path.TypeSchema(t)) + t.Format(int32(args[1].Int()))
}

// typeName spells a type with no regard to modifiers.
func (s *session) typeName(t *types.Type) string {
	if t.IsDefined() {
		return s.all.FormatType(t, &s.path)
	}
	return s.prefix(s.path.TypeSchema(t)) + t.String()
}
