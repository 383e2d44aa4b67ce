package types

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"yisql/internal/base/pgerr"
)

const maxSparseElements = 16000

// A sparsevec is stored as four-byte little-endian words: its dimensions, its
// indices, then its values.
var sparseDims = vectorKind{"sparsevec", 1_000_000_000, func(v Value) int { return v.Sparse().Dims }}

// Sparse is a sparsevec taken apart.
type Sparse struct {
	Dims    int
	Indices []int32   // ascending, from 0
	Values  []float32 // none is zero
}

// Sparse returns a sparsevec, whose slices must not be changed.
func (v Value) Sparse() Sparse {
	words := unsafe.Slice((*int32)(unsafe.Pointer(unsafe.StringData(v.bytes))), len(v.bytes)/4)
	count := len(words) / 2
	return Sparse{Dims: int(words[0]), Indices: words[1 : 1+count : 1+count], Values: v.Vector()[1+count:]}
}

// NewSparseVec checks s and makes a sparsevec of it.
func NewSparseVec(s Sparse) (Value, error) {
	if err := s.check(); err != nil {
		return Null, err
	}
	data := binary.LittleEndian.AppendUint32(make([]byte, 0, 4+8*len(s.Indices)), uint32(s.Dims))
	return BytesValue(s.appendElements(data, binary.LittleEndian)), nil
}

func (s Sparse) appendElements(dst []byte, order binary.AppendByteOrder) []byte {
	for _, index := range s.Indices {
		dst = order.AppendUint32(dst, uint32(index))
	}
	for _, f := range s.Values {
		dst = order.AppendUint32(dst, math.Float32bits(f))
	}
	return dst
}

func (s Sparse) check() error {
	if err := sparseDims.checkDims(s.Dims); err != nil {
		return err
	}
	if err := checkSparseCount(len(s.Indices)); err != nil {
		return err
	}
	for i, index := range s.Indices {
		switch {
		case index < 0 || int(index) >= s.Dims:
			return pgerr.New(pgerr.DataException, "sparsevec index out of bounds")
		case i > 0 && index < s.Indices[i-1]:
			return pgerr.New(pgerr.DataException, "sparsevec indices must be in ascending order")
		case i > 0 && index == s.Indices[i-1]:
			return pgerr.New(pgerr.DataException, "sparsevec indices must not contain duplicates")
		}
	}
	return sparseDims.checkElements(s.Values...)
}

func checkSparseCount(count int) error {
	switch {
	case count < 0:
		return pgerr.New(pgerr.DataException, "sparsevec cannot have negative number of elements")
	case count > maxSparseElements:
		return pgerr.New(pgerr.ProgramLimitExceeded, "sparsevec cannot have more than %d non-zero elements", maxSparseElements)
	}
	return nil
}

type sparseCodec struct{}

type sparseElement struct {
	index int32
	value float32
}

// parse reads a literal such as {1:0.5,3:2}/5, whose indices count from 1.
func (sparseCodec) parse(_ *Env, text string) (Value, error) {
	if err := checkSparseCount(strings.Count(text, ",") + 1); err != nil {
		return Null, err
	}
	elems, i, err := scanSparseElements(text)
	if err != nil {
		return Null, err
	}
	i = skipSpace(text, i)
	if i == len(text) || text[i] != '/' {
		return Null, errSyntax("sparsevec", text).WithDetail("Unexpected end of input.")
	}
	dims, i, ok := scanClampedInt(text, i+1)
	if !ok {
		return Null, errSyntax("sparsevec", text)
	}
	if i != len(text) {
		return Null, errSyntax("sparsevec", text).WithDetail("Junk after closing.")
	}
	slices.SortFunc(elems, func(a, b sparseElement) int { return cmp.Compare(a.index, b.index) })
	s := Sparse{Dims: int(dims)}
	for _, e := range elems {
		if e.value != 0 {
			s.Indices, s.Values = append(s.Indices, e.index), append(s.Values, e.value)
		}
	}
	return NewSparseVec(s)
}

func scanSparseElements(text string) (elems []sparseElement, i int, err error) {
	i = skipSpace(text, 0)
	if i == len(text) || text[i] != '{' {
		return nil, 0, errSyntax("sparsevec", text).WithDetail("Vector contents must start with \"{\".")
	}
	i = skipSpace(text, i+1)
	if i < len(text) && text[i] == '}' {
		return nil, i + 1, nil
	}
	for {
		index, colon, ok := scanClampedInt(text, i)
		if !ok || colon == len(text) || text[colon] != ':' {
			return nil, 0, errSyntax("sparsevec", text)
		}
		value, end, err := sparseDims.scanElement(text, skipSpace(text, colon+1))
		if err != nil {
			return nil, 0, err
		}
		elems = append(elems, sparseElement{max(index, 0) - 1, value})
		end = skipSpace(text, end)
		if end == len(text) || text[end] != ',' && text[end] != '}' {
			return nil, 0, errSyntax("sparsevec", text)
		}
		i = end + 1
		if text[end] == '}' {
			return elems, i, nil
		}
	}
}

// scanClampedInt reads an integer and the blanks around it.
func scanClampedInt(s string, i int) (n int32, end int, ok bool) {
	start := skipSpace(s, i)
	end = start
	if end < len(s) && (s[end] == '-' || s[end] == '+') {
		end++
	}
	end = skipDigits(s, end)
	clamped, err := strconv.ParseInt(s[start:end], 10, 32)
	return int32(clamped), skipSpace(s, end), !errors.Is(err, strconv.ErrSyntax)
}

func (sparseCodec) print(_ *Env, dst []byte, v Value) []byte {
	s := v.Sparse()
	dst = append(dst, '{')
	for i, index := range s.Indices {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = append(strconv.AppendInt(dst, int64(index)+1, 10), ':')
		dst = appendFloat32(dst, s.Values[i])
	}
	return strconv.AppendInt(append(dst, "}/"...), int64(s.Dims), 10)
}

func (sparseCodec) receive(data []byte) (Value, error) {
	r := wireReader{rest: data}
	dims, count, unused := r.int32(), r.int32(), r.signed(4)
	if r.short {
		return Null, errShort()
	}
	if err := cmp.Or(sparseDims.checkDims(dims), checkSparseCount(count)); err != nil {
		return Null, err
	}
	if unused != 0 {
		return Null, errUnused(unused)
	}
	if err := checkSize(r.rest, 8*count); err != nil {
		return Null, err
	}
	s := Sparse{Dims: dims, Indices: make([]int32, count), Values: make([]float32, count)}
	for i := range s.Indices {
		s.Indices[i] = int32(r.int32())
	}
	for i := range s.Values {
		s.Values[i] = math.Float32frombits(uint32(r.unsigned(4)))
	}
	if slices.Contains(s.Values, 0) {
		return Null, pgerr.New(pgerr.DataException, "binary representation of sparsevec cannot contain zero values")
	}
	return NewSparseVec(s)
}

func (sparseCodec) send(dst []byte, v Value) []byte {
	s := v.Sparse()
	dst = appendInt(appendInt(dst, int64(s.Dims), 4), int64(len(s.Indices))<<32, 8)
	return s.appendElements(dst, binary.BigEndian)
}

// sparseOrder sorts sparsevecs as their dense forms would sort.
type sparseOrder struct{}

func (o sparseOrder) compare(a, b Value) int { return bytes.Compare(o.key(nil, a), o.key(nil, b)) }

// key lists the places where the dense form departs from zero. Departing
// downward, or ending, sorts lower the sooner it happens; departing upward
// sorts higher.
func (sparseOrder) key(dst []byte, v Value) []byte {
	const down, up = 1, 2
	s := v.Sparse()
	for i, index := range s.Indices {
		if s.Values[i] < 0 {
			dst = appendInt(append(dst, down), int64(index), 4)
		} else {
			dst = appendInt(append(dst, up), int64(^index), 4)
		}
		dst = appendFloat32Key(dst, s.Values[i])
	}
	return appendDenseKey(appendInt(append(dst, down), int64(s.Dims), 4), nil)
}
