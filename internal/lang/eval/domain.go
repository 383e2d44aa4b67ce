package eval

import (
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func (f *Frame) checked(e *plan.Checked) Func {
	arg, tests := f.Compile(e.Arg), f.List(e.Tests).funcs
	check := func(v types.Value) error {
		f.Slots[e.Slot] = v
		for i, test := range tests {
			passed, err := test()
			if err != nil {
				return err
			}
			if e.Violations[i] != nil && passed == types.BoolValue(false) {
				return new(*e.Violations[i])
			}
		}
		return nil
	}
	return func() (types.Value, error) {
		v, err := arg()
		switch {
		case err != nil || v.IsNull() && e.Of != plan.WholeValue:
			return v, err
		case e.Of != plan.EachElement:
			return v, check(v)
		}
		for _, element := range v.Elements() {
			if err := f.spend(len(element.Text())); err != nil {
				return types.Null, err
			}
			if err := check(element); err != nil {
				return types.Null, err
			}
		}
		return v, nil
	}
}
