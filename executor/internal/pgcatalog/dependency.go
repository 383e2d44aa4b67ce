package pgcatalog

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func init() {
	defineTable(2608, "pg_depend", `classid oid, objid oid, objsubid int4, refclassid oid, refobjid oid,
		refobjsubid int4, deptype char`, dependencyRows)
	function("pg_describe_object(oid, oid, int4) text", func(s *session, args arguments) any {
		return orNull(s.describe(address{args.oid(0), args.oid(1), int(args[2].Int())}))
	})
}

// The values of pg_depend.deptype.
const (
	normal    = "n" // dropped only with CASCADE
	automatic = "a" // dropped along
	internal  = "i" // a part of the other
	member    = "e" // of an extension
)

// dependencies writes pg_depend, by which pg_dump orders a dump and leaves out
// what CREATE EXTENSION brings.
type dependencies struct {
	*session
	add func(row)
}

func dependencyRows(s *session, add func(row)) {
	d := dependencies{s, add}
	for e := range children[*catalog.Extension](s, s.path.Database) {
		d.ofExtension(e)
	}
	for object := range objects[catalog.Object](s) {
		if index, ok := object.(*catalog.Index); ok {
			d.ofIndex(index)
			continue
		}
		self := addressOf(object)
		d.link(self, address{class: pgNamespace, oid: object.Head().Parent}, normal)
		if view := catalog.ViewOf(object); view != nil {
			rule := address{class: pgRewrite, oid: view.OID}
			d.link(rule, self, internal)
			d.onUses(rule, view.Uses, normal)
		}
		if definer, ok := object.(catalog.TypeDefiner); ok {
			d.ofType(definer)
		}
		switch o := object.(type) {
		case *catalog.Table:
			d.ofColumns(o)
			d.ofPolicies(o)
			d.ofTriggers(o)
		case *catalog.Sequence:
			d.ofSequence(o)
		case *catalog.Function:
			d.ofFunction(o)
		}
	}
	for table, c := range s.constraints() {
		d.ofConstraint(table, c)
	}
}

func (d dependencies) link(from, to address, kind string) {
	d.add(row{
		"classid": from.class, "objid": from.oid, "objsubid": from.column,
		"refclassid": to.class, "refobjid": to.oid, "refobjsubid": to.column, "deptype": kind,
	})
}

func (d dependencies) onColumns(from address, table catalog.OID, positions []int, kind string) {
	for _, position := range positions {
		d.link(from, address{pgClass, table, position + 1}, kind)
	}
}

func (d dependencies) onUses(from address, uses []catalog.Use, kind string) {
	for _, use := range uses {
		if object := d.all.Object(use.Object); object != nil {
			to := addressOf(object)
			to.column = use.Column + 1
			d.link(from, to, kind)
		}
	}
}

// onType records nothing for PostgreSQL's own types, which cannot be dropped.
func (d dependencies) onType(from address, oid catalog.OID) {
	if t := d.all.Type(oid); t != nil && d.path.TypeSchema(t) != catalog.SystemSchema {
		d.link(from, address{class: pgType, oid: oid}, normal)
	}
}

func (d dependencies) ofExtension(e *catalog.Extension) {
	d.link(addressOf(e), address{class: pgNamespace, oid: e.Schema}, normal)
	belongs := func(class, oid catalog.OID, extension string) {
		if extension == e.Name {
			d.link(address{class: class, oid: oid}, addressOf(e), member)
		}
	}
	for _, t := range types.Builtins() {
		belongs(pgType, t.OID, t.Provider)
	}
	for _, f := range builtInFunctions() {
		belongs(pgProc, f.OID, f.extension)
	}
	for _, o := range builtInOperators() {
		belongs(pgOperator, o.OID, o.extension)
	}
	for _, o := range searchObjects {
		belongs(o.class, o.oid, o.extension)
	}
	for _, m := range accessMethods {
		belongs(pgAm, m.oid, m.extension)
	}
	for _, c := range d.opClasses() {
		belongs(pgOpclass, c.oid, providerOf(c.OpClass))
	}
}

func (d dependencies) ofColumns(table *catalog.Table) {
	for i, column := range table.Columns {
		if column.Dropped {
			continue
		}
		self := address{pgClass, table.OID, i + 1}
		d.onType(self, column.Type.OID)
		if column.Default != "" {
			value, kind := address{class: pgAttrdef, oid: column.DefaultOID}, automatic
			if column.Generated {
				kind = internal
			}
			d.link(value, self, kind)
			d.onUses(value, column.Uses, normal)
		}
	}
}

func (d dependencies) ofConstraint(table *catalog.Table, c *catalog.Constraint) {
	self := address{class: pgConstraint, oid: c.OID}
	d.onColumns(self, table.OID, c.Columns, automatic)
	if len(c.Columns) == 0 {
		d.link(self, addressOf(table), automatic)
	}
	d.onUses(self, c.Uses, normal)
	if to := c.Reference; to != nil {
		d.onColumns(self, to.Table, to.Columns, normal)
		d.link(self, address{class: pgClass, oid: c.Index}, normal)
	}
}

func (d dependencies) ofIndex(index *catalog.Index) {
	self := addressOf(index)
	if key := d.keyOf(index); key != nil {
		d.link(self, address{class: pgConstraint, oid: key.OID}, internal)
		return
	}
	for _, key := range index.Keys {
		d.onColumns(self, index.Table, []int{key.Column}, automatic) // for an expression, the table as a whole
	}
	d.onColumns(self, index.Table, index.Include, automatic)
	d.onUses(self, index.Uses, normal)
}

func (d dependencies) ofSequence(sequence *catalog.Sequence) {
	table := catalog.Get[*catalog.Table](d.all, sequence.Table)
	if table == nil {
		return
	}
	kind := automatic
	if column := table.Columns[sequence.Column]; column.Identity != "" && column.Sequence == sequence.OID {
		kind = internal
	}
	d.onColumns(addressOf(sequence), table.OID, []int{sequence.Column}, kind)
}

func (d dependencies) ofFunction(f *catalog.Function) {
	for _, argument := range f.Args {
		d.onType(addressOf(f), argument.Type)
	}
	d.onType(addressOf(f), f.Result)
	for _, column := range f.Columns {
		d.onType(addressOf(f), column.Type)
	}
}

// describe names an object in words, or returns "" if there is none.
func (s *session) describe(a address) string {
	if kind, ok := map[catalog.OID]struct {
		noun string
		reg  *types.Type
	}{
		pgType: {"type", types.RegType}, pgProc: {"function", types.RegProcedure}, pgOperator: {"operator", types.RegOperator},
		pgNamespace: {"schema", types.RegNamespace}, pgAuthid: {"role", types.RegRole},
	}[a.class]; ok {
		if name, ok := regKinds[kind.reg].name(s, a.oid); ok {
			return kind.noun + " " + name
		}
		return ""
	}
	if describe := describers[a.class]; describe != nil {
		return describe(s, a)
	}
	return ""
}

var describers = map[catalog.OID]func(*session, address) string{
	pgClass:      (*session).describeRelation,
	pgTSConfig:   describeSearchObject("configuration"),
	pgTSDict:     describeSearchObject("dictionary"),
	pgTSParser:   describeSearchObject("parser"),
	pgTSTemplate: describeSearchObject("template"),
	pgRewrite: func(s *session, a address) string {
		if catalog.ViewOf(find[catalog.Object](s, a.oid)) == nil {
			return ""
		}
		return "rule " + viewRule + " on " + s.describeRelation(a)
	},
	pgExtension: func(s *session, a address) string {
		if e := find[*catalog.Extension](s, a.oid); e != nil {
			return "extension " + e.Name
		}
		return ""
	},
	pgConstraint: func(s *session, a address) string {
		for table, c := range s.constraints() {
			if c.OID == a.oid {
				return "constraint " + c.Name + " on " + s.describeRelation(addressOf(table))
			}
		}
		for _, c := range s.domainChecks() {
			if c.OID == a.oid {
				return "constraint " + c.Name
			}
		}
		return ""
	},
	pgAttrdef: func(s *session, a address) string {
		for table := range objects[*catalog.Table](s) {
			for i, column := range table.Columns {
				if column.Default != "" && column.DefaultOID == a.oid {
					return "default value for " + s.describeRelation(address{pgClass, table.OID, i + 1})
				}
			}
		}
		return ""
	},
	pgAm: func(_ *session, a address) string {
		for _, m := range accessMethods {
			if m.oid == a.oid {
				return "access method " + m.name
			}
		}
		return ""
	},
	pgOpclass: func(s *session, a address) string {
		for _, c := range s.opClasses() {
			if c.oid == a.oid {
				return "operator class " + c.Name + " for access method " + c.Method
			}
		}
		return ""
	},
}

func (s *session) describeRelation(a address) string {
	r, ok := s.relation(a.oid)
	if !ok || a.column < 0 || a.column > len(r.columns) {
		return ""
	}
	name, _ := s.relationName(a.oid)
	text := map[string]string{"r": "table ", "v": "view ", "m": "materialized view ", "i": "index ", "S": "sequence "}[r.kind] + name
	if a.column > 0 {
		return "column " + r.columns[a.column-1].Name + " of " + text
	}
	return text
}
