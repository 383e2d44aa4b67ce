// These tests have one client and many rows, which is slow under the race detector.

//go:build !race

package search

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const pageCount = 8

// noise has no clusters, so that a walk often finds a row late.
func noise(seed uint64, dimensions int) func() vector {
	data := newClusters(seed, 0, dimensions)
	return func() vector { return data.near(make(vector, dimensions), 1) }
}

// checkPages reads the first pages of a search whose $2 and $3 are the LIMIT and
// the OFFSET. Each must be full, in order and new, and together they must reach the
// recall floor. It calls between before each page.
func (x *table) checkPages(s search, queries []vector, between func(page int)) {
	x.t.Helper()
	found, wanted := 0, 0
	for _, q := range queries {
		matches, distances, seen := x.exact(q, s.keep), map[int64]float64{}, map[int64]bool{}
		for _, n := range matches {
			distances[n.id] = n.distance
		}
		for page := range pageCount {
			between(page)
			ids := x.fetch(s.sql, append([]any{q.String(), s.k, s.offset + page*s.k}, s.args...)...)
			if len(ids) != s.k {
				x.t.Fatalf("page %d has %d rows", page, len(ids))
			}
			for i, id := range ids {
				distance, matching := distances[id]
				if seen[id] || !matching || i > 0 && distance < distances[ids[i-1]]-1e-4 {
					x.t.Fatalf("row %d of page %d is repeated, out of order, or does not match", id, page)
				}
				seen[id] = true
				if distance <= matches[s.offset+pageCount*s.k-1].distance {
					found++
				}
			}
			wanted += s.k
		}
	}
	if recall := float64(found) / float64(wanted); recall < recallFloor {
		x.t.Errorf("recall %.3f, want at least %v", recall, recallFloor)
	}
}

func TestPagesNeverOverlap(t *testing.T) {
	const rows, dimensions = 8000, 48
	draw := noise(21, dimensions)
	x := newTable(t, start(t), l2, dimensions)
	// Every fifth vector is there three times.
	for vectors := repeat(rows, draw); len(vectors) > 0; vectors = vectors[1000:] {
		x.insert(slices.Concat(vectors[:1000], vectors[:200], vectors[:200]))
	}
	x.Run(x.sql("VACUUM {t}"))
	many := repeat(120, draw)
	queries := many[:12]
	const page = " LIMIT $2 OFFSET $3"
	every := func(step int64) func(neighbour) bool { return func(n neighbour) bool { return n.id%step == 0 } }

	for name, s := range map[string]search{
		"plain":            {sql: "SELECT id FROM {t} ORDER BY v <-> $1" + page, k: 10},
		"of one row":       {sql: "SELECT id FROM {t} ORDER BY v <-> $1" + page, k: 1},
		"of 25 rows":       {sql: "SELECT id FROM {t} ORDER BY v <-> $1" + page, k: 25},
		"from the fourth":  {sql: "SELECT id FROM {t} ORDER BY v <-> $1" + page, k: 10, offset: 3},
		"with ties broken": {sql: "SELECT id FROM {t} ORDER BY v <-> $1, id DESC" + page, k: 10},
		"by similarity":    {sql: "SELECT id FROM {t} ORDER BY 1 - (v <-> $1) DESC" + page, k: 10},
		"ranked":           {sql: "SELECT id, rank() OVER (ORDER BY v <-> $1) FROM {t} ORDER BY v <-> $1" + page, k: 10},
		"half of the rows": {sql: "SELECT id FROM {t} WHERE plain % 2 = 0 ORDER BY v <-> $1" + page, k: 10, keep: every(2)},
		"few rows":         {sql: "SELECT id FROM {t} WHERE plain % 20 = 0 ORDER BY v <-> $1" + page, k: 10, keep: every(20)},
		"a range":          {sql: "SELECT id FROM {t} WHERE indexed < 2000 ORDER BY v <-> $1" + page, k: 10, keep: func(n neighbour) bool { return n.id < 2000 }},
		"joined":           {sql: "SELECT a.id FROM {t} a JOIN {t} b USING (id) WHERE b.plain % 2 = 0 ORDER BY a.v <-> $1" + page, k: 10, keep: every(2)},
		"query from a row": {sql: "WITH q AS MATERIALIZED (SELECT $1::vector AS v) SELECT id FROM {t} i, q ORDER BY i.v <-> q.v" + page, k: 10},
		"of a union": {sql: `SELECT id, v <-> $1 FROM {t} WHERE plain % 2 = 0
			UNION ALL SELECT id, v <-> $1 FROM {t} WHERE plain % 2 = 1 ORDER BY 2` + page, k: 10},
	} {
		// Small pages get more queries, so that each recall is of about as many rows.
		t.Run(name, func(t *testing.T) { x.in(t).checkPages(s, many[:max(len(queries), len(many)/s.k)], func(int) {}) })
	}

	t.Run("the first page needs no OFFSET", func(t *testing.T) {
		x := x.in(t)
		for _, q := range queries {
			first := x.fetch(topTen.sql, q.String())
			if paged := x.fetch("SELECT id FROM {t} ORDER BY v <-> $1"+page, q.String(), 10, 0); !slices.Equal(first, paged) {
				t.Errorf("got %v and %v", first, paged)
			}
		}
	})
	t.Run("whatever the statement was asked before", func(t *testing.T) {
		x := x.in(t)
		const sql = "SELECT id FROM {t} WHERE indexed < $4 ORDER BY v <-> $1" + page
		s := search{sql: sql, k: 10, keep: func(n neighbour) bool { return n.id < 1000 }, args: []any{1000}}
		x.checkPages(s, queries, func(page int) { x.fetch(sql, queries[0].String(), 10, 0, []int{rows, 20}[page%2]) })

		// One scan serves all three bounds, and reports on the last.
		plan := x.Text(x.sql(`EXPLAIN ANALYZE SELECT FROM unnest('{8000, 8000, 1000}'::int[]) below,
			LATERAL (SELECT id FROM {t} WHERE indexed < below ORDER BY v <-> $1 LIMIT 10) found`), queries[0].String())
		if !strings.Contains(plan, "Reason: 1000 rows may match") {
			t.Errorf("the last search went by the others:\n%s", plan)
		}
	})
}

func TestPagesKeepTiesInOrder(t *testing.T) {
	draw := noise(22, 4)
	x := newTable(t, start(t), l2, 4)
	for copies := range 16 {
		x.insert(slices.Repeat([]vector{draw()}, 1+copies*copies%37))
	}
	x.insert(slices.Repeat([]vector{draw()}, 150))
	q := draw().String()
	all := x.fetch("SELECT id FROM {t} ORDER BY v <-> $1, id DESC", q)
	for _, size := range []int{1, 7, 40} {
		for offset := 0; offset < len(all); offset += 11 {
			got := x.fetch(fmt.Sprintf("SELECT id FROM {t} ORDER BY v <-> $1, id DESC LIMIT %d OFFSET $2", size), q, offset)
			if want := all[offset:min(offset+size, len(all))]; !slices.Equal(got, want) {
				t.Fatalf("LIMIT %d OFFSET %d: got %v, want %v", size, offset, got, want)
			}
		}
	}
}
