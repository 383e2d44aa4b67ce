package graph

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/vecindex"
)

// A filter column's value reaches the graph as terms: one for a scalar or for NULL,
// and one for each element of an array that is not NULL.
const (
	nullTerm = "\x00"
	// Any other term is firstTerm and the value's key, which comes before endOfTerms.
	firstTerm  = "\x01"
	endOfTerms = "\x02"
	// longestTerm is where a term is cut. The rows tell longer values apart.
	longestTerm = 256
)

var filterTypes = []*types.Type{
	types.Int2, types.Int4, types.Int8, types.Bool, types.Text, types.Bpchar, types.UUID,
	types.Date, types.Timestamp, types.TimestampTZ,
}

func filterClasses(accessMethods []string) (classes []catalog.OpClass) {
	for _, method := range accessMethods {
		for _, t := range filterTypes {
			classes = append(classes, catalog.OpClass{Method: method, Name: t.Name + "_ops", Type: t, Default: true, Extension: true})
		}
		classes = append(classes, catalog.OpClass{Method: method, Name: "array_ops", Type: types.AnyArray, Default: true, Extension: true})
		classes = append(classes, catalog.OpClass{Method: method, Name: "enum_ops", Type: types.AnyEnum, Default: true, Extension: true})
	}
	return classes
}

// checkKeys refuses any order of keys but a vector and then its filter columns.
func checkKeys(c *catalog.Catalog, def *catalog.Index) error {
	if len(def.Keys)-1 > vecindex.MaxKeys {
		return pgerr.New(pgerr.TooManyColumns, "cannot use more than %d filter columns in a vector index", vecindex.MaxKeys)
	}
	for i, key := range def.Keys {
		t, isVector := c.Type(key.Type.OID), c.OpClassOf(classes, def.Method, key).Operator != ""
		switch {
		case i == 0 && !isVector:
			return pgerr.New(pgerr.UndefinedObject, `data type %s has no default operator class for access method "%s"`, t, def.Method).
				WithHint("The first column of a vector index must be the vector. Filter columns come after it.")
		case i > 0 && isVector:
			return pgerr.New(pgerr.FeatureNotSupported, `access method "%s" does not support more than one vector column`, def.Method)
		case t.IsArray() && !isFilterElement(t.Elem.Base()):
			return pgerr.Unsupported("a filter column of type %s", t).
				WithHint("Filter columns are of integer, boolean, text, uuid, enum, date and timestamp types, or arrays of those.")
		}
	}
	return nil
}

func isFilterElement(t *types.Type) bool {
	return t == types.Varchar || t.IsEnum() || slices.Contains(filterTypes, t)
}

func term(t *types.Type, v types.Value) []byte {
	whole := t.AppendKey(append(make([]byte, 0, 24), firstTerm...), v)
	return whole[:min(len(whole), longestTerm)]
}

// withValues returns a copy of a vector with the values of the filter columns after it.
func withValues(vector []byte, keyTypes []*types.Type, values []types.Value) []byte {
	content := append(make([]byte, 0, len(vector)+16*len(values)), vector...)
	var terms [][]byte
	for i, v := range values {
		terms = terms[:0]
		switch t := keyTypes[i]; {
		case v.IsNull():
			terms = append(terms, []byte(nullTerm))
		case t.IsArray():
			for _, element := range v.Elements() {
				if !element.IsNull() {
					terms = append(terms, term(t.Elem, element))
				}
			}
		default:
			terms = append(terms, term(t, v))
		}
		content = vecindex.AppendValue(content, terms)
	}
	return content
}
