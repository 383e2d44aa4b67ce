package vecfs

import "fmt"

// Records calls visit for each taken slot, in order, until it returns an error.
// The record is valid only during the call.
func (r *Region) Records(l Layout, visit func(slot uint32, record []byte) error) error {
	cursor := newBlockCursor(r)
	taken, record := make([]byte, (l.slots+7)/8), make([]byte, l.recordSize)
	end := int64(r.Len()) * BlockSize
	for group := uint32(0); int64(group)*l.groupSize < end; group++ {
		if _, err := cursor.ReadAt(taken, int64(group)*l.groupSize); err != nil {
			return err
		}
		for i := range l.slots {
			if taken[i/8]&(1<<(i%8)) == 0 {
				continue
			}
			slot := group*l.slots + i
			if _, err := cursor.ReadAt(record, l.Offset(slot)); err != nil {
				return err
			}
			if err := visit(slot, record); err != nil {
				return err
			}
		}
	}
	return nil
}

// blockCursor reads byte ranges of a region, and keeps the block it read last.
type blockCursor struct {
	region *Region
	block  int64
	page   []byte
}

func newBlockCursor(r *Region) *blockCursor {
	return &blockCursor{region: r, block: -1, page: alignedBlock()}
}

func (c *blockCursor) ReadAt(p []byte, off int64) (n int, err error) {
	if off < 0 || off > BlockSize<<32-int64(len(p)) {
		return 0, fmt.Errorf("offset %d is outside any region", off)
	}
	for n < len(p) {
		at := off + int64(n)
		if block := at / BlockSize; block != c.block {
			if err := c.region.ReadBlock(uint32(block), c.page); err != nil {
				return n, err
			}
			c.block = block
		}
		n += copy(p[n:], c.page[at%BlockSize:])
	}
	return n, nil
}
