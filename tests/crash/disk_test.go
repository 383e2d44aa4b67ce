package crash

import (
	"context"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/executor"
	"yisql/pgwire"
	"yisql/tests/harness"
)

const (
	folder = "/data"
	sector = 512
)

// An operation is one change to a disk.
type operation struct{ verb, path string }

func (o operation) onLog() bool    { return strings.HasSuffix(o.path, ".log") }
func (o operation) onGraphs() bool { return strings.HasSuffix(o.path, graphsFile) }

func (o operation) onPostings() bool { return strings.HasSuffix(o.path, postingsFile) }

// A disk is a file system in memory that knows what has been synced, can be
// full, and lets a test step in.
type disk struct {
	*vfs.MemFS
	// before runs ahead of each operation, and may fail it. For a write it also
	// runs halfway, with the verb "tear".
	before atomic.Pointer[func(operation) error]
	// capacity is unlimited if zero. Other programs take foreign bytes of it.
	capacity, foreign atomic.Int64
}

func newDisk() *disk { return &disk{MemFS: vfs.NewCrashableMem()} }

func (d *disk) intercept(before func(operation) error) { d.before.Store(&before) }

func (d *disk) allow(verb, path string) error {
	if before := d.before.Load(); before != nil {
		return (*before)(operation{verb, path})
	}
	return nil
}

func (d *disk) used(path string) (bytes int64) {
	info, err := d.Stat(path)
	if err != nil {
		return 0
	} else if !info.IsDir() {
		return info.Size()
	}
	names, _ := d.List(path)
	for _, name := range names {
		bytes += d.used(d.PathJoin(path, name))
	}
	return bytes
}

func (d *disk) free() int64 { return max(0, d.capacity.Load()-d.foreign.Load()-d.used(folder)) }

func (d *disk) GetDiskUsage(string) (vfs.DiskUsage, error) {
	if d.capacity.Load() == 0 {
		return vfs.DiskUsage{}, vfs.ErrUnsupported
	}
	return vfs.DiskUsage{AvailBytes: uint64(d.free()), TotalBytes: uint64(d.capacity.Load())}, nil
}

func (d *disk) open(verb, path string, open func() (vfs.File, error)) (vfs.File, error) {
	if err := d.allow(verb, path); err != nil {
		return nil, err
	}
	f, err := open()
	if err != nil {
		return nil, err
	}
	return &file{File: f, disk: d, path: path}, nil
}

func (d *disk) Create(path string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return d.open("create", path, func() (vfs.File, error) { return d.MemFS.Create(path, category) })
}

func (d *disk) OpenReadWrite(path string, category vfs.DiskWriteCategory, options ...vfs.OpenOption) (vfs.File, error) {
	return d.open("create", path, func() (vfs.File, error) { return d.MemFS.OpenReadWrite(path, category, options...) })
}

func (d *disk) ReuseForWrite(old, path string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return d.open("rename", path, func() (vfs.File, error) { return d.MemFS.ReuseForWrite(old, path, category) })
}

func (d *disk) OpenDir(path string) (vfs.File, error) {
	return d.open("open", path, func() (vfs.File, error) { return d.MemFS.OpenDir(path) })
}

func (d *disk) Rename(old, path string) error {
	if err := d.allow("rename", path); err != nil {
		return err
	}
	return d.MemFS.Rename(old, path)
}

func (d *disk) Remove(path string) error {
	if err := d.allow("remove", path); err != nil {
		return err
	}
	return d.MemFS.Remove(path)
}

type file struct {
	vfs.File
	disk   *disk
	path   string
	offset int64
}

func (f *file) Write(p []byte) (int, error) {
	n, err := f.WriteAt(p, f.offset)
	f.offset += int64(n)
	return n, err
}

// WriteAt writes in two parts, so that power can fail between them.
func (f *file) WriteAt(p []byte, offset int64) (int, error) {
	if err := f.disk.allow("write", f.path); err != nil {
		return 0, err
	}
	if err := f.needRoom(offset + int64(len(p))); err != nil {
		return 0, err
	}
	first := max(0, len(p)/2-int(offset+int64(len(p)/2))%sector)
	if _, err := f.File.WriteAt(p[:first], offset); err != nil {
		return 0, err
	}
	if err := f.disk.allow("tear", f.path); err != nil {
		return first, err
	}
	n, err := f.File.WriteAt(p[first:], offset+int64(first))
	return first + n, err
}

func (f *file) needRoom(end int64) error {
	info, err := f.Stat()
	if err == nil && f.disk.capacity.Load() > 0 && end-info.Size() > f.disk.free() {
		return syscall.ENOSPC
	}
	return err
}

func (f *file) Sync() error {
	if err := f.disk.allow("sync", f.path); err != nil {
		return err
	}
	return f.File.Sync()
}

func (f *file) SyncData() error { return f.Sync() }

// A machine is a server that runs in this process.
type machine struct {
	engine *executor.Engine
	dsn    string
	log    *logBuffer
	// stop closes the server, and returns what closing its engine did.
	stop func() error
}

type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *logBuffer) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *logBuffer) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// boot gives the engine so little memory that it evicts pages, and flushes and
// compacts its rows, all the time.
func boot(t *testing.T, d *disk) *machine {
	t.Helper()
	m := &machine{log: &logBuffer{}}
	log := zerolog.New(m.log).Level(zerolog.InfoLevel)
	var err error
	if m.engine, err = executor.Open(executor.Config{Dir: folder, FS: d, Memory: 32 << 20, BufferPool: 64 << 10, Log: log}); err != nil {
		t.Fatalf("%v\n%s\n%v", err, m.log, d.MemFS)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	m.dsn = "postgres://postgres@" + listener.Addr().String() + "/postgres?sslmode=disable"
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() { pgwire.NewServer(m.engine, pgwire.Config{Log: log}).Serve(ctx, listener) })
	m.stop = sync.OnceValue(func() error {
		cancel()
		serving.Wait()
		return m.engine.Close()
	})
	t.Cleanup(func() {
		_ = m.stop()
		if t.Failed() {
			t.Logf("the server's log:\n%.4000s", m.log)
		}
	})
	return m
}

func (m *machine) connect(t *testing.T) *harness.Conn { return harness.Connect(t, m.dsn) }

// checkAndStop does what "yisql check" does, and stops the server.
func (m *machine) checkAndStop(t *testing.T) {
	t.Helper()
	if err := m.engine.Check(t.Context()); err != nil {
		t.Fatalf("check: %v", err)
	}
	if err := m.stop(); err != nil {
		t.Fatalf("stopping: %v", err)
	}
}
