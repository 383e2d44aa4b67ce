package bufmgr

import (
	"slices"
	"sync/atomic"
)

const tableChunk = 1024

type chunk [tableChunk]atomic.Pointer[Page]

// pageTable is the paper's buffer map, for one device. Lookups take no lock, so
// the page they find may have been reused since. The pool's mutex guards changes.
type pageTable struct {
	chunks atomic.Pointer[[]*chunk] // replaced, never changed
}

func (t *pageTable) reset() { t.chunks.Store(new([]*chunk)) }

func (t *pageTable) get(block uint32) *Page {
	chunks, i := *t.chunks.Load(), int(block/tableChunk)
	if i >= len(chunks) || chunks[i] == nil {
		return nil
	}
	return chunks[i][block%tableChunk].Load()
}

func (t *pageTable) set(block uint32, page *Page) {
	chunks, i := *t.chunks.Load(), int(block/tableChunk)
	if i < len(chunks) && chunks[i] != nil {
		chunks[i][block%tableChunk].Store(page)
		return
	}
	grown := slices.Concat(chunks, make([]*chunk, max(0, i+1-len(chunks))))
	grown[i] = new(chunk)
	grown[i][block%tableChunk].Store(page)
	t.chunks.Store(&grown)
}

// pages returns the pages that the table holds.
func (t *pageTable) pages() (pages []*Page) {
	for _, c := range *t.chunks.Load() {
		for i := 0; c != nil && i < tableChunk; i++ {
			if page := c[i].Load(); page != nil {
				pages = append(pages, page)
			}
		}
	}
	return pages
}
