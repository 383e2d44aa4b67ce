package pgcatalog

import (
	"iter"

	"yisql/executor/internal/access"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// The OIDs of the catalogs that others refer to.
const (
	pgAttrdef    catalog.OID = 2604
	pgAm         catalog.OID = 2601
	pgAuthid                 = access.PasswordTable
	pgClass      catalog.OID = 1259
	pgConstraint catalog.OID = 2606
	pgDatabase   catalog.OID = 1262
	pgExtension  catalog.OID = 3079
	pgNamespace  catalog.OID = 2615
	pgOpclass    catalog.OID = 2616
	pgOperator   catalog.OID = 2617
	pgProc       catalog.OID = 1255
	pgRewrite    catalog.OID = 2618
	pgType       catalog.OID = 1247
)

// pageSize is the unit of relpages.
const pageSize = 8192

func init() {
	defineTable(pgClass, "pg_class", `oid oid, relname name, relnamespace oid, reltype oid, reloftype oid,
		relowner oid, relam oid, relfilenode oid, reltablespace oid, relpages int4, reltuples float4 = -1,
		relallvisible int4, reltoastrelid oid, relhasindex bool, relisshared bool, relpersistence char = p,
		relkind char, relnatts int2, relchecks int2, relhasrules bool, relhastriggers bool, relhassubclass bool,
		relrowsecurity bool, relforcerowsecurity bool, relispopulated bool = t, relreplident char = n,
		relispartition bool, relrewrite oid, relfrozenxid xid, relminmxid xid, relacl aclitem[],
		reloptions text[], relpartbound pg_node_tree`, classRows)
	defineTable(1249, "pg_attribute", `attrelid oid, attname name, atttypid oid, attstattarget int4 = -1,
		attlen int2, attnum int2, attndims int4, attcacheoff int4 = -1, atttypmod int4 = -1, attbyval bool,
		attalign char = i, attstorage char = p, attcompression char, attnotnull bool, atthasdef bool,
		atthasmissing bool, attidentity char, attgenerated char, attisdropped bool, attislocal bool = t,
		attinhcount int4, attcollation oid, attacl aclitem[], attoptions text[], attfdwoptions text[],
		attmissingval text[]`, attributeRows)
	defineTable(pgAttrdef, "pg_attrdef", "oid oid, adrelid oid, adnum int2, adbin pg_node_tree", defaultRows)
	defineView("pg_tables", `schemaname name, tablename name, tableowner name, tablespace name, hasindexes bool,
		hasrules bool, hastriggers bool, rowsecurity bool`, tableRows)
	// Of the statistics, only the number of rows is kept. The counters are NULL.
	defineView("pg_stat_user_tables", `relid oid, schemaname name, relname name, seq_scan int8, seq_tup_read int8,
		idx_scan int8, idx_tup_fetch int8, n_tup_ins int8, n_tup_upd int8, n_tup_del int8, n_tup_hot_upd int8,
		n_live_tup int8, n_dead_tup int8, n_mod_since_analyze int8, n_ins_since_vacuum int8, last_vacuum timestamptz,
		last_autovacuum timestamptz, last_analyze timestamptz, last_autoanalyze timestamptz, vacuum_count int8,
		autovacuum_count int8, analyze_count int8, autoanalyze_count int8`, func(s *session, add func(row)) {
		for t := range objects[*catalog.Table](s) {
			add(row{"relid": t.OID, "schemaname": s.schemaOf(t), "relname": t.Name, "n_live_tup": s.RowCount(t)})
		}
	})
}

// A relation is what stored and computed tables, views, indexes and sequences
// have in common.
type relation struct {
	catalog.Header
	kind    string // pg_class.relkind
	columns []catalog.Column
	stored  catalog.Object // nil for a computed table
}

func (s *session) relations() iter.Seq[relation] {
	return func(yield func(relation) bool) {
		for _, t := range tables {
			if !yield(computedRelation(t)) {
				return
			}
		}
		for object := range objects[catalog.Object](s) {
			if r, ok := s.storedRelation(object); ok && !yield(r) {
				return
			}
		}
	}
}

func (s *session) relation(oid catalog.OID) (relation, bool) {
	if t := tablesByOID[oid]; t != nil {
		return computedRelation(t), true
	}
	return s.storedRelation(find[catalog.Object](s, oid))
}

func computedRelation(t *table) relation {
	r := relation{kind: t.kind, columns: make([]catalog.Column, len(t.Columns))}
	r.Header = catalog.Header{OID: catalog.OID(t.OID), Parent: t.schemaOID(), Name: t.Name}
	for i, column := range t.Columns {
		r.columns[i] = catalog.Column{Name: column.Name, Type: plainType(column.Type)}
	}
	return r
}

func plainType(t *types.Type) catalog.TypeRef { return catalog.TypeRef{OID: t.OID, Mod: types.NoMod} }

func (s *session) storedRelation(object catalog.Object) (relation, bool) {
	switch o := object.(type) {
	case *catalog.Table:
		if o.Materialized != nil {
			return relation{o.Header, "m", o.Columns, o}, true
		}
		return relation{o.Header, "r", o.Columns, o}, true
	case *catalog.View:
		return relation{o.Header, "v", o.Columns, o}, true
	case *catalog.Index:
		return relation{o.Header, "i", s.indexColumns(o), o}, true
	case *catalog.Sequence:
		return relation{o.Header, "S", sequenceColumns, o}, true
	}
	return relation{}, false
}

func classRows(s *session, add func(row)) {
	for r := range s.relations() {
		class := row{
			"oid": r.OID, "relname": r.Name, "relnamespace": r.Parent, "relowner": owner(&r),
			"reltype": typeOID(s.all.RowType(r.OID)), "relkind": r.kind, "relnatts": len(r.columns), "relacl": s.aclValue(r.ACL),
		}
		switch o := r.stored.(type) {
		case *catalog.Table:
			checks := 0
			for _, constraint := range o.Constraints {
				if constraint.Kind == catalog.Check {
					checks++
				}
			}
			class["relam"], class["relreplident"], class["reloptions"] = methodOID("heap"), "d", o.Options
			class["relrowsecurity"], class["relforcerowsecurity"] = o.RowSecurity, o.ForceRowSecurity
			class["relchecks"], class["relhasindex"] = checks, len(s.all.Indexes(o.OID)) > 0
			class["relhastriggers"] = s.hasTriggers(o)
			if o.Materialized != nil {
				class["relhasrules"], class["relispopulated"] = true, o.Materialized.Populated
			}
			s.addSize(class, o, o)
		case *catalog.Index:
			class["relam"], class["reloptions"] = methodOID(o.Method), o.Options
			s.addSize(class, o, s.tableOf(o))
		case *catalog.View:
			class["relhasrules"], class["reloptions"] = true, o.Options
		}
		if s.all.IsTemporary(r.OID) {
			class["relpersistence"] = "t"
		}
		add(class)
	}
}

func (s *session) addSize(class row, object catalog.Object, table *catalog.Table) {
	class["relfilenode"] = object.Head().OID
	class["reltuples"] = float32(s.RowCount(table))
	class["relpages"] = (s.RelationBytes(object) + pageSize - 1) / pageSize
}

// hasForeignKeys counts for relhastriggers. PostgreSQL enforces foreign keys
// with triggers, so psql and pg_dump look for keys only where that is set.
func (s *session) hasForeignKeys(t *catalog.Table) bool {
	for _, constraint := range t.Constraints {
		if constraint.Reference != nil {
			return true
		}
	}
	return len(s.all.Referrers(t.OID)) > 0
}

func attributeRows(s *session, add func(row)) {
	for r := range s.relations() {
		for i, column := range r.columns {
			add(s.attribute(r.OID, i+1, column))
		}
	}
}

func (s *session) attribute(relation catalog.OID, number int, column catalog.Column) row {
	if column.Dropped {
		return row{"attrelid": relation, "attnum": number, "attname": droppedName(number), "attisdropped": true}
	}
	t := s.all.Type(column.Type.OID)
	a := row{
		"attrelid": relation, "attnum": number, "attname": column.Name, "atttypid": t.OID, "atttypmod": column.Type.Mod,
		"attlen": t.Len, "attbyval": byValue(t), "attalign": alignment(t), "attstorage": storage(t),
		"attcollation": s.collationOf(column.Type), "attnotnull": column.NotNull, "atthasdef": column.Default != "",
		"attidentity": column.Identity,
	}
	if column.Storage != "" {
		a["attstorage"] = column.Storage
	}
	if column.Generated {
		a["attgenerated"] = "s"
	}
	if t.IsArray() {
		a["attndims"] = 1
	}
	return a
}

func droppedName(number int) string { return "........pg.dropped." + decimal(number) + "........" }

func defaultRows(s *session, add func(row)) {
	for t := range objects[*catalog.Table](s) {
		for i, column := range t.Columns {
			if column.Default != "" && !column.Dropped {
				add(row{"oid": column.DefaultOID, "adrelid": t.OID, "adnum": i + 1, "adbin": nodeTree(column.Default)})
			}
		}
	}
}

func tableRows(s *session, add func(row)) {
	for r := range s.relations() {
		if r.kind == "r" {
			t, stored := r.stored.(*catalog.Table)
			add(row{
				"schemaname": s.schemaOf(&r), "tablename": r.Name, "tableowner": s.roleName(owner(&r)),
				"rowsecurity": stored && t.RowSecurity,
				"hasindexes":  len(s.all.Indexes(r.OID)) > 0, "hastriggers": stored && s.hasTriggers(t),
			})
		}
	}
}
