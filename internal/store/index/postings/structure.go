package postings

import (
	"context"
	"errors"
	"iter"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"yisql/internal/base/tasklet"
	"yisql/internal/store/index"
)

// A build merges buildFanIn segments whenever it has mostBuildSegments.
const buildFanIn, mostBuildSegments = 24, 40

// settings are what a structure keeps of its definition. K1 and B only tune the bounds:
// a search takes its own from the catalog.
type settings struct {
	Metric metric  `json:"metric"`
	K1     float64 `json:"k1,omitempty"`
	B      float64 `json:"b,omitempty"`
}

// structure is one index.
type structure struct {
	settings
	id    uint64
	owner *file
	// built lets checkpoints and mergers at it. dropped is set under the file's mutex.
	built, dropped atomic.Bool
	live           atomic.Int64
	// written is when an entry last came or went, in Unix nanoseconds.
	written      atomic.Int64
	hits, misses atomic.Uint64

	flushing sync.Mutex

	mu       sync.RWMutex // after the file's; never held during I/O
	segments []*segment   // largest first
	// active takes new documents, and frozen is being written out. Either may be nil.
	active, frozen *memtable
}

// parts needs the mutex.
func (ix *structure) parts(yield func(part) bool) {
	for _, s := range ix.segments {
		if !yield(s) {
			return
		}
	}
	for _, t := range [...]*memtable{ix.frozen, ix.active} {
		if t != nil && !yield(t) {
			return
		}
	}
}

// saturation needs the mutex.
func (ix *structure) saturation() saturation {
	var docs, length float64
	for p := range ix.parts {
		docs += float64(len(p.docs().rows))
		length += p.docs().length
	}
	return newSaturation(ix.K1, ix.B, length/docs)
}

// find needs the mutex. It returns nil if the index lacks the entry.
func (ix *structure) find(row, id uint64) (*documents, uint32) {
	for p := range ix.parts {
		if doc, ok := p.find(row, id); ok {
			return p.docs(), doc
		}
	}
	return nil, 0
}

func (ix *structure) Has(row, id uint64) bool {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	docs, _ := ix.find(row, id)
	return docs != nil
}

func (ix *structure) Len() int { return int(ix.live.Load()) }

func (ix *structure) idle() time.Duration { return time.Since(time.Unix(0, ix.written.Load())) }

func (ix *structure) Admit(count int) error { return ix.owner.admit(count) }

func (ix *structure) Build(ctx context.Context, count int, entries iter.Seq2[index.Entry, error], progress func(done int)) error {
	if err := ix.Admit(count); err != nil {
		return err
	}
	done := 0
	for entry, err := range entries {
		if err == nil {
			err = ix.Insert(ctx, entry)
		}
		if err == nil && ix.segmentCount() >= mostBuildSegments {
			_, err = ix.mergeBy(ctx, smallest(buildFanIn))
		}
		if err != nil {
			return err
		}
		done++
		progress(done)
	}
	if err := ix.flush(ctx, false); err != nil {
		return err
	}
	if _, err := ix.mergeBy(ctx, smallest(math.MaxInt32)); err != nil {
		return err
	}
	ix.built.Store(true)
	return nil
}

func (ix *structure) segmentCount() int {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	return len(ix.segments)
}

// Insert writes a full memtable out itself, which holds back writers that outrun the checkpoints.
func (ix *structure) Insert(ctx context.Context, entries ...index.Entry) error {
	var meter tasklet.Meter
	ix.written.Store(time.Now().UnixNano())
	for _, e := range entries {
		if !ix.Metric.keeps(e.Vector) {
			continue
		}
		for norm := ix.Metric.norm(e.Vector); !ix.add(e, norm); {
			if err := ix.flush(ctx, true); err != nil {
				return err
			}
		}
		if err := meter.Spend(ctx, 8*len(e.Vector)); err != nil {
			return err
		}
	}
	return nil
}

// add reports false if the memtable is full.
func (ix *structure) add(e index.Entry, norm float64) bool {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	if docs, _ := ix.find(e.Row, e.ID); docs != nil || ix.dropped.Load() {
		return true
	}
	if ix.active == nil {
		ix.active = newMemtable(ix.saturation())
	} else if ix.owner.isFull(ix.active) {
		return false
	}
	ix.owner.buffered.Add(ix.active.add(ix.Metric, e.Row, e.ID, norm, e.Vector))
	ix.live.Add(1)
	return true
}

func (ix *structure) Delete(_ context.Context, row, id uint64) error {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	if docs, doc := ix.find(row, id); docs != nil {
		docs.deleted.add(doc)
		ix.live.Add(-1)
		ix.written.Store(time.Now().UnixNano())
	}
	return nil
}

// flush writes out the documents that are in memory, or with ifFull only a memtable
// that is still full when its turn comes.
func (ix *structure) flush(ctx context.Context, ifFull bool) error {
	tasklet.Suspend(ctx, ix.flushing.Lock)
	defer ix.flushing.Unlock()
	for {
		table, retried := ix.freeze(ifFull)
		if table == nil {
			return nil
		}
		err := ix.merge(ctx, []part{table})
		if errors.Is(err, errDropped) {
			return nil
		}
		if err != nil || !retried {
			return err
		}
	}
}

// freeze returns the memtable to write out, and whether a failed flush left it.
func (ix *structure) freeze(ifFull bool) (_ *memtable, retried bool) {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	if ix.frozen != nil {
		return ix.frozen, true
	}
	if ix.active != nil && (!ifFull || ix.owner.isFull(ix.active)) {
		ix.frozen, ix.active = ix.active, nil
	}
	return ix.frozen, false
}

// empty takes every part from a dropped index, and returns the segments.
func (ix *structure) empty() []*segment {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	for p := range ix.parts {
		if table, ok := p.(*memtable); ok {
			ix.owner.buffered.Add(-table.bytes)
		}
	}
	segments := ix.segments
	ix.segments, ix.frozen, ix.active = nil, nil, nil
	return segments
}

func (ix *structure) stats() index.Stats {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	stats := index.Stats{Entries: ix.Len(), Hits: ix.hits.Load(), Misses: ix.misses.Load()}
	for p := range ix.parts {
		stats.Deleted += int(p.docs().deleted.count.Load())
		switch p := p.(type) {
		case *segment:
			stats.DiskBytes += p.disk
			stats.MemoryBytes += p.memory
		case *memtable:
			stats.Pending += len(p.rows)
			stats.MemoryBytes += p.bytes
		}
	}
	return stats
}
