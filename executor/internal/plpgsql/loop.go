package plpgsql

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() {
	statementParsers["exit"] = (*parser).exit
	statementParsers["continue"] = (*parser).exit
}

func (p *parser) loop(label string) action {
	switch {
	case p.accept("for"):
		return p.forLoop(label)
	case p.accept("foreach"):
		return p.arrayLoop(label)
	}
	l := &whileLoop{}
	if p.accept("while") {
		l.condition = p.expression("loop")
	}
	l.loopBody = p.loopBody(p.enter(label, true))
	return l
}

// loopBody is what all loops share.
type loopBody struct {
	scope *scope
	body  []statement
}

// loopBody reads from LOOP to END LOOP, and leaves the loop's scope.
func (p *parser) loopBody(s *scope) loopBody {
	p.expect("loop")
	body := p.statements()
	p.expect("end")
	p.expect("loop")
	p.endLabel(s.label)
	p.leave()
	return loopBody{s, body}
}

// round runs the body once. If that ends the loop, it gives the loop's outcome.
func (l *loopBody) round(f *frame) (done bool, _ *jump, _ error) {
	if err := f.meter.Spend(f.ctx, statementWork); err != nil {
		return true, nil, err
	}
	out, err := f.runAll(l.body)
	if out != nil && out.scope == l.scope {
		return !out.again, nil, nil
	}
	return out != nil || err != nil, out, err
}

// whileLoop is WHILE, or with no condition LOOP.
type whileLoop struct {
	loopBody
	condition *query
}

func (l *whileLoop) name() string {
	if l.condition == nil {
		return "LOOP"
	}
	return "WHILE"
}

func (l *whileLoop) run(f *frame) (*jump, error) {
	for {
		if holds, err := f.holds(l.condition); !holds {
			return nil, err
		}
		if done, out, err := l.round(f); done {
			return out, err
		}
	}
}

func (p *parser) forLoop(label string) action {
	names := [][]string{p.dottedName()}
	for p.accept(",") {
		names = append(names, p.dottedName())
	}
	p.expect("in")
	if cursor := p.cursorAhead(); cursor != nil {
		return p.cursorLoop(label, p.loopVariable(names), cursor)
	}
	l := &queryLoop{}
	if p.ahead.is("execute") {
		l.source = p.rowSource("loop")
	} else {
		reverse := p.accept("reverse")
		text := p.textUntil("loop", "..")
		if p.accept("..") {
			return p.countingLoop(label, p.loopVariable(names), &countingLoop{reverse: reverse, first: p.expressionOf(text)})
		}
		if reverse {
			p.fail(pgerr.SyntaxError, "cannot specify REVERSE in query FOR loop")
		}
		l.static = p.queryOf(text)
	}
	for _, name := range names {
		l.targets = append(l.targets, p.targetNamed(name))
	}
	l.loopBody = p.loopBody(p.enter(label, true))
	return l
}

// loopVariable returns the name of the variable that a FOR declares.
func (p *parser) loopVariable(names [][]string) string {
	if len(names) > 1 || len(names[0]) > 1 {
		p.fail(pgerr.SyntaxError, "this FOR loop must have only one target variable")
	}
	return names[0][0]
}

// countingLoop is FOR over integers.
type countingLoop struct {
	loopBody
	counter           *declaration
	reverse           bool
	first, last, step *query
}

func (p *parser) countingLoop(label, counter string, l *countingLoop) action {
	l.last = p.expression("loop", "by")
	if p.accept("by") {
		l.step = p.expression("loop")
	}
	scope := p.enter(label, true)
	l.counter = p.declare(scalar(counter, types.Int4))
	l.loopBody = p.loopBody(scope)
	return l
}

func (*countingLoop) name() string { return "FOR with integer loop variable" }

func (l *countingLoop) run(f *frame) (*jump, error) {
	first, err := f.bound(l.first, "lower bound")
	if err != nil {
		return nil, err
	}
	last, err := f.bound(l.last, "upper bound")
	if err != nil {
		return nil, err
	}
	step, err := f.bound(l.step, "BY value")
	if err != nil {
		return nil, err
	}
	if step <= 0 {
		return nil, pgerr.New(pgerr.InvalidParameterValue, "BY value of FOR loop must be greater than zero")
	}
	direction := int64(1)
	if l.reverse {
		direction = -1
	}
	for i := first; direction*i <= direction*last; i += direction * step {
		f.set(l.counter, types.Int4, types.IntValue(i))
		if done, out, err := l.round(f); done {
			f.setFound(true)
			return out, err
		}
	}
	f.setFound(direction*first <= direction*last)
	return nil, nil
}

// bound computes a part of a counting loop's head, which is 1 if it was left out.
func (f *frame) bound(q *query, what string) (int64, error) {
	if q == nil {
		return 1, nil
	}
	value, err := f.evaluateAs(q, types.Int4)
	if err == nil && value.IsNull() {
		err = pgerr.New(pgerr.NullValueNotAllowed, "%s of FOR loop cannot be null", what)
	}
	return value.Int(), err
}

// queryLoop is FOR over the rows of a statement.
type queryLoop struct {
	loopBody
	source
	targets []target
}

func (l *queryLoop) name() string {
	if l.static == nil {
		return "FOR over EXECUTE statement"
	}
	return "FOR over SELECT rows"
}

func (l *queryLoop) run(f *frame) (*jump, error) {
	defer f.unwind(f.mark())
	r := new(rows)
	f.loops = append(f.loops, r)
	defer func() {
		f.loops = slices.Delete(f.loops, len(f.loops)-1, len(f.loops))
		r.close()
	}()
	if err := l.startRows(f, r, pgerr.InvalidCursorDefinition); err != nil {
		return nil, err
	}
	for {
		row, ok, err := r.next(f)
		if err == nil && (ok || r.count == 0) {
			err = f.assignAll(l.targets, r.columns, row)
		}
		if err != nil {
			return nil, err
		}
		if !ok {
			f.setFound(r.count > 0)
			return nil, nil
		}
		if done, out, err := l.roundWithin(f, r.cursor.Query()); done {
			f.setFound(true)
			return out, err
		}
	}
}

// roundWithin keeps the body from dropping or altering the tables of a query that is
// yet to end. It is nil if its rows are held.
func (l *queryLoop) roundWithin(f *frame, q *plan.Query) (done bool, _ *jump, _ error) {
	if q != nil {
		f.runner.Txn.Events.Running.Push(q)
		defer f.runner.Txn.Events.Running.Pop()
	}
	return l.round(f)
}

// exit is EXIT or CONTINUE.
type exit struct {
	jump
	condition *query
}

func (p *parser) exit() action {
	e := &exit{jump: jump{scope: p.scope, again: p.take().is("continue")}}
	label := ""
	if !p.ahead.is(";") && !p.ahead.is("when") {
		label = p.name()
	}
	for e.scope != nil && (label == "" && !e.scope.isLoop || label != "" && e.scope.label != label) {
		e.scope = e.scope.parent
	}
	switch {
	case e.scope == nil && label != "":
		p.fail(pgerr.SyntaxError, `there is no label "%s" attached to any block or loop enclosing this statement`, label)
	case e.scope == nil && e.again:
		p.fail(pgerr.SyntaxError, "CONTINUE cannot be used outside a loop")
	case e.scope == nil:
		p.fail(pgerr.SyntaxError, "EXIT cannot be used outside a loop, unless it has a label")
	case e.again && !e.scope.isLoop:
		p.fail(pgerr.SyntaxError, `block label "%s" cannot be used in CONTINUE`, label)
	}
	if p.accept("when") {
		e.condition = p.expression(";")
	}
	return e
}

func (e *exit) name() string {
	if e.again {
		return "CONTINUE"
	}
	return "EXIT"
}

func (e *exit) run(f *frame) (*jump, error) {
	if holds, err := f.holds(e.condition); !holds {
		return nil, err
	}
	return &e.jump, nil
}
