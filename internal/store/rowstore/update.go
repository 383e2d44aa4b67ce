package rowstore

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"yisql/internal/lang/types"
)

// Change describes a row's next version.
type Change struct {
	Values []types.Value
	// Keep marks the detached columns that keep their value and its id.
	Keep      []bool
	KeepStamp bool
	// The entries before and after, of at least the indexes in which they differ.
	OldEntries, NewEntries []Entry
}

// Update replaces row, which on Done holds the new version. It locks the row
// ForUpdate if a unique key changes, and else ForNoKeyUpdate. Unique keys are
// checked as by Insert.
func (t *Txn) Update(ctx context.Context, table *Table, row *Row, change Change) (outcome Outcome, err error) {
	s := t.store
	added, removed := difference(change.NewEntries, change.OldEntries), difference(change.OldEntries, change.NewEntries)
	mode := ForNoKeyUpdate
	if unique := func(e Entry) bool { return e.Unique }; slices.ContainsFunc(added, unique) || slices.ContainsFunc(removed, unique) {
		mode = ForUpdate
	}
	err = t.write(ctx, needRoom.unlessCatalog(table), func() (*rival, error) {
		c, err := t.claim(table, row, mode)
		outcome = c.outcome
		if !c.granted() || err != nil {
			return c.rival, err
		}
		if rival, err := t.checkNewKeys(table, row.ID, added); rival != nil || err != nil {
			return rival, err
		}
		r := s.record.reset(updateRow, table.Space, row.ID)
		r.flag, r.logged = mode == ForUpdate, table.LogVectors
		fresh := s.newID()
		stamp := fresh
		if change.KeepStamp {
			stamp = row.VectorID(StampColumn)
		}
		r.addBody(table, row.ID, change.Values, stamp, fresh, change.Keep, row)
		for _, e := range added {
			r.added = append(r.added, r.entryKey(e, row.ID))
		}
		for _, e := range removed {
			r.removed = append(r.removed, removal{r.entryKey(e, row.ID), row.number + 1})
		}
		if err := t.submit(r); err != nil {
			return nil, err
		}
		return nil, row.become(r, change.Values)
	})
	return outcome, err
}

// become turns r into the version that an updateRow record has made of it, with
// the detached values that are at hand.
func (r *Row) become(update *record, values []types.Value) error {
	if len(values) > 0 && len(r.Values) > 0 && &values[0] == &r.Values[0] {
		values = slices.Clone(values)
	}
	body := string(bytesOf(update.bodies[0]))
	if err := r.decode(r.ID, &version{Version: Version{update.txn, update.step}, number: r.number + 1, body: body}); err != nil {
		return err
	}
	for _, v := range r.vectors[1:] {
		r.Values[v.column] = values[v.column]
	}
	return nil
}

func (t *Txn) checkNewKeys(table *Table, row RowID, entries []Entry) (*rival, error) {
	c := keyChecker{txn: t, table: table}
	defer c.close()
	for _, e := range entries {
		if r, err := c.check(e, row, 0); r != nil || err != nil {
			return r, err
		}
	}
	return nil, nil
}

// Delete removes row, whose entries are given.
func (t *Txn) Delete(ctx context.Context, table *Table, row *Row, entries []Entry) (outcome Outcome, err error) {
	err = t.write(ctx, needReserve.unlessCatalog(table), func() (*rival, error) {
		c, err := t.claim(table, row, ForUpdate)
		outcome = c.outcome
		if !c.granted() || err != nil {
			return c.rival, err
		}
		r := t.store.record.reset(deleteRow, table.Space, row.ID)
		r.logged = table.LogVectors
		for _, e := range entries {
			r.removed = append(r.removed, removal{r.entryKey(e, row.ID), forever})
		}
		return nil, t.submit(r)
	})
	return outcome, err
}

func compareEntries(a, b Entry) int {
	return cmp.Or(cmp.Compare(a.Index, b.Index), bytes.Compare(a.Key, b.Key))
}

// distinct returns entries in order and without repeats, leaving its argument alone.
func distinct(entries []Entry) []Entry {
	if len(entries) < 2 {
		return entries
	}
	entries = slices.Clone(entries)
	slices.SortFunc(entries, compareEntries)
	return slices.CompactFunc(entries, func(a, b Entry) bool { return compareEntries(a, b) == 0 })
}

// difference returns the entries of a that b lacks, each once.
func difference(a, b []Entry) (only []Entry) {
	b = distinct(b)
	for _, e := range distinct(a) {
		if _, found := slices.BinarySearchFunc(b, e, compareEntries); !found {
			only = append(only, e)
		}
	}
	return only
}
