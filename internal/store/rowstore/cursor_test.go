package rowstore

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// change commits a new version of the item with a key.
func (f *fixture) change(key int64, to item) {
	txn := f.begin()
	_, err := f.update(txn, f.find(txn, key), to)
	must(f.t, err)
	must(f.t, txn.Commit(f.t.Context(), false))
}

func (f *fixture) cursors(s *Snapshot) []*Cursor {
	all := Range{Index: f.byTag}
	return []*Cursor{s.Scan(&f.table, withVector), s.IndexScan(&f.table, all, false, withVector), s.IndexScan(&f.table, all, true, withVector)}
}

func TestIdleCursorsKeepNoMemtables(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	f.put(item{-1, -1, "a"}, item{-2, -2, "b"})
	for key := range int64(30) {
		snapshot := f.Snapshot()
		defer snapshot.Release()
		for _, c := range f.cursors(snapshot) {
			defer c.Close()
			_, err := c.Next(new(Row))
			must(t, err)
		}
		f.put(item{key, key, strings.Repeat("v", 100<<10)})
		must(t, f.db.Flush())
	}
	eventually(t, "the memtables to be freed", func() bool { return f.Stats().MemtableBytes <= 3*memtableBytes(minMemory) })
}

func TestSuspendedCursorsYieldTheSameRows(t *testing.T) {
	const items = 40
	random := rand.New(rand.NewPCG(1, 2))
	f := newFixture(t, testConfig(vfs.NewMem()))
	for key := range int64(items) {
		f.put(item{key, random.Int64N(10), fmt.Sprint(key)})
	}
	snapshot := f.Snapshot()
	defer snapshot.Release()
	twins := f.cursors(snapshot)
	for i, c := range f.cursors(snapshot) {
		wantIDs, want := f.drain(twins[i])
		var ids []RowID
		got := map[RowID]item{}
		for row := new(Row); ; {
			ok, err := c.Next(row)
			must(t, err)
			if !ok {
				break
			}
			ids, got[row.ID] = append(ids, row.ID), itemOf(row)
			key := random.Int64N(items)
			f.change(key, item{key, random.Int64N(10), fmt.Sprint(random.Int())})
			f.put(item{key: random.Int64(), tag: random.Int64N(10)})
			f.Store.cursors.suspendAll()
		}
		c.Close()
		if len(ids) != items || !slices.Equal(ids, wantIDs) || !maps.Equal(got, want) {
			t.Errorf("cursor %d: got %v, want %v", i, got, want)
		}
	}
}

func TestOldSnapshotWalksEachRowOnce(t *testing.T) {
	const updates = 200
	f := newFixture(t, testConfig(vfs.NewMem()))
	f.put(item{1, 0, "old"})
	snapshot := f.Snapshot()
	defer snapshot.Release()
	f.put(item{2, 0, "too new"})
	for tag := range int64(updates) {
		f.change(1, item{1, tag + 1, "new"})
		f.change(2, item{2, tag + 1, "new"})
	}
	_, items := f.drain(snapshot.IndexScan(&f.table, Range{Index: f.byTag}, true, withVector))
	if !maps.Equal(items, map[RowID]item{1: {1, 0, "old"}}) {
		t.Errorf("got %v", items)
	}
	if n := f.Stats().OldVersionsRead; n > 5*updates {
		t.Errorf("read %d old versions", n)
	}
}

func TestShortcutThatIsRolledBack(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	f.put(item{1, 0, "old"})
	snapshot := f.Snapshot()
	defer snapshot.Release()
	for range 3 {
		txn := f.begin()
		for tag := range int64(2 * shortWalk) {
			_, err := f.update(txn, f.find(txn, 1), item{1, tag + 1, "new"})
			must(t, err)
		}
		if _, items := f.drain(snapshot.Scan(&f.table, withVector)); items[1] != (item{1, 0, "old"}) {
			t.Errorf("got %v", items)
		}
		txn.Rollback()
	}
}

func TestShortcutsKeepTheLongestWalks(t *testing.T) {
	var s shortcuts
	long := rowName{Catalog, 0}
	s.note(long, shortcut{length: 1000})
	for id := range RowID(3 * maxShortcuts) {
		s.note(rowName{Catalog, id + 1}, shortcut{length: 3 + int(id%20)})
	}
	if _, ok := s.find(long); !ok || len(s.byRow) > maxShortcuts {
		t.Errorf("the longest is kept: %v; %d are", ok, len(s.byRow))
	}
}
