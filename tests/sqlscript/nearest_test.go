package sqlscript

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"yisql/tests/harness"
)

// Whatever the planner does with a search must give the rows that a plain sort gives.
const searchSchema = `
	CREATE EXTENSION vector;
	CREATE TABLE docs (id int PRIMARY KEY, owner int, kind int, meta jsonb, v vector(3) NOT NULL);
	CREATE TABLE owners (id int PRIMARY KEY, team int, v vector(3) NOT NULL);
	CREATE INDEX ON docs USING hnsw (v vector_l2_ops);
	CREATE INDEX ON docs USING hnsw (v vector_cosine_ops);
	CREATE INDEX ON docs USING hnsw (v vector_ip_ops);
	CREATE INDEX ON docs USING hnsw (v vector_l1_ops) WHERE kind = 1;
	CREATE INDEX ON docs (owner);
	CREATE INDEX ON docs USING gin (meta);
	CREATE VIEW shown AS SELECT * FROM docs WHERE kind < 3`

// In a search, D is the distance, K a sort key that follows it, R the rows, W
// a filter, L a limit, V a vector, and A another result of a group.
var searches = []string{
	"SELECT d.id, {D} FROM {R} WHERE {W} ORDER BY {K} {L}",
	"SELECT d.id FROM {R} WHERE {W} AND {W} ORDER BY {K}, d.id DESC {L}",
	"SELECT d.id FROM docs d WHERE {W} ORDER BY {K} {L} FOR UPDATE",
	"SELECT d.id FROM {R} WHERE {W} ORDER BY d.kind, {K} {L}",
	"SELECT d.id, o.team FROM {R} JOIN owners o ON o.id = d.owner WHERE o.team = {n} AND {W} ORDER BY {K} {L}",
	"SELECT d.id, p.id FROM {R} LEFT JOIN owners o ON o.id = d.owner JOIN owners p ON p.team = o.team WHERE p.id > {n} AND {W} ORDER BY {K}, p.id {L}",
	"SELECT d.id FROM {R} LEFT JOIN owners o ON o.id = d.owner AND o.team < 3 WHERE o.id = {n} OR o.team = {n} OR d.id = {n} ORDER BY {K} {L}",
	"SELECT d.id, o.id FROM owners o JOIN {R} ON o.team = d.kind WHERE {W} ORDER BY {K}, o.id {L}",
	"SELECT d.id, o.id FROM {R} LEFT JOIN owners o ON o.id = d.owner AND o.team > 0 WHERE o.id IS NULL OR {W} ORDER BY {K} {L}",
	"SELECT d.id FROM owners o LEFT JOIN {R} ON o.id = d.owner AND {W} WHERE o.id < 9 ORDER BY {D}, 1 {L}",
	"SELECT d.id, o.id FROM {R}, owners o WHERE o.id <= {n} AND {W} ORDER BY d.v <-> o.v {L}",
	"SELECT d.id FROM {R}, docs q WHERE q.id = {n} AND d.id <> q.id AND {W} ORDER BY d.v <=> q.v {L}",
	"WITH q AS (SELECT {V}::vector AS v) SELECT d.id FROM {R}, q WHERE {W} ORDER BY q.v <#> d.v {L}",
	"SELECT o.id, n.* FROM owners o LEFT JOIN LATERAL (SELECT d.id FROM {R} WHERE d.kind = o.team AND {W} ORDER BY d.v <-> o.v {L}) n ON true",
	"SELECT o.id, (SELECT d.id FROM {R} WHERE d.owner <> o.id ORDER BY d.v <=> o.v LIMIT 1) FROM owners o",
	"SELECT * FROM (SELECT d.id, d.kind FROM {R} WHERE {W} ORDER BY {K} {L}) s WHERE kind = {n}",
	"WITH s AS (SELECT d.id, 1 - {D} AS score FROM {R} WHERE {W}) SELECT * FROM s WHERE score > {x} ORDER BY score DESC {L}",
	"SELECT d.id, rank() OVER (ORDER BY {K}) FROM {R} WHERE {W} ORDER BY {K} {L}",
	"SELECT d.id, row_number() OVER (ORDER BY {K}) AS r FROM {R} WHERE {W} ORDER BY r {L}",
	"SELECT d.id, lead(d.id) OVER (ORDER BY {K}), ntile(4) OVER (ORDER BY {K}) FROM {R} ORDER BY {K} {L}",
	"SELECT d.id, count(*) OVER () FROM {R} WHERE {W} ORDER BY {K} {L}",
	"SELECT DISTINCT d.id, {D} FROM {R}, owners o WHERE o.team = d.kind ORDER BY 2 {L}",
	"SELECT DISTINCT ON (d.owner) d.id FROM {R} WHERE {W} ORDER BY d.owner, {K} {L}",
	"SELECT d.owner, min({D}) FROM {R} WHERE {W} GROUP BY 1 ORDER BY 2 {L}",
	"SELECT d.owner, max(1 - {D}) FROM {R} WHERE {W} GROUP BY 1 HAVING min({D}) {c} {x} ORDER BY 2 DESC, 1 {L}",
	"SELECT d.id / 7, min({D}), {A} FROM {R} WHERE {W} GROUP BY 1 HAVING d.id / 7 <> {n} ORDER BY 2 {L}",
	"SELECT o.id, o.team FROM owners o JOIN {R} ON o.id = d.owner WHERE o.team <> {n} AND {W} GROUP BY o.id ORDER BY min({D}) {L}",
	"SELECT s.*, o.id FROM (SELECT d.kind, min({D}) AS best FROM {R} GROUP BY 1) s JOIN owners o ON o.team = s.kind WHERE o.id > {n} ORDER BY best, o.id {L}",
	"SELECT d.id FROM (SELECT DISTINCT ON (d.owner) * FROM {R} WHERE {W} ORDER BY d.owner, {K}, d.id) d WHERE {W} ORDER BY {D} {L}",
	"SELECT d.id FROM (SELECT DISTINCT ON (d.owner) * FROM {R} ORDER BY d.owner, {D}) d JOIN owners o ON o.id = d.kind WHERE o.team = {n} ORDER BY {K} {L}",
	"SELECT d.id, generate_series(1, d.kind) FROM {R} ORDER BY {K}, 2 {L}",
	"SELECT d.id, {D} FROM {R} WHERE {W} UNION ALL SELECT -d.id, {D} FROM owners d ORDER BY 2 {L}",
	"SELECT count(*) FROM docs WHERE id IN (SELECT d.id FROM {R} WHERE {W} ORDER BY {K} {L}) AND kind > 0",
}

var searchParts = map[byte][]string{
	'R': {"docs d", "docs d", "docs d", "shown d", "(SELECT * FROM docs WHERE id % 2 = 0) d"},
	'K': {"{D}", "{D}", "{D}", "{D} DESC", "1 - {D} DESC", "1 - {D}", "{D} * -2 DESC", "1 + {D}", "{D} / 2 NULLS FIRST", "round({D}::numeric), d.id", "{D} + d.kind"},
	'W': {
		"true", "true", "true", "true", "d.kind = 1", "d.kind = {n}", "d.owner = {n}", "d.owner IN (1, {n})", "d.owner > {n}", "d.owner IS NULL", "d.id < 9", "d.id = {n}",
		`d.meta @> '{"k": {n}}'`, "(d.meta ->> 'k')::int <> {n}", "{D} < {x}", "{D} > {x}", "1 - {D} >= {x}", "{x} >= {D} * 2", "({D} < {x} OR d.kind = 0)",
		"(d.owner > {n} OR d.id < 9)", "(d.owner < 9 OR d.id = {n})", "EXISTS (SELECT FROM owners e WHERE e.id = d.owner AND e.id <> {n})", "d.id > {n} AND d.owner > 0",
		`(d.owner = {n} OR d.id < 9 OR d.meta @> '{"k": {n}}')`, "d.owner IN (SELECT id FROM owners WHERE id IN (5, {n}))",
		"(d.id = {n} OR EXISTS (SELECT FROM owners e WHERE e.id = d.owner AND e.id = {n}))", "NOT EXISTS (SELECT FROM owners e WHERE e.team = d.kind AND e.id = {n})",
		"EXISTS (SELECT FROM owners e WHERE e.id = d.owner AND e.team = {n})", "d.owner NOT IN (SELECT id FROM owners WHERE team = {n})",
	},
	'A': {"1", "2", "max(-{D})", "count(*)", "max({D})", "min(d.id)"},
	'c': {"<", ">"},
	'n': {"0", "1", "2", "3"},
	'x': {"-0.2", "0.1", "0.5", "0.9"},
}

var (
	shortLimits = []string{"LIMIT 1", "LIMIT 5", "LIMIT {n}", "LIMIT 3 OFFSET {n}", "LIMIT 2 OFFSET 1{n}", "LIMIT 70"}
	longLimits  = []string{"LIMIT 500", "LIMIT NULL", "OFFSET 80", ""}
)

func (r random) vector() string {
	return fmt.Sprintf("'[%.5f,%.5f,%.5f]'", r.NormFloat64()/2, r.NormFloat64()/2, r.NormFloat64()/2)
}

func (r random) search(limits []string) string {
	distance := fmt.Sprintf(r.one("(d.v <-> %s)", "(d.v <=> %s)", "(%s <#> d.v)", "(d.v <+> %s)", "inner_product(d.v, %s)", "l2_distance(%s, d.v)"), r.vector())
	sql := strings.ReplaceAll(pick(r, searches), "{K}", pick(r, searchParts['K']))
	for placeholder.MatchString(sql) {
		sql = placeholder.ReplaceAllStringFunc(sql, func(p string) string {
			switch p[1] {
			case 'D':
				return distance
			case 'V':
				return r.vector()
			case 'L':
				return pick(r, limits)
			}
			return pick(r, searchParts[p[1]])
		})
	}
	return sql
}

func TestIndexesChangeNoSearch(t *testing.T) {
	dsn := harness.Start(t).DSN()
	// So few rows leave the indexes flat, and so exact at any limit.
	t.Run("flat", func(t *testing.T) {
		indexed := func(plan string) bool { return strings.Contains(plan, "docs_v_idx") }
		share := compareSearches(t, newDatabase(t, dsn, ""), 100, slices.Concat(shortLimits, longLimits), indexed)
		if share < 0.2 {
			t.Errorf("only %.2f of the searches used an index", share)
		}
	})
	// In three dimensions, a walk this wide misses none of the first rows.
	t.Run("graph", func(t *testing.T) {
		s := newDatabase(t, dsn, "")
		s.must("SET hnsw.ef_search = 100")
		share := compareSearches(t, s, graphRows, shortLimits, walksGraph)
		if share < 0.15 {
			t.Errorf("only %.2f of the searches walked a graph", share)
		}
	})
}

// graphRows is enough for even the partial index, with a quarter of them, to be a graph.
const graphRows = 2400

var walkReport = regexp.MustCompile(`Strategy: graph walk\W+Reason: [^:]*Vectors Visited: (\d+)`)

// walksGraph goes by the vectors visited, since a flat index reports a walk too.
// It visits all that it has: every row, or about a quarter if it is the partial one.
func walksGraph(plan string) bool {
	match := walkReport.FindStringSubmatch(plan)
	if match == nil {
		return false
	}
	most := graphRows / 2
	if strings.Contains(plan, "docs_v_idx3") {
		most = graphRows / 5
	}
	visited, err := strconv.Atoi(match[1])
	return err == nil && visited > 0 && visited < most
}

// compareSearches puts searches with and without the indexes. It returns the share
// of them whose plan counts.
func compareSearches(t *testing.T, s *session, rows int, limits []string, counts func(plan string) bool) float64 {
	r := newRandom()
	s.must(searchSchema)
	s.must("SET synchronous_commit = off")
	docs := make([]string, rows)
	for id := range docs {
		docs[id] = fmt.Sprintf(`(%d, nullif(%d, 11), %d, '{"k": %d}', %s)`, id, r.IntN(12), r.IntN(4), r.IntN(9), r.vector())
	}
	s.must("INSERT INTO docs VALUES " + strings.Join(docs, ", "))
	for id := range 10 {
		s.must(fmt.Sprintf("INSERT INTO owners VALUES (%d, %d, %s)", id, id%4, r.vector()))
	}
	count, counted := 400**rounds, 0
	for range count {
		s.must(fmt.Sprintf("UPDATE docs SET v = %s, kind = %d WHERE id = %d", r.vector(), r.IntN(4), r.IntN(rows)))
		sql := r.search(limits)
		s.must("SET enable_indexscan = off")
		want := s.must(sql)
		s.must("SET enable_indexscan = on; SET enable_seqscan = " + r.one("on", "on", "off"))
		if d := difference(s.ask(sql, ""), want.lines); d != "" {
			t.Errorf("%s\n%s", sql, d)
		}
		if counts(strings.Join(s.must("EXPLAIN ANALYZE "+sql).lines, " ")) {
			counted++
		}
	}
	return float64(counted) / float64(count)
}
