package bufmgr

import (
	"context"
	"runtime"
	"sync/atomic"

	"yisql/internal/base/simd"
)

// Space is a device as seen through a pool.
type Space struct {
	table  pageTable
	pool   *Pool
	device Device
	// batcher is the device again, if it does batch.
	batcher Batcher

	readTime atomic.Int64 // a moving average, in nanoseconds
	detached bool         // guarded by the pool's mutex
}

// Attach returns the pool's view of a device, which nothing else may then write.
func (p *Pool) Attach(device Device) *Space {
	s := &Space{pool: p, device: device}
	if b, ok := device.(Batcher); ok && b.Batches() {
		s.batcher = b
	}
	s.table.reset()
	s.readTime.Store(int64(2 * slowRead))
	return s
}

// Detach forgets the device's pages, dirty ones too, except that it first writes
// those that a Cut needs. It waits for pages in use; later calls for one fail.
func (s *Space) Detach() {
	p := s.pool
	p.mu.Lock()
	s.detached = true
	numbers := s.table.numbers()
	p.mu.Unlock()
	for _, number := range numbers {
		for page := p.page(number); !s.forget(page); {
			page.writeBack(context.Background(), inCut)
			page.await(context.Background(), inUse|isUpdating)
		}
	}
	p.wakeCramped()
}

// forget reports whether the page has left the space.
func (s *Space) forget(page *Page) bool {
	p := s.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	if page.space != s || p.closed {
		return true
	}
	state := page.state.Load()
	if state&(inUse|isUpdating|inCut) != 0 || !p.evict(page, state) {
		return false
	}
	if state&dirty != 0 {
		p.charged.Add(-1)
	}
	return true
}

// Cached reports whether block n is in the pool, or on its way there.
func (s *Space) Cached(n uint32) bool { return s.table.get(n) != 0 }

// Warm starts to move a range of block n into the processor's cache, if the block
// is in the pool. It is only a hint, and does not count as a use.
func (s *Space) Warm(n uint32, offset, length int) {
	if number := s.table.get(n); number != 0 {
		simd.Prefetch(s.pool.arena.span(int(number-1), offset, min(length, PageSize-offset)))
		simd.PrefetchValue(&s.pool.page(number).state)
	}
}

func (s *Space) lookup(n uint32) *Page {
	if number := s.table.get(n); number != 0 {
		return s.pool.page(number)
	}
	return nil
}

// TryRead is Read if that would not have to wait, and otherwise returns nil.
func (s *Space) TryRead(n uint32) *Page {
	page := s.lookup(n)
	if page == nil {
		return nil
	}
	for {
		state := page.state.Load()
		if state&(resident|updateReady) != resident {
			return nil
		}
		next := state + reader
		if state&usage != usage {
			next += use
		}
		if page.state.CompareAndSwap(state, next) {
			break
		}
	}
	if page.space != s || page.block != n {
		page.Release()
		return nil
	}
	return page
}

// Read returns block n, with every update that has finished. The page stays as
// it is until the caller releases it.
func (s *Space) Read(ctx context.Context, n uint32) (*Page, error) {
	if page := s.TryRead(n); page != nil {
		return page, nil
	}
	return s.pin(ctx, n, false)
}

// pin is Read's slow path. A block known to be blank is not read from the device.
func (s *Space) pin(ctx context.Context, n uint32, blank bool) (*Page, error) {
	for {
		if page := s.TryRead(n); page != nil {
			return page, nil
		}
		if page := s.lookup(n); page != nil && page.state.Load()&(resident|isRead) != 0 {
			page.await(ctx, isRead|updateReady)
			continue
		}
		page, busy, err := s.claim(n)
		switch {
		case err != nil:
			return nil, err
		case page != nil && blank:
			clear(page.data[:])
			page.change(isRead, resident|reader|use)
			return page, nil
		case page != nil:
			if err := s.loadForReader(ctx, page); err != nil {
				return nil, err
			}
			return page, nil
		case busy != nil:
			busy.await(ctx, inUse)
		default:
			runtime.Gosched()
		}
	}
}

// claim gives block n a page, with isRead set for the caller to clear. It returns
// none if the block has one already, or if none is free; then see takeFree for busy.
func (s *Space) claim(n uint32) (page, busy *Page, err error) {
	p := s.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	if s.detached || p.closed {
		return nil, nil, errDetached
	}
	if s.table.get(n) != 0 {
		return nil, nil, nil
	}
	page, busy = p.takeFree()
	if page != nil {
		page.space, page.block = s, n
		page.state.Store(isRead)
		s.table.set(n, page.number)
	}
	return page, busy, nil
}
