package builtin

import (
	"bytes"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// bitString is a bit or bit varying. Its first bit is the highest of packed[0].
type bitString struct {
	length int
	packed []byte
}

func readBits(v types.Value) bitString {
	length, packed := v.Bits()
	return bitString{length, packed}
}

func (b bitString) value() types.Value { return types.BitsValue(b.length, b.packed) }

// at returns a bit, counting from 0. Bits outside the string are zero.
func (b bitString) at(i int) byte {
	if i < 0 || i >= b.length {
		return 0
	}
	return b.packed[i/8] >> (7 - i%8) & 1
}

func makeBits(length int, bit func(i int) byte) bitString {
	b := bitString{length, make([]byte, (length+7)/8)}
	for i := range length {
		b.packed[i/8] |= bit(i) << (7 - i%8)
	}
	return b
}

// window returns length bits from start on, with zeros for those that b lacks.
func (b bitString) window(start, length int) bitString {
	return makeBits(length, func(i int) byte { return b.at(start + i) })
}

func init() {
	relabel(types.Bit, types.Varbit, Implicit)
	relabel(types.Varbit, types.Bit, Implicit)
	for _, t := range integerTypes[1:] {
		cast(t, types.Bit, Explicit, integerToBits).Args = []*types.Type{t, types.Int4}
		cast(types.Bit, t, Explicit, try1(func(b bitString) (int64, error) { return bitsToInteger(t, b) }))
	}

	for _, o := range []struct {
		symbol, name, aggregate string
		combine                 func(a, b byte) byte
	}{
		{"&", "AND", "bit_and", func(a, b byte) byte { return a & b }},
		{"|", "OR", "bit_or", func(a, b byte) byte { return a | b }},
		{"#", "XOR", "bit_xor", func(a, b byte) byte { return a ^ b }},
	} {
		operator(o.symbol+"(bit, bit) bit", bitwise(o.name, o.combine))
		aggregate(o.aggregate+"(bit) bit", folding(bitwise(o.name, o.combine)))
	}
	operator("~(bit) bit", pure1(func(b bitString) bitString {
		return makeBits(b.length, func(i int) byte { return b.at(i) ^ 1 })
	}))
	operator("<<(bit, int4) bit", pure2(func(b bitString, by int) bitString { return b.window(by, b.length) }))
	operator(">>(bit, int4) bit", pure2(func(b bitString, by int) bitString { return b.window(-by, b.length) }))
	operator("||(varbit, varbit) varbit", try2(concatenateBits))

	function("length(bit) int4", pure1(func(b bitString) int { return b.length })).alias("bit_length")
	function("octet_length(bit) int4", pure1(func(b bitString) int { return len(b.packed) }))
	function("bit_count(bit) int8", pure1(func(b bitString) int { return countOnes(b.packed) }))
	function("get_bit(bit, int4) int4", try2(getBit))
	function("set_bit(bit, int4, int4) bit", try3(setBit))
	function("position(bit, bit) int4", onDigits(pure2(func(s, part string) int { return min(octets.position(s, part), len(s)) })))
	function("substring(bit, int4) bit", onDigits(octets.substring))
	function("substring(bit, int4, int4) bit", onDigits(octets.substring))
	function("overlay(bit, bit, int4) bit", onDigits(octets.overlay))
	function("overlay(bit, bit, int4, int4) bit", onDigits(octets.overlay))
}

// onDigits applies a string function to bit strings written as 0s and 1s.
func onDigits(eval evaluator) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		args = slices.Clone(args)
		for i, t := range c.Args {
			if t == types.Bit {
				args[i] = types.TextValue(textOf(c, t, args[i]))
			}
		}
		v, err := eval(c, args)
		if err != nil || c.Result != types.Bit {
			return v, err
		}
		return types.Bit.ParseText(nil, v.Text())
	}
}

// integerToBits keeps as many of the lowest bits as the type modifier says.
func integerToBits(_ *Call, args []types.Value) (types.Value, error) {
	n, length := args[0].Int(), max(int(optional(args, 1, types.Null).Int()), 1)
	if _, err := types.Bit.Modifier([]int32{int32(length)}); err != nil {
		return types.Null, err
	}
	// All but the last few bytes only repeat the sign.
	signBytes := max(length-64, 0) / 8
	low := makeBits(length-8*signBytes, func(i int) byte { return byte(n>>(length-8*signBytes-1-i)) & 1 })
	return bitString{length, append(bytes.Repeat([]byte{byte(n >> 63)}, signBytes), low.packed...)}.value(), nil
}

func bitsToInteger(t *types.Type, b bitString) (int64, error) {
	var n int64
	for i := range b.length {
		n = n<<1 | int64(b.at(i))
	}
	return fitInteger(t, wrapInteger(t, n), b.length <= 8*int(t.Len))
}

func bitwise(name string, combine func(a, b byte) byte) evaluator {
	return try2(func(a, b bitString) (bitString, error) {
		if a.length != b.length {
			return a, pgerr.New(pgerr.StringDataLengthMismatch, "cannot %s bit strings of different sizes", name)
		}
		a.packed = slices.Clone(a.packed)
		for i, x := range b.packed {
			a.packed[i] = combine(a.packed[i], x)
		}
		return a, nil
	})
}

func concatenateBits(a, b bitString) (bitString, error) {
	if err := checkSize(a.length + b.length); err != nil {
		return a, err
	}
	return makeBits(a.length+b.length, func(i int) byte { return a.at(i) | b.at(i-a.length) }), nil
}

func getBit(b bitString, i int) (int, error) {
	if i < 0 || i >= b.length {
		return 0, pgerr.New(pgerr.ArraySubscriptError, "bit index %d out of valid range (0..%d)", i, b.length-1)
	}
	return int(b.at(i)), nil
}

func setBit(b bitString, i, bit int) (bitString, error) {
	old, err := getBit(b, i)
	if err != nil {
		return b, err
	}
	if bit != 0 && bit != 1 {
		return b, invalidParameter("new bit must be 0 or 1")
	}
	b.packed = slices.Clone(b.packed)
	b.packed[i/8] ^= byte(old^bit) << (7 - i%8)
	return b, nil
}
