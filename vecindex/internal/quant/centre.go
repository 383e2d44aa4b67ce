package quant

import (
	"cmp"
	"slices"
)

// centreOf returns the mean of the sample without its farthest twentieth. One
// absurd row would drag a plain mean so far off that all the others looked
// alike from there.
func centreOf(dims int, sample [][]float32) []float32 {
	type ranked struct {
		vector   []float32
		distance float64
	}
	rough := mean(dims, sample)
	byDistance := make([]ranked, len(sample))
	for i, v := range sample {
		byDistance[i].vector = v
		for j, x := range v {
			d := float64(x) - float64(rough[j])
			byDistance[i].distance += d * d
		}
	}
	slices.SortStableFunc(byDistance, func(a, b ranked) int { return cmp.Compare(a.distance, b.distance) })
	kept := make([][]float32, min(len(sample), max(1, len(sample)*19/20)))
	for i := range kept {
		kept[i] = byDistance[i].vector
	}
	return mean(dims, kept)
}

func mean(dims int, vectors [][]float32) []float32 {
	sums := make([]float64, dims)
	for _, v := range vectors {
		for j, x := range v {
			sums[j] += float64(x)
		}
	}
	result := make([]float32, dims)
	for j, sum := range sums {
		result[j] = bounded(float32(sum / float64(max(1, len(vectors)))))
	}
	return result
}
