package operator

// stepsPerCandidate is what a candidate costs: finding and reading it, and
// looking for its partners in other tables.
const stepsPerCandidate = 2

// listFirst tries the scan's listing before any walk, and reports whether its rows are being scored.
func (n *nearest) listFirst() (bool, error) {
	if n.listing == nil || n.node.Nearest.WalkFirst {
		return false, nil
	}
	// In a small table, a full budget would list more rows than are worth scoring.
	return n.scoreListing(min(firstSteps, max(n.breakEven()/idsPerStep, firstSteps/2)))
}

// listIfDue tries the listing again, for as long as the candidates so far, or
// those probably still to come, would take. A join above may be removing rows
// that passed here, so a search that goes on well past its LIMIT counts as slow too.
func (n *nearest) listIfDue() error {
	if n.listing == nil || n.listing.ended || n.volatile || n.strategy == exact || n.seen < leastSample {
		return nil
	}
	seen, passed := float64(n.seen), float64(len(n.returned))
	candidates := (n.expected() - passed) * (seen + 1) / (passed + 1)
	if seen < 2*float64(n.hint()) && 2*passed > seen {
		return nil
	}
	steps := int(stepsPerCandidate * min(max(seen, candidates), float64(n.structure.Len())))
	if steps < n.listing.nextSteps() {
		return nil
	}
	_, err := n.scoreListing(steps)
	return err
}

// listLast gives the listing as long as reading the whole table would take.
func (n *nearest) listLast() (bool, error) {
	if n.listing == nil || n.listing.ended || n.lookup != nil {
		return false, nil
	}
	return n.scoreListing(stepsPerCandidate * n.structure.Len())
}

func (n *nearest) scoreListing(steps int) (bool, error) {
	listed, err := n.listing.attempt(steps)
	if !listed || err != nil {
		if n.seen == 0 || n.strategy == walking && n.reason.cause != keysTested {
			n.reason = reason{cause: listingGivenUp, limit: int64(steps)}
		}
		return false, err
	}
	n.reason = reason{cause: listingEnded, rows: int64(len(n.listing.ids)), limit: n.seen}
	n.ids = append(n.ids[:0], n.listing.ids...)
	return true, n.scoreListed()
}
