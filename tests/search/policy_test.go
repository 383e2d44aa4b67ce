// These tests have one client and many rows, which is slow under the race detector.

//go:build !race

package search

import (
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A policy gets the index scan, the index condition and the listing that the same
// condition gets in WHERE, and so the same rows.
func TestPoliciesAreFilters(t *testing.T) {
	data := newClusters(1, 16, dimensions)
	x := namedTable(t, start(t), "chunk", l2, dimensions)
	x.Run("DROP INDEX chunk_graph")
	x.insert(repeat(4000, data.any))
	x.Run(x.sql(permissionSchema) + `;
		CREATE INDEX chunk_graph ON chunk USING hnsw (v vector_l2_ops, team);
		CREATE ROLE tenant; GRANT SELECT ON ALL TABLES IN SCHEMA public TO tenant;
		ALTER TABLE chunk ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON chunk USING (false)`)
	queries := repeat(3, data.any)
	const person = "current_setting('app.person')::int"

	for condition, served := range map[string]string{
		"team = " + person: "Index Cond: ",
		"team IN (SELECT m.team FROM member m WHERE person = " + person + ")":                                "Index Scan using chunk_graph",
		"EXISTS (SELECT FROM doc d WHERE d.id = chunk.doc AND d.team = " + person + ")":                      "Listing: ",
		"indexed = -1 OR doc IN (SELECT d.id FROM doc d WHERE d.team = " + person + ")":                      "Listing: ",
		"EXISTS (SELECT FROM doc d JOIN member m USING (team) WHERE d.id = doc AND person = " + person + ")": "Listing: ",
	} {
		x.Run("RESET ROLE; ALTER POLICY p ON chunk USING (" + condition + "); SET ROLE tenant")
		for _, who := range []int64{3, 0} {
			x.Run("SET app.person = " + strconv.FormatInt(who, 10))
			found := 0
			for _, q := range queries {
				want := x.exact(q, func(n neighbour) bool { return n.id/10%2*(n.id/10%500) == who })[:10]
				// The division fails on any row that the policy hides.
				got := x.fetch("SELECT id FROM chunk WHERE 1 / (team = $2)::int = 1 ORDER BY v <-> $1 LIMIT 10", q.String(), who)
				if len(got) != 10 {
					t.Fatalf("%s gave person %d only %d rows", condition, who, len(got))
				}
				found += len(slices.DeleteFunc(want, func(n neighbour) bool { return !slices.Contains(got, n.id) }))
			}
			if recall := float64(found) / float64(10*len(queries)); recall < recallFloor {
				t.Errorf("%s: recall %.2f for person %d", condition, recall, who)
			}
		}
		plan := x.explain(topTen, queries[0])
		if !strings.Contains(plan, "Index Scan using chunk_graph") || !strings.Contains(plan, served) {
			t.Errorf("%s: no %q in\n%s", condition, served, plan)
		}
	}
}
