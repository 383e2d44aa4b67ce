package types

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"yisql/internal/base/pgerr"
)

// A numeric is stored as one of these classes, which are in sorting order. A
// finite one goes on with its scale, in two big-endian bytes, and the decimal
// digits of its coefficient, without leading zeros: 0.050 has scale 3 and
// digits "50".
const (
	numericNegInfinity byte = iota + 1
	numericNegative
	numericZero
	numericPositive
	numericInfinity
	numericNaN
)

// PostgreSQL's limits on the digits before and after the point.
const (
	maxNumericWeight    = 131072
	maxNumericScale     = 16383
	maxNumericPrecision = 1000
)

// decimal is a numeric taken apart.
type decimal struct {
	class  byte
	scale  int
	digits string
}

func (v Value) decimal() decimal {
	if len(v.bytes) == 1 {
		return decimal{class: v.bytes[0]}
	}
	return decimal{v.bytes[0], int(v.bytes[1])<<8 | int(v.bytes[2]), v.bytes[3:]}
}

func (d decimal) finite() bool { return d.class >= numericNegative && d.class <= numericPositive }

// weight counts the digits before the point; it is negative below 0.1.
func (d decimal) weight() int { return len(d.digits) - d.scale }

// finiteNumeric holds digits × 10^-scale.
func finiteNumeric(negative bool, digits string, scale int) (Value, error) {
	digits = strings.TrimLeft(digits, "0")
	class := numericPositive
	switch {
	case digits == "":
		class, scale = numericZero, max(scale, 0)
	case negative:
		class = numericNegative
	}
	if scale > maxNumericScale || len(digits)-scale > maxNumericWeight {
		return Null, pgerr.New(pgerr.NumericValueOutOfRange, "value overflows numeric format")
	}
	data := append(make([]byte, 0, 3+len(digits)), class)
	data = append(binary.BigEndian.AppendUint16(data, uint16(max(scale, 0))), digits...)
	return BytesValue(appendZeros(data, -scale)), nil
}

func specialNumeric(class byte) Value { return BytesValue([]byte{class}) }

func appendZeros(dst []byte, n int) []byte {
	for range n {
		dst = append(dst, '0')
	}
	return dst
}

// NumericValue holds d, with its scale if that is not negative.
func NumericValue(d *apd.Decimal) (Value, error) {
	switch {
	case d.Form == apd.Finite:
		return finiteNumeric(d.Negative, d.Coeff.String(), -int(d.Exponent))
	case d.Form != apd.Infinite:
		return specialNumeric(numericNaN), nil
	case d.Negative:
		return specialNumeric(numericNegInfinity), nil
	}
	return specialNumeric(numericInfinity), nil
}

// NumericFromInt holds i as a numeric.
func NumericFromInt(i int64) Value {
	v, _ := finiteNumeric(i < 0, strings.TrimPrefix(strconv.FormatInt(i, 10), "-"), 0)
	return v
}

// Numeric returns a copy of a numeric. Its exponent is minus its scale.
func (v Value) Numeric() *apd.Decimal {
	d := v.decimal()
	n := &apd.Decimal{Negative: d.class < numericZero, Exponent: int32(-d.scale)}
	switch {
	case d.class == numericNaN:
		n.Form = apd.NaN
	case !d.finite():
		n.Form = apd.Infinite
	case d.digits != "":
		n.Coeff.SetString(d.digits, 10)
	}
	return n
}

// RoundNumeric gives d exactly scale digits after the point, rounding halves
// away from zero. A negative scale rounds to tens, hundreds and so on.
func RoundNumeric(d *apd.Decimal, scale int32) {
	if d.Form != apd.Finite {
		return
	}
	shift := int64(d.Exponent) + int64(scale)
	var unit, rest apd.BigInt
	unit.Exp(apd.NewBigInt(10), apd.NewBigInt(max(shift, -shift)), nil)
	d.Exponent = -scale
	if shift >= 0 {
		d.Coeff.Mul(&d.Coeff, &unit)
		return
	}
	d.Coeff.QuoRem(&d.Coeff, &unit, &rest)
	if rest.Add(&rest, &rest).Cmp(&unit) >= 0 {
		d.Coeff.Add(&d.Coeff, apd.NewBigInt(1))
	}
}

type numericCodec struct{}

var numericWords = map[string]byte{
	"nan": numericNaN, "infinity": numericInfinity, "+infinity": numericInfinity, "inf": numericInfinity,
	"+inf": numericInfinity, "-infinity": numericNegInfinity, "-inf": numericNegInfinity,
}

func (numericCodec) parse(_ *Env, text string) (Value, error) {
	s := trimSpace(text)
	unsigned, negative := strings.CutPrefix(s, "-")
	if !negative {
		unsigned = strings.TrimPrefix(s, "+")
	}
	mantissaEnd, end := scanDecimal(unsigned, 0)
	whole, fraction, _ := strings.Cut(unsigned[:mantissaEnd], ".")
	if end != len(unsigned) || len(whole)+len(fraction) == 0 {
		if class, ok := numericWords[strings.ToLower(s)]; ok {
			return specialNumeric(class), nil
		}
		return Null, errSyntax("numeric", text)
	}
	var exponent int32
	if end > mantissaEnd {
		exponent, _, _ = scanClampedInt(unsigned, mantissaEnd+1)
	}
	return finiteNumeric(negative, whole+fraction, len(fraction)-int(exponent))
}

func (numericCodec) print(_ *Env, dst []byte, v Value) []byte {
	d := v.decimal()
	if d.class < numericZero {
		dst = append(dst, '-')
	}
	switch weight := d.weight(); {
	case d.class == numericNaN:
		return append(dst, "NaN"...)
	case !d.finite():
		return append(dst, "Infinity"...)
	case d.scale == 0 && weight == 0:
		return append(dst, '0')
	case d.scale == 0:
		return append(dst, d.digits...)
	case weight <= 0:
		return append(appendZeros(append(dst, "0."...), -weight), d.digits...)
	default:
		return append(append(append(dst, d.digits[:weight]...), '.'), d.digits[weight:]...)
	}
}

// numericSigns are the sign words of the binary format, by class.
var numericSigns = map[byte]uint16{numericNegInfinity: 0xf000, numericNegative: 0x4000, numericInfinity: 0xd000, numericNaN: 0xc000}

// receive reads digits in base 10,000, the first of which has the given weight.
func (numericCodec) receive(data []byte) (Value, error) {
	r := wireReader{rest: data}
	count, weight, sign, scale := int(r.unsigned(2)), int(r.signed(2)), uint16(r.unsigned(2)), int(r.unsigned(2))
	var digits []byte
	for i := 0; i < count && !r.short; i++ {
		group := r.unsigned(2)
		if group > 9999 {
			return Null, errBinary("invalid digit in external \"numeric\" value")
		}
		digits = appendPadded(digits, int(group), 4)
	}
	if err := r.finish(); err != nil {
		return Null, err
	}
	for _, class := range [...]byte{numericNegInfinity, numericInfinity, numericNaN} {
		if sign == numericSigns[class] {
			return specialNumeric(class), nil
		}
	}
	if sign != 0 && sign != numericSigns[numericNegative] {
		return Null, errBinary("invalid sign in external \"numeric\" value")
	}
	if scale > maxNumericScale {
		return Null, errBinary("invalid scale in external \"numeric\" value")
	}
	length := max(4*(weight+1)+scale, 0)
	return finiteNumeric(sign != 0, string(appendZeros(digits, length-len(digits))[:length]), scale)
}

func (numericCodec) send(dst []byte, v Value) []byte {
	d := v.decimal()
	var digits []byte
	weight := 0
	if d.class == numericInfinity || d.class == numericNegInfinity {
		d.scale = 32 // PostgreSQL sends a bit of the sign word here
	}
	if d.digits != "" {
		weight = (d.weight() - 1) >> 2
		digits = append(appendZeros(nil, 4*(weight+1)-d.weight()), strings.TrimRight(d.digits, "0")...)
		digits = appendZeros(digits, -len(digits)&3)
	}
	for _, field := range [...]int{len(digits) / 4, weight, int(numericSigns[d.class]), d.scale} {
		dst = appendInt(dst, int64(field), 2)
	}
	for ; len(digits) > 0; digits = digits[4:] {
		group, _ := strconv.Atoi(string(digits[:4]))
		dst = appendInt(dst, int64(group), 2)
	}
	return dst
}

// appendPadded writes n, which is not negative, in at least width digits.

type numericOrder struct{}

func (numericOrder) compare(a, b Value) int {
	x, y := a.decimal(), b.decimal()
	if x.class != y.class || x.digits == "" {
		return cmp.Compare(x.class, y.class)
	}
	if x.class == numericNegative {
		x, y = y, x
	}
	return cmp.Or(cmp.Compare(x.weight(), y.weight()),
		strings.Compare(strings.TrimRight(x.digits, "0"), strings.TrimRight(y.digits, "0")))
}

func (numericOrder) key(dst []byte, v Value) []byte {
	d := v.decimal()
	dst = append(dst, d.class)
	if d.digits == "" {
		return dst
	}
	start := len(dst)
	dst = append(appendIntKey(dst, int64(d.weight())), d.digits...)
	dst = append(bytes.TrimRight(dst, "0"), keyEnd)
	if d.class == numericNegative {
		invert(dst[start:])
	}
	return dst
}

// numericModifier packs the precision above eleven bits of signed scale.
type numericModifier struct{}

func (numericModifier) encode(args []int32) (int32, error) {
	var scale int32
	if len(args) == 2 {
		scale = args[1]
	}
	switch {
	case len(args) > 2:
		return 0, errParameter("invalid NUMERIC type modifier")
	case args[0] < 1 || args[0] > maxNumericPrecision:
		return 0, errParameter("NUMERIC precision %d must be between 1 and %d", args[0], maxNumericPrecision)
	case scale < -maxNumericPrecision || scale > maxNumericPrecision:
		return 0, errParameter("NUMERIC scale %d must be between %d and %d", scale, -maxNumericPrecision, maxNumericPrecision)
	}
	return (args[0]<<16 | scale&0x7ff) + modifierBias, nil
}

func (numericModifier) decode(mod int32) (precision, scale int32) {
	mod -= modifierBias
	return mod >> 16, mod << 21 >> 21
}

func (m numericModifier) format(mod int32) string {
	precision, scale := m.decode(mod)
	return fmt.Sprintf("(%d,%d)", precision, scale)
}

func (m numericModifier) fit(v Value, mod int32, _ bool) (Value, error) {
	precision, scale := m.decode(mod)
	d := v.decimal()
	if d.class == numericNaN || mod < modifierBias {
		return v, nil
	}
	if !d.finite() {
		return Null, errFieldOverflow(precision, scale, "cannot hold an infinite value")
	}
	if d.scale != int(scale) {
		n := v.Numeric()
		RoundNumeric(n, scale)
		var err error
		if v, err = NumericValue(n); err != nil {
			return Null, err
		}
		d = v.decimal()
	}
	if d.class == numericZero || d.weight() <= int(precision-scale) {
		return v, nil
	}
	bound := "1"
	if precision != scale {
		bound = fmt.Sprint("10^", precision-scale)
	}
	return Null, errFieldOverflow(precision, scale, "must round to an absolute value less than "+bound)
}

func errFieldOverflow(precision, scale int32, rule string) error {
	return pgerr.New(pgerr.NumericValueOutOfRange, "numeric field overflow").
		WithDetail("A field with precision %d, scale %d %s.", precision, scale, rule)
}
