package rowstore

import (
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/lang/types"
)

func TestHeadCacheKeepsToItsBudget(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	table, rows := &Table{Space: f.table.Space}, make([]NewRow, 300)
	for i := range rows { // the last ones are too large to be cached
		rows[i].Values = []types.Value{types.TextValue(strings.Repeat("x", 60*i))}
	}
	txn := f.begin()
	must(t, txn.Insert(t.Context(), table, rows))
	snapshot := txn.Snapshot()
	for range 2 {
		for _, want := range rows {
			var row Row
			if ok, err := snapshot.Get(table, want.ID, &row); !ok || row.Values[0] != want.Values[0] {
				t.Fatalf("row %d: found %v, %v", want.ID, ok, err)
			}
		}
	}
	var held int64
	for i := range f.heads.slots {
		held += f.heads.slots[i].Load().size()
	}
	if c := &f.heads; held == 0 || held != c.used.Load() || held > c.budget+c.budget/8 {
		t.Errorf("%d bytes are held and %d counted, of %d", held, c.used.Load(), c.budget)
	}
}
