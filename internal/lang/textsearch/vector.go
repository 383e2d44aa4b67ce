package textsearch

import (
	"encoding/binary"
	"strings"
)

const (
	// MaxPosition stands for itself and for every later place.
	MaxPosition = 1<<positionBits - 1
	// maxPositions is how many places a vector keeps for one lexeme.
	maxPositions = 256
	// maxVectorBytes bounds the lexemes and positions of a vector.
	maxVectorBytes = 1<<20 - 1

	positionBits = 14
	lengthBits   = 11
)

// Weight is 0 for D, which is the default, up to 3 for A.
type Weight uint8

// ParseWeight reads a letter from A to D, in either case.
func ParseWeight(letter byte) (Weight, bool) {
	w := 'd' - (letter | 0x20)
	return Weight(w), w < 4
}

// Letter returns the weight's name.
func (w Weight) Letter() byte { return 'D' - byte(w) }

// Weights is a set of weights.
type Weights uint8

// With returns the set with one more weight.
func (ws Weights) With(w Weight) Weights { return ws | 1<<w }

// Has reports whether w is in the set.
func (ws Weights) Has(w Weight) bool { return ws&(1<<w) != 0 }

// admits is Has for an operand, to which no weights mean any.
func (ws Weights) admits(w Weight) bool { return ws == 0 || ws.Has(w) }

// Position is a place in a document, under its weight in the top two bits.
type Position uint16

func positionAt(place int, w Weight) Position {
	return Position(min(place, MaxPosition)) | Position(w)<<positionBits
}

// Place counts words from 1.
func (p Position) Place() int { return int(p & MaxPosition) }

// Weight returns the position's weight.
func (p Position) Weight() Weight { return Weight(p >> positionBits) }

// Positions are those of one lexeme, in rising order, as two big-endian bytes each.
type Positions string

// Len is 0 for a lexeme that was stripped of its positions.
func (ps Positions) Len() int { return len(ps) / 2 }

// At returns the position of the given index.
func (ps Positions) At(i int) Position { return Position(ps[2*i])<<8 | Position(ps[2*i+1]) }

// Vector is a tsvector as it is stored, so its layout never changes. It has a count
// of lexemes, an entry for each, and then each lexeme followed by its [Positions],
// in the order of the lexemes' bytes. The count and the entries are 32 bits,
// little-endian. An entry has its lexeme's length in the low 11 bits, and above
// them its offset from the first lexeme.
type Vector string

func (v Vector) word(i int) int {
	b := v[4*i : 4*i+4]
	return int(uint32(b[0]) | uint32(b[1])<<8 | uint32(b[2])<<16 | uint32(b[3])<<24)
}

// Len returns the number of lexemes.
func (v Vector) Len() int { return v.word(0) }

func (v Vector) span(i int) (start, end int) {
	entry := v.word(1 + i)
	start = 4 + 4*v.Len() + entry>>lengthBits
	return start, start + entry&(1<<lengthBits-1)
}

// Lexeme returns the lexeme of the given index.
func (v Vector) Lexeme(i int) string {
	start, end := v.span(i)
	return string(v[start:end])
}

// Positions returns those of the lexeme of the given index.
func (v Vector) Positions(i int) Positions {
	_, start := v.span(i)
	if i+1 == v.Len() {
		return Positions(v[start:])
	}
	end, _ := v.span(i + 1)
	return Positions(v[start:end])
}

// find returns the range of the lexemes that an operand stands for.
func (v Vector) find(operand *Node) (first, end int) {
	count, wanted := v.Len(), operand.Lexeme
	for high := count; first < high; {
		middle := int(uint(first+high) >> 1)
		// Most steps are decided by the first byte. No lexeme is empty.
		if lexeme := v.Lexeme(middle); lexeme[0] < wanted[0] || lexeme[0] == wanted[0] && lexeme < wanted {
			first = middle + 1
		} else {
			high = middle
		}
	}
	end = first
	for end < count && operand.stands(v.Lexeme(end)) {
		end++
		if !operand.Prefix {
			break
		}
	}
	return first, end
}

func (n *Node) stands(lexeme string) bool {
	return lexeme == n.Lexeme || n.Prefix && strings.HasPrefix(lexeme, n.Lexeme)
}

// words counts a lexeme without positions as one.
func (v Vector) words() (count int) {
	for i := range v.Len() {
		count += max(1, v.Positions(i).Len())
	}
	return count
}

// storedSize adds a lexeme to the size that a vector's data has in PostgreSQL, which
// decides both the order of vectors and which are too long.
func storedSize(size, lexeme, positions int) int {
	size += lexeme
	if positions == 0 {
		return size
	}
	return size + size%2 + 2 + 2*positions
}

// AppendKey appends bytes that sort as PostgreSQL sorts vectors. They are stored in indexes.
func (v Vector) AppendKey(dst []byte) []byte {
	size := 0
	for i := range v.Len() {
		size = storedSize(size, len(v.Lexeme(i)), v.Positions(i).Len())
	}
	dst = binary.BigEndian.AppendUint32(dst, uint32(size+4*v.Len()))
	dst = binary.BigEndian.AppendUint32(dst, uint32(v.Len()))
	for i := range v.Len() {
		positions := v.Positions(i)
		dst = append(dst, ^byte(min(positions.Len(), 1)))
		dst = append(append(dst, v.Lexeme(i)...), 0)
		dst = binary.BigEndian.AppendUint16(dst, ^uint16(positions.Len()))
		for j := range positions.Len() {
			p := positions.At(j)
			dst = binary.BigEndian.AppendUint16(dst, ^uint16(p.Place()<<2|int(p.Weight())))
		}
	}
	return dst
}
