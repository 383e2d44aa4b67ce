package ddl

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// findType finds an enum or a domain.
func (r *definer) findType(address plan.Address) (catalog.Object, error) {
	path, name := r.path(), address.Name
	if name.Schema != "" && path.Schema(name.Schema) == 0 {
		return nil, errNoSchema(name.Schema)
	}
	t := path.Type(name.Schema, name.Name)
	switch {
	case t == nil:
		return nil, pgerr.New(pgerr.UndefinedObject, `type "%s" does not exist`, name)
	case address.Kind != plan.TypeKind && !t.IsDomain():
		return nil, pgerr.New(pgerr.WrongObjectType, "%s is not a domain", t)
	case t.IsRow():
		return nil, pgerr.New(pgerr.WrongObjectType, "%s is a table's row type", t).WithHint("Use ALTER TABLE instead.")
	case !t.IsDefined():
		return nil, pgerr.New(pgerr.WrongObjectType, "%s is a built-in type", t)
	case t.IsArray():
		return nil, pgerr.New(pgerr.WrongObjectType, "cannot alter array type %s", t).
			WithHint("You can alter type %s, which will alter the array type as well.", t.Elem)
	}
	return path.Catalog.DefinerOf(t.OID), nil
}

// explainUndroppableType words findType's refusals as DROP does.
func (r *definer) explainUndroppableType(err *pgerr.Error, address plan.Address) error {
	if err.Code != pgerr.WrongObjectType {
		return err
	}
	path := r.path()
	t := path.Type(address.Name.Schema, address.Name.Name)
	var holder string
	switch {
	case t == nil:
		return err
	case address.Kind == plan.DomainKind:
		return pgerr.New(pgerr.WrongObjectType, `"%s" is not a domain`, address.Name)
	case t.Provider != "":
		holder = "extension " + t.Provider
	case !t.IsDefined():
		return pgerr.New(pgerr.DependentObjectsStillExist, "cannot drop type %s because it is required by the database system", t)
	case t.IsArray():
		holder = "type " + t.Elem.String()
	default:
		holder = describe(path, whole(path.Catalog.DefinerOf(t.OID).Head().OID))
	}
	return pgerr.New(pgerr.DependentObjectsStillExist, "cannot drop type %s because %s requires it", t, holder).
		WithHint("You can drop %s instead.", holder)
}

// needType returns a type that a definition is to use, and keeps it from being dropped
// or altered meanwhile. So it does with the types below a domain.
func (r *definer) needType(oid catalog.OID) (*types.Type, error) {
	return untilLocked(r, func() (*types.Type, error) {
		c := r.catalog()
		t := c.Type(oid)
		if t == nil {
			return nil, pgerr.New(pgerr.UndefinedObject, "type with OID %d does not exist", oid)
		}
		for part := t; part != nil; part = inner(part) {
			var err error
			if definer := c.DefinerOf(part.OID); definer != nil {
				err = r.lockUses([]catalog.Use{{Object: definer.Head().OID}})
			} else if part.Provider != "" {
				err = r.needExtension(part.Provider)
			}
			if err != nil {
				return nil, err
			}
		}
		return t, nil
	})
}

// inner returns an array's element or what a domain is over, and nil for any other type.
func inner(t *types.Type) *types.Type {
	if t.Elem != nil {
		return t.Elem
	}
	return t.Over
}

func holdsRows(t *types.Type) bool { return t != nil && (t.IsRow() || holdsRows(inner(t))) }

// claimType reserves the name of a type, which may be a table's or a view's.
func (r *definer) claimType(schema catalog.OID, name string) error {
	return r.claim(schema, name, r.typeExists(schema, name))
}

func (r *definer) typeExists(schema catalog.OID, name string) func(*catalog.Catalog) error {
	return func(c *catalog.Catalog) error {
		provider := c.Extension(r.path().Database, catalog.ExtensionWithType(name))
		if c.TypeNamed(schema, name) == nil && (provider == nil || provider.Schema != schema) {
			return nil
		}
		err := pgerr.New(pgerr.DuplicateObject, `type "%s" already exists`, name)
		err.DataType = name
		return err
	}
}

// claimRowType is claimType for a relation, if that has a row type.
func (r *definer) claimRowType(relation catalog.Object, schema catalog.OID, name string) error {
	if _, ok := relation.(catalog.TypeDefiner); !ok {
		return nil
	}
	return r.claimType(schema, name)
}

func (r *definer) claimExtensionTypes(schema catalog.OID, extension string) error {
	for _, t := range types.Builtins() {
		if t.Provider != extension {
			continue
		}
		if err := r.reserve(schema, t.Name, r.typeExists(schema, t.Name)); err != nil {
			return err
		}
	}
	return nil
}

// newType reserves the name of an enum or a domain, and starts it.
func (r *definer) newType(name plan.Name) (catalog.Header, error) {
	schema, err := r.creationSchema(name)
	if err != nil {
		return catalog.Header{}, err
	}
	if err := r.claimType(schema, name.Name); err != nil {
		return catalog.Header{}, err
	}
	return r.header(schema, name.Name)
}

// typedColumn is a column of a table whose values are, or hold, those of some type.
type typedColumn struct {
	table    *catalog.Table
	position int
	// inArray means that it holds them as the elements of an array.
	inArray bool
}

// lockColumnsOf finds the columns that use a locked enum or domain, and locks their tables.
func (r *definer) lockColumnsOf(oid catalog.OID, mode lockMode) ([]typedColumn, error) {
	return untilLocked(r, func() ([]typedColumn, error) {
		columns := columnsHolding(r.catalog(), oid, false)
		for _, column := range columns {
			if err := r.lock(column.table.OID, mode); err != nil {
				return nil, err
			}
		}
		return columns, nil
	})
}

func columnsHolding(c *catalog.Catalog, oid catalog.OID, inArray bool) (columns []typedColumn) {
	holds := func(ref catalog.TypeRef) bool {
		definer := c.DefinerOf(ref.OID)
		return definer != nil && definer.Head().OID == oid
	}
	for _, dependent := range c.Dependents(oid) {
		switch dependent := dependent.(type) {
		case *catalog.Domain:
			if holds(dependent.Base) {
				columns = append(columns, columnsHolding(c, dependent.OID, inArray || dependent.Base.OID != oid)...)
			}
		case *catalog.Table:
			for position, column := range dependent.Columns {
				if holds(column.Type) {
					columns = append(columns, typedColumn{dependent, position, inArray || column.Type.OID != oid})
				}
			}
		}
	}
	return columns
}
