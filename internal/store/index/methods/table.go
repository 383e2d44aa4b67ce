package methods

import (
	"maps"

	"yisql/internal/lang/catalog"
	"yisql/internal/store/index"
	"yisql/internal/store/index/btree"
	"yisql/internal/store/index/gin"
	"yisql/internal/store/index/graph"
	"yisql/internal/store/index/postings"
)

// All lists the methods. A new one goes last, so that the OIDs of the others'
// operator classes stay as they are.
var All = index.Methods{
	gin.Method,
	btree.Method,
	graph.Method,
	postings.Method,
}

// OpClasses lists the operator classes of all methods.
var OpClasses = allClasses()

func allClasses() (classes []catalog.OpClass) {
	for _, method := range All {
		classes = append(classes, method.OpClasses...)
	}
	return classes
}

// Of returns the method of an index.
func Of(def *catalog.Index) *index.Method { return All.Of(def) }

// Named returns the method that USING names, or nil, and what it allows under that name.
func Named(name string) (*index.Method, index.AccessMethod) {
	for _, method := range All {
		for _, access := range method.Names {
			if access.Name == name {
				return method, access
			}
		}
	}
	return nil, index.AccessMethod{}
}

// Distance returns the operator by whose result an index orders its rows, or "".
func Distance(def *catalog.Index) string {
	if method := Of(def); method.Ordering != nil {
		return method.Ordering.Operator(def)
	}
	return ""
}

// Measures has, by name, the operators and functions that give a distance of some method.
var Measures = allMeasures()

func allMeasures() map[string]index.Measure {
	measures := map[string]index.Measure{}
	for _, method := range All {
		if method.Ordering != nil {
			maps.Copy(measures, method.Ordering.Measures)
		}
	}
	return measures
}

// For returns the method that is to keep a new index, which has its keys.
func For(def *catalog.Index) *index.Method {
	for _, method := range All {
		if method.Adopts != nil && method.Adopts(def) {
			return method
		}
	}
	named, _ := Named(def.Method)
	return named
}

// Derived lists a catalog's derived indexes.
func Derived(c *catalog.Catalog) (derived []*catalog.Index) {
	for _, def := range catalog.All[*catalog.Index](c) {
		if Of(def).Derived != nil {
			derived = append(derived, def)
		}
	}
	return derived
}
