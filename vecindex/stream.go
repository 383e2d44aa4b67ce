package vecindex

import (
	"context"
	"math"
	"slices"

	"yisql/internal/base/tasklet"
)

// Hit is an entry that a search found, with its exact distance from the query.
type Hit struct {
	Row, ID  uint64
	Distance float64
}

const (
	// usualWant is the number of hits that a search's width is meant for.
	usualWant = 10
	// largestRound is the most hits that one round adds to those first wanted.
	largestRound = 1024
	// widestWalk is the width beyond which scoring every code is quicker.
	widestWalk = 8192
	// SearchRows looks up this many rows, or finds about this many slots, at a time.
	rowsPerLock  = 256
	slotsPerLock = 2 * rowsPerLock
)

// Stream is a search in progress, for one goroutine. It yields entries nearly in
// order of distance, each once. Asked long enough, it yields every entry that was
// there from its beginning to its end. It holds no page and no lock between calls.
//
// It works in rounds. Each widens the walk, queues what that found, and reranks
// the queue's nearest until the round's hits are known. When a walk is no longer
// worth widening, all other entries are queued and the rounds go on without it.
type Stream struct {
	*worker
	ctx context.Context
	err error

	query        []byte
	queryNumbers []float32
	queryBuffer  []float32
	width        int  // of the walk, for usualWant hits
	byDefault    bool // the caller left the width to the search
	adaptive     bool // the width grows where the data is hard
	walking      bool
	walked       int         // the width so far, in nodes
	nodes        []candidate // scratch space of undeleted

	// spareMatcher keeps the memory of the last filtered search.
	spareMatcher *matcher

	queue    candidateHeap
	queued   bitset   // slots that are or were in the queue
	enqueued []uint32 // the same, as a list
	reranker

	round    int // how many hits the next round is to yield
	ready    int // hits of this round that are left
	returned int
	visited  int
}

// Search begins a search for the entries nearest to query. Want is how many the
// caller will probably ask for, or zero if it cannot tell. A greater width finds
// more of the true nearest, more slowly; with zero the search chooses for itself.
// On a settled index the same arguments give the same hits in the same order, so
// to read in pages, want one page and skip the earlier ones.
// The caller must close the stream, and not use it afterwards.
func (ix *Index) Search(ctx context.Context, query []byte, want, width int) *Stream {
	s := ix.openStream(ctx, query, want, width)
	if s.err != nil {
		return s
	}
	s.walking = s.codec != nil && ix.unlinked.Load() == 0
	if s.walking {
		s.startWalk(min(s.plannedWidth(), widestWalk), ix.longestNodes())
	} else {
		s.enqueueRest()
	}
	return s
}

// SearchRows is Search among the entries of the given rows alone. It scores all
// their codes and walks no graph. Rows may come in any order, repeat or be absent.
func (ix *Index) SearchRows(ctx context.Context, query []byte, want, width int, rows []uint64) *Stream {
	s := ix.openStream(ctx, query, want, width)
	for distinct := false; len(rows) > 0 && s.err == nil; {
		before := len(s.enqueued)
		slots, done := ix.appendSlotsOf(s.enqueued, rows[:min(len(rows), rowsPerLock)])
		s.enqueue(slots)
		rows = rows[done:]
		// A row with many versions has as many entries, and may be listed as often.
		if len(slots)-before > slotsPerLock && !distinct {
			rows, distinct = slices.Compact(slices.Sorted(slices.Values(rows))), true
		}
		tasklet.Yield(ctx)
	}
	s.queue.establish()
	return s
}

func (ix *Index) appendSlotsOf(slots []uint32, rows []uint64) (_ []uint32, done int) {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	return ix.rows.appendSlots(slots, rows, slotsPerLock)
}

func (ix *Index) openStream(ctx context.Context, query []byte, want, width int) *Stream {
	if err := ix.options.checkVector(query); err != nil {
		return &Stream{err: err}
	}
	if err := ix.failure(); err != nil {
		return &Stream{err: err}
	}
	if !ix.acquire() {
		return &Stream{err: errGone()}
	}
	ix.admitStream()
	s, ok := ix.streams.Get().(*Stream)
	if !ok {
		s = &Stream{worker: newWorker(ix), query: make([]byte, len(query)), queryBuffer: make([]float32, ix.options.Dimensions)}
	}
	s.ctx, s.err, s.walking, s.matcher = ctx, nil, false, nil
	s.useMainGraph()
	s.round, s.ready, s.returned, s.visited, s.walked = min(want, ix.Len()+1), 0, 0, 0, 0
	if want <= 0 {
		s.round = usualWant
	}
	s.chooseWidth(width)
	s.queued.reset(s.enqueued)
	s.queue, s.enqueued = s.queue[:0], s.enqueued[:0]
	s.walk.clear()
	s.walk.readsAhead = ix.batches || ix.openStreams.Load() <= int64(ix.store.config.Scheduler.Workers())
	s.resetRanking()

	copy(s.query, query)
	if ix.options.Element != Bit {
		s.queryNumbers = ix.options.numbers(s.queryBuffer, s.query)
	}
	s.useCodec()
	if s.codec != nil {
		point, _ := ix.options.point(s.numbers, s.query)
		s.scorer.fromQuery(point, s.query)
	}
	return s
}

// Next returns the next hit, or false when there is none left.
func (s *Stream) Next() (Hit, bool, error) {
	if s.err == nil && s.ready == 0 {
		s.err = classify(s.ctx, s.nextRound())
	}
	if s.err != nil || s.ready == 0 {
		return Hit{}, false, s.err
	}
	s.ready--
	s.returned++
	return s.takeNearest(), true, nil
}

// Ahead returns the hits that Next will yield before it has to search on. They are
// valid until the next call.
func (s *Stream) Ahead() []Hit { return s.ranked()[:s.ready] }

func (s *Stream) nextRound() error {
	width := s.plannedWidth()
	most := max(mostWidening*s.width+s.returned, 2*width)
	for s.reranked = 0; ; width += max(width/2, 8) {
		if err := cancelled(s.ctx); err != nil {
			return err
		}
		if err := s.ix.failure(); err != nil {
			return err
		}
		if s.walking {
			if err := s.advance(width, most); err != nil {
				return err
			}
			width = max(width, s.walked)
		}
		if err := s.rerankRound(); err != nil {
			return err
		}
		if !s.walking || len(s.ranked()) >= s.round && (width >= most || !s.mayBeNearer(s.walk.worst())) {
			break
		}
		tasklet.Yield(s.ctx)
	}
	s.ready = min(s.round, len(s.ranked()))
	s.round = min(max((s.returned+s.ready)/2, usualWant), largestRound)
	return nil
}

// advance walks on to the given width, and queues the entries in the beam.
func (s *Stream) advance(width, most int) error {
	if width > widestWalk || width > s.population()/4 || s.scoringIsQuicker(width) {
		s.enqueueRest()
		return nil
	}
	if err := s.searchOtherClumps(width); err != nil {
		return err
	}
	for {
		if err := s.walkTo(s.ctx, width, widestWalk); err != nil {
			return err
		}
		if err := s.exploreFarMatches(); err != nil {
			return err
		}
		if s.walk.exhausted() || s.walk.width >= widestWalk {
			s.enqueueRest()
			return nil
		}
		better := min(s.betterWidth(width), most)
		if better <= width {
			break
		}
		if s.scoringIsQuicker(better) {
			s.enqueueRest()
			return nil
		}
		width = better
	}
	s.walked = width
	for _, c := range s.walk.beam {
		s.enqueueNode(c)
	}
	s.queue.establish()
	return nil
}

// enqueueNode queues a node's entry and its twins, unless it did before.
func (s *Stream) enqueueNode(c candidate) {
	slot := c.slot()
	s.queued.cover(slot)
	if s.queued.has(slot) {
		return
	}
	s.queued.add(slot)
	s.enqueued = append(s.enqueued, slot)
	status := s.ix.status(slot)
	if status.is(live) && s.wants(slot) {
		s.queue = append(s.queue, c)
	}
	switch {
	case status.is(hasTwins):
		s.enqueue(s.keepWanted(s.ix.appendTwins(s.enqueued, slot), len(s.enqueued)))
	case status&(live|node) == live && s.inValue():
		// In a value's graph any twin stands for the others.
		if leader, ok := s.ix.nodeOf(slot, status); ok {
			s.enqueueNode(newCandidate(c.score(), leader))
		}
	}
}

// enqueueRest ends the walk, and queues every entry that was not queued yet.
func (s *Stream) enqueueRest() {
	s.walking = false
	s.enqueue(s.appendWanted(s.enqueued))
	s.queue.establish()
}

// enqueue scores the slots that were appended to enqueued, but for those queued
// before. The caller must establish the queue's order again.
func (s *Stream) enqueue(slots []uint32) {
	s.queued.cover(s.ix.limit.Load())
	fresh := s.queued.keepNew(slots[len(s.enqueued):])
	s.enqueued = slots[:len(s.enqueued)+len(fresh)]
	s.visited += len(fresh)
	for len(fresh) > 0 {
		run := fresh[:min(len(fresh), len(s.scores))]
		if s.codec != nil {
			s.scorer.score(s.scores[:], run)
		}
		for i, slot := range run {
			s.queue = append(s.queue, newCandidate(s.scores[i], slot))
		}
		fresh = fresh[len(run):]
	}
}

// Visited returns how many vectors the search has compared with the query.
func (s *Stream) Visited() int {
	if s.worker == nil {
		return 0
	}
	return s.visited + len(s.walk.slots)
}

// PagesRead returns how many pages the search has used, from the pool or the file.
func (s *Stream) PagesRead() int {
	if s.worker == nil {
		return 0
	}
	return s.hits + s.misses
}

// Close ends the search.
func (s *Stream) Close() {
	if s.worker == nil || s.ctx == nil {
		return
	}
	ix := s.ix
	s.reportPages()
	ix.openStreams.Add(-1)
	s.ctx = nil
	if cap(s.queue) <= math.MaxUint16 {
		ix.streams.Put(s)
	}
	ix.release()
}
