package vecfs

import "fmt"

// Layout places numbered records of one size in a region. Slots come in groups,
// each led by a bitmap of the slots that are taken. Whoever frees a slot zeroes
// its record too, so that a block with nothing left in it is freed.
type Layout struct {
	recordSize int64
	slots      uint32 // in a group
	header     int64  // bytes before a group's first record
	groupSize  int64  // a whole number of blocks
}

// Slotted returns the layout in which every block is a group, so that a record
// and its bit are always in the same block. It panics unless a record fits.
func Slotted(recordSize int) Layout {
	if recordSize < 1 || recordSize >= BlockSize {
		panic(fmt.Sprintf("vecfs: no slotted layout for records of %d bytes", recordSize))
	}
	slots := BlockSize * 8 / (recordSize*8 + 1)
	// Records end with the block, which aligns them as well as their size allows.
	return Layout{int64(recordSize), uint32(slots), int64(BlockSize - slots*recordSize), BlockSize}
}

// Packed returns the layout in which records of any size follow one another with
// no gap, across block boundaries, after a bitmap that fills a block of its own.
func Packed(recordSize int) Layout {
	if recordSize < 1 {
		panic(fmt.Sprintf("vecfs: no packed layout for records of %d bytes", recordSize))
	}
	const slots = BlockSize * 8
	return Layout{int64(recordSize), slots, BlockSize, BlockSize + slots*int64(recordSize)}
}

// RecordSize returns the size of a record, in bytes.
func (l Layout) RecordSize() int { return int(l.recordSize) }

// Offset returns where in the region a slot's record begins, in bytes.
func (l Layout) Offset(slot uint32) int64 {
	return int64(slot/l.slots)*l.groupSize + l.header + int64(slot%l.slots)*l.recordSize
}

// Locate returns the block in which a slot's record begins, and where in it.
func (l Layout) Locate(slot uint32) (block uint32, offset int) {
	at := uint64(l.Offset(slot))
	return uint32(at / BlockSize), int(at % BlockSize)
}

// Bit returns where the bit is that says whether a slot is taken.
func (l Layout) Bit(slot uint32) (block uint32, offset int, mask byte) {
	within := slot % l.slots
	return slot / l.slots * uint32(l.groupSize/BlockSize), int(within / 8), 1 << (within % 8)
}
