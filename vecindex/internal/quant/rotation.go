package quant

import (
	"math"

	"yisql/internal/base/simd"
)

// A rotation is a fixed, random-looking orthogonal map. Each round shuffles
// the values, flips some signs and mixes them in blocks of 32, so three rounds
// spread any one value over more than MaxDimensions.
//
// Stored codes depend on it: the same size must give the same map for good.
type rotation [3]struct {
	sources []uint16
	factors []float32 // ±1/√32
}

func newRotation(size int) *rotation {
	var r rotation
	random := splitMix(size)
	for i := range r {
		sources, factors := make([]uint16, size), make([]float32, size)
		for j := range sources {
			k := random.below(j + 1)
			sources[j] = sources[k]
			sources[k] = uint16(j)
			factors[j] = float32(1-2*random.below(2)) * (math.Sqrt2 / 8)
		}
		r[i].sources, r[i].factors = sources, factors
	}
	return &r
}

// apply rotates v, overwriting it and spare, and returns whichever of the two
// holds the result.
func (r *rotation) apply(v, spare []float32) []float32 {
	for i := range r {
		spare = spare[:len(r[i].sources)]
		for j, source := range r[i].sources {
			spare[j] = v[source]
		}
		simd.Hadamard(spare, r[i].factors)
		v, spare = spare, v
	}
	return v
}

// undo is the inverse of apply.
func (r *rotation) undo(v, spare []float32) []float32 {
	for i := len(r) - 1; i >= 0; i-- {
		for j := range spare {
			spare[j] = 1
		}
		simd.Hadamard(v, spare)
		for j, source := range r[i].sources {
			spare[source] = v[j] * r[i].factors[j]
		}
		v, spare = spare, v
	}
	return v
}

// splitMix is the SplitMix64 generator. It is spelled out because its
// sequence is part of the stored format.
type splitMix uint64

func (s *splitMix) below(n int) int {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return int((z ^ z>>31) % uint64(n))
}
