package rowstore

import (
	"math/bits"
	"sync/atomic"
	"unsafe"

	"github.com/cockroachdb/pebble/v2"
)

const (
	// bytesPerSlot is the budget for which the cache has one slot.
	bytesPerSlot = 192
	// Larger rows are not cached: copying them costs more than finding them.
	maxCachedBody = 16 << 10
	// evictionReach bounds the slots that one miss looks at to make room.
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

// cachedHead is immutable once published. A placeholder has no space.
type cachedHead struct {
	space Space
	row   RowID
	head
}

func (c *headCache) init(budget int64) {
	c.slots = make([]atomic.Pointer[cachedHead], 1<<(bits.Len64(uint64(max(budget/bytesPerSlot, 2)))-1))
	c.budget = budget - 8*int64(len(c.slots))
}

func (c *headCache) slot(space Space, row RowID) *atomic.Pointer[cachedHead] {
	start := uint64(space) * 0x9e3779b97f4a7c15 >> 32
	return &c.slots[(start+uint64(row))&uint64(len(c.slots)-1)]
}

func (h *cachedHead) size() int64 {
	if h == nil || h.space == 0 {
		return 0
	}
	return int64(unsafe.Sizeof(*h)) + int64(len(h.body)) + 24*int64(1+len(h.lockers))
}

// get returns a row's head, or nil if it has none.
func (c *headCache) get(db *pebble.DB, space Space, row RowID) (*head, error) {
	slot := c.slot(space, row)
	if h := slot.Load(); h != nil && h.row == row && h.space == space {
		return &h.head, nil
	}
	placeholder := &cachedHead{}
	c.used.Add(-slot.Swap(placeholder).size())
	h := &cachedHead{space: space, row: row}
	found, err := readHead(db, space, row, &h.head)
	if !found || err != nil {
		slot.CompareAndSwap(placeholder, nil)
		return nil, err
	}
	if len(h.body) > maxCachedBody {
		slot.CompareAndSwap(placeholder, nil)
	} else if slot.CompareAndSwap(placeholder, h) {
		c.grow(h.size())
	}
	return &h.head, nil
}

// put follows the write of a head. One with no version stands for its deletion.
func (c *headCache) put(h *cachedHead) {
	slot := c.slot(h.space, h.row)
	if h.number == 0 || len(h.body) > maxCachedBody {
		h = nil
	}
	c.grow(h.size() - slot.Swap(h).size())
}

func (c *headCache) grow(size int64) {
	used := c.used.Add(size)
	for i := 0; used > c.budget && (i < evictionReach || used > c.budget+c.budget/8); i++ {
		slot := &c.slots[c.hand.Add(1)&uint64(len(c.slots)-1)]
		used = c.used.Add(-slot.Swap(nil).size())
	}
}
