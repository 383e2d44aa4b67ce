package textsearch

import "slices"

// excerpt is a range of a headline's pieces, with its counts of words and of the query's words.
type excerpt struct {
	first, last    int
	words, matches int
}

func (h *headline) count(e *excerpt, i, sign int) {
	e.words += sign * h.wordAt(i)
	e.matches += sign * h.matchAt(i)
}

// opening returns as much of a range as MaxWords allows.
func (h *headline) opening(first, last int) excerpt {
	e := excerpt{first: first, last: first - 1}
	for e.last < last && e.words < h.maxWords {
		e.last++
		h.count(&e, e.last, 1)
	}
	h.working(e.last - first + 1)
	return e
}

// showBest prefers an excerpt with a whole cover, then more of the query's words, then a good end.
func (h *headline) showBest() {
	best, bestIsWhole := excerpt{matches: -1}, false
	h.covers(func(first, last int) {
		e := h.opening(first, last)
		if e.words < h.maxWords {
			h.lengthen(&e)
		} else {
			h.shorten(&e, last)
		}
		h.working(e.last - e.first + 1)
		isWhole := e.last >= last
		better := e.matches > best.matches || e.matches == best.matches && !h.poorEnd(e.last) && h.poorEnd(best.last)
		if isWhole && !bestIsWhole || isWhole == bestIsWhole && better {
			best, bestIsWhole = e, isWhole
		}
	})
	if best.matches < 0 {
		h.showStart()
	} else {
		h.show(best.first, best.last)
	}
}

// lengthen goes on to a good end past MinWords, and then backwards if the text ended too soon.
func (h *headline) lengthen(e *excerpt) {
	wantsMore := func(end int) bool { return e.words < h.maxWords && (e.words < h.minWords || h.poorEnd(end)) }
	for e.last+1 < len(h.pieces) && wantsMore(e.last) {
		e.last++
		h.count(e, e.last, 1)
	}
	if e.words >= h.minWords {
		return
	}
	for e.first > 0 && wantsMore(e.first) {
		e.first--
		h.count(e, e.first, 1)
	}
}

// shorten takes poor ends off a full excerpt. As in PostgreSQL, it first looks at the
// piece after the excerpt, if that is in the cover.
func (h *headline) shorten(e *excerpt, coverLast int) {
	for i := min(e.last+1, coverLast); e.words > h.minWords && h.poorEnd(i); i-- {
		h.count(e, i, -1)
		e.last = i - 1
	}
}

// showFragments prefers those with more of the query's words, and then the shorter.
func (h *headline) showFragments() {
	var fragments []excerpt
	h.covers(func(first, last int) {
		for first <= last && h.err == nil {
			e := h.fragment(first, last)
			fragments, first = append(fragments, e), e.last+1
			if len(fragments) > maxHits {
				h.err = errTooManyHits()
			}
		}
	})
	if len(fragments) == 0 || h.maxFragments < 0 {
		h.showStart()
	}
	slices.SortStableFunc(fragments, func(a, b excerpt) int {
		if a.matches != b.matches {
			return b.matches - a.matches
		}
		return a.words - b.words
	})
	for shown := 0; shown < h.maxFragments && len(fragments) > 0 && h.working(len(fragments)); shown++ {
		e := h.widen(fragments[0])
		h.show(e.first, e.last)
		fragments = slices.DeleteFunc(fragments[1:], func(other excerpt) bool { return other.first <= e.last && other.last >= e.first })
	}
}

// fragment returns the first part of a cover, with one of the query's words at each end.
func (h *headline) fragment(first, last int) excerpt {
	for first < last && h.matchAt(first) == 0 {
		first++
	}
	e := h.opening(first, last)
	if e.last+1 >= last {
		e.last = last
		return e
	}
	for e.last++; e.last > first && h.matchAt(e.last) == 0; e.last-- {
		e.words -= h.wordAt(e.last)
	}
	return e
}

// widen adds the words around a fragment, up to MaxWords or to another fragment.
func (h *headline) widen(core excerpt) excerpt {
	e := core
	before := (h.maxWords - core.words) / 2
	for e.first > 0 && e.words-core.words < before && !h.pieces[e.first-1].shown {
		e.first--
		e.words += h.wordAt(e.first)
	}
	for ; e.first < core.first && h.poorEnd(e.first); e.first++ {
		e.words -= h.wordAt(e.first)
	}
	for e.last+1 < len(h.pieces) && e.words < h.maxWords && !h.pieces[e.last+1].shown {
		e.last++
		e.words += h.wordAt(e.last)
	}
	for e.last > core.last && h.poorEnd(e.last) {
		e.last--
	}
	return e
}
