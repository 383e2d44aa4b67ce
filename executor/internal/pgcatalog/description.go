package pgcatalog

import (
	"iter"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// An address is an object, or with a column number one of its columns, as
// pg_description and pg_depend refer to it.
type address struct {
	class, oid catalog.OID
	column     int
}

func addressOf(object catalog.Object) address {
	a := address{class: pgClass, oid: object.Head().OID}
	switch object.(type) {
	case *catalog.Function:
		a.class = pgProc
	case *catalog.Enum, *catalog.Domain:
		a.class = pgType
	case *catalog.Schema:
		a.class = pgNamespace
	case *catalog.Extension:
		a.class = pgExtension
	case *catalog.Database:
		a.class = pgDatabase
	case *catalog.Role:
		a.class = pgAuthid
	}
	return a
}

func init() {
	defineTable(2609, "pg_description", "objoid oid, classoid oid, objsubid int4, description text", func(s *session, add func(row)) {
		for a, text := range s.comments() {
			add(row{"objoid": a.oid, "classoid": a.class, "objsubid": a.column, "description": text})
		}
	})
	defineTable(2396, "pg_shdescription", "objoid oid, classoid oid, description text", func(s *session, add func(row)) {
		for _, object := range s.all.Children(0) {
			if a, text := addressOf(object), object.Head().Comment; text != "" {
				add(row{"objoid": a.oid, "classoid": a.class, "description": text})
			}
		}
	})
	function("obj_description(oid) text", objectDescription)
	function("obj_description(oid, name) text", objectDescription)
	function("shobj_description(oid, name) text", func(s *session, args arguments) any {
		object := s.all.Object(args.oid(0))
		if object == nil || object.Head().Parent != 0 || tablesByOID[addressOf(object).class].Name != args[1].Text() {
			return nil
		}
		return orNull(object.Head().Comment)
	})
	function("col_description(oid, int4) text", func(s *session, args arguments) any {
		r, _ := s.relation(args.oid(0))
		switch number := int(args[1].Int()); {
		case number == 0:
			return orNull(r.Comment)
		case number < 0 || number > len(r.columns) || r.columns[number-1].Dropped:
			return nil
		default:
			return orNull(r.columns[number-1].Comment)
		}
	})
}

var vectorTypeComments = map[*types.Type]string{
	types.Vector: "single-precision vector", types.HalfVec: "half-precision vector", types.SparseVec: "single-precision sparse vector",
}

// comments yields those of the session's database.
func (s *session) comments() iter.Seq2[address, string] {
	return func(yield func(address, string) bool) {
		more := true
		emit := func(a address, text string) { more = more && (text == "" || yield(a, text)) }
		for _, schema := range s.schemas() {
			emit(addressOf(schema), schema.Comment)
		}
		emit(address{class: pgExtension, oid: plpgsqlExtension}, catalog.PLpgSQLExtension.Comment)
		emit(address{class: pgLanguage, oid: plpgsqlLanguage}, catalog.PLpgSQLExtension.Comment)
		for e := range children[*catalog.Extension](s, s.path.Database) {
			emit(addressOf(e), e.Comment)
		}
		for _, t := range []*types.Type{types.Vector, types.HalfVec, types.SparseVec} {
			if s.path.TypeSchema(t) != 0 {
				emit(address{class: pgType, oid: t.OID}, vectorTypeComments[t])
			}
		}
		for _, c := range s.domainChecks() {
			emit(address{class: pgConstraint, oid: c.OID}, c.Comment)
		}
		for _, o := range searchObjects {
			emit(address{class: o.class, oid: o.oid}, o.comment)
		}
		for object := range objects[catalog.Object](s) {
			emit(addressOf(object), object.Head().Comment)
			r, _ := s.storedRelation(object)
			for i, column := range r.columns {
				if !column.Dropped {
					emit(address{pgClass, r.OID, i + 1}, column.Comment)
				}
			}
		}
		for _, policy := range s.policies() {
			emit(address{class: pgPolicy, oid: policy.OID}, policy.Comment)
		}
		for _, c := range s.constraints() {
			emit(address{class: pgConstraint, oid: c.OID}, c.Comment)
		}
		for _, t := range s.triggers() {
			emit(address{class: pgTrigger, oid: t.OID}, t.Comment)
		}
	}
}

func objectDescription(s *session, args arguments) any {
	inClass := func(a address) bool { return len(args) == 1 || tablesByOID[a.class].Name == args[1].Text() }
	// Listings ask about every relation or function, which must not cost a pass each.
	if object := find[catalog.Object](s, args.oid(0)); object != nil && inClass(addressOf(object)) {
		return orNull(object.Head().Comment)
	}
	for a, text := range s.comments() {
		if a.oid == args.oid(0) && a.column == 0 && inClass(a) {
			return text
		}
	}
	return nil
}
