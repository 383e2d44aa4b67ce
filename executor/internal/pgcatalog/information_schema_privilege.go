package pgcatalog

import "yisql/internal/lang/catalog"

func init() {
	const tableColumns = `grantor name, grantee name, table_catalog name, table_schema name, table_name name,
		privilege_type varchar, is_grantable varchar, with_hierarchy varchar`
	defineStandardView("table_privileges", tableColumns, tablePrivilegeRows(true))
	defineStandardView("role_table_grants", tableColumns, tablePrivilegeRows(false))
	const routineColumns = `grantor name, grantee name, specific_catalog name, specific_schema name, specific_name name,
		routine_catalog name, routine_schema name, routine_name name, privilege_type varchar, is_grantable varchar`
	defineStandardView("routine_privileges", routineColumns, routinePrivilegeRows(true))
	defineStandardView("role_routine_grants", routineColumns, routinePrivilegeRows(false))
	defineStandardView("enabled_roles", "role_name name", func(s *session, add func(row)) {
		for _, role := range s.roles() {
			if s.Access().HasRightsOf(role.OID) {
				add(row{"role_name": role.Name})
			}
		}
	})
	defineStandardView("applicable_roles", "grantee name, role_name name, is_grantable varchar", applicableRoleRows)
}

// eachPrivilege starts a row for each privilege on an object that the user's roles gave or
// were given and, if public is set, that everyone was.
func (s *session) eachPrivilege(object catalog.Object, public bool, complete func(row)) {
	user := s.Access()
	for _, g := range catalog.ACLOf(object) {
		if !user.HasRightsOf(g.Grantor) && (g.Grantee == catalog.Public && !public || g.Grantee != catalog.Public && !user.HasRightsOf(g.Grantee)) {
			continue
		}
		owns := g.Grantee != catalog.Public && user.As(g.Grantee).Owns(object)
		for privilege, name := range g.Privileges.Each() {
			complete(row{
				"grantor": s.roleName(g.Grantor), "grantee": s.granteeName(g.Grantee, "PUBLIC"),
				"privilege_type": name, "is_grantable": yesOrNo(owns || g.Grantable&privilege != 0),
			})
		}
	}
}

func tablePrivilegeRows(public bool) generator {
	return func(s *session, add func(row)) {
		for r := range s.relations() {
			if r.stored == nil || r.kind != "r" && r.kind != "v" {
				continue
			}
			s.eachPrivilege(r.stored, public, func(privilege row) {
				privilege["with_hierarchy"] = yesOrNo(privilege["privilege_type"] == "SELECT")
				add(s.named("table", &r, privilege))
			})
		}
	}
}

func routinePrivilegeRows(public bool) generator {
	return func(s *session, add func(row)) {
		for f := range objects[*catalog.Function](s) {
			s.eachPrivilege(f, public, func(privilege row) {
				s.named("specific", &catalog.Header{Parent: f.Parent, Name: f.Name + "_" + decimal(f.OID)}, privilege)
				add(s.named("routine", f, privilege))
			})
		}
	}
}

func applicableRoleRows(s *session, add func(row)) {
	user := s.Access()
	for _, role := range s.roles() {
		if !user.HasRightsOf(role.OID) {
			continue
		}
		for _, m := range role.MemberOf {
			add(row{"grantee": role.Name, "role_name": s.roleName(m.Role), "is_grantable": yesOrNo(m.Admin)})
		}
		if database := s.all.Object(s.path.Database); database != nil && database.Head().Owner == role.OID {
			add(row{"grantee": role.Name, "role_name": s.roleName(catalog.DatabaseOwnerRole), "is_grantable": "NO"})
		}
	}
}
