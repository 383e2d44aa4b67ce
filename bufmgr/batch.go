package bufmgr

import "sync"

// largestBatch is the most blocks that one call has in flight.
const largestBatch = 64

// batch is the arguments of a call to a Batcher.
type batch struct {
	blocks [largestBatch]uint32
	pages  [largestBatch][]byte
	errs   [largestBatch]error
}

var batches = sync.Pool{New: func() any { return new(batch) }}

// inBatch reads or writes pages of one space together, and then finishes each.
func inBatch(pages []*Page, transfer func([]uint32, [][]byte, []error), finish func(i int, err error)) {
	b, n := batches.Get().(*batch), len(pages)
	defer batches.Put(b)
	for i, page := range pages {
		b.blocks[i], b.pages[i], b.errs[i] = page.block, page.data[:], nil
	}
	transfer(b.blocks[:n], b.pages[:n], b.errs[:n])
	for i, err := range b.errs[:n] {
		finish(i, err)
	}
}
