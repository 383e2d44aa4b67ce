package bufmgr

import (
	"cmp"
	"context"
	"slices"

	"yisql/internal/base/tasklet"
)

// writeBatch is the most pages that a writer holds at once. An update of one waits
// meanwhile, and so do the readers that come after that update.
const writeBatch = 32

// write is the one reader of a page that has set writing.
type write struct {
	page *Page
	// forCut is inCut if the page had that flag by then. A Cut that comes later may need a later version.
	forCut uint32
	cut    *Cut
}

// writeBack writes the page if it has the flag that is the reason to, dirty or inCut.
func (p *Page) writeBack(ctx context.Context, reason uint32) {
	w, busy := p.beginWrite(reason)
	for ; busy; w, busy = p.beginWrite(reason) {
		p.await(ctx, writing|updateReady)
	}
	if w.page != nil {
		tasklet.Suspend(ctx, w.doAlone)
	}
}

// writeAll is writeBack for a few pages, together where their device allows. It
// waits for a page only when it holds no other.
func writeAll(pages []*Page, reason uint32) {
	var busy []*Page
	bySpace := map[*Space][]write{}
	for _, page := range pages {
		switch w, isBusy := page.beginWrite(reason); {
		case isBusy:
			busy = append(busy, page)
		case w.page == nil:
		case page.space.batcher == nil:
			w.doAlone()
		default:
			bySpace[page.space] = append(bySpace[page.space], w)
		}
	}
	for space, writes := range bySpace {
		// Blocks that are written in their order can be read back in long runs.
		slices.SortFunc(writes, func(a, b write) int { return cmp.Compare(a.page.block, b.page.block) })
		held := make([]*Page, len(writes))
		for i, w := range writes {
			held[i] = w.page
		}
		inBatch(held, space.batcher.WriteBlocks, func(i int, err error) { writes[i].finish(err) })
	}
	for _, page := range busy {
		page.writeBack(context.Background(), reason)
	}
}

// beginWrite returns a write with no page if none is called for, or if the page is busy.
func (p *Page) beginWrite(reason uint32) (_ write, busy bool) {
	for {
		switch s := p.state.Load(); {
		case s&reason == 0:
			return write{}, false
		case s&(writing|updateReady) != 0:
			return write{}, true
		case s&dirty == 0:
			p.state.CompareAndSwap(s, s&^inCut)
		case p.state.CompareAndSwap(s, (s+reader)|writing):
			w := write{p, s & inCut, p.pool.cut.Load()}
			if w.cut == nil || w.forCut != 0 {
				return w, false
			}
			p.change(writing, 0)
			p.Release()
			return write{}, false
		}
	}
}

func (w write) doAlone() { w.finish(w.page.space.device.WriteBlock(w.page.block, w.page.data[:])) }

func (w write) finish(err error) {
	p, pool := w.page, w.page.pool
	defer p.Release()
	if err != nil {
		pool.writeFailed(w.cut, err)
		p.change(writing|w.forCut, 0)
		return
	}
	pool.writes.Add(1)
	if p.change(writing|w.forCut|dirty, 0)&isUpdating == 0 {
		pool.uncharge()
	}
}
