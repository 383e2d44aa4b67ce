package bench

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"yisql/internal/base/simd"
)

type metric struct {
	operator, class string
	distance        func(a, b []float32) float32 // orders rows as the operator does
}

var metrics = map[string]metric{
	"l2":     {"<->", "vector_l2_ops", simd.L2Squared},
	"cosine": {"<=>", "vector_cosine_ops", func(a, b []float32) float32 { return float32(simd.CosineDistance(a, b)) }},
	"ip":     {"<#>", "vector_ip_ops", func(a, b []float32) float32 { return -simd.Dot(a, b) }},
}

// A truth knows the right answers to some queries, over one set of rows.
type truth struct {
	data    *dataset
	metric  metric
	ids     []int       // of the rows that qualify, in order
	nearest [][]float32 // for each query, its k least distances, in order
}

// newTruth scans the rows for each of the first queries.
func newTruth(data *dataset, metric metric, ids []int, queries, k int) *truth {
	t := &truth{data, metric, ids, make([][]float32, min(queries, len(data.queries)))}
	var group sync.WaitGroup
	workers := runtime.GOMAXPROCS(0)
	for worker := range workers {
		group.Go(func() { t.scan(worker*len(t.nearest)/workers, (worker+1)*len(t.nearest)/workers, k) })
	}
	group.Wait()
	return t
}

// scan has the rows in its outer loop, so that the queries stay in the cache.
func (t *truth) scan(first, end, k int) {
	scratch := t.data.scratch()
	for _, id := range t.ids {
		vector := t.data.vector(id, scratch)
		for q := first; q < end; q++ {
			best, distance := t.nearest[q], t.metric.distance(t.data.queries[q], vector)
			if len(best) == k && distance >= best[k-1] || math.IsNaN(float64(distance)) {
				continue
			}
			at, _ := slices.BinarySearch(best, distance)
			t.nearest[q] = slices.Insert(best[:min(len(best), k-1)], at, distance)
		}
	}
}

// hits counts the rows of an answer that belong in it. It goes by distance,
// since any of several rows that tie for the last place is right.
func (t *truth) hits(query int, answer []int) (int, error) {
	best, scratch, hits := t.nearest[query], t.data.scratch(), 0
	for i, id := range answer {
		if _, ok := slices.BinarySearch(t.ids, id); !ok {
			return 0, fmt.Errorf("a search returned row %d, which is deleted or fails the filter", id)
		}
		if slices.Contains(answer[:i], id) {
			return 0, fmt.Errorf("a search returned row %d twice", id)
		}
		if len(best) == 0 {
			continue
		}
		last := float64(best[len(best)-1])
		if float64(t.metric.distance(t.data.queries[query], t.data.vector(id, scratch))) <= last+1e-6*math.Abs(last) {
			hits++
		}
	}
	return min(hits, len(best)), nil
}
