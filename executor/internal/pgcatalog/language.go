package pgcatalog

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
)

// The rows of pg_language, and the extension that stands for the last. Its OID is a
// built-in object's, so pg_dump leaves it out.
const (
	pgLanguage catalog.OID = 2612

	internalLanguage catalog.OID = 12
	sqlLanguage      catalog.OID = 14
	plpgsqlLanguage  catalog.OID = 13567
	plpgsqlExtension catalog.OID = 13563
)

// plpgsqlHandler exists because psql lists only the languages that have such a function.
const plpgsqlHandler = "plpgsql_call_handler"

func init() {
	function(plpgsqlHandler+"() void", func(s *session, _ arguments) any {
		s.fail(pgerr.Unsupported("calling a language's handler"))
		return nil
	})
	defineTable(pgLanguage, "pg_language", `oid oid, lanname name, lanowner oid = 10, lanispl bool, lanpltrusted bool,
		lanplcallfoid oid, laninline oid, lanvalidator oid, lanacl aclitem[]`, func(_ *session, add func(row)) {
		add(row{"oid": internalLanguage, "lanname": "internal"})
		add(row{"oid": sqlLanguage, "lanname": "sql", "lanpltrusted": true})
		add(row{
			"oid": plpgsqlLanguage, "lanname": catalog.PLpgSQL, "lanispl": true, "lanpltrusted": true,
			"lanplcallfoid": builtin.Functions(plpgsqlHandler)[0].OID,
		})
	})
}
