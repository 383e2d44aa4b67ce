package operator

import (
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// valueSet holds the values of an uncorrelated subquery, to answer IN. It runs
// the subquery once, however many expressions and lookups ask.
type valueSet struct {
	keyCounts
	input operator
	value eval.Func
	typ   *types.Type
	// What its users ask for: contains, list, and a list however long it is.
	hashed, listed, whole bool

	key                        []byte
	filled, hasNull, hasValues bool
	// err is why it could not be filled. A listing may have ignored it.
	err error
	// values is dropped if it becomes tooLong.
	values  []types.Value
	memory  ledger
	tooLong bool
}

func (p *Program) valueSetOf(e *plan.Subquery, value plan.Expr) *valueSet {
	if s := p.valueSets[e]; s != nil {
		return s
	}
	s := &valueSet{
		keyCounts: p.newKeyCounts(), memory: ledger{p: p},
		input: p.compile(e.Input), value: p.frame.Compile(value), typ: value.Result().Type,
	}
	if p.valueSets == nil {
		p.valueSets = map[*plan.Subquery]*valueSet{}
	}
	p.valueSets[e] = s
	p.resets = append(p.resets, s.reset)
	p.watch(e, s)
	return s
}

// Membership compiles outer IN (e), for an e that eval.ListingSubquery gave.
func (p *Program) Membership(outer eval.Func, e *plan.Subquery) eval.Func {
	return p.valueSetOf(e, e.Value).test(outer)
}

func (s *valueSet) test(outer eval.Func) eval.Func {
	s.hashed = true
	return func() (types.Value, error) {
		v, err := outer()
		if err != nil {
			return types.Null, err
		}
		return s.contains(v)
	}
}

func (s *valueSet) fill() error {
	if !s.filled {
		defer s.p.restoreSteps(s.p.liftSteps())
		s.filled = true
		s.err = drain(s.input, s.addInput)
	}
	return s.err
}

func (s *valueSet) addInput() error {
	v, err := s.value()
	if err != nil {
		return err
	}
	if v.IsNull() {
		s.hasNull = true
	} else if s.hashed {
		s.key, s.hasValues = s.typ.AppendKey(s.key[:0], v), true
		if _, err := s.add(s.key); err != nil {
			return err
		}
	}
	if !s.listed || s.tooLong {
		return nil
	}
	return s.addToList(v)
}

// addToList waits for the memory of a short list, since a lookup without its
// list reads the whole index.
func (s *valueSet) addToList(v types.Value) error {
	s.values = append(s.values, v)
	if len(s.values) > sharedRows {
		unshare(s.values[len(s.values)-1:])
	}
	size := 2 * int64(v.Size())
	if s.whole || s.memory.held < s.p.env.Budget.limit/4 {
		return s.memory.hold(size)
	}
	fits, err := s.memory.tryHold(size)
	if !fits {
		s.values, s.tooLong = nil, true
		s.memory.releaseAll()
	}
	return err
}

// contains follows three-valued logic.
func (s *valueSet) contains(v types.Value) (types.Value, error) {
	if err := s.fill(); err != nil {
		return types.Null, err
	}
	if !v.IsNull() {
		s.key = s.typ.AppendKey(s.key[:0], v)
		if count, err := s.count(s.key); count > 0 || err != nil {
			return types.BoolValue(true), err
		}
	}
	if s.hasNull || v.IsNull() && s.hasValues {
		return types.Null, nil
	}
	return types.BoolValue(false), nil
}

// list returns the values, or false if there was no memory for them.
func (s *valueSet) list() ([]types.Value, bool, error) {
	err := s.fill()
	return s.values, !s.tooLong, err
}

// array returns what computes ARRAY(the subquery).
func (s *valueSet) array() eval.Func {
	s.listed, s.whole = true, true
	return func() (types.Value, error) {
		if err := s.fill(); err != nil {
			return types.Null, err
		}
		return types.ArrayValue(s.values), nil
	}
}

func (s *valueSet) reset() {
	s.forget()
	s.err = nil
	s.memory.releaseAll()
	s.values, s.filled, s.hasNull, s.hasValues, s.tooLong = nil, false, false, false, false
}
