package pgcatalog

import (
	"slices"

	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
)

// hiddenPassword is what the views that anyone may read show for a verifier.
const hiddenPassword = "********"

func init() {
	defineTable(pgAuthid, "pg_authid", `oid oid, rolname name, rolsuper bool, rolinherit bool = t, rolcreaterole bool,
		rolcreatedb bool, rolcanlogin bool, rolreplication bool, rolbypassrls bool, rolconnlimit int4 = -1,
		rolpassword text, rolvaliduntil timestamptz`, secret("pg_authid", func(s *session, add func(row)) {
		for _, role := range s.roles() {
			add(roleRow(role, orNull(role.Verifier)))
		}
	}))
	defineView("pg_roles", `rolname name, rolsuper bool, rolinherit bool = t, rolcreaterole bool, rolcreatedb bool,
		rolcanlogin bool, rolreplication bool, rolconnlimit int4 = -1, rolpassword text, rolvaliduntil timestamptz,
		rolbypassrls bool, rolconfig text[], oid oid`, func(s *session, add func(row)) {
		for _, role := range s.roles() {
			r := roleRow(role, hiddenPassword)
			r["rolconfig"] = settingList(role.Settings)
			add(r)
		}
	})
	const userColumns = `usename name, usesysid oid, usecreatedb bool, usesuper bool, userepl bool, usebypassrls bool,
		passwd text, valuntil timestamptz, useconfig text[]`
	defineView("pg_shadow", userColumns, secret("pg_shadow", userRows(func(role *catalog.Role) any { return orNull(role.Verifier) })))
	defineView("pg_user", userColumns, userRows(func(*catalog.Role) any { return hiddenPassword }))
	defineTable(1261, "pg_auth_members", "roleid oid, member oid, grantor oid, admin_option bool", func(s *session, add func(row)) {
		for _, role := range s.roles() {
			for _, m := range role.MemberOf {
				add(row{"roleid": m.Role, "member": role.OID, "grantor": m.Grantor, "admin_option": m.Admin})
			}
		}
	})
	function("pg_get_userbyid(oid) name", func(s *session, args arguments) any { return s.roleName(args.oid(0)) })
}

func (s *session) roles() []*catalog.Role {
	return slices.AppendSeq(slices.Clone(catalog.BuiltinRoles), children[*catalog.Role](s, 0))
}

func (s *session) role(oid catalog.OID) *catalog.Role { return s.all.RoleByOID(oid) }

func (s *session) roleName(oid catalog.OID) string {
	if role := s.role(oid); role != nil {
		return role.Name
	}
	return "unknown (OID=" + decimal(oid) + ")"
}

// secret keeps a table that shows verifiers from all but superusers.
func secret(name string, generate generator) generator {
	return func(s *session, add func(row)) {
		if !s.Access().Holds(access.Select, access.PasswordTable) {
			s.fail(pgerr.New(pgerr.InsufficientPrivilege, "permission denied for table %s", name))
			return
		}
		generate(s, add)
	}
}

func roleRow(role *catalog.Role, password any) row {
	return row{
		"oid": role.OID, "rolname": role.Name, "rolsuper": role.Superuser, "rolcanlogin": role.Login, "rolpassword": password,
		"rolcreaterole": role.CreateRole, "rolcreatedb": role.CreateDB, "rolinherit": !role.NoInherit,
		"rolbypassrls": role.BypassRLS, "rolreplication": role.Replication,
	}
}

func userRows(password func(*catalog.Role) any) generator {
	return func(s *session, add func(row)) {
		for _, role := range s.roles() {
			if role.Login {
				add(row{
					"usename": role.Name, "usesysid": role.OID, "usecreatedb": role.CreateDB, "usesuper": role.Superuser,
					"userepl": role.Replication, "usebypassrls": role.BypassRLS,
					"passwd": password(role), "useconfig": settingList(role.Settings),
				})
			}
		}
	}
}
