package types

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
)

// MaxVectorDims is the most dimensions of a vector or a halfvec.
const MaxVectorDims = 16000

// vectorKind holds the rules that pgvector's three types share. It is also
// their modifier, which is the number of dimensions.
type vectorKind struct {
	name  string
	limit int
	dims  func(Value) int
}

// A vector is stored as bare little-endian float32s.
var vectorDims = vectorKind{"vector", MaxVectorDims, func(v Value) int { return len(v.bytes) / 4 }}

func (k vectorKind) encode(args []int32) (int32, error) {
	return singleModifier(args, "dimensions", k.name, int32(k.limit))
}

func (vectorKind) format(mod int32) string { return parenthesize(mod) }

func (k vectorKind) fit(v Value, mod int32, _ bool) (Value, error) {
	if dims := k.dims(v); dims != int(mod) {
		return Null, pgerr.New(pgerr.DataException, "expected %d dimensions, not %d", mod, dims)
	}
	return v, nil
}

func (k vectorKind) checkDims(dims int) error {
	switch {
	case dims < 1:
		return pgerr.New(pgerr.DataException, "%s must have at least 1 dimension", k.name)
	case dims > k.limit:
		return pgerr.New(pgerr.ProgramLimitExceeded, "%s cannot have more than %d dimensions", k.name, k.limit)
	}
	return nil
}

func (k vectorKind) checkElements(elems ...float32) error {
	const exponent = 0x7f800000
	for _, f := range elems {
		if math.Float32bits(f)&exponent != exponent {
			continue
		}
		if math.IsNaN(float64(f)) {
			return pgerr.New(pgerr.DataException, "NaN not allowed in %s", k.name)
		}
		return pgerr.New(pgerr.DataException, "infinite value not allowed in %s", k.name)
	}
	return nil
}

// scanElement reads the element at text[start:] that scanPlainFloat32 declined.
func (k vectorKind) scanElement(text string, start int) (float32, int, error) {
	f, end, status := scanFloat(text, start, 32)
	switch {
	case status == floatMissing:
		return 0, 0, errSyntax(k.name, text)
	case status == floatOverflow, status == floatUnderflow && k.name == sparseDims.name:
		return 0, 0, errFloatRange(text[start:end], k.name)
	}
	return float32(f), end, k.checkElements(float32(f))
}

// parseDense reads a literal such as [1,2,3], whose elements stay below limit.
func (k vectorKind) parseDense(text string, limit float32) ([]float32, error) {
	i := skipSpace(text, 0)
	if i == len(text) || text[i] != '[' {
		return nil, errSyntax(k.name, text).WithDetail("Vector contents must start with \"[\".")
	}
	i = skipSpace(text, i+1)
	if i < len(text) && text[i] == ']' {
		return nil, k.checkDims(0)
	}
	elems := make([]float32, min(strings.Count(text, ",")+1, k.limit))
	for n := range elems {
		i = skipSpace(text, i)
		f, end, ok := scanPlainFloat32(text, i)
		if !ok {
			var err error
			if f, end, err = k.scanElement(text, i); err != nil {
				return nil, err
			}
		}
		if f >= limit || f <= -limit {
			return nil, errFloatRange(text[i:end], k.name)
		}
		elems[n], i = f, skipSpace(text, end)
		switch {
		case i < len(text) && text[i] == ',':
			i++
		case i == len(text) || text[i] != ']':
			return nil, errSyntax(k.name, text)
		case skipSpace(text, i+1) != len(text):
			return nil, errSyntax(k.name, text).WithDetail("Junk after closing right brace.")
		default:
			return elems, nil
		}
	}
	return nil, k.checkDims(k.limit + 1)
}

// receiveDense checks a binary value's header and returns its elements' bytes.
func (k vectorKind) receiveDense(data []byte, elemSize int) ([]byte, error) {
	r := wireReader{rest: data}
	dims, unused := int(r.signed(2)), r.signed(2)
	if r.short {
		return nil, errShort()
	}
	if err := k.checkDims(dims); err != nil {
		return nil, err
	}
	if unused != 0 {
		return nil, errUnused(unused)
	}
	return r.rest, checkSize(r.rest, dims*elemSize)
}

func errUnused(unused int64) error {
	return pgerr.New(pgerr.DataException, "expected unused to be 0, not %d", unused)
}

// NewVector is VectorValue for elements that have yet to be checked.
func NewVector(elems []float32) (Value, error) {
	if err := vectorDims.checkDims(len(elems)); err != nil {
		return Null, err
	}
	return VectorValue(elems), vectorDims.checkElements(elems...)
}

type vectorCodec struct{}

func (vectorCodec) parse(_ *Env, text string) (Value, error) {
	elems, err := vectorDims.parseDense(text, float32(math.Inf(1)))
	return VectorValue(elems), err
}

func (vectorCodec) print(_ *Env, dst []byte, v Value) []byte { return appendDense(dst, v.Vector()) }

func appendDense(dst []byte, elems []float32) []byte {
	dst = append(dst, '[')
	for i, f := range elems {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendFloat32(dst, f)
	}
	return append(dst, ']')
}

func (vectorCodec) receive(data []byte) (Value, error) {
	data, err := vectorDims.receiveDense(data, 4)
	if err != nil {
		return Null, err
	}
	elems := make([]float32, len(data)/4)
	for i := range elems {
		elems[i] = math.Float32frombits(binary.BigEndian.Uint32(data[4*i:]))
	}
	return NewVector(elems)
}

func (vectorCodec) send(dst []byte, v Value) []byte {
	elems := v.Vector()
	dst = appendInt(slices.Grow(dst, 4+len(v.bytes)), int64(len(elems))<<16, 4)
	for _, f := range elems {
		dst = binary.BigEndian.AppendUint32(dst, math.Float32bits(f))
	}
	return dst
}

type vectorOrder struct{}

func (vectorOrder) compare(a, b Value) int { return slices.Compare(a.Vector(), b.Vector()) }

func (vectorOrder) key(dst []byte, v Value) []byte { return appendDenseKey(dst, v.Vector()) }

// appendDenseKey ends with four zeros, which sort below every finite element.
func appendDenseKey(dst []byte, elems []float32) []byte {
	for _, f := range elems {
		dst = appendFloat32Key(dst, f)
	}
	return append(dst, 0, 0, 0, 0)
}
