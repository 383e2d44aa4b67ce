package postings

import (
	"math"
	"slices"
	"sort"
)

// cursor moves through one list, a window of documents at a time, and only forwards.
type cursor interface {
	// enter moves to the documents from low up to high. It returns a range that has their
	// impacts, or false if it knows that the list has none of them.
	enter(low, high uint32) (impacts, bool)
	// read returns the postings from low up to high, in the memory of buffer.
	read(low, high uint32, buffer []posting) ([]posting, error)
	// probe appends the postings of some documents, which are in order.
	probe(docs []uint32, into []posting) ([]posting, error)
}

type memoryCursor struct{ memoryList }

func (c *memoryCursor) before(doc uint32) int {
	return sort.Search(len(c.postings), func(i int) bool { return c.postings[i].doc >= doc })
}

func (c *memoryCursor) enter(low, high uint32) (impacts, bool) {
	c.postings = c.postings[c.before(low):]
	return c.impacts, len(c.postings) > 0 && c.postings[0].doc < high
}

func (c *memoryCursor) read(low, high uint32, buffer []posting) ([]posting, error) {
	return append(buffer[:0], c.postings[c.before(low):c.before(high)]...), nil
}

func (c *memoryCursor) probe(docs []uint32, into []posting) ([]posting, error) {
	rest := c.postings
	for _, doc := range docs {
		for len(rest) > 0 && rest[0].doc < doc {
			rest = rest[1:]
		}
		if len(rest) > 0 && rest[0].doc == doc {
			into = append(into, rest[0])
		}
	}
	return into, nil
}

// diskCursor reads a block only when it needs one of its postings.
type diskCursor struct {
	pages   *pageReader
	segment *segment
	extent  extent
	skips   skips
	blocks  int
	// current is the first block that may still be needed, and loaded the one in block.
	current, loaded int
	// at is the first posting of the loaded block that may still be needed.
	at int
	// next is a document before which the list has nothing more.
	next  uint32
	block block
}

func (c *diskCursor) open(pages *pageReader, s *segment, e extent) error {
	c.pages, c.segment, c.extent = pages, s, e
	c.blocks, c.current, c.loaded, c.next = blocksFor(e.count), 0, -1, 0
	c.skips = slices.Grow(c.skips[:0], c.blocks*skipBytes)[:c.blocks*skipBytes]
	return pages.read(s.lists, e.start+e.size, c.skips)
}

// skipTo passes the blocks that end before doc, and reports whether one is left.
func (c *diskCursor) skipTo(doc uint32) bool {
	for ; c.current < c.blocks; c.current++ {
		if c.skips.last(c.current) >= doc {
			return true
		}
	}
	c.next = math.MaxUint32
	return false
}

func (c *diskCursor) load() error {
	if c.loaded == c.current {
		return nil
	}
	var base, start uint32
	if c.current > 0 {
		base, start = c.skips.last(c.current-1)+1, c.skips.end(c.current-1)
	}
	size := c.skips.end(c.current) - start
	if err := c.pages.read(c.segment.lists, c.extent.start+int64(start), c.block.data[:size]); err != nil {
		return err
	}
	c.block.open(base, min(blockPostings, c.extent.count-c.current*blockPostings))
	c.loaded, c.at = c.current, 0
	return nil
}

func (c *diskCursor) enter(low, high uint32) (impacts, bool) {
	if c.next >= high || !c.skipTo(low) {
		return impacts{}, false
	}
	r := c.skips.impacts(c.current)
	for i := c.current + 1; i < c.blocks && c.skips.last(i-1)+1 < high; i++ {
		r.include(c.skips.impacts(i))
	}
	return r, true
}

func (c *diskCursor) read(low, high uint32, buffer []posting) ([]posting, error) {
	n := 0
	for ; c.skipTo(low); c.current++ {
		if err := c.load(); err != nil {
			return nil, err
		}
		c.at = c.block.seek(c.at, low)
		unpacked := c.block.unpack(c.at, high, buffer[n:])
		n, c.at = n+unpacked, c.at+unpacked
		if c.at < c.block.count {
			c.next = c.block.doc(c.at)
			break
		}
	}
	return buffer[:n], nil
}

func (c *diskCursor) probe(docs []uint32, into []posting) ([]posting, error) {
	for _, doc := range docs {
		if doc < c.next {
			continue
		}
		if !c.skipTo(doc) {
			break
		}
		if err := c.load(); err != nil {
			return nil, err
		}
		c.at = c.block.seek(c.at, doc)
		c.next = c.block.doc(c.at)
		if c.next == doc {
			into = append(into, posting{doc, c.block.weight(c.at)})
		}
	}
	return into, nil
}
