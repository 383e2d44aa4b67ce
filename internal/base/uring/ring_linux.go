package uring

import (
	"errors"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// What follows mirrors linux/io_uring.h.
const (
	featureSingleMmap = 1 << 0
	enterGetEvents    = 1 << 0
	offsetOfRequests  = 0x10000000
)

type parameters struct {
	requests, completions uint32
	_                     [3]uint32
	features              uint32
	_                     [4]uint32
	submitted             struct {
		head, tail uint32
		_          [4]uint32
		array      uint32
		_          [3]uint32
	}
	completed struct {
		head, tail uint32
		_          [3]uint32
		entries    uint32
		_          [4]uint32
	}
}

type request struct {
	operation Direction
	_         [3]uint8
	fd        int32
	offset    int64
	vectors   uint64 // an address
	count     uint32
	_         uint32
	tag       uint64
	_         [3]uint64
}

type completion struct {
	tag    uint64
	result int32
	_      uint32
}

// cursors are the two ends of a queue that is shared with the kernel.
type cursors struct{ head, tail *atomic.Uint32 }

// ring serves one batch at a time, so its queues are empty between calls.
type ring struct {
	fd                   int
	mappings             [2][]byte
	submitted, completed cursors
	requests             []request
	completions          []completion
	vectors              [MaxBatch]unix.Iovec
}

func newRing() (*ring, error) {
	var p parameters
	fd, _, errno := unix.Syscall(unix.SYS_IO_URING_SETUP, MaxBatch, uintptr(unsafe.Pointer(&p)), 0)
	if errno != 0 {
		return nil, errno
	}
	r := &ring{fd: int(fd)}
	err := r.mapQueues(&p)
	if err == nil {
		err = r.enter(0, 0) // a filter may allow the one call and not the other
	}
	if err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

func (r *ring) mapQueues(p *parameters) (err error) {
	if p.features&featureSingleMmap == 0 { // before Linux 5.4
		return errors.ErrUnsupported
	}
	share := func(offset int64, size uint32) ([]byte, error) {
		return unix.Mmap(r.fd, offset, int(size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED|unix.MAP_POPULATE)
	}
	size := max(p.submitted.array+4*p.requests, p.completed.entries+p.completions*uint32(unsafe.Sizeof(completion{})))
	if r.mappings[0], err = share(0, size); err != nil {
		return err
	}
	if r.mappings[1], err = share(offsetOfRequests, p.requests*uint32(unsafe.Sizeof(request{}))); err != nil {
		return err
	}
	queues := r.mappings[0]
	r.submitted = cursors{at[atomic.Uint32](queues, p.submitted.head), at[atomic.Uint32](queues, p.submitted.tail)}
	r.completed = cursors{at[atomic.Uint32](queues, p.completed.head), at[atomic.Uint32](queues, p.completed.tail)}
	r.requests = unsafe.Slice(at[request](r.mappings[1], 0), p.requests)
	r.completions = unsafe.Slice(at[completion](queues, p.completed.entries), p.completions)
	for i := range p.requests {
		*at[uint32](queues, p.submitted.array+4*i) = i
	}
	return nil
}

func at[T any](memory []byte, offset uint32) *T { return (*T)(unsafe.Pointer(&memory[offset])) }

func (r *ring) close() {
	for _, mapping := range r.mappings {
		if mapping != nil {
			_ = unix.Munmap(mapping) // fails only for a bad address
		}
	}
	_ = unix.Close(r.fd)
}

func (r *ring) enter(submit, await uint32) error {
	_, _, errno := unix.Syscall6(unix.SYS_IO_URING_ENTER, uintptr(r.fd), uintptr(submit), uintptr(await), enterGetEvents, 0, 0)
	if errno != 0 && errno != unix.EINTR {
		return errno
	}
	return nil
}

func (r *ring) do(direction Direction, fd int32, transfers []Transfer) {
	defer clear(r.vectors[:len(transfers)])
	pending := r.queue(direction, fd, transfers)
	// Whatever fails, it must not return while the kernel has a buffer.
	for pending > 0 {
		unsent := r.submitted.tail.Load() - r.submitted.head.Load()
		if err := r.enter(unsent, pending); err != nil {
			r.submitted.tail.Store(r.submitted.tail.Load() - unsent)
			pending -= unsent
			time.Sleep(time.Millisecond)
		}
		pending -= r.reap(transfers)
	}
}

// queue makes a request of each run of transfers that adjoin in the file, and returns how many.
func (r *ring) queue(direction Direction, fd int32, transfers []Transfer) (count uint32) {
	var last *request
	tail, end := r.submitted.tail.Load(), int64(-1)
	for i, t := range transfers {
		r.vectors[i].Base = &t.Buffer[0]
		r.vectors[i].SetLen(len(t.Buffer))
		if t.Offset != end {
			last = &r.requests[(tail+count)%uint32(len(r.requests))]
			*last = request{operation: direction, fd: fd, offset: t.Offset, vectors: uint64(uintptr(unsafe.Pointer(&r.vectors[i]))), tag: uint64(i)}
			count++
		}
		last.count++
		end = t.Offset + int64(len(t.Buffer))
	}
	r.submitted.tail.Store(tail + count)
	return count
}

// reap marks the transfers that completed requests have covered, and returns how many requests those were.
func (r *ring) reap(transfers []Transfer) uint32 {
	head, tail := r.completed.head.Load(), r.completed.tail.Load()
	for n := head; n != tail; n++ {
		c := r.completions[n%uint32(len(r.completions))]
		for i, left := int(c.tag), int(c.result); i < len(transfers) && left >= len(transfers[i].Buffer); i++ {
			transfers[i].Done, left = true, left-len(transfers[i].Buffer)
		}
	}
	r.completed.head.Store(tail)
	return tail - head
}
