package catalog

import (
	"regexp"
	"slices"
)

// IndexKind names the index method behind an index.
type IndexKind string

// Index describes an index of a table.
type Index struct {
	Header
	Table OID       `json:"table"`
	Kind  IndexKind `json:"kind"`
	// Method is the access method as the user named it.
	Method string `json:"method"`
	// Space is the storage of an in-batch index, or the id of a derived one
	// in its method's file. REINDEX and TRUNCATE take a new one.
	Space     uint64     `json:"space"`
	Keys      []IndexKey `json:"keys"`
	Include   []int      `json:"include,omitempty"`
	Unique    bool       `json:"unique,omitempty"`
	Predicate string     `json:"predicate,omitempty"`
	// Options are the WITH options as given, each name=value.
	Options []string      `json:"options,omitempty"`
	Graph   *GraphOptions `json:"graph,omitempty"`
	// Postings is to an index of posting lists what Graph is to a graph.
	Postings *PostingsOptions `json:"postings,omitempty"`
	// Uses is what the expressions and the predicate depend on.
	Uses []Use `json:"uses,omitempty"`
	// Semantics is the value that the constant had when the entries were computed.
	Semantics int `json:"semantics,omitempty"`
}

// Semantics rises with each release that corrects what an immutable function returns.
const Semantics = 1

var comparison = regexp.MustCompile(` (=|<>|[<>]=?|IN|BETWEEN|WHEN) `)

// hasCondition reports whether the index is partial, or has a comparison in a key.
func (x *Index) hasCondition() bool {
	return x.Predicate != "" || slices.ContainsFunc(x.Keys, func(key IndexKey) bool { return comparison.MatchString(key.Expression) })
}

// IndexKey is an indexed column or expression.
type IndexKey struct {
	// Column is a position in the table's Columns, or -1 for an Expression.
	Column     int    `json:"column"`
	Expression string `json:"expression,omitempty"`
	// Type is that of the indexed value.
	Type TypeRef `json:"type"`
	// OpClass is empty for the type's default operator class.
	OpClass    string `json:"opclass,omitempty"`
	Descending bool   `json:"descending,omitempty"`
	NullsFirst bool   `json:"nulls_first,omitempty"`
}

// GraphOptions is what a graph index's operator class and options come to.
type GraphOptions struct {
	// Operator is the distance that it orders by: <->, <=>, <#>, <+>, <~> or <%>.
	Operator   string `json:"operator"`
	Dimensions int    `json:"dimensions"`
	// Degree and BuildWidth are 0 for the default.
	Degree     int  `json:"degree,omitempty"`
	BuildWidth int  `json:"build_width,omitempty"`
	PQ         bool `json:"pq,omitempty"`
}

// PostingsOptions is what the operator class and options of a BM25 or sparsevec index come to.
type PostingsOptions struct {
	// Operator is the distance that it orders by: <@> for BM25, or <->, <=>, <#> or <+>.
	Operator   string `json:"operator"`
	Dimensions int    `json:"dimensions,omitempty"`
	// Config is the OID of a text search configuration.
	Config uint32  `json:"config,omitempty"`
	K1     float64 `json:"k1,omitempty"`
	B      float64 `json:"b,omitempty"`
}
