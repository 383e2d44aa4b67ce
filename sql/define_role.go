package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

func init() {
	onStatement((*binder).defineRole)
	onStatement((*binder).defineAlterRole)
	onStatement((*binder).defineRoleSetting)
	onStatement((*binder).defineDropRole)
	onStatement((*binder).defineMembership)
	onStatement(refusePrivileges[pg.GrantStmt])
	onStatement(refusePrivileges[pg.AlterDefaultPrivilegesStmt])
}

func refusePrivileges[N any](b *binder, _ *N) plan.Statement {
	panic(b.failureAt(nowhere, pgerr.Unsupported("a privilege on an object").
		WithHint("Grant pg_read_all_data or pg_write_all_data instead; restore dumps with --no-acl.")))
}

// roleName is "" for the current role.
func roleName(n *pg.RoleSpec) string {
	if n.GetRoletype() == pg.RoleSpecType_ROLESPEC_PUBLIC {
		return "public" // a name that the grammar lets no role take
	}
	return n.GetRolename()
}

func roleNames(nodes []*pg.Node) []string {
	var list []string
	for _, node := range nodes {
		list = append(list, roleName(node.GetRoleSpec()))
	}
	return list
}

func (b *binder) defineRole(n *pg.CreateRoleStmt) plan.Statement {
	d := &plan.CreateRole{Name: n.Role}
	d.RoleOptions, d.MemberOf = b.roleOptions(n.Options)
	if d.Login == nil {
		d.Login = new(n.StmtType == pg.RoleStmtType_ROLESTMT_USER)
	}
	return d
}

func (b *binder) defineAlterRole(n *pg.AlterRoleStmt) plan.Statement {
	d := &plan.AlterRole{Alteration: plan.Alteration{Noun: plan.RoleKind, Target: globalAddress(plan.RoleKind, roleName(n.Role))}}
	d.RoleOptions, _ = b.roleOptions(n.Options)
	return d
}

func (b *binder) roleOptions(nodes []*pg.Node) (options plan.RoleOptions, memberOf []string) {
	var power *pg.DefElem // one that only a superuser can have here
	for _, option := range b.distinctOptions(nodes) {
		b.refuseParameter(option.Arg)
		value := wordOf(option.Arg)
		switch option.Defname {
		case "password":
			options.Password = &value
		case "canlogin":
			options.Login = new(b.flagOf(option))
		case "superuser":
			options.Superuser = new(b.flagOf(option))
		case "addroleto":
			memberOf = roleNames(option.Arg.GetList().GetItems())
		case "createdb", "createrole", "isreplication", "bypassrls":
			if b.flagOf(option) {
				power = option
			}
		case "inherit":
			b.refuseIf(!b.flagOf(option), "NOINHERIT")
		case "connectionlimit":
			b.refuseIf(value != "-1", "a connection limit for a role")
		case "validUntil":
			b.refuseIf(value != "infinity", "a password that expires")
		default:
			b.refuseOption(option)
		}
	}
	if power != nil && (options.Superuser == nil || !*options.Superuser) {
		b.unsupported(power.Location, "CREATEDB, CREATEROLE, REPLICATION or BYPASSRLS without SUPERUSER")
	}
	return options, memberOf
}

func (b *binder) defineRoleSetting(n *pg.AlterRoleSetStmt) plan.Statement {
	b.refuseIf(n.Role == nil, "ALTER ROLE ALL")
	b.refuseIf(n.Database != "", "ALTER ROLE ... IN DATABASE")
	return b.defineDefaultSetting(globalAddress(plan.RoleKind, roleName(n.Role)), n.Setstmt)
}

func (b *binder) defineDropRole(n *pg.DropRoleStmt) plan.Statement {
	d := &plan.Drop{Kind: plan.RoleKind, IfExists: n.MissingOk}
	for _, role := range n.Roles {
		if role.GetRoleSpec().Roletype != pg.RoleSpecType_ROLESPEC_CSTRING {
			b.fail(nowhere, pgerr.InvalidParameterValue, "cannot use special role specifier in DROP ROLE")
		}
		d.Targets = append(d.Targets, globalAddress(plan.RoleKind, role.GetRoleSpec().Rolename))
	}
	return d
}

func (b *binder) defineMembership(n *pg.GrantRoleStmt) plan.Statement {
	b.refuseIf(len(n.Opt) > 0, "an option of a membership")
	d := &plan.Grant{Members: roleNames(n.GranteeRoles), Revoke: !n.IsGrant}
	for _, role := range n.GrantedRoles {
		if len(role.GetAccessPriv().Cols) > 0 {
			b.fail(nowhere, pgerr.InvalidGrantOperation, "column names cannot be included in GRANT/REVOKE ROLE")
		}
		d.Roles = append(d.Roles, role.GetAccessPriv().PrivName)
	}
	return d
}
