package simd

import (
	"math"
	"unsafe"
)

// L2Squared returns the squared Euclidean distance between a and b.
func L2Squared(a, b []float32) float32 {
	mustMatch(len(a), len(b))
	if active >= avx2 {
		return l2SquaredAVX2(a, b)
	}
	return l2SquaredGo(a, b)
}

// Dot returns the inner product of a and b.
func Dot(a, b []float32) float32 {
	mustMatch(len(a), len(b))
	if active >= avx2 {
		return dotAVX2(a, b)
	}
	return dotGo(a, b)
}

// L1 returns the taxicab distance between a and b.
func L1(a, b []float32) float32 {
	mustMatch(len(a), len(b))
	if active >= avx2 {
		return l1AVX2(a, b)
	}
	return l1Go(a, b)
}

// CosineDistance returns one minus the cosine of the angle between a and b,
// within [0, 2]. As in pgvector, it is NaN when either is zero.
func CosineDistance(a, b []float32) float64 {
	mustMatch(len(a), len(b))
	var ab, aa, bb float32
	if active >= avx2 {
		ab, aa, bb = cosineSumsAVX2(a, b)
	} else {
		ab, aa, bb = cosineSumsGo(a, b)
	}
	similarity := float64(ab) / math.Sqrt(float64(aa)*float64(bb))
	return 1 - max(-1, min(1, similarity))
}

// Normalize sets dst to src scaled to length one; they may be the same slice.
// For a zero vector it zeroes dst and returns false.
func Normalize(dst, src []float32) bool {
	mustMatch(len(dst), len(src))
	squares := float64(Dot(src, src))
	if squares < 1e-30 || squares > 1e30 { // float32 may have lost it
		squares = 0
		for _, x := range src {
			squares += float64(x) * float64(x)
		}
	}
	if squares == 0 {
		clear(dst)
		return false
	}
	factor := 1 / math.Sqrt(squares)
	for i, x := range src {
		dst[i] = float32(float64(x) * factor)
	}
	return true
}

// Floats views little-endian bytes as float32s without copying them.
func Floats(b []byte) []float32 {
	if len(b) < 4 {
		return nil
	}
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/4)
}

// Prefetch asks the processor to bring b into its cache.
func Prefetch(b []byte) { prefetch(b) }

// PrefetchValue is Prefetch for the memory of one value.
func PrefetchValue[T any](p *T) {
	prefetch(unsafe.Slice((*byte)(unsafe.Pointer(p)), unsafe.Sizeof(*p)))
}

func mustMatch(a, b int) {
	if a != b {
		panic("simd: lengths do not match")
	}
}

func l2SquaredGo(a, b []float32) float32 {
	var s0, s1, s2, s3 float32
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		d0, d1, d2, d3 := a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
		s0, s1, s2, s3 = s0+d0*d0, s1+d1*d1, s2+d2*d2, s3+d3*d3
	}
	for i, x := range a {
		s0 += (x - b[i]) * (x - b[i])
	}
	return (s0 + s1) + (s2 + s3)
}

func dotGo(a, b []float32) float32 {
	var s0, s1, s2, s3 float32
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
	}
	for i, x := range a {
		s0 += x * b[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func l1Go(a, b []float32) (sum float32) {
	for i, x := range a {
		sum += math.Float32frombits(math.Float32bits(x-b[i]) &^ (1 << 31))
	}
	return sum
}

func cosineSumsGo(a, b []float32) (ab, aa, bb float32) {
	return dotGo(a, b), dotGo(a, a), dotGo(b, b)
}
