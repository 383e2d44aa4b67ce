package bufmgr

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
)

// Device stores numbered blocks of PageSize bytes. A pool calls it from many
// goroutines, but never twice at once for one block.
type Device interface {
	ReadBlock(n uint32, page []byte) error
	WriteBlock(n uint32, page []byte) error
}

// A Batcher is a Device that may be able to have many blocks in flight for one
// call. A pool then needs no goroutines to overlap them. Each block has its own error.
type Batcher interface {
	Batches() bool
	ReadBlocks(blocks []uint32, pages [][]byte, errs []error)
	WriteBlocks(blocks []uint32, pages [][]byte, errs []error)
}

const (
	minPages     = 8
	waitingRooms = 64
	writers      = 4  // goroutines that work through the dirty list, or a Cut
	prefetchers  = 16 // goroutines that keep reads in flight
)

var errDetached = errors.New("the device is detached from its buffer pool")

// Pool is a fixed number of pages, shared by the devices attached to it.
type Pool struct {
	size       int
	dirtyLimit int64 // how many pages may be charged
	arena      arena
	shelves    []*shelf // one is set, under the mutex, before a table names a page on it
	rooms      [waitingRooms]waitingRoom

	prefetches chan load
	background sync.WaitGroup

	cut     atomic.Pointer[Cut] // while set, only its pages are written
	cramped atomic.Int32        // updaters that wait for charged to fall
	charged atomic.Int64

	hits, misses, writes atomic.Uint64

	mu        sync.Mutex // not taken by a hit, and never held during I/O
	pages     []*Page    // only grows, up to size
	freeList  []*Page
	dirtyList []*Page // oldest first; an entry is only a hint, as its page may have moved on
	evictHand int
	cleanHand int
	failures  int   // writes that failed
	writeErr  error // the last of them
	closed    bool
	listing   sync.Cond // the dirty list has work, or the pool closed
	cleaning  sync.Cond // cramped updaters should look again
}

// New returns a pool of that many bytes of pages, and at least eight pages.
func New(bytes int64) (*Pool, error) {
	size := max(int(bytes/PageSize), minPages)
	memory, err := newArena(size)
	if err != nil {
		return nil, fmt.Errorf("allocate a buffer pool of %d bytes: %w", bytes, err)
	}
	p := &Pool{
		size:       size,
		dirtyLimit: int64(size - max(size/8, 2)),
		arena:      memory,
		shelves:    make([]*shelf, size/shelfPages+1),
		prefetches: make(chan load, 16*prefetchers),
	}
	p.listing.L, p.cleaning.L = &p.mu, &p.mu
	for i := range p.rooms {
		p.rooms[i].changed.L = &p.rooms[i].mu
	}
	for range writers {
		p.background.Go(p.writeDirtyList)
	}
	for range prefetchers {
		p.background.Go(p.servePrefetches)
	}
	return p, nil
}

// Close frees the pool without writing its dirty pages. Nobody may be using it.
func (p *Pool) Close() error {
	p.mu.Lock()
	wasClosed := p.closed
	p.closed = true
	p.listing.Broadcast()
	p.mu.Unlock()
	if wasClosed {
		return nil
	}
	close(p.prefetches)
	p.background.Wait()

	// A late caller gets an error, and not unmapped memory.
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, page := range p.pages {
		if page.state.Swap(0) != 0 {
			page.space.table.set(page.block, 0)
		}
	}
	return p.arena.close()
}

// CountHits adds to Stats.Hits. A shared counter would cost more than the hit
// itself, so callers count their own, and report them now and then.
func (p *Pool) CountHits(n int) { p.hits.Add(uint64(n)) }

// Stats describes a pool's content, in pages, and its traffic.
type Stats struct {
	Pages, Resident, Dirty int
	Hits, Misses, Writes   uint64
}

// Stats returns the current figures.
func (p *Pool) Stats() Stats {
	p.mu.Lock()
	defer p.mu.Unlock()
	return Stats{
		Pages:    p.size,
		Resident: len(p.pages) - len(p.freeList),
		Dirty:    int(p.charged.Load()),
		Hits:     p.hits.Load(),
		Misses:   p.misses.Load(),
		Writes:   p.writes.Load(),
	}
}
