package rowstore

import (
	"slices"

	"github.com/cockroachdb/pebble/v2"

	"yisql/internal/lang/types"
)

// Snapshot reads the rows as they were at one moment. It holds back purging
// until it is released.
type Snapshot struct {
	store *Store
	view  *view
	// own is the reader's transaction, and the first of its steps not to see.
	own       Version
	released  bool
	shortcuts shortcuts
}

// Snapshot returns one that sees what is committed now.
func (s *Store) Snapshot() *Snapshot { return &Snapshot{store: s, view: s.txns.acquire()} }

// Snapshot starts a command. It sees what is committed now and what t has
// written so far, but nothing that t writes later.
func (t *Txn) Snapshot() *Snapshot { return t.snapshot(t.store.txns.acquire()) }

// SnapshotAt is like Snapshot, but sees other transactions as base does.
func (t *Txn) SnapshotAt(base *Snapshot) *Snapshot {
	base.view.users.Add(1)
	return t.snapshot(base.view)
}

func (t *Txn) snapshot(v *view) *Snapshot {
	return &Snapshot{store: t.store, view: v, own: Version{t.ID(), t.step}}
}

// Release ends the use of s. Further calls do nothing.
func (s *Snapshot) Release() {
	if !s.released {
		s.released = true
		s.view.users.Add(-1)
	}
}

func (s *Snapshot) sees(t *Table, v Version) bool {
	if v.writer == s.own.writer {
		return v.step < s.own.step
	}
	return s.view.sees(v.writer) || v.writer == t.FilledBy
}

// SeesAll reports whether s sees each of some transactions, which are in order, or is its own.
func (s *Snapshot) SeesAll(writers []TxnID) bool {
	firstLater, _ := slices.BinarySearch(writers, s.view.next)
	unseen := func(txn TxnID) bool {
		_, wrote := slices.BinarySearch(writers, txn)
		return wrote && txn != s.own.writer
	}
	return !slices.ContainsFunc(writers[firstLater:], unseen) && !slices.ContainsFunc(s.view.open, unseen)
}

// head returns nil for a row that has none.
func (s *Store) head(space Space, row RowID) (*head, error) {
	var h head
	if found, err := s.heads.get(s.db, space, row, &h); !found || err != nil {
		return nil, err
	}
	return &h, nil
}

// Get reads the version of a row that s sees, if there is one.
func (s *Snapshot) Get(t *Table, id RowID, into *Row) (bool, error) {
	if id >= 1<<(8*rowBytes) {
		return false, nil
	}
	var h head
	if found, err := s.store.heads.get(s.store.db, t.Space, id, &h); !found || err != nil {
		return false, err
	}
	return s.read(t, id, &h.version, into)
}

// Expect is a hint that Get will soon be asked for these rows.
func (s *Snapshot) Expect(t *Table, rows []uint64) { s.store.heads.warm(t.Space, rows) }

// read finds the version that s sees, starting from one that was the head at
// some time after s was taken.
func (s *Snapshot) read(t *Table, id RowID, v *version, into *Row) (bool, error) {
	if !s.sees(t, v.Version) {
		older := *v
		if ok, err := s.walkBack(t, id, &older); !ok {
			return false, err
		}
		v = &older
	}
	if v.deleted {
		return false, nil
	}
	err := into.decode(id, v)
	return err == nil, err
}

func (s *Snapshot) walkBack(t *Table, id RowID, v *version) (bool, error) {
	space := t.Space
	row := rowName{space, id}
	if known, ok := s.shortcuts.find(row); ok {
		*v = version{Version: known.Version, number: known.number}
	}
	if ok, err := s.descend(s.store.db, t, row, v); ok || err != nil || v.number == 1 {
		return ok, err
	}
	// A rollback took the chain from under us. Start again where none can.
	frozen := s.store.db.NewSnapshot()
	defer frozen.Close()
	var h head
	if found, err := readHead(frozen, space, id, &h); !found || err != nil {
		return false, err
	}
	*v = h.version
	if ok, err := s.descend(frozen, t, row, v); ok || err != nil || v.number == 1 {
		return ok, err
	}
	return false, damaged("row %d of space %d has lost version %d", id, space, v.number-1)
}

// descend steps back until s sees v, or the chain ends.
func (s *Snapshot) descend(from pebble.Reader, t *Table, row rowName, v *version) (ok bool, err error) {
	var end shortcut
	for ok = true; ok && !s.sees(t, v.Version); ok, err = stepBack(from, v) {
		end = shortcut{v.Version, v.number, end.length + 1}
	}
	s.store.oldVersionsRead.Add(uint64(end.length))
	if ok || v.number == 1 {
		s.shortcuts.note(row, end)
	}
	return ok, err
}

// Load fetches a detached column of a row, which may be newer than s.
func (s *Snapshot) Load(t *Table, row *Row, column int) error {
	return load(s.store.db, t.Space, row, column)
}

func load(from pebble.Reader, space Space, row *Row, columns ...int) error {
	for _, column := range columns {
		id := row.VectorID(column)
		if id == 0 || column == StampColumn {
			continue
		}
		data, found, err := get(from, vectorKey(make([]byte, 0, 32), space, row.ID, vectorRef{column, id}))
		if err != nil {
			return err
		}
		if !found {
			return missingVector(space, row.ID, column)
		}
		row.Values[column] = types.TextValue(data)
	}
	return nil
}

func missingVector(space Space, row RowID, column int) error {
	return damaged("row %d of space %d has lost the value of column %d", row, space, column+1)
}
