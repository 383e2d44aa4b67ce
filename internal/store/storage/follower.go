package storage

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/store/rowstore"
	"yisql/vecindex"
)

const (
	// followPause lets events gather, and writers finish with their own.
	followPause = 20 * time.Millisecond
	// failurePause follows a round that failed, as on a full disk.
	failurePause = time.Second
	eventsAtOnce = 1024
)

// follower is the state of the goroutine that applies the vector log.
type follower struct {
	started atomic.Bool
	// wake asks for a round at once.
	wake chan struct{}
	// done is the position before which all followed graphs are up to date.
	done atomic.Uint64
	// replicated is the log's end when this server last took changes from a leader.
	// No local writer indexes those.
	replicated atomic.Uint64

	mu   sync.Mutex
	next *round // the round that has not yet begun, if anyone waits for it
}

// round is one pass over the log. Its fields are set before over closes.
type round struct {
	over    chan struct{}
	reached uint64
	err     error
}

// writerSet holds, for each writer that is inserting into graphs, a position
// at or before its events. The follower stays behind them, only so as not to do
// their work twice.
type writerSet struct {
	mu   sync.Mutex
	from map[*Writer]uint64
}

func (ws *writerSet) enter(w *Writer, position uint64) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	if ws.from == nil {
		ws.from = map[*Writer]uint64{}
	}
	ws.from[w] = position
}

func (ws *writerSet) leave(w *Writer) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	delete(ws.from, w)
}

func (ws *writerSet) earliest(limit uint64) uint64 {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	for _, position := range ws.from {
		limit = min(limit, position)
	}
	return limit
}

func (s *Store) follow() {
	f := &s.follower
	ctx, task := s.config.Scheduler.Attach(s.ctx)
	behind := false
	for s.awaitEvents(behind) {
		f.mu.Lock()
		r := f.next
		f.next = nil
		f.mu.Unlock()

		end := s.logEnd()
		target := s.writers.earliest(end)
		task.Start(tasklet.Write)
		err := s.advance(ctx, target)
		task.Stop()
		if err == nil {
			f.done.Store(target)
		}
		if r != nil {
			r.reached, r.err = target, err
			close(r.over)
		}
		behind = target < end || err != nil
		if err != nil && ctx.Err() == nil {
			s.config.Log.Error().Err(err).Msg("cannot bring the vector indexes up to date; will try again")
			s.pause(failurePause)
		}
	}
}

// awaitEvents returns when a round is due, or false when the store closes.
func (s *Store) awaitEvents(behind bool) bool {
	if !behind {
		select {
		case <-s.follower.wake:
			return s.ctx.Err() == nil
		case <-s.Rows.LogGrew():
		case <-s.ctx.Done():
		}
	}
	select {
	case <-s.follower.wake:
	case <-time.After(followPause):
	case <-s.ctx.Done():
	}
	return s.ctx.Err() == nil
}

func (s *Store) pause(d time.Duration) {
	select {
	case <-time.After(d):
	case <-s.ctx.Done():
	}
}

// logEnd reads the log's end, and on a replica notes it as replicated.
func (s *Store) logEnd() uint64 {
	replica := s.config.Rows.Replicated && s.Rows.Writable() != nil
	end := s.Rows.LogEnd()
	for replicated := s.follower.replicated.Load(); replica && replicated < end; replicated = s.follower.replicated.Load() {
		s.follower.replicated.CompareAndSwap(replicated, end)
	}
	return end
}

// AwaitReplicated returns when the graphs have what this server has taken from
// a leader so far. A single server never waits.
func (s *Store) AwaitReplicated(ctx context.Context) error {
	if !s.config.Rows.Replicated {
		return nil
	}
	s.logEnd()
	if replicated := s.follower.replicated.Load(); s.follower.done.Load() < replicated {
		return s.awaitFollower(ctx, replicated)
	}
	return nil
}

// awaitFollower returns after a round that began after the call, and so saw
// every graph that the caller did, has reached position.
func (s *Store) awaitFollower(ctx context.Context, position uint64) (err error) {
	f := &s.follower
	tasklet.Suspend(ctx, func() {
		for {
			f.mu.Lock()
			if f.next == nil {
				f.next = &round{over: make(chan struct{})}
			}
			r := f.next
			f.mu.Unlock()
			select {
			case f.wake <- struct{}{}:
			default:
			}
			select {
			case <-r.over:
				err = r.err
				if err != nil || r.reached >= position {
					return
				}
				time.Sleep(time.Millisecond) // a writer is in the way
			case <-ctx.Done():
				err = context.Cause(ctx)
				return
			case <-s.ctx.Done():
				err = s.ctx.Err()
				return
			}
		}
	})
	return err
}

// advance brings every followed graph up to target.
func (s *Store) advance(ctx context.Context, target uint64) error {
	var graphs []*graph
	from := target
	for g := range s.graphs.all() {
		if g.stage() >= following {
			graphs, from = append(graphs, g), min(from, g.position.Load())
		}
	}
	var events []rowstore.VectorEvent
	for from < target {
		var err error
		if events, err = s.Rows.ReadLog(from, int(min(target-from, eventsAtOnce)), events[:0]); err != nil {
			return err
		}
		next := target
		if len(events) > 0 {
			next = events[len(events)-1].Position + 1
		}
		for _, g := range graphs {
			if err := s.apply(ctx, g, events); err != nil && !s.Lost(g.def, g.index, err) {
				return err
			}
			g.position.Store(max(next, g.position.Load()))
		}
		from = next
		if ctx.Err() != nil {
			return ctx.Err()
		}
		tasklet.Yield(ctx)
	}
	return nil
}

// apply makes g reflect the events that concern it. Inserts can wait for the
// end of the batch: a vector that has gone is not found, so none of them is
// overtaken by its own delete.
func (s *Store) apply(ctx context.Context, g *graph, events []rowstore.VectorEvent) error {
	x, from := g.indexer, g.position.Load()
	var missing []rowstore.VectorEvent
	for _, e := range events {
		switch {
		case e.Position < from || e.Table != x.table.Rows.Space || e.Column != x.Carrier:
		case !e.Came:
			if err := g.index.Delete(ctx, uint64(e.Row), e.ID); err != nil {
				return err
			}
		case !g.index.Has(uint64(e.Row), e.ID):
			missing = append(missing, e)
		}
	}
	entries, err := s.entriesFor(g, missing)
	if pgerr.Is(err, pgerr.DataCorrupted) {
		// It will never get past this row, and must not hold the other graphs back.
		return pgerr.New(pgerr.IndexCorrupted, "a row cannot be indexed: %v", err)
	}
	if len(entries) == 0 || err != nil {
		return err
	}
	return g.index.Insert(ctx, entries...)
}

// entriesFor returns what g should hold for vectors that came. It asks for
// all of a row's at once, since each request passes over the row's later versions.
func (s *Store) entriesFor(g *graph, came []rowstore.VectorEvent) (entries []vecindex.Entry, err error) {
	defer s.contain(g, &err)
	x := g.indexer
	slices.SortFunc(came, func(a, b rowstore.VectorEvent) int { return cmp.Compare(a.Row, b.Row) })
	columns := x.table.Detached(x.Inputs)
	var ids []uint64
	for i, e := range came {
		ids = append(ids, e.ID)
		if i+1 < len(came) && came[i+1].Row == e.Row {
			continue
		}
		err := s.Rows.FindVectors(&x.table.Rows, e.Row, x.Carrier, ids, columns, func(row *rowstore.Row) {
			// A row that the index cannot take was written under a later
			// definition, by a transaction that is dropping this index.
			if entry, ok, _ := x.entry(row); ok {
				entries = append(entries, entry)
			}
		})
		if err != nil {
			return nil, err
		}
		ids = ids[:0]
	}
	return entries, nil
}
