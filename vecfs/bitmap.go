package vecfs

import (
	"encoding/binary"
	"iter"
	"math/bits"
)

// bitmap is a set of physical blocks. It grows as needed.
type bitmap []uint64

const wordsPerBlock = BlockSize / 8

func (b bitmap) word(i int) uint64 {
	if i < len(b) {
		return b[i]
	}
	return 0
}

func (b bitmap) has(n uint32) bool { return b.word(int(n/64))&(1<<(n%64)) != 0 }

func (b *bitmap) grow(words int) {
	if words > len(*b) {
		*b = append(*b, make(bitmap, words-len(*b))...)
	}
}

func (b *bitmap) add(n uint32) {
	b.grow(int(n/64) + 1)
	(*b)[n/64] |= 1 << (n % 64)
}

func (b bitmap) remove(n uint32) {
	if b.has(n) {
		b[n/64] &^= 1 << (n % 64)
	}
}

func (b *bitmap) addAll(other bitmap) {
	b.grow(len(other))
	for i, w := range other {
		(*b)[i] |= w
	}
}

func (b bitmap) removeAll(other bitmap) {
	for i := range b {
		b[i] &^= other.word(i)
	}
}

func (b bitmap) removeLowest(count int64) {
	for i := range b {
		for ; b[i] != 0 && count > 0; count-- {
			b[i] &= b[i] - 1
		}
	}
}

func (b bitmap) count() (n int64) {
	for _, w := range b {
		n += int64(bits.OnesCount64(w))
	}
	return n
}

// end returns one past the highest member.
func (b bitmap) end() int64 {
	for i := len(b) - 1; i >= 0; i-- {
		if b[i] != 0 {
			return int64(i)*64 + int64(bits.Len64(b[i]))
		}
	}
	return 0
}

// all yields the members in ascending order.
func (b bitmap) all() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, w := range b {
			for ; w != 0; w &= w - 1 {
				if !yield(uint32(i*64 + bits.TrailingZeros64(w))) {
					return
				}
			}
		}
	}
}

// blocks returns how many bitmap blocks store the set.
func (b bitmap) blocks() int { return (len(b) + wordsPerBlock - 1) / wordsPerBlock }

// encodeBlock returns the i'th of those blocks.
func (b bitmap) encodeBlock(i int) []byte {
	page := make([]byte, 0, BlockSize)
	for w := range wordsPerBlock {
		page = binary.LittleEndian.AppendUint64(page, b.word(i*wordsPerBlock+w))
	}
	return page
}
