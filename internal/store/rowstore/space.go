package rowstore

import (
	"slices"
	"sync"
)

// tableCount is what is kept of a table beside its rows.
type tableCount struct {
	next   RowID // the id of its next row
	rows   int64 // heads that are not tombstones, committed or not
	logged bool  // its vectors go into the log
}

// countTable holds every table's count. It changes only under the store's mutex.
type countTable struct {
	mu     sync.RWMutex
	counts map[Space]tableCount
}

func (c *countTable) get(space Space) tableCount {
	c.mu.RLock()
	defer c.mu.RUnlock()
	count := c.counts[space]
	count.next = max(count.next, 1)
	return count
}

func decodeCount(value []byte) (tableCount, error) {
	d := decoder{rest: borrow(value)}
	count := tableCount{RowID(d.uint()), int64(d.uint()), d.bool()}
	return count, d.finish("a table's count")
}

func (s *Store) loadCounts() error {
	s.counts.mu.Lock()
	defer s.counts.mu.Unlock()
	s.counts.counts = map[Space]tableCount{}
	return each(s.db, prefixBounds(countPrefix), func(key, value []byte) (err error) {
		s.counts.counts[Space(keyNumber(key))], err = decodeCount(value)
		return err
	})
}

// RowCount returns a table's rows, as if all open transactions had committed.
func (s *Store) RowCount(space Space) int64 { return s.counts.get(space).rows }

// countChange is a table's count as a batch leaves it.
type countChange struct {
	tableCount
	space Space
	freed bool
}

// count returns a count for the batch to change, until the next call.
func (b *batch) count(space Space, logged bool) *countChange {
	i := b.findCount(space)
	if i < 0 {
		i, b.counts = len(b.counts), append(b.counts, countChange{tableCount: b.store.counts.get(space), space: space})
	}
	b.counts[i].logged = b.counts[i].logged || logged
	return &b.counts[i]
}

func (b *batch) findCount(space Space) int {
	return slices.IndexFunc(b.counts, func(c countChange) bool { return c.space == space })
}

// logs reports whether a table's vectors go into the log.
func (b *batch) logs(space Space) bool {
	if i := b.findCount(space); i >= 0 {
		return b.counts[i].logged
	}
	return b.store.counts.counts[space].logged
}

func (b *batch) saveCounts() {
	for _, c := range b.counts {
		if c.freed {
			b.delete(numberKey(nil, countPrefix, c.space))
		} else {
			b.setUints(countPrefix, uint64(c.space), uint64(c.next), uint64(c.rows), bit(c.logged))
		}
	}
}

func (b *batch) publishCounts() {
	if len(b.counts) == 0 {
		return
	}
	table := &b.store.counts
	table.mu.Lock()
	defer table.mu.Unlock()
	for _, c := range b.counts {
		if c.freed {
			delete(table.counts, c.space)
			b.store.sequences.Delete(c.space)
			if g := b.store.group; g != nil {
				g.builders.Delete(c.space)
			}
		} else {
			table.counts[c.space] = c.tableCount
		}
	}
}

// freeSpace deletes all of a space. Its cached heads are left to age out, as
// nobody will ask for them.
func (b *batch) freeSpace(space Space) {
	b.deleteRange(numberKey(nil, dataPrefix, space), numberKey(nil, dataPrefix, space+1))
	b.delete(numberKey(nil, sequencePrefix, space))
	b.count(space, false).freed = true
	b.store.garbage[space] += allKeys
}

// SpaceBytes estimates the disk that a space takes.
func (s *Store) SpaceBytes(space Space) int64 {
	estimate := func() int64 {
		size, _ := s.db.EstimateDiskUsage(numberKey(nil, dataPrefix, space), partKey(nil, space, entryPart+1))
		return int64(size)
	}
	// Pebble counts only what it has flushed.
	size, unflushed := estimate(), s.disk.unflushed.Load()
	if unflushed > size/16 && s.flush() {
		return estimate()
	}
	return size
}
