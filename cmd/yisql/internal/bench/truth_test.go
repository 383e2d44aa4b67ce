package bench

import (
	"slices"
	"testing"
)

func TestTruthEqualsASort(t *testing.T) {
	vectors := synthesize(220, 5)
	data := &dataset{dimensions: 5, vectors: vectors[20:], queries: vectors[:20]}
	ids := idRange(100, 200) // half of them past the end of the data
	for name, metric := range metrics {
		got := newTruth(data, metric, ids, maxQueries, 10)
		for q, query := range data.queries {
			var want []float32
			for _, id := range ids {
				want = append(want, metric.distance(query, data.vector(id, data.scratch())))
			}
			slices.Sort(want)
			if !slices.Equal(got.nearest[q], want[:10]) {
				t.Errorf("%s, query %d: got %v, want %v", name, q, got.nearest[q], want[:10])
			}
		}
	}
}

func TestHitsAllowTiesButNotDeadRows(t *testing.T) {
	data := &dataset{dimensions: 1, vectors: [][]float32{{0}, {1}, {-1}, {5}, {0}}, queries: [][]float32{{0}}}
	truth := newTruth(data, metrics["l2"], idRange(0, 4), 1, 2)
	for _, c := range []struct {
		answer []int
		hits   int // -1 for a failure
	}{{[]int{0, 1}, 2}, {[]int{0, 2}, 2}, {[]int{0, 3}, 1}, {nil, 0}, {[]int{0, 4}, -1}, {[]int{0, 0}, -1}} {
		if hits, err := truth.hits(0, c.answer); (err != nil) != (c.hits < 0) || err == nil && hits != c.hits {
			t.Errorf("%v: got %d, %v; want %d", c.answer, hits, err, c.hits)
		}
	}
}
