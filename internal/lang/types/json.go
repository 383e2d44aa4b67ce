package types

import (
	"iter"
	"strings"

	"yisql/internal/lang/jsonpath"
)

// jsonCodec keeps a json as the text that it came as.
type jsonCodec struct{ textCodec }

func (jsonCodec) parse(_ *Env, text string) (Value, error) {
	p := jsonParser{text: text}
	return TextValue(text), p.document()
}

func (c jsonCodec) receive(data []byte) (Value, error) { return receiveAsText(c, data) }

// jsonPathCodec keeps a jsonpath as its canonical text.
type jsonPathCodec struct{ textCodec }

func (jsonPathCodec) parse(_ *Env, text string) (Value, error) {
	path, err := jsonpath.Parse(text)
	if err != nil {
		return Null, err
	}
	return TextValue(path.String()), nil
}

func (c jsonPathCodec) receive(data []byte) (Value, error) {
	return receiveVersioned(c, "jsonpath", data)
}

func (jsonPathCodec) send(dst []byte, v Value) []byte {
	return append(append(dst, jsonVersion), v.bytes...)
}

// RawJSON is a json value, or any part of one, as it was written. It is read
// as a [Doc] is, but keeps the order of keys and their duplicates.
type RawJSON string

// RawJSON opens a json for reading. It fails if a string within has an escape
// that text cannot hold.
func (v Value) RawJSON() (RawJSON, error) {
	r := RawJSON(trimSpace(v.bytes))
	if !strings.Contains(v.bytes, `\u`) {
		return r, nil
	}
	for p := (jsonParser{text: v.bytes, decode: true}); p.at < len(p.text); p.out = p.out[:0] {
		if p.text[p.at] != '"' {
			p.at++
		} else if err := p.string(); err != nil {
			return "", err
		}
	}
	return r, nil
}

// Value holds r as a json, which is NULL if r is missing.
func (r RawJSON) Value() Value { return Doc(r).Value() }

// Kind returns the kind of r, and zero if it is missing.
func (r RawJSON) Kind() JSONKind {
	if r == "" {
		return 0
	}
	switch r[0] {
	case '{':
		return KindObject
	case '[':
		return KindArray
	case '"':
		return KindString
	case 't', 'f':
		return KindBool
	case 'n':
		return KindNull
	}
	return KindNumber
}

// Text returns the contents of a string.
func (r RawJSON) Text() string {
	if strings.IndexByte(string(r), '\\') < 0 {
		return string(r[1 : len(r)-1])
	}
	p := jsonParser{text: string(r), decode: true}
	_ = p.string() // Value.RawJSON has checked it
	return string(p.out)
}

// AppendText appends r as it was written.
func (r RawJSON) AppendText(dst []byte) []byte { return append(dst, r...) }

// cut returns the value at the start of r, and what follows its separator.
func (r RawJSON) cut() (value, rest RawJSON) {
	for i, depth := 0, 0; i < len(r); i++ {
		switch c := r[i]; {
		case c == '"':
			for i++; r[i] != '"'; i++ {
				if r[i] == '\\' {
					i++
				}
			}
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case depth == 0 && (c == ',' || c == ':'):
			return RawJSON(trimSpace(string(r[:i]))), r[i+1:]
		}
	}
	return RawJSON(trimSpace(string(r))), ""
}

// All yields the members of an object, or with empty keys the elements of an array.
func (r RawJSON) All() iter.Seq2[string, RawJSON] {
	return func(yield func(string, RawJSON) bool) {
		if r.Kind().Scalar() {
			return
		}
		for value, rest := r[1 : len(r)-1].cut(); value != ""; value, rest = rest.cut() {
			key := ""
			if r.Kind() == KindObject {
				key = value.Text()
				value, rest = rest.cut()
			}
			if !yield(key, value) {
				return
			}
		}
	}
}

// Len counts the elements of an array or the members of an object.
func (r RawJSON) Len() (n int) {
	for range r.All() {
		n++
	}
	return n
}

// Index returns an element of an array. A negative index counts from the end.
func (r RawJSON) Index(i int) RawJSON {
	if r.Kind() != KindArray {
		return ""
	}
	if i < 0 {
		i += r.Len()
	}
	for _, element := range r.All() {
		i--
		if i == -1 {
			return element
		}
	}
	return ""
}

// Get returns the last value that an object has for a key.
func (r RawJSON) Get(key string) (found RawJSON) {
	if r.Kind() != KindObject {
		return ""
	}
	for k, value := range r.All() {
		if k == key {
			found = value
		}
	}
	return found
}
