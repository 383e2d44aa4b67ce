package eval

import (
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func (f *Frame) logic(e *plan.Logic) Func {
	args := f.List(e.Args).funcs
	if e.Op == plan.Not {
		return func() (types.Value, error) {
			v, err := args[0]()
			if err != nil || v.IsNull() {
				return types.Null, err
			}
			return types.BoolValue(!v.Bool()), nil
		}
	}
	return func() (types.Value, error) {
		verdict := NewVerdict(e.Op == plan.And)
		for _, arg := range args {
			v, err := arg()
			if err != nil {
				return types.Null, err
			}
			if verdict.Add(v) {
				break
			}
		}
		return verdict.Value, nil
	}
}

// Verdict folds booleans by three-valued AND or OR.
type Verdict struct {
	Value types.Value
	all   bool
}

// NewVerdict starts an AND if all is set, else an OR.
func NewVerdict(all bool) Verdict { return Verdict{Value: types.BoolValue(all), all: all} }

// Add takes in v, and reports whether that decides the outcome.
func (r *Verdict) Add(v types.Value) (decided bool) {
	if v.IsNull() || v.Bool() != r.all {
		r.Value = v
		return !v.IsNull()
	}
	return false
}

func (f *Frame) is(e *plan.Is) Func {
	arg, record := f.Compile(e.Arg), e.Arg.Result().Type.IsRecord()
	return func() (types.Value, error) {
		v, err := arg()
		if err != nil {
			return types.Null, err
		}
		if record && !v.IsNull() {
			// A row is NULL if all its fields are, and NOT NULL if none is.
			for _, field := range v.Fields() {
				if field.Value.IsNull() == e.Negated {
					return types.BoolValue(false), nil
				}
			}
			return types.BoolValue(true), nil
		}
		return types.BoolValue((v == e.Value) != e.Negated), nil
	}
}

func (f *Frame) distinct(e *plan.Distinct) Func {
	args, equal := f.List(e.Equal.Args), f.Apply(e.Equal)
	return func() (types.Value, error) {
		pair, err := args.Eval()
		if err != nil {
			return types.Null, err
		}
		if HasNull(pair) {
			return types.BoolValue(pair[0].IsNull() != pair[1].IsNull()), nil
		}
		same, err := equal(pair)
		return types.BoolValue(!same.Bool()), err
	}
}

func (f *Frame) nullIf(e *plan.NullIf) Func {
	args, equal := f.List(e.Equal.Args), f.Apply(e.Equal)
	return func() (types.Value, error) {
		pair, err := args.Eval()
		if err != nil {
			return types.Null, err
		}
		if same, err := equal(pair); err != nil || same.Bool() {
			return types.Null, err
		}
		return pair[0], nil
	}
}

func (f *Frame) searchedCase(e *plan.Case) Func {
	whens, thens, otherwise := f.List(e.When).funcs, f.List(e.Then).funcs, f.Compile(e.Else)
	return func() (types.Value, error) {
		for i, when := range whens {
			v, err := when()
			if err != nil {
				return types.Null, err
			}
			if v.Bool() {
				return thens[i]()
			}
		}
		return otherwise()
	}
}

func (f *Frame) let(e *plan.Let) Func {
	value, body := f.Compile(e.Value), f.Compile(e.Body)
	return func() (_ types.Value, err error) {
		if f.Slots[e.Slot], err = value(); err != nil {
			return types.Null, err
		}
		return body()
	}
}

func (f *Frame) coalesce(e *plan.Coalesce) Func {
	args := f.List(e.Args).funcs
	return func() (types.Value, error) {
		for _, arg := range args {
			if v, err := arg(); err != nil || !v.IsNull() {
				return v, err
			}
		}
		return types.Null, nil
	}
}

func (f *Frame) extreme(e *plan.Extreme) Func {
	args, sign := f.List(e.Args), -1
	if e.Greatest {
		sign = 1
	}
	return func() (types.Value, error) {
		values, err := args.Eval()
		best := types.Null
		for _, v := range values {
			if !v.IsNull() && (best.IsNull() || sign*e.Type.Compare(v, best) > 0) {
				best = v
			}
		}
		return best, err
	}
}
