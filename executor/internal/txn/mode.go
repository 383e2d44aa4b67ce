package txn

import "yisql/internal/base/pgerr"

// State says how a transaction will end.
type State uint8

// The states of a session's transaction.
const (
	// Outside means that none is open.
	Outside State = iota
	// Implicit lasts until the next Sync, or the end of a simple query.
	Implicit
	// InBlock lasts from BEGIN to COMMIT or ROLLBACK.
	InBlock
	// Failed is a block that takes nothing but its end, or ROLLBACK TO.
	Failed
)

// Block says which statements share the transaction. The session keeps it up.
type Block struct {
	State State
	// Batch says that an implicit transaction spans the statements of one query.
	Batch bool
	// Pipelined says that a statement has ended in an implicit transaction.
	Pipelined bool
	// Alone says that the running statement must have the transaction to itself.
	Alone bool
	// Nested says that the running statement is within another. The runner sets it.
	Nested bool
}

// IsBlock reports whether the client has put several statements in the transaction.
func (b *Block) IsBlock() bool { return b.State == InBlock || b.Batch }

// IsSole reports whether the transaction may well end with the running statement.
func (b *Block) IsSole() bool { return !b.IsBlock() && !b.Nested }

// NeedBlock refuses a statement that is of no use in a transaction of its own.
func (b *Block) NeedBlock(statement string) error {
	if b.IsSole() {
		return pgerr.New(pgerr.NoActiveSQLTransaction, "%s can only be used in transaction blocks", statement)
	}
	return nil
}

// ForbidBlock gives a statement a transaction of its own, which commits as it ends.
func (b *Block) ForbidBlock(statement string) error {
	if b.IsBlock() {
		return pgerr.New(pgerr.ActiveSQLTransaction, "%s cannot run inside a transaction block", statement)
	}
	if b.Nested {
		return pgerr.New(pgerr.ActiveSQLTransaction, "%s cannot be executed from a function", statement)
	}
	if b.Pipelined {
		return pgerr.New(pgerr.ActiveSQLTransaction, "%s cannot be executed within a pipeline", statement)
	}
	b.Alone = true
	return nil
}

// RepeatableRead reports whether all statements see the first one's snapshot.
func (t *Transaction) RepeatableRead() bool { return t.repeatableRead }

// SetRepeatableRead chooses the isolation level.
func (t *Transaction) SetRepeatableRead(on bool) error {
	switch {
	case on == t.repeatableRead:
		return nil
	case t.queried:
		return pgerr.New(pgerr.ActiveSQLTransaction, "SET TRANSACTION ISOLATION LEVEL must be called before any query")
	case len(t.savepoints) > 0:
		return pgerr.New(pgerr.ActiveSQLTransaction, "SET TRANSACTION ISOLATION LEVEL must not be called in a subtransaction")
	}
	t.repeatableRead = on
	return nil
}

// ReadOnly reports whether the transaction has given up writing.
func (t *Transaction) ReadOnly() bool { return t.readOnly }

// SetReadOnly chooses the access mode.
func (t *Transaction) SetReadOnly(on bool) error {
	if t.readOnly && !on && (t.queried || len(t.savepoints) > 0) {
		return pgerr.New(pgerr.ActiveSQLTransaction, "transaction read-write mode must be set before any query")
	}
	t.readOnly = on
	return nil
}
