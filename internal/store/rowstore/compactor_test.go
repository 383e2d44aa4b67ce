package rowstore

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/base/pgerr"
)

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// failureCount is a log that counts Pebble's failed jobs.
type failureCount struct{ atomic.Int64 }

func (c *failureCount) Write(line []byte) (int, error) {
	if strings.Contains(string(line), "background work of the row store failed") {
		c.Add(1)
	}
	return len(line), nil
}

// addFile flushes a file whose keys span those of all before it.
func (f *fixture) addFile() {
	must(f.t, f.writeLocally(false, func(b *batch) error {
		b.set([]byte{statePrefix, 'a'}, nil)
		b.deleteRange([]byte{dataPrefix + 1}, []byte{dataPrefix + 2})
		return nil
	}))
	must(f.t, f.db.Flush())
}

// stoppedWithFile leaves a table of 2,000 items in one file, and changes that file.
func stoppedWithFile(t *testing.T, change func(content []byte)) (*fixture, vfs.FS) {
	files := vfs.NewMem()
	f := newFixture(t, testConfig(files))
	for key := range int64(2000) {
		f.put(item{key, key, "a vector"})
	}
	// Otherwise the next opening may find a compaction due, and meet the change at once.
	must(t, f.db.Compact(t.Context(), []byte{0}, []byte{0xff}, false))
	must(t, f.Close())
	names, err := files.List("rows")
	must(t, err)
	var path string
	var largest int64
	for _, name := range names {
		info, err := files.Stat("rows/" + name)
		must(t, err)
		if strings.HasSuffix(name, ".sst") && info.Size() > largest {
			path, largest = "rows/"+name, info.Size()
		}
	}
	file, err := files.OpenReadWrite(path, vfs.WriteCategoryUnspecified)
	must(t, err)
	content, err := io.ReadAll(file)
	must(t, err)
	change(content)
	_, err = file.WriteAt(content, 0)
	must(t, errors.Join(err, file.Close()))
	return f, files
}

func TestCompactionThatMeetsDamage(t *testing.T) {
	f, files := stoppedWithFile(t, func(content []byte) { content[len(content)/4] ^= 1 })
	var failures failureCount
	config := testConfig(files)
	config.Log = zerolog.New(&failures)
	f = f.reopen(config)

	holder, waiter := f.begin(), f.begin()
	_, err := f.delete(holder, f.find(holder, 0))
	must(t, err)
	row := f.find(waiter, 0)
	waited := blocked(t, waiter, func() error {
		_, err := f.delete(waiter, row)
		return err
	})

	// This many would stall a writer inside Pebble, and closing too.
	for range maxBacklog + 2 {
		f.addFile()
	}
	wantCode(t, <-waited, pgerr.DataCorrupted)
	wantCode(t, f.Damage(), pgerr.DataCorrupted)
	_, err = f.insert(waiter, item{key: -1})
	wantCode(t, err, pgerr.DataCorrupted)
	if !strings.Contains(err.Error(), "checksum") {
		t.Errorf("%q does not give the cause", err)
	}
	holder.Rollback()
	if f.find(waiter, 0) == nil {
		t.Error("a sound row cannot be read")
	}
	waiter.Rollback()
	must(t, f.Close())
	if n := failures.Load(); n != 1 {
		t.Errorf("%d compactions failed, want 1", n)
	}
}

// failingCompactions is a disk on which Pebble can flush, and compact only as it is told.
type failingCompactions struct {
	vfs.FS
	create atomic.Pointer[func() error]
}

func (d *failingCompactions) Create(path string, category vfs.DiskWriteCategory) (vfs.File, error) {
	if create := d.create.Load(); create != nil && category == "pebble-compaction" {
		if err := (*create)(); err != nil {
			return nil, err
		}
	}
	return d.FS.Create(path, category)
}

func TestWritersWaitOnlyWhileCompactionsWork(t *testing.T) {
	disk := &failingCompactions{FS: vfs.NewMem()}
	config := testConfig(disk)
	config.maxBacklog = 8
	f := newFixture(t, config)
	slow := make(chan struct{})
	endSlowness := sync.OnceFunc(func() { close(slow) })
	defer endSlowness()
	var attempts atomic.Int64
	create := func() error {
		<-slow
		attempts.Add(1)
		return syscall.EIO
	}
	disk.create.Store(&create)
	for range config.maxBacklog + 2 {
		f.addFile()
	}
	eventually(t, "a full backlog", f.compactor.behind.Load)

	txn := f.begin()
	brief, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if err := txn.Insert(brief, &f.table, []NewRow{{Values: item{}.values()}}); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("a writer that was cancelled got %v", err)
	}
	must(t, f.Damage())

	time.AfterFunc(10*time.Millisecond, endSlowness)
	start := time.Now()
	_, err := f.insert(txn, item{key: 1})
	wantCode(t, err, pgerr.IOError)
	wantCode(t, f.Damage(), pgerr.IOError)
	time.Sleep(100 * time.Millisecond)
	if n, most := attempts.Load(), 1+int64(time.Since(start)/failurePause); n > most {
		t.Errorf("%d attempts to compact, want at most %d", n, most)
	}

	disk.create.Store(nil)
	eventually(t, "writes to resume", func() bool { return f.Damage() == nil })
	txn.Rollback()
	f.put(item{key: 1})
}

// Pebble reads every file's properties in the background, until it succeeds.
func TestDamagedStatisticsAreNotReadForEver(t *testing.T) {
	f, files := stoppedWithFile(t, func(content []byte) {
		content[strings.LastIndex(string(content), "rocksdb.block.based")] ^= 1
	})
	var failures failureCount
	config := testConfig(files)
	config.Log = zerolog.New(&failures)
	f = f.reopen(config)
	eventually(t, "the damage to be met", func() bool { return failures.Load() > 0 })
	time.Sleep(100 * time.Millisecond)
	if n := failures.Load(); n > 2 {
		t.Errorf("%d jobs failed", n)
	}
	wantCode(t, f.Damage(), pgerr.DataCorrupted)
	must(t, f.Close())
}
