package pgcatalog

import (
	"maps"
	"slices"
	"strings"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// utf8 is PostgreSQL's number for the one encoding that yisql has.
const utf8 = 6

func init() {
	defineTable(pgDatabase, "pg_database", `oid oid, datname name, datdba oid, encoding int4 = 6, datlocprovider char = c,
		datistemplate bool, datallowconn bool = t, datconnlimit int4 = -1, datfrozenxid xid, datminmxid xid,
		dattablespace oid = 1663, datcollate text = C, datctype text = C, daticulocale text, datcollversion text,
		datacl aclitem[]`, func(s *session, add func(row)) {
		for database := range children[*catalog.Database](s, 0) {
			add(row{
				"oid": database.OID, "datname": database.Name, "datdba": owner(database), "datacl": s.aclValue(database.ACL),
				"datistemplate": database.IsTemplate, "datallowconn": !database.NoConnections,
			})
		}
	})
	defineTable(1213, "pg_tablespace", "oid oid = 1663, spcname name = pg_default, spcowner oid = 10, spcacl aclitem[], spcoptions text[]",
		func(_ *session, add func(row)) { add(row{}) })
	defineTable(2964, "pg_db_role_setting", "setdatabase oid, setrole oid, setconfig text[]", settingRows)
	defineTable(pgNamespace, "pg_namespace", "oid oid, nspname name, nspowner oid, nspacl aclitem[]", namespaceRows)

	function("pg_tablespace_location(oid) text", func(*session, arguments) any { return "" })
	function("getdatabaseencoding() name", func(*session, arguments) any { return "UTF8" })
	function("pg_encoding_to_char(int4) name", func(_ *session, args arguments) any {
		return map[int64]string{0: "SQL_ASCII", utf8: "UTF8"}[args[0].Int()]
	})
	function("pg_char_to_encoding(name) int4", func(_ *session, args arguments) any {
		if strings.EqualFold(strings.ReplaceAll(args[0].Text(), "-", ""), "UTF8") {
			return utf8
		}
		return -1
	})
}

// schemas returns the built-in schemas and those of the session's database.
func (s *session) schemas() []*catalog.Schema {
	return slices.AppendSeq([]*catalog.Schema{
		{Header: catalog.Header{OID: catalog.SystemSchema, Name: catalog.SystemSchemaName, Comment: "system catalog schema"}},
		{Header: catalog.Header{OID: catalog.InformationSchema, Name: catalog.InformationSchemaName}},
	}, children[*catalog.Schema](s, s.path.Database))
}

func namespaceRows(s *session, add func(row)) {
	for _, schema := range s.schemas() {
		add(row{"oid": schema.OID, "nspname": schema.Name, "nspowner": owner(schema), "nspacl": s.aclValue(schema.ACL)})
	}
}

func settingRows(s *session, add func(row)) {
	for database := range children[*catalog.Database](s, 0) {
		if len(database.Settings) > 0 {
			add(row{"setdatabase": database.OID, "setconfig": settingList(database.Settings)})
		}
	}
	for role := range children[*catalog.Role](s, 0) {
		if len(role.Settings) > 0 {
			add(row{"setrole": role.OID, "setconfig": settingList(role.Settings)})
		}
	}
}

func settingList(settings map[string]string) []types.Value {
	var list []types.Value
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		list = append(list, types.TextValue(name+"="+settings[name]))
	}
	return list
}
