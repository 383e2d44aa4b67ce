package vecfs

import (
	"bytes"
	"sync"

	"yisql/internal/base/uring"
)

// Batches reports whether ReadBlocks and WriteBlocks have their blocks in flight
// together. That takes direct I/O, and a system that allows io_uring.
func (r *Region) Batches() bool { return r.file.fs.disk.rings != nil }

// ReadBlocks is ReadBlock for each of blocks, with its page and its error.
func (r *Region) ReadBlocks(blocks []uint32, pages [][]byte, errs []error) {
	b := r.file.fs.disk.newBatch()
	defer b.release()
	for i, n := range blocks {
		if at, err := r.lookup(n); err == nil && at != 0 && b.takes(pages[i]) {
			b.add(i, at, pages[i])
		} else {
			errs[i] = r.ReadBlock(n, pages[i])
		}
	}
	b.run(uring.Read, func(i int, at ref, done bool) {
		if done {
			errs[i] = r.wrap(blocks[i], at.verify(pages[i]))
		} else {
			errs[i] = r.ReadBlock(blocks[i], pages[i])
		}
	})
}

// WriteBlocks is WriteBlock for each of blocks, with its page and its error.
func (r *Region) WriteBlocks(blocks []uint32, pages [][]byte, errs []error) {
	fs := r.file.fs
	b := fs.disk.newBatch()
	defer b.release()
	for i, n := range blocks {
		if b.takes(pages[i]) && !bytes.Equal(pages[i], zeroBlock[:]) && fs.hasRoom() {
			if block, err := fs.allocate(); err == nil {
				b.add(i, makeRef(block, pages[i]), pages[i])
				continue
			}
		}
		errs[i] = r.WriteBlock(n, pages[i])
	}
	b.run(uring.Write, func(i int, at ref, done bool) {
		if done {
			errs[i] = r.install(blocks[i], at)
		} else {
			fs.free(at.block())
			errs[i] = r.WriteBlock(blocks[i], pages[i])
		}
	})
}

// batch is the blocks of a call that go to the disk together. Whatever is
// unusual about a block, or fails, is left to the path for single ones.
type batch struct {
	disk      *disk
	transfers []uring.Transfer
	positions []int // in the call
	refs      []ref
}

var batches = sync.Pool{New: func() any { return new(batch) }}

func (d *disk) newBatch() *batch {
	b := batches.Get().(*batch)
	b.disk = d
	return b
}

func (b *batch) release() {
	clear(b.transfers)
	*b = batch{transfers: b.transfers[:0], positions: b.positions[:0], refs: b.refs[:0]}
	batches.Put(b)
}

func (b *batch) takes(page []byte) bool {
	return b.disk.rings != nil && len(b.transfers) < uring.MaxBatch && isAligned(page)
}

func (b *batch) add(position int, at ref, page []byte) {
	b.transfers = append(b.transfers, uring.Transfer{Offset: int64(at.block()) * BlockSize, Buffer: page[:BlockSize]})
	b.positions, b.refs = append(b.positions, position), append(b.refs, at)
}

func (b *batch) run(direction uring.Direction, finish func(position int, at ref, done bool)) {
	if len(b.transfers) == 0 {
		return
	}
	b.disk.rings.Do(direction, b.transfers)
	count := &b.disk.reads
	if direction == uring.Write {
		count = &b.disk.writes
	}
	count.Add(uint64(len(b.transfers)))
	for i, t := range b.transfers {
		finish(b.positions[i], b.refs[i], t.Done)
	}
}
