package vecindex

const (
	// leastWidth is where a search with the default width starts.
	leastWidth = 24
	// remoteWidth is the least for a query unlike the rows. Its answers lie at the
	// rims of several clusters, and a narrow beam explores only the first.
	remoteWidth = 128
	// reachFactor is how much farther than the tenth candidate, in squared distance,
	// such a search wants the end of its beam.
	reachFactor = 1.12
	// mostWidening is how many times wider than planned a walk may make itself.
	mostWidening = 16
)

func (s *Stream) chooseWidth(asked int) {
	s.byDefault = asked <= 0
	s.adaptive = s.byDefault
	switch {
	case !s.adaptive:
		s.width = min(asked, widestWalk)
	case s.ix.options.Metric == InnerProduct:
		// Its answers are always at the rim, and its scores have no zero to judge them by.
		s.width, s.adaptive = remoteWidth, false
	default:
		s.width = leastWidth
	}
}

// plannedWidth leaves the margin beyond the round's last hit that a search for
// usualWant has, and a little more for each further hit.
func (s *Stream) plannedWidth() int {
	return s.width + max(0, s.returned+s.round-min(usualWant, s.width))*9/8
}

// betterWidth returns the width that a walk should go on to, once it has converged on this one.
func (s *Stream) betterWidth(width int) int {
	if !s.adaptive {
		return width
	}
	beam := s.walk.beam
	nodes := s.undeleted()
	if len(beam)-len(nodes) < max(usualWant, len(beam)/8) {
		return s.widthFor(beam, width)
	}
	// The query lies in a region that is being deleted. The hits that count are at its
	// rim, and the nodes before them tell nothing of how hard they are to find.
	before := min(max(0, s.returned+s.round-usualWant), len(nodes))
	return before + s.widthFor(nodes[before:], width-before)
}

func (s *Stream) widthFor(beam []candidate, width int) int {
	switch {
	case width < remoteWidth && s.isRemote(beam):
		return remoteWidth
	case isNarrow(beam):
		return width + width/4
	}
	return width
}

// undeleted returns the beam without its deleted nodes.
func (s *Stream) undeleted() []candidate {
	if s.ix.deletes.length.Load() == 0 && !s.inValue() {
		return s.walk.beam
	}
	s.nodes = s.nodes[:0]
	for _, c := range s.walk.beam {
		if s.isNode(c.slot()) {
			s.nodes = append(s.nodes, c)
		}
	}
	return s.nodes
}

// isNarrow reports whether a beam ends hardly farther from the query than its
// first hits are. The nearest then have little to set them apart, and a walk must
// look at more nodes to find them.
func isNarrow(beam []candidate) bool {
	return len(beam) <= usualWant || beam[len(beam)-1].score() < reachFactor*beam[usualWant-1].score()
}

// isRemote reports whether the first candidates are much nearer to each other than to the query.
func (s *Stream) isRemote(beam []candidate) bool {
	const factor = 1.5
	if len(beam) <= usualWant {
		return false
	}
	var sum float32
	for _, score := range s.compare(beam[0], beam[1:1+usualWant]) {
		sum += score
	}
	return beam[0].score() > factor*sum/usualWant
}
