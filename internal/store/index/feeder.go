package index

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
)

const (
	// feedPause lets events gather, and writers finish with their own.
	feedPause = 20 * time.Millisecond
	// failurePause follows a round that failed, as on a full disk.
	failurePause = time.Second
	eventsAtOnce = 1024
)

// feeder is the state of the goroutine that applies the vector log.
type feeder struct {
	started atomic.Bool
	// wake asks for a round at once.
	wake chan struct{}
	// done is the position before which all fed indexes are up to date.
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

// writerSet holds, for each writer that is inserting into indexes, a position
// at or before its events. The feeder stays behind them, only so as not to do
// their work twice.
type writerSet struct {
	mu   sync.Mutex
	from map[*Pending]uint64
}

func (ws *writerSet) enter(p *Pending, position uint64) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	if ws.from == nil {
		ws.from = map[*Pending]uint64{}
	}
	ws.from[p] = position
}

func (ws *writerSet) leave(p *Pending) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	delete(ws.from, p)
}

func (ws *writerSet) earliest(limit uint64) uint64 {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	for _, position := range ws.from {
		limit = min(limit, position)
	}
	return limit
}

func (m *Manager) feed() {
	f := &m.feeder
	ctx, task := m.config.Scheduler.Attach(m.ctx)
	behind := false
	for m.awaitEvents(behind) {
		f.mu.Lock()
		r := f.next
		f.next = nil
		f.mu.Unlock()

		end := m.logEnd()
		target := m.writers.earliest(end)
		task.Start(tasklet.Write)
		err := m.advance(ctx, target)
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
			m.config.Log.Error().Err(err).Msg("cannot bring the vector indexes up to date; will try again")
			m.pause(failurePause)
		}
	}
}

// awaitEvents returns when a round is due, or false when the store closes.
func (m *Manager) awaitEvents(behind bool) bool {
	if !behind {
		select {
		case <-m.feeder.wake:
			return m.ctx.Err() == nil
		case <-m.rows.LogGrew():
		case <-m.ctx.Done():
		}
	}
	select {
	case <-m.feeder.wake:
	case <-time.After(feedPause):
	case <-m.ctx.Done():
	}
	return m.ctx.Err() == nil
}

func (m *Manager) pause(d time.Duration) {
	select {
	case <-time.After(d):
	case <-m.ctx.Done():
	}
}

// logEnd reads the log's end, and on a replica notes it as replicated.
func (m *Manager) logEnd() uint64 {
	replica := m.config.Replicated && m.rows.Writable() != nil
	end := m.rows.LogEnd()
	for replicated := m.feeder.replicated.Load(); replica && replicated < end; replicated = m.feeder.replicated.Load() {
		m.feeder.replicated.CompareAndSwap(replicated, end)
	}
	return end
}

// AwaitReplicated returns when the indexes have what this server has taken from
// a leader so far. A single server never waits.
func (m *Manager) AwaitReplicated(ctx context.Context) error {
	if !m.config.Replicated {
		return nil
	}
	m.logEnd()
	if replicated := m.feeder.replicated.Load(); m.feeder.done.Load() < replicated {
		return m.awaitFeeder(ctx, replicated)
	}
	return nil
}

// awaitFeeder returns after a round that began after the call, and so saw
// every index that the caller did, has reached position.
func (m *Manager) awaitFeeder(ctx context.Context, position uint64) (err error) {
	f := &m.feeder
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
			case <-m.ctx.Done():
				err = m.ctx.Err()
				return
			}
		}
	})
	return err
}

// advance brings every fed index up to target.
func (m *Manager) advance(ctx context.Context, target uint64) error {
	var indexes []*derived
	from := target
	for d := range m.derived.all() {
		if d.stage() >= fed {
			indexes, from = append(indexes, d), min(from, d.position.Load())
		}
	}
	var events []rowstore.VectorEvent
	for from < target {
		var err error
		if events, err = m.rows.ReadLog(from, int(min(target-from, eventsAtOnce)), events[:0]); err != nil {
			return err
		}
		next := target
		if len(events) > 0 {
			next = events[len(events)-1].Position + 1
		}
		grouped := groupEvents(events)
		for _, d := range indexes {
			if err := m.apply(ctx, d, grouped[d.indexer.source()]); err != nil && !m.Lost(d.def, d.structure, err) {
				return err
			}
			d.position.Store(max(next, d.position.Load()))
		}
		from = next
		if ctx.Err() != nil {
			return ctx.Err()
		}
		tasklet.Yield(ctx)
	}
	return nil
}

// source is the part of the log that concerns an index: the events of one carrier.
type source struct {
	table   rowstore.Space
	carrier int
}

func (x *Indexer) source() source { return source{x.table.Rows.Space, x.Carrier} }

// groupEvents sorts a batch out by source, in order, so that no index has to pass
// over the events of other tables.
func groupEvents(events []rowstore.VectorEvent) map[source][]rowstore.VectorEvent {
	grouped := map[source][]rowstore.VectorEvent{}
	for _, e := range events {
		from := source{e.Table, e.Column}
		grouped[from] = append(grouped[from], e)
	}
	return grouped
}

// apply makes d reflect events of its source. Inserts can wait for the
// end of the batch: a vector that has gone is not found, so none of them is
// overtaken by its own delete.
func (m *Manager) apply(ctx context.Context, d *derived, events []rowstore.VectorEvent) error {
	if len(events) == 0 {
		return nil
	}
	from := d.position.Load()
	var missing []rowstore.VectorEvent
	for _, e := range events {
		switch {
		case e.Position < from:
		case !e.Came:
			if err := d.structure.Delete(ctx, uint64(e.Row), e.ID); err != nil {
				return err
			}
		case !d.structure.Has(uint64(e.Row), e.ID):
			missing = append(missing, e)
		}
	}
	entries, err := m.entriesFor(d, missing)
	if pgerr.Is(err, pgerr.DataCorrupted) {
		// It will never get past this row, and must not hold the other indexes back.
		return pgerr.New(pgerr.IndexCorrupted, "a row cannot be indexed: %v", err)
	}
	if len(entries) == 0 || err != nil {
		return err
	}
	return d.structure.Insert(ctx, entries...)
}

// entriesFor returns what d should hold for vectors that came. It asks for
// all of a row's at once, since each request passes over the row's later versions.
func (m *Manager) entriesFor(d *derived, came []rowstore.VectorEvent) (entries []Entry, err error) {
	defer m.contain(d, &err)
	x := d.indexer
	slices.SortFunc(came, func(a, b rowstore.VectorEvent) int { return cmp.Compare(a.Row, b.Row) })
	columns := x.table.Detached(x.Inputs)
	var ids []uint64
	for i, e := range came {
		ids = append(ids, e.ID)
		if i+1 < len(came) && came[i+1].Row == e.Row {
			continue
		}
		err := m.rows.FindVectors(&x.table.Rows, e.Row, x.Carrier, ids, columns, func(row *rowstore.Row) {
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
