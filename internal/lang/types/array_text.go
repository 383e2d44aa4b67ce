package types

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
)

// arrayParser reads a literal such as {{1,2},{3,NULL}} or [0:1]={"a b",c}.
type arrayParser struct {
	text  string
	at    int
	dims  []int   // the length of each level, once a list at that level has closed
	rank  int     // the level that holds elements, once one is seen
	items []Value // the elements, still as text
}

func (c arrayCodec) parse(env *Env, text string) (Value, error) {
	p := arrayParser{text: text}
	a, err := p.parse()
	if err != nil {
		return Null, err
	}
	size := 0
	for i, item := range a.Elems {
		if item.IsNull() {
			continue
		}
		if a.Elems[i], err = c.elem.ParseText(env, item.bytes); err != nil {
			return Null, err
		}
		size += len(a.Elems[i].bytes)
		if err := checkGrowth(len(text), size); err != nil {
			return Null, err
		}
		if err := env.progress(size, len(a.Elems[i].bytes)); err != nil {
			return Null, err
		}
	}
	return a.Value(), nil
}

func (p *arrayParser) parse() (Array, error) {
	a, err := p.bounds()
	if err != nil {
		return a, err
	}
	if !p.accept('{') {
		if a.Dims != nil {
			return a, p.malformed("Array contents must start with \"{\".")
		}
		return a, p.malformed("Array value must start with \"{\" or dimension information.")
	}
	if err := p.list(1); err != nil {
		return a, err
	}
	if skipSpace(p.text, p.at) != len(p.text) {
		return a, p.malformed("Junk after closing right brace.")
	}
	if a.Dims != nil && !slices.Equal(a.Dims, p.dims) {
		return a, p.malformed("Specified array dimensions do not match array contents.")
	}
	a.Dims, a.Elems = p.dims, p.items
	return a, a.checkBounds()
}

// bounds reads the optional prefix [lower:upper]...=.
func (p *arrayParser) bounds() (Array, error) {
	var a Array
	for p.accept('[') {
		if len(a.Dims) == MaxArrayDims {
			return a, errArrayDims(MaxArrayDims + 1)
		}
		lower := int32(1)
		upper, end, ok := scanClampedInt(p.text, p.at)
		p.at = end
		if !ok {
			return a, p.malformed("\"[\" must introduce explicitly-specified array dimensions.")
		}
		if p.accept(':') {
			lower = upper
			upper, p.at, ok = scanClampedInt(p.text, p.at)
			if !ok {
				return a, p.malformed("Missing array dimension value.")
			}
		}
		if !p.accept(']') {
			return a, p.malformed("Missing \"]\" after array dimensions.")
		}
		if upper < lower {
			return a, pgerr.New(pgerr.ArraySubscriptError, "upper bound cannot be less than lower bound")
		}
		a.Dims, a.Lower = append(a.Dims, int(upper)-int(lower)+1), append(a.Lower, int(lower))
	}
	if a.Dims != nil && !p.accept('=') {
		return a, p.malformed("Missing \"=\" after array dimensions.")
	}
	return a, nil
}

// list reads up to the brace that closes the given level.
func (p *arrayParser) list(level int) error {
	if level > MaxArrayDims {
		return errArrayDims(level)
	}
	if level > len(p.dims) {
		p.dims = append(p.dims, -1)
	}
	length := 0
	for ; !p.accept('}'); length++ {
		if length > 0 && !p.accept(',') {
			return p.unexpected()
		}
		if err := p.item(level); err != nil {
			return err
		}
	}
	if p.dims[level-1] >= 0 && p.dims[level-1] != length {
		return p.malformed("Multidimensional arrays must have sub-arrays with matching dimensions.")
	}
	p.dims[level-1] = length
	return nil
}

func (p *arrayParser) item(level int) error {
	p.at = skipSpace(p.text, p.at)
	if p.rank != level && p.accept('{') {
		return p.list(level + 1)
	}
	if p.at == len(p.text) || strings.IndexByte("{},", p.text[p.at]) >= 0 || level < len(p.dims) {
		return p.unexpected()
	}
	p.rank = level
	if p.accept('"') {
		text, _ := p.scan(`"\`)
		if !p.accept('"') {
			return p.unexpected()
		}
		p.items = append(p.items, TextValue(text))
		return nil
	}
	text, escapedEnd := p.scan(`{},"\`)
	for len(text) > escapedEnd && isSpace(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	if escapedEnd == 0 && strings.EqualFold(text, "null") {
		p.items = append(p.items, Null)
	} else {
		p.items = append(p.items, TextValue(text))
	}
	return nil
}

// scan reads up to one of stops, taking a backslash as an escape. It also
// returns where the last escaped byte of the result ends.
func (p *arrayParser) scan(stops string) (text string, escapedEnd int) {
	var unescaped []byte
	for {
		rest := p.text[p.at:]
		stop := strings.IndexAny(rest, stops)
		if stop < 0 || rest[stop] == '\\' && stop+1 == len(rest) {
			p.at = len(p.text)
			return "", 0
		}
		p.at += stop
		if rest[stop] != '\\' {
			return string(unescaped) + rest[:stop], len(unescaped)
		}
		unescaped = append(append(unescaped, rest[:stop]...), rest[stop+1])
		p.at += 2
	}
}

func (p *arrayParser) accept(c byte) bool {
	p.at = skipSpace(p.text, p.at)
	if p.at == len(p.text) || p.text[p.at] != c {
		return false
	}
	p.at++
	return true
}

func (p *arrayParser) unexpected() error {
	switch {
	case p.at == len(p.text):
		return p.malformed("Unexpected end of input.")
	case strings.IndexByte(`{},\`, p.text[p.at]) >= 0:
		return p.malformed(fmt.Sprintf("Unexpected \"%c\" character.", p.text[p.at]))
	}
	return p.malformed("Unexpected array element.")
}

func (p *arrayParser) malformed(detail string) error {
	return pgerr.New(pgerr.InvalidTextRepresentation, "malformed array literal: \"%s\"", p.text).WithDetail("%s", detail)
}

func (c arrayCodec) print(env *Env, dst []byte, v Value) []byte {
	a := v.Array()
	if len(a.Elems) == 0 {
		return append(dst, "{}"...)
	}
	if slices.ContainsFunc(a.Lower, func(lower int) bool { return lower != 1 }) {
		for i, lower := range a.Lower {
			dst = fmt.Appendf(dst, "[%d:%d]", lower, lower+a.Dims[i]-1)
		}
		dst = append(dst, '=')
	}
	return c.printLevel(env, dst, a.Dims, a.Elems)
}

func (c arrayCodec) printLevel(env *Env, dst []byte, dims []int, elems []Value) []byte {
	stride := len(elems) / dims[0]
	dst = append(dst, '{')
	for i := 0; i < len(elems); i += stride {
		if i > 0 {
			dst = append(dst, ',')
		}
		switch start := len(dst); {
		case len(dims) > 1:
			dst = c.printLevel(env, dst, dims[1:], elems[i:i+stride])
		case elems[i].IsNull():
			dst = append(dst, "NULL"...)
		default:
			dst = c.elem.AppendText(env, dst, elems[i])
			if text := dst[start:]; needsQuotes(text, `{},"\`) || bytes.EqualFold(text, []byte("null")) {
				dst = quoteTail(dst, start, '\\')
			}
		}
	}
	return append(dst, '}')
}

func needsQuotes(text []byte, special string) bool {
	return len(text) == 0 || bytes.ContainsAny(text, special) || slices.ContainsFunc(text, isSpace)
}

// quoteTail puts dst[start:] in double quotes. It doubles backslashes, and
// writes quoteEscape before a quote.
func quoteTail(dst []byte, start int, quoteEscape byte) []byte {
	text := string(dst[start:])
	dst = append(dst[:start], '"')
	for i := range len(text) {
		switch text[i] {
		case '"':
			dst = append(dst, quoteEscape)
		case '\\':
			dst = append(dst, '\\')
		}
		dst = append(dst, text[i])
	}
	return append(dst, '"')
}

// listCodec serves int2vector and oidvector, which are written as bare lists.
type listCodec struct{ arrayCodec }

func (c listCodec) parse(env *Env, text string) (Value, error) {
	var elems []Value
	for word := range strings.FieldsSeq(text) {
		e, err := c.elem.ParseText(env, word)
		if err != nil {
			return Null, err
		}
		elems = append(elems, e)
	}
	return ZeroBasedArray(elems), nil
}

func (c listCodec) print(env *Env, dst []byte, v Value) []byte {
	for i, e := range v.Elements() {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = c.elem.AppendText(env, dst, e)
	}
	return dst
}

func (c listCodec) receive(data []byte) (Value, error) {
	v, err := c.arrayCodec.receive(data)
	if err != nil {
		return Null, err
	}
	if elems := v.Elements(); v != ZeroBasedArray(elems) || slices.Contains(elems, Null) {
		return Null, errBinary("invalid %svector data", c.elem.Name)
	}
	return v, nil
}
