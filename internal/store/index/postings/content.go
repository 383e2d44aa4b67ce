package postings

import (
	"bytes"
	"encoding/binary"
	"iter"
	"sync"

	"github.com/cespare/xxhash/v2"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/textsearch"
)

// The content of an entry is a sparsevec as it is stored, or else the distinct lexemes
// of a text, each as two bytes of length, the lexeme and four bytes of count.

// maxLexemes bounds how far one row can take a memtable past its limit.
const maxLexemes = 250_000

var le = binary.LittleEndian

// terms yields the terms of some content with their weights.
func (m metric) terms(content []byte) iter.Seq2[[]byte, uint32] {
	return func(yield func([]byte, uint32) bool) {
		if m != bm25 {
			size := (len(content) - 4) / 2
			for at := 4; at < 4+size; at += 4 {
				if !yield(content[at:at+4], le.Uint32(content[at+size:])) {
					return
				}
			}
			return
		}
		for rest := content; len(rest) > 0; {
			lexeme := lexemeAt(rest, 0)
			if !yield(lexeme, le.Uint32(rest[2+len(lexeme):])) {
				return
			}
			rest = rest[2+len(lexeme)+4:]
		}
	}
}

func lexemeAt(content []byte, at int) []byte { return content[at+2:][:le.Uint16(content[at:])] }

// counter counts the lexemes of a text.
type counter struct {
	scanner textsearch.Scanner
	content []byte
	// slots is a hash table of places in content, each plus one.
	slots    []int
	distinct int
}

var counters = sync.Pool{New: func() any { return new(counter) }}

// countLexemes returns the content for a text. Spend, unless nil, hears of the work and may stop it.
func countLexemes(config *textsearch.Config, text string, spend func(work int) error) ([]byte, error) {
	const firstSlots, keptBytes, workPerLexeme = 128, 1 << 16, 32
	c := counters.Get().(*counter)
	c.content, c.distinct = c.content[:0], 0
	c.slots = append(c.slots[:0], make([]int, firstSlots)...)
	for c.scanner.Reset(config, text); c.scanner.Next(); {
		c.count(c.scanner.Lexeme())
		if c.distinct > maxLexemes {
			return nil, pgerr.New(pgerr.ProgramLimitExceeded, "a text cannot have more than %d different words for BM25", maxLexemes)
		}
		if spend == nil {
			continue
		}
		if err := spend(workPerLexeme); err != nil {
			return nil, err
		}
	}
	if len(c.content) > keptBytes {
		return c.content, nil
	}
	content := bytes.Clone(c.content)
	c.scanner.Reset(config, "")
	counters.Put(c)
	return content, nil
}

func (c *counter) count(lexeme []byte) {
	slot := c.slotOf(lexeme)
	if *slot != 0 {
		count := c.content[*slot+1+len(lexeme):]
		le.PutUint32(count, min(le.Uint32(count)+1, maxCount))
		return
	}
	*slot = len(c.content) + 1
	c.content = le.AppendUint16(c.content, uint16(len(lexeme)))
	c.content = le.AppendUint32(append(c.content, lexeme...), 1)
	c.distinct++
	if 2*c.distinct > len(c.slots) {
		c.grow()
	}
}

func (c *counter) slotOf(lexeme []byte) *int {
	for i := xxhash.Sum64(lexeme); ; i++ {
		slot := &c.slots[i&uint64(len(c.slots)-1)]
		if *slot == 0 || bytes.Equal(lexemeAt(c.content, *slot-1), lexeme) {
			return slot
		}
	}
}

func (c *counter) grow() {
	c.slots = append(c.slots[:0], make([]int, 4*len(c.slots))...)
	for at := 0; at < len(c.content); {
		lexeme := lexemeAt(c.content, at)
		*c.slotOf(lexeme) = at + 1
		at += 2 + len(lexeme) + 4
	}
}
