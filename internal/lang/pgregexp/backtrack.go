package pgregexp

import (
	"regexp/syntax"
	"slices"
)

const (
	// maxBacktrackPlaces bounds the instructions times the offsets that backtracking
	// may visit, and so its time: it does not pause.
	maxBacktrackPlaces = 32 << 10
	// maxBacktrackSets bounds what a character that is new can cost it.
	maxBacktrackSets = 256
)

// backtracker follows one way at a time, the preferred first, and so copies no
// offsets. It visits each instruction at most once for each offset.
type backtracker struct {
	tried    []uint64
	choices  []step
	captures []int
}

// isShort reports whether backtrack may be used on so many bytes.
func (m *machine) isShort(bytes int) bool {
	return len(m.sets) <= maxBacktrackSets && len(m.Inst)*(bytes+1) <= maxBacktrackPlaces
}

// backtrack is locate for a text that is short from offset on.
func (m *machine) backtrack(text string, offset int) []int {
	words := len(m.Inst)*(len(text)-offset+1)/64 + 1
	m.tried = slices.Grow(m.tried[:0], words)[:words]
	clear(m.tried)
	m.work += words
	m.captures = append(m.captures[:0], m.fresh...)
	for start := offset; ; {
		best := m.backtrackFrom(text, start)
		_, size := m.read(text[start:])
		if best != nil || size == 0 {
			return best
		}
		start += size
	}
}

// backtrackFrom returns the best match that begins at start, or nil.
func (m *machine) backtrackFrom(text string, start int) (best []int) {
	m.captures[0] = start
	m.choices = append(m.choices[:0], step{pc: uint32(m.Start), offset: start})
	for len(m.choices) > 0 {
		choice := m.choices[len(m.choices)-1]
		m.choices = m.choices[:len(m.choices)-1]
		if choice.slot > 0 {
			m.captures[choice.slot] = choice.offset
			continue
		}
		end, matches := m.pursue(text, choice.pc, choice.offset)
		if !matches || best != nil && end <= best[1] {
			continue
		}
		best = append(best[:0], m.captures...)
		best[1] = end
		if !m.longest || end == len(text) {
			break
		}
	}
	return slices.Clip(best)
}

// pursue takes the preferred way on from pc, and leaves the others among the choices.
func (m *machine) pursue(text string, pc uint32, offset int) (end int, matches bool) {
	for {
		place := uint((len(text)-offset)*len(m.Inst)) + uint(pc)
		word, bit := &m.tried[place/64], uint64(1)<<(place%64)
		if *word&bit != 0 {
			return 0, false
		}
		*word |= bit
		inst := &m.Inst[pc]
		m.work += 4 + len(inst.Rune)
		switch inst.Op {
		case syntax.InstMatch:
			return offset, true
		case syntax.InstFail:
			return 0, false
		case syntax.InstNop:
		case syntax.InstAlt, syntax.InstAltMatch:
			m.choices = append(m.choices, step{pc: inst.Arg, offset: offset})
		case syntax.InstCapture:
			m.choices = append(m.choices, step{slot: int(inst.Arg), offset: m.captures[inst.Arg]})
			m.captures[inst.Arg] = offset
		case syntax.InstEmptyWidth:
			next, _ := m.read(text[offset:])
			if syntax.EmptyOp(inst.Arg)&^assertions(m.kindBefore(text, offset), next.kind) != 0 {
				return 0, false
			}
		default:
			next, size := m.read(text[offset:])
			if !next.passes(inst) {
				return 0, false
			}
			offset += size
		}
		pc = inst.Out
	}
}
