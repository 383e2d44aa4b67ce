// Package uring reads or writes many blocks of a file in one system call, through
// Linux's io_uring. A disk that gets its requests together takes a fraction of the
// processor time for each, and no thread has to be woken for any of them.
//
// It is only ever a shortcut. It says which transfers succeeded and not why the
// others failed: the caller repeats those in the ordinary way, which also explains.
package uring

import "sync/atomic"

// MaxBatch is the most transfers in one call.
const MaxBatch = 64

// ringCount is how many calls can be under way at once.
const ringCount = 32

// Direction says whether a transfer reads or writes.
type Direction uint8

// The values are the kernel's, for its vectored operations.
const (
	Read  Direction = 1
	Write Direction = 2
)

// Transfer is a buffer and its place in the file.
type Transfer struct {
	Offset int64
	// Buffer must be on the heap or outside Go's memory, where it does not move.
	Buffer []byte
	// Done is set if all of the buffer was read or written.
	Done bool
}

// File is a file with its rings. It is safe for concurrent use.
type File struct {
	fd    int32
	rings chan *ring
}

var forbidden atomic.Bool

// Forbid makes Open fail, as it does in most containers, until undo is called.
func Forbid() (undo func()) {
	forbidden.Store(true)
	return func() { forbidden.Store(false) }
}

// Open returns nil if the system has no io_uring, or does not allow it.
func Open(fd uintptr) *File {
	f := &File{fd: int32(fd), rings: make(chan *ring, ringCount)}
	for len(f.rings) < ringCount && !forbidden.Load() {
		r, err := newRing()
		if err != nil {
			break // a limit on locked memory may allow only a few
		}
		f.rings <- r
	}
	if len(f.rings) == 0 {
		return nil
	}
	return f
}

// Do carries out up to MaxBatch transfers, and returns when all have ended.
func (f *File) Do(direction Direction, transfers []Transfer) {
	r := <-f.rings
	defer func() { f.rings <- r }()
	r.do(direction, f.fd, transfers)
}

// Close frees the rings, and leaves the file open. No call may be under way.
func (f *File) Close() {
	for len(f.rings) > 0 {
		(<-f.rings).close()
	}
}
