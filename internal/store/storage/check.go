package storage

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cespare/xxhash/v2"

	"yisql/internal/lang/catalog"
	"yisql/internal/store/rowstore"
	"yisql/vecindex"
)

// Check verifies both stores, and every index against its table. It reports
// damage that opening met, even if that has been mended since. Nothing may write
// while it runs.
func (s *Store) Check(ctx context.Context, committed *catalog.Catalog) error {
	s.mu.Lock()
	faults := slices.Clone(s.damage)
	s.mu.Unlock()
	if err := errors.Join(append(faults, s.Rows.Check(ctx), s.file.Check(ctx))...); err != nil {
		return err
	}
	for g := range s.graphs.all() {
		if g.rebuilt != nil {
			select {
			case <-g.rebuilt:
			case <-ctx.Done():
				return context.Cause(ctx)
			}
		}
	}
	if err := s.Settle(ctx, nil); err != nil {
		return err
	}
	for _, def := range catalog.All[*catalog.Index](committed) {
		if err := s.checkIndex(ctx, committed, def); err != nil {
			faults = append(faults, fmt.Errorf("index %s: %w", committed.QualifiedName(def.OID), err))
		}
	}
	return errors.Join(faults...)
}

func (s *Store) checkIndex(ctx context.Context, committed *catalog.Catalog, def *catalog.Index) error {
	rules, err := s.config.Rules(committed, def)
	if err != nil {
		return err
	}
	x, err := NewIndexer(rules, def.OID, s.config.Frames)
	if err != nil {
		return err
	}
	if def.Kind == catalog.Graph {
		return s.checkGraph(ctx, x)
	}
	return s.checkTree(ctx, x)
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

func (s *Store) checkGraph(ctx context.Context, x *Indexer) error {
	graph := s.Graph(x.def)
	if graph == nil {
		return errors.New("it is damaged")
	}
	var held, wanted tally
	err := graph.Check(ctx, func(e vecindex.Entry) error {
		held.add(e.Row, e.ID, e.Vector)
		return nil
	})
	if err != nil {
		return err
	}
	err = s.eachEntry(ctx, x, func(e vecindex.Entry) error {
		if !HasDirection(x.def, e.Vector) {
			return nil
		}
		wanted.add(e.Row, e.ID, e.Vector)
		if !graph.Has(e.Row, e.ID) {
			return fmt.Errorf("it lacks the vector of row %d", e.Row)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return held.differsFrom(wanted)
}

// checkTree compares the rows that a b-tree or inverted index yields with those
// that should be in it.
func (s *Store) checkTree(ctx context.Context, x *Indexer) error {
	snapshot := s.Rows.Snapshot()
	defer snapshot.Release()
	var held, wanted tally
	var list entryList
	err := eachRow(ctx, snapshot.Scan(&x.table.Rows, x.table.Detached(x.Inputs)), func(row *rowstore.Row) error {
		x.table.spread(row, x.frame.Slots)
		list.reset()
		err := x.addEntries(&list)
		for range list.entries {
			wanted.add(uint64(row.ID), 0, nil)
		}
		return err
	})
	if err != nil {
		return err
	}
	err = eachRow(ctx, snapshot.IndexScan(&x.table.Rows, rowstore.Range{Index: rowstore.Space(x.def.Space)}, false, nil), func(row *rowstore.Row) error {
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
