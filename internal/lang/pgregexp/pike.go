package pgregexp

import (
	"context"
	"regexp/syntax"
	"slices"
)

// maxThreadOffsets bounds the offsets that all threads together hold.
const maxThreadOffsets = 1 << 20

// threads are the ways in which a match may go on, the preferred ones first.
type threads struct {
	// pcs are instructions that take a character or end the match.
	pcs []uint32
	// offsets has, for each thread in turn, those of its match and its groups.
	offsets []int
}

// step is an instruction to follow or, if it has a slot, an offset to put back
// once the instructions behind a parenthesis have been followed.
type step struct {
	pc           uint32
	slot, offset int
}

type pike struct {
	now, next threads
	steps     []step
	fresh     []int
}

// locate returns the offsets of the first match at or after offset, and of its groups.
func (m *machine) locate(ctx context.Context, text string, offset int) (best []int, err error) {
	width := len(m.fresh)
	now, next := &m.now, &m.next
	now.clear()
	m.visited.clear()
	current, size := m.read(text[offset:])
	holding := assertions(m.kindBefore(text, offset), current.kind)
	for {
		if best == nil {
			m.fresh[0] = offset
			m.spawn(now, uint32(m.Start), m.fresh, offset, holding)
		}
		following, followingSize := m.read(text[offset+size:])
		holding = assertions(current.kind, following.kind)
		next.clear()
		m.visited.clear()
		if len(now.offsets) > maxThreadOffsets+2*len(m.Inst) {
			return nil, tooComplex()
		}
		for i, pc := range now.pcs {
			inst, offsets := &m.Inst[pc], now.offsets[i*width:][:width]
			if best != nil && offsets[0] > best[0] {
				break
			}
			if inst.Op != syntax.InstMatch {
				if current.passes(inst) {
					m.spawn(next, inst.Out, offsets, offset+size, holding)
				}
				continue
			}
			best = append(best[:0], offsets...)
			best[1] = offset
			if !m.longest {
				break
			}
		}
		if size == 0 || best != nil && len(next.pcs) == 0 {
			return slices.Clip(best), m.pause(ctx)
		}
		if m.cached > maxCacheBytes {
			m.forget()
		}
		if err := m.pause(ctx); err != nil {
			return nil, err
		}
		now, next = next, now
		offset += size
		current, size = following, followingSize
	}
}

func (t *threads) clear() { t.pcs, t.offsets = t.pcs[:0], t.offsets[:0] }

// spawn adds a thread for each instruction that pc leads to without a character.
// It leaves offsets as it found them.
func (m *machine) spawn(to *threads, pc uint32, offsets []int, at int, holding syntax.EmptyOp) {
	steps := append(m.steps[:0], step{pc: pc})
	for len(steps) > 0 {
		s := steps[len(steps)-1]
		steps = steps[:len(steps)-1]
		if s.slot > 0 {
			offsets[s.slot] = s.offset
			continue
		}
		if !m.visited.add(s.pc) {
			continue
		}
		inst := &m.Inst[s.pc]
		m.work += 4 + len(inst.Rune)
		switch inst.Op {
		case syntax.InstFail:
		case syntax.InstAlt, syntax.InstAltMatch:
			steps = append(steps, step{pc: inst.Arg}, step{pc: inst.Out})
		case syntax.InstNop:
			steps = append(steps, step{pc: inst.Out})
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(inst.Arg)&^holding == 0 {
				steps = append(steps, step{pc: inst.Out})
			}
		case syntax.InstCapture:
			steps = append(steps, step{slot: int(inst.Arg), offset: offsets[inst.Arg]}, step{pc: inst.Out})
			offsets[inst.Arg] = at
		default:
			// Past the bound, locate gives up before it reads the threads.
			if len(to.offsets) <= maxThreadOffsets+2*len(m.Inst) {
				to.pcs = append(to.pcs, s.pc)
				to.offsets = append(to.offsets, offsets...)
				m.work += len(offsets)
			}
		}
	}
	m.steps = steps
}
