package operator

import (
	"errors"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// errEnough ends the reading of a subquery whose value is known.
var errEnough = errors.New("enough rows")

// Subquery compiles a subquery into the program's own frame. One that stands in
// several places, such as a lookup and its filter, gives them all one answer.
func (p *Program) Subquery(e *plan.Subquery) eval.Func {
	if p.subqueries[e] == nil {
		compiled := p.compileSubquery(e)
		if p.subqueries == nil {
			p.subqueries = map[*plan.Subquery]eval.Func{}
		}
		p.subqueries[e] = compiled
	}
	return p.subqueries[e]
}

func (p *Program) compileSubquery(e *plan.Subquery) eval.Func {
	if eval.ListingSubquery(e) != nil {
		return p.once(e, p.valueSetOf(e, e.Value).array())
	}
	if e.Inner != nil && !e.Correlated {
		return p.valueSetOf(e, e.Inner).test(p.frame.Compile(e.Outer))
	}
	input := p.compile(e.Input)
	switch e.Kind {
	case plan.ExistsSubquery:
		return p.once(e, func() (types.Value, error) {
			err := drain(input, func() error { return errEnough })
			if errors.Is(err, errEnough) {
				return types.BoolValue(true), nil
			}
			return types.BoolValue(false), err
		})
	case plan.ScalarSubquery:
		return p.once(e, scalarOf(input, p.frame.Compile(e.Value)))
	case plan.ArraySubquery:
		return p.once(e, p.arrayOf(input, e.Value))
	}
	if !e.Correlated {
		memo := p.newMemo(input, e.Input.Fills())
		p.watch(e, memo)
		input = memo
	}
	return verdictOf(input, p.frame.Compile(e.Value), e.Kind == plan.AllSubquery)
}

// once keeps the value of an uncorrelated subquery for the execution.
func (p *Program) once(e *plan.Subquery, compute eval.Func) eval.Func {
	if e.Correlated {
		return compute
	}
	var value types.Value
	known := false
	p.resets = append(p.resets, func() { value, known = types.Null, false })
	return func() (_ types.Value, err error) {
		if !known {
			defer p.restoreSteps(p.liftSteps())
			value, err = compute()
			known = err == nil
		}
		return value, err
	}
}

func scalarOf(input operator, value eval.Func) eval.Func {
	return func() (result types.Value, _ error) {
		found := false
		err := drain(input, func() (err error) {
			if found {
				return pgerr.New(pgerr.CardinalityViolation, "more than one row returned by a subquery used as an expression")
			}
			found = true
			result, err = value()
			return err
		})
		return result, err
	}
}

func (p *Program) arrayOf(input operator, element plan.Expr) eval.Func {
	value, memory := p.frame.Compile(element), &ledger{p: p}
	return func() (types.Value, error) {
		defer memory.releaseAll()
		var elements []types.Value
		err := drain(input, func() error {
			v, err := value()
			if err != nil {
				return err
			}
			elements = append(elements, v)
			if len(elements) > sharedRows {
				unshare(elements[len(elements)-1:])
			}
			return memory.hold(2 * int64(v.Size()))
		})
		switch {
		case err != nil:
			return types.Null, err
		case element.Result().Type.IsArray():
			return eval.Stack(elements)
		}
		return types.ArrayValue(elements), nil
	}
}

func verdictOf(input operator, test eval.Func, all bool) eval.Func {
	return func() (types.Value, error) {
		verdict := eval.NewVerdict(all)
		err := drain(input, func() error {
			v, err := test()
			if err == nil && verdict.Add(v) {
				return errEnough
			}
			return err
		})
		if errors.Is(err, errEnough) {
			err = nil
		}
		return verdict.Value, err
	}
}

// memo runs its input once per execution, however often it is opened.
type memo struct {
	rowList
	input  operator
	slots  []plan.Slot
	filled bool
	at     int64
	reader listReader
}

func (p *Program) newMemo(input operator, slots []plan.Slot) *memo {
	m := &memo{rowList: p.newRowList(), input: input, slots: slots}
	p.resets = append(p.resets, m.forget, func() { m.filled, m.reader = false, listReader{} })
	return m
}

func (m *memo) open() error {
	m.at = 0
	if m.filled {
		return nil
	}
	defer m.p.restoreSteps(m.p.liftSteps())
	m.forget()
	var row []types.Value
	err := drain(m.input, func() error {
		row = m.p.save(row[:0], m.slots)
		return m.add(row)
	})
	m.filled = err == nil
	return err
}

func (m *memo) next() (bool, error) {
	if m.at == m.count {
		return false, nil
	}
	row, err := m.reader.read(&m.rowList, m.at)
	if err != nil {
		return false, err
	}
	m.p.put(m.slots, row)
	m.at++
	return true, m.p.tick()
}

func (m *memo) close() {}
