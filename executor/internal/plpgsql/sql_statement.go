package plpgsql

import (
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

func init() {
	statementParsers["perform"] = (*parser).perform
	statementParsers["execute"] = (*parser).execute
	statementParsers["call"] = func(p *parser) action { return &callStatement{p.queryOf(p.textUntil(";"))} }
}

// sqlStatement is plain SQL, PERFORM or EXECUTE.
type sqlStatement struct {
	source
	into             []target
	strict, performs bool
}

// plainSQL reads a statement, and takes its INTO out.
func (p *parser) plainSQL() action {
	s := &sqlStatement{}
	var text strings.Builder
	from, previous := p.ahead.start, token{}
	for !p.ahead.is(";") {
		switch {
		case p.ahead.kind == endToken:
			p.syntaxError("unexpected end of function definition")
		case p.ahead.is("into") && !previous.is("insert") && !previous.is("merge") && !previous.is("."):
			text.WriteString(p.source[from:p.ahead.start])
			p.into(s)
			from = p.ahead.start
		default:
			previous = p.take()
		}
	}
	text.WriteString(p.source[from:p.ahead.start])
	s.static = p.queryOf(strings.TrimSpace(text.String()))
	return s
}

func (p *parser) into(s *sqlStatement) {
	if s.into != nil {
		p.syntaxError("INTO specified more than once")
	}
	p.expect("into")
	s.strict = p.accept("strict")
	s.into = p.targets()
}

func (p *parser) perform() action {
	p.take()
	q := p.expression(";")
	q.text, q.isExpression = "SELECT "+q.text, false
	return &sqlStatement{source: source{static: q}, performs: true}
}

func (p *parser) execute() action {
	p.take()
	s := &sqlStatement{source: source{text: p.expression(";", "into", "using")}}
	for {
		switch {
		case p.ahead.is("into"):
			p.into(s)
		case s.using == nil && p.accept("using"):
			s.using = p.expressions(";", "into")
		default:
			return s
		}
	}
}

func (s *sqlStatement) name() string {
	switch {
	case s.performs:
		return "PERFORM"
	case s.static == nil:
		return "EXECUTE"
	}
	return "SQL statement"
}

func (s *sqlStatement) run(f *frame) (*jump, error) {
	defer f.unwind(f.mark())
	var r rows
	defer r.close()
	err := s.start(f, &r)
	switch {
	case err != nil:
	case s.into != nil:
		err = s.fetchInto(f, &r)
	case r.columns != nil && s.static != nil && !s.performs:
		refusal := pgerr.New(pgerr.SyntaxError, "query has no destination for result data")
		if r.query != nil && r.query.Verb == "SELECT" {
			refusal.Hint = "If you want to discard the results of a SELECT, use PERFORM instead."
		}
		err = refusal
	default:
		err = r.drain(f)
		s.report(f, &r)
	}
	return nil, err
}

func (s *sqlStatement) report(f *frame, r *rows) {
	f.rowCount = r.count
	if s.static != nil && r.query != nil {
		f.setFound(r.count > 0)
	}
}

func (s *sqlStatement) fetchInto(f *frame, r *rows) error {
	if r.columns == nil {
		return pgerr.New(pgerr.SyntaxError, "INTO used with a command that cannot return data")
	}
	row, _, err := r.next(f)
	if err != nil {
		return err
	}
	start := len(f.stack)
	f.stack = append(f.stack, row...)
	row = slices.Clip(f.stack[start:])
	switch {
	case s.static == nil, r.writes:
		err = r.drain(f)
	case s.strict:
		_, _, err = r.next(f)
	}
	if err != nil {
		return err
	}
	r.close()
	s.report(f, r)
	writes := s.static != nil && r.query != nil && r.query.Verb != "SELECT"
	switch {
	case r.count == 0 && s.strict:
		return pgerr.New(pgerr.NoDataFound, "query returned no rows")
	case r.count > 1 && (s.strict || writes):
		return pgerr.New(pgerr.TooManyRows, "query returned more than one row").
			WithHint("Make sure the query returns a single row, or use LIMIT 1.")
	}
	return f.assignAll(s.into, r.columns, row)
}

// callStatement is CALL, which stores the procedure's outputs in its arguments.
type callStatement struct{ *query }

func (*callStatement) name() string { return "CALL" }

func (s *callStatement) run(f *frame) (*jump, error) {
	defer f.pop(len(f.stack))
	p, args, err := f.prepare(s.query)
	if err != nil {
		return nil, err
	}
	targets, err := p.outputs()
	if err != nil {
		return nil, err
	}
	r := rows{origin: s.query}
	defer r.close()
	if err := r.open(f, p.Statement, args); err != nil {
		return nil, s.explain(err)
	}
	row, _, err := r.next(f)
	for i := 0; i < len(targets) && err == nil; i++ {
		err = f.assign(targets[i], columnAt(r.columns, row, i))
	}
	return nil, err
}

// outputs returns the variables that a CALL passes for OUT and INOUT parameters.
func (p *planned) outputs() (targets []target, _ error) {
	call := p.Plan.(*plan.CallProcedure)
	for i, param := range call.Outputs {
		if param < 0 {
			return nil, pgerr.New(pgerr.SyntaxError, `procedure parameter "%s" is an output parameter but corresponding argument is not writable`,
				call.Columns[i].Name)
		}
		t := p.reads[param].target
		if err := t.variable.assignable(); err != nil {
			return nil, err
		}
		targets = append(targets, t)
	}
	return targets, nil
}
