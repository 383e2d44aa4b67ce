package postings

import (
	"math"
	"math/bits"
)

// A list is stored as its blocks, and then a skip for each.
//
// A block is two bytes that give widths in bits, its documents, and its weights. A document
// is counted from the one after the previous block's last, not from its neighbour, so that
// a block can be searched without being unpacked.
const (
	blockPostings = 128
	headerBytes   = 2
	// maxSegmentDocs keeps a block within blockRoom.
	maxSegmentDocs = 1 << 28
	blockRoom      = 1024
	// A skip is a block's last document, where the block ends, and its least and greatest impact.
	skipBytes = 16
)

// block is a block as it is read.
type block struct {
	base                uint32
	count               int
	docBits, weightBits uint
	data                [blockRoom + 8]byte
}

// open reads the header, which is in data, and returns the block's size.
func (b *block) open(base uint32, count int) int {
	b.base, b.count = base, count
	b.docBits, b.weightBits = uint(b.data[0]), uint(b.data[1])
	return headerBytes + (count*int(b.docBits+b.weightBits)+7)/8
}

// word returns 57 bits or more, from the given one on.
func (b *block) word(bit uint) uint64 {
	at := bit / 8 % blockRoom
	return le.Uint64(b.data[at:at+8]) >> (bit % 8)
}

func (b *block) field(bit, width uint) uint32 { return uint32(b.word(bit) & (1<<(width%64) - 1)) }

func (b *block) doc(i int) uint32 {
	return b.base + b.field(8*headerBytes+uint(i)*b.docBits, b.docBits)
}

func (b *block) weight(i int) uint32 {
	return b.field(8*headerBytes+uint(b.count)*b.docBits+uint(i)*b.weightBits, b.weightBits)
}

// unpack fills into with postings from the given one on, and stops before the document high.
// It returns how many it gave.
func (b *block) unpack(from int, high uint32, into []posting) int {
	base, docBits, weightBits := b.base, b.docBits, b.weightBits
	docMask, weightMask := uint64(1)<<(docBits%64)-1, uint64(1)<<(weightBits%64)-1
	docAt := 8*headerBytes + uint(from)*docBits
	weightAt := 8*headerBytes + uint(b.count)*docBits + uint(from)*weightBits
	into = into[:min(len(into), b.count-from)]
	for i := range into {
		doc := base + uint32(b.word(docAt)&docMask)
		if doc >= high {
			return i
		}
		into[i] = posting{doc, uint32(b.word(weightAt) & weightMask)}
		docAt += docBits
		weightAt += weightBits
	}
	return len(into)
}

// seek returns the first posting, from the given one on, whose document is at least
// target. The block must have one.
func (b *block) seek(from int, target uint32) int {
	if b.doc(from) >= target {
		return from
	}
	// The posting at from is always before the target.
	for left := b.count - from; left > 1; {
		half := left / 2
		before := int(int32(b.doc(from+half)-target) >> 31)
		from += half & before
		left -= half
	}
	return from + 1
}

func appendBlock(data []byte, base uint32, postings []posting) []byte {
	var weights uint32
	for _, p := range postings {
		weights |= p.weight
	}
	docBits, weightBits := bits.Len32(postings[len(postings)-1].doc-base), bits.Len32(weights)
	out := bitWriter{data: append(data, byte(docBits), byte(weightBits))}
	for _, p := range postings {
		out.write(p.doc-base, docBits)
	}
	for _, p := range postings {
		out.write(p.weight, weightBits)
	}
	return out.finish()
}

type bitWriter struct {
	data    []byte
	pending uint64
	used    int
}

func (w *bitWriter) write(value uint32, width int) {
	w.pending |= uint64(value) << (w.used % 64)
	w.used += width
	if w.used >= 32 {
		w.data = le.AppendUint32(w.data, uint32(w.pending))
		w.pending >>= 32
		w.used -= 32
	}
}

func (w *bitWriter) finish() []byte {
	for ; w.used > 0; w.used -= 8 {
		w.data = append(w.data, byte(w.pending))
		w.pending >>= 8
	}
	return w.data
}

// skips are those of one list, as they are stored.
type skips []byte

func (s skips) append(last, end uint32, r impacts) skips {
	for _, word := range [...]uint32{last, end, math.Float32bits(r.low), math.Float32bits(r.high)} {
		s = le.AppendUint32(s, word)
	}
	return s
}

func (s skips) last(block int) uint32 { return le.Uint32(s[block*skipBytes:]) }
func (s skips) end(block int) uint32  { return le.Uint32(s[block*skipBytes+4:]) }

func (s skips) impacts(block int) impacts {
	both := le.Uint64(s[block*skipBytes+8:])
	return impacts{math.Float32frombits(uint32(both)), math.Float32frombits(uint32(both >> 32))}
}

func blocksFor(postings int) int { return (postings + blockPostings - 1) / blockPostings }
