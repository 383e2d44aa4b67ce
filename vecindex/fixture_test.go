package vecindex

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/tasklet"
)

const (
	testFile = "vectors"
	k        = 10
)

// fixture is an index beside its naive twin, a map that is scanned.
type fixture struct {
	testing.TB
	ctx     context.Context
	config  Config
	store   *Store
	ix      *Index
	options Options
	keys    int
	model   map[uint64][]byte // by row; an entry's id is its row's plus one
	nextRow uint64
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// scaled shrinks a size under the race detector.
func scaled(n int) int {
	if raceDetector {
		return n / 3
	}
	return n
}

func openFixture(tb testing.TB, config Config) *fixture {
	if config.FS == nil {
		config.FS = vfs.NewMem()
	}
	config.Path = cmp.Or(config.Path, testFile)
	config.BufferPool, config.Resident = cmp.Or(config.BufferPool, 32<<20), cmp.Or(config.Resident, 64<<20)
	config.Scheduler = tasklet.NewScheduler(2)
	f := &fixture{TB: tb, ctx: context.Background(), config: config, model: map[uint64][]byte{}}
	f.open()
	tb.Cleanup(func() { must(tb, f.store.Close()) })
	return f
}

func (f *fixture) open() {
	var err error
	f.store, err = Open(f.config)
	must(f, err)
	f.ix = f.store.Index(1)
}

// newFixture builds an index of vectors.
func newFixture(tb testing.TB, options Options, vectors [][]byte) *fixture {
	return openFixture(tb, Config{}).build(options, vectors)
}

func (f *fixture) build(options Options, vectors [][]byte) *fixture {
	f.Helper()
	var err error
	f.options = options
	f.ix, err = f.store.CreateWithKeys(1, options, f.keys)
	must(f, err)
	must(f, f.ix.Build(f.ctx, len(vectors), sequence(f.name(vectors)), func(int) {}))
	return f
}

func sequence(entries []Entry) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for _, e := range entries {
			if !yield(e, nil) {
				return
			}
		}
	}
}

// name gives vectors the next rows, and adds them to the model.
func (f *fixture) name(vectors [][]byte) []Entry {
	entries := make([]Entry, len(vectors))
	for i, v := range vectors {
		f.nextRow++
		entries[i], f.model[f.nextRow] = Entry{f.nextRow, f.nextRow + 1, v}, v
	}
	return entries
}

func (f *fixture) insert(vectors ...[]byte) {
	f.Helper()
	must(f, f.ix.Insert(f.ctx, f.name(vectors)...))
}

func (f *fixture) delete(rows ...uint64) {
	f.Helper()
	for _, row := range rows {
		must(f, f.ix.Delete(f.ctx, row, row+1))
		delete(f.model, row)
	}
}

// rows returns the model's rows, oldest first.
func (f *fixture) rows() []uint64 { return slices.Sorted(maps.Keys(f.model)) }

func (f *fixture) someRows(random *rand.Rand, n int) []uint64 {
	rows := f.rows()
	random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	return rows[:n]
}

func (f *fixture) vectors() (vectors [][]byte) {
	for _, row := range f.rows() {
		vectors = append(vectors, f.model[row])
	}
	return vectors
}

func (f *fixture) checkpoint(position uint64) {
	f.Helper()
	_, err := f.store.Checkpoint(f.ctx, position, nil)
	must(f, err)
}

func (f *fixture) restart() {
	f.Helper()
	must(f, f.store.Close())
	f.open()
}

// check verifies the index, and that it has exactly the model's entries.
func (f *fixture) check() {
	f.Helper()
	visited := 0
	must(f, f.ix.Check(f.ctx, func(e Entry) error {
		visited++
		if e.ID != e.Row+1 || !bytes.Equal(e.Vector, f.model[e.Row]) {
			return fmt.Errorf("vector %d of row %d is not the model's", e.ID, e.Row)
		}
		return nil
	}))
	if stats := f.ix.Stats(); visited != len(f.model) || stats.Vectors != visited || stats.DeleteList+stats.ConnectList != 0 {
		f.Fatalf("visited %d entries of %d, and then had %+v", visited, len(f.model), stats)
	}
}

// scan returns the model's entries in order of distance.
func (f *fixture) scan(query []byte) []Hit {
	hits := make([]Hit, 0, len(f.model))
	rule, a, b := &metricRules[f.options.Metric], make([]float32, f.options.Dimensions), make([]float32, f.options.Dimensions)
	for row, v := range f.model {
		v = v[:f.options.vectorSize()]
		if f.options.Element == Bit {
			hits = append(hits, Hit{row, row + 1, rule.exactBits(v, query)})
		} else {
			hits = append(hits, Hit{row, row + 1, rule.exact(f.options.numbers(a, v), f.options.numbers(b, query))})
		}
	}
	slices.SortFunc(hits, nearerFirst)
	return hits
}

// take returns a stream's next n hits, or as many as it has.
func take(tb testing.TB, s *Stream, n int) (hits []Hit) {
	tb.Helper()
	for len(hits) < n {
		hit, ok, err := s.Next()
		must(tb, err)
		if !ok {
			break
		}
		hits = append(hits, hit)
	}
	return hits
}

func (f *fixture) search(query []byte, want, width int) []Hit {
	f.Helper()
	s := f.ix.Search(f.ctx, query, want, width)
	defer s.Close()
	return take(f, s, want)
}

// recall is the share of hits that are no farther than the true last one.
func (f *fixture) recall(queries [][]byte, want, width int) float64 {
	f.Helper()
	good, all := 0, 0
	for _, query := range queries {
		truth := f.scan(query)[:min(want, len(f.model))]
		hits := f.search(query, want, width)
		all += len(truth)
		if len(hits) != len(truth) {
			f.Fatalf("got %d hits, want %d", len(hits), len(truth))
		}
		for _, hit := range hits {
			if f.model[hit.Row] == nil {
				f.Fatalf("found row %d, which is deleted", hit.Row)
			}
			if hit.Distance <= truth[len(truth)-1].Distance {
				good++
			}
		}
	}
	return float64(good) / float64(all)
}

func (f *fixture) wantRecall(queries [][]byte) {
	f.Helper()
	recall := f.recall(queries, k, 0)
	f.Logf("recall %.3f", recall)
	if recall < 0.95 {
		f.Errorf("recall at the default width is %.3f, want 0.95", recall)
	}
}

// source makes vectors like embeddings: in clusters, and with far fewer degrees
// of freedom than dimensions.
type source struct {
	*rand.Rand
	axes, centres [][]float32
}

const clusters = 16

func newSource(dims int) *source {
	s := &source{Rand: rand.New(rand.NewPCG(uint64(dims), 7))}
	for range 12 {
		s.axes = append(s.axes, s.noise(dims, 1))
	}
	for range clusters {
		s.centres = append(s.centres, s.noise(dims, 2))
	}
	return s
}

func (s *source) noise(dims int, deviation float64) []float32 {
	v := make([]float32, dims)
	for i := range v {
		v[i] = float32(deviation * s.NormFloat64())
	}
	return v
}

func addScaled(v []float32, factor float32, other []float32) []float32 {
	for i, x := range other {
		v[i] += factor * x
	}
	return v
}

func (s *source) inCluster(cluster int) []float32 {
	v := slices.Clone(s.centres[cluster])
	for _, axis := range s.axes {
		addScaled(v, float32(s.NormFloat64())/2, axis)
	}
	return v
}

func (s *source) vector() []float32 { return s.inCluster(s.IntN(clusters)) }

func (s *source) vectors(n int) [][]byte { return generate(n, s.vector) }

func generate(n int, next func() []float32) [][]byte {
	vectors := make([][]byte, n)
	for i := range vectors {
		vectors[i] = asFloat32(next())
	}
	return vectors
}

func asFloat32(v []float32) []byte {
	raw := make([]byte, 0, 4*len(v))
	for _, x := range v {
		raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(x))
	}
	return raw
}

func scale(v []float32, factor float64) []float32 {
	return addScaled(make([]float32, len(v)), float32(factor), v)
}
