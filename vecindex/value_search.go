package vecindex

// confinement is the value to whose graph a filtered search keeps, if there is one.
type confinement struct {
	value *valueGraph
	// population is how many entries the search may meet: the value's, or the index's.
	population int
	longest    []uint32
	// direct means that so many of the value's entries match that the walk need cross no bridge.
	direct bool
}

// smallestGraph returns the graph of the rarest value that every match must have,
// or nil. The caller holds mu.
func (t *test) smallestGraph(d *dictionary) (smallest *valueGraph) {
	switch {
	case t.kind == HasTerm:
		if g := d.columns[t.key].graphs[t.only]; g != nil && g.waiting == 0 && len(g.entries) > 0 {
			return g
		}
	case t.kind == All || len(t.operands) == 1:
		for i := range t.operands {
			g := t.operands[i].smallestGraph(d)
			if g != nil && (smallest == nil || g.posting.count < smallest.posting.count) {
				smallest = g
			}
		}
	}
	return smallest
}

// confine keeps the stream to a value's graph, if its filter allows. The caller holds mu.
func (s *Stream) confine() {
	m, ix := s.matcher, s.ix
	m.confinement = confinement{value: m.smallestGraph(&ix.keys), population: ix.Len()}
	if g := m.value; g != nil {
		m.population, m.longest = g.posting.count, g.longest
		s.useValueGraph(g.key, g.tag, g.entries)
	}
}

// population is how many entries the stream's graph has.
func (s *Stream) population() int {
	if s.matcher == nil {
		return s.ix.Len()
	}
	return s.matcher.population
}

func (s *Stream) longestNodes() []uint32 {
	if s.inValue() {
		return s.matcher.longest
	}
	return s.ix.longestNodes()
}

// draw fills slots with members of the stream's graph, or free slots, from all over
// it. From says how many were drawn before.
func (s *Stream) draw(slots []uint32, from uint64) {
	pick := func(i, among int) int { return int(scatter(from+uint64(i)) >> 32 * uint64(among) >> 32) }
	if !s.inValue() {
		for i := range slots {
			slots[i] = uint32(pick(i, int(s.ix.touched.Load())))
		}
		return
	}
	s.ix.mu.RLock()
	defer s.ix.mu.RUnlock()
	chunks := s.matcher.value.posting.slots.chunks
	for i := range slots {
		slots[i] = 0
		if len(chunks) > 0 { // or all of its entries have just been deleted
			chunk := chunks[pick(i, len(chunks))]
			slots[i] = chunk[int(uint16(scatter(from+uint64(i))>>16))%len(chunk)]
		}
	}
}
