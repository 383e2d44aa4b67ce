package index

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cespare/xxhash/v2"

	"yisql/internal/lang/catalog"
	"yisql/internal/store/rowstore"
)

// Check verifies the rows, the files, and every index against its table. It reports
// damage that opening met, even if that has been mended since. Nothing may write
// while it runs.
func (m *Manager) Check(ctx context.Context, committed *catalog.Catalog) error {
	m.mu.Lock()
	faults := slices.Clone(m.damage)
	m.mu.Unlock()
	found := errors.Join(append(faults, m.rows.Check(ctx))...)
	for _, file := range m.files {
		found = errors.Join(found, file.Check(ctx))
	}
	if found != nil {
		return found
	}
	for d := range m.derived.all() {
		if d.rebuilt != nil {
			select {
			case <-d.rebuilt:
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		}
	}
	if err := m.Settle(ctx, nil); err != nil {
		return err
	}
	for _, def := range catalog.All[*catalog.Index](committed) {
		if err := m.checkIndex(ctx, committed, def); err != nil {
			faults = append(faults, fmt.Errorf("index %s: %w", committed.QualifiedName(def.OID), err))
		}
	}
	return errors.Join(faults...)
}

func (m *Manager) checkIndex(ctx context.Context, committed *catalog.Catalog, def *catalog.Index) error {
	rules, err := m.config.Rules(committed, def)
	if err != nil {
		return err
	}
	x, err := m.OpenIndexer(rules, def.OID, m.config.Frames)
	if err != nil {
		return err
	}
	if x.method.Derived != nil {
		return m.checkDerived(ctx, x)
	}
	return m.checkInBatch(ctx, x)
}

// tally summarises a set of entries, whatever their order, in constant memory.
type tally struct{ count, sum uint64 }

func (t *tally) add(row, id uint64, content []byte) {
	t.count++
	t.sum += (xxhash.Sum64(content) | 1) * (row*0x9e3779b97f4a7c15 ^ id*0xc2b2ae3d27d4eb4f | 1)
}

func (t tally) differsFrom(wanted tally) error {
	switch {
	case t.count != wanted.count:
		return fmt.Errorf("it has %d entries, and its table calls for %d", t.count, wanted.count)
	case t.sum != wanted.sum:
		return errors.New("its entries differ from its table's values")
	}
	return nil
}

func (m *Manager) checkDerived(ctx context.Context, x *Indexer) error {
	structure := m.Structure(x.Def)
	if structure == nil {
		return errors.New("it is damaged")
	}
	var held, wanted tally
	err := structure.Check(ctx, func(e Entry) error {
		held.add(e.Row, e.ID, e.Vector)
		return nil
	})
	if err != nil {
		return err
	}
	err = m.eachEntry(ctx, x, func(e Entry) error {
		if !x.Keeps(e.Vector) {
			return nil
		}
		if digest := x.method.Derived.Digest; digest != nil {
			e.Vector = digest(x.Def, e.Vector)
		}
		wanted.add(e.Row, e.ID, e.Vector)
		if !structure.Has(e.Row, e.ID) {
			return fmt.Errorf("it lacks the vector of row %d", e.Row)
		}
		return nil
	}, func(rowstore.TxnID) {})
	if err != nil {
		return err
	}
	return held.differsFrom(wanted)
}

// checkInBatch compares the rows that an in-batch index yields with those
// that should be in it.
func (m *Manager) checkInBatch(ctx context.Context, x *Indexer) error {
	snapshot := m.rows.Snapshot()
	defer snapshot.Release()
	var held, wanted tally
	var list EntryList
	err := eachRow(ctx, snapshot.Scan(&x.table.Rows, x.table.Detached(x.Inputs)), func(row *rowstore.Row) error {
		x.table.Spread(row, x.frame.Slots)
		list.Reset()
		err := x.AddEntries(&list)
		for range list.Entries {
			wanted.add(uint64(row.ID), 0, nil)
		}
		return err
	})
	if err != nil {
		return err
	}
	err = eachRow(ctx, snapshot.IndexScan(&x.table.Rows, rowstore.Range{Index: rowstore.Space(x.Def.Space)}, false, nil), func(row *rowstore.Row) error {
		held.add(uint64(row.ID), 0, nil)
		return nil
	})
	if err != nil {
		return err
	}
	return held.differsFrom(wanted)
}

func eachRow(ctx context.Context, cursor *rowstore.Cursor, visit func(*rowstore.Row) error) error {
	defer cursor.Close()
	var row rowstore.Row
	for ctx.Err() == nil {
		if ok, err := cursor.Next(&row); !ok || err != nil {
			return err
		}
		if err := visit(&row); err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}
