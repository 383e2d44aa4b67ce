package executor

import (
	"context"
	"errors"

	"yisql/internal/catalog"
	"yisql/internal/lock"
	"yisql/internal/plan"
	"yisql/internal/rowstore"
)

func (d definer) BuildIndex(ctx context.Context, index *catalog.Index) error {
	s := d.s
	rules, err := d.IndexRules(index)
	if err != nil {
		return err
	}
	defer s.activity.build.Store(nil)
	return s.engine.store.Build(ctx, s.txn.rows, rules, index, &s.typeEnv, s.operators.Frame, s.startBuild(index, rules))
}

// startBuild notes a build, and returns what reports its progress.
func (s *Session) startBuild(index *catalog.Index, rules *plan.Rules) func(done int) {
	if index.Kind == catalog.Graph {
		s.txn.graphs = append(s.txn.graphs, index)
	}
	progress := &buildProgress{index: index, total: s.engine.store.Rows.RowCount(rowstore.Space(rules.Table.Space))}
	s.activity.build.Store(progress)
	return func(done int) { progress.done.Store(int64(done)) }
}

// PublishGraph commits the index in a transaction of its own, so that writers
// check their rows against it and log their vectors while it is built.
func (d definer) PublishGraph(ctx context.Context, index *catalog.Index) error {
	s, catalogs := d.s, &d.s.engine.catalogs
	rows := s.engine.store.Rows.Begin(s.owner)
	space, err := rows.CreateSpace()
	index.Space = uint64(space)
	rules, rulesErr := indexRules(s.catalog().With([]catalog.Object{index}, nil), index)
	if err := errors.Join(err, rulesErr); err != nil {
		rows.Rollback()
		return err
	}
	published := false
	defer s.activity.build.Store(nil)
	err = s.engine.store.BuildBesideWriters(ctx, rules, index, s.operators.Frame, s.startBuild(index, rules), func() error {
		defer s.owner.ReleaseTo(s.owner.Mark())
		err := s.owner.Acquire(ctx, objectKey(index.Table), lock.Share)
		if err == nil {
			err = catalogs.commitOne(ctx, rows, index.OID, index)
		}
		published = err == nil
		return err
	})
	switch {
	case !published:
		rows.Rollback()
	case err != nil:
		rows = s.engine.store.Rows.Begin(s.owner)
		if dropErr := catalogs.commitOne(ctx, rows, index.OID, nil); dropErr != nil {
			rows.Rollback()
			return errors.Join(err, dropErr)
		}
	default:
		s.txn.published = true
	}
	return err
}

// commitOne commits txn with one object put, or with nil dropped.
func (c *catalogStore) commitOne(ctx context.Context, txn *rowstore.Txn, oid catalog.OID, object catalog.Object) error {
	var d draft
	d.set(c.committed(), oid, object)
	return c.commit(context.WithoutCancel(ctx), txn, &d)
}
