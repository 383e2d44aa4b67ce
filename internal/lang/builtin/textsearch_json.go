package builtin

import (
	"iter"
	"strings"

	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/types"
)

func init() {
	declareJSONSearch(types.JSONB, func(v types.Value) (types.Doc, error) { return v.Doc(), nil })
	declareJSONSearch(types.JSON, types.Value.RawJSON)
}

// searchable is a json or a jsonb, or a part of one.
type searchable[D any] interface {
	Kind() types.JSONKind
	Text() string
	AppendText(dst []byte) []byte
	All() iter.Seq2[string, D]
}

func declareJSONSearch[D searchable[D]](t *types.Type, open func(types.Value) (D, error)) {
	toVector := func(c *Call, config *textsearch.Config, args []types.Value) (types.Value, error) {
		parts, err := chosenParts(optional(args, 1, types.StringDoc("string").Value()).Doc())
		if err != nil {
			return types.Null, err
		}
		document, err := open(args[0])
		if err != nil {
			return types.Null, err
		}
		b, err := c.newBuilder(len(args[0].Text()))
		if err != nil {
			return types.Null, err
		}
		if err := eachText(document, parts, func(text string) error { return c.addText(b, config, text) }); err != nil {
			return types.Null, err
		}
		return vectorResult(b.Vector())
	}
	configured(over(t, "to_tsvector(T) tsvector"), toVector)
	configured(over(t, "T_to_tsvector(T, jsonb) tsvector"), toVector)
	for _, options := range []string{"", ", text"} {
		configured(over(t, "ts_headline(T, tsquery"+options+") T"), func(c *Call, config *textsearch.Config, args []types.Value) (types.Value, error) {
			document, err := open(args[0])
			if err != nil {
				return types.Null, err
			}
			headline, err := c.headlines(config, args[1:])
			if err != nil {
				return types.Null, err
			}
			text, err := appendReplaced(c, nil, document, headline)
			if err != nil {
				return types.Null, err
			}
			return jsonResult(c, t, text)
		})
	}
}

// jsonParts says which parts of a document have its words.
type jsonParts struct{ strings, numbers, booleans, keys bool }

func chosenParts(flags types.Doc) (parts jsonParts, _ error) {
	const hint = `Possible values are: "string", "numeric", "boolean", "key", and "all".`
	if flags.Kind() == types.KindObject {
		return parts, invalidParameter("wrong flag type, only arrays and scalars are allowed")
	}
	if flags.Kind().Scalar() {
		flags = types.ArrayDoc([]types.Doc{flags})
	}
	for _, flag := range flags.All() {
		if flag.Kind() != types.KindString {
			return parts, invalidParameter("flag array element is not a string").WithHint(hint)
		}
		switch strings.ToLower(flag.Text()) {
		case "all":
			parts = jsonParts{true, true, true, true}
		case "string":
			parts.strings = true
		case "numeric":
			parts.numbers = true
		case "boolean":
			parts.booleans = true
		case "key":
			parts.keys = true
		default:
			return parts, invalidParameter("wrong flag in flag array: \"%s\"", flag.Text()).WithHint(hint)
		}
	}
	return parts, nil
}

func eachText[D searchable[D]](d D, parts jsonParts, visit func(string) error) error {
	switch kind := d.Kind(); {
	case kind == types.KindString && parts.strings:
		return visit(d.Text())
	case kind == types.KindNumber && parts.numbers, kind == types.KindBool && parts.booleans:
		return visit(string(d.AppendText(nil)))
	case kind.Scalar():
		return nil
	}
	for key, child := range d.All() {
		if parts.keys && d.Kind() == types.KindObject {
			if err := visit(key); err != nil {
				return err
			}
		}
		if err := eachText(child, parts, visit); err != nil {
			return err
		}
	}
	return nil
}

// appendReplaced appends a document without spaces, and with its string values replaced.
func appendReplaced[D searchable[D]](c *Call, dst []byte, d D, replace func(string) (string, error)) ([]byte, error) {
	brackets := "[]"
	switch kind := d.Kind(); {
	case kind == types.KindString:
		text, err := replace(d.Text())
		return types.AppendJSONString(dst, text), firstError(err, c.reserve(len(dst)+len(text)))
	case kind.Scalar():
		return d.AppendText(dst), nil
	case kind == types.KindObject:
		brackets = "{}"
	}
	dst = append(dst, brackets[0])
	start := len(dst)
	for key, child := range d.All() {
		if len(dst) > start {
			dst = append(dst, ',')
		}
		if d.Kind() == types.KindObject {
			dst = append(types.AppendJSONString(dst, key), ':')
		}
		var err error
		if dst, err = appendReplaced(c, dst, child, replace); err != nil {
			return nil, err
		}
	}
	return append(dst, brackets[1]), nil
}
