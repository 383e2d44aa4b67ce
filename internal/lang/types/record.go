package types

import (
	"cmp"
	"slices"
	"strconv"

	"yisql/internal/base/pgerr"
)

// Field is one column of a record. A record describes itself: it is stored as
// a run of members, three for each field.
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
		data = appendMember(appendMember(appendMember(data, name), IntValue(int64(fieldTypes[i].OID))), v)
	}
	return BytesValue(data)
}

// FieldType returns the type that an anonymous record names by oid, or nil. Such a
// record is read without a catalog, so its fields must have built-in types.
func FieldType(oid OID) *Type { return builtins[oid] }

// Fields takes a record apart.
func (v Value) Fields() []Field {
	var fields []Field
	for r := memberReader(v.Bytes()); len(r) > 0; {
		name := r.next()
		if name.IsNull() {
			name = TextValue("f" + strconv.Itoa(len(fields)+1))
		}
		fields = append(fields, Field{name.bytes, FieldType(OID(r.nextInt())), r.next()})
	}
	return fields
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
