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
	s.adaptive = asked <= 0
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
	switch {
	case !s.adaptive:
		return width
	case width < remoteWidth && s.isRemote():
		return remoteWidth
	case s.isNarrow():
		return width + width/4
	}
	return width
}

// isNarrow reports whether the beam ends hardly farther from the query than the
// first hits are. The nearest then have little to set them apart, and a walk must
// look at more nodes to find them.
func (s *Stream) isNarrow() bool {
	return s.walk.worst() < reachFactor*s.walk.beam[usualWant-1].score()
}

// isRemote reports whether the first candidates are much nearer to each other than to the query.
func (s *Stream) isRemote() bool {
	const factor = 1.5
	nearest := s.walk.beam[0]
	var sum float32
	for _, score := range s.compare(nearest, s.walk.beam[1:1+usualWant]) {
		sum += score
	}
	return nearest.score() > factor*sum/usualWant
}
