package postings

import (
	"cmp"
	"math"
	"slices"
	"sync"
)

const (
	// windowSize is how many documents are scored together. Their scores fit the first cache.
	windowSize = 4096
	// probedShare limits the bounds of the lists that are only probed, as a share of the
	// threshold. Nearer to 1, too many candidates survive to be probed for.
	probedShare = 0.85
	// probeCost is how many postings can be read in the time that it takes to probe for one.
	probeCost = 20
	// A ranker that has served a query of more terms is not kept.
	keptCursors = 256
)

// ranker finds the best documents of one part after another, by MAXSCORE.
//
// In each window, a list's blocks bound what it can add to a score. Lists whose bounds add
// up to less than the threshold, which is the k-th best score so far, cannot put a document
// among the best by themselves. So only the other lists are read. The first are probed
// for the documents that those gave, for as long as a document can still reach the threshold.
type ranker struct {
	*searcher
	best *best
	// exhaustive scores every document, whether or not it has a term.
	exhaustive bool
	visited    int

	part   *viewedPart
	number uint32
	// taken is the set of the part's documents that earlier rounds found. It may be nil.
	taken []uint64
	drift float64

	// lists are in the order in which it pays to leave them unread.
	lists           []rankedList
	present, probed []*rankedList
	disk            []diskCursor
	memory          []memoryCursor

	// scores, touched and wanted are zero between windows.
	scores     [windowSize]float64
	touched    windowSet
	wanted     [windowSize]uint8
	postings   [windowSize]posting
	candidates [windowSize]uint32
}

type rankedList struct {
	cursor
	factor float64
	// worth is its greatest gain for each posting.
	worth float64
	// density is its postings for each document.
	density float64
	// impacts are those that bound was computed from.
	impacts impacts
	// bound is its greatest gain in the window, and rest adds that of the lists probed after it.
	bound, rest float64
}

var rankers = sync.Pool{New: func() any { return new(ranker) }}

// recycle is for a ranker that has not failed.
func (r *ranker) recycle() {
	if cap(r.lists) > keptCursors {
		return
	}
	for i := range r.disk {
		r.disk[i].pages, r.disk[i].segment = nil, nil
	}
	clear(r.memory)
	r.searcher, r.best, r.part, r.taken = nil, nil, nil, nil
	rankers.Put(r)
}

// open moves to a part.
func (r *ranker) open(number int, taken []uint64) error {
	p := &r.view.parts[number]
	r.part, r.number, r.taken = p, uint32(number), taken
	r.drift = r.scorer.drift(p.reference)
	r.lists = r.lists[:0]
	if p.segment != nil && len(r.disk) < len(p.lists) {
		r.disk = make([]diskCursor, len(p.lists))
	}
	if p.segment == nil && len(r.memory) < len(p.lists) {
		r.memory = make([]memoryCursor, len(p.lists))
	}
	for i, list := range p.lists {
		ranked := rankedList{factor: r.factors[list.term], density: float64(list.count) / float64(len(p.rows))}
		ranked.worth = max(ranked.factor, -ranked.factor) / float64(list.count)
		if p.segment == nil {
			r.memory[i] = memoryCursor{list.memory}
			ranked.cursor = &r.memory[i]
		} else {
			if err := r.disk[i].open(&r.view.pages, p.segment, list.extent); err != nil {
				return err
			}
			ranked.cursor = &r.disk[i]
		}
		r.lists = append(r.lists, ranked)
	}
	slices.SortFunc(r.lists, func(a, b rankedList) int { return cmp.Compare(a.worth, b.worth) })
	return nil
}

// rankAll offers the part's documents.
func (r *ranker) rankAll() error {
	if len(r.lists) == 0 && !r.exhaustive {
		return nil
	}
	count := uint32(len(r.part.rows))
	for low := uint32(0); low < count; low += windowSize {
		before := r.visited
		if err := r.rankWindow(low, min(low+windowSize, count)); err != nil {
			return err
		}
		if err := r.spend(r.visited - before); err != nil {
			return err
		}
	}
	return nil
}

// rankListed offers only some documents, which are in order.
func (r *ranker) rankListed(docs []uint32) error {
	for len(docs) > 0 {
		low := docs[0] - docs[0]%windowSize
		count, _ := slices.BinarySearch(docs, low+windowSize)
		r.enter(low, low+windowSize)
		r.probed = append(r.probed[:0], r.present...)
		if err := cmp.Or(r.finish(append(r.candidates[:0], docs[:count]...)), r.spend(count*len(r.probed))); err != nil {
			return err
		}
		docs = docs[count:]
	}
	return nil
}

func (r *ranker) spend(postings int) error {
	return r.view.meter.Spend(r.view.pages.ctx, 2*postings+8*len(r.lists)+8)
}

// enter finds the lists that may have documents in a window, and returns the sum of their bounds.
func (r *ranker) enter(low, high uint32) (total float64) {
	r.present = r.present[:0]
	for i := range r.lists {
		list := &r.lists[i]
		if impacts, ok := list.enter(low, high); ok {
			if impacts != list.impacts {
				list.impacts, list.bound = impacts, r.scorer.bound(list.factor, impacts, r.drift)
			}
			total += list.bound
			r.present = append(r.present, list)
		}
	}
	return total
}

func (r *ranker) rankWindow(low, high uint32) error {
	total := r.enter(low, high)
	allowance := probedShare * r.best.threshold
	if r.exhaustive {
		allowance = -1
	} else if total < r.best.threshold {
		return nil
	}
	r.probed = r.probed[:0]
	var unread float64
	for _, list := range r.present {
		if unread+list.bound < allowance {
			unread += list.bound
			r.probed = append(r.probed, list)
			continue
		}
		postings, err := list.read(low, high, r.postings[:])
		if err != nil {
			return err
		}
		r.add(list, postings)
		r.touched.addAll(postings)
	}
	if !r.exhaustive {
		return r.finish(r.touched.drain(low, &r.candidates))
	}
	r.touched = windowSet{}
	candidates := r.candidates[:high-low]
	for i := range candidates {
		candidates[i] = low + uint32(i)
	}
	r.visited += len(candidates)
	return r.finish(candidates)
}

func (r *ranker) add(list *rankedList, postings []posting) {
	r.scorer.add(&r.scores, list.factor, postings, r.part.norms)
	r.visited += len(postings)
}

// finish completes the scores of some candidates from the probed lists, and offers them.
func (r *ranker) finish(candidates []uint32) error {
	var rest float64
	for _, list := range r.probed {
		rest += list.bound
		list.rest = rest
	}
	for _, list := range slices.Backward(r.probed) {
		if !r.exhaustive {
			candidates = r.above(candidates, r.best.threshold-list.rest)
		}
		if len(candidates) == 0 {
			return nil
		}
		postings, err := r.postingsOf(list, candidates)
		if err != nil {
			return err
		}
		r.add(list, postings)
	}
	r.offer(candidates)
	return nil
}

// postingsOf reads through a list in place of probing it, if the candidates are dense enough.
func (r *ranker) postingsOf(list *rankedList, candidates []uint32) ([]posting, error) {
	low, high := candidates[0], candidates[len(candidates)-1]+1
	if len(candidates) == 1 || list.density*float64(high-low) > float64(probeCost*len(candidates)) {
		return list.probe(candidates, r.postings[:0])
	}
	postings, err := list.read(low, high, r.postings[:])
	for _, doc := range candidates {
		r.wanted[doc%windowSize] = 1
	}
	kept := 0
	for _, p := range postings {
		postings[kept] = p
		kept += int(r.wanted[p.doc%windowSize])
	}
	for _, doc := range candidates {
		r.wanted[doc%windowSize] = 0
	}
	return postings[:kept], err
}

// above keeps the candidates that score at least floor, and forgets the others. Which those
// are is hard to predict, so it does not branch.
func (r *ranker) above(candidates []uint32, floor float64) []uint32 {
	kept := 0
	for _, doc := range candidates {
		score := r.scores[doc%windowSize]
		var keeps uint64
		if score >= floor {
			keeps = 1
		}
		r.scores[doc%windowSize] = math.Float64frombits(math.Float64bits(score) & -keeps)
		candidates[kept] = doc
		kept += int(keeps)
	}
	return candidates[:kept]
}

func (r *ranker) offer(candidates []uint32) {
	p, lessNorm := r.part, !r.scorer.metric.prunes()
	for _, doc := range candidates {
		score := r.scores[doc%windowSize]
		r.scores[doc%windowSize] = 0
		if lessNorm {
			score -= p.norms[doc]
		}
		if score < r.best.threshold || p.deleted.has(doc) || r.taken != nil && r.taken[doc/64]&(1<<(doc%64)) != 0 {
			continue
		}
		r.best.offer(scored{score, p.rows[doc], r.number, doc})
	}
}
