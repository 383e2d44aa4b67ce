package builtin

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/cespare/xxhash/v2"

	"yisql/internal/lang/jsonpath"
	"yisql/internal/lang/types"
)

// An inverted index lists, for each term, the rows that have it. It only
// narrows a search, since the operator is checked again on every row, so a term
// may be a hash. Terms are stored, and must never change. Each begins with:
const (
	// termExact goes on with an array's element or a top-level key of jsonb.
	termExact byte = iota + 1
	// termHashed goes on with the hash of one that is too long.
	termHashed
	// termPath goes on with the hash of a scalar of jsonb and of the keys that
	// lead to it. Arrays along the way leave no trace.
	termPath

	maxExactTerm = 128
)

func exactTerm(key []byte) []byte {
	if len(key) > maxExactTerm {
		return binary.BigEndian.AppendUint64([]byte{termHashed}, xxhash.Sum64(key))
	}
	return append([]byte{termExact}, key...)
}

// keyPath is the hash of the keys from the top of a document to a part of it.
type keyPath uint64

func (p keyPath) hash(data []byte) uint64 {
	var buffer [128]byte
	return xxhash.Sum64(append(binary.BigEndian.AppendUint64(buffer[:0], uint64(p)), data...))
}

func (p keyPath) child(key string) keyPath { return keyPath(p.hash(types.TextValue(key).Bytes())) }

func (p keyPath) appendTerms(terms [][]byte, d types.Doc) [][]byte {
	if d.Kind().Scalar() {
		var buffer [64]byte
		return append(terms, binary.BigEndian.AppendUint64([]byte{termPath}, p.hash(d.AppendKey(buffer[:0]))))
	}
	for key, child := range d.All() {
		if d.Kind() == types.KindObject {
			terms = p.child(key).appendTerms(terms, child)
		} else {
			terms = p.appendTerms(terms, child)
		}
	}
	return terms
}

func distinctTerms(terms [][]byte) [][]byte {
	slices.SortFunc(terms, bytes.Compare)
	return slices.CompactFunc(terms, bytes.Equal)
}

// InvertedKeys returns the distinct terms of an array or a jsonb, which is not
// NULL. With pathOps a jsonb has none for its keys alone.
func InvertedKeys(t *types.Type, pathOps bool, v types.Value) [][]byte {
	var terms [][]byte
	if t != types.JSONB {
		for _, element := range v.Elements() {
			if !element.IsNull() {
				terms = append(terms, exactTerm(t.Elem.AppendKey(nil, element)))
			}
		}
		return distinctTerms(terms)
	}
	if !pathOps {
		for key := range topStrings(v.Doc()) {
			terms = append(terms, exactTerm([]byte(key)))
		}
	}
	return distinctTerms(keyPath(0).appendTerms(terms, v.Doc()))
}

// InvertedQuery returns terms of which a value x of type t must have all, or
// else at least one, if "x operator query" is true. If the index cannot narrow
// the search, usable is false.
func InvertedQuery(operator string, t *types.Type, pathOps bool, query types.Value) (terms [][]byte, all, usable bool) {
	var need termSet
	switch {
	case query.IsNull():
		need.any = true
	case operator == "@>" || operator == "=":
		need.terms = InvertedKeys(t, true, query)
	case t != types.JSONB:
		if operator == "&&" {
			need = termSet{InvertedKeys(t, true, query), true}
		}
	case operator == "@@" || operator == "@?":
		need = pathTerms(operator, query.Text())
	case pathOps:
	case operator == "?":
		need.terms = [][]byte{exactTerm(query.Bytes())}
	case operator == "?|" || operator == "?&":
		need.any = operator == "?|"
		for _, key := range slices.DeleteFunc(query.Elements(), types.Value.IsNull) {
			need.terms = append(need.terms, exactTerm(key.Bytes()))
		}
	}
	return distinctTerms(need.terms), !need.any, need.narrows()
}

// termSet is a condition on a row's terms. The zero one holds for every row.
type termSet struct {
	terms [][]byte
	any   bool
}

func (s termSet) narrows() bool { return s.any || len(s.terms) > 0 }

// and returns a condition that holds at least where both do.
func (s termSet) and(other termSet) termSet {
	switch {
	case !s.any && !other.any:
		return termSet{terms: append(s.terms, other.terms...)}
	case !s.narrows() || s.any && other.narrows():
		return other
	}
	return s
}

// or returns a condition that holds at least where either does.
func (s termSet) or(other termSet) termSet {
	if !s.narrows() || !other.narrows() {
		return termSet{}
	}
	sufficient := func(s termSet) [][]byte {
		if s.any {
			return s.terms
		}
		return s.terms[:1]
	}
	return termSet{append(sufficient(s), sufficient(other)...), true}
}

func pathTerms(operator, text string) termSet {
	path, err := jsonpath.Parse(text)
	switch {
	case err != nil:
		return termSet{}
	case operator == "@@":
		return place{}.whenTrue(path.Root)
	}
	return place{}.follow(path.Root).need
}

// place is what is known of the items that a path expression yields.
type place struct {
	// known tells that all of them lie under the keys of path.
	known bool
	path  keyPath
	// need holds for any document in which there is such an item.
	need termSet
}

// follow locates the items of n, where @ is at p.
func (p place) follow(n *jsonpath.Node) place {
	switch {
	case n.Kind == jsonpath.Document:
		return place{known: true}
	case n.Kind == jsonpath.Current:
		return place{known: p.known, path: p.path}
	case !n.IsAccessor():
		return place{}
	}
	at := p.follow(n.Left)
	switch n.Kind {
	case jsonpath.Member:
		at.path = at.path.child(n.Text)
	case jsonpath.Filter:
		at.need = at.need.and(at.whenTrue(n.Right))
	case jsonpath.Elements, jsonpath.AnyElement:
	default:
		at.known = false
	}
	return at
}

// whenTrue returns what a predicate needs, where @ is at p.
func (p place) whenTrue(n *jsonpath.Node) termSet {
	switch {
	case n.Kind == jsonpath.And:
		return p.whenTrue(n.Left).and(p.whenTrue(n.Right))
	case n.Kind == jsonpath.Or:
		return p.whenTrue(n.Left).or(p.whenTrue(n.Right))
	case n.Kind == jsonpath.Exists:
		return p.follow(n.Left).need
	case n.Kind == jsonpath.Comparison && n.Text == "==":
		return p.equals(n.Left, n.Right).and(p.equals(n.Right, n.Left))
	}
	return termSet{}
}

func (p place) equals(operand, constant *jsonpath.Node) termSet {
	at := p.follow(operand)
	if value := pathConstant(constant); at.known && value != "" {
		return at.need.and(termSet{terms: at.path.appendTerms(nil, value)})
	}
	return at.need
}

// pathConstant returns the value of a string or another literal.
func pathConstant(n *jsonpath.Node) types.Doc {
	switch n.Kind {
	case jsonpath.String:
		return types.StringDoc(n.Text)
	case jsonpath.Literal:
		v, _ := types.JSONB.ParseText(nil, n.Text) // the scanner has checked it
		return v.Doc()
	default:
		return ""
	}
}
