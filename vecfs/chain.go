package vecfs

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// chain is a byte string stored in linked blocks: the directory, or a schema.
// Each block holds the next one's ref, the length of its piece, and the piece.
type chain struct {
	data   []byte
	blocks []ref
}

const (
	chainHeader = refSize + 2
	chainPiece  = BlockSize - chainHeader
)

func (c chain) head() ref {
	if len(c.blocks) == 0 {
		return 0
	}
	return c.blocks[0]
}

// writeChain stores data from its end, since each block holds the next one's checksum.
func writeChain(data []byte, store func(page []byte) (ref, error)) (chain, error) {
	pieces := slices.Collect(slices.Chunk(data, chainPiece))
	c := chain{data: data, blocks: make([]ref, len(pieces))}
	page := make([]byte, BlockSize)
	var next ref
	for i, piece := range slices.Backward(pieces) {
		clear(page)
		binary.LittleEndian.PutUint64(page, uint64(next))
		binary.LittleEndian.PutUint16(page[refSize:], uint16(len(piece)))
		copy(page[chainHeader:], piece)
		var err error
		if next, err = store(page); err != nil {
			return chain{}, err
		}
		c.blocks[i] = next
	}
	return c, nil
}

func (d *disk) readChain(next ref) (chain, error) {
	var c chain
	seen := map[ref]bool{}
	page := make([]byte, BlockSize)
	for next != 0 {
		if err := d.read(next, page); err != nil {
			return chain{}, err
		}
		length := int(binary.LittleEndian.Uint16(page[refSize:]))
		if length > chainPiece || seen[next] {
			return chain{}, fmt.Errorf("%w: block %d is no link of a chain", ErrDamaged, next.block())
		}
		seen[next] = true
		c.blocks = append(c.blocks, next)
		c.data = append(c.data, page[chainHeader:][:length]...)
		next = ref(binary.LittleEndian.Uint64(page))
	}
	return c, nil
}
