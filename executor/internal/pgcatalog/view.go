package pgcatalog

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// PostgreSQL keeps a view's query as a rule of this name. Here the rule
// shares the view's OID.
const viewRule = "_RETURN"

func init() {
	defineTable(pgRewrite, "pg_rewrite", `oid oid, rulename name, ev_class oid, ev_type char = 1, ev_enabled char = O,
		is_instead bool = t, ev_qual pg_node_tree, ev_action pg_node_tree`, func(s *session, add func(row)) {
		for object := range objects[catalog.Object](s) {
			if view := catalog.ViewOf(object); view != nil {
				add(row{"oid": view.OID, "rulename": viewRule, "ev_class": view.OID, "ev_action": nodeTree(view.Query)})
			}
		}
	})
	defineView("pg_matviews", `schemaname name, matviewname name, matviewowner name, tablespace name, hasindexes bool,
		ispopulated bool, definition text`, func(s *session, add func(row)) {
		for t := range objects[*catalog.Table](s) {
			if t.Materialized != nil {
				add(row{
					"schemaname": s.schemaOf(t), "matviewname": t.Name, "matviewowner": s.roleName(owner(t)),
					"hasindexes": len(s.all.Indexes(t.OID)) > 0, "ispopulated": t.Materialized.Populated,
					"definition": s.viewDefinition(t.OID, false),
				})
			}
		}
	})
	defineView("pg_views", "schemaname name, viewname name, viewowner name, definition text", func(s *session, add func(row)) {
		for r := range s.relations() {
			if r.kind == "v" {
				add(row{
					"schemaname": s.schemaOf(&r), "viewname": r.Name, "viewowner": s.roleName(owner(&r)),
					"definition": s.viewDefinition(r.OID, false),
				})
			}
		}
	})

	byOID := func(s *session, args arguments) any { return s.viewDefinition(args.oid(0), args.flag(1)) }
	byName := func(s *session, args arguments) any {
		return s.viewDefinition(s.resolve(types.RegClass, args[0].Text()), args.flag(1))
	}
	function("pg_get_viewdef(oid) text", byOID)
	function("pg_get_viewdef(oid, bool) text", byOID)
	function("pg_get_viewdef(oid, int4) text", func(s *session, args arguments) any { return s.viewDefinition(args.oid(0), true) })
	function("pg_get_viewdef(text) text", byName)
	function("pg_get_viewdef(text, bool) text", byName)
	function("pg_get_ruledef(oid) text", getRuleDefinition)
	function("pg_get_ruledef(oid, bool) text", getRuleDefinition)
}

// viewDefinition is nil for anything but a stored view.
func (s *session) viewDefinition(oid catalog.OID, pretty bool) any {
	view := catalog.ViewOf(find[catalog.Object](s, oid))
	if view == nil {
		return nil
	}
	text, err := sql.PrintView(s.env, view, pretty)
	s.fail(err)
	return text
}

func getRuleDefinition(s *session, args arguments) any {
	query, ok := s.viewDefinition(args.oid(0), args.flag(1)).(string)
	if !ok {
		return nil
	}
	return `CREATE RULE "` + viewRule + "\" AS\n    ON SELECT TO " + s.all.QualifiedName(args.oid(0)) + " DO INSTEAD " + query
}
