package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// The define files turn the statements that change the catalog into definitions.
// They refuse what is not supported and resolve types; package ddl does the rest.

var objectKinds = map[pg.ObjectType]plan.Kind{
	pg.ObjectType_OBJECT_TABLE:         plan.TableKind,
	pg.ObjectType_OBJECT_VIEW:          plan.ViewKind,
	pg.ObjectType_OBJECT_MATVIEW:       plan.MaterializedViewKind,
	pg.ObjectType_OBJECT_TRIGGER:       plan.TriggerKind,
	pg.ObjectType_OBJECT_INDEX:         plan.IndexKind,
	pg.ObjectType_OBJECT_SEQUENCE:      plan.SequenceKind,
	pg.ObjectType_OBJECT_FUNCTION:      plan.FunctionKind,
	pg.ObjectType_OBJECT_PROCEDURE:     plan.ProcedureKind,
	pg.ObjectType_OBJECT_ROUTINE:       plan.RoutineKind,
	pg.ObjectType_OBJECT_SCHEMA:        plan.SchemaKind,
	pg.ObjectType_OBJECT_EXTENSION:     plan.ExtensionKind,
	pg.ObjectType_OBJECT_DATABASE:      plan.DatabaseKind,
	pg.ObjectType_OBJECT_ROLE:          plan.RoleKind,
	pg.ObjectType_OBJECT_COLUMN:        plan.ColumnKind,
	pg.ObjectType_OBJECT_TABCONSTRAINT: plan.ConstraintKind,
	pg.ObjectType_OBJECT_TYPE:          plan.TypeKind,
	pg.ObjectType_OBJECT_DOMAIN:        plan.DomainKind,
	pg.ObjectType_OBJECT_DOMCONSTRAINT: plan.DomainConstraintKind,
}

func (b *binder) objectKind(t pg.ObjectType) plan.Kind {
	kind, ok := objectKinds[t]
	if !ok {
		b.unsupported(nowhere, "%s", b.leadingKeywords())
	}
	return kind
}

// refuseIf ends the binding if a feature that yisql lacks is used.
func (b *binder) refuseIf(used bool, feature string) {
	if used {
		b.unsupported(nowhere, "%s", feature)
	}
}

func (b *binder) definedName(n *pg.RangeVar) plan.Name {
	if n.Catalogname != "" {
		b.checkDatabase(n.Catalogname, n.Catalogname+"."+n.Schemaname+"."+n.Relname, n.Location)
	}
	inTemporary := n.Schemaname == catalog.TemporarySchemaName || b.env.Path.Catalog.IsTemporary(b.env.Path.Schema(n.Schemaname))
	switch {
	case n.Relpersistence == "t" && n.Schemaname == "":
		return plan.Name{Schema: catalog.TemporarySchemaName, Name: n.Relname}
	case n.Relpersistence == "t" && !inTemporary:
		b.checkSchema(n.Schemaname, n.Location)
		b.fail(n.Location, pgerr.InvalidTableDefinition, "cannot create temporary relation in non-temporary schema")
	case n.Relpersistence == "u" && inTemporary:
		b.fail(n.Location, pgerr.InvalidTableDefinition, "only temporary relations may be created in temporary schemas")
	}
	return plan.Name{Schema: n.Schemaname, Name: n.Relname}
}

func (b *binder) listedName(parts []*pg.Node) plan.Name {
	schema, name := b.qualifiedName(parts, nowhere)
	return plan.Name{Schema: schema, Name: name}
}

func globalAddress(kind plan.Kind, name string) plan.Address {
	return plan.Address{Kind: kind, Name: plan.Name{Name: name}}
}

// objectAddress reads an object's name in any of the forms that the grammar has for it.
func (b *binder) objectAddress(kind plan.Kind, node *pg.Node) plan.Address {
	address := plan.Address{Kind: kind}
	switch n := unwrap(node).(type) {
	case *pg.String:
		address.Name.Name = n.Sval
	case *pg.ObjectWithArgs:
		address.Name, address.Args = b.listedName(n.Objname), b.listedArguments(n)
	case *pg.TypeName:
		address.Name = b.listedType(n)
	case *pg.List:
		parts := n.Items
		if kind == plan.DomainConstraintKind {
			address.Name, address.Member = b.listedType(parts[0].GetTypeName()), wordOf(parts[1])
			break
		}
		if kind == plan.ColumnKind || kind == plan.ConstraintKind || kind == plan.TriggerKind || kind == plan.PolicyKind {
			if len(parts) < 2 {
				b.fail(nowhere, pgerr.SyntaxError, "column name must be qualified")
			}
			address.Member, parts = wordOf(parts[len(parts)-1]), parts[:len(parts)-1]
		}
		address.Name = b.listedName(parts)
	}
	return address
}

// alteration reads the target of an ALTER, which is a relation or else an object.
func (b *binder) alteration(noun pg.ObjectType, relation *pg.RangeVar, object *pg.Node, ifExists bool) plan.Alteration {
	a := plan.Alteration{Noun: b.objectKind(noun), IfExists: ifExists}
	if relation == nil {
		a.Target = b.objectAddress(a.Noun, object)
		return a
	}
	a.Target = plan.Address{Kind: a.Noun, Name: b.definedName(relation)}
	if a.Noun == plan.TableKind { // ALTER TABLE serves for every kind of relation
		a.Target.Kind = plan.RelationKind
	}
	return a
}

// withOptions reads a WITH list.
func withOptions(nodes []*pg.Node) []plan.Option {
	var options []plan.Option
	for _, node := range nodes {
		n := node.GetDefElem()
		option := plan.Option{Name: dotted(n.Defnamespace, n.Defname), Value: wordOf(n.Arg)}
		if n.Arg == nil {
			option.Value = "true"
		}
		options = append(options, option)
	}
	return options
}

// distinctOptions returns options of which each may be given only once.
func (b *binder) distinctOptions(nodes []*pg.Node) []*pg.DefElem {
	var options []*pg.DefElem
	seen := map[string]bool{}
	for _, node := range nodes {
		option := node.GetDefElem()
		if seen[option.Defname] {
			b.fail(option.Location, pgerr.SyntaxError, "conflicting or redundant options")
		}
		seen[option.Defname], options = true, append(options, option)
	}
	return options
}

func (b *binder) refuseOption(option *pg.DefElem) {
	b.unsupported(option.Location, "option %s", strings.TrimSpace(strings.ToUpper(option.Defname)+" "+wordOf(option.Arg)))
}

// checkPlacement accepts the one table access method and the one tablespace.
func (b *binder) checkPlacement(method, tablespace string) {
	if method != "" && method != "heap" {
		b.fail(nowhere, pgerr.UndefinedObject, `access method "%s" does not exist`, method)
	}
	if tablespace != "" && tablespace != "pg_default" {
		b.fail(nowhere, pgerr.UndefinedObject, `tablespace "%s" does not exist`, tablespace)
	}
}

// isBytewiseLocale reports whether a locale sorts as yisql does.
func isBytewiseLocale(name string) bool {
	switch strings.ToLower(name) {
	case "", "default", "c", "posix", "c.utf8", "c.utf-8", "ucs_basic":
		return true
	}
	return false
}

func (b *binder) checkStoredCollation(name []*pg.Node) {
	if len(name) > 0 && !isBytewiseLocale(b.listedName(name).Name) {
		b.unsupported(nowhere, `collation "%s"`, b.listedName(name).Name)
	}
}

func cascades(behavior pg.DropBehavior) bool { return behavior == pg.DropBehavior_DROP_CASCADE }
