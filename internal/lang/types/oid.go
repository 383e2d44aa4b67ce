package types

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// oidCodec serves unsigned 32-bit identifiers.
type oidCodec struct{ name string }

func (c oidCodec) parse(_ *Env, text string) (Value, error) {
	i, err := parseInt(c.name, text, math.MinInt32, math.MaxUint32)
	return IntValue(int64(uint32(i))), err
}

func (oidCodec) print(_ *Env, dst []byte, v Value) []byte { return strconv.AppendInt(dst, v.word, 10) }

func (oidCodec) receive(data []byte) (Value, error) { return receiveUnsigned(data, 4) }

func (oidCodec) send(dst []byte, v Value) []byte { return appendInt(dst, v.word, 4) }

// regCodec serves OIDs that are written as the names of their objects.
type regCodec struct {
	oidCodec
	kind OID
}

func (c regCodec) parse(env *Env, text string) (Value, error) {
	names := env.namesFor(builtins[c.kind])
	switch {
	case text == "-":
		return IntValue(0), nil
	case text != "" && skipDigits(text, 0) == len(text), names == nil:
		return c.oidCodec.parse(env, text)
	}
	oid, err := names.OIDOf(builtins[c.kind], text)
	return IntValue(int64(oid)), err
}

func (c regCodec) print(env *Env, dst []byte, v Value) []byte {
	kind := builtins[c.kind]
	if v.word == 0 && kind != RegOper && kind != RegOperator {
		return append(dst, '-')
	}
	if names := env.namesFor(kind); names != nil {
		if name, ok := names.NameOf(kind, OID(v.word)); ok {
			return append(dst, name...)
		}
	}
	return c.oidCodec.print(env, dst, v)
}

// TidValue holds a row's address.
func TidValue(block uint32, offset uint16) Value { return IntValue(int64(block)<<16 | int64(offset)) }

// Tid returns the parts of a row's address.
func (v Value) Tid() (block uint32, offset uint16) { return uint32(v.word >> 16), uint16(v.word) }

type tidCodec struct{}

func (tidCodec) parse(_ *Env, text string) (Value, error) {
	// PostgreSQL passes over what lies outside the parentheses, and DuckDB relies on that.
	_, inner, opened := strings.Cut(text, "(")
	inner, _, closed := strings.Cut(inner, ")")
	first, second, _ := strings.Cut(inner, ",")
	block, blockErr := strconv.ParseUint(trimSpace(first), 10, 32)
	offset, offsetErr := strconv.ParseUint(trimSpace(second), 10, 16)
	if !opened || !closed || blockErr != nil || offsetErr != nil {
		return Null, errSyntax("tid", text)
	}
	return TidValue(uint32(block), uint16(offset)), nil
}

func (tidCodec) print(_ *Env, dst []byte, v Value) []byte {
	block, offset := v.Tid()
	return fmt.Appendf(dst, "(%d,%d)", block, offset)
}

func (tidCodec) receive(data []byte) (Value, error) { return receiveUnsigned(data, 6) }

func (tidCodec) send(dst []byte, v Value) []byte { return appendInt(dst, v.word, 6) }
