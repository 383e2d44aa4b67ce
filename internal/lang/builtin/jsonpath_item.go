package builtin

import (
	"errors"
	"math"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/jsonpath"
	"yisql/internal/lang/types"
)

// pathScope is what an expression can see from where it stands.
type pathScope struct {
	current types.Doc
	// last is the final subscript of the innermost array.
	last int
	// lenient skips an item of the wrong shape, as lax mode does, and as even
	// strict mode does after .**.
	lenient bool
}

// sink receives items, with the leniency of what follows them.
type sink func(item types.Doc, lenient bool) error

// collect pushes the items of n on the stack. With unwrap, lax mode replaces
// an array by its elements.
func (r *pathRun) collect(n *jsonpath.Node, s pathScope, unwrap, anyItem bool) error {
	if anyItem && !r.path.Strict && n.Kind == jsonpath.Sign {
		// PostgreSQL only looks for a number then, and minds nothing else.
		base := len(r.stack)
		err := r.collect(n.Left, s, true, false)
		r.popTo(base + len(slices.DeleteFunc(r.stack[base:], func(d types.Doc) bool { return d.Kind() != types.KindNumber })))
		return err
	}
	push := func(item types.Doc, _ bool) error {
		if err := r.push(item); err != nil || !anyItem || r.path.Strict {
			return err
		}
		return errEnough
	}
	err := r.items(n, s, func(item types.Doc, lenient bool) error {
		if unwrap {
			return r.unwrap(item, lenient, push)
		}
		return push(item, lenient)
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func (r *pathRun) push(item types.Doc) error {
	for len(r.made) > 0 && r.made[len(r.made)-1].at >= len(r.stack) {
		r.made = r.made[:len(r.made)-1]
	}
	total := 0
	if len(r.made) > 0 {
		total = r.made[len(r.made)-1].total
	}
	if len(item) > valueBytes && !Within(string(item), string(r.root)) {
		total += len(item)
		r.made = append(r.made, madeItem{len(r.stack), total})
	}
	r.stack = append(r.stack, item)
	return firstError(checkElements(len(r.stack)), r.call.hold(total+len(r.stack)*valueBytes), r.call.spend(4))
}

func (r *pathRun) unwrap(item types.Doc, lenient bool, yield sink) error {
	if r.path.Strict || item.Kind() != types.KindArray {
		return yield(item, lenient)
	}
	return yieldChildren(item, lenient, yield)
}

func yieldChildren(d types.Doc, lenient bool, yield sink) error {
	for _, child := range d.All() {
		if err := yield(child, lenient); err != nil {
			return err
		}
	}
	return nil
}

// tick lets a path whose work explodes be cancelled.
func (r *pathRun) tick(item types.Doc) error {
	if item.Kind().Scalar() {
		return r.call.spend(16 + len(item))
	}
	return r.call.spend(16)
}

func (r *pathRun) items(n *jsonpath.Node, s pathScope, yield sink) error {
	if n.IsAccessor() {
		return r.items(n.Left, s, func(item types.Doc, lenient bool) error {
			return r.access(n, pathScope{s.current, s.last, lenient}, item, !r.path.Strict, yield)
		})
	}
	if n.Kind == jsonpath.Sign {
		return r.signed(n, s, yield)
	}
	item, err := r.single(n, s)
	if err != nil {
		return err
	}
	return yield(item, s.lenient)
}

// single evaluates a node that yields exactly one item.
func (r *pathRun) single(n *jsonpath.Node, s pathScope) (types.Doc, error) {
	switch n.Kind {
	case jsonpath.Document:
		return r.root, nil
	case jsonpath.Current:
		return s.current, nil
	case jsonpath.Last:
		return integerDoc(s.last), nil
	case jsonpath.Variable:
		return r.variable(n.Text)
	case jsonpath.Arithmetic:
		return r.arithmetic(n, s)
	case jsonpath.String, jsonpath.Literal:
		constant, ok := r.constants[n]
		if !ok {
			constant = pathConstant(n)
			r.constants[n] = constant
		}
		return constant, nil
	default:
		answer, err := r.test(n, s)
		return answer.doc(), err
	}
}

func integerDoc(i int) types.Doc { return types.NumberDoc(types.NumericFromInt(int64(i))) }

func (r *pathRun) variable(name string) (types.Doc, error) {
	if value := r.variables.Get(name); value != "" {
		return value, nil
	}
	return "", pgerr.New(pgerr.UndefinedObject, `could not find jsonpath variable "%s"`, name)
}

// structural reports an item of the wrong shape, unless that is forgiven.
func (s pathScope) structural(code pgerr.Code, format string, args ...any) error {
	if s.lenient {
		return nil
	}
	return pathMismatch(code, format, args...)
}

// access applies an accessor to one item.
func (r *pathRun) access(n *jsonpath.Node, s pathScope, item types.Doc, unwrap bool, yield sink) error {
	if err := r.tick(item); err != nil {
		return err
	}
	if unwrap && item.Kind() == types.KindArray && unwrapsArrays(n) {
		return yieldChildren(item, s.lenient, func(element types.Doc, _ bool) error { return r.access(n, s, element, false, yield) })
	}
	switch n.Kind {
	case jsonpath.Member, jsonpath.AnyMember:
		return accessMembers(n, s, item, yield)
	case jsonpath.Elements, jsonpath.AnyElement:
		return r.accessElements(n, s, item, yield)
	case jsonpath.Descendants:
		return r.descend(n, item, 0, yield)
	case jsonpath.Filter:
		answer, err := r.test(n.Right, pathScope{item, s.last, s.lenient})
		if answer != isTrue || err != nil {
			return err
		}
		return yield(item, s.lenient)
	default:
		return r.method(n.Text, s, item, yield)
	}
}

func unwrapsArrays(n *jsonpath.Node) bool {
	if n.Kind == jsonpath.Method {
		return n.Text != "type" && n.Text != "size"
	}
	return n.Kind == jsonpath.Member || n.Kind == jsonpath.AnyMember || n.Kind == jsonpath.Filter
}

func accessMembers(n *jsonpath.Node, s pathScope, item types.Doc, yield sink) error {
	isObject := item.Kind() == types.KindObject
	switch {
	case n.Kind == jsonpath.AnyMember && isObject:
		return yieldChildren(item, s.lenient, yield)
	case n.Kind == jsonpath.AnyMember:
		return s.structural(pgerr.JSONObjectNotFound, "jsonpath wildcard member accessor can only be applied to an object")
	case !isObject:
		return s.structural(pgerr.JSONMemberNotFound, "jsonpath member accessor can only be applied to an object")
	}
	if value := item.Get(n.Text); value != "" {
		return yield(value, s.lenient)
	}
	return s.structural(pgerr.JSONMemberNotFound, `JSON object does not contain key "%s"`, n.Text)
}

func (r *pathRun) accessElements(n *jsonpath.Node, s pathScope, item types.Doc, yield sink) error {
	if item.Kind() != types.KindArray {
		if r.path.Strict {
			return s.structural(pgerr.JSONArrayNotFound, "jsonpath array accessor can only be applied to an array")
		}
		if err := r.call.spend(len(item)); err != nil {
			return err
		}
		item = types.ArrayDoc([]types.Doc{item})
	}
	if n.Kind == jsonpath.AnyElement {
		return yieldChildren(item, s.lenient, yield)
	}
	s.last = item.Len() - 1
	for _, subscript := range n.Subscripts {
		from, err := r.subscript(subscript.From, s)
		to := from
		if err == nil && subscript.To != nil {
			to, err = r.subscript(subscript.To, s)
		}
		if err == nil && (from < 0 || from > to || to > s.last) {
			err = s.structural(pgerr.InvalidJSONSubscript, "jsonpath array subscript is out of bounds")
		}
		for i := max(from, 0); err == nil && i <= min(to, s.last); i++ {
			err = yield(item.Index(i), s.lenient)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *pathRun) subscript(n *jsonpath.Node, s pathScope) (int, error) {
	number, err := r.number(n, s, false)
	switch {
	case err != nil:
		return 0, err
	case number == nil:
		return 0, pathMismatch(pgerr.InvalidJSONSubscript, "jsonpath array subscript is not a single numeric value")
	}
	i := unscaled(number, 0)
	if !i.IsInt64() || i.Int64() < math.MinInt32 || i.Int64() > math.MaxInt32 {
		return 0, pathMismatch(pgerr.InvalidJSONSubscript, "jsonpath array subscript is out of integer range")
	}
	return int(i.Int64()), nil
}

func (r *pathRun) descend(n *jsonpath.Node, item types.Doc, level int, yield sink) error {
	err := r.tick(item)
	leaves := n.From == jsonpath.LastLevel && n.To == jsonpath.LastLevel
	if err == nil && (level >= n.From && level <= n.To || leaves && level > 0 && item.Kind().Scalar()) {
		err = yield(item, true)
	}
	if err != nil || level >= n.To {
		return err
	}
	return yieldChildren(item, true, func(child types.Doc, _ bool) error { return r.descend(n, child, level+1, yield) })
}
