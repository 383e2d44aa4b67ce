package postings

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
)

const vocabulary = 3000

// fixture is an index beside a naive twin, which has each row's weights by term.
type fixture struct {
	testing.TB
	config index.FileConfig
	file   index.File
	def    *catalog.Index
	random *rand.Rand
	rows   map[uint64]map[int]float64
	last   uint64
}

func newFixture(t testing.TB, operator, language string, memory int64) *fixture {
	config, _ := textsearch.ConfigNamed(language)
	x := &fixture{
		TB: t, random: rand.New(rand.NewPCG(1, 2)), rows: map[uint64]map[int]float64{},
		config: index.FileConfig{Path: fileName, FS: vfs.NewMem(), Scheduler: tasklet.NewScheduler(2), Resident: memory},
		def: &catalog.Index{Header: catalog.Header{OID: 20000}, Space: 7, Postings: &catalog.PostingsOptions{
			Operator: operator, Dimensions: vocabulary, Config: config.OID, K1: defaultK1, B: defaultB,
		}},
	}
	x.config.OnDamage = func(_ uint64, cause error) { t.Error(cause) }
	x.open()
	t.Cleanup(func() { x.must(x.file.Close()) })
	created, err := x.file.Create(x.def)
	x.must(err)
	x.must(created.Build(t.Context(), 0, func(func(index.Entry, error) bool) {}, nil))
	return x
}

func (x *fixture) must(err error) {
	x.Helper()
	if err != nil {
		x.Fatal(err)
	}
}

func (x *fixture) open() {
	var err error
	x.file, err = openFile(x.config)
	x.must(err)
}

func (x *fixture) index() *structure { return x.file.Structure(x.def.Space).(*structure) }

func (x *fixture) checkpoint() {
	_, err := x.file.Checkpoint(x.Context(), 0, nil)
	x.must(err)
}

// draw returns up to so many terms, of which the low ones are far more common.
func (x *fixture) draw(most int) map[int]float64 {
	weights := map[int]float64{}
	for range 1 + x.random.IntN(most) {
		term := int(math.Pow(vocabulary, x.random.Float64())) - 1
		if IsBM25(x.def) {
			weights[term]++
		} else {
			weights[term] = float64(float32(x.random.NormFloat64() + 0.5))
		}
	}
	return weights
}

func (x *fixture) value(weights map[int]float64) types.Value {
	var text strings.Builder
	sparse := types.Sparse{Dims: vocabulary}
	for _, term := range slices.Sorted(maps.Keys(weights)) {
		text.WriteString(strings.Repeat(fmt.Sprint(" w", term), max(0, int(weights[term]))))
		sparse.Indices, sparse.Values = append(sparse.Indices, int32(term)), append(sparse.Values, float32(weights[term]))
	}
	if IsBM25(x.def) {
		return types.TextValue(text.String())
	}
	v, err := types.NewSparseVec(sparse)
	x.must(err)
	return v
}

func (x *fixture) entry(row uint64, key types.Value) index.Entry {
	e, err := entry(x.def, nil, []types.Value{key})
	x.must(err)
	e.Row, e.ID = row, row+1
	return e
}

func (x *fixture) insert(count, mostTerms int) {
	for range count {
		x.last++
		row := x.last * 7919 % 1000003 // out of order, as updates come
		x.rows[row] = x.draw(mostTerms)
		e := x.entry(row, x.value(x.rows[row]))
		x.must(x.index().Insert(x.Context(), e, e))
	}
}

func (x *fixture) deleteOneIn(n int) {
	for _, row := range slices.Sorted(maps.Keys(x.rows)) {
		if x.random.IntN(n) == 0 {
			delete(x.rows, row)
			x.must(x.index().Delete(x.Context(), row, row+1))
		}
	}
}

// naiveScores leaves out the texts that have none of the query's words.
func (x *fixture) naiveScores(query map[int]float64) map[uint64]float64 {
	lengths, having, total := map[uint64]float64{}, map[int]float64{}, 0.0
	for row, weights := range x.rows {
		for term, weight := range weights {
			lengths[row] += weight
			total += weight
			having[term]++
		}
	}
	scores, count, o := map[uint64]float64{}, float64(len(x.rows)), x.def.Postings
	for row, weights := range x.rows {
		var text, dot, squares, querySquares, shared, sum float64
		for term, q := range query {
			w := weights[term]
			querySquares += q * q
			if w == 0 {
				continue
			}
			idf := math.Log(1 + (count-having[term]+0.5)/(having[term]+0.5))
			text += q * idf * w * (o.K1 + 1) / (w + o.K1*(1-o.B+o.B*lengths[row]*count/total))
			dot, shared = dot+q*w, shared+math.Abs(q)+math.Abs(w)-math.Abs(q-w)
		}
		for _, w := range weights {
			squares, sum = squares+w*w, sum+math.Abs(w)
		}
		all := [...]float64{bm25: text, innerProduct: dot, cosine: dot / math.Sqrt(squares*querySquares), l2: 2*dot - squares, l1: shared - sum}
		if !IsBM25(x.def) || text > 0 {
			scores[row] = all[metrics[o.Operator]]
		}
	}
	return scores
}

func (x *fixture) searcher(query types.Value) index.Searcher {
	if IsBM25(x.def) {
		query = types.BM25QueryValue(x.def.OID, query.Text())
	}
	s := newSearcher(x.def, func(int64) error { return nil })
	ok, err := s.Open(x.Context(), x.index(), query)
	if !ok || err != nil {
		x.Fatal(ok, err)
	}
	return s
}

// expect reads so many hits. Unless exact, as while deleted rows count, it checks only which rows can come.
func (x *fixture) expect(stream index.Stream, scores map[uint64]float64, count int, exact bool) {
	x.Helper()
	defer stream.Close()
	want := slices.SortedFunc(maps.Values(scores), func(a, b float64) int { return cmp.Compare(b, a) })
	seen := map[uint64]bool{}
	for i := range min(count, len(want)+1) {
		hit, ok, err := stream.Next()
		x.must(err)
		if ok != (i < len(want)) {
			x.Fatalf("hit %d of %d: %v", i, len(want), ok)
		}
		if !ok {
			return
		}
		score, known := scores[hit.Row]
		if !known || seen[hit.Row] || hit.ID != hit.Row+1 || exact && (math.Abs(score-want[i]) > 1e-9 || math.Abs(score+hit.Distance) > 1e-9) {
			x.Fatalf("hit %d is %+v, which scores %v; want %v", i, hit, score, want[i])
		}
		seen[hit.Row] = true
	}
}

func (x *fixture) verify(exact bool) {
	x.Helper()
	for _, terms := range []int{1, 3, 20} {
		query := x.draw(terms)
		scores := x.naiveScores(query)
		s := x.searcher(x.value(query))
		x.expect(s.Search(10, 0), scores, 300, exact)
		if terms == 3 {
			x.expect(s.Search(0, 0), scores, math.MaxInt, exact)
		}
		var listed []uint64
		for row := range x.rows {
			if row%9 == 0 {
				listed = append(listed, row)
			} else {
				delete(scores, row)
			}
		}
		x.expect(s.SearchRows(5, 0, listed), scores, 100, exact)
		s.Close()
	}
	if x.index().Len() != len(x.rows) {
		x.Fatalf("it has %d entries, not %d", x.index().Len(), len(x.rows))
	}
}

func TestSearchesAgreeWithANaiveScorer(t *testing.T) {
	for operator := range metrics {
		t.Run(operator, func(t *testing.T) {
			t.Parallel()
			x := newFixture(t, operator, "simple", 16<<20)
			x.insert(5000, 6)
			x.checkpoint()
			x.insert(1500, 30) // which moves the mean length away from that of the stored bounds
			x.insert(10, 2*longText)
			x.verify(true)
			x.deleteOneIn(10)
			x.insert(500, 8)
			x.checkpoint()
			x.must(x.file.Close())
			x.open()
			x.verify(!IsBM25(x.def))
			x.must(x.index().Settle(t.Context()))
			x.def.Postings.K1, x.def.Postings.B = 0.4, 1
			x.verify(true)
			x.must(x.index().Check(t.Context(), func(e index.Entry) error {
				if !bytes.Equal(e.Vector, digest(x.def, x.entry(e.Row, x.value(x.rows[e.Row])).Vector)) {
					return fmt.Errorf("row %d has another digest", e.Row)
				}
				return nil
			}))
		})
	}
}

func TestASearchSkipsMostPostingsOfCommonWords(t *testing.T) {
	x := newFixture(t, Operator, "simple", 256<<20)
	x.insert(30000, 16)
	x.checkpoint()
	s := x.searcher(types.TextValue("w0 w1 w2 w200"))
	defer s.Close()
	stream := s.Search(10, 0)
	_, _, err := stream.Next()
	x.must(err)
	if all := s.Reach(); stream.Visited() > all/2 {
		t.Errorf("it scored %d postings of %d or more", stream.Visited(), all)
	}
}

func TestASearchOutlivesMergesAndADrop(t *testing.T) {
	x := newFixture(t, Operator, "simple", 16<<20)
	x.insert(2000, 8)
	x.checkpoint()
	query := map[int]float64{0: 1, 5: 2}
	s := x.searcher(x.value(query))
	scores := x.naiveScores(query)
	x.insert(3000, 8)
	x.must(x.index().Settle(t.Context()))
	x.must(x.file.Drop(x.def.Space))
	x.checkpoint()
	x.expect(s.Search(10, 0), scores, math.MaxInt, true)
	s.Close()
	x.file.(*file).stopMergers()
	if memory, stats := x.file.Memory(), x.file.Stats(); memory != 0 || stats.UsedBytes != 0 {
		t.Errorf("%d bytes of memory are left, and %+v", memory, stats)
	}
}

func TestAMergeTakesNoRoomFromInserts(t *testing.T) {
	const memory, rows = 16 << 20, 2000
	const room = memory / residentDivisor / residentDocBytes
	x := newFixture(t, Operator, "simple", memory)
	expectRoom := func() {
		t.Helper()
		x.must(x.index().Admit(room - rows - rows/10))
		if x.index().Admit(room-rows/2) == nil {
			t.Error("the rows take no room")
		}
	}
	x.insert(rows, 8)
	x.checkpoint()
	s := x.searcher(x.value(map[int]float64{0: 1}))
	x.deleteOneIn(100)
	x.must(x.index().Settle(t.Context()))
	expectRoom()
	s.Close()

	x.checkpoint()
	x.must(x.file.Close())
	x.open()
	expectRoom()
	x.must(x.file.Drop(x.def.Space))
	x.must(x.file.(*file).admit(room))
}

func TestADeleteDuringAMergeIsKept(t *testing.T) {
	x := newFixture(t, Operator, "simple", 16<<20)
	x.insert(100, 8)
	ix := x.index()
	table, _ := ix.freeze(false)
	inputs, live := renumber([]part{table})
	x.deleteOneIn(3)
	stored, err := ix.owner.createSegmentFile()
	x.must(err)
	merged := ix.owner.newSegment(stored, live, table.reference)
	x.must(ix.write(t.Context(), merged, inputs))
	ix.install(inputs, merged)
	x.verify(false)
}

func TestACancelledSearchStops(t *testing.T) {
	x := newFixture(t, Operator, "simple", 16<<20)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := newSearcher(x.def, func(int64) error { return nil })
	defer s.Close()
	if _, err := s.Open(ctx, x.index(), types.BM25QueryValue(x.def.OID, strings.Repeat("word ", 10000))); err == nil {
		t.Error("it read the whole query")
	}
}

func FuzzBlock(f *testing.F) {
	f.Add([]byte("a block of postings, as gaps and weights"), uint8(3))
	f.Fuzz(func(t *testing.T, data []byte, shift uint8) {
		var postings []posting
		for doc := uint32(5); len(data) >= 5 && len(postings) < blockPostings; data = data[5:] {
			doc += 1 + uint32(data[0])<<(shift%13)
			postings = append(postings, posting{doc, le.Uint32(data[1:]) >> (shift % 32)})
		}
		if len(postings) == 0 {
			return
		}
		var b block
		if size := copy(b.data[:blockRoom], appendBlock(nil, 5, postings)); size != b.open(5, len(postings)) {
			t.Fatalf("%d bytes were written", size)
		}
		got := make([]posting, len(postings))
		b.unpack(0, math.MaxUint32, got)
		for i, p := range postings {
			if got[i] != p || b.seek(i/2, p.doc) != i || b.weight(i) != p.weight {
				t.Fatalf("posting %d is %v, not %v", i, got[i], p)
			}
		}
	})
}
