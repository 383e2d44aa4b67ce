package pgcatalog

import (
	"iter"

	"yisql/internal/lang/catalog"
)

func init() {
	defineTable(pgConstraint, "pg_constraint", `oid oid, conname name, connamespace oid, contype char,
		condeferrable bool, condeferred bool, convalidated bool, conrelid oid, contypid oid, conindid oid,
		conparentid oid, confrelid oid, confupdtype char, confdeltype char, confmatchtype char, conislocal bool = t,
		coninhcount int4, connoinherit bool, conkey int2[], confkey int2[], conpfeqop oid[], conppeqop oid[],
		conffeqop oid[], confdelsetcols int2[], conexclop oid[], conbin pg_node_tree`, constraintRows)
	function("pg_get_constraintdef(oid) text", getConstraintDefinition)
	function("pg_get_constraintdef(oid, bool) text", getConstraintDefinition)
}

func (s *session) constraints() iter.Seq2[*catalog.Table, *catalog.Constraint] {
	return func(yield func(*catalog.Table, *catalog.Constraint) bool) {
		for table := range objects[*catalog.Table](s) {
			for i := range table.Constraints {
				if !yield(table, &table.Constraints[i]) {
					return
				}
			}
		}
	}
}

func constraintRows(s *session, add func(row)) {
	for table, c := range s.constraints() {
		r := row{
			"oid": c.OID, "conname": c.Name, "connamespace": table.Parent, "contype": c.Kind, "convalidated": !c.NotValid,
			"conrelid": table.OID, "conindid": c.Index, "conkey": columnNumbers(c.Columns), "conbin": nodeTree(c.Check),
			"connoinherit": c.Kind != catalog.Check, "confupdtype": " ", "confdeltype": " ", "confmatchtype": " ",
		}
		if to := c.Reference; to != nil {
			r["confrelid"], r["confkey"], r["confmatchtype"] = to.Table, columnNumbers(to.Columns), "s"
			r["confupdtype"], r["confdeltype"] = to.OnUpdate, to.OnDelete
			r["condeferrable"], r["condeferred"] = to.Deferrable, to.Deferred
		}
		add(r)
	}
	domainCheckRows(s, add)
}

func getConstraintDefinition(s *session, args arguments) any {
	for table, c := range s.constraints() {
		if c.OID == args.oid(0) {
			return s.constraintDefinition(table, c, args.flag(1))
		}
	}
	for domain, c := range s.domainChecks() {
		if c.OID == args.oid(0) {
			return s.constraintDefinition(domain.ValueTable(), c, args.flag(1))
		}
	}
	return nil
}

var constraintKinds = map[catalog.ConstraintKind]string{
	catalog.PrimaryKey: "PRIMARY KEY", catalog.Unique: "UNIQUE", catalog.Check: "CHECK", catalog.ForeignKey: "FOREIGN KEY",
}

var actions = map[catalog.Action]string{
	catalog.NoAction: "NO ACTION", catalog.Restrict: "RESTRICT", catalog.Cascade: "CASCADE",
	catalog.SetNull: "SET NULL", catalog.SetDefault: "SET DEFAULT",
}

func (s *session) constraintDefinition(table *catalog.Table, c *catalog.Constraint, pretty bool) string {
	text := constraintKinds[c.Kind] + " ("
	switch c.Kind {
	case catalog.Check:
		text += s.expression(table, c.Check, pretty) + ")"
	case catalog.ForeignKey:
		text += columnList(table, c.Columns) + ")" + s.referenceClause(c.Reference)
	default:
		text += columnList(table, c.Columns) + ")" + includeClause(table, catalog.Get[*catalog.Index](s.all, c.Index))
	}
	if c.NotValid {
		text += " NOT VALID"
	}
	return text
}

func (s *session) referenceClause(to *catalog.Reference) string {
	table := catalog.Get[*catalog.Table](s.all, to.Table)
	text := " REFERENCES " + s.objectName(table) + "(" + columnList(table, to.Columns) + ")"
	if to.OnUpdate != catalog.NoAction {
		text += " ON UPDATE " + actions[to.OnUpdate]
	}
	if to.OnDelete != catalog.NoAction {
		text += " ON DELETE " + actions[to.OnDelete]
	}
	if to.Deferrable {
		text += " DEFERRABLE"
	}
	if to.Deferred {
		text += " INITIALLY DEFERRED"
	}
	return text
}
