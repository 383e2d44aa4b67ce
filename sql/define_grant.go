package sql

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() {
	onStatement((*binder).defineGrant)
	onStatement((*binder).defineDefaultPrivileges)
	onStatement(func(_ *binder, n *pg.ReassignOwnedStmt) plan.Statement {
		return &plan.ReassignOwned{Roles: roleNames(n.Roles), To: roleName(n.Newrole)}
	})
	onStatement(func(_ *binder, n *pg.DropOwnedStmt) plan.Statement {
		return &plan.DropOwned{Roles: roleNames(n.Roles), Cascade: cascades(n.Behavior)}
	})
}

var grantedClasses = map[pg.ObjectType]catalog.Class{
	pg.ObjectType_OBJECT_TABLE:     catalog.RelationClass,
	pg.ObjectType_OBJECT_SEQUENCE:  catalog.SequenceClass,
	pg.ObjectType_OBJECT_FUNCTION:  catalog.FunctionClass,
	pg.ObjectType_OBJECT_PROCEDURE: catalog.FunctionClass,
	pg.ObjectType_OBJECT_ROUTINE:   catalog.FunctionClass,
	pg.ObjectType_OBJECT_SCHEMA:    catalog.SchemaClass,
	pg.ObjectType_OBJECT_DATABASE:  catalog.DatabaseClass,
}

func (b *binder) granting(n *pg.GrantStmt) plan.Granting {
	g := plan.Granting{
		Class: grantedClasses[n.Objtype], Grantees: roleNames(n.Grantees),
		Revoke: !n.IsGrant, GrantOption: n.GrantOption, Cascade: cascades(n.Behavior),
	}
	noun := strings.ToLower(keywordOf(n.Objtype, "OBJECT_", ""))
	b.refuseIf(g.Class == "", "a privilege on a "+noun)
	for _, node := range n.Privileges {
		name := node.GetAccessPriv().PrivName
		if len(node.GetAccessPriv().Cols) > 0 {
			b.check(nowhere, pgerr.Unsupported("a privilege on a column").WithHint("Grant it on a view that has only those columns."))
		}
		privilege := catalog.PrivilegeNamed(name)
		if privilege == 0 {
			b.fail(nowhere, pgerr.SyntaxError, `unrecognized privilege type "%s"`, name)
		}
		g.Privileges |= privilege
	}
	if g.GrantOption && !g.Revoke && slices.Contains(g.Grantees, plan.PublicRole) {
		b.fail(nowhere, pgerr.InvalidGrantOperation, "grant options can only be granted to roles")
	}
	return g
}

func (b *binder) defineGrant(n *pg.GrantStmt) plan.Statement {
	d := &plan.GrantPrivileges{Granting: b.granting(n), Grantor: roleName(n.Grantor)}
	kind := b.objectKind(n.Objtype)
	if kind == plan.TableKind {
		kind = plan.RelationKind
	}
	if n.Targtype == pg.GrantTargetType_ACL_TARGET_ALL_IN_SCHEMA {
		d.AllOf, kind = kind, plan.SchemaKind
	}
	for _, object := range n.Objects {
		if relation := object.GetRangeVar(); relation != nil {
			d.Targets = append(d.Targets, plan.Address{Kind: kind, Name: b.definedName(relation)})
		} else {
			d.Targets = append(d.Targets, b.objectAddress(kind, object))
		}
	}
	return d
}

func (b *binder) defineDefaultPrivileges(n *pg.AlterDefaultPrivilegesStmt) plan.Statement {
	d := &plan.AlterDefaultPrivileges{Granting: b.granting(n.Action), Roles: []string{""}}
	for _, option := range b.distinctOptions(n.Options) {
		if items := option.Arg.GetList().GetItems(); option.Defname == "schemas" {
			d.Schemas = names(items)
		} else {
			d.Roles = roleNames(items)
		}
	}
	if d.Class == catalog.SchemaClass && d.Schemas != nil {
		b.fail(nowhere, pgerr.InvalidGrantOperation, "cannot use IN SCHEMA clause when using GRANT/REVOKE ON SCHEMAS")
	}
	return d
}
