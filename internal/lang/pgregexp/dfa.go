package pgregexp

import (
	"context"
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"
)

// bytesPerRun is how far the DFA goes over known transitions between looks at its meter.
const bytesPerRun = 16 << 10

// state is all the places in the program that the text so far can have led to.
type state struct {
	// key is the kind of the latest character, and then the instructions as
	// ascending differences. Empty transitions are not yet followed, since
	// assertions depend on the next character.
	key string
	// next is indexed by symbol, and nil where that is not yet known.
	next []*state
}

// idle means that no match has begun.
func (s *state) idle() bool { return len(s.key) == 1 }

// matched follows a state in which a match ends.
var matched = &state{}

type dfa struct {
	states map[string]*state
	starts [kinds]*state
}

// search reports whether a match begins at or after offset. If so it also
// returns an offset before which none does.
func (m *machine) search(ctx context.Context, text string, offset int) (from int, found bool, err error) {
	s := m.start(m.kindBefore(text, offset))
	for {
		if s.idle() {
			if m.anchored && offset > 0 {
				return 0, false, nil
			}
			if m.prefix != "" {
				skipped := strings.Index(text[offset:], m.prefix)
				if skipped < 0 {
					return 0, false, nil
				}
				offset += skipped
				s = m.start(m.kindBefore(text, offset))
			}
			from = offset
		}
		symbol, size := m.read(text[offset:])
		s = m.follow(s, symbol)
		if s == matched || size == 0 {
			return from, s == matched, m.pause(ctx)
		}
		s, offset, from = m.run(s, text, offset+size, from)
		if m.cached > maxCacheBytes {
			m.forget()
			s = m.intern([]byte(s.key))
		}
		if err := m.pause(ctx); err != nil {
			return 0, false, err
		}
	}
}

// run is the inner loop of search: it follows the known transitions on ASCII.
func (m *machine) run(s *state, text string, start, from int) (_ *state, offset, _ int) {
	skips := m.anchored || m.prefix != ""
	text = text[:min(len(text), start+bytesPerRun)]
	for offset = start; offset < len(text) && text[offset] < utf8.RuneSelf; offset++ {
		if s.idle() {
			if skips {
				break
			}
			from = offset
		}
		symbol := m.ascii[text[offset]]
		if symbol == nil || symbol.number >= len(s.next) {
			break
		}
		next := s.next[symbol.number]
		if next == nil || next == matched {
			break
		}
		s = next
	}
	m.work += 4 + offset - start
	return s, offset, from
}

func (m *machine) start(before kind) *state {
	if m.starts[before] == nil {
		m.starts[before] = m.intern([]byte{byte(before)})
	}
	return m.starts[before]
}

func (m *machine) intern(key []byte) *state {
	s := m.states[string(key)]
	if s == nil {
		s = &state{key: string(key)}
		m.states[s.key] = s
		m.cached += len(key) + entryBytes
	}
	return s
}

func (m *machine) follow(s *state, on *symbol) *state {
	if on.number >= len(s.next) {
		missing := len(m.symbols) + 1 - len(s.next)
		s.next = append(s.next, make([]*state, missing)...)
		m.cached += 8 * missing
		m.work += missing
	}
	if s.next[on.number] == nil {
		s.next[on.number] = m.transition(s, on)
	}
	return s.next[on.number]
}

func (m *machine) transition(s *state, on *symbol) *state {
	holding := assertions(kind(s.key[0]), on.kind)
	pending, reached := append(m.pending[:0], uint32(m.Start)), m.reached[:0]
	m.key = append(m.key[:0], s.key[1:]...)
	for rest, pc := m.key, uint32(0); len(rest) > 0; {
		difference, size := binary.Uvarint(rest)
		rest, pc = rest[size:], pc+uint32(difference)
		pending = append(pending, pc)
	}
	m.work += 64
	m.visited.clear()
	for len(pending) > 0 {
		pc := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if !m.visited.add(pc) {
			continue
		}
		inst := &m.Inst[pc]
		m.work += 4 + len(inst.Rune)
		switch inst.Op {
		case syntax.InstMatch:
			return matched
		case syntax.InstFail:
		case syntax.InstAlt, syntax.InstAltMatch:
			pending = append(pending, inst.Arg, inst.Out)
		case syntax.InstNop, syntax.InstCapture:
			pending = append(pending, inst.Out)
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(inst.Arg)&^holding == 0 {
				pending = append(pending, inst.Out)
			}
		default:
			if on.passes(inst) {
				reached = append(reached, inst.Out)
			}
		}
	}
	m.pending, m.reached = pending, reached
	slices.Sort(reached)
	m.key = append(m.key[:0], byte(on.kind))
	previous := uint32(0)
	for _, pc := range slices.Compact(reached) {
		m.key = binary.AppendUvarint(m.key, uint64(pc-previous))
		previous = pc
	}
	return m.intern(m.key)
}
