// Package trigram is the extension pg_trgm, apart from SQL: it measures how alike two
// texts are by the runs of three characters that their words share.
//
// A word is put in lower case, with two spaces before it and one after, so "Cat" has
// "  c", " ca", "cat" and "at ". Trigrams are stored in indexes, so a change to them
// must raise catalog.Semantics.
package trigram

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"unicode"
	"unicode/utf8"

	"yisql/internal/lang/textsearch"
)

// Trigram is three bytes: the characters if all are ASCII, and otherwise their hash.
type Trigram uint32

// Marks above the three bytes say that a trigram is the first or the last of its word.
const (
	beginsWord Trigram = 1 << (24 + iota)
	endsWord
)

func (t Trigram) unmarked() Trigram { return t & (beginsWord - 1) }

func trigramOf(a, b, c rune) Trigram {
	if a|b|c < utf8.RuneSelf {
		return Trigram(a<<16 | b<<8 | c)
	}
	return Trigram(bits.ReverseBytes32(textsearch.Hash(string([]rune{a, b, c}))) >> 8)
}

// Bytes returns the three bytes.
func (t Trigram) Bytes() [3]byte { return [3]byte{byte(t >> 16), byte(t >> 8), byte(t)} }

// String is as show_trgm has it.
func (t Trigram) String() string {
	text := t.Bytes()
	for _, c := range text {
		if c >= utf8.RuneSelf || c != ' ' && !textsearch.IsAlphanumeric(rune(c)) {
			return fmt.Sprintf("0x%06x", uint32(t))
		}
	}
	return string(text[:])
}

// Compare is the order of show_trgm, in which bytes are signed.
func Compare(a, b Trigram) int { return cmp.Compare(a^0x808080, b^0x808080) }

// unknown stands for the characters that a wildcard matches.
const unknown = -1

// cutter makes trigrams of characters as they come.
type cutter struct {
	trigrams []Trigram
	// These are the last two characters. Between words, both are spaces.
	older, newer rune
}

func (c *cutter) add(r rune) {
	r = unicode.ToLower(r)
	if !textsearch.IsAlphanumeric(r) {
		c.endWord()
		return
	}
	if c.older != unknown {
		t := trigramOf(c.older, c.newer, r)
		if c.newer == ' ' {
			t |= beginsWord
		}
		c.trigrams = append(c.trigrams, t)
	}
	c.older, c.newer = c.newer, r
}

func (c *cutter) endWord() {
	if c.older != unknown && c.newer != ' ' {
		c.trigrams = append(c.trigrams, trigramOf(c.older, c.newer, ' ')|endsWord)
	}
	c.older, c.newer = ' ', ' '
}

// sequence returns the marked trigrams of a text, in its order and in the memory of buffer.
func sequence(buffer []Trigram, text string) []Trigram {
	c := cutter{buffer[:0], ' ', ' '}
	for _, r := range text {
		c.add(r)
	}
	c.endWord()
	return c.trigrams
}

func distinct(trigrams []Trigram) []Trigram {
	for i, t := range trigrams {
		trigrams[i] = t.unmarked()
	}
	slices.Sort(trigrams)
	return slices.Compact(trigrams)
}

// Set returns the distinct trigrams of a text, in rising order and in the memory of buffer.
func Set(buffer []Trigram, text string) []Trigram {
	c, most := cutter{buffer[:0], ' ', ' '}, 1<<16
	for _, r := range text {
		c.add(r)
		if len(c.trigrams) > most { // a long text has mostly repeats
			c.trigrams = distinct(c.trigrams)
			most = max(most, 2*len(c.trigrams))
		}
	}
	c.endWord()
	return distinct(c.trigrams)
}

// OfPattern returns trigrams that every text has which a pattern of LIKE or ILIKE matches.
func OfPattern(pattern string) []Trigram {
	c, escaped := cutter{nil, ' ', ' '}, false
	for _, r := range pattern {
		switch {
		case !escaped && r == '\\':
			escaped = true
		case !escaped && (r == '%' || r == '_'):
			c.older, c.newer = unknown, unknown
		default:
			c.add(r)
			escaped = false
		}
	}
	c.endWord()
	return distinct(c.trigrams)
}
