package sql

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

var serialTypes = map[string]*types.Type{
	"smallserial": types.Int2, "serial2": types.Int2,
	"serial": types.Int4, "serial4": types.Int4,
	"bigserial": types.Int8, "serial8": types.Int8,
}

// defineColumn reads a column, and the table constraints that are written on it.
func (b *binder) defineColumn(table string, n *pg.ColumnDef) (column plan.ColumnSpec, constraints []plan.ConstraintSpec) {
	column = plan.ColumnSpec{Name: n.Colname, Storage: b.storageCode(n.StorageName)}
	if serial := serialTypes[strings.Join(names(n.TypeName.Names), ".")]; serial != nil {
		if len(n.TypeName.ArrayBounds) > 0 {
			b.fail(n.TypeName.Location, pgerr.FeatureNotSupported, "array of serial is not implemented")
		}
		column.Type, column.Serial, column.NotNull = catalog.TypeRef{OID: serial.OID, Mod: types.NoMod}, true, true
	} else {
		column.Type = b.definedType(n)
	}
	nullable := false
	for _, node := range n.Constraints {
		c := node.GetConstraint()
		switch c.Contype {
		case pg.ConstrType_CONSTR_NULL:
			nullable = true
		case pg.ConstrType_CONSTR_NOTNULL:
			column.NotNull = true
		case pg.ConstrType_CONSTR_DEFAULT, pg.ConstrType_CONSTR_GENERATED, pg.ConstrType_CONSTR_IDENTITY:
			b.defineValue(table, &column, c)
		case pg.ConstrType_CONSTR_ATTR_DEFERRABLE, pg.ConstrType_CONSTR_ATTR_DEFERRED:
			reference := b.lastReference(constraints, c)
			reference.Deferrable, reference.Deferred = true, reference.Deferred || c.Contype == pg.ConstrType_CONSTR_ATTR_DEFERRED
		case pg.ConstrType_CONSTR_ATTR_NOT_DEFERRABLE, pg.ConstrType_CONSTR_ATTR_IMMEDIATE: // the defaults
		default:
			constraints = append(constraints, b.defineConstraint(c, []string{column.Name}))
		}
		if nullable && column.NotNull {
			b.fail(c.Location, pgerr.SyntaxError, `conflicting NULL/NOT NULL declarations for column "%s" of table "%s"`, column.Name, table)
		}
	}
	return column, constraints
}

func (b *binder) definedType(n *pg.ColumnDef) catalog.TypeRef {
	if n.TypeName.Setof {
		b.fail(nowhere, pgerr.InvalidTableDefinition, `column "%s" cannot be declared SETOF`, n.Colname)
	}
	t := b.typeName(n.TypeName)
	if n.CollClause != nil && !t.Type.Collatable() {
		b.fail(n.CollClause.Location, pgerr.DatatypeMismatch, "collations are not supported by type %s", t.Type)
	}
	b.checkStoredCollation(n.CollClause.GetCollname())
	ref := catalog.TypeRef{OID: t.Type.OID, Mod: t.Mod}
	if t.Domain != nil {
		domain := catalog.Get[*catalog.Domain](b.env.Path.Catalog, t.Domain.OID)
		ref = catalog.TypeRef{OID: domain.OID, Mod: types.NoMod, Collation: domain.Base.Collation}
	}
	if n.CollClause != nil {
		// C.UTF-8 is what the default is.
		if name := b.listedName(n.CollClause.Collname).Name; slices.Contains(collationNames, name) {
			ref.Collation = collation{name: name}.stored()
		}
	}
	return ref
}

// defineValue reads the one clause that may give a column its value.
func (b *binder) defineValue(table string, column *plan.ColumnSpec, n *pg.Constraint) {
	if column.Serial || column.Default != "" || column.Identity != nil {
		b.fail(n.Location, pgerr.SyntaxError, `multiple default values specified for column "%s" of table "%s"`, column.Name, table)
	}
	column.Default, column.Generated = b.spell(n.RawExpr), n.Contype == pg.ConstrType_CONSTR_GENERATED
	if n.Contype == pg.ConstrType_CONSTR_IDENTITY {
		column.Identity, column.NotNull = new(b.defineIdentity(n)), true
	}
}

func (b *binder) defineIdentity(n *pg.Constraint) plan.Identity {
	identity := b.defineCounter(n.Options, true)
	identity.When = n.GeneratedWhen
	return identity
}

// lastReference returns the foreign key that a DEFERRABLE or DEFERRED follows.
func (b *binder) lastReference(constraints []plan.ConstraintSpec, attribute *pg.Constraint) *catalog.Reference {
	if len(constraints) == 0 || constraints[len(constraints)-1].Kind == catalog.Check {
		b.fail(attribute.Location, pgerr.SyntaxError, "misplaced DEFERRABLE clause")
	}
	last := &constraints[len(constraints)-1]
	b.refuseIf(last.Kind != catalog.ForeignKey, deferrableKey)
	return &last.Reference
}

const deferrableKey = "a deferrable primary key or unique constraint"

var storageCodes = map[string]string{"": "", "default": "", "plain": "p", "external": "e", "extended": "x", "main": "m"}

func (b *binder) storageCode(name string) string {
	code, ok := storageCodes[strings.ToLower(name)]
	if !ok {
		b.fail(nowhere, pgerr.InvalidParameterValue, `invalid storage type "%s"`, name)
	}
	return code
}

// defineConstraint reads a constraint of a table, or of the given column.
func (b *binder) defineConstraint(n *pg.Constraint, column []string) plan.ConstraintSpec {
	spec := plan.ConstraintSpec{Name: n.Conname, NotValid: n.SkipValidation}
	switch n.Contype {
	case pg.ConstrType_CONSTR_CHECK:
		spec.Kind, spec.Check = catalog.Check, b.spell(n.RawExpr)
	case pg.ConstrType_CONSTR_PRIMARY, pg.ConstrType_CONSTR_UNIQUE:
		b.refuseIf(n.Deferrable, deferrableKey)
		b.refuseIf(n.NullsNotDistinct, "NULLS NOT DISTINCT")
		b.checkPlacement("", n.Indexspace)
		spec.Kind = catalog.Unique
		if n.Contype == pg.ConstrType_CONSTR_PRIMARY {
			spec.Kind = catalog.PrimaryKey
		}
		spec.Columns, spec.Include = append(names(n.Keys), column...), names(n.Including)
		spec.Options, spec.UsingIndex = withOptions(n.Options), n.Indexname
	case pg.ConstrType_CONSTR_FOREIGN:
		spec.Kind, spec.Columns = catalog.ForeignKey, append(names(n.FkAttrs), column...)
		b.refuseIf(n.FkMatchtype == "f" && len(spec.Columns) > 1, "MATCH FULL")
		b.refuseIf(len(n.FkDelSetCols) > 0, "a column list with SET NULL or SET DEFAULT")
		spec.Table, spec.TableColumns = b.definedName(n.Pktable), names(n.PkAttrs)
		spec.Reference = catalog.Reference{
			OnDelete: catalog.Action(n.FkDelAction), OnUpdate: catalog.Action(n.FkUpdAction),
			Deferrable: n.Deferrable, Deferred: n.Initdeferred,
		}
	default:
		b.unsupported(n.Location, "an exclusion constraint")
	}
	return spec
}
