package types

import (
	"cmp"
	"slices"
	"strconv"

	"yisql/internal/base/pgerr"
)

// Field is one column of a record. A record describes itself: it is stored as
// a run of members, three for each field. A Type that users define is a stand-in,
// good for printing and comparing; the catalog has the real one under its OID.
type Field struct {
	Name  string
	Type  *Type
	Value Value
}

// RecordValue holds a row. If names is nil, the fields are f1, f2 and so on.
func RecordValue(fieldTypes []*Type, names []string, fields []Value) Value {
	var data []byte
	for i, v := range fields {
		name := Null
		if names != nil {
			name = TextValue(names[i])
		}
		data = appendField(data, name, fieldTypes[i], v)
	}
	return BytesValue(data)
}

func appendField(dst []byte, name Value, t *Type, v Value) []byte {
	if t.IsDefined() {
		v = t.relabeled(v)
	}
	return appendMember(appendMember(appendMember(dst, name), t.describe()), v)
}

// FieldType returns the built-in type that the binary form of a record names by oid, or nil.
func FieldType(oid OID) *Type { return builtins[oid] }

// Fields takes a record apart.
func (v Value) Fields() []Field {
	var fields []Field
	for r := memberReader(v.Bytes()); len(r) > 0; {
		name := r.next()
		if name.IsNull() {
			name = TextValue("f" + strconv.Itoa(len(fields)+1))
		}
		fields = append(fields, Field{name.bytes, described(r.next()), r.next()})
	}
	return fields
}

// FieldAt returns one field of a record, counted from 0, without its name. Its Type
// is nil if the record is too short.
func (v Value) FieldAt(position int) Field {
	for r := memberReader(v.Bytes()); len(r) > 0; position-- {
		r.next()
		description, value := r.next(), r.next()
		if position == 0 {
			return Field{Type: described(description), Value: value}
		}
	}
	return Field{}
}

type recordCodec struct{}

func (recordCodec) parse(*Env, string) (Value, error) {
	return Null, pgerr.New(pgerr.FeatureNotSupported, "input of anonymous composite types is not implemented")
}

func (recordCodec) print(env *Env, dst []byte, v Value) []byte {
	dst = append(dst, '(')
	for i, f := range v.Fields() {
		if i > 0 {
			dst = append(dst, ',')
		}
		if f.Value.IsNull() {
			continue
		}
		start := len(dst)
		dst = f.Type.AppendText(env, dst, f.Value)
		if needsQuotes(dst[start:], `(),"\`) {
			dst = quoteTail(dst, start, '"')
		}
	}
	return append(dst, ')')
}

func (c recordCodec) receive([]byte) (Value, error) { return c.parse(nil, "") }

func (recordCodec) send(dst []byte, v Value) []byte {
	fields := v.Fields()
	dst = appendInt(dst, int64(len(fields)), 4)
	for _, f := range fields {
		dst = appendSized(appendInt(dst, int64(f.Type.OID), 4), f.Type, f.Value)
	}
	return dst
}

// recordOrder sorts field by field. Fields of unlike types, which only the
// values can reveal, sort by type.
type recordOrder struct{}

func (recordOrder) compare(a, b Value) int {
	return slices.CompareFunc(a.Fields(), b.Fields(), func(x, y Field) int {
		if byType := cmp.Compare(x.Type.family(), y.Type.family()); byType != 0 {
			return byType
		}
		return compareMembers(x.Type, x.Value, y.Value)
	})
}

func (recordOrder) key(dst []byte, v Value) []byte {
	for _, f := range v.Fields() {
		dst = appendMemberKey(appendIntKey(dst, int64(f.Type.family())), f.Type, f.Value)
	}
	return append(dst, keyEnd)
}

// family is the same for types whose values compare without a cast.
func (t *Type) family() OID {
	t = t.Base()
	if t.IsRow() {
		return Record.OID
	}
	switch t {
	case Int2, Int4:
		return Int8.OID
	case Float4:
		return Float8.OID
	case Varchar, Name, Unknown:
		return Text.OID
	}
	return t.OID
}
