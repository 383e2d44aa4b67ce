package types

import "sync"

// Kind is pg_type.typtype for the types that users define, and 0 for the built-in ones.
type Kind byte

// The kinds of type that users define.
const (
	RowKind    Kind = 'c'
	EnumKind   Kind = 'e'
	DomainKind Kind = 'd'
	// arrayKind marks the array of any of the others, in a record.
	arrayKind Kind = 'a'
)

// Identity is what the catalog calls a defined type, and its array.
type Identity struct {
	OID, ArrayOID   OID
	Name, ArrayName string
}

// complete gives a defined type its identity and its array.
func complete(id Identity, t *Type) *Type {
	t.OID, t.Name, t.sqlName, t.Casts = id.OID, id.Name, QuoteIdent(id.Name), new(sync.Map)
	t.Array = arrayOf(t, id.ArrayOID, id.ArrayName)
	t.Array.Casts = t.Casts
	return t
}

// IsDefined reports whether the type, or its element, is one that users define.
func (t *Type) IsDefined() bool { return t.Kind != 0 || t.Elem != nil && t.Elem.Kind != 0 }

// describe returns what stands for a type in a record: the OID of a built-in one,
// and else enough to print and compare its values without a catalog.
func (t *Type) describe() Value {
	if !t.IsDefined() {
		return IntValue(int64(t.OID))
	}
	kind, part := t.Kind, Null
	switch {
	case t.Elem != nil:
		kind, part = arrayKind, t.Elem.describe()
	case kind == DomainKind:
		part = t.Over.describe()
	}
	data := appendMember(nil, IntValue(int64(kind)))
	data = appendMember(data, IntValue(int64(t.OID)))
	return BytesValue(appendMember(data, part))
}

// described returns the type that describe wrote. For a defined one that is a
// stand-in, which has the OID but cannot read text.
func described(description Value) *Type {
	if description.form == FormWord {
		return builtins[OID(description.word)]
	}
	r := memberReader(description.Bytes())
	kind, oid := Kind(r.nextInt()), OID(r.nextInt())
	var t *Type
	switch kind {
	case arrayKind:
		return arrayOf(described(r.next()), oid, "")
	case DomainKind:
		t = newDomain(described(r.next()), NoMod)
	case EnumKind:
		t = newEnum(nil)
	default:
		t = newRow(nil)
	}
	t.OID = oid
	return t
}
