package vecfs

import (
	"encoding/binary"
	"iter"
)

const refsPerBlock = BlockSize / refSize

// mapBlock translates a run of logical blocks.
type mapBlock [refsPerBlock]ref

// blockMap translates a region's logical blocks. A nil map block has no entries.
type blockMap []*mapBlock

func (m blockMap) at(i int) *mapBlock {
	if i < len(m) {
		return m[i]
	}
	return nil
}

func (m blockMap) lookup(n uint32) ref {
	if b := m.at(int(n / refsPerBlock)); b != nil {
		return b[n%refsPerBlock]
	}
	return 0
}

// all yields the stored blocks in logical order.
func (m blockMap) all() iter.Seq2[uint32, ref] {
	return func(yield func(uint32, ref) bool) {
		for i, b := range m {
			if b == nil {
				continue
			}
			for j, r := range b {
				if r != 0 && !yield(uint32(i*refsPerBlock+j), r) {
					return
				}
			}
		}
	}
}

func (b *mapBlock) encode() []byte {
	page := make([]byte, 0, BlockSize)
	for _, r := range b {
		page = binary.LittleEndian.AppendUint64(page, uint64(r))
	}
	return page
}

func decodeMapBlock(page []byte) *mapBlock {
	b := new(mapBlock)
	for i := range b {
		b[i] = ref(binary.LittleEndian.Uint64(page[i*refSize:]))
	}
	return b
}
