package index

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

var errBuildStopped = errors.New("the build has stopped reading")

// Build fills a new index from its table, which the caller has locked against
// other writers. A derived index stays until it is passed to EndBuilds.
func (m *Manager) Build(ctx context.Context, txn *rowstore.Txn, rules *plan.Rules, def *catalog.Index,
	env *types.Env, frames Frames, progress func(done int),
) error {
	// Purging first spares the index the dead rows, and the user their errors.
	if err := m.rows.Purge(ctx); err != nil {
		return err
	}
	if m.fileOf(def) == nil {
		return m.buildInBatch(ctx, txn, rules, def, env, frames, progress)
	}
	d := m.startDerived(def, rules)
	if err := m.fillChecked(ctx, d, frames, progress); err != nil {
		return err
	}
	// Nothing came meanwhile, and what went is invisible until it is fed.
	d.reached.Store(int32(ready))
	return nil
}

// BuildBesideWriters fills a new derived index while its table is written. Publish must
// commit the index to the catalog at a moment when no writer is at work. Until
// the index is ready, searches are exact. It stays until it is passed to
// EndBuilds.
func (m *Manager) BuildBesideWriters(ctx context.Context, rules *plan.Rules, def *catalog.Index,
	frames Frames, progress func(done int), publish func() error,
) error {
	if err := m.rows.Purge(ctx); err != nil {
		return err
	}
	d := m.startDerived(def, rules)
	if err := publish(); err != nil {
		return err
	}
	if err := m.fillChecked(ctx, d, frames, progress); err != nil {
		return err
	}
	return m.catchUp(ctx, d)
}

// startDerived registers an index that the caller will fill.
func (m *Manager) startDerived(def *catalog.Index, rules *plan.Rules) *derived {
	d := &derived{def: def, rules: rules, uncommitted: true}
	m.mu.Lock()
	defer m.mu.Unlock()
	d.position.Store(m.rows.LogEnd())
	m.derived.put(d)
	return d
}

func (m *Manager) fillChecked(ctx context.Context, d *derived, frames Frames, progress func(done int)) error {
	if err := m.fill(ctx, d, frames, progress); err != nil || d.structure.Len() == 0 {
		return err
	}
	// Its pages may all be in memory still, with no room for them on the disk.
	return m.rows.CheckRoom(ctx)
}

func (m *Manager) buildInBatch(ctx context.Context, txn *rowstore.Txn, rules *plan.Rules, def *catalog.Index,
	env *types.Env, frames Frames, progress func(done int),
) error {
	x, err := m.OpenIndexer(rules, def.OID, frames)
	if err != nil {
		return err
	}
	x.frame.SetContext(ctx)
	var list EntryList
	done := 0
	err = txn.BuildIndex(ctx, &x.table.Rows, rowstore.Space(def.Space), x.table.Detached(x.Inputs),
		func(row *rowstore.Row, _ bool) ([]rowstore.Entry, error) {
			done++
			progress(done)
			x.table.Spread(row, x.frame.Slots)
			list.Reset()
			err := x.AddEntries(&list)
			return list.Entries, err
		})
	if conflict, ok := errors.AsType[*rowstore.ConflictError](err); ok {
		refusal := pgerr.New(pgerr.UniqueViolation, `could not create unique index "%s"`, def.Name)
		refusal.Table, refusal.Constraint = rules.Table.Name, def.Name
		if conflict.Row.ID != 0 {
			x.table.Spread(&conflict.Row, x.frame.Slots)
			refusal.Detail = "Key " + x.DescribeKey(env) + " is duplicated."
		}
		return refusal
	}
	return err
}

// fill builds d from every version that is not yet purged, and hands it to
// the feeder.
func (m *Manager) fill(ctx context.Context, d *derived, frames Frames, progress func(done int)) error {
	x, err := m.compile(d, frames)
	if err != nil {
		return err
	}
	x.frame.SetContext(ctx)
	if d.indexer, err = m.compile(d, m.config.Frames); err != nil {
		return err
	}
	if d.structure, err = m.fileOf(d.def).Create(d.def); err != nil {
		return err
	}
	if progress == nil {
		progress = func(int) {}
	}
	changers := map[rowstore.TxnID]bool{}
	entries := func(yield func(Entry, error) bool) {
		err := m.eachEntry(ctx, x, func(entry Entry) error {
			if !yield(entry, nil) {
				return errBuildStopped
			}
			return nil
		}, func(writer rowstore.TxnID) { changers[writer] = true })
		if err != nil && !errors.Is(err, errBuildStopped) {
			yield(Entry{}, err)
		}
	}
	if err := d.structure.Build(ctx, int(m.rows.RowCount(x.table.Rows.Space)), entries, progress); err != nil {
		return err
	}
	d.changers = slices.Sorted(maps.Keys(changers))
	m.checkpoints.due.Store(true)
	return nil
}

func (m *Manager) compile(d *derived, frames Frames) (_ *Indexer, err error) {
	defer m.contain(d, &err)
	return m.OpenIndexer(d.rules, d.def.OID, frames)
}

// catchUp makes ready an index that is behind the log, while others write. Writers
// insert for themselves from the first step on, so whatever they skipped lies
// before the log's end as it is read in the second.
func (m *Manager) catchUp(ctx context.Context, d *derived) error {
	d.reached.Store(int32(fed))
	for end := m.rows.LogEnd(); m.awaitFeeder(ctx, end) != nil; { // the feeder says why, and pauses
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	d.reached.Store(int32(ready))
	return nil
}

// EachEntry visits what a derived index would hold if it were built now.
func (m *Manager) EachEntry(ctx context.Context, c *catalog.Catalog, def *catalog.Index, visit func(Entry) error) error {
	rules, err := m.config.Rules(c, def)
	if err != nil {
		return err
	}
	x, err := m.OpenIndexer(rules, def.OID, m.config.Frames)
	if err != nil {
		return err
	}
	x.frame.SetContext(ctx)
	return m.eachEntry(ctx, x, visit, func(rowstore.TxnID) {})
}

// eachEntry visits, once each, the entries that x's index should have.
//
// Versions from before the index may share an id and yet differ in its keys. The
// newest counts, and changed hears of each transaction that made such a difference.
func (m *Manager) eachEntry(ctx context.Context, x *Indexer, visit func(Entry) error, changed func(rowstore.TxnID)) error {
	table := x.table.Rows
	table.LogVectors = true
	var last Entry // versions that share an id follow each other
	present := false
	flush := func() error {
		if !present {
			return nil
		}
		return visit(last)
	}
	err := m.rows.Versions(ctx, &table, x.table.Detached(x.Inputs), func(row *rowstore.Row) error {
		entry, ok, err := x.entry(row)
		if err != nil {
			return err
		}
		entry.Row, entry.ID = uint64(row.ID), row.VectorID(x.Carrier)
		switch {
		case entry.Row != last.Row || entry.ID != last.ID:
			err = flush()
		case ok != present || !bytes.Equal(entry.Vector, last.Vector):
			changed(row.Writer())
		}
		last, present = entry, ok
		return err
	})
	if err != nil {
		return err
	}
	return flush()
}

// Predates reports whether a snapshot may see rows with keys that a derived index
// never held, because they had been changed by the time that it was built.
func (m *Manager) Predates(snapshot *rowstore.Snapshot, def *catalog.Index) bool {
	d := m.derived.get(def.Space)
	return d != nil && d.stage() == ready && len(d.changers) > 0 && !snapshot.SeesAll(d.changers)
}
