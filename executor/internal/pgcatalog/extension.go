package pgcatalog

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func init() {
	defineTable(pgExtension, "pg_extension", `oid oid, extname name, extowner oid, extnamespace oid,
		extrelocatable bool = t, extversion text, extconfig oid[], extcondition text[]`, func(s *session, add func(row)) {
		add(row{
			"oid": plpgsqlExtension, "extname": catalog.PLpgSQL, "extowner": catalog.BootstrapRole, "extnamespace": catalog.SystemSchema,
			"extrelocatable": false, "extversion": catalog.PLpgSQLExtension.Version,
		})
		for e := range children[*catalog.Extension](s, s.path.Database) {
			add(row{"oid": e.OID, "extname": e.Name, "extowner": owner(e), "extnamespace": e.Schema, "extversion": e.Version})
		}
	})
	defineView("pg_available_extensions", "name name, default_version text, installed_version text, comment text",
		func(s *session, add func(row)) {
			for _, available := range catalog.AvailableExtensions {
				r := row{"name": available.Name, "default_version": available.Version, "comment": available.Comment}
				if e := s.all.Extension(s.path.Database, available.Name); e != nil {
					r["installed_version"] = e.Version
				} else if available.Name == catalog.PLpgSQL {
					r["installed_version"] = available.Version
				}
				add(r)
			}
		})
	setFunction("pg_available_extensions() (name name, default_version text, comment text)", func(arguments) (rows [][]types.Value) {
		for _, e := range catalog.AvailableExtensions {
			rows = append(rows, []types.Value{types.TextValue(e.Name), types.TextValue(e.Version), types.TextValue(e.Comment)})
		}
		return rows
	})
	defineView("pg_available_extension_versions", `name name, version text, installed bool, superuser bool = t,
		trusted bool, relocatable bool = t, schema name, requires name[], comment text`, func(s *session, add func(row)) {
		for _, available := range catalog.AvailableExtensions {
			add(row{
				"name": available.Name, "version": available.Version, "comment": available.Comment,
				"installed": s.home(available.Name) != 0 || available.Name == catalog.PLpgSQL,
			})
		}
	})
}
