package rowstore

import (
	"errors"
	"sync/atomic"
	"unsafe"

	"github.com/cockroachdb/pebble/v2"

	"yisql/internal/base/simd"
)

const (
	// bytesPerSlot is the budget for which the cache has one slot.
	bytesPerSlot = 96
	// Larger heads are not cached: copying them costs more than finding them.
	maxCachedBytes = 16 << 10
	// evictionReach is how many slots one miss usually looks at to make room.
	evictionReach = 256
)

// headCache spares Pebble the lookups of recently used heads. It is direct
// mapped, with a table's rows in adjacent slots, and takes no lock.
//
// A reader that misses first claims the slot with a placeholder, then reads, and
// fills the slot only if its placeholder is still there. The writer updates
// Pebble first and the slot second. So no stale head can stay.
type headCache struct {
	slots  []atomic.Pointer[cachedHead]
	budget int64
	used   atomic.Int64
	hand   atomic.Uint64
}

// cachedHead starts an allocation that goes on with the encoded head. That makes
// a hit one cache miss, and leaves the garbage collector nothing to follow. It is
// immutable. A placeholder has no space.
type cachedHead struct {
	space Space
	// shape is the row's id, above the 16 bits of the encoding's length.
	shape uint64
}

const cachedHeadBytes = int(unsafe.Sizeof(cachedHead{}))

// newCachedHead copies a head. Without its data, it stands for one that is not cached.
func newCachedHead(space Space, row RowID, data []byte) *cachedHead {
	if len(data) > maxCachedBytes {
		data = nil
	}
	words := make([]uint64, (cachedHeadBytes+len(data)+7)/8)
	h := (*cachedHead)(unsafe.Pointer(unsafe.SliceData(words)))
	*h = cachedHead{space, uint64(row)<<16 | uint64(len(data))}
	copy(bytesOf(h.data()), data)
	return h
}

func (h *cachedHead) row() RowID { return RowID(h.shape >> 16) }

func (h *cachedHead) data() string {
	if length := uint16(h.shape); length > 0 {
		return unsafe.String((*byte)(unsafe.Add(unsafe.Pointer(h), cachedHeadBytes)), length)
	}
	return ""
}

// size allows for the allocator's rounding.
func (h *cachedHead) size() int64 {
	if h == nil || h.space == 0 {
		return 0
	}
	return int64(cachedHeadBytes + len(h.data()) + len(h.data())/16 + 8)
}

func (c *headCache) init(budget int64) {
	c.slots = make([]atomic.Pointer[cachedHead], max(budget/bytesPerSlot, 1))
	c.budget = budget - 8*int64(len(c.slots))
}

func (c *headCache) slot(space Space, row RowID) *atomic.Pointer[cachedHead] {
	start := uint64(space) * 0x9e3779b97f4a7c15 >> 32
	return &c.slots[(start+uint64(row))%uint64(len(c.slots))]
}

// get reads a row's head, if it has one.
func (c *headCache) get(db *pebble.DB, space Space, row RowID, into *head) (bool, error) {
	slot := c.slot(space, row)
	if h := slot.Load(); h != nil && h.row() == row && h.space == space {
		return true, into.decode(h.data())
	}
	placeholder := &cachedHead{}
	c.used.Add(-slot.Swap(placeholder).size())
	data, closer, err := db.Get(headKey(make([]byte, 0, partBytes+rowBytes), space, row))
	if errors.Is(err, pebble.ErrNotFound) {
		return false, nil
	}
	if err != nil {
		return false, readError(err)
	}
	defer closer.Close()
	h := newCachedHead(space, row, data)
	if h.data() == "" {
		return true, into.decode(string(data))
	}
	if slot.CompareAndSwap(placeholder, h) {
		c.grow(h.size())
	}
	return true, into.decode(h.data())
}

// warm starts to move the cached heads of rows into the processor's cache.
func (c *headCache) warm(space Space, rows []uint64) {
	for _, row := range rows {
		simd.PrefetchValue(c.slot(space, RowID(row)))
	}
	for _, row := range rows {
		if h := c.slot(space, RowID(row)).Load(); h != nil {
			simd.PrefetchValue(h)
		}
	}
}

func (c *headCache) hasRoom(space Space, row RowID) bool {
	return c.used.Load() < c.budget/8*7 && c.slot(space, row).Load() == nil
}

// put follows the write, or the deletion, of a head.
func (c *headCache) put(h *cachedHead) {
	slot := c.slot(h.space, h.row())
	if h.data() == "" {
		h = nil
	}
	c.grow(h.size() - slot.Swap(h).size())
}

func (c *headCache) grow(size int64) {
	used := c.used.Add(size)
	for i := 0; used > c.budget && (i < evictionReach || used > c.budget+c.budget/8); i++ {
		slot := &c.slots[c.hand.Add(1)%uint64(len(c.slots))]
		used = c.used.Add(-slot.Swap(nil).size())
	}
}
