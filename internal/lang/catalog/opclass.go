package catalog

import "yisql/internal/lang/types"

// OpClass is an operator class: one way for an access method to index a type.
type OpClass struct {
	Method, Name string
	Type         *types.Type
	Default      bool
	// Extension means that the class comes with the vector extension.
	Extension bool
	// Provider names any other extension that it comes with.
	Provider string
	// Operator is the distance that a graph orders by.
	Operator string
}

// Accepts reports whether the class can index values of a type.
func (c *OpClass) Accepts(t *types.Type) bool {
	t = t.Base()
	switch c.Type {
	case types.AnyEnum:
		return t.IsEnum()
	case types.AnyArray:
		return t.IsArray() && t.Ordered()
	case types.Text:
		return t == types.Text || t == types.Varchar || t == types.Citext && !c.Default
	case types.Oid:
		return t == types.Oid || t.IsReg()
	}
	return t == c.Type
}

// OpClassOf returns the one of classes that a key names, or else its type's
// default class. It returns nil if the method has no such class.
func (c *Catalog) OpClassOf(classes []OpClass, method string, key IndexKey) *OpClass {
	for i := range classes {
		class := &classes[i]
		if class.Method == method &&
			(class.Name == key.OpClass || key.OpClass == "" && class.Default && class.Accepts(c.Type(key.Type.OID))) {
			return class
		}
	}
	return nil
}
