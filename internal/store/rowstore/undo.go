package rowstore

import (
	"github.com/cockroachdb/pebble/v2"
)

// undo is what one step of a transaction leaves behind: for older snapshots the
// version that it replaced, and the means both to take it back and to purge it.
type undo struct {
	kind     kind
	previous version // number 0 if there is none
	space    Space
	row      RowID
	rows     uint64 // how many were inserted
	added    []string
	removed  []removal
	// gone lists the vectors that previous was the last to have.
	gone []vectorRef
}

func (u *undo) encode(dst []byte) []byte {
	var small [64]byte
	header := u.previous.encodeHeader(small[:0])
	dst = putUints(dst, uint64(u.kind), uint64(len(header)+len(u.previous.body)))
	dst = append(append(dst, header...), u.previous.body...)
	dst = putUints(dst, uint64(u.space), uint64(u.row), u.rows, uint64(len(u.gone)))
	for _, v := range u.gone {
		dst = putUints(dst, uint64(v.column-StampColumn), v.id)
	}
	return putRemovals(putStrings(dst, u.added), u.removed)
}

func (u *undo) decode(data string) error {
	d := decoder{rest: data}
	*u = undo{kind: kind(d.uint()), added: u.added[:0], removed: u.removed[:0], gone: u.gone[:0]}
	if err := u.previous.decode(d.string()); err != nil {
		return err
	}
	u.space, u.row, u.rows = Space(d.uint()), RowID(d.uint()), d.uint()
	for range d.count() {
		u.gone = append(u.gone, vectorRef{int(d.uint()) + StampColumn, d.uint()})
	}
	u.added, u.removed = d.strings(u.added), d.removals(u.removed)
	return d.finish("an undo record")
}

// weight is about the number of keys that undoing or purging u touches.
func (u *undo) weight() int {
	return 1 + int(u.rows) + len(u.added) + len(u.removed) + len(u.gone) + len(u.previous.body)>>10
}

// chunkWeight is how much is undone or purged in one hold of the store's mutex.
const chunkWeight = 512

// maxBriefSteps is the most undo records that a commit deletes itself.
const maxBriefSteps = 16

func (b *batch) saveUndo(t *txnState, r *record, u *undo) {
	u.kind, u.space, u.row = r.kind, r.space, r.row
	b.key, b.value = undoKey(b.key[:0], r.txn, r.step), u.encode(b.value[:0])
	b.set(b.key, b.value)
	t.lastStep, t.weight = r.step, t.weight+u.weight()
	if r.space == Catalog {
		t.noteCatalogRows(r)
	}
	t.needsPurge = t.needsPurge || r.kind != insertRows && r.kind != createSpace || len(t.steps) == maxBriefSteps
	if !t.needsPurge {
		t.steps = append(t.steps, r.step)
	}
}

func (t *txnState) noteCatalogRows(r *record) {
	if t.wroteCatalog && t.catalogRows == nil {
		return
	}
	t.wroteCatalog = true
	for i := range max(len(r.bodies), 1) {
		t.catalogRows = append(t.catalogRows, r.row+RowID(i))
	}
}

// eachUndo visits a transaction's undo records between two steps, inclusive,
// the last one first, until visit returns false.
func eachUndo(from pebble.Reader, txn TxnID, first, last uint64, visit func(step uint64, u *undo) (bool, error)) error {
	if first > last {
		return nil
	}
	it, err := from.NewIter(&pebble.IterOptions{LowerBound: undoKey(nil, txn, first), UpperBound: undoKey(nil, txn, last+1)})
	if err != nil {
		return readError(err)
	}
	defer it.Close()
	var u undo
	for ok := it.Last(); ok; ok = it.Prev() {
		if err := u.decode(string(it.Value())); err != nil {
			return err
		}
		if more, err := visit(keyNumber(it.Key()), &u); !more || err != nil {
			return err
		}
	}
	return readError(it.Error())
}

// nextChunk returns the step from which to undo next, on the way back to goal.
// The caller holds the mutex.
func (s *Store) nextChunk(t *txnState, goal uint64) (uint64, error) {
	if t.weight <= chunkWeight {
		return goal, nil
	}
	from, weight := goal, 0
	err := eachUndo(s.db, t.id, goal, t.lastStep, func(step uint64, u *undo) (bool, error) {
		weight += u.weight()
		if weight >= chunkWeight {
			from = step
		}
		return weight < chunkWeight, nil
	})
	return from, err
}

func (b *batch) undoSteps(t *txnState, r *record) error {
	if r.flag {
		b.cancel(numberKey(nil, openPrefix, t.id))
	}
	return eachUndo(b.store.db, t.id, r.step, t.lastStep, func(step uint64, u *undo) (bool, error) {
		b.cancel(undoKey(nil, t.id, step))
		switch u.kind {
		case insertRows:
			return true, b.undoInsert(u)
		case updateRow, deleteRow:
			return true, b.undoReplace(u)
		case createSpace:
			b.freeSpace(u.space)
		}
		return true, nil
	})
}

func (b *batch) undoInsert(u *undo) error {
	for i := range RowID(u.rows) {
		var h head
		found, err := readHead(b.reader, u.space, u.row+i, &h)
		if !found || err != nil {
			return err // the table has been dropped meanwhile
		}
		if b.vectors, err = vectorsOnlyIn(b.vectors[:0], &h.version, nil, &b.row); err != nil {
			return err
		}
		b.dropVectors(u.space, u.row+i, b.vectors)
		b.setHead(u.space, u.row+i, head{})
	}
	b.count(u.space, false).rows -= int64(u.rows)
	for _, key := range u.added {
		b.delete(bytesOf(key))
	}
	return nil
}

func (b *batch) undoReplace(u *undo) error {
	var h head
	found, err := readHead(b.reader, u.space, u.row, &h)
	if !found || err != nil {
		return err // the table has been dropped meanwhile
	}
	b.setHead(u.space, u.row, head{u.previous, h.lockers})
	if h.deleted {
		b.count(u.space, false).rows++
		return nil
	}
	if b.vectors, err = vectorsOnlyIn(b.vectors[:0], &h.version, &u.previous, &b.row); err != nil {
		return err
	}
	b.dropVectors(u.space, u.row, b.vectors)
	keys := u.added
	for _, e := range u.removed {
		keys = append(keys, e.key)
	}
	for _, key := range keys {
		if err := b.editEntry(key, spans.undo, h.number); err != nil {
			return err
		}
	}
	return nil
}

// undone follows the write of an undoSteps record.
func (s *Store) undone(t *txnState, r *record) {
	t.lastStep = min(t.lastStep, r.step-1)
	for len(t.steps) > 0 && t.steps[len(t.steps)-1] >= r.step {
		t.steps = t.steps[:len(t.steps)-1]
	}
	t.releaseLocks(r.step)
	if r.flag {
		s.txns.end(t)
	}
	s.txns.wake(t)
}
