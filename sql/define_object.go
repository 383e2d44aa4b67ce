package sql

import (
	"cmp"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

func init() {
	onStatement((*binder).defineDrop)
	onStatement((*binder).defineComment)
	onStatement((*binder).defineRename)
	onStatement((*binder).defineSetSchema)
	onStatement((*binder).defineSetOwner)
}

func (b *binder) defineDrop(n *pg.DropStmt) plan.Statement {
	d := &plan.Drop{Kind: b.objectKind(n.RemoveType), IfExists: n.MissingOk, Cascade: cascades(n.Behavior), Concurrently: n.Concurrent}
	if d.Concurrently && (d.Cascade || len(n.Objects) > 1) {
		b.fail(nowhere, pgerr.FeatureNotSupported, "DROP INDEX CONCURRENTLY does not support CASCADE or dropping multiple objects")
	}
	for _, object := range n.Objects {
		if address, ok := b.dropTarget(d, object); ok {
			d.Targets = append(d.Targets, address)
		}
	}
	return d
}

// dropTarget is false for a function that, under IF EXISTS, takes a type that
// does not exist. A dump made with --clean starts with such statements.
func (b *binder) dropTarget(d *plan.Drop, object *pg.Node) (plan.Address, bool) {
	for _, arg := range object.GetObjectWithArgs().GetObjargs() {
		if name := b.listedName(arg.GetTypeName().Names); d.IfExists && !arg.GetTypeName().PctType && b.env.Path.Type(name.Schema, name.Name) == nil {
			return plan.Address{}, false
		}
	}
	return b.objectAddress(d.Kind, object), true
}

func (b *binder) defineComment(n *pg.CommentStmt) plan.Statement {
	return &plan.Comment{Target: b.objectAddress(b.objectKind(n.Objtype), n.Object), Text: n.Comment}
}

func (b *binder) defineRename(n *pg.RenameStmt) plan.Statement {
	d := &plan.Rename{To: n.Newname}
	switch kind := b.objectKind(n.RenameType); kind {
	case plan.ColumnKind, plan.ConstraintKind:
		noun := pg.ObjectType_OBJECT_TABLE
		if kind == plan.ColumnKind {
			noun = n.RelationType
		}
		d.Alteration = b.alteration(noun, n.Relation, nil, n.MissingOk)
		d.Target.Kind, d.Target.Member = kind, n.Subname
	case plan.TriggerKind:
		d.Alteration = b.alteration(n.RenameType, n.Relation, nil, n.MissingOk)
		d.Target.Member = n.Subname
	case plan.DomainConstraintKind:
		d.Alteration = b.alteration(pg.ObjectType_OBJECT_DOMAIN, nil, n.Object, n.MissingOk)
		d.Target.Kind, d.Target.Member = kind, n.Subname
	case plan.PolicyKind:
		d.Alteration = plan.Alteration{Noun: kind, Target: b.policyAddress(n.Relation, n.Subname), IfExists: n.MissingOk}
	default:
		d.Alteration = b.alteration(n.RenameType, n.Relation, n.Object, n.MissingOk)
		d.Target.Name.Name = cmp.Or(n.Subname, d.Target.Name.Name)
	}
	return d
}

func (b *binder) defineSetSchema(n *pg.AlterObjectSchemaStmt) plan.Statement {
	return &plan.SetSchema{Alteration: b.alteration(n.ObjectType, n.Relation, n.Object, n.MissingOk), Schema: n.Newschema}
}

func (b *binder) defineSetOwner(n *pg.AlterOwnerStmt) plan.Statement {
	return &plan.SetOwner{Alteration: b.alteration(n.ObjectType, n.Relation, n.Object, false), Role: roleName(n.Newowner)}
}
