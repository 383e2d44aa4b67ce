package types

import (
	"cmp"
	"math"
	"slices"

	"yisql/internal/base/pgerr"
)

// MaxArrayDims is the most dimensions of an array.
const MaxArrayDims = 6

// Array is an array taken apart. It is stored as a run of members: the number
// of dimensions, the length and lower bound of each, then the elements.
type Array struct {
	Dims  []int   // none if the array is empty
	Lower []int   // if nil, every dimension starts at 1
	Elems []Value // the last subscript varies fastest
}

// ArrayValue holds an array of one dimension that starts at 1.
func ArrayValue(elems []Value) Value { return Array{Dims: []int{len(elems)}, Elems: elems}.Value() }

// ZeroBasedArray holds an int2vector or an oidvector.
func ZeroBasedArray(elems []Value) Value {
	return Array{Dims: []int{len(elems)}, Lower: []int{0}, Elems: elems}.Value()
}

// Value puts the array together.
func (a Array) Value() Value {
	if len(a.Elems) == 0 {
		a.Dims = nil
	}
	size := 2 + 8*len(a.Dims)
	for _, e := range a.Elems {
		size += 9 + len(e.bytes)
	}
	data := appendMember(make([]byte, 0, size), IntValue(int64(len(a.Dims))))
	for i, length := range a.Dims {
		lower := 1
		if a.Lower != nil {
			lower = a.Lower[i]
		}
		data = appendMember(appendMember(data, IntValue(int64(length))), IntValue(int64(lower)))
	}
	for _, e := range a.Elems {
		data = appendMember(data, e)
	}
	return BytesValue(data)
}

// Array takes an array apart.
func (v Value) Array() Array {
	r := memberReader(v.Bytes())
	rank := r.nextInt()
	if rank == 0 {
		return Array{}
	}
	a, count := Array{Dims: make([]int, rank), Lower: make([]int, rank)}, 1
	for i := range rank {
		a.Dims[i], a.Lower[i] = r.nextInt(), r.nextInt()
		count *= a.Dims[i]
	}
	a.Elems = make([]Value, count)
	for i := range a.Elems {
		a.Elems[i] = r.next()
	}
	return a
}

// Elements returns the elements of an array of any shape.
func (v Value) Elements() []Value { return v.Array().Elems }

func errArrayDims(rank int) error {
	return pgerr.New(pgerr.ProgramLimitExceeded, "number of array dimensions (%d) exceeds the maximum allowed (%d)", rank, MaxArrayDims)
}

func (a Array) checkBounds() error {
	for i, lower := range a.Lower {
		if lower+a.Dims[i] > math.MaxInt32 {
			return pgerr.New(pgerr.ProgramLimitExceeded, "array lower bound is too large: %d", lower)
		}
	}
	return nil
}

// checkGrowth bounds the elements that are read from an input of the given size:
// a numeric of eight characters can take 131,072 digits.
func checkGrowth(input, elements int) error {
	const allowance = 128 << 20
	if elements > 4*input+allowance {
		return pgerr.New(pgerr.ProgramLimitExceeded, "array size exceeds the maximum allowed (%d)", allowance)
	}
	return nil
}

type arrayCodec struct{ elem *Type }

func (c arrayCodec) receive(data []byte) (Value, error) {
	r := wireReader{rest: data}
	a, count, err := c.receiveHeader(&r)
	if err != nil {
		return Null, err
	}
	a.Elems = make([]Value, count)
	total := 0
	for i := range a.Elems {
		size := r.int32()
		if size == -1 {
			continue
		}
		elem := r.take(size)
		if r.short {
			return Null, errBinary("insufficient data left in message")
		}
		if a.Elems[i], err = c.elem.ParseBinary(elem); err != nil {
			return Null, err
		}
		total += len(a.Elems[i].bytes)
		if err := checkGrowth(len(data), total); err != nil {
			return Null, err
		}
	}
	return a.Value(), r.finish()
}

func (c arrayCodec) receiveHeader(r *wireReader) (a Array, count int, err error) {
	rank, flags, oid := r.int32(), r.int32(), OID(r.unsigned(4))
	switch sent := builtins[oid]; {
	case r.short:
		return a, 0, errShort()
	case rank < 0:
		return a, 0, errBinary("invalid number of dimensions: %d", rank)
	case rank > MaxArrayDims:
		return a, 0, errArrayDims(rank)
	case flags != 0 && flags != 1:
		return a, 0, errBinary("invalid array flags")
	case sent != nil && !c.elem.receives(sent):
		return a, 0, pgerr.New(pgerr.DatatypeMismatch, "binary data has array element type %d (%s) instead of expected %d (%s)", oid, sent, c.elem.OID, c.elem)
	}
	count = min(rank, 1)
	for range rank {
		length, lower := r.int32(), r.int32()
		count *= length
		if length < 0 || count > len(r.rest)/4 {
			return a, 0, errShort()
		}
		a.Dims, a.Lower = append(a.Dims, length), append(a.Lower, lower)
	}
	return a, count, a.checkBounds()
}

func (c arrayCodec) send(dst []byte, v Value) []byte {
	a := v.Array()
	dst = appendInt(dst, int64(len(a.Dims)), 4)
	dst = appendInt(dst, BoolValue(slices.Contains(a.Elems, Null)).word, 4)
	dst = appendInt(dst, int64(c.elem.OID), 4)
	for i, length := range a.Dims {
		dst = appendInt(appendInt(dst, int64(length), 4), int64(a.Lower[i]), 4)
	}
	for _, e := range a.Elems {
		dst = appendSized(dst, c.elem, e)
	}
	return dst
}

// arrayOrder sorts by elements first, and by shape only among equals.
type arrayOrder struct{ elem *Type }

func (o arrayOrder) compare(a, b Value) int {
	x, y := a.Array(), b.Array()
	return cmp.Or(
		slices.CompareFunc(x.Elems, y.Elems, func(a, b Value) int { return compareMembers(o.elem, a, b) }),
		cmp.Compare(len(x.Dims), len(y.Dims)), slices.Compare(x.Dims, y.Dims), slices.Compare(x.Lower, y.Lower))
}

func (o arrayOrder) key(dst []byte, v Value) []byte {
	a := v.Array()
	for _, e := range a.Elems {
		dst = appendMemberKey(dst, o.elem, e)
	}
	dst = append(dst, keyEnd, byte(len(a.Dims)))
	for _, n := range slices.Concat(a.Dims, a.Lower) {
		dst = appendIntKey(dst, int64(n))
	}
	return dst
}

// arrayModifier applies the modifier of the element type to every element.
type arrayModifier struct{ modifier }

func (m arrayModifier) fit(v Value, mod int32, explicit bool) (Value, error) {
	a := v.Array()
	for i, e := range a.Elems {
		if e.IsNull() {
			continue
		}
		var err error
		if a.Elems[i], err = m.modifier.fit(e, mod, explicit); err != nil {
			return Null, err
		}
	}
	return a.Value(), nil
}
