package bufmgr

import (
	"context"
	"sync"
	"time"

	"yisql/internal/base/tasklet"
)

// slowRead parts devices that make a reader wait from those that answer out of
// the operating system's cache, in less time than handing the worker over takes.
const slowRead = 10 * time.Microsecond

func (s *Space) isSlow() bool { return s.readTime.Load() >= int64(slowRead) }

// load reads a claimed page's block, and leaves the page resident with the flags
// in then, or free.
func (s *Space) load(page *Page, then uint32) error {
	start := time.Now()
	err := s.device.ReadBlock(page.block, page.data[:])
	// Capped, so that one descheduled thread does not make a fast device look slow.
	took, average := int64(min(time.Since(start), 4*slowRead)), s.readTime.Load()
	s.readTime.Store(average + (took-average)/8)
	return s.loaded(page, then, err)
}

func (s *Space) loaded(page *Page, then uint32, err error) error {
	s.pool.misses.Add(1)
	if err == nil {
		page.change(isRead, resident|then)
		return nil
	}
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	for !s.pool.evict(page, page.state.Load()) {
		continue // a tasklet has just begun to wait for it
	}
	return err
}

func (s *Space) loadForReader(ctx context.Context, page *Page) (err error) {
	if !s.isSlow() {
		return s.load(page, reader|use)
	}
	tasklet.Suspend(ctx, func() { err = s.load(page, reader|use) })
	return err
}

// Prefetch loads those of blocks that are not cached, with their reads in flight
// together, and returns how many it read. It is only a hint: it holds no page
// afterwards, stops short of flooding the pool, and leaves errors for Read to meet.
func (s *Space) Prefetch(ctx context.Context, blocks []uint32) (read int) {
	claimed := make([]*Page, 0, largestBatch)
	for _, n := range blocks {
		if s.Cached(n) {
			continue
		}
		if page, _, _ := s.claim(n); page != nil {
			claimed = append(claimed, page)
			read++
		}
		if read >= s.pool.size/4 {
			break
		}
		if len(claimed) == largestBatch {
			s.loadAll(ctx, claimed)
			claimed = claimed[:0]
		}
	}
	s.loadAll(ctx, claimed)
	return read
}

// load is a read handed to a prefetcher.
type load struct {
	page *Page
	done *sync.WaitGroup
}

var waitGroups = sync.Pool{New: func() any { return new(sync.WaitGroup) }}

func (s *Space) loadAll(ctx context.Context, pages []*Page) {
	if s.batcher != nil && len(pages) > 1 {
		tasklet.Suspend(ctx, func() {
			inBatch(pages, s.batcher.ReadBlocks, func(i int, err error) { _ = s.loaded(pages[i], 0, err) })
		})
		return
	}
	for len(pages) > 0 && !s.isSlow() {
		_ = s.load(pages[0], 0)
		pages = pages[1:]
	}
	if len(pages) == 0 {
		return
	}
	tasklet.Suspend(ctx, func() {
		done := waitGroups.Get().(*sync.WaitGroup)
		defer waitGroups.Put(done)
		done.Add(len(pages) - 1)
		for _, page := range pages[1:] {
			s.pool.prefetches <- load{page, done}
		}
		_ = s.load(pages[0], 0)
		done.Wait()
	})
}

func (p *Pool) servePrefetches() {
	for l := range p.prefetches {
		_ = l.page.space.load(l.page, 0)
		l.done.Done()
	}
}
