package executor

import (
	"context"
	"slices"
	"time"

	"yisql/executor/internal/run"
	"yisql/executor/internal/txn"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// maxPortals bounds a session's open cursors, each of which holds a snapshot.
const maxPortals = 10_000

// Portal is a statement with its parameters, and how far it has run. A cursor is
// one too. It lasts until its transaction ends, unless it is held.
type Portal struct {
	// Formats is the caller's, to remember the result's formats by.
	Formats []int16

	name, text string
	serial     int
	prepared   *run.Statement
	params     []types.Value
	columns    []Column
	// simple says that it runs for Query, and last that it ends that text.
	simple, last bool

	// busy keeps it open while it runs, even if it ends its own transaction.
	started, busy bool
	result        run.Result
	cursor        run.Cursor
	// current is the row that it gave last, if onRow is set.
	current []types.Value
	onRow   bool

	// holdable is set for a cursor WITH HOLD, which is held once its
	// transaction has committed.
	holdable bool
	held     bool
	created  time.Time
}

// Columns describes the portal's rows, or is nil if it returns none.
func (p *Portal) Columns() []Column { return p.columns }

// next moves to the next row of the result.
func (p *Portal) next(ctx context.Context) (_ []types.Value, _ bool, err error) {
	p.current, p.onRow, err = p.result.Rows.Next(ctx)
	return p.current, p.onRow, err
}

func (p *Portal) close() {
	if p.result.Rows != nil {
		p.result.Rows.Close()
	}
	p.cursor.Close()
	clear(p.params)
	*p = Portal{params: p.params[:0], started: true}
}

// portals are those of a session. The unnamed one, which nearly every statement
// uses, is never allocated.
type portals struct {
	unnamed Portal
	named   map[string]*Portal
	opened  int
}

func (ps *portals) open(name string) (*Portal, error) {
	p := &ps.unnamed
	switch {
	case name == "":
		p.close()
	case ps.named[name] != nil:
		return nil, pgerr.New(pgerr.DuplicateCursor, `cursor "%s" already exists`, name)
	case len(ps.named) >= maxPortals:
		return nil, pgerr.New(pgerr.ProgramLimitExceeded, "a session can have at most %d open cursors", maxPortals)
	default:
		p = new(Portal)
		if ps.named == nil {
			ps.named = map[string]*Portal{}
		}
		ps.named[name], p.created = p, time.Now()
	}
	ps.opened++
	p.name, p.serial, p.started = name, ps.opened, false
	return p, nil
}

func (ps *portals) closeIf(closes func(*Portal) bool) {
	if p := &ps.unnamed; p.prepared != nil && !p.busy && closes(p) {
		p.close()
	}
	for name, p := range ps.named {
		if !p.busy && closes(p) {
			p.close()
			delete(ps.named, name)
		}
	}
}

func (ps *portals) closeAll() { ps.closeIf(func(*Portal) bool { return true }) }

// hold readies the portals for a commit: those WITH HOLD read the rest of their
// rows, and the others close.
func (ps *portals) hold(ctx context.Context, r *run.Runner) (err error) {
	for _, p := range ps.named {
		if p.holdable && !p.held {
			p.current = slices.Clone(p.current)
			if p.result.Rows, err = r.Hold(ctx, p.result.Rows); err != nil {
				return err
			}
		}
	}
	ps.closeIf(func(p *Portal) bool { return !p.holdable })
	return nil
}

func (ps *portals) committed() {
	for _, p := range ps.named {
		p.held = p.holdable
	}
}

// Bind makes a portal of a prepared statement. It does not keep params.
func (s *Session) Bind(name, statement string, params []types.Value) (_ *Portal, err error) {
	defer s.contain(&err)
	s.interrupts.StopIdling()
	named, err := s.statements.find(statement)
	if err != nil {
		return nil, err
	}
	if s.txn.State == txn.Outside {
		s.begin(time.Now())
	}
	return s.bind(name, named.text, named.Statement, params)
}

func (s *Session) bind(name, text string, p *run.Statement, params []types.Value) (*Portal, error) {
	if err := s.admit(p); err != nil {
		return nil, err
	}
	// Clients describe a portal before they run it, so a stale plan must fail here.
	if p.Query != nil {
		if err := s.runner.Refresh(p); err != nil {
			return nil, err
		}
	}
	columns, err := s.describe(p)
	if err != nil {
		return nil, err
	}
	portal, err := s.portals.open(name)
	if err != nil {
		return nil, err
	}
	portal.text, portal.prepared, portal.params, portal.columns = text, p, append(portal.params, params...), columns
	return portal, nil
}

// describe returns the columns of a statement's result, or nil if it has none.
func (s *Session) describe(p *run.Statement) ([]Column, error) {
	switch statement := p.Plan.(type) {
	case *plan.Fetch:
		if cursor := s.portals.named[statement.Name]; cursor != nil && !statement.Move {
			return cursor.columns, nil
		}
	case *plan.Execute:
		if target := s.statements.byName[statement.Name]; target != nil && target.Query == target.Plan {
			return target.Query.ResultColumns(), nil
		}
	}
	return s.runner.Columns(p)
}

func (s *Session) admit(p *run.Statement) error {
	if s.txn.State == txn.Failed && p.Source != nil && !p.Source.EndsTransaction() {
		return errFailedTransaction()
	}
	return s.engine.Health()
}

// Portal finds a portal or a cursor.
func (s *Session) Portal(name string) (*Portal, error) {
	if p := &s.portals.unnamed; name == "" && p.prepared != nil {
		return p, nil
	}
	if p := s.portals.named[name]; p != nil {
		return p, nil
	}
	return nil, pgerr.New(pgerr.InvalidCursorName, `portal "%s" does not exist`, name)
}

// ClosePortal closes a portal, if it exists.
func (s *Session) ClosePortal(name string) {
	if p, err := s.Portal(name); err == nil && !p.busy {
		p.close()
		delete(s.portals.named, name)
	}
}
