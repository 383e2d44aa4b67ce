package types

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
)

// MaxJSONDepth is how deeply arrays and objects may nest.
const MaxJSONDepth = 2000

// JSONKind is what a JSON value is. The kinds are in jsonb's sorting order.
type JSONKind byte

// The kinds of JSON value.
const (
	KindNull JSONKind = iota + 1
	KindString
	KindNumber
	KindBool
	KindArray
	KindObject
)

func (k JSONKind) String() string {
	return [...]string{"", "null", "string", "number", "boolean", "array", "object"}[k]
}

// Scalar reports whether values of the kind contain no others.
func (k JSONKind) Scalar() bool { return k < KindArray }

// Doc is a jsonb value, or any part of one, in its stored form. The empty Doc
// stands for a part that is missing.
//
// The last byte is a tag whose low four bits are the kind. Before it, a string
// has its bytes, a number those of a numeric, and a boolean 0 or 1. A container
// has its entries, the offset at which each ends, and their count; these
// integers are little-endian, and as wide as the tag's high bits say. An
// object's entries are bare keys and values in turn, sorted by the length and
// then the bytes of the key.
//
// With the table at the end a parser writes each value in place, and a reader
// finds an element or a key without decoding the others.
type Doc string

// NullDoc is JSON's null.
const NullDoc = Doc(rune(KindNull))

// Member is an entry of a JSON object.
type Member struct {
	Key   string
	Value Doc
}

// StringDoc holds a string.
func StringDoc(s string) Doc { return Doc(s) + Doc(rune(KindString)) }

// NumberDoc holds a numeric, which must be finite.
func NumberDoc(numeric Value) Doc { return Doc(numeric.bytes) + Doc(rune(KindNumber)) }

// BoolDoc holds a boolean.
func BoolDoc(b bool) Doc {
	if b {
		return "\x01" + Doc(rune(KindBool))
	}
	return "\x00" + Doc(rune(KindBool))
}

// ArrayDoc holds an array.
func ArrayDoc(elements []Doc) Doc {
	var data []byte
	ends := make([]int, len(elements))
	for i, element := range elements {
		data = append(data, element...)
		ends[i] = len(data)
	}
	return BytesValue(appendTable(data, KindArray, ends)).Doc()
}

// ObjectDoc holds an object. Of equal keys the last counts. It reorders members.
func ObjectDoc(members []Member) Doc {
	slices.SortStableFunc(members, func(a, b Member) int { return compareKeys(a.Key, b.Key) })
	size := 0
	for _, m := range members {
		size += len(m.Key) + len(m.Value) + 4
	}
	data, ends := make([]byte, 0, size+3), make([]int, 0, 2*len(members))
	for i, m := range members {
		if i+1 < len(members) && members[i+1].Key == m.Key {
			continue
		}
		ends = append(ends, len(data)+len(m.Key), len(data)+len(m.Key)+len(m.Value))
		data = append(append(data, m.Key...), m.Value...)
	}
	return BytesValue(appendTable(data, KindObject, ends)).Doc()
}

func compareKeys(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b)) }

// appendTable closes a container whose entries end at the given offsets.
func appendTable(dst []byte, kind JSONKind, ends []int) []byte {
	largest, width := len(ends), 1
	if largest > 0 {
		largest = max(largest, ends[len(ends)-1])
	}
	for largest>>(8*width) != 0 {
		width++
	}
	put := func(n int) {
		for i := range width {
			dst = append(dst, byte(n>>(8*i)))
		}
	}
	for _, end := range ends {
		put(end)
	}
	put(len(ends))
	return append(dst, byte(width<<4)|byte(kind))
}

// Doc returns a jsonb.
func (v Value) Doc() Doc { return Doc(v.bytes) }

// Value holds d as a jsonb, which is NULL if d is missing.
func (d Doc) Value() Value {
	if d == "" {
		return Null
	}
	return TextValue(string(d))
}

// Kind returns the kind of d, and zero if it is missing.
func (d Doc) Kind() JSONKind {
	if d == "" {
		return 0
	}
	return JSONKind(d[len(d)-1] & 0xf)
}

// Text returns the contents of a string.
func (d Doc) Text() string { return string(d[:len(d)-1]) }

// Number returns a number as a numeric.
func (d Doc) Number() Value { return TextValue(d.Text()) }

// Bool reports whether a boolean is true.
func (d Doc) Bool() bool { return d[0] == 1 }

// fromEnd reads an integer of a container's table, counting back from 0.
func (d Doc) fromEnd(i int) (n int) {
	width := int(d[len(d)-1] >> 4)
	last := len(d) - 2 - i*width
	for j := range width {
		n = n<<8 | int(d[last-j])
	}
	return n
}

func (d Doc) entry(i int) Doc {
	back, start := d.fromEnd(0)-i, 0
	if i > 0 {
		start = d.fromEnd(back + 1)
	}
	return d[start:d.fromEnd(back)]
}

// Len counts the elements of an array or the members of an object.
func (d Doc) Len() int {
	switch d.Kind() {
	case KindArray:
		return d.fromEnd(0)
	case KindObject:
		return d.fromEnd(0) / 2
	default:
		return 0
	}
}

// Index returns an element of an array. A negative index counts from the end.
func (d Doc) Index(i int) Doc {
	if i < 0 {
		i += d.Len()
	}
	if d.Kind() != KindArray || i < 0 || i >= d.Len() {
		return ""
	}
	return d.entry(i)
}

// Get returns the value that an object has for a key.
func (d Doc) Get(key string) Doc {
	if d.Kind() != KindObject {
		return ""
	}
	for low, high := 0, d.Len(); low < high; {
		middle := (low + high) / 2
		switch order := compareKeys(string(d.entry(2*middle)), key); {
		case order < 0:
			low = middle + 1
		case order > 0:
			high = middle
		default:
			return d.entry(2*middle + 1)
		}
	}
	return ""
}

// All yields the members of an object, or with empty keys the elements of an array.
func (d Doc) All() iter.Seq2[string, Doc] {
	return func(yield func(string, Doc) bool) {
		for i := range d.Len() {
			key, value := Doc(""), i
			if d.Kind() == KindObject {
				key, value = d.entry(2*i), 2*i+1
			}
			if !yield(string(key), d.entry(value)) {
				return
			}
		}
	}
}

// CheckDepth refuses a Doc, made of others, that nests too deeply.
func (d Doc) CheckDepth() error {
	if d.deeperThan(MaxJSONDepth) {
		return errJSONDepth()
	}
	return nil
}

func (d Doc) deeperThan(levels int) bool {
	if len(d) <= levels || d.Kind().Scalar() {
		return false
	}
	for _, child := range d.All() {
		if levels > 0 && child.deeperThan(levels-1) {
			return true
		}
	}
	return levels == 0
}

func errJSONDepth() error {
	return pgerr.New(pgerr.StatementTooComplex, "JSON is nested too deeply").
		WithDetail("Arrays and objects may nest %d levels deep.", MaxJSONDepth)
}

// AppendText appends d as JSON.
func (d Doc) AppendText(dst []byte) []byte {
	brackets := "[]"
	switch d.Kind() {
	case KindNull:
		return append(dst, "null"...)
	case KindString:
		return AppendJSONString(dst, d.Text())
	case KindNumber:
		return numericCodec{}.print(nil, dst, d.Number())
	case KindBool:
		if d.Bool() {
			return append(dst, "true"...)
		}
		return append(dst, "false"...)
	case KindObject:
		brackets = "{}"
	case KindArray:
	}
	dst = append(dst, brackets[0])
	separator := ""
	for key, child := range d.All() {
		dst, separator = append(dst, separator...), ", "
		if d.Kind() == KindObject {
			dst = append(AppendJSONString(dst, key), ": "...)
		}
		dst = child.AppendText(dst)
	}
	return append(dst, brackets[1])
}

// jsonVersion leads the binary formats of jsonb and jsonpath, which go on as text.
const jsonVersion = 1

func receiveVersioned(c codec, name string, data []byte) (Value, error) {
	if len(data) == 0 {
		return Null, errShort()
	}
	if data[0] != jsonVersion {
		return Null, errBinary("unsupported %s version number %d", name, data[0])
	}
	return receiveAsText(c, data[1:])
}

func receiveAsText(c codec, data []byte) (Value, error) {
	text := string(data)
	if err := CheckText(text); err != nil {
		return Null, err
	}
	return c.parse(nil, text)
}

type jsonbCodec struct{}

func (jsonbCodec) parse(env *Env, text string) (Value, error) {
	p := jsonParser{env: env, text: text, decode: true, out: make([]byte, 0, len(text)+8)}
	if err := p.document(); err != nil {
		return Null, err
	}
	return BytesValue(p.out), nil
}

func (jsonbCodec) print(_ *Env, dst []byte, v Value) []byte { return v.Doc().AppendText(dst) }

func (c jsonbCodec) receive(data []byte) (Value, error) { return receiveVersioned(c, "jsonb", data) }

func (jsonbCodec) send(dst []byte, v Value) []byte {
	return v.Doc().AppendText(append(dst, jsonVersion))
}
