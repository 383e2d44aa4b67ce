package executor

import (
	"context"
	"time"

	"yisql/internal/catalog"
	"yisql/internal/pgerr"
	"yisql/internal/rowstore"
	"yisql/internal/settings"
	"yisql/internal/types"
)

type transactionState uint8

const (
	outside transactionState = iota
	// implicit lasts until the next Sync, or the end of a simple query.
	implicit
	inBlock
	// failed is a block that takes nothing but its end, or ROLLBACK TO.
	failed
)

// transaction is the session's current one.
type transaction struct {
	state transactionState
	// rows is nil outside a transaction, and in a block that failed as a whole.
	rows *rowstore.Txn
	// batch says that the implicit transaction spans several statements.
	batch bool
	// pipelined says that a statement has ended in the implicit transaction, and
	// alone that the running one must have it to itself.
	pipelined, alone bool
	// published says that the statement has committed its work by itself.
	published      bool
	repeatableRead bool
	// queried says that a snapshot has been taken; under repeatable read, that is view.
	queried bool
	view    *rowstore.Snapshot
	// before is the settings that a rollback restores.
	before     *settings.Values
	savepoints []savepoint
	references referenceQueue

	undoable
}

// undoable is what a savepoint restores by copying. Nothing that it refers to
// is ever changed in place.
type undoable struct {
	readOnly bool
	draft    draft
	// graphs are the graph indexes that the transaction built.
	graphs   []*catalog.Index
	deferred deferredChecks
}

type savepoint struct {
	name          string
	rows          rowstore.Savepoint
	locks, portal int
	values, kept  *settings.Values
	undoable
}

// begin starts an implicit transaction, unless one is open.
func (s *Session) begin(now time.Time) {
	if s.txn.state != outside {
		return
	}
	t := &s.txn
	t.state, t.rows, t.before = implicit, s.engine.store.Rows.Begin(s.owner), s.kept
	t.repeatableRead, t.readOnly = s.values.RepeatableRead, s.values.ReadOnly
	s.typeEnv.Now = types.TimestampValue(now).Int()
}

func (t *transaction) isBlock() bool { return t.state == inBlock || t.batch }

// snapshot starts a command, and returns what it sees.
func (t *transaction) snapshot() *rowstore.Snapshot {
	t.queried = true
	if !t.repeatableRead {
		return t.rows.Snapshot()
	}
	if t.view == nil {
		t.view = t.rows.Snapshot()
	}
	return t.rows.SnapshotAt(t.view)
}

// commit ends the transaction either way.
func (s *Session) commit() error {
	ctx, t := s.Context(), &s.txn
	err := s.checkDeferred(ctx, func(catalog.OID) bool { return true })
	if err == nil {
		err = s.portals.hold(ctx)
	}
	if err == nil {
		err = s.cancellation()
	}
	switch {
	case err != nil:
	case len(t.draft.edits) > 0:
		err = s.engine.catalogs.commit(context.WithoutCancel(ctx), t.rows, &t.draft)
	default:
		err = t.rows.Commit(ctx, s.values.SynchronousCommit)
	}
	if err != nil {
		s.rollback()
		return err
	}
	s.portals.committed()
	s.finish(s.kept)
	return nil
}

// cancellation returns why the statement was cancelled, unless it is too late to undo it.
func (s *Session) cancellation() error {
	if s.interrupts.Err() == nil || s.txn.published {
		return nil
	}
	return context.Cause(&s.interrupts)
}

func (s *Session) rollback() {
	if s.txn.rows == nil {
		s.txn = transaction{}
		return
	}
	s.portals.closeIf(func(p *Portal) bool { return !p.survivor })
	s.txn.rows.Rollback()
	s.finish(s.txn.before)
}

// finish frees what a transaction held once its fate is settled.
func (s *Session) finish(values *settings.Values) {
	t := &s.txn
	if t.view != nil {
		t.view.Release()
	}
	s.releaseGraphs(t.graphs)
	t.references.clear()
	s.owner.ReleaseTo(0)
	s.adopt(values, values)
	s.txn, s.typeEnv.Now = transaction{}, 0
}

func (s *Session) releaseGraphs(built []*catalog.Index) {
	if len(built) > 0 {
		s.engine.store.EndBuilds(s.engine.catalogs.committed, built)
	}
}

// abortBlock undoes at once what the failure has doomed, so that others need not
// wait for the client to say ROLLBACK.
func (s *Session) abortBlock() {
	if last := len(s.txn.savepoints) - 1; last < 0 || s.rollbackTo(last) != nil {
		s.rollback()
	}
	s.txn.state = failed
}

func (s *Session) addSavepoint(name string) {
	t := &s.txn
	t.savepoints = append(t.savepoints, savepoint{
		name: name, rows: t.rows.Savepoint(), locks: s.owner.Mark(), portal: s.portals.opened,
		values: s.values, kept: s.kept, undoable: t.undoable,
	})
}

func (s *Session) findSavepoint(name string) (int, error) {
	for i := len(s.txn.savepoints) - 1; i >= 0; i-- {
		if s.txn.savepoints[i].name == name {
			return i, nil
		}
	}
	return 0, pgerr.New(pgerr.InvalidSavepointSpecification, `savepoint "%s" does not exist`, name)
}

func (s *Session) rollbackTo(i int) error {
	t := &s.txn
	point := t.savepoints[i]
	s.portals.closeIf(func(p *Portal) bool { return p.serial > point.portal })
	if err := t.rows.RollbackTo(point.rows); err != nil {
		t.savepoints = nil // only the whole can be undone now
		return err
	}
	s.releaseGraphs(t.graphs[len(point.graphs):])
	t.references.clear()
	t.undoable, t.savepoints, t.state = point.undoable, t.savepoints[:i+1], inBlock
	s.owner.ReleaseTo(point.locks)
	s.adopt(point.values, point.kept)
	return nil
}

// mayWrite refuses a change in a read-only transaction, or on a follower.
func (s *Session) mayWrite(what string) error {
	if err := s.engine.store.Rows.Writable(); err != nil {
		return err
	}
	if s.txn.readOnly {
		return pgerr.New(pgerr.ReadOnlySQLTransaction, "cannot execute %s in a read-only transaction", what)
	}
	return nil
}

func (s *Session) needBlock(what string) error {
	if !s.txn.isBlock() {
		return pgerr.New(pgerr.NoActiveSQLTransaction, "%s can only be used in transaction blocks", what)
	}
	return nil
}

// forbidBlock gives the statement a transaction of its own, which commits as it ends.
func (s *Session) forbidBlock(what string) error {
	if s.txn.isBlock() {
		return pgerr.New(pgerr.ActiveSQLTransaction, "%s cannot run inside a transaction block", what)
	}
	if s.txn.pipelined {
		return pgerr.New(pgerr.ActiveSQLTransaction, "%s cannot be executed within a pipeline", what)
	}
	s.txn.alone = true
	return nil
}

func errFailedTransaction() error {
	return pgerr.New(pgerr.InFailedSQLTransaction, "current transaction is aborted, commands ignored until end of transaction block")
}
