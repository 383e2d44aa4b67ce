package vecfs

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"syscall"
)

// allocator knows which physical blocks may be written. It hands out the lowest,
// so that the end of the file empties. The file system's mutex guards it.
type allocator struct {
	live   bitmap // in a region's map, or being written
	backed bitmap // may occupy storage: written, and not given back since

	holds []*hold
	held  bitmap // the union of holds

	firstFree int   // no word before this one has a free block
	recent    int64 // blocks allocated since the last checkpoint
}

// hold keeps blocks from being reused, for a checkpoint or a backup.
type hold struct{ blocks bitmap }

func (a *allocator) taken(word int) uint64 { return a.live.word(word) | a.held.word(word) }

func (a *allocator) lowestFree() int64 {
	for a.taken(a.firstFree) == math.MaxUint64 {
		a.firstFree++
	}
	return int64(a.firstFree)*64 + int64(bits.TrailingZeros64(^a.taken(a.firstFree)))
}

func (a *allocator) allocate() (uint32, error) {
	n := a.lowestFree()
	if n > math.MaxUint32 {
		return 0, fmt.Errorf("the vector file has reached its limit of 16 TiB: %w", syscall.ENOSPC)
	}
	a.live.add(uint32(n))
	a.backed.add(uint32(n))
	a.recent++
	return uint32(n), nil
}

func (a *allocator) free(n uint32) {
	a.live.remove(n)
	if !a.held.has(n) {
		a.firstFree = min(a.firstFree, int(n/64))
	}
}

func (a *allocator) freeAll(blocks bitmap) {
	a.live.removeAll(blocks)
	a.firstFree = 0
}

// hold protects blocks, which must not change, until release.
func (a *allocator) hold(blocks bitmap) *hold {
	h := &hold{blocks}
	a.holds = append(a.holds, h)
	a.held.addAll(blocks)
	return h
}

func (a *allocator) release(h *hold) {
	a.holds = slices.DeleteFunc(a.holds, func(other *hold) bool { return other == h })
	clear(a.held)
	for _, other := range a.holds {
		a.held.addAll(other.blocks)
	}
	a.firstFree = 0
}

// spare returns the free blocks that still occupy storage.
func (a *allocator) spare() bitmap {
	spare := slices.Clone(a.backed)
	for i := range spare {
		spare[i] &^= a.taken(i)
	}
	return spare
}

// end returns one past the highest block that is not free.
func (a *allocator) end() int64 { return max(a.live.end(), a.held.end()) }
