// These tests have one client and many rows, which is slow under the race detector.

//go:build !race

package search

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const chunksPerDocument = 10

// newDocuments makes a table of chunks that lie around their document's centre, with
// the document in both plain and indexed, and a table docs of them.
func newDocuments(t *testing.T, data *clusters, count int) *table {
	x := newTable(t, start(t), cosine, dimensions)
	var chunks []vector
	for range count {
		centre := data.any()
		chunks = append(chunks, repeat(chunksPerDocument, func() vector { return data.near(centre, 0.5) })...)
	}
	x.Run(x.sql("DROP INDEX {t}_graph"))
	x.insert(chunks)
	x.Run(x.sql(`UPDATE {t} SET plain = id / 10, indexed = id / 10;
		CREATE INDEX {t}_graph ON {t} USING hnsw (v vector_cosine_ops);
		CREATE TABLE docs (id bigint PRIMARY KEY, team bigint, title text);
		INSERT INTO docs SELECT DISTINCT plain, plain % 100, 'title ' || plain FROM {t};
		CREATE INDEX ON docs (team)`))
	return x
}

// bestDocuments lists the documents that have a chunk which passes keep, nearest first.
func (x *table) bestDocuments(q vector, keep func(neighbour) bool) (documents []int64) {
	seen := map[int64]bool{}
	for _, n := range x.exact(q, keep) {
		if document := n.id / chunksPerDocument; !seen[document] {
			seen[document], documents = true, append(documents, document)
		}
	}
	return documents
}

// chunksRead returns how many rows the search of a plan yielded.
func chunksRead(t *testing.T, plan string) int {
	match := regexp.MustCompile(`Index Scan using \w+_graph .*rows=(\d+)`).FindStringSubmatch(plan)
	if match == nil {
		t.Fatalf("no search in\n%s", plan)
	}
	rows, err := strconv.Atoi(match[1])
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestBestDocuments(t *testing.T) {
	data := newClusters(23, 8, dimensions)
	x := newDocuments(t, data, 1000)
	queries := repeat(10, data.any)
	const (
		grouped  = "(SELECT indexed AS doc, min(v <=> $1) AS d FROM {t} GROUP BY 1) best"
		distinct = "(SELECT DISTINCT ON (indexed) indexed AS doc, id, v <=> $1 AS d FROM {t} ORDER BY indexed, d) best"
	)
	evenChunks := func(n neighbour) bool { return n.id%2 == 0 }
	teamsBelow := func(team int64) func(neighbour) bool {
		return func(n neighbour) bool { return n.id/chunksPerDocument%100 < team }
	}

	for _, s := range []search{
		{sql: "SELECT plain, min(v <=> $1) AS d FROM {t} GROUP BY plain ORDER BY d"},
		{sql: "SELECT plain FROM {t} GROUP BY plain ORDER BY min(v <=> $1), plain DESC"},
		{sql: "SELECT id / 10, max(1 - (v <=> $1)) AS score FROM {t} GROUP BY 1 ORDER BY score DESC"},
		{sql: "SELECT plain, min(v <=> $1) FROM {t} GROUP BY plain, indexed ORDER BY 1 - min(cosine_distance(v, $1)) DESC"},
		{sql: "SELECT doc FROM " + distinct + " ORDER BY d"},
		{sql: `WITH best AS (SELECT DISTINCT ON (plain) plain, 1 - (v <=> $1) AS score FROM {t} ORDER BY plain, v <=> $1, id)
			SELECT * FROM best ORDER BY score DESC`},
		{sql: "SELECT plain FROM {t} WHERE id % 2 = 0 GROUP BY plain ORDER BY min(v <=> $1)", keep: evenChunks},
		{sql: "SELECT plain FROM {t} GROUP BY plain HAVING plain % 100 < 2 ORDER BY min(v <=> $1)", keep: teamsBelow(2)},
		{sql: "SELECT doc FROM " + distinct + " WHERE doc % 100 < 2 ORDER BY d", keep: teamsBelow(2)},
		{sql: "SELECT d.id, d.title FROM docs d JOIN {t} c ON c.indexed = d.id GROUP BY d.id ORDER BY min(v <=> $1)"},
		{sql: "SELECT d.id, d.title FROM docs d JOIN {t} c ON c.indexed = d.id WHERE team < 2 GROUP BY d.id ORDER BY min(v <=> $1)", keep: teamsBelow(2)},
		{sql: "SELECT doc, title FROM docs JOIN " + grouped + " ON doc = docs.id ORDER BY d"},
		{sql: "SELECT doc, title FROM docs JOIN " + grouped + " ON doc = docs.id WHERE team < 2 ORDER BY d", keep: teamsBelow(2)},
		{sql: "SELECT doc, title FROM " + distinct + " JOIN docs ON doc = docs.id WHERE team < 50 ORDER BY d", keep: teamsBelow(50)},
	} {
		t.Run("", func(t *testing.T) {
			x := x.in(t)
			const pages = 3
			found, paged := 0, s.sql+" LIMIT 10 OFFSET $2"
			for _, q := range queries {
				want := x.bestDocuments(q, s.keep)
				var got []int64
				for page := range pages {
					got = append(got, x.fetch(paged, q.String(), 10*page)...)
					if page > 0 {
						continue
					}
					for _, document := range got {
						if slices.Contains(want[:10], document) {
							found++
						}
					}
				}
				slices.Sort(got)
				if rows := len(got); rows != min(10*pages, len(want)) || len(slices.Compact(got)) != rows {
					t.Fatalf("%s: the pages are short or overlap: %v", s.sql, got)
				}
			}
			if recall := float64(found) / float64(10*len(queries)); recall < recallFloor {
				t.Errorf("%s: recall %.3f", s.sql, recall)
			}
			// At worst, each document's chunks all come before the next one's first.
			plan := x.explain(search{sql: paged, args: []any{0}}, queries[0])
			if !strings.Contains(plan, "Nearest Row For Each: ") || chunksRead(t, plan) > 12*chunksPerDocument {
				t.Errorf("%s reads too much:\n%s", s.sql, plan)
			}
		})
	}

	t.Run("costs at most five plain searches", func(t *testing.T) {
		x := x.in(t)
		plain, documents := 0, 0
		for _, q := range queries {
			plain += visited(t, x.explain(topTen, q))
			documents += visited(t, x.explain(search{sql: "SELECT doc FROM " + grouped + " ORDER BY d LIMIT 10"}, q))
		}
		if documents > 5*plain {
			t.Errorf("visited %d vectors, against %d", documents, plain)
		}
	})
	t.Run("a bound on the best distance ends the search", func(t *testing.T) {
		x := x.in(t)
		bound := x.exact(queries[0], nil)[5].distance + 1e-5
		s := search{sql: "SELECT plain FROM {t} GROUP BY plain HAVING min(v <=> $1) < $2 ORDER BY min(v <=> $1) LIMIT 10", args: []any{bound}}
		want := x.bestDocuments(queries[0], func(n neighbour) bool { return n.distance < bound })
		if got := x.fetch(s.sql, queries[0].String(), bound); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
		if plan := x.explain(s, queries[0]); visited(t, plan) > len(x.rows)/4 {
			t.Errorf("it goes on:\n%s", plan)
		}
	})
	t.Run("stays exact where the nearest row is not enough", func(t *testing.T) {
		x := x.in(t)
		const because = "Exact Because: an aggregate needs more"
		for sql, reason := range map[string]string{
			"SELECT plain, count(*) FROM {t} GROUP BY 1 ORDER BY min(v <=> $1)":                                  because,
			"SELECT plain, min(id) FROM {t} GROUP BY 1 ORDER BY min(v <=> $1)":                                   because,
			"SELECT plain, min(v <-> $1) FROM {t} GROUP BY 1 ORDER BY min(v <=> $1)":                             because,
			"SELECT plain FROM {t} GROUP BY 1 HAVING avg(v <=> $1) < 1 ORDER BY min(v <=> $1)":                   because,
			"SELECT plain FROM {t} GROUP BY 1 ORDER BY max(v <=> $1)":                                            because,
			"SELECT plain FROM {t} GROUP BY 1 ORDER BY min(v <=> $1) + 0":                                        "Exact Because: the sort key adds 0",
			"SELECT plain FROM {t} GROUP BY 1 ORDER BY min(v <=> $1) DESC":                                       "",
			"SELECT plain FROM {t} GROUP BY 1 ORDER BY min(v <=> $1) FILTER (WHERE id % 2 = 0)":                  "",
			"SELECT * FROM (SELECT DISTINCT ON (plain) v <=> $1 d FROM {t} ORDER BY plain, id) s ORDER BY d":     "",
			"SELECT * FROM (SELECT DISTINCT ON (plain) v <=> $1 d FROM {t} ORDER BY plain, d DESC) s ORDER BY d": "",
		} {
			if plan := x.explain(search{sql: sql + " LIMIT 10"}, queries[0]); strings.Contains(plan, "Strategy") || !strings.Contains(plan, reason) {
				t.Errorf("%s:\n%s", sql, plan)
			}
		}
	})
}
