package ddl

import (
	"errors"

	"yisql/executor/internal/activity"
	"yisql/executor/internal/run"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// fill builds an index that is in the transaction's catalog from its table's rows.
func (r *definer) fill(index *catalog.Index) error {
	s := r.session
	rules, err := run.IndexRules(r.catalog(), index)
	if err != nil {
		return err
	}
	defer s.Backend.Build.Store(nil)
	return s.Server.Store.Build(r.ctx, s.Txn.Rows, rules, index, &s.Types, s.Operators.Frame, r.beginBuild(index, rules))
}

// beginBuild notes a build, and returns what reports its progress.
func (r *definer) beginBuild(index *catalog.Index, rules *plan.Rules) func(done int) {
	r.session.Txn.BeginBuild(index)
	progress := &activity.BuildProgress{Index: index, Total: r.session.RowCount(rules.Table)}
	r.session.Backend.Build.Store(progress)
	return func(done int) { progress.Done.Store(int64(done)) }
}

// publishDerived commits a new index in a transaction of its own, so that writers check
// their rows against it and log their vectors while it is built. If that fails, the
// index is gone again.
func (r *definer) publishDerived(index *catalog.Index) error {
	s := r.session
	store, catalogs, locks := s.Server.Store, &s.Server.Catalogs, s.Txn.Locks
	rows := store.Rows.Begin(locks)
	space, err := rows.CreateSpace()
	index.Space = uint64(space)
	rules, rulesErr := run.IndexRules(r.catalog().With([]catalog.Object{index}, nil), index)
	if err := errors.Join(err, rulesErr); err != nil {
		rows.Rollback()
		return err
	}
	published := false
	defer s.Backend.Build.Store(nil)
	err = store.BuildBesideWriters(r.ctx, rules, index, s.Operators.Frame, r.beginBuild(index, rules), func() error {
		defer locks.ReleaseTo(locks.Mark())
		err := s.Txn.Lock(r.ctx, index.Table, share)
		if err == nil {
			err = catalogs.CommitOne(r.ctx, rows, index.OID, index)
		}
		published = err == nil
		return err
	})
	switch {
	case !published:
		rows.Rollback()
	case err != nil:
		rows = store.Rows.Begin(locks)
		if dropErr := catalogs.CommitOne(r.ctx, rows, index.OID, nil); dropErr != nil {
			rows.Rollback()
			return errors.Join(err, dropErr)
		}
	default:
		s.Txn.Published = true
	}
	return err
}
