package quant

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"yisql/internal/base/simd"
)

var kinds = []struct {
	name  string
	train func(dims int, sample [][]float32) Quantizer
	// loss is the greatest squared error allowed, as a share of the variance.
	loss float64
}{
	{"scalar8", func(dims int, s [][]float32) Quantizer { return NewScalar(dims, 8, s) }, 0.0002},
	{"scalar4", func(dims int, s [][]float32) Quantizer { return NewScalar(dims, 4, s) }, 0.015},
	{"pq", NewPQ, 0.2},
}

func normalVectors(n, dims int, offset float64) [][]float32 {
	r := rand.New(rand.NewPCG(uint64(n), uint64(dims)))
	vectors := make([][]float32, n)
	for i := range vectors {
		vectors[i] = make([]float32, dims)
		for j := range dims {
			vectors[i][j] = float32(offset + r.NormFloat64())
		}
	}
	return vectors
}

func encodeAll(q Quantizer, vectors [][]float32) (arena []byte, codes [][]byte, slots []uint32) {
	arena = make([]byte, len(vectors)*q.CodeSize())
	codes = slices.Collect(slices.Chunk(arena, q.CodeSize()))
	coder := q.NewCoder()
	for i, v := range vectors {
		coder.Encode(codes[i], v)
		slots = append(slots, uint32(i))
	}
	return arena, codes, slots
}

// meanLoss is the mean squared error per value of a round trip.
func meanLoss(q Quantizer, vectors [][]float32) (loss float64) {
	_, codes, _ := encodeAll(q, vectors)
	coder, decoded := q.NewCoder(), make([]float32, len(vectors[0]))
	for i, v := range vectors {
		coder.Decode(decoded, codes[i])
		loss += float64(simd.L2Squared(decoded, v))
	}
	return loss / float64(len(vectors)*len(decoded))
}

func TestCodesKeepTheVector(t *testing.T) {
	for _, kind := range kinds {
		for _, dims := range []int{1, 2, 3, 33, 100, 128} {
			vectors := normalVectors(700, dims, 1000)
			vectors[0][0] = 1e12 // must not spoil the others
			if loss := meanLoss(kind.train(dims, vectors[:600]), vectors[600:]); !(loss <= kind.loss) {
				t.Errorf("%s, %d dimensions: loss %v, want at most %v", kind.name, dims, loss, kind.loss)
			}
		}
	}
}

func TestRotationSpreadsASingleValue(t *testing.T) {
	for _, dims := range []int{257, 784, 3072, MaxDimensions} {
		vectors := make([][]float32, 10)
		for i := range vectors {
			vectors[i] = make([]float32, dims)
			vectors[i][i*dims/10] = float32(math.Sqrt(float64(dims)))
		}
		if loss := meanLoss(NewScalar(dims, 0, nil), vectors); !(loss <= 0.04) {
			t.Errorf("%d dimensions: loss %v", dims, loss)
		}
	}
}

// Stored codes would silently mean other vectors if the rotation changed.
func TestRotationIsFrozen(t *testing.T) {
	sum := crc32.NewIEEE()
	for _, round := range newRotation(128) {
		fmt.Fprint(sum, round.sources, round.factors)
	}
	if got := sum.Sum32(); got != 0xb2c9800f {
		t.Errorf("checksum %#x", got)
	}
}

func TestScoresAreDistances(t *testing.T) {
	for _, kind := range kinds {
		for _, dims := range []int{1, 5, 96, 300, 1000} {
			// So few vectors are all centroids, so PQ loses nothing.
			vectors := normalVectors(21, dims, 0.5)
			q := kind.train(dims, vectors)
			arena, codes, slots := encodeAll(q, vectors)
			coder, out := q.NewCoder(), make([]float32, len(slots))
			check := func(what string, got, want float32) {
				t.Helper()
				if !(math.Abs(float64(got-want)) <= 0.01*float64(dims)+0.6*math.Sqrt(float64(dims))) {
					t.Fatalf("%s, %d dimensions: %s = %v, want %v", kind.name, dims, what, got, want)
				}
			}
			for i, v := range vectors {
				check("norm", coder.Norm(codes[i]), simd.Dot(v, v))
				for _, set := range []func(Measure){
					func(m Measure) { coder.SetVector(v, m) },
					func(m Measure) { coder.SetCode(codes[i], m) },
				} {
					set(L2)
					coder.Score(out, arena, slots)
					for j, w := range vectors {
						check("half L2", out[j]/2, simd.L2Squared(v, w)/2)
					}
					set(InnerProduct)
					for j, w := range vectors {
						check("inner product", coder.ScoreCode(codes[j]), -simd.Dot(v, w))
					}
				}
			}
		}
	}
}

func TestCodeDistanceIsAMetricOnAwkwardVectors(t *testing.T) {
	const dims = 40
	vectors := normalVectors(20, dims, 0)
	for _, x := range []float32{0, 1e-42, 1e-19, 1e19, 3e38, -3e38} {
		vectors = append(vectors, slices.Repeat([]float32{x}, dims))
	}
	nearCopy := slices.Clone(vectors[0])
	nearCopy[0] += 1e-6
	vectors = append(vectors, nearCopy)
	for _, kind := range kinds {
		for _, sample := range [][][]float32{nil, vectors[:1], vectors} {
			q := kind.train(dims, sample)
			_, codes, _ := encodeAll(q, vectors)
			a, b := q.NewCoder(), q.NewCoder()
			for i := range codes {
				for j := range codes {
					a.SetCode(codes[i], L2)
					b.SetCode(codes[j], L2)
					there, back := a.ScoreCode(codes[j]), b.ScoreCode(codes[i])
					a.SetVector(vectors[i], InnerProduct)
					product := float64(a.ScoreCode(codes[j]))
					if there != back || there < 0 || i == j && there != 0 || !(math.Abs(product)+float64(there) < math.MaxFloat32) {
						t.Fatalf("%s: %d to %d is %v, back %v, product %v", kind.name, i, j, there, back, product)
					}
				}
			}
		}
	}
}

func TestBits(t *testing.T) {
	q := NewBits(10)
	vectors := [][]float32{{1, 1, 0, 0, 0, 0, 0, 0, 0, 1}, {1, 0, 1, 0, 0, 0, 0, 0, 0, 0}}
	arena, codes, slots := encodeAll(q, vectors)
	coder, out := q.NewCoder(), make([]float32, 2)
	for measure, want := range map[Measure][]float32{Hamming: {0, 3}, Jaccard: {0, 0.75}} {
		coder.SetCode([]byte{0xc0, 0x40}, measure)
		coder.Score(out, arena, slots)
		if !slices.Equal(out, want) {
			t.Errorf("measure %d: got %v, want %v", measure, out, want)
		}
	}
	if meanLoss(q, vectors) != 0 || coder.Norm(codes[0]) != 3 {
		t.Error("bits did not survive")
	}
}

func TestCoderAllocatesNothing(t *testing.T) {
	vectors := normalVectors(8, 64, 0)
	for _, kind := range kinds {
		q := kind.train(64, vectors)
		arena, codes, slots := encodeAll(q, vectors)
		coder, out := q.NewCoder(), make([]float32, len(slots))
		if n := testing.AllocsPerRun(5, func() {
			coder.Encode(codes[0], vectors[0])
			coder.SetVector(vectors[1], L2)
			coder.Score(out, arena, slots)
			coder.SetCode(codes[1], L2)
			coder.ScoreCode(codes[2])
		}); n != 0 {
			t.Errorf("%s: %v allocations", kind.name, n)
		}
	}
}

func TestStateRoundTrip(t *testing.T) {
	vectors := normalVectors(300, 10, 3)
	for _, kind := range kinds {
		q := kind.train(10, vectors)
		state := q.Marshal()
		read, err := Unmarshal(state)
		if err != nil {
			t.Fatal(err)
		}
		want, _, _ := encodeAll(q, vectors)
		if got, _, _ := encodeAll(read, vectors); !bytes.Equal(got, want) {
			t.Errorf("%s encodes differently once read back", kind.name)
		}
		if _, err := Unmarshal(state[:len(state)-4]); err == nil {
			t.Errorf("%s: read a truncated state", kind.name)
		}
		state[0]++
		if _, err := Unmarshal(state); err == nil {
			t.Errorf("%s: read a newer version", kind.name)
		}
	}
}

func FuzzUnmarshal(f *testing.F) {
	f.Add(NewBits(70).Marshal())
	for _, kind := range kinds {
		f.Add(kind.train(2, normalVectors(3, 2, 0)).Marshal())
	}
	f.Fuzz(func(t *testing.T, state []byte) {
		q, err := Unmarshal(state)
		if err != nil {
			return
		}
		if !bytes.Equal(q.Marshal(), state) {
			t.Fatal("state changed")
		}
		coder, code := q.NewCoder(), make([]byte, q.CodeSize())
		coder.Encode(code, make([]float32, maxBits))
		coder.SetCode(code, L2)
		if d := coder.ScoreCode(code); d != 0 {
			t.Fatalf("a code is %v from itself", d)
		}
	})
}

func BenchmarkCoder(b *testing.B) {
	for _, dims := range []int{128, 784} {
		vectors := normalVectors(PQSample, dims, 0)
		for _, kind := range kinds {
			q := kind.train(dims, vectors)
			arena, codes, slots := encodeAll(q, vectors[:32])
			coder, out := q.NewCoder(), make([]float32, 32)
			run := func(name string, step func()) {
				b.Run(fmt.Sprintf("%s/%d/%s", kind.name, dims, name), func(b *testing.B) {
					for b.Loop() {
						step()
					}
				})
			}
			run("Train", func() { kind.train(dims, vectors) })
			run("Encode", func() { coder.Encode(codes[0], vectors[0]) })
			run("SetVector", func() { coder.SetVector(vectors[0], L2) })
			run("Score32ByVector", func() { coder.Score(out, arena, slots) })
			run("SetCode", func() { coder.SetCode(codes[0], L2) })
			run("Score32ByCode", func() { coder.Score(out, arena, slots) })
		}
	}
}
