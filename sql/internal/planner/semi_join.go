package planner

import (
	"slices"

	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
)

// A semi-join (EXISTS, IN) or an anti-join (NOT EXISTS) stays a condition of the
// scan that it filters, so it may stand under an OR, and a recheck can test it.
// For each row it finds a partner through an index or, in hashed.go, a hash
// table. A semi-join may also be run from its other side, as a listing.

func exists(rows plan.Node) *plan.Subquery {
	return &plan.Subquery{Typed: plan.Boolean, Kind: plan.ExistsSubquery, Input: rows, Correlated: true}
}

// semiJoinOf returns a tree that has a row exactly when a correlated EXISTS, or
// an ANY over a subquery, is true. It shares the subquery's nodes. It returns
// nil for any other condition.
func semiJoinOf(condition plan.Expr) plan.Node {
	held := definitions{}
	for {
		let, ok := condition.(*plan.Let)
		if !ok {
			break
		}
		held[let.Slot], condition = let.Value, let.Body
	}
	isHeld := func(slot plan.Slot) bool { return held[slot] != nil }
	q, ok := condition.(*plan.Subquery)
	switch {
	case !ok:
	case q.Kind == plan.ExistsSubquery && q.Correlated && len(held) == 0:
		return q.Input
	case q.Kind == plan.AnySubquery && !slices.ContainsFunc(plan.OuterReads(q.Input), isHeld):
		if test := held.lower(q.Value); test != nil {
			return plan.Filtered(q.Input, test)
		}
	}
	return nil
}

// withProbes spells IN as EXISTS in a scan's conditions, where finding a partner
// for each row is better than reading the whole subquery. The two differ only
// between false and NULL, which neither AND nor OR can turn into true.
func (p *planner) withProbes(scan *plan.Scan, conditions []plan.Expr) []plan.Expr {
	var rewrite func(plan.Expr) plan.Expr
	rewrite = func(e plan.Expr) plan.Expr {
		var rows plan.Node
		switch e := e.(type) {
		case *plan.Logic:
			if e.Op != plan.Not {
				return plan.MapOperands(e, rewrite)
			}
		case *plan.Let:
			rows = p.comparedRows(e)
		case *plan.Quantified:
			rows = p.listedRows(scan, e)
		}
		if rows == nil {
			return e
		}
		copier := plan.NewCopier(p.newSlot)
		rows = copier.Node(rows)
		if copier.Refused() {
			return e
		}
		return exists(rows)
	}
	for i, e := range conditions {
		conditions[i] = rewrite(e)
	}
	return conditions
}

// comparedRows is semiJoinOf for an IN that would compare each row with every
// row of its subquery: one that is correlated, or has several columns.
func (p *planner) comparedRows(e *plan.Let) plan.Node {
	rows := semiJoinOf(e)
	if rows == nil {
		return nil
	}
	inner := newRegion(nil)
	inner.add(rows)
	test := inner.resolved(plan.Conjuncts(rows.(*plan.Filter).Condition))
	if !inner.isPlain() || !slices.ContainsFunc(test, func(e plan.Expr) bool { return keyOf(e, inner.fills) != nil }) {
		return nil
	}
	return rows
}

// listedRows is semiJoinOf for a search's x IN (an uncorrelated subquery), if
// indexes serve it from both sides. A walk then need not read all of the subquery.
func (p *planner) listedRows(scan *plan.Scan, e *plan.Quantified) plan.Node {
	q := eval.ListingSubquery(e.Test.Args[1])
	if scan.Nearest == nil || q == nil || p.bestAccess(scan, []plan.Expr{e}).lookup == nil {
		return nil
	}
	test := *e.Test
	test.Args = []plan.Expr{test.Args[0], q.Value}
	inner := newRegion(nil)
	inner.add(q.Input)
	served := func(conditions ...plan.Expr) bool {
		return slices.ContainsFunc(inner.inputs, func(input plan.Node) bool {
			table, ok := input.(*plan.Scan)
			return ok && p.bestAccess(table, inner.resolved(conditions)).share <= listShare
		})
	}
	alone, _ := split(inner.resolved(inner.conditions), func(e plan.Expr) bool {
		return slices.ContainsFunc(inner.inputs, func(input plan.Node) bool { return readsOnly(e, fillsOf(input)) })
	})
	if !inner.isPlain() || !served(&test) || !served(alone...) {
		return nil
	}
	return plan.Filtered(q.Input, &test)
}

// isPlain reports whether r is an inner join of inputs that a key can be looked up in.
func (r *region) isPlain() bool {
	return len(r.optional) == 0 && len(r.ctes) == 0 && allHashable(r.inputs)
}

func allHashable(inputs []plan.Node) bool {
	return !slices.ContainsFunc(inputs, func(n plan.Node) bool { return !isHashable(n) })
}

func readsOnly(e plan.Expr, slots slotSet) bool {
	return !slices.ContainsFunc(plan.Reads(e), func(slot plan.Slot) bool { return !slots.has(slot) })
}
