package executor

import (
	"context"
	"slices"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func declare(s *Session, p *Portal, d *plan.Declare) (run.Result, error) {
	if !d.Hold {
		if err := s.txn.NeedBlock("DECLARE CURSOR"); err != nil {
			return run.Result{}, err
		}
	}
	cursor, err := s.portals.open(d.Name)
	if err != nil {
		return run.Result{}, err
	}
	cursor.text, cursor.prepared, cursor.columns = p.text, p.prepared, d.Query.ResultColumns()
	cursor.params, cursor.started = append(cursor.params, p.params...), true
	cursor.holdable, cursor.result = d.Hold, run.QueryResult(d.Query, &cursor.cursor)
	err = s.runner.Open(s.Context(), cursor.prepared, run.Call{Args: cursor.params}, &cursor.cursor)
	if err != nil {
		s.ClosePortal(d.Name)
	}
	return run.Done("DECLARE CURSOR", err)
}

func (ps *portals) cursor(name string) (*Portal, error) {
	switch cursor := ps.named[name]; {
	case cursor == nil:
		return nil, pgerr.New(pgerr.InvalidCursorName, `cursor "%s" does not exist`, name)
	case cursor.busy:
		return nil, pgerr.New(pgerr.InvalidCursorState, `cursor "%s" is running`, name)
	default:
		return cursor, nil
	}
}

func fetch(s *Session, p *Portal, f *plan.Fetch) (run.Result, error) {
	cursor, err := s.portals.cursor(f.Name)
	if err != nil {
		return run.Result{}, err
	}
	if cursor.columns == nil || !f.Move && !p.simple && len(p.columns) != len(cursor.columns) {
		return run.Result{}, pgerr.New(pgerr.InvalidCursorState, `cannot fetch from "%s"`, f.Name)
	}
	if err := s.startOnce(s.Context(), cursor, 1); err != nil {
		return run.Result{}, err
	}
	r := run.Result{Tag: "FETCH", Rows: &fetchedRows{s, cursor, f.Count}, Counted: true, Silent: f.Move}
	if f.Count == 0 && cursor.onRow {
		r.Rows = run.Listed(r.Tag, slices.Clone(cursor.current)).Rows
	}
	if f.Move {
		r.Tag = "MOVE"
	}
	return r, nil
}

// fetchedRows are the next rows of a cursor.
type fetchedRows struct {
	session *Session
	cursor  *Portal
	left    int64
}

func (f *fetchedRows) Next(ctx context.Context) ([]types.Value, bool, error) {
	if f.left == 0 || f.cursor.result.Rows == nil {
		if held, ok := f.cursor.result.Rows.(run.HeldRows); ok {
			return nil, false, held.Idle()
		}
		return nil, false, nil
	}
	f.left--
	row, ok, err := f.cursor.next(ctx)
	if err != nil {
		f.session.ClosePortal(f.cursor.name) // it cannot go on from here
	}
	return row, ok, err
}

func (f *fetchedRows) Close() { f.left = 0 }

func closeCursor(s *Session, _ *Portal, c *plan.Close) (run.Result, error) {
	if c.Name == "" {
		s.portals.closeAll()
		return run.Done("CLOSE CURSOR ALL", nil)
	}
	_, err := s.portals.cursor(c.Name)
	s.ClosePortal(c.Name)
	return run.Done("CLOSE CURSOR", err)
}
