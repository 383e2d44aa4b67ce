package ddl

import (
	"context"

	"yisql/internal/catalog"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/types"
	"yisql/sql"
)

// Host is the session that a definition runs in. All that it does belongs to
// the current transaction.
type Host interface {
	// Environment's catalog is the latest committed one plus this transaction's
	// changes, so it may differ after any wait or change.
	Environment() *sql.Environment
	User() *catalog.Role
	// ForbidBlock fails unless the statement has its transaction to itself, and
	// makes that commit as the statement ends.
	ForbidBlock(statement string) error
	Notice(*pgerr.Error)
	// Setting returns what SHOW would.
	Setting(name string) string
	// CheckSetting reports why SET would refuse the value.
	CheckSetting(name, value string) error

	// Lock locks any object until the transaction ends. Modes are as in plan.Lock.
	Lock(ctx context.Context, object catalog.OID, mode int) error
	// LockName keeps others from taking a name until the transaction ends.
	LockName(ctx context.Context, parent catalog.OID, name string) error
	// TableInUse reports whether this session has an open cursor on the table, or
	// deferred checks of its rows.
	TableInUse(table catalog.OID) bool
	// DatabaseInUse reports whether another session uses the database, after
	// ending those that do if force is set.
	DatabaseInUse(database catalog.OID, force bool) bool

	NewOID() (catalog.OID, error)
	// Put adds or replaces an object. A table, index or sequence with Space 0 gets
	// fresh storage, and the field is set in place. Storage that nothing refers to
	// any more is freed at commit.
	Put(ctx context.Context, object catalog.Object) error
	Drop(ctx context.Context, object catalog.OID) error
	// BuildIndex fills an index that has been Put from its table's rows.
	BuildIndex(ctx context.Context, index *catalog.Index) error
	// PublishGraph commits a new graph index at once, apart from the transaction,
	// and builds it while others write. If that fails, the index is gone again.
	PublishGraph(ctx context.Context, index *catalog.Index) error
	SequenceState(*catalog.Sequence) (last int64, called bool, err error)
	SetSequence(ctx context.Context, sequence *catalog.Sequence, value int64, called bool) error

	// Query runs a validation or a rewrite. Whatever the isolation level, it sees
	// all committed rows and this transaction's own. It scans the very tables in
	// the plan, replaced or not, and checks no foreign keys. row may be nil.
	Query(ctx context.Context, query *plan.Query, row func([]types.Value) error) error
	// Execute runs the user's own query, of CREATE TABLE AS, with the statement's
	// snapshot and parameters, and counts its rows.
	Execute(ctx context.Context, query *plan.Query) (int64, error)
}
