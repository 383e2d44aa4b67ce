package types

import (
	"cmp"
	"strings"
)

// jsonbOrder sorts by kind, and containers by their length before their
// contents. As in PostgreSQL, an empty array at the top comes before all else.
type jsonbOrder struct{}

func topRank(d Doc) JSONKind {
	if d.Kind() == KindArray && d.Len() == 0 {
		return 0
	}
	return d.Kind()
}

func (jsonbOrder) compare(a, b Value) int {
	if order := cmp.Compare(topRank(a.Doc()), topRank(b.Doc())); order != 0 {
		return order
	}
	return a.Doc().Compare(b.Doc())
}

func (jsonbOrder) key(dst []byte, v Value) []byte {
	if topRank(v.Doc()) == 0 {
		return append(dst, 0)
	}
	return v.Doc().AppendKey(dst)
}

// Compare orders two parts of documents.
func (d Doc) Compare(other Doc) int {
	kind := d.Kind()
	if order := cmp.Or(cmp.Compare(kind, other.Kind()), cmp.Compare(d.Len(), other.Len())); order != 0 {
		return order
	}
	switch {
	case kind == KindNumber:
		return numericOrder{}.compare(d.Number(), other.Number())
	case kind.Scalar():
		return strings.Compare(d.Text(), other.Text())
	}
	for i := range d.fromEnd(0) {
		var order int
		if kind == KindObject && i%2 == 0 {
			order = cmp.Compare(d.entry(i), other.entry(i))
		} else {
			order = d.entry(i).Compare(other.entry(i))
		}
		if order != 0 {
			return order
		}
	}
	return 0
}

// AppendKey appends bytes that sort as Compare does.
func (d Doc) AppendKey(dst []byte) []byte {
	kind := d.Kind()
	dst = append(dst, byte(kind))
	switch {
	case kind == KindNumber:
		return numericOrder{}.key(dst, d.Number())
	case kind.Scalar():
		return appendStringKey(dst, d.Text())
	}
	dst = appendIntKey(dst, int64(d.Len()))
	for key, child := range d.All() {
		if kind == KindObject {
			dst = appendStringKey(dst, key)
		}
		dst = child.AppendKey(dst)
	}
	return dst
}
