package operator

import (
	"errors"

	"yisql/internal/eval"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/types"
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
	if e.Inner != nil && !e.Correlated {
		return p.memberOf(input, e)
	}
	if !e.Correlated {
		input = p.newMemo(input, e.Input.Fills())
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
		defer memory.settle()
		var elements []types.Value
		err := drain(input, func() error {
			v, err := value()
			if err != nil {
				return err
			}
			elements = append(elements, v)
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

// memberOf answers IN (subquery) from a set of the subquery's values.
func (p *Program) memberOf(input operator, e *plan.Subquery) eval.Func {
	outer, inner, memory := p.frame.Compile(e.Outer), p.frame.Compile(e.Inner), &ledger{p: p}
	var set *eval.Set
	p.resets = append(p.resets, memory.settle, func() { set = nil })
	return func() (types.Value, error) {
		if set == nil {
			set = eval.NewSet(e.Inner.Result().Type)
			err := drain(input, func() error {
				v, err := inner()
				if err != nil {
					return err
				}
				set.Add(v)
				return memory.hold(int64(v.Size()) + entryOverhead)
			})
			if err != nil {
				return types.Null, err
			}
		}
		v, err := outer()
		return set.Contains(v), err
	}
}

// memo runs its input once per execution, however often it is opened.
type memo struct {
	ledger
	input  operator
	slots  []plan.Slot
	rows   [][]types.Value
	filled bool
	at     int
}

func (p *Program) newMemo(input operator, slots []plan.Slot) *memo {
	m := &memo{ledger: ledger{p: p}, input: input, slots: slots}
	p.resets = append(p.resets, m.settle, func() { m.rows, m.filled = nil, false })
	return m
}

func (m *memo) open() error {
	if m.at = 0; m.filled {
		return nil
	}
	m.filled = true
	return drain(m.input, func() error {
		row := m.p.save(nil, m.slots)
		m.rows = append(m.rows, row)
		return m.hold(RowSize(row))
	})
}

func (m *memo) next() (bool, error) {
	if m.at == len(m.rows) {
		return false, nil
	}
	m.p.put(m.slots, m.rows[m.at])
	m.at++
	return true, m.p.tick()
}

func (m *memo) close() {}
