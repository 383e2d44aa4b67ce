package bufmgr

import (
	"slices"
	"sync/atomic"
)

const tableChunk = 1024

type chunk [tableChunk]atomic.Uint32

// pageTable is the paper's buffer map, for one device. It holds the numbers of
// pages, which tell where their bytes are without a look at the pages themselves.
// Lookups take no lock, so the page they find may have been reused since. The
// pool's mutex guards changes.
type pageTable struct {
	chunks atomic.Pointer[[]*chunk] // replaced, never changed
}

func (t *pageTable) reset() { t.chunks.Store(new([]*chunk)) }

// get returns the number of a block's page, or zero.
func (t *pageTable) get(block uint32) uint32 {
	chunks, i := *t.chunks.Load(), int(block/tableChunk)
	if i >= len(chunks) || chunks[i] == nil {
		return 0
	}
	return chunks[i][block%tableChunk].Load()
}

func (t *pageTable) set(block, number uint32) {
	chunks, i := *t.chunks.Load(), int(block/tableChunk)
	if i < len(chunks) && chunks[i] != nil {
		chunks[i][block%tableChunk].Store(number)
		return
	}
	grown := slices.Concat(chunks, make([]*chunk, max(0, i+1-len(chunks))))
	grown[i] = new(chunk)
	grown[i][block%tableChunk].Store(number)
	t.chunks.Store(&grown)
}

// numbers returns those of all the pages that the table holds.
func (t *pageTable) numbers() (numbers []uint32) {
	for _, c := range *t.chunks.Load() {
		for i := 0; c != nil && i < tableChunk; i++ {
			if number := c[i].Load(); number != 0 {
				numbers = append(numbers, number)
			}
		}
	}
	return numbers
}

const shelfPages = 256

// shelf is a run of pages, which are made a shelf at a time as the pool fills.
type shelf [shelfPages]Page

// page returns the page with a number that a table gave.
func (p *Pool) page(number uint32) *Page {
	return &p.shelves[number/shelfPages][number%shelfPages]
}

// addPage makes the pool's next page. The caller holds the mutex.
func (p *Pool) addPage() *Page {
	i := len(p.pages)
	number := uint32(i + 1)
	if p.shelves[number/shelfPages] == nil {
		p.shelves[number/shelfPages] = new(shelf)
	}
	page := p.page(number)
	page.number, page.data, page.pool = number, p.arena.page(i), p
	p.pages = append(p.pages, page)
	return page
}
