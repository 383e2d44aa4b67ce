package operator

import (
	"errors"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
	"yisql/internal/store/table"
)

// A batch of inserted rows ends at whichever of these comes first.
const (
	batchRows  = 1024
	batchBytes = 1 << 20
)

// insert writes its input a batch at a time, and then yields that batch.
type insert struct {
	*target
	input  operator
	values *eval.List

	exhausted bool
	buffer    []types.Value
	rows      [][]types.Value
	lines     []int // of the rows, in a COPY
	written   []rowstore.NewRow
}

func (p *Program) newInsert(n *plan.Insert) operator {
	input, values := p.compile(n.Input), p.frame.List(n.Values)
	c := n.OnConflict
	if c == nil {
		t := p.newTarget(&n.Target, nil)
		return t.bracket(&insert{target: t, input: input, values: values})
	}
	p.noteChanges(nil)
	t := p.newTarget(&n.Target, c.Arbiters)
	return t.bracket(&upsert{
		operator: input, target: t, values: values,
		conflict: c, existing: columnsWith(c.Existing), set: p.newSetList(c.Set), where: p.frame.Condition(c.Where),
	})
}

func (i *insert) open() error {
	i.exhausted, i.written = false, nil
	return i.input.open()
}

func (i *insert) next() (bool, error) {
	if len(i.written) == 0 {
		if err := i.writeBatch(); err != nil || len(i.written) == 0 {
			return false, err
		}
	}
	row := &i.written[0]
	i.written = i.written[1:]
	return true, i.inserted(row)
}

func (t *target) inserted(row *rowstore.NewRow) error {
	t.yieldID(row.ID)
	t.p.put(t.node.Slots, row.Values)
	return t.changed(nil, row.Values)
}

func (i *insert) writeBatch() (err error) {
	i.buffer, i.rows, i.lines = i.buffer[:0], i.rows[:0], i.lines[:0]
	most := batchRows
	if i.p.rereads {
		most = 1
	}
	for size := int64(0); !i.exhausted && len(i.rows) < most && size < batchBytes; {
		ok, err := i.input.next()
		i.exhausted = !ok
		if !ok || err != nil {
			if err != nil {
				return err
			}
			break
		}
		values, err := i.values.Eval()
		if err != nil {
			return err
		}
		if ok, err = i.propose(values); err != nil {
			return err
		}
		if !ok {
			continue
		}
		i.buffer = append(i.buffer, values...)
		i.rows, size = append(i.rows, i.buffer[len(i.buffer)-len(values):]), size+RowSize(values)
		if i.p.Copy != nil {
			i.lines = append(i.lines, i.p.Copy.Line())
		}
	}
	if len(i.rows) > 0 {
		i.written, err = i.Insert(i.p.ctx, i.p.Txn, i.rows)
	}
	if conflict, ok := errors.AsType[*table.Conflict](err); ok && i.p.Copy != nil {
		pgerr.From(err).Where = i.p.Copy.WhereLine(i.lines[conflict.Position]) // the reader is past it
	}
	return err
}

func (i *insert) close() {
	i.input.close()
	clear(i.buffer)
	if cap(i.rows) > 1 {
		i.buffer, i.rows = nil, nil
		i.Shrink()
	}
}

// upsert is INSERT … ON CONFLICT, a row at a time.
type upsert struct {
	operator
	target   *target
	values   *eval.List
	conflict *plan.OnConflict
	existing []int
	set      setList
	where    func() (bool, error)
	row      [1][]types.Value
	seen     rowstore.Row
}

func (u *upsert) next() (bool, error) {
	for {
		if ok, err := u.operator.next(); !ok || err != nil {
			return false, err
		}
		values, err := u.values.Eval()
		if err != nil {
			return false, err
		}
		ok, err := u.target.propose(values)
		if ok && err == nil {
			ok, err = u.write(values)
		}
		if ok || err != nil {
			return ok, err
		}
	}
}

// write inserts or updates, and tries again whenever the row in the way changes
// before it can be locked.
func (u *upsert) write(values []types.Value) (bool, error) {
	t, p := u.target, u.target.p
	u.row[0] = values
	for {
		written, err := t.Insert(p.ctx, p.Txn, u.row[:])
		if err == nil {
			return true, t.inserted(&written[0])
		}
		conflict, ok := errors.AsType[*table.Conflict](err)
		if !ok || !u.handles(conflict.Index) {
			return false, err
		}
		rival := &conflict.Row
		if err := u.checkVisible(rival); err != nil || u.conflict.Set == nil {
			return false, err
		}
		if p.Txn.WroteSince(p.Snapshot, rival) {
			return false, pgerr.New(pgerr.CardinalityViolation, "ON CONFLICT DO UPDATE command cannot affect row a second time").
				WithHint("Ensure that no rows proposed for insertion within the same command have duplicate constrained values.")
		}
		outcome, err := p.lock(t.Table, rival, rowstore.ForNoKeyUpdate, rowstore.Block)
		if err != nil {
			return false, err
		}
		if outcome == rowstore.Done {
			return u.update(rival, values)
		}
		if p.RepeatableRead {
			return false, concurrentChange(outcome)
		}
		if err := p.tick(); err != nil {
			return false, err
		}
	}
}

func (u *upsert) handles(index *catalog.Index) bool {
	arbiters := u.conflict.Arbiters
	return arbiters == nil || slices.ContainsFunc(arbiters, func(a *catalog.Index) bool { return a.OID == index.OID })
}

// checkVisible refuses, under repeatable read, to act on a row from after the
// snapshot.
func (u *upsert) checkVisible(rival *rowstore.Row) error {
	p := u.target.p
	if !p.RepeatableRead || rival.Writer() == p.Txn.ID() {
		return nil
	}
	ok, err := p.Snapshot.Get(&u.target.Rows, rival.ID, &u.seen)
	if err == nil && (!ok || u.seen.Version() != rival.Version()) {
		return concurrentChange(rowstore.Updated)
	}
	return err
}

func (u *upsert) update(rival *rowstore.Row, proposed []types.Value) (bool, error) {
	p := u.target.p
	if err := p.putRow(u.target.Table, rival, u.conflict.Existing, u.existing); err != nil {
		return false, err
	}
	// PostgreSQL tests the WHERE first, which shows it a row that may be hidden.
	if check := u.target.mayUpdateRival; check != nil {
		if err := check(); err != nil {
			return false, err
		}
	}
	p.put(u.conflict.Excluded, proposed)
	if ok, err := u.where(); !ok {
		return false, err
	}
	outcome, err := u.target.update(rival, u.set)
	return err == nil && outcome == rowstore.Done, err
}
