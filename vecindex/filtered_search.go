package vecindex

import (
	"context"
	"math"

	"yisql/internal/base/tasklet"
)

const (
	// fewPostings is how many postings are worth counting before a sample is tried.
	fewPostings = 256
	// mostPostings is how many are read under the index's mutex. Beyond that every slot is tested.
	mostPostings = 1 << 16
	// matchSample is how many matching nodes a filtered walk starts from.
	matchSample = 128
	// crossingCost is the cost of the bridges that a walk crosses, in scored codes, for
	// each place in its beam and each entry to a match. scoredPerWidth is the same for
	// the rest of the walk. Both lean toward scoring, which misses nothing.
	crossingCost   = 14.0
	scoredPerWidth = 128
)

// Choice is how a filtered search began, and why.
type Choice struct {
	// Matches is how many entries pass the filter. Unless Exact, a sample says so.
	Matches int
	Exact   bool
	// MostScored is the number of matches up to which their codes are all scored.
	MostScored int
	// Walked means that there were more, and the search walked among them.
	Walked bool
	// WithinValue is how many entries have the value to whose graph the walk kept, or zero.
	WithinValue int
	// ScoredRest means that the walk proved to need such a width that all were scored after all.
	ScoredRest bool
}

// matcher is what a stream needs to keep to the entries that pass a filter.
type matcher struct {
	test
	choice   Choice
	postings []*posting
	// groups remembers whether any twin of a node passes.
	groups map[uint32]bool
	confinement
	crossing
}

// SearchWhere is Search among the entries that pass a filter. If they are few it
// scores all their codes, and otherwise it walks from one to the next.
func (ix *Index) SearchWhere(ctx context.Context, query []byte, want, width int, filter Filter) *Stream {
	s := ix.openStream(ctx, query, want, width)
	if s.err != nil {
		return s
	}
	if s.spareMatcher == nil {
		s.spareMatcher = &matcher{groups: map[uint32]bool{}}
	}
	s.matcher = s.spareMatcher
	clear(s.matcher.groups)
	s.err = s.matcher.compile(ix, &filter)
	if s.err == nil {
		s.err = classify(ctx, s.startFiltered())
	}
	return s
}

// Choice returns how a stream of SearchWhere has searched so far.
func (s *Stream) Choice() Choice {
	if s.worker == nil || s.matcher == nil {
		return Choice{}
	}
	return s.matcher.choice
}

func (s *Stream) startFiltered() error {
	m, ix := s.matcher, s.ix
	c, covered := s.countMatches()
	m.choice = Choice{Matches: c.slots, Exact: c.exact && covered}
	m.direct = s.inValue() && m.choice.Exact && c.slots == m.population
	m.choice.MostScored = s.mostScored(s.plannedWidth())
	canWalk := s.codec != nil && ix.unlinked.Load() == 0
	if !canWalk {
		m.choice.MostScored = ix.Len()
	}
	switch {
	case !canWalk || covered && c.slots <= m.choice.MostScored:
	case m.direct:
		m.choice.Walked, m.sample = true, append(m.sample[:0], s.starts...)
	default:
		estimate := s.sampleMatches()
		if !m.choice.Exact {
			m.choice.Matches = estimate
		}
		m.choice.Walked = m.choice.Matches > m.choice.MostScored && len(m.sample) > 0
		m.direct = s.inValue() && m.choice.Matches >= m.population*3/4
	}
	if m.choice.Walked {
		s.walking = true
		if s.inValue() {
			m.choice.WithinValue = m.population
		}
		return s.startFilteredWalk(min(s.plannedWidth(), widestWalk))
	}
	s.enqueueRest()
	m.choice.Matches, m.choice.Exact = len(s.enqueued), true
	return nil
}

// mostScored returns the number of matches m at which scoring them all costs what a
// walk of that width does. One that crosses bridges passes rows/m nodes for each match.
func (s *Stream) mostScored(width int) int {
	ix := s.ix
	most := scoredPerWidth * width
	if !s.matcher.direct {
		most = max(most, int(math.Sqrt(crossingCost*float64(width)*float64(s.population()))))
	}
	if ix.graph.Offset(ix.touched.Load()) > ix.store.config.BufferPool/2 {
		most *= 8 // it would wait for the disk, and scoring never does
	}
	return min(most, ix.Len())
}

// scoringIsQuicker reports whether a filtered walk has no cause to go on to that width.
func (s *Stream) scoringIsQuicker(width int) bool {
	return s.matcher != nil && s.matcher.choice.Matches <= s.mostScored(width)
}

func (s *Stream) countMatches() (c cover, covered bool) {
	m, ix := s.matcher, s.ix
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	m.shorten(ix)
	s.confine()
	m.postings, c, covered = m.appendCover(m.postings[:0], &ix.keys, fewPostings)
	clear(m.postings)
	return c, covered
}

// sampleMatches tests slots from all over the index until it has the nodes for a walk
// to start from, or knows that matches are few. It returns about how many there are.
func (s *Stream) sampleMatches() int {
	m, ix := s.matcher, s.ix
	m.sample = m.sample[:0]
	slots := uint64(ix.touched.Load())
	if s.inValue() {
		slots = uint64(m.population)
	}
	draws := min(slots, uint64(matchSample)*slots/uint64(max(1, m.choice.MostScored)))
	var batch [64]uint32
	drawn, matches := uint64(0), 0
	for ; drawn < draws && len(m.sample) < matchSample; drawn++ {
		if drawn%uint64(len(batch)) == 0 {
			s.draw(batch[:], drawn)
		}
		slot := batch[drawn%uint64(len(batch))]
		if !m.passes(ix, slot) {
			continue
		}
		status := ix.status(slot)
		if status.is(live) {
			matches++
		}
		if s.inValue() {
			m.sample = append(m.sample, slot)
		} else if leader, ok := ix.nodeOf(slot, status); ok {
			m.sample = append(m.sample, leader)
		}
	}
	return int(uint64(matches) * slots / max(1, drawn))
}

// nodeOf returns the node that stands for a live slot.
func (ix *Index) nodeOf(slot uint32, status status) (uint32, bool) {
	if status.is(node) {
		return slot, status.is(live)
	}
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	place, ok := ix.twins.places[slot]
	return place.leader, ok
}

// appendWanted appends the slots of all the entries that the stream is to yield, some perhaps twice.
func (s *Stream) appendWanted(slots []uint32) []uint32 {
	m, ix := s.matcher, s.ix
	if m == nil {
		return ix.appendSlots(slots, live)
	}
	m.choice.ScoredRest = m.choice.Walked
	longer, c, covered := s.appendListed(slots)
	switch {
	case covered && c.exact:
		return longer
	case covered:
		return s.keepWanted(longer, len(slots))
	}
	const yieldEvery = 1 << 14
	for slot := range ix.touched.Load() {
		if ix.status(slot).is(live) && m.passes(ix, slot) {
			slots = append(slots, slot)
		}
		if slot%yieldEvery == 0 {
			tasklet.Yield(s.ctx)
		}
	}
	return slots
}

func (s *Stream) appendListed(slots []uint32) (_ []uint32, c cover, covered bool) {
	m, ix := s.matcher, s.ix
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	m.postings, c, covered = m.appendCover(m.postings[:0], &ix.keys, mostPostings)
	for _, p := range m.postings {
		for _, chunk := range p.slots.chunks {
			slots = append(slots, chunk...)
		}
	}
	clear(m.postings)
	return slots, c, covered
}

// wants reports whether a slot's entry passes the stream's filter, if it has one.
func (s *Stream) wants(slot uint32) bool { return s.matcher == nil || s.matcher.passes(s.ix, slot) }

// keepWanted drops the slots, from a position on, that fail the stream's filter.
func (s *Stream) keepWanted(slots []uint32, from int) []uint32 {
	if s.matcher == nil {
		return slots
	}
	kept := slots[:from]
	for _, slot := range slots[from:] {
		if s.matcher.passes(s.ix, slot) {
			kept = append(kept, slot)
		}
	}
	return kept
}
