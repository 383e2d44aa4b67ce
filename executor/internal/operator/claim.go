package operator

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/store/layout"
	"yisql/internal/store/rowstore"
)

// claim acts on the row that a scan put into the frame, as PostgreSQL does when
// another transaction changed it first: under read committed it moves on to the
// newest version if that still qualifies, and under repeatable read it fails.
type claim struct {
	p       *Program
	scan    *scan
	recheck func() (bool, error)
}

func (p *Program) newClaim(c plan.Claim) claim {
	return claim{p: p, scan: p.scans[c.Scan], recheck: p.frame.Condition(c.Recheck)}
}

// take reports whether act was done to the row.
func (c claim) take(act func(*rowstore.Row) (rowstore.Outcome, error)) (bool, error) {
	s := c.scan
	id := c.p.frame.Slots[s.node.RowSlot]
	if id.IsNull() {
		return false, nil
	}
	// The scan has moved on if a sort or a hash stands between.
	if s.row.ID != rowAt(id) {
		if ok, err := c.p.Snapshot.Get(&s.table.Rows, rowAt(id), &s.row); !ok {
			return false, err
		}
	}
	// Acting turns s.row into another version. A join may offer the same row
	// again, and must then find the one that the snapshot sees.
	defer func() { s.row.ID = 0 }()
	for {
		outcome, err := act(&s.row)
		switch {
		case err != nil || outcome == rowstore.Done:
			return err == nil, err
		case outcome == rowstore.SelfModified || outcome == rowstore.Skipped:
			return false, nil
		case c.p.RepeatableRead:
			return false, concurrentChange(outcome)
		case outcome == rowstore.Deleted:
			return false, nil
		}
		if err := s.fill(s.used); err != nil {
			return false, err
		}
		if ok, err := c.recheck(); !ok {
			return false, err
		}
	}
}

func concurrentChange(outcome rowstore.Outcome) error {
	change := "update"
	if outcome == rowstore.Deleted {
		change = "delete"
	}
	return pgerr.New(pgerr.SerializationFailure, "could not serialize access due to concurrent %s", change)
}

// change is UPDATE and DELETE: it yields the rows that it could claim.
type change struct {
	operator
	claim claim
	act   func(*rowstore.Row) (rowstore.Outcome, error)
}

func (p *Program) newUpdate(n *plan.Update) operator {
	p.noteChanges(n.Input)
	input, t, set := p.compile(n.Input), p.newTarget(&n.Target, nil), p.newSetList(n.Set)
	return t.bracket(&change{input, p.newClaim(n.Claim), func(row *rowstore.Row) (rowstore.Outcome, error) {
		return t.update(row, set)
	}})
}

func (p *Program) newDelete(n *plan.Delete) operator {
	p.noteChanges(n.Input)
	input, t := p.compile(n.Input), p.newTarget(&n.Target, nil)
	return t.bracket(&change{input, p.newClaim(n.Claim), t.remove})
}

func (c *change) next() (bool, error) {
	for {
		if ok, err := c.operator.next(); !ok || err != nil {
			return false, err
		}
		if ok, err := c.claim.take(c.act); ok || err != nil {
			return ok, err
		}
	}
}

var lockModes = map[plan.LockStrength]rowstore.LockMode{
	plan.ForKeyShare: rowstore.ForKeyShare, plan.ForShare: rowstore.ForShare,
	plan.ForNoKeyUpdate: rowstore.ForNoKeyUpdate, plan.ForUpdate: rowstore.ForUpdate,
}

// newLockRows stacks one change per locked table, each of which only locks.
func (p *Program) newLockRows(n *plan.LockRows) operator {
	op, wait := p.compile(n.Input), rowstore.Block
	if n.NoWait {
		wait = rowstore.NoWait
	} else if n.SkipLocked {
		wait = rowstore.SkipLocked
	}
	for _, c := range n.Claims {
		claim := p.newClaim(c)
		op = &change{op, claim, func(row *rowstore.Row) (rowstore.Outcome, error) {
			return p.lock(claim.scan.table, row, lockModes[n.Strength], wait)
		}}
	}
	return op
}

func (p *Program) lock(table *layout.Table, row *rowstore.Row, mode rowstore.LockMode, wait rowstore.WaitPolicy) (rowstore.Outcome, error) {
	outcome, err := p.Txn.Lock(p.ctx, &table.Rows, row, mode, wait)
	if wait == rowstore.NoWait && pgerr.Is(err, pgerr.LockNotAvailable) {
		err = pgerr.New(pgerr.LockNotAvailable, `could not obtain lock on row in relation "%s"`, table.Def.Name)
	}
	return outcome, err
}
