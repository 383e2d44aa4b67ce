package vecindex

import (
	"context"
	"math"
	"slices"
)

const (
	// enoughMatches is how many matching nodes the expansion of one should offer.
	enoughMatches = 14
	// bridgesAtOnce is how many bridges' edges are fetched together.
	bridgesAtOnce = 4
	// surveyReach sets how many nodes a survey crosses: as many as hold this many
	// matches, for each place in the beam.
	surveyReach = 0.4
	// scoredPerExpansion is about how many new nodes a walk scores for each place in its beam.
	scoredPerExpansion = 16
	// mostDescents bounds the parts of the graph that are tried for a remote query.
	mostDescents = 16
	// samePart is how much nearer to each other than to the query two nodes are,
	// in squared distance, for one descent to serve both.
	samePart     = 0.5
	descentWidth = 12
)

// crossing is the state of a filtered walk. Its beam holds only nodes that match. Any
// other node is a bridge: the walk may cross it to its neighbours, without scoring it.
type crossing struct {
	sample  []uint32 // matching nodes from all over the index
	found   []uint32 // those that the survey found
	crossed bitset
	history []uint32 // the members of crossed
	// surveyed is the width up to which the survey has done the crossing.
	surveyed int
	// elsewhere means that matches are scarce around the query.
	elsewhere bool
	// converged means that the walk has done so once.
	converged bool

	bridges, beyond []uint32
	nearest         candidateHeap
	starts          []candidate
	descent         candidateHeap
}

// startFilteredWalk begins a walk at the matches around the query, and at the sample,
// which is what finds matches that lie elsewhere.
func (s *Stream) startFilteredWalk(width int) error {
	m, k := s.matcher, &s.walk
	m.crossed.reset(m.history)
	m.history, m.surveyed, m.converged, m.elsewhere = m.history[:0], 0, false, false
	if m.direct {
		s.startWalk(width, s.longestNodes())
		return nil
	}
	if err := s.survey(width); err != nil {
		return err
	}
	k.clear()
	switch {
	case m.elsewhere && s.scoringIsQuicker(remoteWidth):
		s.enqueueRest()
		return nil
	case len(m.found) >= 2*width:
		m.surveyed = width
	}
	k.width, k.slots = width, append(append(k.slots, m.sample...), m.found...)
	s.visit()
	return nil
}

// survey walks to the query as if there were no filter. It finds the matches on its
// way, and those beyond the nearest of the other nodes.
func (s *Stream) survey(width int) (err error) {
	m, k := s.matcher, &s.walk
	share := float64(m.choice.Matches) / float64(m.population+1)
	reach := int(surveyReach * float64(width) / share)
	s.startWalk(min(max(width, reach/scoredPerExpansion), widestWalk), s.longestNodes())
	s.matcher = nil
	err = s.converge(s.ctx)
	s.matcher = m
	if err != nil {
		return err
	}
	s.visited += len(k.slots)
	m.crossed.cover(s.ix.limit.Load())
	for _, c := range k.trail {
		m.crossed.add(c.slot())
		m.history = append(m.history, c.slot())
	}
	m.found, m.nearest = m.found[:0], m.nearest[:0]
	for i, slot := range k.slots {
		if m.leadsToMatch(s.ix, slot) {
			m.found = append(m.found, slot)
		}
		m.nearest = append(m.nearest, newCandidate(k.scores[i], slot))
	}
	m.elsewhere = float64(len(m.found)) < share/4*float64(len(k.slots))
	if m.elsewhere {
		return nil
	}
	m.nearest.establish()
	m.bridges = m.bridges[:0]
	for range min(len(m.nearest), reach) {
		m.bridges = append(m.bridges, m.nearest.pop().slot())
	}
	m.found, err = s.cross(s.ctx, m.found, math.MaxInt32)
	return err
}

// exploreFarMatches goes on with a filtered walk that has converged far from its query.
// The answers then lie at the rims of several clusters, and the beam has stayed in
// one. So it descends from a node of the sample in each, and converges again.
func (s *Stream) exploreFarMatches() error {
	m, k := s.matcher, &s.walk
	if m == nil || m.converged || len(k.beam) <= usualWant {
		return nil
	}
	m.converged = true
	if !m.elsewhere && !s.isRemote(k.beam) {
		return nil
	}
	for _, start := range s.farApart() {
		if err := s.descend(start.slot()); err != nil {
			return err
		}
	}
	return s.converge(s.ctx)
}

// farApart returns the nearest nodes of the sample that are not near each other.
func (s *Stream) farApart() []candidate {
	m := s.matcher
	s.scorer.score(s.scores[:], m.sample)
	m.nearest = m.nearest[:0]
	for i, slot := range m.sample {
		m.nearest = append(m.nearest, newCandidate(s.scores[i], slot))
	}
	slices.Sort(m.nearest)
	m.starts = append(m.starts[:0], s.walk.beam[0])
	for _, c := range m.nearest {
		if slices.Min(s.compare(c, m.starts)) > samePart*c.score() {
			m.starts = append(m.starts, c)
		}
		if len(m.starts) > mostDescents {
			break
		}
	}
	return m.starts[1:]
}

// descend walks from a node toward the query with a narrow beam of its own, and
// offers what it meets to the walk's.
func (s *Stream) descend(start uint32) (err error) {
	m, k := s.matcher, &s.walk
	m.descent = append(m.descent[:0], newCandidate(float32(math.Inf(1)), start))
	for {
		next := slices.IndexFunc(m.descent, func(c candidate) bool { return c&marked == 0 })
		if next < 0 {
			return nil
		}
		m.descent[next] |= marked
		from := len(k.scores)
		k.slots, err = s.appendOnward(s.ctx, k.slots, m.descent[next].slot())
		if err != nil {
			k.slots = k.slots[:from]
			return err
		}
		s.visit()
		for i := from; i < len(k.slots); i++ {
			m.descent = append(m.descent, newCandidate(k.scores[i], k.slots[i]))
		}
		slices.Sort(m.descent)
		m.descent = m.descent[:min(len(m.descent), descentWidth)]
	}
}

// appendMatches appends the matching neighbours of a node. If they are too few to
// keep a walk going, it makes them up with those of the other neighbours.
func (w *worker) appendMatches(ctx context.Context, slots []uint32, slot uint32) (_ []uint32, err error) {
	m, before := w.matcher, len(slots)
	m.beyond, err = w.appendNeighbours(ctx, m.beyond[:0], slot)
	if err != nil {
		return slots, err
	}
	m.bridges = m.bridges[:0]
	for _, neighbour := range m.beyond {
		if m.leadsToMatch(w.ix, neighbour) {
			slots = append(slots, neighbour)
		} else {
			m.bridges = append(m.bridges, neighbour)
		}
	}
	if w.walk.width <= m.surveyed && !m.converged {
		return slots, nil
	}
	return w.cross(ctx, slots, enoughMatches-(len(slots)-before))
}

// cross appends the matching neighbours of the bridges that were not crossed
// before, until it has about as many as are wanted.
func (w *worker) cross(ctx context.Context, slots []uint32, wanted int) (_ []uint32, err error) {
	m, ix, enough := w.matcher, w.ix, len(slots)+wanted
	m.crossed.cover(ix.limit.Load())
	for run := range slices.Chunk(m.bridges, bridgesAtOnce) {
		if len(slots) >= enough {
			break
		}
		run = m.crossed.keepNew(run)
		m.history = append(m.history, run...)
		for _, bridge := range run {
			w.warmNode(bridge)
		}
		w.prefetch(ctx, w.graph, run)
		m.beyond = m.beyond[:0]
		for _, bridge := range run {
			m.beyond, err = w.appendNeighbours(ctx, m.beyond, bridge)
			if err != nil {
				return slots, err
			}
		}
		slots = m.appendMatching(ix, slots, m.beyond)
	}
	return slots, nil
}

func (m *matcher) appendMatching(ix *Index, slots, nodes []uint32) []uint32 {
	if m.only == 0 {
		for _, slot := range nodes {
			if m.leadsToMatch(ix, slot) {
				slots = append(slots, slot)
			}
		}
		return slots
	}
	// The same with no call, so that the waits for the tags overlap.
	tags := ix.tags[m.key]
	for _, slot := range nodes {
		if tags[slot].Load() == m.only || ix.status(slot).is(hasTwins) && m.twinPasses(ix, slot) {
			slots = append(slots, slot)
		}
	}
	return slots
}

// leadsToMatch reports whether a node's own entry passes, or that of a twin.
func (m *matcher) leadsToMatch(ix *Index, slot uint32) bool {
	return m.passes(ix, slot) || ix.status(slot).is(hasTwins) && m.twinPasses(ix, slot)
}

func (m *matcher) twinPasses(ix *Index, leader uint32) bool {
	if !ix.status(leader).is(live) && ix.tags[0][leader].Load() != 0 {
		return false // it bears the tags of its only twin
	}
	passes, known := m.groups[leader]
	if !known {
		var buffer [8]uint32
		passes = slices.ContainsFunc(ix.appendTwins(buffer[:0], leader), func(twin uint32) bool { return m.passes(ix, twin) })
		m.groups[leader] = passes
	}
	return passes
}
