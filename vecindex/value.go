package vecindex

import (
	"bytes"
	"encoding/binary"
	"iter"
	"slices"

	"yisql/internal/base/pgerr"
)

// MaxKeys is the most filter keys that an index can have.
const MaxKeys = 8

// AppendValue appends, to an entry's vector, the value of its next key. A value is
// a set of terms: one for a scalar, and one for each element of an array. Terms
// mean nothing to the index but their order as bytes. It reorders its argument.
func AppendValue(entry []byte, terms [][]byte) []byte {
	slices.SortFunc(terms, bytes.Compare)
	terms = slices.CompactFunc(terms, bytes.Equal)
	entry = binary.AppendUvarint(entry, uint64(len(terms)))
	for _, term := range terms {
		entry = append(binary.AppendUvarint(entry, uint64(len(term))), term...)
	}
	return entry
}

// cutValue splits data after the value that it begins with, and reports whether
// that is one that AppendValue makes.
func cutValue(data []byte) (encoded, rest []byte, ok bool) {
	count, n := binary.Uvarint(data)
	if n <= 0 {
		return nil, nil, false
	}
	rest = data[n:]
	var last []byte
	for i := range count {
		length, n := binary.Uvarint(rest)
		if n <= 0 || length > uint64(len(rest)-n) {
			return nil, nil, false
		}
		term := rest[n:][:length]
		if i > 0 && bytes.Compare(last, term) >= 0 {
			return nil, nil, false
		}
		last, rest = term, rest[n+len(term):]
	}
	return data[:len(data)-len(rest)], rest, true
}

// termsOf yields the terms of a value that cutValue has passed.
func termsOf(encoded string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, rest := cutLength(encoded); rest != ""; {
			length, after := cutLength(rest)
			if !yield(after[:length]) {
				return
			}
			rest = after[length:]
		}
	}
}

func cutLength(data string) (length int, rest string) {
	for i := 0; ; i++ {
		length |= int(data[i]&0x7f) << (7 * i)
		if data[i] < 0x80 {
			return length, data[i+1:]
		}
	}
}

// splitEntry checks an entry's bytes, and returns the values after its vector.
func (ix *Index) splitEntry(entry []byte) (values []byte, err error) {
	o, keys := &ix.options, len(ix.tags)
	if keys == 0 || len(entry) < o.vectorSize() {
		return nil, o.checkVector(entry)
	}
	values = entry[o.vectorSize():]
	rest, ok := values, true
	for key := 0; key < keys && ok; key++ {
		_, rest, ok = cutValue(rest)
	}
	if !ok || len(rest) > 0 {
		return nil, pgerr.New(pgerr.DataException, "expected a vector of %d bytes and %d values", o.vectorSize(), keys)
	}
	return values, nil
}
