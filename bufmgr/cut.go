package bufmgr

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"yisql/internal/base/tasklet"
)

// Cut is the content of every page at one moment, on its way to the devices.
// Nothing is copied: an updater that meets a page which the cut still needs
// writes that page first, and later changes stay in the pool meanwhile.
type Cut struct {
	pool  *Pool
	pages []*Page
	err   error // of a write that it needed; guarded by the pool's mutex
}

// Cut marks the present content of the dirty pages, without I/O. The moment is
// exact for a device that nobody updates during the call. The caller must go on
// to Flush, before it makes another cut.
func (p *Pool) Cut() *Cut {
	c := &Cut{pool: p}
	if !p.cut.CompareAndSwap(nil, c) {
		panic("bufmgr: Cut before the last one was flushed")
	}
	p.mu.Lock()
	pages := p.pages
	p.mu.Unlock()
	for _, page := range pages {
		for s := page.state.Load(); s&(dirty|updateReady) != 0; s = page.state.Load() {
			if page.state.CompareAndSwap(s, s|inCut) {
				c.pages = append(c.pages, page)
				break
			}
		}
	}
	return c
}

// Flush writes the cut's pages. If all goes well it calls sealed, unless that is
// nil, while the devices hold the cut and nothing later. Sealed must not use the pool.
func (c *Cut) Flush(ctx context.Context, sealed func()) error {
	p := c.pool
	defer func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.cut.Store(nil)
		p.listing.Broadcast()
		p.cleaning.Broadcast()
	}()
	tasklet.Suspend(ctx, c.writePages)
	p.mu.Lock()
	err := c.err
	p.mu.Unlock()
	if err == nil && sealed != nil {
		sealed()
	}
	return err
}

func (c *Cut) writePages() {
	var next atomic.Int64
	var done sync.WaitGroup
	runs := slices.Collect(slices.Chunk(c.pages, writeBatch))
	for range min(writers, len(runs)) {
		done.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(runs)); i = next.Add(1) - 1 {
				writeAll(runs[i], inCut)
			}
		})
	}
	done.Wait()
}
