package pgcatalog

import (
	"iter"
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/sql"
)

const pgPolicy catalog.OID = 3256

// policyTreePrefix starts the pg_node_tree of a policy's condition, which unlike the
// other stored expressions may have subqueries.
const policyTreePrefix = "POLICY "

func init() {
	defineTable(pgPolicy, "pg_policy", `oid oid, polname name, polrelid oid, polcmd char, polpermissive bool, polroles oid[],
		polqual pg_node_tree, polwithcheck pg_node_tree`, func(s *session, add func(row)) {
		for table, p := range s.policies() {
			add(row{
				"oid": p.OID, "polname": p.Name, "polrelid": table.OID, "polcmd": p.Command, "polpermissive": !p.Restrictive,
				"polroles": p.Roles, "polqual": policyTree(p.Using), "polwithcheck": policyTree(p.Check),
			})
		}
	})
	defineView("pg_policies", `schemaname name, tablename name, policyname name, permissive text, roles name[], cmd text,
		qual text, with_check text`, policyRows)

	isActive := func(s *session, oid catalog.OID) any {
		table := find[*catalog.Table](s, oid)
		return table != nil && s.Access().IsRestricted(table)
	}
	function("row_security_active(oid) bool", func(s *session, args arguments) any { return isActive(s, args.oid(0)) })
	function("row_security_active(text) bool", func(s *session, args arguments) any {
		return isActive(s, s.resolve(types.RegClass, args[0].Text()))
	})
	describers[pgPolicy] = func(s *session, a address) string {
		for table, policy := range s.policies() {
			if policy.OID == a.oid {
				return "policy " + policy.Name + " on " + s.describeRelation(addressOf(table))
			}
		}
		return ""
	}
}

func (s *session) policies() iter.Seq2[*catalog.Table, *catalog.Policy] {
	return func(yield func(*catalog.Table, *catalog.Policy) bool) {
		for table := range objects[*catalog.Table](s) {
			for i := range table.Policies {
				if !yield(table, &table.Policies[i]) {
					return
				}
			}
		}
	}
}

func policyTree(stored string) any {
	if stored == "" {
		return nil
	}
	return policyTreePrefix + stored
}

func (s *session) policyText(table *catalog.Table, stored string, pretty bool) any {
	if table == nil || stored == "" {
		return nil
	}
	text, err := sql.PrintPolicy(s.env, table, stored, pretty)
	s.fail(err)
	return text
}

func policyRows(s *session, add func(row)) {
	for table, p := range s.policies() {
		r := row{
			"schemaname": s.schemaOf(table), "tablename": table.Name, "policyname": p.Name, "permissive": "PERMISSIVE",
			"qual": s.policyText(table, p.Using, false), "with_check": s.policyText(table, p.Check, false),
		}
		if p.Restrictive {
			r["permissive"] = "RESTRICTIVE"
		}
		for keyword, command := range catalog.PolicyCommands {
			if command == p.Command {
				r["cmd"] = keyword
			}
		}
		var roles []string
		for _, role := range p.Roles {
			roles = append(roles, s.granteeName(role, "public"))
		}
		slices.Sort(roles)
		r["roles"] = slices.Compact(roles)
		add(r)
	}
}

func (s *session) granteeName(role catalog.OID, public string) string {
	if role == catalog.Public {
		return public
	}
	return s.roleName(role)
}

func (d dependencies) ofPolicies(table *catalog.Table) {
	for _, policy := range table.Policies {
		self := address{class: pgPolicy, oid: policy.OID}
		d.link(self, addressOf(table), automatic)
		d.onUses(self, policy.Uses, normal)
	}
}
