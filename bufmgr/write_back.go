package bufmgr

import (
	"context"

	"yisql/internal/tasklet"
)

// cleanBatch is how many pages are listed at a time when the pool is too dirty.
const cleanBatch = 32

// listDirty puts a page on the dirty list, once. The caller holds the mutex.
func (p *Pool) listDirty(page *Page) {
	if page.state.Or(listed)&listed == 0 {
		p.dirtyList = append(p.dirtyList, page)
		p.listing.Signal()
	}
}

// listColdest tops the dirty list up with the least used dirty pages. The caller holds the mutex.
func (p *Pool) listColdest() {
	want := min(cleanBatch, p.size/4)
	for step := 0; step < laps*len(p.pages) && len(p.dirtyList) < want; step++ {
		page := p.advance(&p.cleanHand)
		lastLap := step >= (laps-1)*len(p.pages) // readers may keep every page from ageing
		if s := page.state.Load(); s&(dirty|writing) == dirty && (lastLap || page.age(s)) {
			p.listDirty(page)
		}
	}
}

// writeDirtyList is a background writer.
func (p *Pool) writeDirtyList() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for !p.closed {
		if len(p.dirtyList) == 0 || p.cut.Load() != nil {
			p.listing.Wait()
			continue
		}
		page := p.dirtyList[0]
		p.dirtyList = p.dirtyList[1:]
		page.state.And(^listed)

		p.mu.Unlock()
		page.writeBack(context.Background(), dirty)
		p.mu.Lock()
		if len(p.pages) == p.size {
			p.evictUnused(page)
		}
		p.cleaning.Broadcast()
	}
}

// writeBack writes the page if it has the flag that is the reason to, dirty or owed.
func (p *Page) writeBack(ctx context.Context, reason uint32) {
	for {
		switch s := p.state.Load(); {
		case s&reason == 0:
			return
		case s&(writing|updateReady) != 0:
			p.await(ctx, writing|updateReady)
		case s&dirty == 0:
			p.state.CompareAndSwap(s, s&^owed)
		case p.state.CompareAndSwap(s, (s+reader)|writing):
			tasklet.Suspend(ctx, func() { p.write(s & owed) })
			return
		}
	}
}

// write does the work of the one reader that set writing. If the page was owed
// by then, debt is that flag. A Cut that comes later may need a later version.
func (p *Page) write(debt uint32) {
	defer p.Release()
	pool := p.pool
	cut := pool.cut.Load()
	if cut != nil && debt == 0 {
		p.change(writing, 0)
		return
	}
	if err := p.space.device.WriteBlock(p.block, p.data[:]); err != nil {
		pool.writeFailed(cut, err)
		p.change(writing|debt, 0)
		return
	}
	pool.writes.Add(1)
	if p.change(writing|debt|dirty, 0)&isUpdating == 0 {
		pool.uncharge()
	}
}

func (p *Pool) writeFailed(cut *Cut, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.failures++
	p.writeErr = err
	if cut != nil {
		cut.err = err
	}
	p.cleaning.Broadcast()
}

// charge counts one more page as dirty, if the limit allows. Close to the limit
// it sets the writers to work, so that updaters seldom have to wait for them.
func (p *Pool) charge() bool {
	n := p.charged.Add(1)
	if n > p.dirtyLimit {
		p.uncharge()
		return false
	}
	if n > p.dirtyLimit-p.dirtyLimit/8 && p.mu.TryLock() {
		p.listColdest()
		p.mu.Unlock()
	}
	return true
}

func (p *Pool) uncharge() {
	p.charged.Add(-1)
	p.wakeCramped()
}

func (p *Pool) wakeCramped() {
	if p.cramped.Load() > 0 {
		p.mu.Lock()
		p.cleaning.Broadcast()
		p.mu.Unlock()
	}
}

// awaitCleaning returns when another page may be charged, or a write has failed.
func (p *Pool) awaitCleaning(ctx context.Context) (err error) {
	tasklet.Suspend(ctx, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.cramped.Add(1)
		defer p.cramped.Add(-1)
		for failures := p.failures; p.charged.Load() >= p.dirtyLimit; p.cleaning.Wait() {
			if p.failures != failures {
				err = p.writeErr
				return
			}
			p.listColdest()
		}
	})
	return err
}
