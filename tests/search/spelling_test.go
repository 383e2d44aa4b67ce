package search

import (
	"slices"
	"strings"
	"testing"
)

// spellings each give the ten nearest rows, of all or of those with an even id.
var spellings = []struct {
	metric metric
	even   bool
	sql    string
}{
	{l2, false, "SELECT id, v <-> $1 AS d FROM {t} ORDER BY d LIMIT 10"},
	{l2, false, "SELECT id, v <-> $1 FROM {t} ORDER BY 2, id DESC FETCH FIRST 10 ROWS ONLY"},
	{l2, false, "SELECT id FROM {t} ORDER BY $1 <-> v LIMIT 10"},
	{l2, false, "SELECT id FROM {t} ORDER BY l2_distance(v, $1) LIMIT 10"},
	{l2, false, "SELECT id FROM {t} ORDER BY v::vector(16) <-> $1::text::vector LIMIT 10"},
	{l2, false, "SELECT id FROM {t} ORDER BY -(v <-> $1) DESC LIMIT 10"},
	{l2, false, "SELECT id FROM {t} ORDER BY 1 / (1 + (v <-> $1)) DESC LIMIT 10"},
	{l2, false, "SELECT id FROM {t} ORDER BY (v <-> $1) ^ 2 / 4 + 1 LIMIT 10"},
	{l2, false, "SELECT id FROM {t} ORDER BY exp(-0.5 * (v <-> $1)) DESC LIMIT 10"},
	{l2, false, "SELECT id FROM {t} ORDER BY round((v <-> $1)::numeric, 8) LIMIT 10"},
	{l2, false, "SELECT id FROM {t} ORDER BY v <-> (SELECT $1::vector FROM tags WHERE id = 0) LIMIT 10"},
	{l2, false, "WITH q AS (SELECT $1::vector AS v) SELECT id FROM {t} i, q ORDER BY i.v <-> q.v LIMIT 10"},
	{l2, false, "WITH q AS MATERIALIZED (SELECT $1::vector AS v) SELECT id FROM {t} i, q ORDER BY i.v <-> q.v LIMIT 10"},
	{l2, false, "WITH n AS MATERIALIZED (SELECT id, v <-> $1 AS d FROM {t} ORDER BY d LIMIT 10) SELECT id FROM n ORDER BY d + 0"},
	{l2, false, "SELECT id FROM (SELECT id FROM {t} ORDER BY v <-> $1) s LIMIT 10"},
	{l2, false, "SELECT id FROM (SELECT id, v <-> $1 AS d FROM {t} ORDER BY id) s ORDER BY d LIMIT 10"},
	{l2, false, "SELECT n.id FROM (VALUES ($1::vector)) q (v) JOIN LATERAL (SELECT id FROM {t} ORDER BY v <-> q.v LIMIT 10) n ON true"},
	{l2, false, "SELECT id FROM {t} LEFT JOIN tags USING (id) ORDER BY v <-> $1 LIMIT 10"},
	{l2, false, "SELECT id, rank() OVER (ORDER BY v <-> $1) FROM {t} ORDER BY v <-> $1 LIMIT 10"},
	{l2, false, "SELECT id, row_number() OVER (ORDER BY v <-> $1) AS n FROM {t} ORDER BY n LIMIT 10"},
	{l2, false, "SELECT id FROM {t} ORDER BY v <-> $1 LIMIT 10 FOR SHARE"},
	{l2, false, "SELECT id FROM {t} ORDER BY apart(v, $1) LIMIT 10"},
	{l2, false, "SELECT id FROM (SELECT * FROM evens UNION ALL SELECT id, v FROM {t} WHERE id % 2 = 1) u ORDER BY v <-> $1 LIMIT 10"},
	{l2, true, "SELECT id FROM evens ORDER BY v <-> $1 LIMIT 10"},
	{l2, true, "SELECT i.id FROM tags JOIN {t} i ON i.id = tags.id WHERE tags.even ORDER BY v <-> $1 LIMIT 10"},
	{l2, true, "SELECT i.id FROM {t} i JOIN tags ON i.id % 2 = tags.id WHERE tags.id = 0 ORDER BY v <-> $1 LIMIT 10"},
	{l2, true, "SELECT id FROM {t} WHERE id IN (SELECT id FROM tags WHERE even) ORDER BY v <-> $1 LIMIT 10"},
	{l2, true, "SELECT id FROM {t} i WHERE EXISTS (SELECT FROM tags WHERE id = i.id AND even) ORDER BY v <-> $1 LIMIT 10"},
	{cosine, false, "SELECT id, 1 - (v <=> $1) AS similarity FROM {t} ORDER BY similarity DESC LIMIT 10"},
	{cosine, false, "WITH s AS (SELECT id, 1 - cosine_distance(v, $1) AS score FROM {t}) SELECT * FROM s WHERE score > -1 ORDER BY score DESC LIMIT 10"},
	{cosine, false, "SELECT id FROM matches($1)"},
	{cosine, false, "SELECT id FROM matches(wanted => 10, query => $1)"},
	// The only index for inner product is partial, and on an expression.
	{innerProduct, true, "SELECT id FROM {t} WHERE id % 2 = 0 ORDER BY 1 + (v::halfvec(16) <#> $1) LIMIT 10"},
	{innerProduct, true, "SELECT id FROM evens ORDER BY inner_product(v::halfvec(16), $1) DESC LIMIT 10"},
	{innerProduct, true, "SELECT id FROM evens ORDER BY (v::halfvec(16) <#> $1) * -1 DESC LIMIT 10"},
}

func TestSpellings(t *testing.T) {
	data := newClusters(2, 8, dimensions)
	// Multiples of 1/64 are the same in half precision.
	draw := func() vector {
		v := data.any()
		for i := range v {
			v[i] = float32(int(v[i]*64)) / 64
		}
		return v
	}
	x := newTable(t, start(t), l2, dimensions)
	x.insert(repeat(2000, draw))
	x.Run(x.sql(`CREATE INDEX ON {t} USING hnsw (v vector_cosine_ops);
		CREATE INDEX ON {t} USING hnsw ((v::halfvec(16)) halfvec_ip_ops) WHERE id % 2 = 0;
		CREATE TABLE tags (id bigint PRIMARY KEY, even bool);
		INSERT INTO tags SELECT id, id % 2 = 0 FROM {t};
		CREATE VIEW evens AS SELECT id, v FROM {t} WHERE id % 2 = 0;
		CREATE FUNCTION apart(a vector, b vector) RETURNS float8 LANGUAGE sql IMMUTABLE STRICT AS 'SELECT a <-> b';
		CREATE FUNCTION matches(query vector, wanted int DEFAULT 10) RETURNS TABLE (id bigint, similarity float8) LANGUAGE sql STABLE
			AS 'SELECT id, 1 - (v <=> query) FROM {t} ORDER BY v <=> query LIMIT wanted'`))
	queries := repeat(5, draw)
	for _, spelling := range spellings {
		t.Run("", func(t *testing.T) {
			x := x.in(t)
			x.metric = spelling.metric
			x.check(search{sql: spelling.sql, k: 10, keep: func(n neighbour) bool { return !spelling.even || n.id%2 == 0 }}, queries)
		})
	}

	t.Run("farthest first stays exact", func(t *testing.T) {
		x := x.in(t)
		want := x.nearestIDs(queries[0], len(x.rows))
		slices.Reverse(want)
		for _, order := range []string{"v <-> $1 DESC", "1 - (v <-> $1)", "(v <-> $1) * -2", "1 / (v <-> $1)"} {
			s := search{sql: "SELECT id FROM {t} ORDER BY " + order + " LIMIT 10"}
			if got := x.fetch(s.sql, queries[0].String()); !slices.Equal(got, want[:10]) || strings.Contains(x.explain(s, queries[0]), "Strategy") {
				t.Errorf("%s: got %v, want %v by a plain sort", order, got, want[:10])
			}
		}
	})
	t.Run("a subquery runs once for its lookup and its filter", func(t *testing.T) {
		x.in(t).Expect("5", x.sql("SELECT count(*) FROM {t} WHERE id IN (SELECT id FROM tags ORDER BY random() LIMIT 5)"))
	})
	t.Run("the neighbours of a row", func(t *testing.T) {
		x := x.in(t)
		got := x.fetch("SELECT a.id FROM {t} a, {t} b WHERE b.id = 7 AND a.id <> b.id ORDER BY a.v <-> b.v LIMIT 4 OFFSET 1")
		if want := x.nearestIDs(x.rows[7], 6)[2:]; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}
