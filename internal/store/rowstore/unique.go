package rowstore

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/cockroachdb/pebble/v2"
)

// ConflictError refuses a key that a unique index already has.
type ConflictError struct {
	Index Space
	// Position is that of the refused row among those given to Insert.
	Position int
	// Row is the live version in the way. If that is an earlier row of the same
	// Insert, it has only its values.
	Row Row
}

func (e *ConflictError) Error() string {
	return fmt.Sprintf("duplicate key in the unique index of space %d", e.Index)
}

// firstRepeat finds the first row with a unique key that an earlier one has.
func firstRepeat(rows []NewRow) *ConflictError {
	if ascending(rows) {
		return nil
	}
	type key struct {
		index Space
		key   string
	}
	seen := make(map[key]int, len(rows))
	for i, row := range rows {
		for _, e := range row.Entries {
			if !e.Unique {
				continue
			}
			if earlier, ok := seen[key{e.Index, borrow(e.Key)}]; ok {
				return &ConflictError{e.Index, i, Row{Values: slices.Clone(rows[earlier].Values)}}
			}
			seen[key{e.Index, borrow(e.Key)}] = i
		}
	}
	return nil
}

// ascending recognises the usual load, in which each unique key is greater than
// that of the row before.
func ascending(rows []NewRow) bool {
	for i := 1; i < len(rows); i++ {
		before := rows[i-1].Entries
		for j, e := range rows[i].Entries {
			if e.Unique && (j >= len(before) || !before[j].Unique || before[j].Index != e.Index || bytes.Compare(before[j].Key, e.Key) >= 0) {
				return false
			}
		}
	}
	return true
}

// keyChecker looks for the holders of unique keys, under the store's mutex.
type keyChecker struct {
	txn   *Txn
	table *Table
	// Each index has its iterator, which is quick to move a little way forward.
	iterators []indexIterator
}

type indexIterator struct {
	index Space
	*pebble.Iterator
}

func (c *keyChecker) close() {
	for _, it := range c.iterators {
		_ = it.Close() // check has reported any error
	}
}

func (c *keyChecker) iterator(index Space) (*pebble.Iterator, error) {
	for _, it := range c.iterators {
		if it.index == index {
			return it.Iterator, nil
		}
	}
	it, err := c.txn.store.db.NewIter(Range{Index: index}.bounds())
	if err == nil {
		c.iterators = append(c.iterators, indexIterator{index, it})
	}
	return it, readError(err)
}

func (t *Txn) checkNewRows(table *Table, rows []NewRow, repeat *ConflictError) (*rival, error) {
	c := keyChecker{txn: t, table: table}
	defer c.close()
	for i, row := range rows {
		for _, e := range row.Entries {
			if r, err := c.check(e, 0, i); r != nil || err != nil {
				return r, err
			}
			if repeat != nil && repeat.Position == i && repeat.Index == e.Index {
				return nil, repeat
			}
		}
	}
	return nil, nil
}

// check reports a row other than self that has e's key, or a transaction on
// whose outcome that depends.
func (c *keyChecker) check(e Entry, self RowID, position int) (*rival, error) {
	if !e.Unique {
		return nil, nil
	}
	it, err := c.iterator(e.Index)
	if err != nil {
		return nil, err
	}
	s := c.txn.store
	s.probe = entryPrefix(s.probe[:0], e.Index, e.Key)
	prefix := len(s.probe)
	// The limit keeps the seek from crossing the tombstones of greater keys.
	s.probe = append(s.probe, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff)
	key, limit := s.probe[:prefix], s.probe
	for at := it.SeekGEWithLimit(key, limit); at == pebble.IterValid && bytes.HasPrefix(it.Key(), key); at = it.NextWithLimit(limit) {
		row := keyRow(it.Key())
		if row == self {
			continue
		}
		h, err := s.head(c.table.Space, row)
		if err != nil {
			return nil, err
		}
		if h == nil {
			continue
		}
		if r, err := c.undecided(h.version, it.Value()); r != nil || err != nil {
			return r, err
		}
		if !h.deleted && covers(it.Value(), h.number) {
			conflict := &ConflictError{Index: e.Index, Position: position}
			if err := conflict.Row.decode(row, &h.version); err != nil {
				return nil, err
			}
			return nil, conflict
		}
	}
	return nil, readError(it.Error())
}

// undecided returns v's writer if that is another open transaction, which may
// yet leave the row with a version in spans.
func (c *keyChecker) undecided(v version, spans []byte) (*rival, error) {
	s, writer := c.txn.store, v.writer
	if writer == c.txn.ID() || s.txns.find(writer) == nil {
		return nil, nil
	}
	for v.deleted || !covers(spans, v.number) {
		if v.writer != writer {
			return nil, nil
		}
		if ok, err := stepBack(s.db, &v); !ok {
			return nil, err
		}
	}
	return s.txns.watch(writer), nil
}
