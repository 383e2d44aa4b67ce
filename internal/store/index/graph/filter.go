package graph

import (
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/vecindex"
)

// The functions of this file make filters. A key is a position in the index's Keys.
// Every row that meets the condition passes its filter, and a few others may.

// mostContained is how many of the elements that an array must contain are tested.
const mostContained = 16

// Constant returns the filter that every row passes, or none.
func Constant(passes bool) vecindex.Filter {
	if passes {
		return vecindex.Filter{Kind: vecindex.All}
	}
	return vecindex.Filter{Kind: vecindex.Any}
}

// IsConstant reports whether a filter is what Constant returns.
func IsConstant(f vecindex.Filter, passes bool) bool {
	return f.Kind == Constant(passes).Kind && len(f.Operands) == 0
}

func within(key int, ranges ...vecindex.Range) vecindex.Filter {
	return vecindex.Filter{Kind: vecindex.HasTerm, Key: key - 1, Ranges: ranges}
}

// IsNull is key IS NULL.
func IsNull(key int) vecindex.Filter { return within(key, vecindex.Only(nullTerm)) }

// IsNotNull is key IS NOT NULL, for a key that is no array.
func IsNotNull(key int) vecindex.Filter {
	return within(key, vecindex.Range{Low: firstTerm, High: endOfTerms})
}

// Compares is a comparison of a key, or of any of its elements, with v.
func Compares(key int, operator string, t *types.Type, v types.Value) vecindex.Filter {
	if v.IsNull() {
		return Constant(false)
	}
	equal := vecindex.Only(string(term(t, v)))
	less, greater := vecindex.Range{Low: firstTerm, High: equal.Low}, vecindex.Range{Low: equal.High, High: endOfTerms}
	if operator == "<=" || operator == ">=" || len(equal.Low) == longestTerm {
		less.High, greater.Low = equal.High, equal.Low
	}
	switch operator {
	case "<", "<=":
		return within(key, less)
	case ">", ">=":
		return within(key, greater)
	case "<>":
		return within(key, less, greater)
	}
	return within(key, equal)
}

// Overlaps is key = ANY (array), or key && array.
func Overlaps(key int, t *types.Type, array types.Value) vecindex.Filter {
	if array.IsNull() {
		return Constant(false)
	}
	f := within(key)
	for _, element := range array.Elements() {
		if !element.IsNull() {
			f.Ranges = append(f.Ranges, vecindex.Only(string(term(t.Elem, element))))
		}
	}
	return f
}

// Contains is key @> array.
func Contains(key int, t *types.Type, array types.Value) vecindex.Filter {
	if array.IsNull() {
		return Constant(false)
	}
	f, elements := Constant(true), array.Elements()
	for _, element := range elements[:min(len(elements), mostContained)] {
		f.Operands = append(f.Operands, Compares(key, "=", t.Elem, element))
	}
	return f
}

// Join adds an operand to a filter of the kind All or Any. It makes one test of two
// on the same key where it can, so that BETWEEN lists only what lies between.
func Join(c *catalog.Catalog, def *catalog.Index, f, operand vecindex.Filter) vecindex.Filter {
	for operand.Kind != vecindex.HasTerm && len(operand.Operands) == 1 {
		operand = operand.Operands[0]
	}
	if operand.Kind == f.Kind {
		for _, part := range operand.Operands {
			f = Join(c, def, f, part)
		}
		return f
	}
	i := slices.IndexFunc(f.Operands, func(other vecindex.Filter) bool {
		return other.Kind == vecindex.HasTerm && operand.Kind == vecindex.HasTerm && other.Key == operand.Key
	})
	switch {
	case i >= 0 && f.Kind == vecindex.Any:
		f.Operands[i].Ranges = append(f.Operands[i].Ranges, operand.Ranges...)
	case i >= 0 && len(operand.Ranges) == 1 && !c.Type(def.Keys[operand.Key+1].Type.OID).IsArray():
		bounds, ranges := operand.Ranges[0], f.Operands[i].Ranges
		for j, r := range ranges {
			ranges[j] = vecindex.Range{Low: max(r.Low, bounds.Low), High: min(r.High, bounds.High)}
		}
	default:
		f.Operands = append(f.Operands, operand)
	}
	return f
}
