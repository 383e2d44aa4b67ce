package rowstore

import (
	"bytes"
	"sync"

	"github.com/cockroachdb/pebble/v2"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// Range holds the keys of an index from Low up to, not including, High. A nil
// High is past all keys.
type Range struct {
	Index     Space
	Low, High []byte
}

func (r Range) bounds() *pebble.IterOptions {
	keys := entryPrefix(make([]byte, 0, 2*partBytes+len(r.Low)+len(r.High)), r.Index, r.Low)
	low := len(keys)
	switch {
	case r.High == nil:
		keys = partKey(keys, r.Index, entryPart+1)
	case bytes.Compare(r.Low, r.High) > 0:
		keys = append(keys, keys...)
	default:
		keys = entryPrefix(keys, r.Index, r.High)
	}
	return &pebble.IterOptions{LowerBound: keys[:low:low], UpperBound: keys[low:]}
}

func prefixBounds(prefix ...byte) *pebble.IterOptions {
	return &pebble.IterOptions{LowerBound: prefix, UpperBound: PrefixEnd(prefix)}
}

// Cursor yields the rows that a snapshot sees. It must be closed before the
// snapshot is released.
type Cursor struct {
	// OnSkip, if set, is called for each row that the snapshot does not see, of
	// which there may be millions in a row. An error from it ends the scan.
	OnSkip func() error

	snapshot *Snapshot
	table    *Table
	load     []int
	byIndex  bool
	reverse  bool
	bounds   *pebble.IterOptions
	place    int // in the store's list, under its mutex
	listed   bool
	done     bool
	err      error

	// mu is held while a row is read. Only suspend contends for it.
	mu      sync.Mutex
	it      *pebble.Iterator // nil before the first row, and while suspended
	last    []byte           // the key at which it was suspended
	columns columnReader
}

// Scan reads a table in order of id, with the detached columns in load.
func (s *Snapshot) Scan(t *Table, load []int) *Cursor {
	c := &Cursor{snapshot: s, table: t, load: load, bounds: prefixBounds(partKey(nil, t.Space, headPart)...)}
	c.columns = columnReader{from: s.store.db, space: t.Space}
	return c
}

// Narrow confines a cursor from Scan, which has read nothing yet, to the ids from first to last.
func (c *Cursor) Narrow(first, last RowID) {
	c.bounds = &pebble.IterOptions{
		LowerBound: headKey(nil, c.table.Space, min(first, last+1)),
		UpperBound: headKey(nil, c.table.Space, last+1),
	}
}

// IndexScan reads the rows whose visible version has a key in r, in the order of
// the keys, with the detached columns in load.
func (s *Snapshot) IndexScan(t *Table, r Range, reverse bool, load []int) *Cursor {
	return &Cursor{snapshot: s, table: t, load: load, byIndex: true, reverse: reverse, bounds: r.bounds(), err: s.checkIndex(r.Index)}
}

// checkIndex refuses an index that another member built after s was taken. That
// member knew nothing of s, and may have purged versions that s sees.
func (s *Snapshot) checkIndex(index Space) error {
	if g := s.store.group; g != nil {
		if builder, ok := g.builders.Load(index); ok && !s.view.sees(builder.(TxnID)) {
			return pgerr.New(pgerr.SerializationFailure, "canceling statement due to conflict with recovery").
				WithDetail("The leader built an index that this statement uses after the transaction took its snapshot.")
		}
	}
	return nil
}

// IndexRows appends at most limit ids, which short of that include every row
// that IndexScan would yield. It reads no row, and may repeat one.
func (s *Snapshot) IndexRows(r Range, limit int, into []uint64) ([]uint64, error) {
	if err := s.checkIndex(r.Index); err != nil {
		return into, err
	}
	it, err := s.store.db.NewIter(r.bounds())
	if err != nil {
		return into, readError(err)
	}
	for ok := it.First(); ok && limit > 0; ok = it.Next() {
		into, limit = append(into, uint64(keyRow(it.Key()))), limit-1
	}
	return into, readError(it.Close())
}

// Next reads the next row, or reports false at the end.
func (c *Cursor) Next(into *Row) (bool, error) {
	for c.err == nil && !c.done {
		if ok, err := c.step(into); ok || err != nil {
			return err == nil, err
		}
		if c.OnSkip != nil && !c.done {
			c.err = c.OnSkip()
		}
	}
	return false, c.err
}

// step moves to the next key, and reads its row if the snapshot sees one.
func (c *Cursor) step(into *Row) (bool, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	ok, err := c.advance()
	switch {
	case !ok:
		c.done, c.err = true, readError(err)
		c.closeIterators()
		return false, c.err
	case c.byIndex:
		return c.readEntry(into)
	}
	return c.readHead(into)
}

func (c *Cursor) advance() (bool, error) {
	var ok bool
	switch {
	case c.it == nil:
		return c.resume()
	case c.reverse:
		ok = c.it.Prev()
	default:
		ok = c.it.Next()
	}
	if !ok {
		return false, c.it.Error()
	}
	return true, nil
}

// resume makes an iterator, and moves it to the first key that c has yet to read.
func (c *Cursor) resume() (ok bool, err error) {
	store := c.snapshot.store
	if !c.listed {
		store.cursors.add(c)
		c.listed = true
	}
	if c.it, err = store.db.NewIter(c.bounds); err != nil {
		return false, err
	}
	switch {
	case c.last == nil && c.reverse:
		ok = c.it.Last()
	case c.last == nil:
		ok = c.it.First()
	case c.reverse:
		ok = c.it.SeekLT(c.last)
	default:
		ok = c.it.SeekGE(append(c.last, 0))
	}
	return ok, c.it.Error()
}

// suspend closes c's iterators, and keeps its place. Any goroutine may call it.
func (c *Cursor) suspend() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.it != nil {
		c.last = append(c.last[:0], c.it.Key()...)
		c.closeIterators()
	}
}

func (c *Cursor) readHead(into *Row) (bool, error) {
	var h head
	if err := h.decode(string(c.it.Value())); err != nil {
		return false, err
	}
	if ok, err := c.snapshot.read(c.table, keyRow(c.it.Key()), &h.version, into); !ok {
		return false, err
	}
	return true, c.columns.load(into, c.load)
}

func (c *Cursor) readEntry(into *Row) (bool, error) {
	ok, err := c.snapshot.Get(c.table, keyRow(c.it.Key()), into)
	if !ok || !covers(c.it.Value(), into.number) {
		return false, err
	}
	return true, load(c.snapshot.store.db, c.table.Space, into, c.load...)
}

// Close frees the cursor. Further calls do nothing.
func (c *Cursor) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.listed {
		c.snapshot.store.cursors.remove(c)
	}
	c.listed, c.done = false, true
	c.closeIterators()
}

func (c *Cursor) closeIterators() {
	if c.it != nil {
		_ = c.it.Close() // Next has reported any error
		c.it = nil
	}
	c.columns.close()
}

// columnReader loads the detached values of rows that come in order of id.
type columnReader struct {
	from      pebble.Reader
	space     Space
	iterators []*pebble.Iterator // one for each column to load
	key       []byte
}

func (r *columnReader) load(row *Row, columns []int) error {
	for i, column := range columns {
		if i == len(r.iterators) {
			it, err := r.from.NewIter(prefixBounds(columnKey(nil, r.space, column)...))
			if err != nil {
				return readError(err)
			}
			r.iterators = append(r.iterators, it)
		}
		id := row.VectorID(column)
		if id == 0 || column == StampColumn {
			continue
		}
		it := r.iterators[i]
		r.key = vectorKey(r.key[:0], r.space, row.ID, vectorRef{column, id})
		found := it.Valid() && it.Next() && bytes.Equal(it.Key(), r.key) || it.SeekGE(r.key) && bytes.Equal(it.Key(), r.key)
		if !found {
			if err := it.Error(); err != nil {
				return readError(err)
			}
			return missingVector(r.space, row.ID, column)
		}
		data, err := it.ValueAndErr()
		if err != nil {
			return readError(err)
		}
		row.Values[column] = types.TextValue(string(data))
	}
	return nil
}

func (r *columnReader) close() {
	for _, it := range r.iterators {
		_ = it.Close() // load has reported any error
	}
	r.iterators = nil
}

// each visits the keys within bounds. What it passes lasts only for the call.
func each(from pebble.Reader, bounds *pebble.IterOptions, visit func(key, value []byte) error) error {
	it, err := from.NewIter(bounds)
	if err != nil {
		return readError(err)
	}
	defer it.Close()
	for ok := it.First(); ok; ok = it.Next() {
		value, err := it.ValueAndErr()
		if err != nil {
			return readError(err)
		}
		if err := visit(it.Key(), value); err != nil {
			return err
		}
	}
	return readError(it.Error())
}
