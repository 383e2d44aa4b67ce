package bufmgr

// The methods in this file need the pool's mutex held.

// laps is how often a hand must go round for the most used page to count as unused.
const laps = int(usage/use) + 1

// takeFree returns a free page. Failing that it returns one that is worth
// waiting for, if it saw any, as busy.
func (p *Pool) takeFree() (free, busy *Page) {
	if len(p.freeList) == 0 && len(p.pages) < p.size {
		return p.addPage(), nil
	}
	for step := 0; len(p.freeList) == 0; step++ {
		if step == laps*p.size {
			return nil, busy
		}
		page := p.advance(&p.evictHand)
		switch s := page.state.Load(); {
		case s&inUse != 0 && s&charged == 0:
			busy = page
		case !page.age(s):
		case s&dirty != 0:
			p.listDirty(page)
		default:
			p.evictUnused(page)
		}
	}
	last := len(p.freeList) - 1
	free, p.freeList = p.freeList[last], p.freeList[:last]
	return free, nil
}

func (p *Pool) advance(hand *int) *Page {
	*hand = (*hand + 1) % len(p.pages)
	return p.pages[*hand]
}

// age lowers the usage count of a page in state s, and reports whether it was zero already.
func (p *Page) age(s uint32) bool {
	if s&usage == 0 {
		return true
	}
	p.state.CompareAndSwap(s, s-use) // if that fails, the page is in use and may keep its count
	return false
}

// evictUnused frees the page if it is clean and nobody has a use for it.
func (p *Pool) evictUnused(page *Page) {
	if s := page.state.Load(); s&resident != 0 && s&(inUse|charged|usage) == 0 {
		p.evict(page, s)
	}
}

// evict moves a page to the free list, unless its state is no longer s.
func (p *Pool) evict(page *Page, s uint32) bool {
	if !page.state.CompareAndSwap(s, 0) {
		return false
	}
	page.space.table.set(page.block, 0)
	page.space = nil
	p.freeList = append(p.freeList, page)
	page.wake(s)
	return true
}
