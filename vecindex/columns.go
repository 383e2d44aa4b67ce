package vecindex

import (
	"fmt"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

// status is a slot's flags, and above them the first of its cells on the connect list.
type status uint32

const (
	live       status = 1 << iota // it holds an entry that searches return
	node                          // it is a vertex of the graph, and may be given edges
	deleted                       // it is on the delete list
	hasTwins                      // other entries share its node
	connecting                    // a connect task is taking its newcomers

	cellShift        = 8
	flags     status = 1<<cellShift - 1
)

func (s status) is(flag status) bool { return s&flag != 0 }
func (s status) firstCell() uint32   { return uint32(s >> cellShift) }

type name struct{ row, id atomic.Uint64 }

// columns is what stays in memory for each slot. It is address space outside the
// Go heap, reserved once and resident only where it is touched, so the columns
// grow without moving and a walk reads them without a lock. A walk may therefore
// score a code while its slot is being reused, which gives it one wrong estimate.
type columns struct {
	memory   []byte
	capacity uint32
	codeSize int
	// limit is one past the highest slot that was ever used. It never falls, so it
	// is above any slot that was read before it.
	limit atomic.Uint32
	// touched is no more than limit, and above every slot that is taken or has memory.
	touched atomic.Uint32

	statuses []atomic.Uint32
	names    []name
	// inEdges counts the edges that lead to a slot, stored and listed, whatever its state.
	inEdges []atomic.Int32
	// weights holds the reciprocal of each squared length, under inner product only.
	weights []float32
	listed  []atomic.Uint64 // a bit for each slot on the connect list
	cells   []cell
	codes   []byte
	// tags name, for each key, the value of a slot's live entry. See [dictionary].
	tags [][]atomic.Uint32
}

const (
	maxSlots = 1<<31 - 1
	hugePage = 2 << 20
	// slotOverhead is the memory of a slot without its code: its status, name and
	// count, its share of the row table, and the bits and block maps that cover it.
	slotOverhead = 4 + 16 + 4 + 8 + 4
)

func (c *columns) reserve(capacity uint32, codeSize, keys int) (err error) {
	c.capacity, c.codeSize, c.tags = capacity, codeSize, make([][]atomic.Uint32, keys)
	size := c.layOut()
	c.memory, err = unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE|unix.MAP_NORESERVE)
	if err != nil {
		return fmt.Errorf("reserve %d bytes of address space for a vector index: %w", size, err)
	}
	c.layOut()
	return nil
}

// grow makes room for the slots below limit. Once there are many, it moves them
// to huge pages, which spares a walk most of its TLB misses.
func (c *columns) grow(limit uint32) {
	const many = 1 << 16
	old := c.touched.Swap(limit)
	c.limit.Store(max(limit, c.limit.Load()))
	if old < many && limit >= many {
		useHugePages(asBytes(c.statuses), 4*int(old))
		useHugePages(asBytes(c.inEdges), 4*int(old))
		useHugePages(asBytes(c.names), int(unsafe.Sizeof(name{}))*int(old))
		useHugePages(asBytes(c.codes), c.codeSize*int(old))
		for _, tags := range c.tags {
			useHugePages(asBytes(tags), tagSize*int(old))
		}
	}
}

func asBytes[T any](column []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&column[0])), wholeHugePages(len(column)*int(unsafe.Sizeof(column[0]))))
}

// layOut places the columns in the memory, if there is any yet.
func (c *columns) layOut() (size int) {
	n := int(c.capacity)
	size = hugePage - int(uintptr(unsafe.Pointer(unsafe.SliceData(c.memory)))%hugePage)
	c.statuses = carve[atomic.Uint32](c.memory, &size, n)
	c.names = carve[name](c.memory, &size, n)
	c.inEdges = carve[atomic.Int32](c.memory, &size, n)
	c.weights = carve[float32](c.memory, &size, n)
	c.listed = carve[atomic.Uint64](c.memory, &size, n/64+1)
	c.cells = carve[cell](c.memory, &size, maxCells)
	c.codes = carve[byte](c.memory, &size, n*c.codeSize)
	for key := range c.tags {
		c.tags[key] = carve[atomic.Uint32](c.memory, &size, n)
	}
	return size
}

func carve[T any](memory []byte, offset *int, n int) []T {
	var element T
	start := *offset
	*offset += wholeHugePages(n * int(unsafe.Sizeof(element)))
	if memory == nil {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&memory[start])), n)
}

func wholeHugePages(bytes int) int { return (bytes + hugePage - 1) / hugePage * hugePage }

// giveBackFrom returns the memory of the free slots from end on to the operating
// system. It keeps their counts and chains, which stale edges may still use.
func (c *columns) giveBackFrom(end uint32) {
	if c.touched.Swap(end) > end {
		giveBack(asBytes(c.codes), int(end)*c.codeSize)
		for _, tags := range c.tags {
			giveBack(asBytes(tags), int(end)*tagSize)
		}
		giveBack(asBytes(c.names), int(end)*int(unsafe.Sizeof(name{})))
	}
}

func giveBack(memory []byte, used int) {
	_ = unix.Madvise(memory[wholeHugePages(used):], unix.MADV_DONTNEED) // only advice
}

func (c *columns) unmap() { _ = unix.Munmap(c.memory) } // fails only for a bad address

func (c *columns) status(slot uint32) status { return status(c.statuses[slot].Load()) }

func (c *columns) replaceStatus(slot uint32, old, next status) bool {
	return c.statuses[slot].CompareAndSwap(uint32(old), uint32(next))
}

// change clears some flags and sets others, at once.
func (c *columns) change(slot uint32, off, on status) {
	for s := c.status(slot); !c.replaceStatus(slot, s, s&^off|on); {
		s = c.status(slot)
	}
}

func (c *columns) code(slot uint32) []byte {
	return c.codes[int(slot)*c.codeSize:][:c.codeSize]
}

func (c *columns) name(slot uint32) (row, id uint64) {
	return c.names[slot].row.Load(), c.names[slot].id.Load()
}

func (c *columns) setName(slot uint32, row, id uint64) {
	c.names[slot].row.Store(row)
	c.names[slot].id.Store(id)
}

// appendSlots appends, in order, the slots that have the flag.
func (c *columns) appendSlots(slots []uint32, flag status) []uint32 {
	for slot := range c.limit.Load() {
		if c.status(slot).is(flag) {
			slots = append(slots, slot)
		}
	}
	return slots
}
