package rowstore

import (
	"io"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"
)

const (
	// logCategory is how Pebble marks the files of its write-ahead log.
	logCategory vfs.DiskWriteCategory = "pebble-wal"
	// zerosAhead is how much of a log is written in advance at a time. That is not
	// done for a sync of more than smallSync, which would write its bytes twice.
	zerosAhead = 256 << 10
	smallSync  = 32 << 10
)

// logFiles is a file system that knows Pebble's write-ahead log.
//
// Pebble is never told that its log has failed, because it would panic, and while
// changing logs it does so in a way that cannot be recovered from. The store is told
// instead, before any commit that waits for that write is released. From then on
// nothing more reaches the log: a later file would make a torn one look damaged.
type logFiles struct {
	vfs.FS
	onFailure func(error)
	failed    atomic.Bool
	current   atomic.Pointer[logFile]
}

// attempt does something to the log, unless that has failed before.
func (l *logFiles) attempt(operation func() error) {
	if l.failed.Load() {
		return
	}
	if err := operation(); err != nil {
		l.onFailure(err)
		l.failed.Store(true)
	}
}

func (l *logFiles) Unwrap() vfs.FS { return l.FS }

func (l *logFiles) Create(path string, category vfs.DiskWriteCategory) (vfs.File, error) {
	if category != logCategory {
		return l.FS.Create(path, category)
	}
	return l.begin(path, func() (vfs.File, error) { return l.FS.Create(path, category) })
}

func (l *logFiles) ReuseForWrite(old, path string, category vfs.DiskWriteCategory) (vfs.File, error) {
	if category != logCategory {
		return l.FS.ReuseForWrite(old, path, category)
	}
	return l.begin(path, func() (vfs.File, error) { return l.FS.ReuseForWrite(old, path, category) })
}

func (l *logFiles) begin(path string, open func() (vfs.File, error)) (vfs.File, error) {
	log := &logFile{files: l, path: path}
	l.attempt(func() (err error) {
		log.File, err = open()
		return err
	})
	if log.File == nil {
		return vfs.NewMem().Create("nowhere", logCategory)
	}
	if info, err := log.Stat(); err == nil {
		log.length = info.Size()
	}
	l.current.Store(log)
	return log, nil
}

// Open cuts the current log off at what has been written. The file is longer than
// that, so a backup could copy a stretch before the writer fills it and the next
// one after, and such a gap is taken for damage.
func (l *logFiles) Open(path string, options ...vfs.OpenOption) (vfs.File, error) {
	file, err := l.FS.Open(path, options...)
	if log := l.current.Load(); err == nil && log != nil && log.path == path {
		return writtenPart{file, io.LimitReader(file, log.written.Load())}, nil
	}
	return file, err
}

type writtenPart struct {
	vfs.File
	written io.Reader
}

func (p writtenPart) Read(into []byte) (int, error) { return p.written.Read(into) }

// logFile keeps zeros ahead of a log's end. A sync that only overwrites leaves
// the file system nothing to record, and takes about half the time.
type logFile struct {
	vfs.File
	files          *logFiles
	path           string
	written        atomic.Int64
	synced, length int64
}

func (f *logFile) Write(p []byte) (int, error) {
	f.files.attempt(func() error {
		n, err := f.File.Write(p)
		f.written.Add(int64(n))
		return err
	})
	return len(p), nil
}

func (f *logFile) SyncData() error {
	f.files.attempt(func() error {
		end := f.written.Load()
		if end > f.length && end-f.synced <= smallSync {
			f.zeroFrom(end)
		}
		f.synced = end
		return f.File.SyncData()
	})
	return nil
}

func (f *logFile) Sync() error {
	f.files.attempt(f.File.Sync)
	return nil
}

// zeroFrom writes a page at a time, or the system would cache them as one large
// page, and go through all of it at each sync.
func (f *logFile) zeroFrom(end int64) {
	const page = 4096
	zeros := make([]byte, page)
	for f.length = end; f.length < end+zerosAhead; {
		n, err := f.WriteAt(zeros[f.length%page:], f.length)
		f.length += int64(n)
		if err != nil {
			return // the log does as well without them
		}
	}
}
