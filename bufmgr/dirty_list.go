package bufmgr

import (
	"context"

	"yisql/internal/base/tasklet"
)

// cleanBatch is how many pages are listed at a time when the pool is too dirty.
const cleanBatch = 64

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
		n := 1
		if first := p.dirtyList[0].space; first != nil && first.batcher != nil {
			n = min(len(p.dirtyList), writeBatch)
		}
		pages := p.dirtyList[:n:n]
		p.dirtyList = p.dirtyList[n:]
		for _, page := range pages {
			page.state.And(^listed)
		}

		p.mu.Unlock()
		writeAll(pages, dirty)
		p.mu.Lock()
		for _, page := range pages {
			if len(p.pages) == p.size {
				p.evictUnused(page)
			}
		}
		p.cleaning.Broadcast()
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
