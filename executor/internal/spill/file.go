package spill

import (
	"context"
	"errors"
	"io"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/tasklet"
)

const (
	// BufferSize is the memory that a File or a Reader keeps.
	BufferSize = 32 << 10
	// slowRemoval is the size from which a file takes too long to remove on a worker.
	slowRemoval = 4 << 20
)

// File is a temporary file. After an error it can only be closed.
type File struct {
	owner  *Owner
	path   string   // empty until it is on disk
	handle vfs.File // nil while it is not open
	// The first stored bytes are on disk, and tail follows them.
	stored int64
	tail   []byte
}

// NewFile returns an empty file, which must be closed.
func (o *Owner) NewFile() *File { return &File{owner: o} }

// Size returns the length of the file.
func (f *File) Size() int64 { return f.stored + int64(len(f.tail)) }

// Append adds p to the end of the file.
func (f *File) Append(p []byte) error {
	for len(f.tail)+len(p) > BufferSize {
		fits := BufferSize - len(f.tail)
		f.tail, p = append(f.tail, p[:fits]...), p[fits:]
		if err := f.flush(); err != nil {
			return err
		}
	}
	f.tail = append(f.tail, p...)
	return nil
}

func (f *File) flush() error {
	if len(f.tail) == 0 {
		return nil
	}
	if !f.owner.Folder.hasRoom(len(f.tail)) {
		return errDiskFull()
	}
	if err := f.transfer("write to", vfs.File.WriteAt, f.tail, f.stored); err != nil {
		return err
	}
	f.owner.Written += int64(len(f.tail))
	f.stored, f.tail = f.Size(), f.tail[:0]
	return nil
}

// split divides a range of the file into what is on disk and what is in the tail.
func (f *File) split(p []byte, offset int64) (stored, rest, tail []byte, _ error) {
	if offset < 0 || offset > f.Size()-int64(len(p)) {
		return nil, nil, nil, errDamaged()
	}
	n := min(max(f.stored-offset, 0), int64(len(p)))
	return p[:n], p[n:], f.tail[max(offset-f.stored, 0):], nil
}

// Read fills p with the bytes at offset.
func (f *File) Read(p []byte, offset int64) error {
	stored, rest, tail, err := f.split(p, offset)
	if err != nil {
		return err
	}
	copy(rest, tail)
	return f.transfer("read from", vfs.File.ReadAt, stored, offset)
}

// Overwrite replaces the bytes at offset. A Reader may still give the old ones.
func (f *File) Overwrite(p []byte, offset int64) error {
	stored, rest, tail, err := f.split(p, offset)
	if err != nil {
		return err
	}
	copy(tail, rest)
	return f.transfer("write to", vfs.File.WriteAt, stored, offset)
}

func (f *File) transfer(verb string, move func(vfs.File, []byte, int64) (int, error), p []byte, offset int64) error {
	if len(p) == 0 {
		return nil
	}
	ctx := f.owner.Context()
	tasklet.Yield(ctx)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err := f.open(); err != nil {
		return ioError("open", err)
	}
	n, err := move(f.handle, p, offset)
	if n == len(p) && errors.Is(err, io.EOF) {
		err = nil
	}
	if err == nil && f.owner.Folder.handles.Load() > mostHandles {
		err = f.closeHandle()
	}
	if err != nil {
		return ioError(verb, err)
	}
	return nil
}

func (f *File) open() error {
	if f.handle != nil {
		return nil
	}
	folder := f.owner.Folder
	if f.path == "" {
		path, err := folder.newPath()
		if err != nil {
			return err
		}
		f.path = path
	}
	handle, err := folder.fs.OpenReadWrite(f.path, vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	f.handle = handle
	folder.handles.Add(1)
	return nil
}

func (f *File) closeHandle() error {
	handle := f.handle
	if handle == nil {
		return nil
	}
	f.handle = nil
	f.owner.Folder.handles.Add(-1)
	return handle.Close()
}

// Idle gives up the file's buffer and its descriptor until it is next used.
func (f *File) Idle() error {
	if err := f.flush(); err != nil {
		return err
	}
	f.tail = nil
	if err := f.closeHandle(); err != nil {
		return ioError("close", err)
	}
	return nil
}

// Close removes the file, which may be nil. A failure is only logged: the
// statement has its result, and the next Open tries again.
func (f *File) Close() {
	switch {
	case f == nil:
		return
	case f.stored >= slowRemoval:
		tasklet.Suspend(f.owner.Context(), f.remove)
	case f.path != "":
		f.remove()
	}
	*f = File{owner: f.owner}
}

func (f *File) remove() {
	folder := f.owner.Folder
	if err := errors.Join(f.closeHandle(), folder.fs.RemoveAll(f.path)); err != nil {
		folder.log.Warn().Err(err).Msg("cannot remove a temporary file")
	}
}
