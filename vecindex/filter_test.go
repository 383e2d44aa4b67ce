package vecindex

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"yisql/internal/base/pgerr"
	"yisql/vecfs"
)

const keyedDimensions = 16

func (f *fixture) buildKeyed(keys int, entries [][]byte) *fixture {
	f.keys = keys
	return f.build(Options{Dimensions: keyedDimensions}, entries)
}

func number(n int) string { return fmt.Sprintf("%06d", n) }

func withValues(vector []byte, values ...[]string) []byte {
	vector = slices.Clip(vector)
	for _, value := range values {
		var terms [][]byte
		for _, term := range value {
			terms = append(terms, []byte(term))
		}
		vector = AppendValue(vector, terms)
	}
	return vector
}

func equals(key int, term string) Filter {
	return Filter{Kind: HasTerm, Key: key, Ranges: []Range{Only(term)}}
}

// holdsFor is the naive twin of a test.
func (f Filter) holdsFor(values []byte) bool {
	switch f.Kind {
	case All:
		return !slices.ContainsFunc(f.Operands, func(o Filter) bool { return !o.holdsFor(values) })
	case Any:
		return slices.ContainsFunc(f.Operands, func(o Filter) bool { return o.holdsFor(values) })
	}
	var encoded []byte
	for range f.Key + 1 {
		encoded, values, _ = cutValue(values)
	}
	for term := range termsOf(string(encoded)) {
		if slices.ContainsFunc(f.Ranges, func(r Range) bool { return r.Low <= term && term < r.High }) {
			return true
		}
	}
	return false
}

// matching returns the fixture with only the entries that pass in its model.
func (f *fixture) matching(filter Filter) *fixture {
	part := *f
	part.model = map[uint64][]byte{}
	for row, entry := range f.model {
		if filter.holdsFor(entry[f.options.vectorSize():]) {
			part.model[row] = entry
		}
	}
	return &part
}

// assorted has a tenant, a set of labels, and a value of its own that spans several records.
func assorted(random *rand.Rand, vector []byte) []byte {
	var labels []string
	for range random.IntN(4) {
		labels = append(labels, number(random.IntN(6)))
	}
	unique := number(random.IntN(1_000_000)) + strings.Repeat("x", random.IntN(70))
	return withValues(vector, []string{number(random.IntN(1 + random.IntN(8)))}, labels, []string{unique})
}

func randomFilter(random *rand.Rand, depth int) Filter {
	switch kind := random.IntN(3 + depth); {
	case kind < 2:
		return equals(kind, number(random.IntN(7)))
	case kind == 2:
		low := random.IntN(1_000_000)
		ranges := []Range{{number(low), number(min(999_999, low+random.IntN(800_000)))}, {"0", number(random.IntN(20_000))}}
		return Filter{Kind: HasTerm, Key: 2, Ranges: ranges}
	}
	filter := Filter{Kind: FilterKind(random.IntN(2))}
	for range random.IntN(4) {
		filter.Operands = append(filter.Operands, randomFilter(random, depth-1))
	}
	return filter
}

// wantExactlyTheMatches reads streams to their ends, and returns how many began as walks.
func (f *fixture) wantExactlyTheMatches(src *source, filters int) (walks int) {
	f.Helper()
	for range filters {
		filter, query := randomFilter(src.Rand, 3), src.vectors(1)[0]
		s := f.ix.SearchWhere(f.ctx, query, 1, k, filter)
		got, choice := take(f, s, len(f.model)+1), s.Choice()
		s.Close()
		slices.SortFunc(got, nearerFirst)
		want := f.matching(filter).scan(query)
		if !slices.Equal(got, want) || choice.Exact && choice.Matches != len(want) {
			f.Fatalf("%+v: got %d hits by %+v, want %d", filter, len(got), choice, len(want))
		}
		if choice.Walked {
			walks++
		}
	}
	return walks
}

func TestFiltersAgreeWithAScanThroughChurnAndRestarts(t *testing.T) {
	src := newSource(keyedDimensions)
	entries := func(n int) [][]byte {
		vectors := src.vectors(n)
		for i := range vectors {
			// A tenth are copies, with values of their own.
			vectors[i] = assorted(src.Rand, vectors[i-i%10/9][:4*keyedDimensions])
		}
		return vectors
	}
	f := openFixture(t, Config{}).buildKeyed(3, entries(50))
	f.wantExactlyTheMatches(src, 20) // flat
	f.insert(entries(3000)...)
	walks := 0
	for round := range 3 {
		// A change of value is a new entry for the same vector.
		for _, row := range f.someRows(src.Rand, 300) {
			f.insert(assorted(src.Rand, f.model[row][:4*keyedDimensions]))
			f.delete(row)
		}
		f.delete(f.someRows(src.Rand, 300+600*(round/2))...)
		walks += f.wantExactlyTheMatches(src, 15)
		f.checkpoint(1)
		f.restart()
		walks += f.wantExactlyTheMatches(src, 15)
		f.check()
	}
	walks += f.wantExactlyTheMatches(src, 15) // after the compaction
	if walks < 10 {
		t.Errorf("only %d searches walked", walks)
	}
	f.delete(f.rows()...)
	f.check()
	f.checkpoint(2)
	if stats, blocks := f.ix.Stats(), f.ix.file.Region(vecfs.Values).Len(); stats.MemoryBytes != 0 || blocks != 0 {
		t.Errorf("an emptied index keeps %d bytes of memory and %d blocks of values", stats.MemoryBytes, blocks)
	}
}

func TestEveryTenantHasItsRecall(t *testing.T) {
	const spread, regional = 0, 1
	// Half, a quarter, and so on.
	tenantAt := func(place float64) []string {
		tenant := 0
		for ; place >= 0.5 && tenant < 10; place = 2*place - 1 {
			tenant++
		}
		return []string{number(tenant)}
	}
	src := newSource(keyedDimensions)
	entries := make([][]byte, scaled(30_000))
	for i := range entries {
		cluster := src.IntN(clusters)
		entries[i] = withValues(asFloat32(src.inCluster(cluster)), tenantAt(src.Float64()), tenantAt((float64(cluster)+src.Float64())/clusters))
	}
	f := openFixture(t, Config{}).buildKeyed(2, entries)
	queries, unfiltered := src.vectors(30), 0
	for _, query := range queries {
		s := f.ix.Search(f.ctx, query, k, 0)
		take(t, s, k)
		unfiltered += s.Visited()
		s.Close()
	}
	for _, key := range []int{spread, regional} {
		for tenant := range 11 {
			filter := equals(key, number(tenant))
			own, found, wanted, visited := f.matching(filter), 0, 0, 0
			for _, query := range queries {
				truth := own.scan(query)[:min(k, len(own.model))]
				s := f.ix.SearchWhere(f.ctx, query, k, 0, filter)
				for _, hit := range take(t, s, k) {
					if slices.Contains(truth, hit) {
						found++
					}
				}
				wanted, visited = wanted+len(truth), visited+s.Visited()
				if choice := s.Choice(); !choice.Exact || choice.Matches != len(own.model) || tenant == 0 && !choice.Walked {
					t.Fatalf("key %d, tenant %d of %d rows: %+v", key, tenant, len(own.model), choice)
				}
				s.Close()
			}
			if recall := float64(found) / float64(wanted); recall < 0.95 {
				t.Errorf("key %d, tenant %d of %d rows: recall %.3f", key, tenant, len(own.model), recall)
			}
			if key == spread && tenant == 0 && visited > 2*unfiltered || len(own.model) < 3000 && visited > len(queries)*len(own.model) {
				t.Errorf("key %d, tenant %d of %d rows: compared %d codes, and %d with no filter", key, tenant, len(own.model), visited, unfiltered)
			}
		}
	}
}

func TestFilteredSearchesBesideWriters(t *testing.T) {
	src := newSource(keyedDimensions)
	stable := src.vectors(2000)
	for i := range stable {
		stable[i] = withValues(stable[i], []string{number(i % 4 / 3)})
	}
	f := openFixture(t, Config{}).buildKeyed(1, stable)
	var writers sync.WaitGroup
	for writer := range uint64(2) {
		writers.Go(func() {
			for i := range uint64(400) {
				row := (writer+1)<<20 + i
				err := f.ix.Insert(f.ctx, Entry{row, 1, withValues(stable[i][:4*keyedDimensions], []string{number(2 + int(i/2))})})
				if err == nil {
					err = f.ix.Delete(f.ctx, row, 1)
				}
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	for round, query := range src.vectors(20) {
		s := f.ix.SearchWhere(f.ctx, query, k, k, equals(0, number(round%2)))
		if got, want := len(take(t, s, 3000)), []int{1500, 500}[round%2]; got != want {
			t.Errorf("got %d hits, want %d", got, want)
		}
		s.Close()
		f.checkpoint(1)
	}
	writers.Wait()
	f.check()
}

// What the dictionary is said to take must cover what it does take, after deletes too.
func TestAScalarKeyTakesTwelveBytesARow(t *testing.T) {
	const rows = 100_000
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for _, distinct := range []int{20, rows} {
		random := rand.New(rand.NewPCG(1, 1))
		slots := random.Perm(rows)
		encoded := func(slot int) string { return string(withValues(nil, []string{number(slot % distinct)})) }
		before, d := heap(), newDictionary(1)
		verify := func(listed int) {
			t.Helper()
			const noise = 32 << 10
			if taken := heap() - before; taken > d.memoryBytes+noise {
				t.Errorf("%d values on %d rows take %d bytes, and count %d", distinct, listed, taken, d.memoryBytes)
			}
			if counted := d.memoryBytes + int64(tagSize*listed); counted > int64(12*listed+250*distinct) {
				t.Errorf("%d values on %d rows count %d bytes", distinct, listed, counted)
			}
		}
		for _, slot := range slots {
			d.list(d.intern(0, encoded(slot)), uint32(slot))
		}
		verify(rows)
		for _, slot := range slots[:rows/3] {
			d.unlist(d.intern(0, encoded(slot)), uint32(slot))
		}
		verify(rows - rows/3)
		runtime.KeepAlive(slots)
	}
}

func TestValuesCountTowardTheBudget(t *testing.T) {
	vector := newSource(keyedDimensions).vectors(1)[0]
	f := openFixture(t, Config{Resident: 1 << 20}).buildKeyed(1, nil)
	must(t, f.ix.Admit(1))
	f.insert(withValues(vector, []string{strings.Repeat("x", 1<<20)}))
	if err := f.ix.Admit(1); !pgerr.Is(err, pgerr.OutOfMemory) {
		t.Errorf("beyond the budget: %v", err)
	}
	f.delete(f.rows()...)
	must(t, f.ix.Admit(1))
}

func TestMalformedValuesAndFiltersAreRefused(t *testing.T) {
	vector := newSource(keyedDimensions).vectors(1)[0]
	f := openFixture(t, Config{}).buildKeyed(1, nil)
	for _, values := range []string{"", "\x01", "\x01\x05a", "\x02\x01b\x01a", "\x00\x00"} {
		if err := f.ix.Insert(f.ctx, Entry{1, 2, slices.Concat(vector, []byte(values))}); !pgerr.Is(err, pgerr.DataException) {
			t.Errorf("values %q: %v", values, err)
		}
	}
	s := f.ix.SearchWhere(f.ctx, vector, k, 0, equals(1, "a"))
	defer s.Close()
	if _, _, err := s.Next(); !pgerr.Is(err, pgerr.InvalidParameterValue) {
		t.Errorf("a filter on a key that the index lacks: %v", err)
	}
	if _, err := f.store.CreateWithKeys(2, Options{Dimensions: 2}, MaxKeys+1); !pgerr.Is(err, pgerr.TooManyColumns) {
		t.Errorf("too many keys: %v", err)
	}
}

func TestOnlyKeysRaiseTheFilesVersion(t *testing.T) {
	for keys, values := range [][][]string{nil, {{"a"}}} {
		entry := withValues(newSource(keyedDimensions).vectors(1)[0], values...)
		f := openFixture(t, Config{}).buildKeyed(keys, [][]byte{entry})
		f.checkpoint(1)
		var file bytes.Buffer
		backup := f.store.Backup()
		_, err := backup.WriteTo(&file)
		must(t, err)
		must(t, backup.Close())
		const versionAt = 8
		if version := order.Uint32(file.Bytes()[versionAt:]); int(version) != 1+keys {
			t.Errorf("with %d keys the file has version %d", keys, version)
		}
	}
}
