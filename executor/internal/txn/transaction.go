package txn

import (
	"context"

	"yisql/executor/internal/activity"
	"yisql/executor/internal/settings"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/store"
	"yisql/internal/store/lock"
	"yisql/internal/store/rowstore"
)

// Transaction is a session's current one. The same value serves each in turn.
type Transaction struct {
	store    *store.Store
	catalogs *Catalogs
	settings *settings.State
	// Locks are held until the transaction, or the savepoint that they came after, ends.
	Locks  *lock.Owner
	Events Queue

	current
}

// current is what each transaction starts afresh.
type current struct {
	Block
	// Rows is nil outside a transaction, and in a block that failed as a whole.
	Rows *rowstore.Txn
	// Published says that the statement has committed its work by itself.
	Published bool

	repeatableRead bool
	// queried says that a snapshot has been taken; under repeatable read, that is view.
	queried    bool
	view       *rowstore.Snapshot
	before     settings.Saved
	savepoints []savepoint
	// exported withdraws each of the snapshots that others may import.
	exported []func()

	undoable
}

// undoable is what a savepoint restores by copying.
type undoable struct {
	readOnly bool
	draft    draft
	// built are the indexes that the transaction has filled.
	built []*catalog.Index
}

// New returns what runs a session's transactions. None has begun.
func New(store *store.Store, catalogs *Catalogs, backend *activity.Backend, settings *settings.State) Transaction {
	return Transaction{store: store, catalogs: catalogs, settings: settings, Locks: backend.Locks, Events: Queue{memory: backend.Memory}}
}

// Begin starts an implicit transaction. None may be open.
func (t *Transaction) Begin() {
	t.State, t.Rows, t.before = Implicit, t.store.Rows.Begin(t.Locks), t.settings.Save()
	t.repeatableRead, t.readOnly = t.settings.RepeatableRead, t.settings.ReadOnly
}

// Snapshot starts a command, and returns what it sees. The caller must release it.
func (t *Transaction) Snapshot() *rowstore.Snapshot {
	t.queried = true
	if !t.repeatableRead {
		return t.Rows.Snapshot()
	}
	if t.view == nil {
		t.view = t.Rows.Snapshot()
	}
	return t.Rows.SnapshotAt(t.view)
}

// Commit ends the transaction. The deferred events must have fired. After an error
// the caller must roll back.
func (t *Transaction) Commit(ctx context.Context) error {
	var err error
	if len(t.draft.edits) > 0 {
		err = t.catalogs.commit(context.WithoutCancel(ctx), t.Rows, &t.draft)
	} else {
		err = t.Rows.Commit(ctx, t.settings.SynchronousCommit)
	}
	if err != nil {
		return err
	}
	t.settings.EndLocal()
	t.finish()
	return nil
}

// Rollback undoes the transaction, if one is open.
func (t *Transaction) Rollback() {
	if t.Rows == nil {
		t.current = current{}
		return
	}
	t.Rows.Rollback()
	t.settings.Restore(t.before)
	t.finish()
}

// finish frees what the transaction held, once its fate is known.
func (t *Transaction) finish() {
	if t.view != nil {
		t.view.Release()
	}
	for _, withdraw := range t.exported {
		withdraw()
	}
	t.endBuilds(t.built)
	t.Events.restore(queueState{})
	t.Locks.ReleaseTo(0)
	t.current = current{}
}

// MayWrite refuses a change in a read-only transaction, or on a follower.
func (t *Transaction) MayWrite(what string) error {
	if err := t.store.Rows.Writable(); err != nil {
		return err
	}
	if t.readOnly {
		return pgerr.New(pgerr.ReadOnlySQLTransaction, "cannot execute %s in a read-only transaction", what)
	}
	return nil
}

// MayWriteTo is MayWrite for a relation's contents. Those of a temporary relation
// may change in a read-only transaction.
func (t *Transaction) MayWriteTo(relation catalog.OID, what string) error {
	if t.readOnly && t.Catalog().IsTemporary(relation) {
		return t.store.Rows.Writable()
	}
	return t.MayWrite(what)
}

// Lock locks an object of the catalog.
func (t *Transaction) Lock(ctx context.Context, object catalog.OID, mode lock.Mode) error {
	return t.Locks.Acquire(ctx, ObjectKey(object), mode)
}

// TryLock is Lock, if that needs no wait.
func (t *Transaction) TryLock(object catalog.OID, mode lock.Mode) bool {
	return t.Locks.TryAcquire(ObjectKey(object), mode)
}

// ObjectKey names the lock on an object of the catalog.
func ObjectKey(oid catalog.OID) lock.Key { return lock.Key{Kind: lock.Object, A: uint64(oid)} }
