package bufmgr

import (
	"context"
	"fmt"
	"sync"
)

// Update is the sole right to change a page, and a private copy of the bytes to
// change. It ends with exactly one call of Finish or Abort.
type Update struct{ page *Page }

// pageCopy is an update's range of a page.
type pageCopy struct {
	offset, length int
	buffer         [PageSize]byte
}

func (c *pageCopy) bytes() []byte { return c.buffer[:c.length:c.length] }

var pageCopies = sync.Pool{New: func() any { return new(pageCopy) }}

// PrepareUpdate begins an update of a range of block n. It waits for other
// updaters of the page, but not for readers. If the pool is as dirty as it may be
// and cannot be written, it returns the device's error and has changed nothing.
func (s *Space) PrepareUpdate(ctx context.Context, n uint32, offset, length int) (Update, error) {
	u, err := s.beginUpdate(ctx, n, offset, length, false)
	if err == nil {
		copy(u.Bytes(), u.Page()[offset:])
	}
	return u, err
}

// GetFree begins an update of the whole of block n, from zeros. The block must be
// free, which is to say all zeros, as it is not read from the device.
func (s *Space) GetFree(ctx context.Context, n uint32) (Update, error) {
	u, err := s.beginUpdate(ctx, n, 0, PageSize, true)
	if err == nil {
		clear(u.Bytes())
	}
	return u, err
}

func (s *Space) beginUpdate(ctx context.Context, n uint32, offset, length int, blank bool) (Update, error) {
	if offset < 0 || length < 0 || length > PageSize-offset {
		return Update{}, fmt.Errorf("%d bytes at offset %d are not within a page", length, offset)
	}
	for {
		page, err := s.pin(ctx, n, blank)
		if err != nil {
			return Update{}, err
		}
		obstacle := page.upgrade()
		if obstacle == 0 {
			page.copy = pageCopies.Get().(*pageCopy)
			page.copy.offset, page.copy.length = offset, length
			return Update{page}, nil
		}
		page.Release()
		switch obstacle {
		case isUpdating:
			page.await(ctx, isUpdating)
		case inCut:
			page.writeBack(ctx, inCut)
		default:
			if err := s.pool.awaitCleaning(ctx); err != nil {
				return Update{}, err
			}
		}
	}
}

// upgrade trades a read for isUpdating and returns zero, or keeps the read and
// returns what is in the way: isUpdating, inCut or charged.
func (p *Page) upgrade() (obstacle uint32) {
	for {
		s := p.state.Load()
		switch {
		case s&isUpdating != 0:
			return isUpdating
		case s&inCut != 0:
			return inCut
		case s&dirty == 0 && !p.pool.charge():
			return charged
		case p.state.CompareAndSwap(s, (s-reader)&^awaited|isUpdating):
			p.wake(s)
			return 0
		case s&dirty == 0:
			p.pool.uncharge()
		}
	}
}

// Bytes returns the copy of the range, to be changed.
func (u Update) Bytes() []byte { return u.page.copy.bytes() }

// Page returns the whole page as it was before the update. It must not be changed.
func (u Update) Page() []byte { return u.page.data[:] }

// Finish confirms the update, which every later Read sees. It does not wait: if
// the page has readers, the last of them applies the copy.
func (u Update) Finish() {
	if u.page.state.Or(updateReady)&readers == 0 {
		u.page.apply()
	}
}

// Abort leaves the page as it was.
func (u Update) Abort() {
	p := u.page
	p.dropCopy()
	if p.change(isUpdating, 0)&dirty == 0 {
		p.pool.uncharge()
	}
}

// apply needs updateReady set and no readers, which leaves the page to its caller alone.
func (p *Page) apply() {
	copy(p.data[p.copy.offset:], p.copy.bytes())
	p.dropCopy()
	p.change(isUpdating|updateReady, dirty)
	p.pool.wakeCramped() // they have one more page to have written
}

func (p *Page) dropCopy() {
	pageCopies.Put(p.copy)
	p.copy = nil
}
