package types

import (
	"strings"
	"sync"

	"yisql/internal/base/pgerr"
)

// OID identifies an object in the catalog.
type OID uint32

// NoMod is the modifier of a type that has none. Other modifiers are encoded
// as in PostgreSQL's pg_attribute.atttypmod.
const NoMod int32 = -1

// The categories of pg_type.typcategory that guide implicit casts.
const (
	CategoryArray     byte = 'A'
	CategoryComposite byte = 'C'
	CategoryDateTime  byte = 'D'
	CategoryEnum      byte = 'E'
	CategoryNumeric   byte = 'N'
	CategoryPseudo    byte = 'P'
	CategoryString    byte = 'S'
	CategoryUser      byte = 'U'
	CategoryUnknown   byte = 'X'
)

// Type is a SQL data type. Types are compared by pointer. The built-in ones are
// this package's variables; package catalog finds any type by OID or by name.
// One that users define belongs to one version of the catalog, and has another
// pointer in the next.
type Type struct {
	OID       OID
	Name      string // as in pg_type.typname
	Category  byte
	Preferred bool
	Len       int16  // bytes in PostgreSQL's storage, or negative if they vary
	Elem      *Type  // what an array holds
	Array     *Type  // the array that holds this type, if there is one
	Extension bool   // whether the type belongs to pgvector
	Provider  string // the extension that has the type, if any

	// The types that users define have a Kind, and the fields for it.
	Kind    Kind
	Columns []Column // of a row type
	Labels  []Label  // of an enum
	Over    *Type    // what a domain is defined over
	BaseMod int32    // the modifier of a domain's Base
	// Casts is for package builtin, to keep the casts that it derives for as long as the type lives.
	Casts *sync.Map

	sqlName  string // if it differs from Name
	codec    codec
	order    order    // nil if values cannot be compared
	modifier modifier // nil if the type takes none
}

// codec converts between values, never NULL, and their two wire formats.
type codec interface {
	parse(env *Env, text string) (Value, error)
	print(env *Env, dst []byte, v Value) []byte
	receive(data []byte) (Value, error)
	send(dst []byte, v Value) []byte
}

// order sorts values, never NULL.
type order interface {
	compare(a, b Value) int
	key(dst []byte, v Value) []byte
}

// modifier handles the parenthesised part of a type's name.
type modifier interface {
	encode(args []int32) (int32, error)
	format(mod int32) string
	fit(v Value, mod int32, explicit bool) (Value, error)
}

// ParseText reads PostgreSQL's text format. The text must have passed
// [CheckText], and the value may keep it.
func (t *Type) ParseText(env *Env, text string) (Value, error) { return t.codec.parse(env, text) }

// ParseTextFor is ParseText for a place that has a modifier, to which the value
// must still be fitted. An interval's fields say what a bare number counts.
func (t *Type) ParseTextFor(env *Env, text string, mod int32) (Value, error) {
	if t == Interval {
		return ParseInterval(text, mod)
	}
	return t.ParseText(env, text)
}

// AppendText appends v, which is not NULL, in PostgreSQL's text format.
func (t *Type) AppendText(env *Env, dst []byte, v Value) []byte { return t.codec.print(env, dst, v) }

// ParseBinary reads PostgreSQL's binary format. The value does not keep data.
func (t *Type) ParseBinary(data []byte) (Value, error) { return t.codec.receive(data) }

// AppendBinary appends v, which is not NULL, in PostgreSQL's binary format.
func (t *Type) AppendBinary(dst []byte, v Value) []byte { return t.codec.send(dst, v) }

// Ordered reports whether Compare and AppendKey may be called.
func (t *Type) Ordered() bool { return t.order != nil }

// Compare returns -1, 0 or 1 as a sorts before, with or after b. Neither is NULL.
func (t *Type) Compare(a, b Value) int { return t.order.compare(a, b) }

// AppendKey appends bytes that sort as v does, which is not NULL. All integers
// share one encoding, as do both floats, and text, varchar and name.
func (t *Type) AppendKey(dst []byte, v Value) []byte { return t.order.key(dst, v) }

// Modifier encodes the arguments of a type name, such as numeric(10, 2).
func (t *Type) Modifier(args []int32) (int32, error) {
	switch {
	case len(args) == 0:
		return NoMod, nil
	case t.modifier == nil:
		return NoMod, pgerr.New(pgerr.SyntaxError, "type modifier is not allowed for type \"%s\"", t.Name)
	}
	return t.modifier.encode(args)
}

// TakesModifier reports whether the type's name may have a parenthesised part.
func (t *Type) TakesModifier() bool { return t.modifier != nil }

// Fit makes v conform to a modifier. An explicit cast may cut a string short,
// where an assignment must fail.
func (t *Type) Fit(v Value, mod int32, explicit bool) (Value, error) {
	if mod < 0 || t.modifier == nil || v.IsNull() {
		return v, nil
	}
	return t.modifier.fit(v, mod, explicit)
}

// String returns the type's name in SQL.
func (t *Type) String() string {
	if t.sqlName != "" {
		return t.sqlName
	}
	return t.Name
}

// Format spells the type with its modifier, as format_type does.
func (t *Type) Format(mod int32) string {
	switch {
	case t.Elem != nil && t.Elem.Array == t:
		return t.Elem.Format(mod) + "[]"
	case mod >= 0 && t.modifier != nil:
		if name, zone, ok := strings.Cut(t.String(), " with"); ok {
			return name + t.modifier.format(mod) + " with" + zone
		}
		return t.String() + t.modifier.format(mod)
	case t == Bpchar: // a bare "character" would mean character(1)
		return t.Name
	case t == Bit:
		return `"bit"`
	}
	return t.String()
}

// IsArray reports whether values of the type are arrays.
func (t *Type) IsArray() bool { return t.Elem != nil }

// IsReg reports whether the type is an OID that is written as a name.
func (t *Type) IsReg() bool {
	_, ok := t.codec.(regCodec)
	return ok
}

// Collatable reports whether COLLATE applies to the type.
func (t *Type) Collatable() bool {
	t = t.Base()
	if t.Elem != nil {
		return t.Elem.Collatable()
	}
	return t.Category == CategoryString || t == NodeTree
}

func errSyntax(typeName, text string) *pgerr.Error {
	return pgerr.New(pgerr.InvalidTextRepresentation, "invalid input syntax for type %s: \"%s\"", typeName, text)
}

func errParameter(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.InvalidParameterValue, format, args...)
}

func isSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

func isDigit(c byte) bool { return c-'0' <= 9 }

func trimSpace(s string) string { return strings.Trim(s, " \t\n\v\f\r") }

func skipSpace(s string, i int) int {
	for i < len(s) && isSpace(s[i]) {
		i++
	}
	return i
}

func skipDigits(s string, i int) int {
	for i < len(s) && isDigit(s[i]) {
		i++
	}
	return i
}
