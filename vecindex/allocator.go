package vecindex

import (
	"math"
	"math/bits"
	"slices"
)

// allocator hands out the lowest free slot, so that the last blocks of a shrinking index empty.
type allocator struct {
	taken     bitset
	count     int
	firstFree int // no word before this one has a free slot
}

func (a *allocator) lowestFree() uint32 {
	for a.firstFree < len(a.taken) && a.taken[a.firstFree] == math.MaxUint64 {
		a.firstFree++
	}
	if a.firstFree == len(a.taken) {
		return uint32(64 * a.firstFree)
	}
	return uint32(64*a.firstFree + bits.TrailingZeros64(^a.taken[a.firstFree]))
}

func (a *allocator) take(slot uint32) {
	a.taken.cover(slot)
	if !a.taken.has(slot) {
		a.taken.add(slot)
		a.count++
	}
}

func (a *allocator) free(slot uint32) {
	a.taken.remove(slot)
	a.count--
	a.firstFree = min(a.firstFree, int(slot/64))
}

// end returns one past the highest slot that is taken.
func (a *allocator) end() uint32 {
	for i, word := range slices.Backward(a.taken) {
		if word != 0 {
			return uint32(64*i + bits.Len64(word))
		}
	}
	return 0
}

func (ix *Index) allocate() (uint32, error) {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	slot := ix.slots.lowestFree()
	if slot >= ix.capacity {
		return 0, errNoMemory()
	}
	ix.slots.take(slot)
	if slot >= ix.touched.Load() {
		ix.grow(slot + 1)
		ix.account()
	}
	return slot, nil
}

func (ix *Index) slotBytes() int64 {
	bytes := ix.codeSize + slotOverhead + tagSize*len(ix.tags)
	if ix.options.Metric == InnerProduct {
		bytes += 4
	}
	return int64(bytes)
}

// account brings the index's share of the store's resident memory up to date. The caller holds mu.
func (ix *Index) account() {
	bytes := int64(ix.touched.Load())*ix.slotBytes() + ix.twins.memoryBytes() + ix.keys.memoryBytes
	if c := ix.codec.Load(); c != nil {
		bytes += int64(c.MemoryBytes())
	}
	ix.store.resident.Add(bytes - ix.resident.Swap(bytes))
}

// Admit reports whether the store's budget has room for n more entries. Insert
// does not ask, so that what is already committed elsewhere can always be indexed.
func (ix *Index) Admit(n int) error {
	growth := int64(n+ix.Len()) - int64(ix.touched.Load())
	// An entry with keys may bring new values, even into a slot that is paid for.
	mayGrow := growth > 0 || len(ix.tags) > 0
	if mayGrow && ix.store.resident.Load()+max(growth, 0)*ix.slotBytes() > ix.store.config.Resident {
		return errNoMemory()
	}
	return nil
}
