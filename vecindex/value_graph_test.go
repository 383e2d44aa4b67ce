package vecindex

import (
	"slices"
	"sync"
	"testing"

	"yisql/vecfs"
)

// walkedWidth is a width at which a value of leastForGraph entries is walked, and not scored.
const walkedWidth = 12

// ofTenant gives vectors a tenant.
func ofTenant(tenant int, vectors ...[]byte) (entries [][]byte) {
	for _, vector := range vectors {
		entries = append(entries, withValues(vector[:4*keyedDimensions], []string{number(tenant)}))
	}
	return entries
}

// searchWithin returns the hits of a search that must keep to a value's graph, and the codes that it compared.
func (f *fixture) searchWithin(filter Filter, query []byte, want, width int) (hits []Hit, visited int) {
	f.Helper()
	s := f.ix.SearchWhere(f.ctx, query[:f.options.vectorSize()], want, width, filter)
	defer s.Close()
	hits = take(f, s, want)
	if choice := s.Choice(); choice.WithinValue == 0 {
		f.Fatalf("the search did not walk within a value: %+v", choice)
	}
	return hits, s.Visited()
}

func (f *fixture) wantRecallWithin(filter Filter, queries [][]byte, width int) (visited int) {
	f.Helper()
	own, found := f.matching(filter), 0
	for _, query := range queries {
		last := own.scan(query)[k-1].Distance
		hits, compared := f.searchWithin(filter, query, k, width)
		for _, hit := range hits {
			if own.model[hit.Row] == nil {
				f.Fatalf("found row %d, which does not match", hit.Row)
			}
			if hit.Distance <= last {
				found++
			}
		}
		visited += compared
	}
	recall := float64(found) / float64(k*len(queries))
	f.Logf("recall %.3f", recall)
	if recall < 0.95 {
		f.Errorf("recall within the value is %.3f, want 0.95", recall)
	}
	return visited
}

func TestAValuesGraphLastsThroughChurnAndRestarts(t *testing.T) {
	const rows = 4000
	src, filter := newSource(keyedDimensions), equals(0, number(1))
	queries := src.vectors(100)
	f := openFixture(t, Config{}).buildKeyed(1, ofTenant(0, src.vectors(rows)...))

	// The value gets its graph with the last of these, and most are then on the backlog.
	f.insert(ofTenant(1, src.vectors(leastForGraph+100)...)...)
	if f.ix.backlogLength.Load() == 0 {
		t.Fatal("nothing is on the backlog")
	}
	f.checkpoint(1)
	f.restart()
	f.insert(ofTenant(1, src.vectors(rows-leastForGraph)...)...)
	f.check()
	if visited := f.wantRecallWithin(filter, queries, 0); visited > len(queries)*rows/5 {
		t.Errorf("a search compared %d of %d codes", visited/len(queries), rows)
	}

	// The slots of one tenant go to the other.
	for round := range 4 {
		f.delete(f.someRows(src.Rand, rows/4)...)
		f.insert(ofTenant(1, src.vectors(rows/8+100)...)...)
		f.insert(ofTenant(0, src.vectors(rows/8)...)...)
		f.wantRecallWithin(filter, queries, 0)
		f.checkpoint(uint64(round))
		f.restart()
	}
	// Compaction moves what is left.
	f.delete(f.matching(equals(0, number(0))).rows()...)
	f.check()
	f.wantRecallWithin(filter, queries, 0)
	lost := 0
	for row, entry := range f.model {
		if hits, _ := f.searchWithin(filter, entry, 1, 0); hits[0].Row != row {
			lost++
		}
	}
	if lost > len(f.model)/500 {
		t.Errorf("%d of %d rows do not find themselves", lost, len(f.model))
	}

	f.delete(f.rows()...)
	f.check()
	f.checkpoint(9)
	if stats, blocks := f.ix.Stats(), f.ix.file.Region(vecfs.ValueEdges).Len(); stats.MemoryBytes != 0 || blocks != 0 {
		t.Errorf("an emptied index keeps %d bytes of memory and %d blocks of edges", stats.MemoryBytes, blocks)
	}
}

// A change of value leaves a hollow node, and no tombstone.
func TestAValuesGraphForgetsTheRowsThatMovedOut(t *testing.T) {
	src, filter := newSource(keyedDimensions), equals(0, number(0))
	queries := src.vectors(50)
	f := openFixture(t, Config{}).buildKeyed(1, ofTenant(0, src.vectors(9000)...))
	before := f.wantRecallWithin(filter, queries, 0)
	for _, row := range f.someRows(src.Rand, 5500) {
		f.insert(ofTenant(1, f.model[row])...)
		f.delete(row)
	}
	f.checkpoint(1)
	f.restart()
	f.check()
	if after := f.wantRecallWithin(filter, queries, 0); after > before*5/4 {
		t.Errorf("searches compared %d codes, and now %d", before, after)
	}
}

func TestSmallValuesHaveNoEdges(t *testing.T) {
	src := newSource(keyedDimensions)
	entries := slices.Concat(ofTenant(0, src.vectors(leastForGraph-1)...), ofTenant(1, src.vectors(500)...))
	f := openFixture(t, Config{}).buildKeyed(1, entries)
	f.delete(f.someRows(src.Rand, 500)...)
	f.check()
	f.checkpoint(1)
	if blocks := f.ix.file.Region(vecfs.ValueEdges).Len(); blocks != 0 {
		t.Errorf("they have %d blocks", blocks)
	}
}

func TestCopiesWithinAndAcrossValues(t *testing.T) {
	const copies = 300
	src, filter := newSource(keyedDimensions), equals(0, number(1))
	shared, common := src.vectors(4000), src.vectors(1)[0]
	// Every row of the second tenant is the twin of one of the first.
	f := openFixture(t, Config{}).buildKeyed(1, ofTenant(0, append(shared, common)...))
	f.insert(ofTenant(1, shared...)...)
	first := f.nextRow + 1
	f.insert(ofTenant(1, slices.Repeat([][]byte{common}, copies)...)...)
	wantCopies := func(n int) {
		t.Helper()
		hits, _ := f.searchWithin(filter, common, 1, 0)
		if hits[0].Distance != 0 {
			t.Fatalf("the nearest is %+v", hits[0])
		}
		s := f.ix.SearchWhere(f.ctx, common, 1, 0, filter)
		defer s.Close()
		if hits = take(t, s, n+1); hits[n-1].Distance != 0 || hits[n].Distance == 0 {
			t.Errorf("the hits around the last of %d copies are %+v", n, hits[n-1:])
		}
		f.wantRecallWithin(filter, src.vectors(100), 0)
	}
	f.check()
	wantCopies(copies)

	// All but one copy from the middle go, and so do all the rows that they were twins of.
	for row := first; row < first+copies; row++ {
		if row != first+copies/2 {
			f.delete(row)
		}
	}
	f.delete(f.matching(equals(0, number(0))).rows()...)
	f.check()
	wantCopies(1)
}

func TestAFurtherConditionWithinAValue(t *testing.T) {
	src := newSource(keyedDimensions)
	entries := src.vectors(12_000)
	for i := range entries {
		entries[i] = withValues(entries[i], []string{number(i % 4 / 3)}, []string{number(src.IntN(100))})
	}
	f := openFixture(t, Config{}).buildKeyed(2, entries)
	for _, percent := range []int{45, 90} { // crossing bridges, and not
		some := Filter{Kind: HasTerm, Key: 1, Ranges: []Range{{number(0), number(percent)}}}
		f.wantRecallWithin(Filter{Kind: All, Operands: []Filter{some, equals(0, number(0))}}, src.vectors(100), 0)
	}
}

func TestInnerProductWithinAValue(t *testing.T) {
	src := newSource(keyedDimensions)
	vectors := generate(9000, func() []float32 { return scale(src.vector(), 0.5+src.Float64()) })
	f := openFixture(t, Config{})
	f.keys = 1
	f.build(Options{Dimensions: keyedDimensions, Metric: InnerProduct}, slices.Concat(ofTenant(0, vectors[:2000]...), ofTenant(1, vectors[2000:]...)))
	f.wantRecallWithin(equals(0, number(1)), src.vectors(100), 48)
}

func TestWalksWithinAValueBesideWriters(t *testing.T) {
	src, filter := newSource(keyedDimensions), equals(0, number(0))
	f := openFixture(t, Config{}).buildKeyed(1, ofTenant(0, src.vectors(leastForGraph)...))
	var writers sync.WaitGroup
	for writer := range 2 {
		entries := ofTenant(writer, src.vectors(leastForGraph+300)...)
		writers.Go(func() {
			base := uint64(writer+1) << 20
			for i, entry := range entries {
				if err := f.ix.Insert(f.ctx, Entry{base + uint64(i), 1, entry}); err != nil {
					t.Error(err)
				}
			}
			for i := range entries {
				if err := f.ix.Delete(f.ctx, base+uint64(i), 1); err != nil {
					t.Error(err)
				}
			}
		})
	}
	for _, query := range src.vectors(50) {
		if hits, _ := f.searchWithin(filter, query, k, walkedWidth); len(hits) != k {
			t.Errorf("got %d hits", len(hits))
		}
		f.checkpoint(1)
	}
	writers.Wait()
	f.check()
}
