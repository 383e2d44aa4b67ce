//go:build clients

package sqlscript

import "strings"

// These tables are large enough for a scan to give up a listing and try it again
// later, and for a subquery to build a hash table. Every key may be NULL, and
// each "copy" column has no index.
const permissionSchema = `
	CREATE TABLE chunk (id int PRIMARY KEY, doc int, copy int, shared bigint, rank int, tags int[]);
	CREATE TABLE doc (id int PRIMARY KEY, team int, copy int, folder int, tags int[]);
	CREATE TABLE member (person int, team smallint, copy int);
	CREATE TABLE folder (id int PRIMARY KEY, parent int, copy int);
	CREATE INDEX ON chunk (doc);
	CREATE INDEX ON chunk (shared, doc);
	CREATE INDEX ON chunk (rank DESC, id);
	CREATE INDEX ON chunk USING gin (tags);
	CREATE INDEX ON doc (team);
	CREATE INDEX ON doc (folder);
	CREATE INDEX ON member (person, team);
	CREATE INDEX ON folder (parent);
	INSERT INTO chunk SELECT i, nullif(i * 7 % 311, 5), nullif(i * 7 % 311, 5), nullif(i * i % 53, 1), nullif(i * 13 % 97, 2), ARRAY[i % 3, i % 71]
		FROM generate_series(0, 1199) i;
	INSERT INTO doc SELECT i, t, t, nullif(i % 40, 7), ARRAY[i % 90] FROM generate_series(0, 299) i, nullif(greatest(i % 60 - 35, 0), 4) t;
	INSERT INTO member SELECT i % 9, t, t FROM generate_series(0, 39) i, nullif(i * 5 % 27, 3) t;
	INSERT INTO folder SELECT i, p, p FROM generate_series(1, 40) i, nullif(i / 3, 0) p;
	ANALYZE`

// In these, C is a condition on the chunk c, D one on the document d, and M one
// on the member m. R is rows with c among them, and T a tree of folders.
var permissionParts = map[byte][]string{
	'Q': {
		"SELECT c.id FROM {R} {C}",
		"SELECT c.id FROM {R} {C} AND {C}",
		"SELECT c.id FROM {R} {C} ORDER BY c.id{v} LIMIT {l}",
		"SELECT c.id FROM {R} {C} ORDER BY c.rank DESC, c.id LIMIT {l}",
		"SELECT c.id FROM {R} {C} ORDER BY c.rank, c.id DESC LIMIT {l} OFFSET {n}",
		"SELECT c.id FROM chunk c WHERE {C} FOR UPDATE",
		"SELECT c.id, {C} FROM chunk c WHERE c.id < 90",
		"SELECT o.id, (SELECT count(*) FROM chunk c WHERE c.{k} = o.id AND {C}) FROM doc o WHERE o.id < 9",
		"SELECT d.id FROM doc d WHERE {D} AND {E} (SELECT FROM chunk c WHERE c.{k} = d.id AND {c})",
	},
	'W': {
		"UPDATE chunk c SET doc = doc + 1, shared = {n}, rank = rank - 1 WHERE {C} RETURNING id",
		"DELETE FROM chunk c WHERE {C} AND {C} RETURNING id",
		"UPDATE doc d SET team = {n} WHERE {D} RETURNING id",
	},
	'R': {
		"chunk c WHERE", "chunk c WHERE", "chunk c WHERE",
		"chunk c {J} doc d ON d.id = c.{k} WHERE {D} AND",
		"doc d {J} chunk c ON d.id = c.{k} WHERE ({D} OR {c}) AND",
		"chunk c {J} doc d ON d.id = c.doc {J} member m ON m.{t} = d.team WHERE {M} AND",
		"chunk c LEFT JOIN doc d ON d.id = c.doc AND {D} WHERE (d.id IS NULL) IS {b} AND",
	},
	'C': {
		"{c}", "({C} OR {C})", "({c} OR {c} OR {c})", "({c} AND {C})", "NOT ({C})",
		"{E} (SELECT FROM doc d WHERE d.id = c.{k} AND {D})",
		"{E} (SELECT FROM doc d WHERE {D} AND d.id = c.doc LIMIT 1)",
		"{E} (SELECT FROM doc d WHERE d.{t} = c.shared AND ({D} OR {c}))",
		"{E} (SELECT FROM doc d WHERE d.tags && c.tags AND d.id < {n})",
		"{E} (SELECT FROM doc d {J} member m ON m.{t} = d.{t} WHERE d.id = c.{k} AND {M})",
		"{E} ({T} SELECT FROM tree JOIN doc d ON d.folder = tree.id WHERE d.id = c.doc AND c.id < 60)",
		"c.{k} {I} (SELECT d.id FROM doc d WHERE {D})",
		"c.shared {I} (SELECT d.{t} FROM doc d WHERE d.id = c.doc AND {D})",
		"(c.doc, c.shared) {I} (SELECT d.id, d.{t} FROM doc d WHERE {D})",
	},
	'c': {
		"c.doc = {n}", "c.shared = {n}", "c.shared IN (0, 4, {n})", "c.rank > {l}", "c.id < {l}", "c.copy = {n}", "c.doc IS NULL",
		"c.tags @> ARRAY[{n}]", "c.doc = NULL", "c.doc > {n}",
	},
	'D': {
		"d.{t} = {n}", "d.{t} = {n}", "d.id < {l}", "d.team IS NULL", "NOT (d.team IS NULL)", "({D} OR {D})", "(d.team > {n}) IS {b}",
		"{E} (SELECT FROM member m WHERE m.{t} = d.{t} AND {M})",
		"d.team {I} (SELECT team FROM member m WHERE {M})",
		"d.folder {I} ({T} SELECT id FROM tree)",
	},
	'M': {"m.person = {n}", "m.person < {n}", "m.copy IS NULL", "coalesce(m.person, 1) = {n}"},
	'T': {"WITH RECURSIVE tree AS (SELECT id FROM folder WHERE id = {n} UNION SELECT f.id FROM folder f JOIN tree ON f.{p} = tree.id)"},
	'E': {"EXISTS", "EXISTS", "EXISTS", "NOT EXISTS"},
	'I': {"IN", "IN", "NOT IN"},
	'J': {"JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"},
	'k': {"doc", "doc", "copy"},
	't': {"team", "team", "copy"},
	'p': {"parent", "copy"},
	'n': {"0", "0", "1", "2", "3", "6", "9"},
	'l': {"3", "10", "60", "250"},
	'v': {"", " DESC"},
	'b': {"TRUE", "FALSE", "NOT TRUE"},
}

func generatePermissions(c *comparison) {
	c.both(permissionSchema)
	count := 250 * *rounds
	plans := map[string]int{"Listing Outcome: listed": 0, "Listing Outcome: given up": 0, "Driver": 0, "Hash Built: true": 0}
	for range count {
		if c.chance(12) {
			c.both("BEGIN")
			c.both(c.expand("{W}"))
			c.both(c.expand("{Q}"))
			c.both("ROLLBACK")
			continue
		}
		sql := c.expand("{Q}")
		c.both(sql)
		plan := strings.Join(c.yisql.ask("EXPLAIN ANALYZE "+sql, "").lines, "\n")
		for part := range plans {
			if strings.Contains(plan, part) {
				plans[part]++
			}
		}
	}
	c.t.Logf("%d of %d statements gave rows; plans: %v", c.withRows, count, plans)
	for part, seen := range plans {
		if seen < count/50 {
			c.t.Errorf("only %d plans have %q", seen, part)
		}
	}
}

// expand fills in a template from permissionParts, and starts again if it grows long.
func (c *comparison) expand(template string) string {
	const longest = 600
	sql := template
	for placeholder.MatchString(sql) {
		sql = placeholder.ReplaceAllStringFunc(sql, func(p string) string { return pick(c.random, permissionParts[p[1]]) })
		if len(sql) > longest {
			sql = template
		}
	}
	return sql
}
