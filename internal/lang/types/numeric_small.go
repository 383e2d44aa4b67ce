package types

import "strconv"

// smallDigits is the most that always fit a uint64.
const smallDigits = 19

// SmallNumeric is a numeric that is not negative, and whose digits fit a word.
type SmallNumeric struct {
	Coefficient uint64
	Scale       int
}

// SmallNumeric takes a numeric apart without allocating, if it is small.
func (v Value) SmallNumeric() (SmallNumeric, bool) {
	d := v.decimal()
	if d.class != numericZero && d.class != numericPositive || len(d.digits) > smallDigits {
		return SmallNumeric{}, false
	}
	n := SmallNumeric{Scale: d.scale}
	for i := range len(d.digits) {
		n.Coefficient = 10*n.Coefficient + uint64(d.digits[i]-'0')
	}
	return n, true
}

// Value returns the numeric, whose scale must be one that a numeric can have.
func (n SmallNumeric) Value() Value {
	data := append(make([]byte, 0, 4+smallDigits), numericZero, byte(n.Scale>>8), byte(n.Scale))
	if n.Coefficient != 0 {
		data[0] = numericPositive
		data = strconv.AppendUint(data, n.Coefficient, 10)
	}
	return BytesValue(data)
}
