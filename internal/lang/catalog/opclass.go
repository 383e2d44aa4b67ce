package catalog

import "yisql/internal/lang/types"

// AccessMethods gives the structure that serves each access method.
var AccessMethods = map[string]IndexKind{
	"btree": BTree, "hash": BTree, "brin": BTree,
	"gin": Inverted,
	"yi":  Graph, "hnsw": Graph, "ivfflat": Graph, "diskann": Graph,
}

// OpClass is an operator class: one way for an access method to index a type.
type OpClass struct {
	Method, Name string
	Type         *types.Type
	Default      bool
	// Extension means that the class comes with the vector extension.
	Extension bool
	// Operator is the distance that a graph orders by.
	Operator string
}

// Accepts reports whether the class can index values of a type.
func (c *OpClass) Accepts(t *types.Type) bool {
	switch c.Type {
	case types.AnyArray:
		return t.IsArray() && t.Ordered()
	case types.Text:
		return t == types.Text || t == types.Varchar
	case types.Oid:
		return t == types.Oid || t.IsReg()
	}
	return t == c.Type
}

// OpClasses lists all operator classes.
var OpClasses = append(scalarClasses(), vectorClasses()...)

// OpClassOf returns the class that a key names, or else its type's default
// class. It returns nil if the method has no such class.
func (c *Catalog) OpClassOf(method string, key IndexKey) *OpClass {
	for i := range OpClasses {
		class := &OpClasses[i]
		if class.Method == method &&
			(class.Name == key.OpClass || key.OpClass == "" && class.Default && class.Accepts(c.Type(key.Type.OID))) {
			return class
		}
	}
	return nil
}

func scalarClasses() []OpClass {
	classes := []OpClass{
		{Method: "gin", Name: "array_ops", Type: types.AnyArray, Default: true},
		{Method: "gin", Name: "jsonb_ops", Type: types.JSONB, Default: true},
		{Method: "gin", Name: "jsonb_path_ops", Type: types.JSONB},
	}
	for _, method := range []string{"btree", "hash"} {
		classes = append(classes,
			OpClass{Method: method, Name: "array_ops", Type: types.AnyArray, Default: true},
			OpClass{Method: method, Name: "varchar_ops", Type: types.Text},
			OpClass{Method: method, Name: "text_pattern_ops", Type: types.Text},
			OpClass{Method: method, Name: "varchar_pattern_ops", Type: types.Text},
			OpClass{Method: method, Name: "bpchar_pattern_ops", Type: types.Bpchar})
	}
	for _, t := range types.Builtins() {
		if !t.Ordered() || t.IsArray() || t.IsReg() || t == types.Varchar || t == types.NodeTree ||
			t.Category == types.CategoryPseudo || t.Category == types.CategoryUnknown {
			continue
		}
		classes = append(classes, OpClass{Method: "btree", Name: t.Name + "_ops", Type: t, Default: true, Extension: t.Extension})
		if !t.Extension {
			classes = append(classes,
				OpClass{Method: "hash", Name: t.Name + "_ops", Type: t, Default: true},
				OpClass{Method: "brin", Name: t.Name + "_minmax_ops", Type: t, Default: true})
		}
	}
	return classes
}

func vectorClasses() []OpClass {
	distances := []struct {
		name, operator string
		of             []*types.Type
		ivfflat        bool
	}{
		{"l2", "<->", []*types.Type{types.Vector, types.HalfVec, types.SparseVec}, true},
		{"ip", "<#>", []*types.Type{types.Vector, types.HalfVec, types.SparseVec}, true},
		{"cosine", "<=>", []*types.Type{types.Vector, types.HalfVec, types.SparseVec}, true},
		{"l1", "<+>", []*types.Type{types.Vector, types.HalfVec, types.SparseVec}, false},
		{"hamming", "<~>", []*types.Type{types.Bit}, true},
		{"jaccard", "<%>", []*types.Type{types.Bit}, false},
	}
	defaults := map[string]string{"yi": "vector_l2_ops", "ivfflat": "vector_l2_ops", "diskann": "vector_cosine_ops"}
	var classes []OpClass
	for _, method := range []string{"hnsw", "ivfflat", "diskann", "yi"} {
		for _, distance := range distances {
			for _, t := range distance.of {
				if method == "ivfflat" && (!distance.ivfflat || t == types.SparseVec) {
					continue
				}
				name := t.Name + "_" + distance.name + "_ops"
				classes = append(classes, OpClass{
					Method: method, Name: name, Type: t, Default: name == defaults[method],
					Extension: true, Operator: distance.operator,
				})
			}
		}
	}
	return classes
}
