package types

import (
	"math"
	"unsafe"
)

// Form is the shape of a Value, which is all that storage knows of it.
type Form uint8

// A value is absent, one machine word, or an immutable run of bytes.
const (
	FormNull Form = iota
	FormWord
	FormBytes
)

// Value is one SQL value. It does not know its type: the plan does. The zero
// Value is NULL. Values are immutable, and == tells whether two are stored
// identically, which is stricter than SQL's equality.
type Value struct {
	form  Form
	word  int64
	bytes string
}

// Null is SQL's NULL, of any type.
var Null Value

// IntValue holds an integer of any width, an oid, a date or a timestamp.
func IntValue(i int64) Value { return Value{form: FormWord, word: i} }

// FloatValue holds a real or a double precision.
func FloatValue(f float64) Value { return IntValue(int64(math.Float64bits(f))) }

// BoolValue holds a boolean.
func BoolValue(b bool) Value {
	if b {
		return IntValue(1)
	}
	return IntValue(0)
}

// TextValue holds a string, or the encoding of any variable-length type.
func TextValue(s string) Value { return Value{form: FormBytes, bytes: s} }

// BytesValue takes b over without a copy: the caller must not change it again.
func BytesValue(b []byte) Value { return TextValue(unsafe.String(unsafe.SliceData(b), len(b))) }

// VectorValue takes v over without a copy: the caller must not change it again.
func VectorValue(v []float32) Value {
	return TextValue(unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(v))), 4*len(v)))
}

// Form tells how v is held.
func (v Value) Form() Form { return v.form }

// IsNull reports whether v is NULL.
func (v Value) IsNull() bool { return v.form == FormNull }

// Int returns the word of v.
func (v Value) Int() int64 { return v.word }

// Float returns what FloatValue was given.
func (v Value) Float() float64 { return math.Float64frombits(uint64(v.word)) }

// Bool reports whether v is true; NULL is not.
func (v Value) Bool() bool { return v.word != 0 }

// Text returns the bytes of v as a string.
func (v Value) Text() string { return v.bytes }

// Bytes returns the bytes of v, which must not be changed.
func (v Value) Bytes() []byte { return unsafe.Slice(unsafe.StringData(v.bytes), len(v.bytes)) }

// Vector returns the elements of a vector, which must not be changed.
func (v Value) Vector() []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.StringData(v.bytes))), len(v.bytes)/4)
}

// Size estimates the memory that v keeps alive.
func (v Value) Size() int { return int(unsafe.Sizeof(v)) + len(v.bytes) }
