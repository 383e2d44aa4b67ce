package rowstore

import "sync"

// cursorList holds the open cursors.
//
// A Pebble iterator keeps the memtables and files that there were when it was made,
// and a cursor may rest for days: in a suspended portal, behind a slow client, or
// waiting for a lock. So whenever Pebble replaces some, every cursor's iterators
// are closed, and a cursor that is read again makes new ones. That is sound because
// its Snapshot, and not its iterator, decides what a cursor sees.
type cursorList struct {
	due chan struct{}

	mu      sync.Mutex
	cursors []*Cursor // each at its place
}

func (l *cursorList) add(c *Cursor) {
	l.mu.Lock()
	defer l.mu.Unlock()
	c.place = len(l.cursors)
	l.cursors = append(l.cursors, c)
}

func (l *cursorList) remove(c *Cursor) {
	l.mu.Lock()
	defer l.mu.Unlock()
	last := len(l.cursors) - 1
	moved := l.cursors[last]
	moved.place = c.place
	l.cursors[c.place] = moved
	l.cursors[last] = nil
	l.cursors = l.cursors[:last]
}

func (l *cursorList) suspendAll() {
	l.mu.Lock()
	cursors := append([]*Cursor(nil), l.cursors...)
	l.mu.Unlock()
	for _, c := range cursors {
		c.suspend()
	}
}

func (s *Store) suspendCursorsRegularly() {
	for {
		select {
		case <-s.cursors.due:
			s.cursors.suspendAll()
		case <-s.ctx.Done():
			return
		}
	}
}
