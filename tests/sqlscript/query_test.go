//go:build clients

package sqlscript

import (
	"fmt"
	"slices"
	"strings"
)

// Every table, subquery and CTE of a generated query has the integer columns
// id, a and b, and the text column s. Values are few, so that joins and groups
// meet, and no expression can fail.
const schema = `
	CREATE TABLE t0 (id int PRIMARY KEY, a int, b int, s text);
	CREATE TABLE t1 (id bigint PRIMARY KEY, a smallint, b int, s varchar(40));
	CREATE TABLE t2 (id int NOT NULL UNIQUE, a int, b bigint, s text);
	CREATE INDEX ON t0 (a, b);
	CREATE INDEX ON t0 (s DESC);
	CREATE INDEX ON t1 (a DESC NULLS LAST, s);
	CREATE INDEX ON t1 (b) WHERE a > 1;
	CREATE INDEX ON t2 ((a + b));
	CREATE INDEX ON t2 (b NULLS FIRST);
	CREATE VIEW v0 AS SELECT t0.id, t1.a, coalesce(t1.b, 3) AS b, t0.s FROM t0 LEFT JOIN t1 ON t0.a = t1.id`

type queries struct {
	*comparison
	aliases int
	// relations are the tables, views and CTEs in reach.
	relations []string
}

// A scope is the aliases that an expression may use, and how deep it may go.
type scope struct {
	aliases []string
	depth   int
}

func (s scope) deeper() scope { return scope{s.aliases, s.depth - 1} }

func (s scope) with(aliases ...string) scope {
	return scope{slices.Concat(s.aliases, aliases), s.depth}
}

func generateQueries(c *comparison) {
	g := &queries{comparison: c}
	g.both(schema)
	count := 600 * *rounds
	for i := range count {
		g.aliases, g.relations = 0, []string{"t0", "t1", "t2", "t0", "t1", "t2", "v0"}
		switch {
		case i%100 == 0:
			g.refill()
		case g.chance(12):
			g.both("BEGIN")
			g.both(g.write())
			g.both("SELECT 0, * FROM t0 WHERE a >= 0 OR a IS NULL UNION ALL SELECT 1, * FROM t1 UNION ALL SELECT 2, * FROM t2")
			g.both("ROLLBACK")
		default:
			g.yisql.extended = g.chance(50)
			g.both(g.query(scope{depth: 1 + g.IntN(3)}))
			g.yisql.extended = false
		}
	}
	g.t.Logf("%d of %d statements gave rows", g.withRows, count)
	if g.withRows < count/3 {
		g.t.Error("too few to learn much from")
	}
}

func (g *queries) refill() {
	g.both("SET enable_seqscan = " + g.one("on", "off"))
	for _, table := range []string{"t0", "t1", "t2"} {
		g.both(g.one("DELETE FROM ", "TRUNCATE ") + table)
		for id := range g.IntN(12) {
			g.both(fmt.Sprintf("INSERT INTO %s VALUES (%d, %s, %s, %s)", table, id, g.integer(scope{}), g.integer(scope{}), g.text(scope{})))
		}
	}
}

func (g *queries) alias() string {
	g.aliases++
	return fmt.Sprint("r", g.aliases)
}

// fill expands {i}, {s} and {b} to expressions, {q} to a query in parentheses,
// {c} to an integer column and {o} to a comparison operator.
func (g *queries) fill(s scope, templates ...string) string {
	return placeholder.ReplaceAllStringFunc(g.one(templates...), func(p string) string {
		switch p[1] {
		case 'i':
			return g.integer(s.deeper())
		case 's':
			return g.text(s.deeper())
		case 'b':
			return g.condition(s.deeper())
		case 'q':
			return "(" + g.query(s.deeper()) + ")"
		case 'c':
			return g.column(s)
		}
		return g.one("=", "=", "=", "<>", "<", "<=", ">", ">=")
	})
}

// recent prefers the innermost aliases.
func (g *queries) recent(s scope) string {
	return s.aliases[max(g.IntN(len(s.aliases)), g.IntN(len(s.aliases)))]
}

func (g *queries) column(s scope) string {
	if len(s.aliases) == 0 {
		return g.integer(scope{})
	}
	return g.recent(s) + g.one(".a", ".b", ".id")
}

func (g *queries) integer(s scope) string {
	switch {
	case s.depth > 0 && g.chance(8):
		return g.fill(s, "(SELECT max(a) FROM {q} z)", "(SELECT count(*) FROM {q} z)", "(SELECT b FROM {q} z ORDER BY 1 LIMIT 1)")
	case s.depth >= 0 && len(s.aliases) > 0 && g.chance(30):
		return g.fill(s, "({i} + {i})", "({i} - {i})", "({i} % 3)", "coalesce({i}, {i})", "nullif({i}, {i})", "length({s})",
			"CASE WHEN {b} THEN {i} ELSE {i} END", "greatest({i}, {i})", "({c} + {c})")
	case len(s.aliases) > 0 && g.chance(70):
		return g.column(s)
	}
	return g.one("0", "1", "1", "2", "2", "3", "4", "5", "NULL::int")
}

func (g *queries) text(s scope) string {
	switch {
	case s.depth >= 0 && len(s.aliases) > 0 && g.chance(20):
		return g.fill(s, "left({s} || {s}, 3)", "upper({s})", "(coalesce({s}, {s}) || '')", "({i})::text")
	case len(s.aliases) > 0 && g.chance(70):
		return g.recent(s) + ".s"
	}
	return g.one("''", "'a'", "'a'", "'ab'", "'b'", "'B'", "NULL") + "::text"
}

func (g *queries) condition(s scope) string {
	switch {
	case s.depth > 0 && g.chance(20):
		return g.fill(s, "EXISTS {q}", "NOT EXISTS {q}", "{i} IN (SELECT a FROM {q} z)", "{i} NOT IN (SELECT b FROM {q} z)",
			"{i} {o} ALL (SELECT id FROM {q} z)", "{i} {o} ANY (SELECT a FROM {q} z)", "({i}, {s}) IN (SELECT a, s FROM {q} z)")
	case s.depth >= 0 && g.chance(35):
		return g.fill(s, "({b} AND {b})", "({b} AND {b})", "({b} OR {b})", "NOT ({b})", "({b}) IS NOT TRUE")
	}
	return g.fill(s, "{c} = {c}", "{c} = {c}", "{c} {o} {i}", "{i} {o} {i}", "{s} {o} {s}", "{i} IS NULL", "{c} IS NOT NULL", "{c} IN ({i}, {i}, 1)",
		"{c} BETWEEN {i} AND {i}", "{c} = ANY (ARRAY[{i}, 2])", "{s} LIKE 'a%'", "{i} IS DISTINCT FROM {i}", "({c}, {c}) {o} ({i}, {i})", "{c} {o} 1.5")
}

// source returns an item of FROM. It may refer to outer, and if lateral to left.
func (g *queries) source(outer scope, left []string) (sql, alias string) {
	alias = g.alias()
	switch {
	case outer.depth > 0 && g.chance(15):
		sql = g.fill(outer, "{q}")
	case outer.depth > 0 && left != nil && g.chance(15):
		sql = g.fill(outer.with(left...), "LATERAL {q}")
	case g.chance(5):
		sql = g.fill(scope{aliases: outer.aliases}, "(VALUES (1, {i}, {i}, {s}), (2, {i}, {i}, {s}))")
	case g.chance(4):
		sql = g.fill(scope{aliases: slices.Concat(outer.aliases, left)}, "unnest(ARRAY[1, 2], ARRAY[{i}, {i}], ARRAY[{i}], ARRAY[{s}, {s}])")
	default:
		sql = pick(g.random, g.relations)
	}
	return sql + " " + alias + "(id, a, b, s)", alias
}

func (g *queries) from(outer scope) (string, scope) {
	sql, first := g.source(outer, nil)
	all, joined := []string{first}, []string{first}
	for len(all) < 1+outer.depth && len(all) < 3 && g.chance(45) {
		kind := g.one("JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN", ",")
		left := all
		if kind == "RIGHT JOIN" || kind == "FULL JOIN" {
			left = nil
		}
		source, alias := g.source(outer, left)
		key := g.column(scope{aliases: joined}) + " = " + g.column(scope{aliases: []string{alias}})
		all, joined = append(all, alias), append(joined, alias)
		sql += " " + kind + " " + source
		switch {
		case kind == ",":
			joined = []string{alias}
		case kind == "FULL JOIN" || g.chance(40):
			sql += " ON " + key
		default:
			sql += g.fill(outer.with(joined...), " ON {b}", " ON "+key+" AND {b}")
		}
	}
	inner := outer.with(all...)
	sql = " FROM " + sql
	if g.chance(60) {
		sql += g.fill(inner, " WHERE {b}")
	}
	return sql, inner
}

func (g *queries) query(s scope) string {
	switch {
	case s.depth > 0 && g.chance(10):
		return g.fill(s, "{q} "+g.one("UNION", "INTERSECT", "EXCEPT")+g.maybe(50, " ALL")+" {q}") + g.order()
	case s.depth > 0 && g.chance(8):
		return g.with(s)
	}
	from, inner := g.from(s)
	own := scope{aliases: inner.aliases[len(s.aliases):]}
	switch {
	case g.chance(20):
		return g.grouped(own, from) + g.order()
	case g.chance(10):
		return g.windowed(own, from) + g.order()
	case g.chance(12):
		return g.keyed(own, from)
	case g.chance(5):
		return g.fill(inner, "SELECT DISTINCT ON (1) {c} AS id, {i} AS a, {i} AS b, {s} AS s") + from + " ORDER BY 1, 2 DESC, 3, 4"
	case g.chance(30):
		return "SELECT " + g.recent(own) + ".*" + from + g.order()
	}
	return "SELECT " + g.maybe(15, "DISTINCT ") + g.fill(inner, "{i} AS id, {i} AS a, {i} AS b, {s} AS s") + from + g.order()
}

// order is total, so that a limit picks the same rows on both servers.
func (g *queries) order() string {
	if g.chance(65) {
		return ""
	}
	var keys []string
	for _, i := range g.Perm(4) {
		keys = append(keys, fmt.Sprint(i+1)+g.maybe(30, " DESC")+g.maybe(15, g.one(" NULLS FIRST", " NULLS LAST")))
	}
	return " ORDER BY " + strings.Join(keys, ", ") + g.maybe(60, fmt.Sprint(" LIMIT ", g.IntN(5))) + g.maybe(20, fmt.Sprint(" OFFSET ", g.IntN(3)))
}

// keyed shows only what its sort keys decide, so that an order that an index
// can give, though not total, is enough for a limit.
func (g *queries) keyed(own scope, from string) string {
	alias := g.recent(own)
	first, second := alias+g.one(".id", ".a", ".b"), alias+g.one(".a", ".b")
	direction := g.maybe(40, " DESC") + g.maybe(25, g.one(" NULLS FIRST", " NULLS LAST"))
	keys, extra := first+direction+", "+second+g.one(direction, ""), second
	if g.chance(50) {
		keys, second, extra = first+direction, first, first
	}
	order := keys
	if g.chance(30) {
		extra = g.one("row_number()", "lag("+first+")", "lead("+second+", 2, 9)", "ntile(3)", "last_value("+first+")") + " OVER (ORDER BY " + keys + ")"
		order = g.one("3, 1, 2", keys+", 3")
	}
	return fmt.Sprintf("SELECT %s AS id, %s AS a, %s AS b, 'a'::text AS s%s ORDER BY %s LIMIT %d", first, second, extra, from, order, g.IntN(6))
}

func (g *queries) with(s scope) string {
	name := g.alias()
	definition := "WITH " + name + " AS " + g.one("", "", "MATERIALIZED ", "NOT MATERIALIZED ") + g.fill(s, "{q}")
	if g.chance(30) {
		definition = "WITH RECURSIVE " + name + " AS (SELECT id, a, b, s FROM t0 WHERE id < 3 UNION " + g.maybe(50, "ALL ") +
			"SELECT p.id + 2, t0.a, p.b, t0.s FROM " + name + " p JOIN t0 ON t0.id = p.a WHERE p.id < 6)"
	}
	before := g.relations
	defer func() { g.relations = before }()
	g.relations = append(slices.Repeat([]string{name}, 5), before...)
	return definition + g.fill(s, " SELECT * FROM {q} z")
}

func (g *queries) aggregate(own scope) string {
	call := g.fill(own, "count(*)", "count({c})", "count(DISTINCT {c})", "min({c})", "max({c} + {i})", "sum({c}::int)", "sum(DISTINCT {c}::int)")
	return call + g.maybe(15, g.fill(own, " FILTER (WHERE {c} {o} {i})"))
}

func (g *queries) grouped(own scope, from string) string {
	key, group := g.column(own), " GROUP BY 1"+g.maybe(30, ", "+g.recent(own)+".s")
	if g.chance(25) {
		key, group = "count(*)", ""
	}
	s := g.recent(own) + ".s"
	return fmt.Sprintf("SELECT %s AS id, %s AS a, %s AS b, %s AS s", key, g.aggregate(own), g.aggregate(own),
		g.one("min("+s+")", "left(string_agg("+s+", ',' ORDER BY "+s+"), 9)")) + from + group + g.maybe(30, " HAVING "+g.aggregate(own)+" > 1")
}

// windowed uses only functions whose result does not depend on the order of peers.
func (g *queries) windowed(own scope, from string) string {
	window := g.maybe(50, "PARTITION BY "+g.column(own)) + g.maybe(80, " ORDER BY "+g.column(own)+g.maybe(40, " DESC"))
	return g.fill(own, "SELECT {c} AS id, "+g.one("rank()", "dense_rank()")+" OVER ("+window+") AS a, "+
		g.one("count(*)", "sum({c}::int)", "max({c})")+" OVER ("+g.one(window, "", "ORDER BY {c}")+") AS b, {s} AS s") + from
}

// write returns a statement whose effect does not depend on the order of rows.
func (g *queries) write() string {
	target := g.one("t0", "t1", "t2") + " AS w"
	s, alone := scope{[]string{"w"}, 2}, scope{depth: 2}
	joined := scope{[]string{"w", "u"}, 1}
	distinct := g.fill(alone, "(SELECT id, min(a) AS a, max(b) AS b, min(s) AS s FROM {q} z WHERE id IS NOT NULL GROUP BY id) u")
	return g.one(
		g.fill(s, "UPDATE "+target+" SET a = {i}, s = {s} WHERE {b}", "UPDATE "+target+" SET id = id + 100, (a, b) = ({i}, {i}) WHERE {b}"),
		g.fill(s, "DELETE FROM "+target+" WHERE {b}"),
		g.fill(joined, "UPDATE "+target+" SET b = {i} FROM ")+distinct+g.fill(joined, " WHERE u.id = w.a AND {b}"),
		"DELETE FROM "+target+" USING "+distinct+g.fill(joined, " WHERE {b}"),
		"INSERT INTO "+target+" SELECT * FROM "+distinct+g.fill(scope{[]string{"w", "excluded"}, 1},
			"", " ON CONFLICT DO NOTHING", " ON CONFLICT (id) DO UPDATE SET a = {i}, s = {s} WHERE {b}"),
	) + g.maybe(50, " RETURNING w.*")
}
