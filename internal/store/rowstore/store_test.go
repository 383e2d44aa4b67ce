package rowstore

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func manyItems(from, n int) []item {
	items := make([]item, n)
	for i := range items {
		items[i] = item{int64(from + i), int64(i % 5), "vector"}
	}
	return items
}

func TestValuesSurvive(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	values := []types.Value{
		types.Null, types.IntValue(0), types.IntValue(-1), types.IntValue(math.MinInt64), types.IntValue(1 << 48),
		types.FloatValue(math.NaN()), types.TextValue(""), types.TextValue(strings.Repeat("\x00x", 50_000)),
	}
	txn, table := f.begin(), &Table{Space: Catalog}
	calls := 0
	f.config.OnCatalogCommit = func([]RowID) { calls += int(f.RowCount(Catalog)) }
	must(t, txn.Insert(t.Context(), table, []NewRow{{Values: values}}))
	f.commit(txn)
	f.put(item{})
	var row Row
	if ok, err := f.Snapshot().Get(table, 1, &row); !ok || !slices.Equal(row.Values, values) || calls != 1 {
		t.Errorf("found %v, %v, after %d calls", ok, err, calls)
	}
}

func TestAScanCanBeStoppedAmongInvisibleRows(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	txn := f.begin()
	defer txn.Rollback()
	_, err := f.insert(txn, manyItems(0, 100)...)
	must(t, err)
	snapshot := f.Snapshot()
	defer snapshot.Release()
	cursor := snapshot.Scan(&f.table, nil)
	defer cursor.Close()
	stop, skipped := errors.New("stop"), 0
	cursor.OnSkip = func() error {
		skipped++
		return stop
	}
	if ok, err := cursor.Next(&Row{}); ok || !errors.Is(err, stop) || skipped != 1 {
		t.Errorf("got %v, %v, after skipping %d rows", ok, err, skipped)
	}
}

func TestLargeRollbackEndsInTheBackground(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	txn := f.begin()
	for i := range 4 {
		_, err := f.insert(txn, manyItems(200*i, 200)...)
		must(t, err)
	}
	txn.Rollback()
	f.put(item{key: 0}) // waits for the last chunk
	if got := len(f.committed()); got != 1 {
		t.Errorf("%d rows", got)
	}
	f.checkPurged()
}

func TestBuildFindsDuplicatesAmongLiveRows(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	f.put(item{1, 0, ""}, item{2, 0, ""}, item{3, 5, ""}, item{4, 5, ""}, item{5, 5, ""})
	defer f.Snapshot().Release()
	for _, key := range []int64{3, 4} {
		txn := f.begin()
		_, err := f.delete(txn, f.find(txn, key))
		must(t, err)
		index, _ := txn.CreateSpace()
		err = txn.BuildIndex(t.Context(), &f.table, index, nil, func(row *Row, _ bool) ([]Entry, error) {
			return []Entry{{index, intKey(itemOf(row).tag), itemOf(row).tag != 0}}, nil
		})
		if conflict, ok := errors.AsType[*ConflictError](err); ok != (key == 3) || ok && itemOf(&conflict.Row).tag != 5 {
			t.Errorf("without row %d: %v", key, err)
		}
		f.commit(txn)
	}
}

func TestSequences(t *testing.T) {
	files := vfs.NewCrashableMem()
	f := newFixture(t, testConfig(files))
	next := func(seq Sequence, want ...int64) {
		t.Helper()
		for _, want := range want {
			if got, err := f.NextValue(seq); got != want || err != nil {
				t.Fatalf("got %d, %v; want %d", got, err, want)
			}
		}
	}
	up := Sequence{Space: 10, Start: 1, Increment: 1, Min: 1, Max: math.MaxInt64}
	next(up, 1, 2, 3)
	next(Sequence{Space: 11, Start: 2, Increment: -2, Min: -1, Max: 3, Cycle: true}, 2, 0, 3, 1, -1, 3)

	crashed := f.reopen(testConfig(files.CrashClone(vfs.CrashCloneCfg{})))
	if got, _ := crashed.NextValue(up); got <= 3 {
		t.Errorf("after a crash %d came again", got)
	}
	must(t, f.Close())
	f = f.reopen(testConfig(files))
	next(up, 4)
	must(t, f.SetValue(up, math.MaxInt64, false))
	next(up, math.MaxInt64)
	_, err := f.NextValue(up)
	wantCode(t, err, pgerr.SequenceGeneratorLimitExceeded)
	wantCode(t, f.SetValue(up, 0, true), pgerr.NumericValueOutOfRange)
}

func TestTrimmedLog(t *testing.T) {
	files := vfs.NewMem()
	f := newFixture(t, testConfig(files))
	f.put(manyItems(0, 3)...)
	for _, start := range []uint64{3, 6} {
		must(t, errors.Join(f.TrimLog(start), f.Close()))
		f = f.reopen(testConfig(files))
		if events, err := f.ReadLog(start, 10, nil); err != nil || uint64(len(events)) != 6-start || f.LogEnd() != 6 {
			t.Errorf("from %d: %v, %v", start, events, err)
		}
		for _, from := range []uint64{start - 1, 7} {
			if _, err := f.ReadLog(from, 10, nil); !errors.Is(err, ErrLogTrimmed) {
				t.Errorf("from %d: %v", from, err)
			}
		}
	}
}

func TestOpenRefuses(t *testing.T) {
	files := vfs.NewMem()
	f := newFixture(t, testConfig(files))
	if _, err := Open(testConfig(files)); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a second store: %v", err)
	}
	must(t, f.Close())
	file, err := files.Create("rows/"+formatFile, vfs.WriteCategoryUnspecified)
	must(t, err)
	fmt.Fprintf(file, formatText, formatVersion+1)
	before := files.String()
	if _, err := Open(testConfig(files)); err == nil || !strings.Contains(err.Error(), "newer") || files.String() != before {
		t.Errorf("a newer format: %v", err)
	}
}

func TestBackupHasOnlyWhatWasCommitted(t *testing.T) {
	config := testConfig(vfs.NewMem())
	f := newFixture(t, config)
	f.put(manyItems(0, 10)...)
	_, err := f.insert(f.begin(), item{key: 99})
	config.Dir = "copy"
	must(t, errors.Join(err, f.Backup(config.Dir)))
	restored := f.reopen(config)
	restored.verifyCommitted(f.committed())
	restored.checkPurged()
}

func TestCheckFindsDamage(t *testing.T) {
	for name, harm := range map[string]func(*fixture, *Row) error{
		"lost value": func(f *fixture, row *Row) error {
			return f.db.Delete(vectorKey(nil, f.table.Space, row.ID, row.vectors[1]), nil)
		},
		"lost row": func(f *fixture, row *Row) error { return f.db.Delete(headKey(nil, f.table.Space, row.ID), nil) },
		"bad row":  func(f *fixture, row *Row) error { return f.db.Set(headKey(nil, f.table.Space, row.ID), []byte{9}, nil) },
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, testConfig(vfs.NewMem()))
			f.put(manyItems(0, 3)...)
			must(t, harm(f, f.find(f.begin(), 1)))
			wantCode(t, f.Check(t.Context()), pgerr.DataCorrupted)
		})
	}
}

// meteredFS reports whatever free space it is told to.
type meteredFS struct {
	vfs.FS
	free atomic.Uint64
}

func (m *meteredFS) GetDiskUsage(string) (vfs.DiskUsage, error) {
	return vfs.DiskUsage{AvailBytes: m.free.Load(), TotalBytes: 1 << 40}, nil
}

func TestFullDisk(t *testing.T) {
	files := &meteredFS{FS: vfs.NewMem()}
	files.free.Store(1 << 30)
	f := newFixture(t, testConfig(files))
	setFree := func(bytes uint64) {
		files.free.Store(bytes)
		f.disk.wrote(diskPollBytes)
	}
	f.put(item{key: 1})
	setFree(0)
	txn := f.begin()
	_, err := f.insert(txn, item{key: 2})
	wantCode(t, err, pgerr.DiskFull)
	if _, err := files.Stat("rows/" + ballastFile); err == nil {
		t.Error("the ballast was kept")
	}
	setFree(ballastBytes)
	_, err = f.delete(txn, f.find(txn, 1))
	must(t, err)
	f.commit(txn)
	setFree(1 << 30)
	f.put(item{key: 2})
	f.checkPurged()
}

func TestFailedLogIsNeverSuccess(t *testing.T) {
	for name, kinds := range map[string][]errorfs.OpKind{
		"sync": {errorfs.OpFileSync, errorfs.OpFileSyncData}, "write": {errorfs.OpFileWrite},
	} {
		t.Run(name, func(t *testing.T) {
			var failing atomic.Bool
			files := vfs.NewCrashableMem()
			f := newFixture(t, testConfig(errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
				if failing.Load() && slices.Contains(kinds, op.Kind) {
					return errorfs.ErrInjected
				}
				return nil
			}))))
			f.put(item{key: 1})
			want, txn := f.committed(), f.begin()
			_, err := f.insert(txn, item{key: 2})
			must(t, err)
			failing.Store(true)
			wantCode(t, txn.Commit(t.Context(), true), pgerr.IOError)
			failing.Store(false)
			_, err = f.insert(f.begin(), item{key: 3})
			wantCode(t, err, pgerr.IOError)
			if !maps.Equal(f.committed(), want) {
				t.Error("the failed commit is visible")
			}
			f.reopen(testConfig(files.CrashClone(vfs.CrashCloneCfg{}))).verifyCommitted(want)
		})
	}
}

func TestTheLogFailsAsAnotherIsBegun(t *testing.T) {
	for name, kinds := range map[string][]errorfs.OpKind{
		"the old one": {errorfs.OpFileSync, errorfs.OpFileSyncData}, "the new one": {errorfs.OpCreate, errorfs.OpReuseForWrite},
	} {
		t.Run(name, func(t *testing.T) {
			var failing atomic.Bool
			files := vfs.NewCrashableMem()
			f := newFixture(t, testConfig(errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
				if failing.Load() && slices.Contains(kinds, op.Kind) && strings.HasSuffix(op.Path, ".log") {
					return errorfs.ErrInjected
				}
				return nil
			}))))
			f.put(item{key: 1})
			want := f.committed()
			failing.Store(true)
			_, err := f.insert(f.begin(), item{key: 2, vector: strings.Repeat("more than a memtable", 1<<20)})
			wantCode(t, err, pgerr.IOError)
			f.reopen(testConfig(files.CrashClone(vfs.CrashCloneCfg{}))).verifyCommitted(want)
		})
	}
}
