package vecindex

import (
	"context"

	"yisql/bufmgr"
	"yisql/vecfs"
)

// records is a region of the index's file with one record for each slot, as seen
// through the buffer pool.
type records struct {
	vecfs.Layout
	*bufmgr.Space
}

// put stores a record and marks its slot as taken. Where the record and the mark
// share a block, that is a single update; otherwise the mark comes last.
func (r records) put(ctx context.Context, slot uint32, record []byte) error {
	return r.write(ctx, slot, record, true)
}

// wipe undoes put. Zeros is a record of zeros, or longer.
func (r records) wipe(ctx context.Context, slot uint32, zeros []byte) error {
	return r.write(ctx, slot, zeros[:r.RecordSize()], false)
}

func (r records) write(ctx context.Context, slot uint32, record []byte, taken bool) error {
	block, offset := r.Locate(slot)
	bitBlock, bitOffset, mask := r.Bit(slot)
	length := offset + len(record) - bitOffset
	if block != bitBlock {
		if err := r.WriteAt(ctx, record, r.Offset(slot)); err != nil {
			return err
		}
		record, length = nil, 1
	}
	update, err := r.PrepareUpdate(ctx, bitBlock, bitOffset, length)
	if err != nil {
		return err
	}
	span := update.Bytes()
	copy(span[length-len(record):], record)
	span[0] &^= mask
	if taken {
		span[0] |= mask
	}
	update.Finish()
	return nil
}

// appendMissing appends the blocks of a slot's record that are not in the pool.
func (r records) appendMissing(blocks []uint32, slot uint32) []uint32 {
	block, offset := r.Locate(slot)
	for end := offset + r.RecordSize(); end > 0; block, end = block+1, end-bufmgr.PageSize {
		if !r.Cached(block) && (len(blocks) == 0 || blocks[len(blocks)-1] != block) {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

// warm starts to move a slot's record from the pool into the processor's cache.
func (r records) warm(slot uint32) {
	const most = 512 // the processor sees by itself that a longer record is read in order
	block, offset := r.Locate(slot)
	r.Warm(block, offset, min(r.RecordSize(), most))
}

// A mapping record is the row, the id, the code, and the tag of each key's value.
const mappingHeader = 16

func mappingLayout(codeSize, keys int) vecfs.Layout {
	size := mappingHeader + codeSize + tagSize*keys
	if size > vecfs.BlockSize/8 {
		return vecfs.Packed(size)
	}
	return vecfs.Slotted(size)
}
