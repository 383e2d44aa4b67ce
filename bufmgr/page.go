package bufmgr

import (
	"context"
	"sync"
	"sync/atomic"

	"yisql/internal/base/tasklet"
)

// PageSize is the size of a page, and of a device's blocks, in bytes.
const PageSize = 4096

// The fields of a page's state word. A free page's is zero.
const (
	reader  uint32 = 1
	readers uint32 = 1<<20 - 1 // read_cnt
	use     uint32 = 1 << 20
	usage   uint32 = 3 * use // raised by access, lowered by the clock
)

const (
	resident    uint32 = 1 << (22 + iota) // it holds its block
	isRead                                // its block is being read from the device
	isUpdating                            // an updater has a copy, until that is applied or dropped
	updateReady                           // the copy waits for the readers to leave
	dirty                                 // the device has an older version
	listed                                // it is on the dirty list
	writing                               // it is being written to the device
	inCut                                 // a Cut needs this version written before it changes
	awaited                               // somebody sleeps until its state changes

	// charged pages count toward the pool's limit on dirty ones.
	charged = dirty | isUpdating
	// inUse pages have somebody at work on them who will be done shortly.
	inUse = readers | isRead
)

// Page is one buffer of the pool, as handed to a reader.
type Page struct {
	state atomic.Uint32

	// block and space change only while the page is free, under the pool's mutex.
	block uint32
	space *Space

	data   *[PageSize]byte
	copy   *pageCopy // belongs to whoever set isUpdating, then to whoever applies it
	pool   *Pool
	number uint32 // in the pool, from one
}

func (p *Page) room() *waitingRoom { return &p.pool.rooms[p.number%waitingRooms] }

// waitingRoom is where tasklets sleep on a page. Many pages share one.
type waitingRoom struct {
	mu      sync.Mutex
	changed sync.Cond
}

// Bytes returns the page's content. It must not be changed, or used after Release.
func (p *Page) Bytes() []byte { return p.data[:] }

// Release ends a read.
func (p *Page) Release() {
	if s := p.state.Add(^(reader - 1)); s&(updateReady|awaited) != 0 {
		p.released(s)
	}
}

func (p *Page) released(s uint32) {
	switch {
	case s&updateReady == 0:
		p.change(0, 0)
	case s&readers == 0:
		p.apply()
	}
}

// change clears and sets flags, wakes the sleepers, and returns the state before.
func (p *Page) change(off, on uint32) uint32 {
	for {
		s := p.state.Load()
		if p.state.CompareAndSwap(s, s&^(off|awaited)|on) {
			p.wake(s)
			return s
		}
	}
}

// wake wakes the sleepers, if the state that was just replaced had any.
func (p *Page) wake(replaced uint32) {
	if replaced&awaited != 0 {
		p.room().mu.Lock()
		p.room().changed.Broadcast()
		p.room().mu.Unlock()
	}
}

// spins covers a conflict with a running tasklet, which ends sooner than a suspension would.
const spins = 500

// await returns when none of flags is set, or sooner: the caller looks again.
func (p *Page) await(ctx context.Context, flags uint32) {
	for range spins {
		if p.state.Load()&flags == 0 {
			return
		}
	}
	tasklet.Suspend(ctx, func() {
		p.room().mu.Lock()
		defer p.room().mu.Unlock()
		for s := p.state.Load(); s&flags != 0; s = p.state.Load() {
			if p.state.CompareAndSwap(s, s|awaited) {
				p.room().changed.Wait()
				return
			}
		}
	})
}
