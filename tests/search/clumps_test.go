// This test measures recall, which is slow under the race detector.

//go:build !race

package search

import "testing"

func TestRowsThatArriveInClumps(t *testing.T) {
	const clumps, size, dimensions = 160, 50, 64
	data := newClusters(5, clumps, dimensions)
	x := newTable(t, start(t), l2, dimensions)
	var queries []vector
	for _, centre := range data.centres {
		x.insert(repeat(size, func() vector { return data.near(centre, 0.03) }))
		queries = append(queries, data.near(centre, 0.03))
	}
	x.check(topTen, queries)
	for id := int64(0); id < clumps*size; id += size {
		found := x.fetch(x.sql("SELECT id FROM {t} ORDER BY v {op} $1 LIMIT 1"), x.rows[id].String())
		if found[0] != id {
			t.Errorf("a search for row %d found row %d", id, found[0])
		}
	}
}
