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
}

// roleName is "" for the current role.
func roleName(n *pg.RoleSpec) string {
	switch n.GetRoletype() {
	case pg.RoleSpecType_ROLESPEC_PUBLIC:
		return plan.PublicRole
	case pg.RoleSpecType_ROLESPEC_SESSION_USER:
		return plan.SessionRole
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
	var lists map[string][]string
	d.RoleOptions, lists = b.roleOptions(n.Options)
	d.MemberOf, d.Members, d.Admins = lists["addroleto"], lists["rolemembers"], lists["adminmembers"]
	if d.Login == nil {
		d.Login = new(n.StmtType == pg.RoleStmtType_ROLESTMT_USER)
	}
	return d
}

func (b *binder) defineAlterRole(n *pg.AlterRoleStmt) plan.Statement {
	d := &plan.AlterRole{Alteration: plan.Alteration{Noun: plan.RoleKind, Target: globalAddress(plan.RoleKind, roleName(n.Role))}}
	var lists map[string][]string
	d.RoleOptions, lists = b.roleOptions(n.Options)
	b.refuseIf(len(lists) > 0, "changing members in ALTER ROLE or ALTER GROUP")
	return d
}

// roleOptions also returns the options that list roles, by name.
func (b *binder) roleOptions(nodes []*pg.Node) (options plan.RoleOptions, lists map[string][]string) {
	lists = map[string][]string{}
	flags := map[string]**bool{
		"canlogin": &options.Login, "superuser": &options.Superuser, "inherit": &options.Inherit, "createdb": &options.CreateDB,
		"createrole": &options.CreateRole, "bypassrls": &options.BypassRLS, "isreplication": &options.Replication,
	}
	for _, option := range b.distinctOptions(nodes) {
		b.refuseParameter(option.Arg)
		if flag := flags[option.Defname]; flag != nil {
			*flag = new(b.flagOf(option))
			continue
		}
		value := wordOf(option.Arg)
		switch option.Defname {
		case "password":
			options.Password = &value
		case "addroleto", "rolemembers", "adminmembers":
			lists[option.Defname] = roleNames(option.Arg.GetList().GetItems())
		case "connectionlimit":
			b.refuseIf(value != "-1", "a connection limit for a role")
		case "validUntil":
			b.refuseIf(value != "infinity", "a password that expires")
		default:
			b.refuseOption(option)
		}
	}
	isSet := func(flag *bool) bool { return flag != nil && *flag }
	b.refuseIf(isSet(options.Replication) && !isSet(options.Superuser), "REPLICATION without SUPERUSER")
	return options, lists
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
	d := &plan.Grant{Members: roleNames(n.GranteeRoles), Grantor: roleName(n.Grantor), Revoke: !n.IsGrant}
	for _, option := range b.distinctOptions(n.Opt) {
		if option.Defname != "admin" || b.flagOf(option) != n.IsGrant {
			b.refuseOption(option)
		}
		d.Admin = true
	}
	for _, role := range n.GrantedRoles {
		if len(role.GetAccessPriv().Cols) > 0 {
			b.fail(nowhere, pgerr.InvalidGrantOperation, "column names cannot be included in GRANT/REVOKE ROLE")
		}
		d.Roles = append(d.Roles, role.GetAccessPriv().PrivName)
	}
	return d
}
