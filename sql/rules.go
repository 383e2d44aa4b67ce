package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// Rules binds what every row written to a table goes through: its generated
// columns, its checks and the keys of its indexes.
func Rules(env *Environment, table *catalog.Table) (rules *plan.Rules, err error) {
	defer catch(&err)
	return newBinder(env, "").rules(table), nil
}

// ruleBinder returns a binder with a frame of its own, for a table's stored expressions.
func (b *binder) ruleBinder(table *catalog.Table) *binder {
	inner := b.nested(table.OID)
	inner.frame = &frame{slots: len(table.Columns)}
	b.expansions--
	return inner
}

func (b *binder) rules(table *catalog.Table) *plan.Rules {
	outer := b
	b = b.ruleBinder(table)
	rules := &plan.Rules{Catalog: b.env.Path.Catalog, Table: table, Indexes: b.indexRules(table)}
	for i := range table.Columns {
		if c := &table.Columns[i]; c.Generated && !c.Dropped {
			value := b.assign(b.storedExpr(table, c.Default), b.columnType(c), c.Name, "default expression", nowhere)
			rules.Generated = append(rules.Generated, plan.Assignment{Slot: plan.Slot(i), Value: value})
		}
	}
	for _, c := range table.Constraints {
		if c.Kind == catalog.Check {
			rules.Checks = append(rules.Checks, plan.CheckRule{Name: c.Name, Condition: b.condition(b.storedExpr(table, c.Check), "CHECK", nowhere)})
		}
	}
	rules.Slots, rules.Functions = b.slots, b.functions
	outer.functions = append(outer.functions, b.functions...)
	return rules
}

func (b *binder) indexRules(table *catalog.Table) (rules []plan.IndexRule) {
	defer b.withoutDomainChecks()()
	for _, index := range b.env.Path.Catalog.Indexes(table.OID) {
		rule := plan.IndexRule{Index: index}
		for _, key := range index.Keys {
			if key.Column < 0 {
				rule.Keys = append(rule.Keys, b.resolved(b.storedExpr(table, key.Expression)))
				continue
			}
			c := &table.Columns[key.Column]
			rule.Keys = append(rule.Keys, &plan.Column{Typed: b.columnType(c), Slot: plan.Slot(key.Column), Table: table.Name, Name: c.Name})
		}
		if index.Predicate != "" {
			rule.Predicate = b.condition(b.storedExpr(table, index.Predicate), "WHERE", nowhere)
		}
		rules = append(rules, rule)
	}
	return rules
}

// tableExpr binds an expression over a table's columns, column i in slot i, or
// over none if table is nil. Subqueries, aggregates and sets are refused, with
// place in the message. A literal stays untyped.
func (b *binder) tableExpr(table *catalog.Table, node *pg.Node, place string) plan.Expr {
	defer b.enter(&scope{level: &level{}})()
	defer b.inClause(clause{name: place, noSubqueries: true})()
	if table != nil {
		fromSlotZero := *b
		fromSlotZero.frame = &frame{}
		from := fromSlotZero.tableSource(table, nil)
		from.system = nil
		b.scope.sources, b.slots = []*source{from}, max(b.slots, len(table.Columns))
	}
	return b.expr(node)
}

func (b *binder) storedExpr(table *catalog.Table, text string) plan.Expr {
	b.stored = true
	return b.tableExpr(table, b.parseExpr(text), "stored expressions")
}

func (b *binder) storedDefault(text string, t plan.Typed, name string) plan.Expr {
	return b.assign(b.storedExpr(nil, text), t, name, "default expression", nowhere)
}

// parseOne parses a stored statement.
func (b *binder) parseOne(text string) *pg.Node {
	statements, err := Parse(text)
	if err != nil || len(statements) != 1 {
		b.fail(nowhere, pgerr.DataCorrupted, "the catalog holds text that cannot be parsed: %s", text)
	}
	return statements[0].node
}

// parseExpr parses a stored expression.
func (b *binder) parseExpr(text string) *pg.Node {
	return b.parseOne("SELECT " + text).GetSelectStmt().TargetList[0].GetResTarget().Val
}
