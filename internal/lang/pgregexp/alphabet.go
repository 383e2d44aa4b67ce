package pgregexp

import (
	"regexp/syntax"
	"strings"
	"unicode/utf8"
)

// symbol stands for all the characters that a pattern cannot tell apart.
type symbol struct {
	number int
	kind   kind
	// member has a byte for each set, which is 1 if the set has the characters.
	member string
}

// endOfText is symbol 0 of every alphabet.
var endOfText = &symbol{kind: kindEdge}

// passes reports whether the symbol matches an instruction that takes a character.
func (s *symbol) passes(inst *syntax.Inst) bool {
	if s == endOfText {
		return false
	}
	if len(inst.Rune) == 1 {
		return s.member[inst.Rune[0]-firstSet] == 1
	}
	for i := 0; i < len(inst.Rune); i += 2 {
		if strings.IndexByte(s.member[inst.Rune[i]-firstSet:inst.Rune[i+1]-firstSet+1], 1) >= 0 {
			return true
		}
	}
	return false
}

// alphabet holds the symbols of the characters that have been met.
type alphabet struct {
	ascii [utf8.RuneSelf]*symbol
	wide  map[rune]*symbol
	// symbols are found by their member and then their kind.
	symbols map[string]*symbol
}

// read returns the symbol that text begins with, and its bytes.
func (m *machine) read(text string) (*symbol, int) {
	if text == "" {
		return endOfText, 0
	}
	r, size := utf8.DecodeRuneInString(text)
	var s *symbol
	if r < utf8.RuneSelf {
		s = m.ascii[r]
	} else {
		s = m.wide[r]
	}
	if s == nil {
		s = m.learn(r)
	}
	return s, size
}

func (m *machine) learn(r rune) *symbol {
	key := m.key[:0]
	for i := range m.sets {
		key = append(key, 0)
		if m.sets[i].contains(r, m.classifies(r)) {
			key[i] = 1
		}
	}
	m.key = append(key, byte(m.kindOf(r)))
	m.work += 8 * len(m.key)
	s := m.symbols[string(m.key)]
	if s == nil {
		s = &symbol{number: len(m.symbols) + 1, kind: m.kindOf(r), member: string(m.key)}
		m.symbols[s.member] = s
		m.cached += len(s.member) + entryBytes
	}
	if r < utf8.RuneSelf {
		m.ascii[r] = s
	} else {
		m.wide[r] = s
		m.cached += entryBytes / 4
	}
	return s
}
