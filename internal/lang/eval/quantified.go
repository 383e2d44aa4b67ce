package eval

import (
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// hashFrom is the array length from which a set beats comparing each element.
const hashFrom = 16

// quantifier evaluates x op ANY/ALL (array). The array is usually the same for
// every row, so it keeps the last one decoded and, for IN and NOT IN, hashed.
type quantifier struct {
	all      bool
	args     *List
	test     func([]types.Value) (types.Value, error)
	hashType *types.Type // nil unless the test is membership
	pair     [2]types.Value

	array    types.Value
	elements []types.Value
	set      *Set
}

func (f *Frame) quantified(e *plan.Quantified) Func {
	left, element := e.Test.Args[0], e.Test.Args[1].Result().Type.Elem
	test := *e.Test
	test.Args = []plan.Expr{left, &plan.Const{Typed: plan.Typed{Type: element, Mod: types.NoMod}}}
	q := &quantifier{all: e.All, test: f.Apply(&test)}
	q.args, _ = f.list(e.Test.Args)
	membership := "="
	if e.All {
		membership = "<>"
	}
	if t := left.Result().Type; test.Function.Name == membership && hashAlike(t, element) {
		q.hashType = t
	}
	f.forgets = append(f.forgets, q.forget)
	return q.eval
}

func (q *quantifier) forget() {
	q.pair, q.array, q.elements, q.set = [2]types.Value{}, types.Null, nil, nil
}

func hashAlike(a, b *types.Type) bool {
	integer := func(t *types.Type) bool { return t == types.Int2 || t == types.Int4 || t == types.Int8 }
	return a == b && a.Ordered() || integer(a) && integer(b)
}

func (q *quantifier) eval() (types.Value, error) {
	args, err := q.args.Eval()
	if err != nil || args[1].IsNull() {
		return types.Null, err
	}
	if args[1] != q.array {
		if err := q.args.frame.spend(len(args[1].Text())); err != nil {
			return types.Null, err
		}
		q.array, q.elements, q.set = args[1], args[1].Elements(), nil
	} else if q.set == nil && q.hashType != nil && len(q.elements) >= hashFrom {
		q.set = NewSet(q.hashType)
		for _, element := range q.elements {
			q.set.Add(element)
			if err := q.args.frame.spend(64 + len(element.Text())); err != nil {
				q.set = nil
				return types.Null, err
			}
		}
	}
	if q.set != nil {
		if err := q.args.frame.spend(len(args[0].Text())); err != nil {
			return types.Null, err
		}
		found := q.set.Contains(args[0])
		if found.IsNull() {
			return found, nil
		}
		return types.BoolValue(found.Bool() != q.all), nil
	}
	verdict := NewVerdict(q.all)
	for _, element := range q.elements {
		q.pair = [2]types.Value{args[0], element}
		v, err := q.test(q.pair[:])
		if err != nil {
			return types.Null, err
		}
		if verdict.Add(v) {
			break
		}
	}
	return verdict.Value, nil
}

// Set answers IN for values of one type.
type Set struct {
	typ     *types.Type
	keys    map[string]struct{}
	hasNull bool
	key     []byte
}

// NewSet returns an empty set.
func NewSet(t *types.Type) *Set { return &Set{typ: t, keys: map[string]struct{}{}} }

// Add puts v, which may be NULL, into the set.
func (s *Set) Add(v types.Value) {
	if v.IsNull() {
		s.hasNull = true
		return
	}
	s.key = s.typ.AppendKey(s.key[:0], v)
	s.keys[string(s.key)] = struct{}{}
}

// Contains is v IN (the set), in three-valued logic.
func (s *Set) Contains(v types.Value) types.Value {
	if !v.IsNull() {
		s.key = s.typ.AppendKey(s.key[:0], v)
		if _, found := s.keys[string(s.key)]; found {
			return types.BoolValue(true)
		}
	}
	if s.hasNull || v.IsNull() && len(s.keys) > 0 {
		return types.Null
	}
	return types.BoolValue(false)
}
