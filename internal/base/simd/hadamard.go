package simd

// HadamardBlock is the number of values that Hadamard mixes with each other.
const HadamardBlock = 32

// Hadamard multiplies v by factors, value by value, then applies the
// unnormalised Walsh-Hadamard transform to each block of v.
func Hadamard(v, factors []float32) {
	mustMatch(len(v), len(factors))
	mustMatch(len(v)%HadamardBlock, 0)
	if active >= avx2 {
		hadamardAVX2(v, factors)
	} else {
		hadamardGo(v, factors)
	}
}

func hadamardGo(v, factors []float32) {
	for i := range v {
		v[i] *= factors[i]
	}
	for span := 1; span < HadamardBlock; span *= 2 {
		for start := 0; start < len(v); start += 2 * span {
			for i := start; i < start+span; i++ {
				v[i], v[i+span] = v[i]+v[i+span], v[i]-v[i+span]
			}
		}
	}
}
