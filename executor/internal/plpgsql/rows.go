package plpgsql

import (
	"strconv"
	"strings"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// rows is one execution of a SQL statement. The zero value is closed.
type rows struct {
	// columns is nil if the statement returns nothing.
	columns shape
	// query is nil unless the statement is one.
	query *plan.Query
	// writes is set for a query that changes rows by itself, and not through a function.
	writes bool
	// count is how many rows it has given or written.
	count int64
	// origin, if set, is named in the context of errors.
	origin *query

	// The rows come from other if that is set, and else from cursor.
	cursor run.Cursor
	other  run.Rows
}

// open starts a statement that is valid. The rows must be closed, even after an error.
func (r *rows) open(f *frame, s *run.Statement, args []types.Value) error {
	call := run.Call{Args: args}
	if f.routine.readOnly {
		if err := requireReadOnly(s); err != nil {
			return err
		}
		call.Snapshot = f.snapshot
	}
	if q, isQuery := s.Plan.(*plan.Query); isQuery {
		r.columns, r.query, r.writes = q.ResultColumns(), q, s.Source != nil && s.Source.Writes()
		return f.runner.Open(f.ctx, s, call, &r.cursor)
	}
	// Only a CALL or a DO that is written in the body may commit.
	call.MayCommit = f.mayCommit() && r.origin != nil && r.origin.source != nil
	columns, err := f.runner.Columns(s)
	if err != nil {
		return err
	}
	result, err := f.runner.Start(f.ctx, s, call, nil)
	r.columns, r.other = columns, result.Rows
	if count, counted := strings.CutPrefix(result.Tag, "SELECT "); counted {
		r.count, _ = strconv.ParseInt(count, 10, 64) // as CREATE TABLE AS wrote it
	}
	return err
}

func requireReadOnly(s *run.Statement) error {
	what := "this statement"
	switch statement := s.Plan.(type) {
	case *plan.Query:
		what = statement.Verb
		if s.Source != nil && s.Source.LocksRows() {
			what = "SELECT FOR UPDATE"
		} else if s.Source == nil || !s.Source.Writes() {
			return nil
		}
	case plan.Definition:
		what = statement.Tag()
	case *plan.Set:
		what = statement.Tag
	}
	return pgerr.New(pgerr.FeatureNotSupported, "%s is not allowed in a non-volatile function", what)
}

func (r *rows) next(f *frame) (row []types.Value, ok bool, err error) {
	if r.other != nil {
		row, ok, err = r.other.Next(f.ctx)
	} else {
		row, ok, err = r.cursor.Next(f.ctx)
	}
	if err != nil && r.origin != nil {
		return nil, false, r.origin.explain(err)
	}
	if ok {
		r.count++
	}
	return row, ok && err == nil, err
}

// drain runs the statement to its end.
func (r *rows) drain(f *frame) error {
	for {
		if _, ok, err := r.next(f); !ok {
			return err
		}
	}
}

// hold runs the statement to its end, and keeps its rows for next.
func (r *rows) hold(f *frame) error {
	if r.cursor.Query() == nil {
		return nil
	}
	held, err := f.runner.Hold(f.ctx, &r.cursor)
	r.other = held
	return err
}

func (r *rows) close() {
	if r.other != nil {
		r.other.Close()
	}
	r.cursor.Close()
}

// source is a statement that is written out, or else one that EXECUTE builds.
type source struct {
	static *query
	text   *query
	using  []*query
}

// rowSource reads a query or an EXECUTE.
func (p *parser) rowSource(end string) source {
	if !p.accept("execute") {
		return source{static: p.queryOf(p.textUntil(end))}
	}
	s := source{text: p.expression(end, "using")}
	if p.accept("using") {
		s.using = p.expressions(end)
	}
	return s
}

// start opens the rows of a source, and may push arguments that the caller must pop.
func (s *source) start(f *frame, r *rows) error {
	if s.static == nil {
		return s.startDynamic(f, r)
	}
	p, args, err := f.prepare(s.static)
	if err != nil {
		return err
	}
	r.origin = s.static
	return s.static.explain(r.open(f, p.Statement, args))
}

// startDynamic runs all the statements of a text but the last, which it starts.
func (s *source) startDynamic(f *frame, r *rows) error {
	command, err := f.evaluate(s.text)
	if err != nil {
		return err
	}
	if command.value.IsNull() {
		return pgerr.New(pgerr.NullValueNotAllowed, "query string argument of EXECUTE is null")
	}
	args, params := make([]types.Value, len(s.using)), make([]*types.Type, len(s.using))
	for i, q := range s.using {
		arg, err := f.evaluate(q)
		if err != nil {
			return err
		}
		args[i], params[i] = arg.value, arg.Declared()
	}
	origin := &query{text: f.text(command, "")}
	size := parsedBytes(origin.text)
	f.dynamic, f.held = f.dynamic+size, f.held+size
	if err := f.settle(f.ctx); err != nil {
		return err
	}
	statements, err := sql.Parse(origin.text)
	if err != nil {
		return err
	}
	for i, statement := range statements {
		planned, err := f.planDynamic(statement, params)
		if err != nil {
			return err
		}
		*r = rows{origin: origin}
		if err := r.open(f, planned, args); err != nil || i == len(statements)-1 {
			return origin.explain(err)
		}
		if err := r.drain(f); err != nil {
			return err
		}
		r.close()
	}
	return nil
}

func (f *frame) planDynamic(source *sql.Statement, params []*types.Type) (*run.Statement, error) {
	for {
		if err := f.meter.Spend(f.ctx, parseWork); err != nil {
			return nil, err
		}
		s, err := run.Plan(f.runner.Environment(), source, params)
		if err != nil {
			return nil, err
		}
		if len(s.Params) > len(params) {
			return nil, pgerr.New(pgerr.UndefinedParameter, "there is no parameter $%d", len(s.Params))
		}
		if err := f.runner.Revalidate(f.ctx, s); !run.ChangedResult(err) {
			return s, err
		}
	}
}

// startRows is start for a statement that must give rows. One that writes runs to
// its end at once, however few of them are read.
func (s *source) startRows(f *frame, r *rows, refusal pgerr.Code) error {
	if err := s.start(f, r); err != nil {
		return err
	}
	if r.columns == nil {
		return pgerr.New(refusal, "query does not return tuples")
	}
	if r.writes {
		return r.origin.explain(r.hold(f))
	}
	return nil
}
