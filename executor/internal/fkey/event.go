package fkey

import (
	"context"
	"slices"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/txn"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// event is a key that a child row took, or that a parent row gave up.
type event struct {
	*foreignKey
	key []types.Value
	// action is empty for a child's event. fresh is an updated parent's new key.
	action catalog.Action
	fresh  []types.Value
	// stillHeld means that fresh equals key, so that no child can be left without a parent.
	stillHeld bool
	// reach is set for a parent's event.
	reach *reach
}

// isCheck reports whether the event changes no row, and so may be deferred.
func (e event) isCheck() bool { return !acts(e.action) }

func (e event) Timing() txn.Timing {
	deferrable := e.isCheck() && e.Reference.Deferrable
	return txn.Timing{Constraint: e.OID, Deferrable: deferrable, Deferred: e.Reference.Deferred}
}

func (e event) Table() catalog.OID {
	if e.action == "" {
		return e.child.table.OID
	}
	return e.parent.table.OID
}

func (e event) Bytes() int64 { return 2 * operator.RowSize(e.key) }

func (e event) Repeats(earlier txn.Event) bool {
	other, ok := earlier.(event)
	return ok && e.action == "" && other.action == "" && other.foreignKey == e.foreignKey && slices.Equal(other.key, e.key)
}

func (e event) Fire(ctx context.Context) error {
	e.foreignKey = e.current()
	if e.foreignKey == nil {
		return nil
	}
	return e.enforce(ctx)
}

// FireEarly keeps a check that fails, since it may yet pass. One that passes need
// not wait: whatever could make it fail causes an event of its own. An action must
// not run into a table that a statement is still writing, nor fire a trigger that could.
func (e event) FireEarly(ctx context.Context) (bool, error) {
	if !e.isCheck() && (e.runner.Txn.Events.Running.Writes(e.reach.of(e.foreignKey)) || e.reach.firesBefore) {
		return false, nil
	}
	err := e.Fire(ctx)
	if e.isCheck() && pgerr.Is(err, pgerr.ForeignKeyViolation) {
		return false, nil
	}
	return true, err
}

func (e event) enforce(ctx context.Context) error {
	keyTypes, latestParents := e.parent.types, true
	switch e.action {
	case "":
		// Under repeatable read, a new child needs a parent that it can see.
		keyTypes, latestParents = e.child.types, false
	case catalog.Cascade, catalog.SetNull, catalog.SetDefault:
		if err := e.act(ctx); err != nil || e.action != catalog.SetDefault {
			return err
		}
	}
	if e.action != catalog.Restrict {
		if found, err := e.run(ctx, findParent, keyTypes, e.key, latestParents); found || err != nil {
			return err
		}
	}
	if found, err := e.run(ctx, findChild, keyTypes, e.key, true); !found || err != nil {
		return err
	}
	return e.violation()
}

// act deletes or updates the children. Repeatable read cannot reach those that
// came after its snapshot, and must fail if there are any.
func (e event) act(ctx context.Context) error {
	statement, keyTypes := keyStatement(e.action), e.parent.types
	params, paramTypes := e.key, keyTypes
	if e.action == catalog.Cascade && e.fresh == nil {
		statement = deleteChildren
	} else if e.action == catalog.Cascade {
		params, paramTypes = slices.Concat(e.key, e.fresh), slices.Concat(keyTypes, keyTypes)
	}
	_, err := e.run(ctx, statement, paramTypes, params, false)
	if err != nil || !e.runner.Txn.RepeatableRead() || e.action == catalog.SetDefault || e.stillHeld {
		return err
	}
	if missed, err := e.run(ctx, findChild, keyTypes, e.key, true); !missed || err != nil {
		return err
	}
	return pgerr.New(pgerr.SerializationFailure, "could not serialize access due to concurrent update")
}

func (e event) violation() error {
	child, parent := e.child.table.Name, e.parent.table.Name
	var err *pgerr.Error
	if e.action == "" {
		err = pgerr.New(pgerr.ForeignKeyViolation, `insert or update on table "%s" violates foreign key constraint "%s"`, child, e.Name).
			WithDetail(`%s is not present in table "%s".`, e.child.describe(e.runner, e.key), parent)
	} else {
		err = pgerr.New(pgerr.ForeignKeyViolation, `update or delete on table "%s" violates foreign key constraint "%s" on table "%s"`, parent, e.Name, child).
			WithDetail(`%s is still referenced from table "%s".`, e.parent.describe(e.runner, e.key), child)
	}
	err.Schema, err.Table, err.Constraint = e.catalog.SchemaName(e.child.table.Parent), child, e.Name
	return err
}
