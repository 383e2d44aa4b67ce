// These tests have one client and many rows, which is slow under the race detector.

//go:build !race

package search

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

func TestFiltersAndLimits(t *testing.T) {
	data := newClusters(1, 16, dimensions)
	x := newTable(t, start(t), l2, dimensions)
	const rows = 10_000
	// The ids of a cluster follow one another.
	for _, centre := range data.centres {
		x.insert(repeat(rows/len(data.centres), func() vector { return data.near(centre, 1) }))
	}
	queries := repeat(10, data.any)

	t.Run("shares of the rows", func(t *testing.T) {
		for _, step := range []int64{2, 10, 100, 1000, 10_000} {
			var ids []int64
			for id := int64(0); id < rows; id += step {
				ids = append(ids, id)
			}
			keep := func(n neighbour) bool { return n.id%step == 0 }
			x.in(t).check(search{fmt.Sprintf("SELECT id FROM {t} WHERE plain %% %d = 0 ORDER BY v <-> $1 LIMIT 10", step), 10, 0, keep, nil}, queries)
			x.in(t).check(search{"SELECT id FROM {t} WHERE indexed = ANY ($2) ORDER BY v <-> $1 LIMIT 10", 10, 0, keep, []any{ids}}, queries)
		}
	})
	t.Run("matches far from the query", func(t *testing.T) {
		far := repeat(10, func() vector { return data.near(data.centres[15], 1) })
		for _, column := range []string{"plain", "indexed"} {
			sql := "SELECT id FROM {t} WHERE " + column + " < 1250 ORDER BY v <-> $1 LIMIT 10"
			x.in(t).check(search{sql: sql, k: 10, keep: func(n neighbour) bool { return n.id < 1250 }}, far)
		}
	})
	t.Run("the strategy follows the filter", func(t *testing.T) {
		for filter, want := range map[string][2]string{
			"true":          {"graph walk", "the scan has no filter"},
			"plain % 2 = 0": {"graph walk", "walking on cost less"},
			"indexed >= 0":  {"graph walk", "more than 1000 rows may match"},
			"indexed < 20":  {"score matches", "20 rows may match"},
			"plain < 3":     {"score matches", "only 0 of the walk's first"},
		} {
			plan := x.in(t).explain(search{sql: "SELECT id FROM {t} WHERE " + filter + " ORDER BY v <-> $1 LIMIT 10"}, queries[0])
			for _, part := range []string{"Strategy: " + want[0], "Reason: " + want[1], "Vectors Visited: ", "Pages Read: ", "Rows Removed by Filter: "} {
				if !strings.Contains(plan, part) {
					t.Errorf("%s: no %q in\n%s", filter, part, plan)
				}
			}
		}
	})
	t.Run("a filter on a joined table", func(t *testing.T) {
		x := x.in(t)
		x.Run(x.sql("CREATE TABLE owners (id bigint PRIMARY KEY, copy bigint); INSERT INTO owners SELECT id, id FROM {t}"))
		for _, link := range []string{"o.id = i.indexed", "i.plain = o.id", "o.copy = i.indexed"} {
			for step, strategy := range map[int64]string{2: "graph walk", 2000: "score matches"} {
				s := search{"SELECT i.id FROM {t} i JOIN owners o ON " + link + " WHERE o.copy % $2 = 0 ORDER BY v <-> $1 LIMIT 10", 10, 0,
					func(n neighbour) bool { return n.id%step == 0 }, []any{step}}
				x.check(s, queries[:3])
				if plan := x.explain(s, queries[0]); !strings.Contains(plan, strategy) {
					t.Errorf("want %s for one row in %d:\n%s", strategy, step, plan)
				}
			}
		}
	})
	t.Run("a volatile filter is put to each row once", func(t *testing.T) {
		x := x.in(t)
		x.Run("CREATE SEQUENCE turns")
		const query = "SELECT count(*) FROM (SELECT id FROM {t} WHERE nextval('turns') % 1000 = 0 ORDER BY v <-> $1 LIMIT $2) found"
		for _, limit := range []any{20, nil} { // a walk, and an exact scan
			x.Run("ALTER SEQUENCE turns RESTART")
			x.Expect("10", x.sql(query), queries[0].String(), limit)
			x.Expect(strconv.Itoa(rows), "SELECT currval('turns')")
		}
	})
	t.Run("limits", func(t *testing.T) {
		x := x.in(t)
		x.check(search{sql: "SELECT id FROM {t} ORDER BY v <-> $1 LIMIT 2000", k: 2000}, queries[:3])
		x.check(search{sql: "SELECT id FROM {t} ORDER BY v <-> $1 LIMIT 10 OFFSET 90", k: 10, offset: 90}, queries)
		x.check(search{sql: "SELECT id FROM {t} ORDER BY v <-> $1 LIMIT $2", k: 70, args: []any{70}}, queries)
		x.check(search{sql: "SELECT id FROM {t} ORDER BY v <-> $1 LIMIT $2", k: rows, args: []any{nil}}, queries[:1])
		x.check(search{sql: "SELECT id FROM {t} ORDER BY v <-> $1 LIMIT 20000", k: rows}, queries[:1])
	})
	t.Run("a bound on the distance", func(t *testing.T) {
		x := x.in(t)
		nearest := x.exact(queries[0], nil)
		bound := (nearest[3].distance + nearest[4].distance) / 2
		for _, condition := range []string{"v <-> $1 < $2", "$2 >= l2_distance($1, v)", "10 - 2 * (v <-> $1) > 10 - 2 * $2::float8"} {
			s := search{"SELECT id FROM {t} WHERE " + condition + " ORDER BY v <-> $1 LIMIT 100", 100, 0,
				func(n neighbour) bool { return n.distance < bound }, []any{bound}}
			x.check(s, queries[:1])
			if visited := visited(t, x.explain(s, queries[0])); visited > rows/4 {
				t.Errorf("%s: visited %d vectors of %d", condition, visited, rows)
			}
		}
	})
	t.Run("a cursor as postgres_fdw opens it", func(t *testing.T) {
		x := x.in(t)
		const query = "SELECT id, v FROM public.{t} ORDER BY (v OPERATOR(public.<->) '%s'::public.vector) ASC NULLS LAST"
		x.Run("BEGIN ISOLATION LEVEL REPEATABLE READ; SET LOCAL search_path = pg_catalog")
		defer x.Run("ROLLBACK")
		x.Run(x.sql("DECLARE c CURSOR FOR " + fmt.Sprintf(query, queries[0])))
		first := x.fetch("FETCH 10 FROM c")
		if fmt.Sprint(first) != fmt.Sprint(x.nearestIDs(queries[0], 10)) {
			t.Errorf("got %v, want %v", first, x.nearestIDs(queries[0], 10))
		}
		seen := map[int64]bool{}
		for _, id := range append(first, x.fetch("FETCH ALL FROM c")...) {
			if seen[id] {
				t.Fatalf("row %d came twice", id)
			}
			seen[id] = true
		}
		if len(seen) != rows {
			t.Errorf("the cursor gave %d rows of %d", len(seen), rows)
		}
	})
}
