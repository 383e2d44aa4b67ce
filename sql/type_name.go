package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// missingTypes are PostgreSQL's, so naming one is no mistake of the user's.
var missingTypes = strings.Fields(`hstore refcursor event_trigger timetz money xml cidr macaddr macaddr8
	point line lseg box path polygon circle int4range int8range numrange tsrange tstzrange daterange`)

// ParseType reads the name of a type, such as "varchar(10)[]".
func ParseType(env *Environment, text string) (t plan.Typed, err error) {
	defer catch(&err)
	statements, err := Parse("SELECT NULL::" + text)
	if err != nil && !pgerr.Is(err, pgerr.SyntaxError) {
		return t, err
	}
	if len(statements) == 1 {
		n := statements[0].node.GetSelectStmt()
		if isBareSelect(n) && len(n.TargetList) == 1 && n.TargetList[0].GetResTarget().Name == "" {
			if cast := n.TargetList[0].GetResTarget().Val.GetTypeCast(); cast.GetArg().GetAConst() != nil {
				return newBinder(env, "").typeName(cast.TypeName), nil
			}
		}
	}
	return t, pgerr.New(pgerr.SyntaxError, `invalid type name "%s"`, text)
}

// isBareSelect reports whether n has a select list and no other clause.
func isBareSelect(n *pg.SelectStmt) bool {
	return n != nil && n.Larg == nil && n.WhereClause == nil && n.HavingClause == nil && n.WithClause == nil &&
		n.LimitCount == nil && n.LimitOffset == nil && n.IntoClause == nil &&
		len(n.FromClause)+len(n.GroupClause)+len(n.SortClause)+len(n.DistinctClause)+
			len(n.ValuesLists)+len(n.WindowClause)+len(n.LockingClause) == 0
}

func (b *binder) typeName(n *pg.TypeName) plan.Typed {
	if n.PctType {
		return b.typeOfColumn(names(n.Names))
	}
	schema, name := b.qualifiedName(n.Names, n.Location)
	b.checkSchema(schema, n.Location)
	t := b.pathFor(schema).Type(schema, name)
	if t == nil {
		b.failOnType(schema, name, n)
	}
	args := make([]int32, len(n.Typmods))
	for i, arg := range n.Typmods {
		if arg.GetAConst() == nil && arg.GetColumnRef() == nil {
			b.fail(n.Location, pgerr.SyntaxError, "type modifiers must be simple constants or identifiers")
		}
		value, err := types.Int4.ParseText(nil, wordOf(arg))
		b.check(n.Location, err)
		args[i] = int32(value.Int())
	}
	mod, err := t.Modifier(args)
	b.check(n.Location, err)
	if len(n.ArrayBounds) > 0 {
		t = b.arrayOf(t, n.Location)
	}
	b.useType(t)
	return plan.TypeOf(t, mod)
}

func (b *binder) failOnType(schema, name string, n *pg.TypeName) {
	for _, missing := range missingTypes {
		if name == missing {
			b.unsupported(n.Location, "type %s", name)
		}
	}
	err := pgerr.New(pgerr.UndefinedObject, `type "%s%s" does not exist`, dotted(schema, name), strings.Repeat("[]", min(len(n.ArrayBounds), 1)))
	if extension := catalog.ExtensionWithType(name); extension != "" && schema == "" {
		err.Hint = "Run CREATE EXTENSION " + extension + " first."
	}
	b.check(n.Location, err)
}

// provides reports whether what belongs to an extension, or for "" to
// pg_catalog, can be named with the given schema. Without a schema it can,
// whatever the search path, once the extension has been created.
func (b *binder) provides(schema, extension string) bool {
	if extension == "" {
		return schema == "" || schema == catalog.SystemSchemaName
	}
	path := b.env.Path
	created := path.Catalog.Extension(path.Database, extension)
	return created != nil && (schema == "" || path.Schema(schema) == created.Schema)
}

func (b *binder) arrayOf(t *types.Type, location int32) *types.Type {
	if t.Array == nil {
		b.fail(location, pgerr.UndefinedObject, "could not find array type for data type %s", t)
	}
	return t.Array
}

// typed returns t with no modifier.
func typed(t *types.Type) plan.Typed { return plan.TypeOf(t, types.NoMod) }

// typeOf returns e's type, or for a domain its base.
func typeOf(e plan.Expr) *types.Type { return e.Result().Type }

// declaredType returns e's type, which may be a domain.
func declaredType(e plan.Expr) *types.Type { return e.Result().Declared() }

// storedType returns the type that a stored definition refers to.
func (b *binder) storedType(oid types.OID) *types.Type { return b.env.Path.Catalog.Type(oid) }

func (b *binder) columnType(c *catalog.Column) plan.Typed {
	return plan.TypeOf(b.storedType(c.Type.OID), c.Type.Mod)
}
