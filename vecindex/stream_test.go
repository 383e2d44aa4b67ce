package vecindex

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"yisql/internal/base/pgerr"
)

func TestStreamYieldsEveryEntryOnce(t *testing.T) {
	s := newSource(16)
	f := newFixture(t, Options{Dimensions: 16}, slices.Concat(s.vectors(2000), slices.Repeat(s.vectors(1), 100)))
	f.delete(f.someRows(s.Rand, 200)...)
	query := s.vectors(1)[0]
	truth := f.scan(query)
	for _, want := range []int{0, 1, 300, math.MaxInt32} {
		stream := f.ix.Search(f.ctx, query, want, 0)
		hits := take(t, stream, math.MaxInt)
		stream.Close()
		late := 0
		for i := 1; i < len(hits); i++ {
			if hits[i].Distance < hits[i-1].Distance {
				late++
			}
		}
		slices.SortFunc(hits, nearerFirst)
		if !slices.Equal(hits, truth) || late > 10 {
			t.Errorf("wanting %d: %d hits of %d, and %d of them late", want, len(hits), len(truth), late)
		}
	}
	for _, want := range []int{1, 100, 400} {
		if recall := f.recall(s.vectors(20), want, 0); recall < 0.95 {
			t.Errorf("recall at %d is %.3f", want, recall)
		}
	}
}

func TestStreamOutlastsUpdatesAndADrop(t *testing.T) {
	s := newSource(16)
	f := newFixture(t, Options{Dimensions: 16}, s.vectors(1500))
	stream := f.ix.Search(f.ctx, s.vectors(1)[0], 0, 0)
	hits := take(t, stream, 50)
	f.delete(f.someRows(s.Rand, 500)...)
	expected := f.rows()
	must(t, f.ix.Settle(f.ctx))
	f.insert(s.vectors(500)...) // into the freed slots
	f.checkpoint(1)
	old := f.ix
	must(t, f.store.Drop(1))
	f.model = map[uint64][]byte{}
	f.build(f.options, nil)

	times := map[uint64]int{}
	for _, hit := range append(hits, take(t, stream, math.MaxInt)...) {
		times[hit.Row]++
	}
	for _, row := range expected {
		if times[row] != 1 {
			t.Fatalf("row %d came %d times", row, times[row])
		}
	}
	stream.Close()
	for old.users.Load() > 0 { // its background work leaves by itself
		f.checkpoint(2)
	}
	if err := old.Delete(f.ctx, 1, 2); err == nil {
		t.Error("a dropped index took a delete")
	}
}

func TestSearchRows(t *testing.T) {
	s := newSource(16)
	for _, n := range []int{100, 1500} {
		f := newFixture(t, Options{Dimensions: 16}, s.vectors(n))
		query, rows := s.vectors(1)[0], f.someRows(s.Rand, n/3)
		want := slices.DeleteFunc(f.scan(query), func(hit Hit) bool { return !slices.Contains(rows, hit.Row) })
		stream := f.ix.SearchRows(f.ctx, query, k, 0, slices.Concat(rows, rows[:5], []uint64{1 << 40}))
		got := take(t, stream, math.MaxInt)
		stream.Close()
		slices.SortFunc(got[k:], nearerFirst)
		if !slices.Equal(got, want) {
			t.Errorf("of %d rows got %v, want %v", n, got, want)
		}
	}
}

func TestRowWithSeveralEntries(t *testing.T) {
	s := newSource(4)
	f := newFixture(t, Options{Dimensions: 4}, nil)
	for id := range uint64(3) {
		must(t, f.ix.Insert(f.ctx, Entry{7, id, s.vectors(1)[0]}, Entry{7, id, s.vectors(1)[0]}))
	}
	must(t, f.ix.Delete(f.ctx, 7, 1))
	must(t, f.ix.Delete(f.ctx, 7, 9))
	stream := f.ix.SearchRows(f.ctx, s.vectors(1)[0], k, 0, []uint64{7})
	defer stream.Close()
	if hits := take(t, stream, k); len(hits) != 2 || !f.ix.Has(7, 0) || f.ix.Has(7, 1) || !f.ix.Has(7, 2) {
		t.Errorf("found %v", hits)
	}
}

func TestEntryIsFoundAsSoonAsItIsInserted(t *testing.T) {
	s := newSource(32)
	f := newFixture(t, Options{Dimensions: 32}, s.vectors(1000))
	for i := range 300 {
		v := asFloat32(scale(s.vector(), float64(1+i%3))) // most of them outliers
		f.insert(v)
		if hit := f.search(v, 1, 0)[0]; hit.Row != f.nextRow {
			t.Fatalf("a search for row %d found %+v", f.nextRow, hit)
		}
	}
}

func TestCachedSearchAllocatesNothing(t *testing.T) {
	s := newSource(32)
	f := newFixture(t, Options{Dimensions: 32}, s.vectors(1000))
	query := s.vectors(1)[0]
	allocations := testing.AllocsPerRun(200, func() {
		stream := f.ix.Search(f.ctx, query, k, 0)
		for range k {
			if _, ok, err := stream.Next(); !ok || err != nil {
				t.Fatal(ok, err)
			}
		}
		stream.Close()
	})
	// Under the race detector a sync.Pool drops a quarter of what it is given.
	if allocations > 0 && !raceDetector {
		t.Errorf("a search makes %.0f allocations", allocations)
	}
}

func TestCancellationGivesItsCause(t *testing.T) {
	s := newSource(8)
	f := newFixture(t, Options{Dimensions: 8}, s.vectors(600))
	cause := errors.New("enough")
	ctx, cancel := context.WithCancelCause(f.ctx)
	cancel(cause)
	stream := f.ix.Search(ctx, s.vectors(1)[0], k, 0)
	defer stream.Close()
	_, _, searchErr := stream.Next()
	other, err := f.store.Create(2, f.options)
	must(t, err)
	entries := slices.Repeat([]Entry{{1000, 1001, s.vectors(1)[0]}}, parallelBatch)
	for i, err := range []error{
		searchErr, f.ix.Insert(ctx, entries[0]), f.ix.Insert(ctx, entries...),
		other.Build(ctx, 0, sequence(entries), func(int) {}),
	} {
		if !errors.Is(err, cause) {
			t.Errorf("call %d returned %v", i, err)
		}
	}
	f.check()
}

func TestBadInputIsRefused(t *testing.T) {
	f := newFixture(t, Options{Dimensions: 2}, nil)
	for _, options := range []Options{
		{}, {Dimensions: 16001}, {Dimensions: 2, Metric: Hamming}, {Dimensions: 2, Element: Bit},
		{Dimensions: 2, Degree: 1}, {Dimensions: 2, Degree: 256}, {Dimensions: 2, BuildWidth: -1}, {Dimensions: 2, Quantizer: 2},
	} {
		if _, err := f.store.Create(2, options); err == nil {
			t.Errorf("created an index with %+v", options)
		}
	}
	stream := f.ix.Search(f.ctx, make([]byte, 7), k, 0)
	defer stream.Close()
	_, _, searchErr := stream.Next()
	for _, err := range []error{searchErr, f.ix.Insert(f.ctx, Entry{Vector: make([]byte, 12)})} {
		if !pgerr.Is(err, pgerr.DataException) {
			t.Errorf("a vector of the wrong size gave %v", err)
		}
	}
}

func TestSearchRowsGathersARepeatedRowOnce(t *testing.T) {
	const versions = 1000
	data := newSource(16)
	f := newFixture(t, Options{Dimensions: 16, Degree: 8, BuildWidth: 16}, data.vectors(10))
	rows := []uint64{1}
	for i, vector := range data.vectors(versions) {
		must(t, f.ix.Insert(f.ctx, Entry{5, uint64(100 + i), vector}))
		rows = append(rows, 5)
	}
	s := f.ix.SearchRows(f.ctx, data.vectors(1)[0], k, 0, append(rows, 9))
	defer s.Close()
	if gathered := cap(s.enqueued); gathered > 4*versions {
		t.Errorf("it gathered about %d slots at once", gathered)
	}
	if hits := take(t, s, 2*versions); len(hits) != versions+3 {
		t.Errorf("got %d hits", len(hits))
	}
}
