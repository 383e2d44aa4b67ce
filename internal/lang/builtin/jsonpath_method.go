package builtin

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/jsonpath"
	"yisql/internal/lang/types"
)

var pathOperators = map[string]func(a, b decimal) (decimal, error){
	"+": exactly(addDecimals), "-": exactly(subtractDecimals), "*": exactly(multiplyDecimals),
	"/": divideDecimals, "%": remainder,
}

var pathRoundings = map[string]func(d decimal, scale int32){
	"abs": func(d decimal, _ int32) { d.Abs(d) }, "floor": toward(-1), "ceiling": toward(+1),
}

func numberDoc(d decimal, err error) (types.Doc, error) {
	v, err := numericResult(d, err)
	if err != nil {
		return "", mismatch{err}
	}
	return types.NumberDoc(v), nil
}

// number returns the one item of n, or nil unless it is a single number.
func (r *pathRun) number(n *jsonpath.Node, s pathScope, unwrap bool) (decimal, error) {
	base := len(r.stack)
	defer r.popTo(base)
	err := r.collect(n, s, unwrap, false)
	if items := r.stack[base:]; err == nil && len(items) == 1 && items[0].Kind() == types.KindNumber {
		return items[0].Number().Numeric(), r.call.spend(64 + 16*len(items[0]))
	}
	return nil, err
}

func (r *pathRun) popTo(base int) { r.stack = r.stack[:base] }

func (r *pathRun) arithmetic(n *jsonpath.Node, s pathScope) (types.Doc, error) {
	const complaint = "%s operand of jsonpath operator %s is not a single numeric value"
	a, err := r.number(n.Left, s, true)
	if err != nil {
		return "", err
	}
	switch b, err := r.number(n.Right, s, true); {
	case err != nil:
		return "", err
	case a == nil:
		return "", pathMismatch(pgerr.SingletonJSONItemRequired, complaint, "left", n.Text)
	case b == nil:
		return "", pathMismatch(pgerr.SingletonJSONItemRequired, complaint, "right", n.Text)
	default:
		return numberDoc(pathOperators[n.Text](a, b))
	}
}

func (r *pathRun) signed(n *jsonpath.Node, s pathScope, yield sink) error {
	base := len(r.stack)
	err := r.collect(n.Left, s, true, false)
	items := slices.Clone(r.stack[base:])
	r.popTo(base)
	for i := 0; err == nil && i < len(items); i++ {
		item := items[i]
		if item.Kind() != types.KindNumber {
			return pathMismatch(pgerr.JSONNumberNotFound, "operand of unary jsonpath operator %s is not a numeric value", n.Text)
		}
		if d := item.Number().Numeric(); n.Text == "-" {
			item, _ = numberDoc(d.Neg(d), nil) // as many digits as before
		}
		if err = r.tick(item); err == nil {
			err = yield(item, s.lenient)
		}
	}
	return err
}

func (r *pathRun) method(name string, s pathScope, item types.Doc, yield sink) (err error) {
	switch kind := item.Kind(); {
	case name == "type":
		item = types.StringDoc(kind.String())
	case name == "size" && kind == types.KindArray:
		item = integerDoc(item.Len())
	case name == "size" && r.path.Strict:
		return s.structural(pgerr.JSONArrayNotFound, "jsonpath item method .size() can only be applied to an array")
	case name == "size":
		item = integerDoc(1)
	case name == "keyvalue":
		return r.keyValues(item, s.lenient, yield)
	case name == "double":
		item, err = pathDouble(item)
	case kind == types.KindNumber:
		d := item.Number().Numeric()
		pathRoundings[name](d, 0)
		item, err = numberDoc(d, nil)
	default:
		err = pathMismatch(pgerr.NonNumericJSONItem, "jsonpath item method .%s() can only be applied to a numeric value", name)
	}
	if err != nil {
		return err
	}
	return yield(item, s.lenient)
}

func pathDouble(item types.Doc) (types.Doc, error) {
	if kind := item.Kind(); kind != types.KindString && kind != types.KindNumber {
		return "", pathMismatch(pgerr.NonNumericJSONItem, "jsonpath item method .double() can only be applied to a string or numeric value")
	}
	x, err := types.Float8.ParseText(nil, jsonText(item).Text())
	if err != nil || !isFinite(x.Float()) {
		return "", pathMismatch(pgerr.NonNumericJSONItem, "argument of jsonpath item method .double() is not a valid double precision number")
	}
	if item.Kind() == types.KindNumber {
		return item, nil
	}
	v, err := floatToNumeric(x.Float(), 15)
	return types.NumberDoc(v), err
}

// keyValues yields an object for each member, with an id that tells from which
// object it came. The document's own is 0.
func (r *pathRun) keyValues(object types.Doc, lenient bool, yield sink) error {
	if object.Kind() != types.KindObject {
		return pathMismatch(pgerr.JSONObjectNotFound, "jsonpath item method .keyvalue() can only be applied to an object")
	}
	id := integerDoc(0)
	if object != r.root {
		r.objects++
		id = integerDoc(r.objects)
	}
	for key, value := range object.All() {
		pair, err := checkDoc(types.ObjectDoc([]types.Member{
			{Key: "id", Value: id}, {Key: "key", Value: types.StringDoc(key)}, {Key: "value", Value: value},
		}))
		if err == nil {
			err = r.call.spend(len(pair))
		}
		if err == nil {
			err = yield(pair, lenient)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
