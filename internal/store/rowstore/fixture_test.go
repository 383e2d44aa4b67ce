package rowstore

import (
	"encoding/binary"
	"runtime"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// fixture is a store with one table of items, which has a unique index on key
// and a plain one on tag.
type fixture struct {
	*Store
	t            testing.TB
	table        Table
	byKey, byTag Space
}

type item struct {
	key, tag int64
	vector   string // NULL if empty
}

const vectorColumn = 2

var withVector = []int{vectorColumn}

func must(t testing.TB, err error) {
	if err != nil {
		t.Helper()
		t.Fatal(err)
	}
}

func wantCode(t testing.TB, err error, code pgerr.Code) {
	if !pgerr.Is(err, code) {
		t.Helper()
		t.Fatalf("got %v, want %s", err, code)
	}
}

func testConfig(files vfs.FS) Config { return Config{Dir: "rows", FS: files, Log: zerolog.Nop()} }

func newFixture(t testing.TB, config Config) *fixture {
	f := (&fixture{t: t}).reopen(config)
	f.createTable()
	return f
}

// reopen returns the same table in another store.
func (f fixture) reopen(config Config) *fixture {
	var err error
	f.Store, err = Open(config)
	must(f.t, err)
	f.t.Cleanup(func() { _ = f.Close() })
	return &f
}

func (f *fixture) createTable() {
	f.table = Table{Detached: []bool{false, false, true}, LogVectors: true}
	txn := f.begin()
	for _, space := range []*Space{&f.table.Space, &f.byKey, &f.byTag} {
		var err error
		*space, err = txn.CreateSpace()
		must(f.t, err)
	}
	f.commit(txn)
}

func (f *fixture) begin() *Txn { return f.Begin(f.Locks().NewOwner(0)) }

func (f *fixture) commit(txn *Txn) { must(f.t, txn.Commit(f.t.Context(), true)) }

func intKey(n int64) []byte { return binary.BigEndian.AppendUint64(nil, uint64(n)) }

func (v item) values() []types.Value {
	values := []types.Value{types.IntValue(v.key), types.IntValue(v.tag), types.Null}
	if v.vector != "" {
		values[vectorColumn] = types.TextValue(v.vector)
	}
	return values
}

func itemOf(row *Row) item {
	return item{row.Values[0].Int(), row.Values[1].Int(), row.Values[vectorColumn].Text()}
}

func (f *fixture) entries(v item) []Entry {
	return []Entry{{f.byKey, intKey(v.key), true}, {f.byTag, intKey(v.tag), false}}
}

func (f *fixture) insert(txn *Txn, items ...item) (RowID, error) {
	rows := make([]NewRow, len(items))
	for i, v := range items {
		rows[i] = NewRow{Values: v.values(), Entries: f.entries(v)}
	}
	err := txn.Insert(f.t.Context(), &f.table, rows)
	return rows[0].ID, err
}

// put commits new items.
func (f *fixture) put(items ...item) {
	txn := f.begin()
	_, err := f.insert(txn, items...)
	must(f.t, err)
	f.commit(txn)
}

// update takes a row whose vector is loaded.
func (f *fixture) update(txn *Txn, row *Row, to item) (Outcome, error) {
	from := itemOf(row)
	return txn.Update(f.t.Context(), &f.table, row, Change{
		Values: to.values(), Keep: []bool{false, false, from.vector == to.vector}, KeepStamp: from.tag == to.tag,
		OldEntries: f.entries(from), NewEntries: f.entries(to),
	})
}

func (f *fixture) delete(txn *Txn, row *Row) (Outcome, error) {
	return txn.Delete(f.t.Context(), &f.table, row, f.entries(itemOf(row)))
}

// find returns the row with a key, as a new command of txn sees it, or nil.
func (f *fixture) find(txn *Txn, key int64) *Row {
	snapshot := txn.Snapshot()
	defer snapshot.Release()
	c := snapshot.IndexScan(&f.table, Range{f.byKey, intKey(key), intKey(key + 1)}, false, withVector)
	defer c.Close()
	var row Row
	ok, err := c.Next(&row)
	must(f.t, err)
	if !ok {
		return nil
	}
	return &row
}

func (f *fixture) drain(c *Cursor) (ids []RowID, items map[RowID]item) {
	defer c.Close()
	items = map[RowID]item{}
	for row := new(Row); ; {
		ok, err := c.Next(row)
		must(f.t, err)
		if !ok {
			return ids, items
		}
		ids, items[row.ID] = append(ids, row.ID), itemOf(row)
	}
}

func (f *fixture) committed() map[RowID]item {
	snapshot := f.Snapshot()
	defer snapshot.Release()
	_, items := f.drain(snapshot.Scan(&f.table, withVector))
	return items
}

func (f *fixture) countKeys(prefix ...byte) (n int) {
	must(f.t, each(f.db, prefixBounds(prefix...), func(_, _ []byte) error { n++; return nil }))
	return n
}

// checkPurged requires that nothing but the live rows is left, in the store
// and by the account of the vector log.
func (f *fixture) checkPurged() {
	t := f.t
	t.Helper()
	must(t, f.Purge(t.Context()))
	must(t, f.Check(t.Context()))
	rows := len(f.committed())
	if left := f.countKeys(openPrefix) + f.countKeys(purgePrefix) + f.countKeys(undoPrefix); left != 0 {
		t.Fatalf("%d keys of transactions are left", left)
	}
	for _, prefix := range [][]byte{partKey(nil, f.table.Space, headPart), partKey(nil, f.byKey, entryPart), partKey(nil, f.byTag, entryPart)} {
		if got := f.countKeys(prefix...); got != rows || f.RowCount(f.table.Space) != int64(rows) {
			t.Fatalf("%d keys under %x and a count of %d, for %d rows", got, prefix, f.RowCount(f.table.Space), rows)
		}
	}
	logged := map[VectorEvent]bool{}
	for from := uint64(0); from < f.LogEnd(); {
		events, err := f.ReadLog(from, 7, nil)
		must(t, err)
		for _, e := range events {
			name := VectorEvent{Row: e.Row, Column: e.Column, ID: e.ID}
			if e.Position != from || logged[name] == e.Came {
				t.Fatalf("at %d the log has %+v", from, e)
			}
			from, logged[name] = from+1, true
			if !e.Came {
				delete(logged, name)
			}
		}
	}
	vectors := 0
	must(t, f.Versions(t.Context(), &f.table, nil, func(row *Row) error {
		for _, v := range row.vectors {
			found := false
			err := f.FindVectors(&f.table, row.ID, v.column, []uint64{v.id}, withVector, func(*Row) { found = true })
			vectors++
			if err != nil || !found || !logged[VectorEvent{Row: row.ID, Column: v.column, ID: v.id}] {
				t.Fatalf("vector %v of row %d: found %v, %v", v, row.ID, found, err)
			}
		}
		return nil
	}))
	if vectors != len(logged) {
		t.Fatalf("the log leaves %d vectors, and the rows have %d", len(logged), vectors)
	}
}

// blocked starts something that must wait, and returns once it does.
func blocked[T any](t *testing.T, txn *Txn, do func() T) <-chan T {
	t.Helper()
	result := make(chan T, 1)
	go func() { result <- do() }()
	for !txn.owner.Waiting() {
		if len(result) > 0 {
			t.Fatalf("did not wait: %v", <-result)
		}
		runtime.Gosched()
	}
	return result
}
