package methods

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/store/index"
	"yisql/internal/store/index/btree"
	"yisql/internal/store/index/gin"
	"yisql/internal/store/index/graph"
)

// All lists the methods. A new one goes last, so that the OIDs of the others'
// operator classes stay as they are.
var All = index.Methods{
	gin.Method,
	btree.Method,
	graph.Method,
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
	if method := Of(def); method.Distance != nil {
		return method.Distance(def)
	}
	return ""
}
