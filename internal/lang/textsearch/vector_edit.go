package textsearch

import "encoding/binary"

// Concat returns v followed by other, whose positions come after v's last.
func (v Vector) Concat(other Vector) (Vector, error) {
	last := 0
	for i := range v.Len() {
		if positions := v.Positions(i); positions.Len() > 0 {
			last = max(last, positions.At(positions.Len()-1).Place())
		}
	}
	var b Builder
	b.addVector(v, 0)
	b.addVector(other, last)
	return b.Vector()
}

// edit copies v. For each lexeme, change appends the positions that it is to have,
// and says whether to keep it.
func (v Vector) edit(change func(dst []byte, lexeme string, positions Positions) ([]byte, bool)) Vector {
	entries, content := make([]byte, 4, 4+4*v.Len()), make([]byte, 0, len(v))
	for i := range v.Len() {
		lexeme := v.Lexeme(i)
		if longer, keep := change(append(content, lexeme...), lexeme, v.Positions(i)); keep {
			entries = binary.LittleEndian.AppendUint32(entries, uint32(len(content)<<lengthBits|len(lexeme)))
			content = longer
		}
	}
	binary.LittleEndian.PutUint32(entries, uint32(len(entries)/4-1))
	return Vector(string(entries) + string(content))
}

// Strip returns v without positions.
func (v Vector) Strip() Vector {
	return v.edit(func(dst []byte, _ string, _ Positions) ([]byte, bool) { return dst, true })
}

// Delete returns v without the chosen lexemes.
func (v Vector) Delete(chosen func(lexeme string) bool) Vector {
	return v.edit(func(dst []byte, lexeme string, positions Positions) ([]byte, bool) {
		return append(dst, positions...), !chosen(lexeme)
	})
}

// SetWeight gives a weight to all positions of the chosen lexemes.
func (v Vector) SetWeight(w Weight, chosen func(lexeme string) bool) Vector {
	return v.edit(func(dst []byte, lexeme string, positions Positions) ([]byte, bool) {
		if !chosen(lexeme) {
			return append(dst, positions...), true
		}
		for i := range positions.Len() {
			dst = binary.BigEndian.AppendUint16(dst, uint16(positionAt(positions.At(i).Place(), w)))
		}
		return dst, true
	})
}

// Filter keeps the positions of the given weights, and the lexemes that have one.
func (v Vector) Filter(weights Weights) Vector {
	return v.edit(func(dst []byte, _ string, positions Positions) ([]byte, bool) {
		start := len(dst)
		for i := range positions.Len() {
			if p := positions.At(i); weights.Has(p.Weight()) {
				dst = binary.BigEndian.AppendUint16(dst, uint16(p))
			}
		}
		return dst, len(dst) > start
	})
}
