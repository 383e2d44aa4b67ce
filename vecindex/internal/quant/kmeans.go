package quant

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/debug"

	"golang.org/x/sync/errgroup"

	"yisql/internal/base/simd"
)

// PQSample is how many vectors NewPQ can use. It needs only one.
const PQSample = 8192

const kmeansRounds = 10

// NewPQ trains a product quantizer on the sample.
func NewPQ(dims int, sample [][]float32) Quantizer {
	// Long vectors get a smaller sample, which keeps training to seconds.
	limit := max(1024, min(PQSample, PQSample*512/dims))
	if len(sample) > limit {
		thinned := make([][]float32, limit)
		for i := range thinned {
			thinned[i] = sample[i*len(sample)/limit]
		}
		sample = thinned
	}
	columns := make([]simd.Row, dims)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for s := range PQCodeSize(dims) {
		if from, to := subspace(s, dims); from < to && len(sample) > 0 {
			group.Go(func() (err error) {
				defer func() {
					if cause := recover(); cause != nil {
						err = fmt.Errorf("training a product quantizer: %v\n%s", cause, debug.Stack())
					}
				}()
				newClustering(sample, from, columns[from:to]).run()
				return nil
			})
		}
	}
	if err := group.Wait(); err != nil {
		panic(err) // on the caller's goroutine, which can contain it
	}
	return newProduct(columns)
}

// A clustering finds the 256 centroids of one subspace by k-means.
type clustering struct {
	points  [][]float32
	columns []simd.Row
	random  *rand.Rand
}

func newClustering(sample [][]float32, from int, columns []simd.Row) *clustering {
	width := len(columns)
	values, points := make([]float32, len(sample)*width), make([][]float32, len(sample))
	for i, v := range sample {
		points[i] = values[i*width:][:width]
		for d := range width {
			points[i][d] = bounded(v[from+d])
		}
	}
	return &clustering{points, columns, rand.New(rand.NewPCG(uint64(from), 1))}
}

func (k *clustering) run() {
	k.seed()
	for range kmeansRounds {
		k.refine()
	}
}

// seed is k-means++: a point's chance to be the next centroid is its squared
// distance from those so far, so copies of one point get only one.
func (k *clustering) seed() {
	gaps := make([]float32, len(k.points))
	chosen := k.points[k.random.IntN(len(k.points))]
	for number := range 256 {
		for d, x := range chosen {
			k.columns[d][number] = x
		}
		var total float64
		for i, p := range k.points {
			if gap := simd.L2Squared(p, chosen); number == 0 || gap < gaps[i] {
				gaps[i] = gap
			}
			total += float64(gaps[i])
		}
		draw := total * k.random.Float64()
		for i, gap := range gaps {
			draw -= float64(gap)
			if draw < 0 {
				chosen = k.points[i]
				break
			}
		}
	}
}

// refine moves each centroid to the mean of the points nearest to it.
func (k *clustering) refine() {
	var distances simd.Row
	var counts [256]int
	sums := make([][256]float64, len(k.columns))
	for _, p := range k.points {
		simd.ColumnL2(&distances, p, k.columns)
		nearest := simd.Least(&distances)
		counts[nearest]++
		for d, x := range p {
			sums[d][nearest] += float64(x)
		}
	}
	for d := range sums {
		for number, count := range counts {
			if count > 0 {
				k.columns[d][number] = float32(sums[d][number] / float64(count))
			}
		}
	}
}
