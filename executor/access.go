package executor

import (
	"context"
	"slices"

	"yisql/internal/catalog"
	"yisql/internal/lock"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/sql"
)

func writes(q *plan.Query) bool {
	return slices.ContainsFunc(q.Tables, func(use plan.TableUse) bool { return use.Writes })
}

func objectKey(oid catalog.OID) lock.Key { return lock.Key{Kind: lock.Object, A: uint64(oid)} }

func (s *Session) lockTables(ctx context.Context, q *plan.Query) error {
	for _, use := range q.Tables {
		mode := lock.AccessShare
		if use.Writes {
			mode = lock.RowExclusive
		} else if use.LockRows {
			mode = lock.RowShare
		}
		if err := s.owner.Acquire(ctx, objectKey(use.OID), mode); err != nil {
			return err
		}
	}
	return nil
}

// authorize refuses a query that the role, or the transaction, may not run.
func (s *Session) authorize(q *plan.Query) error {
	for _, use := range q.Tables {
		if err := s.checkLease(use); err != nil {
			return err
		}
		changes := use.Writes || use.LockRows
		if changes {
			what := q.Verb
			if !use.Writes {
				what = "SELECT FOR UPDATE"
			}
			if err := s.mayWrite(what); err != nil {
				return err
			}
		}
		if err := s.mayUse(use.OID, use.Reads, changes); err != nil {
			return err
		}
	}
	return nil
}

// mayUse refuses a use of a relation for which the role lacks the privilege.
func (s *Session) mayUse(oid catalog.OID, read, write bool) error {
	role := s.user()
	if role.Superuser || (!read || role.ReadAll) && (!write || role.WriteAll) {
		return nil
	}
	object := s.catalog().Object(oid)
	if object == nil || object.Head().Owner == role.OID { // nil is a table of pg_catalog
		return nil
	}
	noun := "table"
	switch object.(type) {
	case *catalog.View:
		noun = "view"
	case *catalog.Sequence:
		noun = "sequence"
	}
	return pgerr.New(pgerr.InsufficientPrivilege, "permission denied for %s %s", noun, object.Head().Name)
}

func (h host) MayRead(table *catalog.Table) bool { return h.s.mayRead(table) }
func (noSession) MayRead(*catalog.Table) bool    { return false }

// mayRead decides whether an error may show values of a table.
func (s *Session) mayRead(table *catalog.Table) bool {
	role := s.user()
	return role.Superuser || role.ReadAll || table.Owner == role.OID
}

// lockRelation locks a table, or a view and all that it selects from. As in
// PostgreSQL, the privilege on the view is enough.
func (s *Session) lockRelation(oid catalog.OID, l *plan.Lock, locked map[catalog.OID]bool) error {
	if locked[oid] {
		return nil
	}
	locked[oid] = true
	mode := lock.Mode(l.Mode)
	if !l.NoWait {
		if err := s.owner.Acquire(s.Context(), objectKey(oid), mode); err != nil {
			return err
		}
	} else if object := s.catalog().Object(oid); object != nil && !s.owner.TryAcquire(objectKey(oid), mode) {
		return pgerr.New(pgerr.LockNotAvailable, `could not obtain lock on relation "%s"`, object.Head().Name)
	}
	// Only now that it is locked can the view not be replaced.
	view := catalog.Get[*catalog.View](s.catalog(), oid)
	if view == nil {
		return nil
	}
	sources, err := sql.ViewSources(s.environment(), view)
	if err != nil {
		return err
	}
	for _, source := range sources {
		if err := s.lockRelation(source, l, locked); err != nil {
			return err
		}
	}
	return nil
}

func (s *Session) needSuperuser(action string) error {
	if !s.user().Superuser {
		return pgerr.New(pgerr.InsufficientPrivilege, "must be superuser to %s", action)
	}
	return nil
}
