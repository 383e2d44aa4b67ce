package rowstore

import (
	"context"

	"yisql/internal/base/pgerr"
)

// Outcome says what became of an attempt to change or lock a row.
type Outcome uint8

// All outcomes but Done leave the stored row as it was, and take no lock.
const (
	Done Outcome = iota
	// SelfModified: this transaction has changed the row since it was read.
	SelfModified
	// Skipped: it is locked, and the policy is SkipLocked.
	Skipped
	// Updated: another transaction changed it. The Row now holds the newest version.
	Updated
	// Deleted: another transaction deleted it.
	Deleted
)

// LockMode is the strength of a row lock.
type LockMode uint8

// The modes, as in PostgreSQL, from the weakest.
const (
	ForKeyShare LockMode = iota
	ForShare
	ForNoKeyUpdate
	ForUpdate
)

// conflicts relies on each mode conflicting with one more than the mode before.
func (m LockMode) conflicts(other LockMode) bool { return m+other >= ForUpdate }

// WaitPolicy says what to do about a row that another has locked.
type WaitPolicy uint8

// The policies.
const (
	Block WaitPolicy = iota
	NoWait
	SkipLocked
)

// Lock locks a row until t ends, or rolls back to an earlier savepoint.
func (t *Txn) Lock(ctx context.Context, table *Table, row *Row, mode LockMode, policy WaitPolicy) (outcome Outcome, err error) {
	err = t.write(ctx, needReserve.unlessCatalog(table), func() (*rival, error) {
		c, err := t.claim(table, row, mode)
		outcome = c.outcome
		switch {
		case c.rival != nil && policy == NoWait:
			return nil, pgerr.New(pgerr.LockNotAvailable, "could not obtain lock on row")
		case c.rival != nil && policy == SkipLocked:
			outcome = Skipped
			return nil, nil
		case !c.granted() || err != nil || c.held:
			return c.rival, err
		}
		r := t.store.record.reset(lockRow, table.Space, row.ID)
		r.value = int64(mode)
		return nil, t.submit(r)
	})
	return outcome, err
}

// verdict is the answer to a claim on a row.
type verdict struct {
	outcome Outcome
	rival   *rival // if set, the outcome is still open
	held    bool   // the transaction already has such a lock
}

func (v verdict) granted() bool { return v.outcome == Done && v.rival == nil }

// claim decides, under the store's mutex, whether t may have row in that mode.
func (t *Txn) claim(table *Table, row *Row, mode LockMode) (verdict, error) {
	s, self := t.store, t.ID()
	h, err := s.head(table.Space, row.ID)
	if h == nil {
		return verdict{outcome: Deleted}, err
	}
	written := ForNoKeyUpdate
	if h.strong {
		written = ForUpdate
	}
	held := h.writer == self && written >= mode
	if h.writer != self && mode.conflicts(written) {
		if r := s.txns.watch(h.writer); r != nil {
			return verdict{rival: r}, nil
		}
	}
	for _, l := range s.txns.stillLocking(h.lockers) {
		if l.writer == self {
			held = held || l.mode >= mode
		} else if mode.conflicts(l.mode) {
			if r := s.txns.watch(l.writer); r != nil {
				return verdict{rival: r}, nil
			}
		}
	}
	switch {
	case h.Version == row.version, mode == ForKeyShare && h.rekeyed <= row.number && row.number < h.number:
		return verdict{held: held}, nil
	case h.writer == self:
		return verdict{outcome: SelfModified}, nil
	case h.deleted:
		return verdict{outcome: Deleted}, nil
	}
	// Only a ForKeyShare gets this far past an open writer, whose work it must not see.
	newest := h.version
	for newest.writer != self && s.txns.find(newest.writer) != nil {
		if ok, err := stepBack(s.db, &newest); !ok {
			return verdict{outcome: Deleted}, err
		}
	}
	return verdict{outcome: Updated}, row.decode(row.ID, &newest)
}
