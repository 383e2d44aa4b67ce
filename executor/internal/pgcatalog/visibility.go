package pgcatalog

import "yisql/internal/lang/catalog"

func init() {
	visibility("table", func(s *session, oid catalog.OID) (bool, bool) {
		r, ok := s.relation(oid)
		return s.relationIsVisible(oid, r.Name), ok
	})
	visibility("type", func(s *session, oid catalog.OID) (bool, bool) {
		t := s.typeByOID(oid)
		if t != nil && t.IsDefined() {
			return s.path.TypeIsVisible(t), true
		}
		return t != nil && s.onPath(s.path.TypeSchema(t)), t != nil
	})
	visibility("function", func(s *session, oid catalog.OID) (bool, bool) {
		r, ok := s.routine(oid)
		return s.routineIsVisible(r), ok
	})
	visibility("operator", func(s *session, oid catalog.OID) (bool, bool) {
		r, ok := s.operator(oid)
		return s.routineIsVisible(r), ok
	})
	visibility("opclass", func(s *session, oid catalog.OID) (bool, bool) {
		for _, class := range s.opClasses() {
			if class.oid == oid {
				return s.onPath(s.home(providerOf(class.OpClass))), true
			}
		}
		return false, false
	})
	visibility("collation", func(_ *session, oid catalog.OID) (bool, bool) { return true, collations[oid] != "" })

	function("pg_my_temp_schema() oid", func(s *session, _ arguments) any { return s.path.Temp })
	function("pg_is_other_temp_schema(oid) bool", func(s *session, args arguments) any {
		return find[*catalog.Schema](s, args.oid(0)) != nil && s.path.IsOthersTemporary(args.oid(0))
	})
}

// visibility declares pg_KIND_is_visible, which tells whether an object is
// found by its bare name, and is NULL if there is no such object.
func visibility(kind string, check func(*session, catalog.OID) (visible, exists bool)) {
	function("pg_"+kind+"_is_visible(oid) bool", func(s *session, args arguments) any {
		if visible, exists := check(s, args.oid(0)); exists {
			return visible
		}
		return nil
	})
}
