package textsearch

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"yisql/internal/base/pgerr"
)

const (
	// A builder merges its occurrences when it has so many, or so many bytes of them.
	// Both are more than the largest vector has.
	mergeAtCount = 1 << 20
	mergeAtBytes = 4 << 20
	// MaxBuilderBytes is about the most memory that a Builder takes.
	MaxBuilderBytes = 16*mergeAtCount + 2*mergeAtBytes
)

// Spend is told of work, in steps of a few nanoseconds. An error from it ends the work.
type Spend func(work int) error

// Builder makes a vector of lexemes that come in any order. It keeps its memory
// from one vector to the next. The zero Builder is ready for use.
type Builder struct {
	scanner     Scanner
	lexemes     []byte
	occurrences []occurrence
	// words is the number of places that the texts so far have taken.
	words            int
	fromText         bool
	entries, content []byte
	err              error
}

type occurrence struct {
	// head is the lexeme's first eight bytes, which decide most comparisons.
	head   uint64
	start  uint32
	length uint16
	// position is 0 for a lexeme that has none.
	position Position
}

// Reset forgets what was added.
func (b *Builder) Reset() {
	b.lexemes, b.occurrences = b.lexemes[:0], b.occurrences[:0]
	b.words, b.fromText, b.err = 0, false, nil
}

// AddText adds the lexemes of a text, and returns how many words were too long to add.
// A gap follows the text, so that no phrase spans two.
func (b *Builder) AddText(c *Config, text string, spend Spend) (skipped int, err error) {
	b.fromText = true
	b.scanner.Reset(c, text)
	defer b.scanner.Reset(c, "")
	gap := 0
	for b.err == nil && b.scanner.Next() {
		start := b.makeRoom()
		b.lexemes = append(b.lexemes, b.scanner.Lexeme()...)
		b.record(start, positionAt(b.words+b.scanner.Position(), 0))
		gap = 1
		if err := spend(32); err != nil {
			return 0, err
		}
	}
	b.words += b.scanner.Position() + gap
	return b.scanner.Skipped(), b.err
}

// Add adds a lexeme that is not empty. A position of 0 is none.
func (b *Builder) Add(lexeme string, position Position) {
	if len(lexeme) > MaxLexeme && b.err == nil {
		b.err = pgerr.New(pgerr.ProgramLimitExceeded, "word is too long (%d bytes, max %d bytes)", len(lexeme), MaxLexeme)
	}
	if b.err == nil {
		start := b.makeRoom()
		b.lexemes = append(b.lexemes, lexeme...)
		b.record(start, position)
	}
}

func (b *Builder) record(start int, position Position) {
	var head [8]byte
	copy(head[:], b.lexemes[start:])
	b.occurrences = append(b.occurrences, occurrence{binary.BigEndian.Uint64(head[:]), uint32(start), uint16(len(b.lexemes) - start), position})
}

// makeRoom merges the occurrences if they are many, and returns where the next lexeme goes.
func (b *Builder) makeRoom() int {
	if len(b.occurrences) >= mergeAtCount || len(b.lexemes) >= mergeAtBytes {
		merged, err := b.Vector()
		b.lexemes, b.occurrences, b.err = b.lexemes[:0], b.occurrences[:0], err
		if err == nil {
			b.addVector(merged, 0)
		}
	}
	return len(b.lexemes)
}

// again gives one more position to the lexeme that was added last.
func (b *Builder) again(position Position) {
	if b.err == nil {
		last := b.occurrences[len(b.occurrences)-1]
		last.position = position
		b.occurrences = append(b.occurrences, last)
	}
}

// addVector adds the lexemes of v, so many places later.
func (b *Builder) addVector(v Vector, shift int) {
	for i := range v.Len() {
		b.Add(v.Lexeme(i), 0)
		positions := v.Positions(i)
		for j := range positions.Len() {
			b.again(positionAt(positions.At(j).Place()+shift, positions.At(j).Weight()))
		}
	}
}

func (b *Builder) lexeme(o occurrence) []byte { return b.lexemes[o.start : o.start+uint32(o.length)] }

func (b *Builder) compareLexemes(x, y occurrence) int {
	if x.head != y.head || x.length < 8 {
		return cmp.Compare(x.head, y.head)
	}
	return bytes.Compare(b.lexeme(x), b.lexeme(y))
}

func (b *Builder) compare(x, y occurrence) int {
	if x.head < y.head {
		return -1
	}
	if order := b.compareLexemes(x, y); order != 0 {
		return order
	}
	if order := x.position.Place() - y.position.Place(); order != 0 {
		return order
	}
	return int(y.position) - int(x.position) // the heaviest is kept
}

// Vector returns the vector of what was added.
func (b *Builder) Vector() (Vector, error) {
	if b.err != nil {
		return "", b.err
	}
	most := maxPositions
	if b.fromText {
		most-- // as in PostgreSQL
	}
	slices.SortFunc(b.occurrences, b.compare)
	b.entries, b.content = append(b.entries[:0], 0, 0, 0, 0), b.content[:0]
	size := 0
	for rest := b.occurrences; len(rest) > 0; {
		first := rest[0]
		b.entries = binary.LittleEndian.AppendUint32(b.entries, uint32(len(b.content))<<lengthBits|uint32(first.length))
		b.content = append(b.content, b.lexeme(first)...)
		kept, last := 0, 0
		for ; len(rest) > 0 && b.compareLexemes(rest[0], first) == 0; rest = rest[1:] {
			if p := rest[0].position; p.Place() > last && kept < most {
				b.content = binary.BigEndian.AppendUint16(b.content, uint16(p))
				kept, last = kept+1, p.Place()
			}
		}
		size = storedSize(size, int(first.length), kept)
	}
	if size > maxVectorBytes {
		return "", pgerr.New(pgerr.ProgramLimitExceeded, "string is too long for tsvector (%d bytes, max %d bytes)", size, maxVectorBytes)
	}
	binary.LittleEndian.PutUint32(b.entries, uint32(len(b.entries)/4-1))
	return Vector(string(b.entries) + string(b.content)), nil
}
