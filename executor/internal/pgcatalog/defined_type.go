package pgcatalog

import (
	"iter"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func init() {
	defineTable(3501, "pg_enum", "oid oid, enumtypid oid, enumsortorder float4, enumlabel name", func(s *session, add func(row)) {
		for enum := range objects[*catalog.Enum](s) {
			for _, label := range enum.Labels {
				add(row{"oid": label.OID, "enumtypid": enum.OID, "enumsortorder": label.Order, "enumlabel": label.Text})
			}
		}
	})
	const domainName = "domain_catalog name, domain_schema name, domain_name name"
	defineStandardView("domains", domainName+`, data_type varchar, character_maximum_length int4,
		character_octet_length int4, character_set_catalog name, character_set_schema name, character_set_name name,
		collation_catalog name, collation_schema name, collation_name name, numeric_precision int4,
		numeric_precision_radix int4, numeric_scale int4, datetime_precision int4, interval_type varchar,
		interval_precision int4, domain_default varchar, udt_catalog name, udt_schema name, udt_name name,
		scope_catalog name, scope_schema name, scope_name name, maximum_cardinality int4, dtd_identifier name = 1`,
		standardDomainRows)
	defineStandardView("domain_constraints", "constraint_catalog name, constraint_schema name, constraint_name name, "+domainName+
		", is_deferrable varchar = NO, initially_deferred varchar = NO", func(s *session, add func(row)) {
		for domain, c := range s.domainChecks() {
			add(s.named("constraint", &catalog.Header{Parent: domain.Parent, Name: c.Name}, s.named("domain", domain, row{})))
		}
	})
	defineStandardView("column_domain_usage", domainName+", table_catalog name, table_schema name, table_name name, column_name name",
		func(s *session, add func(row)) {
			for r := range s.accessibleTables() {
				for _, column := range r.columns {
					if domain := catalog.Get[*catalog.Domain](s.all, column.Type.OID); domain != nil {
						add(s.named("domain", domain, s.named("table", &r, row{"column_name": column.Name})))
					}
				}
			}
		})
}

// describeDefined completes the row in pg_type of a type that users define.
func (s *session) describeDefined(t *types.Type, r row) {
	definer := s.all.DefinerOf(t.OID)
	r["typowner"] = owner(definer)
	if t.IsArray() {
		return
	}
	r["typtype"] = t.Kind
	if t.IsRow() {
		r["typrelid"] = definer.Head().OID
	}
	domain, ok := definer.(*catalog.Domain)
	if !ok {
		return
	}
	r["typinput"], r["typreceive"] = codecs()[nil][0].OID, codecs()[nil][2].OID
	r["typbasetype"], r["typtypmod"], r["typnotnull"] = domain.Base.OID, domain.Base.Mod, domain.NotNull
	r["typcollation"] = s.collationOf(domain.Base)
	if t.Over.IsArray() {
		r["typndims"] = 1
	}
	if domain.Default != "" {
		r["typdefaultbin"], r["typdefault"] = nodeTree(domain.Default), s.expression(nil, domain.Default, false)
	}
}

func (s *session) domainChecks() iter.Seq2[*catalog.Domain, *catalog.Constraint] {
	return func(yield func(*catalog.Domain, *catalog.Constraint) bool) {
		for domain := range objects[*catalog.Domain](s) {
			for i := range domain.Constraints {
				if !yield(domain, &domain.Constraints[i]) {
					return
				}
			}
		}
	}
}

// valueTableOf returns what a stored expression is bound over if it is a domain's check, or else nil.
func (s *session) valueTableOf(stored string) *catalog.Table {
	for domain, c := range s.domainChecks() {
		if c.Check == stored {
			return domain.ValueTable()
		}
	}
	return nil
}

func domainCheckRows(s *session, add func(row)) {
	for domain, c := range s.domainChecks() {
		add(row{
			"oid": c.OID, "conname": c.Name, "connamespace": domain.Parent, "contype": c.Kind, "convalidated": !c.NotValid,
			"contypid": domain.OID, "conbin": nodeTree(c.Check), "confupdtype": " ", "confdeltype": " ", "confmatchtype": " ",
		})
	}
}

func standardDomainRows(s *session, add func(row)) {
	for domain := range objects[*catalog.Domain](s) {
		t := s.all.Type(domain.Base.OID)
		r := s.named("domain", domain, row{"data_type": standardTypeName(t)})
		if t.IsArray() && s.path.TypeSchema(t) == catalog.SystemSchema { // PostgreSQL says ARRAY only of columns
			r["data_type"] = t.String()
		}
		s.named("udt", &catalog.Header{Parent: s.path.TypeSchema(t), Name: t.Name}, r)
		addTypeLimits(r, t, int(domain.Base.Mod))
		if domain.Default != "" {
			r["domain_default"] = s.expression(nil, domain.Default, false)
		}
		add(r)
	}
}

// ofType ties a type to its relation and its array to it, by which pg_dump leaves both out.
func (d dependencies) ofType(definer catalog.TypeDefiner) {
	t := d.all.Type(definer.TypeOID())
	self := address{class: pgType, oid: t.OID}
	d.link(address{class: pgType, oid: t.Array.OID}, self, internal)
	if t.IsRow() {
		d.link(self, addressOf(definer), internal)
	}
	domain, ok := definer.(*catalog.Domain)
	if !ok {
		return
	}
	d.onType(self, domain.Base.OID)
	d.onUses(self, domain.Uses, normal)
	for _, c := range domain.Constraints {
		check := address{class: pgConstraint, oid: c.OID}
		d.link(check, self, automatic)
		d.onUses(check, c.Uses, normal)
	}
}
