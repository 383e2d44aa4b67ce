package rowstore

import (
	"bytes"
	"context"
	"slices"
)

// buildBytes is how much of a new index is written at a time.
const buildBytes = 256 << 10

// BuildIndex fills a space that t has created with the entries of every unpurged
// version of a table, which the caller has locked against other writers. It
// returns a *ConflictError if two live rows share a unique key.
func (t *Txn) BuildIndex(ctx context.Context, table *Table, index Space, load []int,
	entries func(row *Row, live bool) ([]Entry, error),
) error {
	s := t.store
	if err := s.awaitUndoing(ctx); err != nil {
		return err
	}
	frozen := s.db.NewSnapshot()
	defer frozen.Close()
	b := builder{table: table, index: index, load: load, entries: entries, columns: columnReader{from: frozen, space: table.Space}}
	defer b.columns.close()
	b.record.reset(indexRows, index, 0)
	flush := func() error {
		defer b.record.reset(indexRows, index, 0)
		need := needRoom
		if len(b.record.arena) == 0 { // so that TRUNCATE works on a full disk
			need = needNothing
		}
		return t.write(ctx, need, func() (*rival, error) { return nil, t.submit(&b.record) })
	}
	err := eachChain(ctx, frozen, table.Space, func(id RowID, chain []version) error {
		if err := b.addRow(id, chain); err != nil || len(b.record.arena) < buildBytes {
			return err
		}
		return flush()
	})
	if err == nil {
		err = flush()
	}
	if err != nil || !b.unique {
		return err
	}
	return t.findDuplicate(ctx, &b)
}

// builder gathers the entries of a new index.
type builder struct {
	table   *Table
	index   Space
	load    []int
	entries func(*Row, bool) ([]Entry, error)
	columns columnReader

	record record
	row    Row
	found  []versionEntry
	spans  spans
	unique bool // some entry is
}

type versionEntry struct {
	key    string
	number uint64
}

func (b *builder) addRow(id RowID, chain []version) error {
	r, newest := &b.record, &chain[len(chain)-1]
	b.found = b.found[:0]
	for i := range chain {
		v := &chain[i]
		if v.deleted {
			continue
		}
		if err := b.columns.read(id, v, b.load, &b.row); err != nil {
			return err
		}
		entries, err := b.entries(&b.row, v == newest)
		if err != nil {
			return err
		}
		for _, e := range entries {
			b.found, b.unique = append(b.found, versionEntry{r.entryKey(e, id), v.number}), b.unique || e.Unique
		}
	}
	slices.SortStableFunc(b.found, func(x, y versionEntry) int { return bytes.Compare(bytesOf(x.key), bytesOf(y.key)) })
	for rest := b.found; len(rest) > 0; {
		key := rest[0].key
		for b.spans = b.spans[:0]; len(rest) > 0 && rest[0].key == key; rest = rest[1:] {
			if last, n := len(b.spans)-1, rest[0].number; last >= 0 && b.spans[last].to >= n {
				b.spans[last].to = n + 1
			} else {
				b.spans = append(b.spans, span{n, n + 1})
			}
		}
		first, last := &b.spans[0], &b.spans[len(b.spans)-1]
		if first.from == chain[0].number {
			first.from = 0
		}
		if last.to > newest.number {
			last.to = forever
		}
		r.pairs = append(r.pairs, pair{key, r.keep(b.spans.encode(r.arena))})
		// The transactions that ended these spans knew nothing of this index.
		if first.to != forever {
			r.removed = append(r.removed, removal{key, newest.number})
		}
	}
	return nil
}

// findDuplicate reads the new index in order, and looks at the rows only where
// neighbours have the same key.
func (t *Txn) findDuplicate(ctx context.Context, b *builder) error {
	var key, previous []byte
	var live int
	var before RowID
	var beforeSpans []byte
	consider := func(id RowID, spans []byte) error {
		h, err := t.store.head(b.table.Space, id)
		if h == nil || h.deleted || !covers(spans, h.number) {
			return err
		}
		live++
		if live != 2 {
			return nil
		}
		// The key may be exempt, as one with a NULL is.
		conflict := &ConflictError{Index: b.index}
		if err := b.columns.read(id, &h.version, b.load, &conflict.Row); err != nil {
			return err
		}
		entries, err := b.entries(&conflict.Row, true)
		if err == nil && slices.ContainsFunc(entries, func(e Entry) bool { return e.Unique && bytes.Equal(e.Key, key) }) {
			return conflict
		}
		return err
	}
	return each(t.store.db, Range{Index: b.index}.bounds(), func(full, spans []byte) error {
		key = full[partBytes : len(full)-rowBytes]
		if previous == nil || !bytes.Equal(key, previous) {
			previous, before, beforeSpans, live = append(previous[:0], key...), keyRow(full), append(beforeSpans[:0], spans...), 0
			return context.Cause(ctx)
		}
		if first := before; first != 0 {
			before = 0
			if err := consider(first, beforeSpans); err != nil {
				return err
			}
		}
		if live >= 2 {
			return nil
		}
		return consider(keyRow(full), spans)
	})
}
