package builtin

import (
	"iter"
	"math"
	"strconv"
	"strings"

	"yisql/internal/lang/types"
)

// document is a json or a jsonb, or a part of one. It is empty if missing.
type document[D any] interface {
	~string
	Kind() types.JSONKind
	Text() string
	Len() int
	Index(i int) D
	Get(key string) D
	All() iter.Seq2[string, D]
	AppendText(dst []byte) []byte
	Value() types.Value
}

// jsonReader declares the functions that take json or jsonb apart.
type jsonReader[D document[D]] struct {
	*types.Type
	open func(types.Value) (D, error)
}

func init() {
	jsonReader[types.RawJSON]{types.JSON, types.Value.RawJSON}.declare()
	jsonReader[types.Doc]{types.JSONB, func(v types.Value) (types.Doc, error) { return v.Doc(), nil }}.declare()
}

func (r jsonReader[D]) declare() {
	for _, as := range []struct {
		arrow, suffix, result string
		convert               func(D) types.Value
	}{{">", "", r.Name, D.Value}, {">>", "_text", "text", jsonText[D]}} {
		// R is the result, and S what that adds to a name.
		fill := strings.NewReplacer("T", r.Name, "R", as.result, "S", as.suffix).Replace
		operator(fill("-"+as.arrow+"(T, text) R"), r.scalar(func(d D, args []types.Value) types.Value {
			return as.convert(d.Get(args[0].Text()))
		})).alias(fill("T_object_fieldS"))
		operator(fill("-"+as.arrow+"(T, int4) R"), r.scalar(func(d D, args []types.Value) types.Value {
			if i := args[0].Int(); r.Type == types.JSONB && d.Kind().Scalar() && (i == 0 || i == -1) {
				return as.convert(d) // PostgreSQL keeps a scalar as an array of one, and it shows here
			}
			return as.convert(d.Index(int(args[0].Int())))
		})).alias(fill("T_array_elementS"))
		operator(fill("#"+as.arrow+"(T, text[]) R"),
			r.path(as.convert, func(rest []types.Value) []types.Value { return rest[0].Elements() }))
		function(fill("T_extract_pathS(T, ")+"VARIADIC text) "+as.result,
			r.path(as.convert, func(rest []types.Value) []types.Value { return rest }))
		setFunction(fill("T_array_elementsS(T) (value R)"), r.children(types.KindArray, "cannot extract elements from %s",
			func(row []types.Value, _ string, child D) []types.Value { return append(row, as.convert(child)) }))
		setFunction(fill("T_eachS(T) (key text, value R)"), r.children(types.KindObject, fill("cannot call T_eachS on %s"),
			func(row []types.Value, key string, child D) []types.Value {
				return append(row, types.TextValue(key), as.convert(child))
			}))
	}
	r.declareRecords()
	setFunction(over(r.Type, "T_object_keys(T) text"), r.children(types.KindObject, over(r.Type, "cannot call T_object_keys on %s"),
		func(row []types.Value, key string, _ D) []types.Value { return append(row, types.TextValue(key)) }))
	function(over(r.Type, "T_typeof(T) text"), pure1(func(v types.Value) string {
		if r.Type == types.JSON {
			v = types.TextValue(strings.TrimSpace(v.Text()))
		}
		return D(v.Text()).Kind().String()
	}))
	function(over(r.Type, "T_array_length(T) int4"), try1(func(v types.Value) (int, error) {
		d, err := r.openAs(types.KindArray, "cannot get array length of %s", v)
		return d.Len(), err
	}))
	function(over(r.Type, "T_strip_nulls(T) T"), with1(func(c *Call, v types.Value) (types.Value, error) {
		d, err := r.open(v)
		if err != nil {
			return types.Null, err
		}
		text, err := appendWithoutNulls(c, nil, d)
		if err != nil {
			return types.Null, err
		}
		return jsonResult(c, r.Type, text)
	}))
}

func (r jsonReader[D]) scalar(f func(d D, rest []types.Value) types.Value) evaluator {
	return func(_ *Call, args []types.Value) (types.Value, error) {
		d, err := r.open(args[0])
		return f(d, args[1:]), err
	}
}

// path follows the steps that it finds in the arguments after the first.
func (r jsonReader[D]) path(convert func(D) types.Value, steps func(rest []types.Value) []types.Value) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		d, err := r.open(args[0])
		if err == nil {
			d, err = extractPath(c, d, steps(args[1:]))
		}
		return convert(d), err
	}
}

// spendOn accounts for finding a child of d. A json is read through for that.
func spendOn[D document[D]](c *Call, d D) error {
	if _, isText := any(D("")).(types.RawJSON); isText {
		return c.spend(len(d))
	}
	return c.spend(16)
}

func (r jsonReader[D]) openAs(kind types.JSONKind, complaint string, v types.Value) (D, error) {
	d, err := r.open(v)
	switch {
	case err != nil || d.Kind() == kind:
		return d, err
	case d.Kind().Scalar():
		return "", invalidParameter(complaint, "a scalar")
	}
	return "", invalidParameter(complaint, "an "+d.Kind().String())
}

// children makes a row of each entry of a container of the given kind.
func (r jsonReader[D]) children(kind types.JSONKind, complaint string,
	fill func(row []types.Value, key string, child D) []types.Value,
) func(*Call, []types.Value) rowSet {
	return func(_ *Call, args []types.Value) rowSet {
		d, err := r.openAs(kind, complaint, args[0])
		return func(yield func([]types.Value, error) bool) {
			if err != nil {
				yield(nil, err)
				return
			}
			var row []types.Value
			for key, child := range d.All() {
				row = fill(row[:0], key, child)
				if !yield(row, nil) {
					return
				}
			}
		}
	}
}

// jsonText returns a string without its quotes, and JSON's null as SQL's.
func jsonText[D document[D]](d D) types.Value {
	switch d.Kind() {
	case 0, types.KindNull:
		return types.Null
	case types.KindString:
		return types.TextValue(d.Text())
	default:
		return types.BytesValue(d.AppendText(nil))
	}
}

func parseSubscript(step string) (int, bool) {
	i, err := strconv.Atoi(strings.TrimLeft(step, " \t\n\v\f\r"))
	return i, err == nil && i >= math.MinInt32 && i <= math.MaxInt32
}

func extractPath[D document[D]](c *Call, d D, path []types.Value) (D, error) {
	for _, step := range path {
		if err := spendOn(c, d); err != nil || step.IsNull() {
			return "", err
		}
		if d.Kind() != types.KindArray {
			d = d.Get(step.Text())
		} else if i, ok := parseSubscript(step.Text()); ok {
			d = d.Index(i)
		} else {
			return "", nil
		}
	}
	return d, nil
}

func appendWithoutNulls[D document[D]](c *Call, dst []byte, d D) ([]byte, error) {
	kind := d.Kind()
	if kind == types.KindString {
		return types.AppendJSONString(dst, d.Text()), nil
	}
	if kind.Scalar() {
		return d.AppendText(dst), nil
	}
	err := spendOn(c, d)
	if err != nil {
		return nil, err
	}
	dst = append(dst, brackets(kind)[0])
	separator := ""
	for key, child := range d.All() {
		if kind == types.KindObject && child.Kind() == types.KindNull {
			continue
		}
		dst, separator = append(dst, separator...), ","
		if kind == types.KindObject {
			dst = append(types.AppendJSONString(dst, key), ':')
		}
		if dst, err = appendWithoutNulls(c, dst, child); err != nil {
			return nil, err
		}
	}
	return append(dst, brackets(kind)[1]), nil
}

func brackets(kind types.JSONKind) string {
	if kind == types.KindObject {
		return "{}"
	}
	return "[]"
}
