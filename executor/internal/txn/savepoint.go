package txn

import (
	"yisql/executor/internal/settings"
	"yisql/internal/store/rowstore"
)

type savepoint struct {
	rows     rowstore.Savepoint
	locks    int
	settings settings.Saved
	events   queueState
	undoable
}

// Savepoint starts a subtransaction, and returns its level. The first is 0.
func (t *Transaction) Savepoint() (level int) {
	t.savepoints = append(t.savepoints, savepoint{
		rows: t.Rows.Savepoint(), locks: t.Locks.Mark(), settings: t.settings.Save(),
		events: t.Events.queueState, undoable: t.undoable,
	})
	return len(t.savepoints) - 1
}

// Release forgets a savepoint and all later ones, and keeps what was done since.
func (t *Transaction) Release(level int) { t.savepoints = t.savepoints[:level] }

// RollbackTo undoes what was done since a savepoint, which stays. After an error
// only the whole transaction can be undone.
func (t *Transaction) RollbackTo(level int) error {
	point := t.savepoints[level]
	if err := t.Rows.RollbackTo(point.rows); err != nil {
		return err
	}
	t.endBuilds(t.built[len(point.built):])
	t.Events.restore(point.events)
	t.undoable, t.savepoints = point.undoable, t.savepoints[:level+1]
	t.Locks.ReleaseTo(point.locks)
	t.settings.Restore(point.settings)
	return nil
}
