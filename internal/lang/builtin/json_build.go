package builtin

import (
	"bytes"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// The builders of both types write text, which those of jsonb then parse.

func init() {
	for _, t := range []*types.Type{types.JSON, types.JSONB} {
		function(over(t, "to_T(anyelement) T"), toJSON).stable()
		function(over(t, "T_build_array() T"), buildJSONArray).stable()
		function(over(t, "T_build_array(")+"VARIADIC any) "+t.Name, buildJSONArray).stable().onNull()
		function(over(t, "T_build_object() T"), buildJSONObject).stable()
		function(over(t, "T_build_object(")+"VARIADIC any) "+t.Name, buildJSONObject).stable().onNull()
		function(over(t, "T_object(text[]) T"), with1(jsonFromPairs))
		function(over(t, "T_object(text[], text[]) T"), with2(jsonFromLists))
		aggregate(over(t, "T_agg(anyelement) T"), func(c *Call) Accumulator { return &jsonList{call: c} }).stable().onNull()
		aggregate(over(t, "T_object_agg(any, any) T"), func(c *Call) Accumulator { return &jsonMembers{call: c} }).stable().onNull()
	}
	function("array_to_json(anyarray, bool = false) json", toJSON).stable()
	function("row_to_json(record, bool = false) json", toJSON).stable()
	silentCast(types.JSON, types.JSONB, Assignment, throughText(types.JSON, types.JSONB))
	silentCast(types.JSONB, types.JSON, Assignment, throughText(types.JSONB, types.JSON))
}

// jsonResult makes a json or a jsonb of text, within the limits of either.
func jsonResult(c *Call, t *types.Type, text []byte) (types.Value, error) {
	if err := checkSize(len(text)); err != nil {
		return types.Null, err
	}
	return c.parse(t, types.BytesValue(text).Text())
}

func toJSON(c *Call, args []types.Value) (types.Value, error) {
	separator := ","
	if optional(args, 1, types.Null).Bool() {
		separator = ",\n "
	}
	return jsonResult(c, c.Result, appendJSON(c.Env, nil, c.Args[0], args[0], separator))
}

// appendJSON appends any value. The separator is for its outermost entries.
func appendJSON(env *types.Env, dst []byte, t *types.Type, v types.Value, separator string) []byte {
	t = t.Base()
	switch {
	case v.IsNull():
		return append(dst, "null"...)
	case t == types.Bool:
		return types.BoolDoc(v.Bool()).AppendText(dst)
	case t == types.JSON || t == types.JSONB:
		return t.AppendText(env, dst, v)
	case t.Category == types.CategoryString:
		return types.AppendJSONString(dst, v.Text())
	case t.IsArray():
		return appendJSONArray(env, dst, t.Elem, v.Array(), separator)
	case t.IsRecord():
		return appendJSONRecord(env, dst, v.Fields(), separator)
	case t == types.Date || t == types.Timestamp || t == types.TimestampTZ:
		return append(t.AppendISO8601(env, append(dst, '"'), v), '"')
	}
	text := types.BytesValue(t.AppendText(env, nil, v)).Text()
	if t.Category == types.CategoryNumeric && t != types.Oid && !t.IsReg() && types.IsJSONNumber(text) {
		return append(dst, text...)
	}
	return types.AppendJSONString(dst, text)
}

func appendJSONArray(env *types.Env, dst []byte, element *types.Type, a types.Array, separator string) []byte {
	dst = append(dst, '[')
	for i := 0; len(a.Dims) > 0 && i < a.Dims[0]; i++ {
		if i > 0 {
			dst = append(dst, separator...)
		}
		if len(a.Dims) == 1 {
			dst = appendJSON(env, dst, element, a.Elems[i], ",")
			continue
		}
		size := len(a.Elems) / a.Dims[0]
		dst = appendJSONArray(env, dst, element, types.Array{Dims: a.Dims[1:], Elems: a.Elems[i*size:][:size]}, ",")
	}
	return append(dst, ']')
}

func appendJSONRecord(env *types.Env, dst []byte, fields []types.Field, separator string) []byte {
	dst = append(dst, '{')
	for i, f := range fields {
		if i > 0 {
			dst = append(dst, separator...)
		}
		dst = appendJSON(env, append(types.AppendJSONString(dst, f.Name), ':'), f.Type, f.Value, ",")
	}
	return append(dst, '}')
}

// jsonList is an array in the making.
type jsonList struct {
	call    *Call
	entries []byte
}

func (l *jsonList) add(separator string, t *types.Type, v types.Value) error {
	if len(l.entries) > 0 {
		l.entries = append(l.entries, separator...)
	}
	l.entries = appendJSON(l.call.Env, l.entries, t, v, ",")
	return checkSize(len(l.entries))
}

func (l *jsonList) enclose(before, after string) (types.Value, error) {
	return jsonResult(l.call, l.call.Result, slices.Concat([]byte(before), l.entries, []byte(after)))
}

func (l *jsonList) Add(args []types.Value) error {
	t := l.call.Args[0]
	if !args[0].IsNull() && (t.IsArray() || t.IsRecord()) {
		return l.add(", \n ", t, args[0])
	}
	return l.add(", ", t, args[0])
}

func (l *jsonList) Result() (types.Value, error) {
	if l.entries == nil {
		return types.Null, nil
	}
	return l.enclose("[", "]")
}

func buildJSONArray(c *Call, args []types.Value) (types.Value, error) {
	l := jsonList{call: c}
	for i, v := range args {
		if err := firstError(l.add(", ", c.Args[i], v), c.hold(len(l.entries))); err != nil {
			return types.Null, err
		}
	}
	return l.enclose("[", "]")
}

// jsonMembers is an object in the making.
type jsonMembers jsonList

func (m *jsonMembers) add(ts []*types.Type, key, value types.Value) error {
	if t := ts[0]; t.IsArray() || t.IsRecord() || t == types.JSON || t == types.JSONB {
		return invalidParameter("key value must be scalar, not array, composite, or json")
	}
	if len(m.entries) > 0 {
		m.entries = append(m.entries, ", "...)
	}
	name := appendJSON(m.call.Env, nil, ts[0], key, ",")
	if !bytes.HasPrefix(name, []byte{'"'}) {
		name = types.AppendJSONString(nil, string(name))
	}
	m.entries = appendJSON(m.call.Env, append(append(m.entries, name...), " : "...), ts[1], value, ",")
	return checkSize(len(m.entries))
}

func (m *jsonMembers) Add(args []types.Value) error {
	if args[0].IsNull() {
		return invalidParameter("field name must not be null")
	}
	return m.add(m.call.Args, args[0], args[1])
}

func (m *jsonMembers) Result() (types.Value, error) {
	if m.entries == nil {
		return types.Null, nil
	}
	return (*jsonList)(m).enclose("{ ", " }")
}

func buildJSONObject(c *Call, args []types.Value) (types.Value, error) {
	if len(args)%2 != 0 {
		return types.Null, invalidParameter("argument list must have even number of elements").
			WithHint("The arguments of %s_build_object() must consist of alternating keys and values.", c.Result)
	}
	m := jsonMembers{call: c}
	for i := 0; i < len(args); i += 2 {
		if args[i].IsNull() {
			return types.Null, invalidParameter("argument %d: key must not be null", i+1)
		}
		if err := firstError(m.add(c.Args[i:], args[i], args[i+1]), c.hold(len(m.entries))); err != nil {
			return types.Null, err
		}
	}
	return (*jsonList)(&m).enclose("{", "}")
}

func wrongSubscripts() error {
	return pgerr.New(pgerr.ArraySubscriptError, "wrong number of array subscripts")
}

func jsonFromPairs(c *Call, a types.Array) (types.Value, error) {
	switch {
	case len(a.Dims) > 2:
		return types.Null, wrongSubscripts()
	case len(a.Dims) == 2 && a.Dims[1] != 2:
		return types.Null, pgerr.New(pgerr.ArraySubscriptError, "array must have two columns")
	case len(a.Elems)%2 != 0:
		return types.Null, pgerr.New(pgerr.ArraySubscriptError, "array must have even number of elements")
	}
	m := jsonMembers{call: c}
	for pair := range slices.Chunk(a.Elems, 2) {
		if pair[0].IsNull() {
			return types.Null, pgerr.New(pgerr.NullValueNotAllowed, "null value not allowed for object key")
		}
		if err := m.add([]*types.Type{types.Text, types.Text}, pair[0], pair[1]); err != nil {
			return types.Null, err
		}
	}
	return (*jsonList)(&m).enclose("{", "}")
}

func jsonFromLists(c *Call, keys, values types.Array) (types.Value, error) {
	if len(keys.Dims) > 1 || len(keys.Dims) != len(values.Dims) {
		return types.Null, wrongSubscripts()
	}
	if len(keys.Elems) != len(values.Elems) {
		return types.Null, pgerr.New(pgerr.ArraySubscriptError, "mismatched array dimensions")
	}
	var pairs []types.Value
	for i, key := range keys.Elems {
		pairs = append(pairs, key, values.Elems[i])
	}
	return jsonFromPairs(c, list(1, pairs))
}
