// These tests measure recall, which takes minutes under the race detector.
// TestConcurrentUse puts the same code under it.

//go:build !race

package vecindex

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"testing"

	"yisql/internal/base/simd"
)

// awkwardSet is data that is known to defeat graphs or quantizers.
type awkwardSet struct {
	options Options
	make    func(s *source, n int) (rows, queries [][]byte)
}

const awkwardQueries = 40

func drawn(next func(s *source) []float32) func(*source, int) (rows, queries [][]byte) {
	return func(s *source, n int) (rows, queries [][]byte) {
		all := generate(n+awkwardQueries, func() []float32 { return next(s) })
		return all[:n], all[n:]
	}
}

func offset(s *source) []float32 {
	return addScaled(s.vector(), 1, slices.Repeat([]float32{10_000}, len(s.axes[0])))
}

func clumps(spread float64) func(*source, int) (rows, queries [][]byte) {
	return func(s *source, n int) (rows, queries [][]byte) {
		var centres [][]float32
		for range n / 150 {
			centres = append(centres, s.vector())
		}
		rows, queries = drawn(func(s *source) []float32 {
			centre := centres[s.IntN(len(centres))]
			return addScaled(s.noise(len(centre), spread), 1, centre)
		})(s, n)
		return rows, append(queries[:awkwardQueries/2], s.vectors(awkwardQueries/2)...)
	}
}

func copiesFirst(s *source, n int) (rows, queries [][]byte) {
	original := s.vectors(1)
	return append(slices.Repeat(original, 4*n), s.vectors(n)...), append(s.vectors(awkwardQueries), original...)
}

var awkwardSets = map[string]awkwardSet{
	"copies first":              {Options{Dimensions: 32}, copiesFirst},
	"tight clumps":              {Options{Dimensions: 32}, clumps(1e-4)},
	"clumps within a step":      {Options{Dimensions: 16}, clumps(1e-3)},
	"clumps of a step":          {Options{Dimensions: 16}, clumps(1e-2)},
	"tight clumps in four bits": {Options{Dimensions: 300}, clumps(1e-2)},
	"loose clumps":              {Options{Dimensions: 32}, clumps(0.05)},
	"clumps in four bits":       {Options{Dimensions: 300}, clumps(0.2)},
	"uneven norms": {Options{Dimensions: 32, Metric: InnerProduct}, drawn(func(s *source) []float32 {
		return scale(s.vector(), math.Exp(2*s.NormFloat64()))
	})},
	"offset":                     {Options{Dimensions: 32}, drawn(offset)},
	"offset under inner product": {Options{Dimensions: 32, Metric: InnerProduct}, drawn(offset)},
	"zeros under inner product": {Options{Dimensions: 32, Metric: InnerProduct}, drawn(func(s *source) []float32 {
		return scale(s.vector(), float64(s.IntN(3)))
	})},
	"outliers": {Options{Dimensions: 32}, drawn(func(s *source) []float32 {
		return scale(s.vector(), []float64{1, 1e12}[s.IntN(100)/99])
	})},
	"remote queries": {Options{Dimensions: 16}, func(s *source, n int) (rows, queries [][]byte) {
		rows = generate(n, func() []float32 { return addScaled(s.noise(16, 1), 1, s.centres[s.IntN(8)]) })
		return rows, generate(awkwardQueries, func() []float32 { return s.noise(16, 2.5) })
	}},
	"one dimension":  {Options{Dimensions: 1}, drawn((*source).vector)},
	"two dimensions": {Options{Dimensions: 2}, drawn((*source).vector)},
	"sorted": {Options{Dimensions: 32}, func(s *source, n int) (rows, queries [][]byte) {
		rows = s.vectors(n)
		slices.SortFunc(rows, func(a, b []byte) int { return cmp.Compare(simd.Floats(a)[0], simd.Floats(b)[0]) })
		return rows, s.vectors(awkwardQueries)
	}},
}

func TestAwkwardData(t *testing.T) {
	for name, set := range awkwardSets {
		t.Run(name, func(t *testing.T) {
			s := newSource(set.options.Dimensions)
			rows, queries := set.make(s, 2400)
			f := newFixture(t, set.options, nil)
			f.insert(rows...)
			f.wantRecall(queries)
			f.delete(f.someRows(s.Rand, len(rows)/3)...)
			f.check()
			f.wantRecall(queries)
		})
	}
}

// asFloat16 cuts the numbers short, and flushes the tiny ones to zero.
func asFloat16(raw []byte) (half []byte) {
	for _, x := range simd.Floats(raw) {
		bits := math.Float32bits(x)
		magnitude := max(int32(bits&^(1<<31)>>13)-(127-15)<<10, 0)
		half = binary.LittleEndian.AppendUint16(half, uint16(bits>>16&0x8000)|uint16(magnitude))
	}
	return half
}

func asBits(raw []byte) []byte {
	v := simd.Floats(raw)
	bits := make([]byte, (len(v)+7)/8)
	for i, x := range v {
		if x > 0 {
			bits[i/8] |= 0x80 >> (i % 8)
		}
	}
	return bits
}

func (s *source) elements(element Element, n int) [][]byte {
	vectors := s.vectors(n)
	for i, v := range vectors {
		vectors[i] = [...]func([]byte) []byte{Float32: slices.Clone[[]byte], Float16: asFloat16, Bit: asBits}[element](v)
	}
	return vectors
}

func TestMetricsAndElements(t *testing.T) {
	all := []Options{{Dimensions: 101, Element: Bit, Metric: Hamming}, {Dimensions: 101, Element: Bit, Metric: Jaccard}}
	for _, metric := range []Metric{L2, Cosine, InnerProduct, L1} {
		all = append(all, Options{Dimensions: 50, Metric: metric}, Options{Dimensions: 301, Element: Float16, Metric: metric})
	}
	for _, options := range all {
		t.Run(fmt.Sprintf("%+v", options), func(t *testing.T) {
			s := newSource(options.Dimensions)
			f := newFixture(t, options, s.elements(options.Element, 1800))
			f.checkpoint(1)
			f.restart()
			f.insert(s.elements(options.Element, 100)...)
			f.wantRecall(s.elements(options.Element, 40))
			f.check()
		})
	}
}

func TestProductCodes(t *testing.T) {
	s, options := newSource(16), Options{Dimensions: 16, Quantizer: PQ, Degree: 12, BuildWidth: 24}
	f := newFixture(t, options, s.vectors(options.fitSize()-1))
	if f.ix.codec.Load() != nil {
		t.Fatal("the codebook was trained on too few vectors")
	}
	f.insert(s.vectors(100)...)
	f.delete(f.someRows(s.Rand, 200)...)
	f.checkpoint(1)
	f.restart()
	if f.ix.codec.Load() == nil {
		t.Fatal("the index is still flat")
	}
	f.wantRecall(s.vectors(30))
	f.check()
	if bytes := (&Index{columns: columns{codeSize: Options{Dimensions: 128, Quantizer: PQ}.codeSize()}}).slotBytes(); bytes > 80 {
		t.Errorf("a vector of 128 dimensions keeps %d bytes resident", bytes)
	}
}

func TestManyDimensions(t *testing.T) {
	for _, dims := range []int{3072, 16000} {
		s := newSource(dims)
		f := newFixture(t, Options{Dimensions: dims, Metric: Cosine}, s.vectors(140))
		f.delete(1, 2, 3)
		f.insert(s.vectors(5)...)
		f.checkpoint(1)
		f.restart()
		f.wantRecall(s.vectors(5))
		f.check()
	}
}

func TestFewRows(t *testing.T) {
	s := newSource(8)
	for _, n := range []int{0, 1, k - 1} {
		f := newFixture(t, Options{Dimensions: 8}, s.vectors(n))
		query := s.vectors(1)[0]
		if got, want := f.search(query, k, 0), f.scan(query); !slices.Equal(got, want) {
			t.Errorf("of %d rows got %v, want %v", n, got, want)
		}
		f.check()
	}
}

func TestZeroVectorHasNoPlaceUnderCosine(t *testing.T) {
	f := newFixture(t, Options{Dimensions: 2, Metric: Cosine}, nil)
	must(t, f.ix.Insert(f.ctx, Entry{1, 2, asFloat32([]float32{0, 0})}))
	if f.ix.Has(1, 2) || f.ix.Len() != 0 {
		t.Error("the index took a zero vector")
	}
}

func TestTwinsOutliveTheirLeader(t *testing.T) {
	s := newSource(16)
	f := newFixture(t, Options{Dimensions: 16}, s.vectors(700))
	original := f.model[1]
	f.insert(slices.Repeat([][]byte{original}, 3)...)
	for _, row := range []uint64{1, 702, 701, 703} {
		f.delete(row)
		f.checkpoint(row)
		f.restart()
		f.check()
		if got, want := f.search(original, 4, 0), f.scan(original)[:4]; !slices.Equal(got, want) {
			t.Fatalf("after deleting row %d got %v, want %v", row, got, want)
		}
	}
	if f.ix.nodes != 699 {
		t.Errorf("%d nodes are left, want 699", f.ix.nodes)
	}
}
