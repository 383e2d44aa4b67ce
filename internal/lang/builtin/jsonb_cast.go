package builtin

import (
	"slices"

	"yisql/internal/lang/types"
)

func init() {
	cast(types.JSONB, types.Bool, Explicit, try1(func(d types.Doc) (bool, error) {
		return d.Bool(), checkCastable(d, types.KindBool, types.Bool)
	}))
	for _, t := range slices.Concat(integerTypes, floatTypes, []*types.Type{types.Numeric}) {
		cast(types.JSONB, t, Explicit, with1(func(c *Call, d types.Doc) (types.Value, error) {
			if err := checkCastable(d, types.KindNumber, t); err != nil {
				return types.Null, err
			}
			if t == types.Numeric {
				return d.Number(), nil
			}
			return castByPair[typePair{types.Numeric, t}].Function.Eval(c, []types.Value{d.Number()})
		}))
	}
	function("jsonb_pretty(jsonb) text", try1(func(d types.Doc) ([]byte, error) {
		text := appendPretty(nil, d, "\n")
		return text, checkSize(len(text))
	}))
}

func checkCastable(d types.Doc, wanted types.JSONKind, to *types.Type) error {
	switch d.Kind() {
	case wanted:
		return nil
	case types.KindNumber:
		return invalidParameter("cannot cast jsonb numeric to type %s", to)
	default:
		return invalidParameter("cannot cast jsonb %s to type %s", d.Kind(), to)
	}
}

func appendPretty(dst []byte, d types.Doc, newline string) []byte {
	if d.Kind().Scalar() {
		return d.AppendText(dst)
	}
	dst = append(dst, brackets(d.Kind())[0])
	separator, indented := "", newline+"    "
	for key, child := range d.All() {
		if len(dst) > MaxValueBytes {
			return dst
		}
		dst, separator = append(append(dst, separator...), indented...), ","
		if d.Kind() == types.KindObject {
			dst = append(types.AppendJSONString(dst, key), ": "...)
		}
		dst = appendPretty(dst, child, indented)
	}
	return append(append(dst, newline...), brackets(d.Kind())[1])
}
