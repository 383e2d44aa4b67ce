package pgregexp

import (
	"regexp/syntax"
	"strings"
	"unicode/utf8"
)

const (
	// maxInstructions bounds a program, in which each repetition is written out.
	maxInstructions = maxPatternBytes + 1024
	// maxPrefixBytes keeps the search for a prefix linear.
	maxPrefixBytes = 32

	// These take the two bits that regexp/syntax leaves free.
	emptyWordStart syntax.EmptyOp = 1 << 6
	emptyWordEnd   syntax.EmptyOp = 1 << 7

	// The groups that stand for them get numbers that no real group can have.
	wordStartNumber = maxPatternBytes
	wordEndNumber   = maxPatternBytes + 1
)

// program is a pattern as instructions, whose runes number sets.
type program struct {
	*syntax.Prog
	// prefix begins every match, and anchored means that only the text's start can.
	prefix   string
	anchored bool
}

// numberGroups gives the groups of tree their numbers in the user's pattern.
// It takes and returns the count so far.
func numberGroups(tree *syntax.Regexp, count int) int {
	switch {
	case tree.Op != syntax.OpCapture:
	case tree.Name == wordStartName:
		tree.Cap = wordStartNumber
	case tree.Name == wordEndName:
		tree.Cap = wordEndNumber
	default:
		count++
		tree.Cap = count
	}
	for _, sub := range tree.Sub {
		count = numberGroups(sub, count)
	}
	return count
}

// instructions estimates the length of tree's program.
func instructions(tree *syntax.Regexp) int {
	size := 0
	for _, sub := range tree.Sub {
		size += instructions(sub)
	}
	switch tree.Op {
	case syntax.OpLiteral:
		return len(tree.Rune)
	case syntax.OpRepeat:
		return size*max(tree.Min, tree.Max, 1) + max(tree.Max-tree.Min, 1)
	default:
		return size + 1
	}
}

func newProgram(tree *syntax.Regexp, sets []set) (*program, error) {
	prog, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, explain(err)
	}
	for i := range prog.Inst {
		inst := &prog.Inst[i]
		switch {
		case inst.Op != syntax.InstCapture:
		case inst.Arg/2 == wordStartNumber:
			inst.Op, inst.Arg = syntax.InstEmptyWidth, uint32(emptyWordStart)
		case inst.Arg/2 == wordEndNumber:
			inst.Op, inst.Arg = syntax.InstEmptyWidth, uint32(emptyWordEnd)
		}
	}
	return &program{prog, literalPrefix(prog, sets), prog.StartCond()&syntax.EmptyBeginText != 0}, nil
}

func literalPrefix(prog *syntax.Prog, sets []set) string {
	var prefix strings.Builder
	numbers, _ := prog.Prefix()
	for _, number := range numbers {
		s := &sets[number-firstSet]
		r, ok := s.only()
		if !ok || s.ignoreCase || r == utf8.RuneError || !utf8.ValidRune(r) || prefix.Len() >= maxPrefixBytes {
			break
		}
		prefix.WriteRune(r)
	}
	return prefix.String()
}

// kind is what assertions need to know of the character on one side of them.
type kind uint8

const (
	kindEdge kind = iota // there is none
	kindNewline
	kindWord
	kindOther

	kinds
)

func (m *machine) kindOf(r rune) kind {
	switch {
	case r == '\n':
		return kindNewline
	case isWord(r) && m.classifies(r):
		return kindWord
	}
	return kindOther
}

// classifies reports whether r has a case and classes.
func (m *machine) classifies(r rune) bool { return r < utf8.RuneSelf || !m.asciiOnly }

func (m *machine) kindBefore(text string, offset int) kind {
	if offset == 0 {
		return kindEdge
	}
	r, _ := utf8.DecodeLastRuneInString(text[:offset])
	return m.kindOf(r)
}

// assertions returns those that hold between two characters.
func assertions(before, after kind) (holding syntax.EmptyOp) {
	if before == kindEdge {
		holding |= syntax.EmptyBeginText
	}
	if before <= kindNewline {
		holding |= syntax.EmptyBeginLine
	}
	if after == kindEdge {
		holding |= syntax.EmptyEndText
	}
	if after <= kindNewline {
		holding |= syntax.EmptyEndLine
	}
	switch {
	case before != kindWord && after == kindWord:
		return holding | syntax.EmptyWordBoundary | emptyWordStart
	case before == kindWord && after != kindWord:
		return holding | syntax.EmptyWordBoundary | emptyWordEnd
	}
	return holding | syntax.EmptyNoWordBoundary
}

// marks is a set of instructions that is emptied in constant time.
type marks struct {
	round  uint64
	rounds []uint64
}

func (m *marks) clear() { m.round++ }

// add reports whether pc is new.
func (m *marks) add(pc uint32) bool {
	if m.rounds[pc] == m.round {
		return false
	}
	m.rounds[pc] = m.round
	return true
}
