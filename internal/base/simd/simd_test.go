package simd

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// atEveryLevel runs test with each family of kernels that this processor has.
func atEveryLevel(t *testing.T, test func(t *testing.T, r *rand.Rand)) {
	defer func() { active = detect() }()
	for active = portable; active <= detect(); active++ {
		t.Run(Level(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

func randomFloats(r *rand.Rand, n int) []float32 {
	v := make([]float32, n+1)[1:] // not aligned to a register
	for i := range v {
		v[i] = float32(r.NormFloat64())
	}
	return v
}

func randomBytes(r *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(r.Uint32())
	}
	return b
}

func randomSlots(r *rand.Rand, n, limit int) []uint32 {
	slots := make([]uint32, n)
	for i := range slots {
		slots[i] = uint32(r.IntN(limit))
	}
	return slots
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func TestFloatDistances(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, r *rand.Rand) {
		for _, n := range append(r.Perm(140), 784, 16000) {
			a, b := randomFloats(r, n), randomFloats(r, n)
			var l2, l1, ab, aa, bb float64
			for i := range a {
				x, y := float64(a[i]), float64(b[i])
				l2, l1, ab, aa, bb = l2+(x-y)*(x-y), l1+math.Abs(x-y), ab+x*y, aa+x*x, bb+y*y
			}
			tolerance := 1e-5 * float64(n)
			near(t, "L2Squared", float64(L2Squared(a, b)), l2, tolerance)
			near(t, "L1", float64(L1(a, b)), l1, tolerance)
			near(t, "Dot", float64(Dot(a, b)), ab, tolerance)
			if n > 0 {
				near(t, "CosineDistance", CosineDistance(a, b), 1-ab/math.Sqrt(aa*bb), 1e-5)
				near(t, "CosineDistance to itself", CosineDistance(a, a), 0, 0)
			}
		}
	})
}

func TestExtremeValues(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, _ *rand.Rand) {
		huge := []float32{3e38}
		if !math.IsNaN(CosineDistance([]float32{1, 2}, []float32{0, 0})) || !math.IsNaN(CosineDistance(huge, huge)) {
			t.Error("the cosine of a zero or overflowing vector is not NaN")
		}
		if !math.IsInf(float64(Dot(huge, huge)), 1) {
			t.Error("an overflowing product is not infinite")
		}
		for _, x := range []float32{1e-42, 1e-20, 1, 1e20, 3e38} {
			v := []float32{x, -x, x, x}
			if !Normalize(v, v) || !slices.Equal(v, []float32{.5, -.5, .5, .5}) {
				t.Errorf("Normalize of %v gave %v", x, v)
			}
		}
		if Normalize(make([]float32, 3), make([]float32, 3)) {
			t.Error("normalised a zero vector")
		}
	})
}

func TestEveryHalf(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, _ *rand.Rand) {
		var src []byte
		for h := range 1<<16 + 3 {
			src = binary.LittleEndian.AppendUint16(src, uint16(h))
		}
		dst := make([]float32, len(src)/2)
		HalfToFloat(dst, src)
		for h, got := range dst {
			exponent, fraction := h>>10&31, float64(h&1023)
			want := math.Ldexp(1024+fraction, exponent-25)
			switch exponent {
			case 0:
				want = math.Ldexp(fraction, -24)
			case 31:
				want = math.Inf(1) * (1 - min(1, fraction)) // NaN with a fraction
			}
			want *= float64(1 - h>>14&2)
			if float64(got) != want && (!math.IsNaN(want) || !math.IsNaN(float64(got))) {
				t.Fatalf("half %#x = %v, want %v", h, got, want)
			}
		}
	})
}

func TestBitDistances(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 40; n++ {
		a, b := randomBytes(r, n), randomBytes(r, n)
		var both, either float64
		for i := range 8 * n {
			x, y := a[i/8]>>(i%8)&1, b[i/8]>>(i%8)&1
			both, either = both+float64(x&y), either+float64(x|y)
		}
		near(t, "Hamming", float64(Hamming(a, b)), either-both, 0)
		near(t, "Jaccard", Jaccard(a, b), 1-both/either, 0)
	}
	near(t, "Jaccard of no bits", Jaccard([]byte{0}, []byte{0}), 1, 0)
}

func TestHadamard(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, r *rand.Rand) {
		got, factors := randomFloats(r, 96), randomFloats(r, 96)
		want := slices.Clone(got)
		Hadamard(got, factors)
		hadamardGo(want, factors)
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// randomInt8s fills values, with the extremes alone if they could saturate.
func randomInt8s(r *rand.Rand, values []byte, extreme bool) Header {
	h := Header{Scale: r.Float32(), Norm: 1e6 * r.Float32(), Bias: r.Float32()}
	sign := 1 - 2*r.IntN(2)
	for i := range values {
		n := r.IntN(255) - 127
		if extreme {
			n = 127 * sign
		}
		values[i], h.Sum = byte(n), h.Sum+int32(n)
	}
	return h
}

var scalarKernels = []struct {
	bits  int
	score func([]float32, []byte, []uint32, *Probe)
	twin  func([]float32, []byte, int, []uint32, *Probe) bool
}{{8, ScoreInt8, scoreInt8Go}, {4, ScoreInt4, scoreInt4Go}}

func TestScalarKernelsEqualTheirTwins(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, r *rand.Rand) {
		for _, k := range scalarKernels {
			for _, size := range []int{32, 64, 96, 128, 416, 16000 * k.bits / 8} {
				const codes = 9
				stride := HeaderSize + size
				arena := make([]byte, codes*stride)
				for code := range slices.Chunk(arena, stride) {
					randomInt8s(r, code[HeaderSize:], r.IntN(3) == 0).Put(code)
				}
				for _, n := range []int{0, 1, 2, 3, 4, 5, 7, 16, 21, 41} {
					p := &Probe{Values: make([]byte, size*8/k.bits), InnerProduct: r.IntN(2) == 0}
					p.Header = randomInt8s(r, p.Values, n%3 == 0)
					slots := randomSlots(r, n, codes)
					got, want := make([]float32, n+4), make([]float32, n+4)
					k.score(got, arena, slots, p)
					k.twin(want, arena, stride, slots, p)
					if !slices.Equal(got, want) {
						t.Fatalf("%d bits, %d bytes: got %v, want %v", k.bits, size, got, want)
					}
				}
			}
		}
	})
}

func TestSlotOutsideTheArenaPanics(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, _ *rand.Rand) {
		p := &Probe{Values: make([]byte, 32)}
		for _, size := range []int{0, 47, 95} {
			for _, slots := range [][]uint32{{1}, {math.MaxUint32}, append(make([]uint32, 50), 1)} {
				func() {
					defer func() {
						if recover() == nil {
							t.Errorf("scored %v in %d bytes", slots, size)
						}
					}()
					ScoreInt8(make([]float32, len(slots)), make([]byte, size, 200), slots, p)
				}()
			}
		}
	})
}

func randomRows(r *rand.Rand, n int) []Row {
	rows := make([]Row, n)
	for i := range rows {
		rows[i] = Row(randomFloats(r, 256))
	}
	return rows
}

func allNear(t *testing.T, what string, got, want []float32) {
	t.Helper()
	for i := range want {
		near(t, what, float64(got[i]), float64(want[i]), 1e-3+1e-5*math.Abs(float64(want[i])))
	}
}

func TestColumnKernels(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, r *rand.Rand) {
		for width := range 30 {
			v, columns := randomFloats(r, width), randomRows(r, width)
			var got, want Row
			ColumnDot(&got, v, columns)
			columnDotGo(&want, v, columns)
			allNear(t, "ColumnDot", got[:], want[:])
			ColumnL2(&got, v, columns)
			columnL2Go(&want, v, columns)
			allNear(t, "ColumnL2", got[:], want[:])
			least := float64(slices.Min(got[:]))
			near(t, "Least", float64(got[Least(&got)]), least, least*1e-4)
		}
	})
}

func TestProductKernels(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, r *rand.Rand) {
		for _, shape := range [][2]int{{4, 4}, {32, 4}, {32, 8}, {64, 28}} {
			subspaces, width := shape[0], shape[1]
			arena, slots := randomBytes(r, 10*subspaces), randomSlots(r, 23, 10)
			got, want := make([]float32, len(slots)), make([]float32, len(slots))

			table := randomRows(r, subspaces)
			ScoreTable(got, arena, slots, table)
			scoreTableGo(want, arena, subspaces, slots, table)
			allNear(t, "ScoreTable", got, want)

			book := Codebook{subspaces, width, randomFloats(r, subspaces*256*width)}
			query := make([]float32, subspaces*width)
			book.Expand(query, arena)
			book.Score(got, arena, slots, query, false)
			scoreCentroidsL2Go(want, arena, subspaces, slots, query, book.Centroids, width)
			allNear(t, "Score", got, want)
			book.Score(got, arena, slots, query, true)
			scoreCentroidsDotGo(want, arena, subspaces, slots, query, book.Centroids, width)
			allNear(t, "Score of inner products", got, want)
		}
	})
}

func BenchmarkL2Squared(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{128, 784} {
		x, y := randomFloats(r, n), randomFloats(r, n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				L2Squared(x, y)
			}
		})
	}
}

// BenchmarkScore takes batches of 32 from an arena that fits the cache, and
// from one that does not.
func BenchmarkScore(b *testing.B) {
	defer func() { active = detect() }()
	r := rand.New(rand.NewPCG(1, 2))
	for i, dims := range []int{128, 832} {
		k := scalarKernels[i]
		stride, p := HeaderSize+dims*k.bits/8, &Probe{Values: make([]byte, dims)}
		for _, bytes := range []int{16 << 10, 128 << 20} {
			arena := slices.Repeat([]byte{0x3f}, bytes)
			slots, out := randomSlots(r, 1<<20, bytes/stride), make([]float32, 32)
			for active = portable; active <= detect(); active++ {
				b.Run(fmt.Sprintf("%dx%dbits/%dKiB/%s", dims, k.bits, bytes>>10, Level()), func(b *testing.B) {
					for at := 0; b.Loop(); at = (at + 32) % len(slots) {
						k.score(out, arena, slots[at:at+32], p)
					}
					b.ReportMetric(float64(b.Elapsed())/float64(32*b.N), "ns/code")
				})
			}
		}
	}
}
