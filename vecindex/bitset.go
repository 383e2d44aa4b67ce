package vecindex

import "math/bits"

// bitset is a set of slots. It must be grown to cover a slot before it is asked about it.
type bitset []uint64

func (b *bitset) cover(slots uint32) {
	if words := int(slots/64) + 1; words > len(*b) {
		grown := make(bitset, words+words/8)
		copy(grown, *b)
		*b = grown
	}
}

func (b bitset) has(slot uint32) bool { return b[slot/64]>>(slot%64)&1 != 0 }
func (b bitset) add(slot uint32)      { b[slot/64] |= 1 << (slot % 64) }
func (b bitset) remove(slot uint32)   { b[slot/64] &^= 1 << (slot % 64) }

// reset empties a set whose members are all among slots.
func (b bitset) reset(slots []uint32) {
	if len(slots) > len(b)/8 {
		clear(b)
		return
	}
	for _, slot := range slots {
		b[slot/64] = 0
	}
}

// keepNew adds slots to the set, and moves those that it lacked to the front.
// Which they are is a coin toss, so it does not branch on that.
func (b bitset) keepNew(slots []uint32) []uint32 {
	n := 0
	for _, slot := range slots {
		word := b[slot/64]
		b[slot/64] = word | 1<<(slot%64)
		slots[n] = slot
		n += int(^word >> (slot % 64) & 1)
	}
	return slots[:n]
}

// appendMembers appends the slots that word number i of a set holds.
func appendMembers(slots []uint32, i int, word uint64) []uint32 {
	for ; word != 0; word &= word - 1 {
		slots = append(slots, uint32(i*64+bits.TrailingZeros64(word)))
	}
	return slots
}
