package executor

import (
	"context"
	"slices"

	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/types"
)

func (s *Session) declare(p *Portal, d *plan.Declare) (result, error) {
	if !d.Hold {
		if err := s.needBlock("DECLARE CURSOR"); err != nil {
			return result{}, err
		}
	}
	cursor, err := s.portals.open(d.Name)
	if err != nil {
		return result{}, err
	}
	cursor.text, cursor.prepared, cursor.columns = p.text, p.prepared, resultColumns(d.Query)
	cursor.params, cursor.started = append(cursor.params, p.params...), true
	if d.Hold {
		cursor.heldIn = &s.operators
	}
	if cursor.result, err = s.query(cursor, d.Query); err != nil {
		s.ClosePortal(d.Name)
	}
	return done("DECLARE CURSOR", err)
}

func (s *Session) cursor(name string) (*Portal, error) {
	switch cursor := s.portals.named[name]; {
	case cursor == nil:
		return nil, pgerr.New(pgerr.InvalidCursorName, `cursor "%s" does not exist`, name)
	case cursor.busy:
		return nil, pgerr.New(pgerr.InvalidCursorState, `cursor "%s" is running`, name)
	default:
		return cursor, nil
	}
}

func (s *Session) fetch(p *Portal, f *plan.Fetch) (result, error) {
	cursor, err := s.cursor(f.Name)
	if err != nil {
		return result{}, err
	}
	if cursor.columns == nil || !f.Move && !p.simple && len(p.columns) != len(cursor.columns) {
		return result{}, pgerr.New(pgerr.InvalidCursorState, `cannot fetch from "%s"`, f.Name)
	}
	if err := s.startOnce(s.Context(), cursor, 1); err != nil {
		return result{}, err
	}
	r := result{tag: "FETCH", rows: &fetchedRows{s, cursor, f.Count}, counted: true, silent: f.Move}
	if f.Count == 0 && cursor.onRow {
		r.rows = &listedRows{rows: [][]types.Value{slices.Clone(cursor.current)}}
	}
	if f.Move {
		r.tag = "MOVE"
	}
	return r, nil
}

// fetchedRows are the next rows of a cursor.
type fetchedRows struct {
	session *Session
	cursor  *Portal
	left    int64
}

func (f *fetchedRows) next(ctx context.Context) ([]types.Value, bool, error) {
	if f.left == 0 || f.cursor.result.rows == nil {
		if held, ok := f.cursor.result.rows.(heldRows); ok {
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

func (f *fetchedRows) close() { f.left = 0 }

func (s *Session) closeCursor(_ *Portal, c *plan.Close) (result, error) {
	if c.Name == "" {
		s.portals.closeIf(func(*Portal) bool { return true })
		return done("CLOSE CURSOR ALL", nil)
	}
	_, err := s.cursor(c.Name)
	s.ClosePortal(c.Name)
	return done("CLOSE CURSOR", err)
}
