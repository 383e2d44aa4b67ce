package planner

import (
	"slices"

	"yisql/internal/lang/plan"
)

// isHashable reports whether n is stored rows that stay the same for a whole execution.
func isHashable(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Scan:
		return n.Nearest == nil && n.Lookup == nil
	case *plan.VirtualScan:
		return true
	case *plan.CTEScan:
		return len(plan.OuterReads(n)) == 0 && plan.SameEachRun(n)
	}
	return false
}

// keyOf reads a condition as an equality between the own slots, on the left, and
// others. It returns nil if that cannot be done.
func keyOf(condition plan.Expr, own slotSet) *comparison {
	for _, c := range comparisons(condition) {
		if c.operator == "=" && !c.list && shareKeys(typeOf(c.left), typeOf(c.right)) &&
			own.readBy(c.left) && readsOnly(c.left, own) && len(plan.Reads(c.right)) > 0 && !own.readBy(c.right) {
			return &c
		}
	}
	return nil
}

// hashing divides the conditions on rows that are searched again and again.
type hashing struct {
	// below are the same in every run. Above are the rest, with the keys.
	below, above []plan.Expr
	keys         []*comparison
}

// hashingOf returns nil unless n is searched in each run of a subquery by a key
// that no index serves.
func (p *planner) hashingOf(n plan.Node, conditions []plan.Expr) *hashing {
	if !p.rerun || !isHashable(n) || slices.ContainsFunc(conditions, plan.Volatile) {
		return nil
	}
	h, own := &hashing{}, fillsOf(n)
	for _, e := range conditions {
		// A condition that can fail must not overtake one that may be its guard.
		movable := len(h.above) == 0 || cannotFail(e)
		if movable && readsOnly(e, own) {
			h.below = append(h.below, e)
			continue
		}
		h.above = append(h.above, e)
		if key := keyOf(e, own); movable && key != nil {
			h.keys = append(h.keys, key)
		}
	}
	if len(h.keys) == 0 {
		return nil
	}
	if scan, ok := n.(*plan.Scan); ok {
		lookup := p.scanAccess(scan, conditions).lookup
		if p.bestAccess(scan, h.below).unique || slices.ContainsFunc(h.above, func(e plan.Expr) bool { return serves(lookup, e) }) {
			return nil
		}
		if slices.ContainsFunc(h.above, func(e plan.Expr) bool { return p.isIndexedOr(scan, e) }) {
			return nil
		}
	}
	return h
}

// isIndexedOr reports whether e is an OR with an index for each of its arms.
func (p *planner) isIndexedOr(scan *plan.Scan, e plan.Expr) bool {
	return isOr(e) && !slices.ContainsFunc(e.(*plan.Logic).Args, func(arm plan.Expr) bool {
		return p.bestAccess(scan, plan.Conjuncts(arm)).share > listShare
	})
}

func (p *planner) placeHashed(n plan.Node, h *hashing) plan.Node {
	hashed := &plan.Hashed{Rows: int64(p.estimate(n, nil))}
	for _, key := range h.keys {
		hashed.Keys, hashed.Probes = append(hashed.Keys, key.left), append(hashed.Probes, key.right)
	}
	hashed.Input = p.place(n, h.below, demand{})
	return filtered(hashed, h.above)
}

// cannotFail reports whether e only compares values that are at hand.
func cannotFail(e plan.Expr) bool {
	safe := true
	plan.Walk(e, func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Column, *plan.Const, *plan.Param, *plan.Is, *plan.Logic:
		case *plan.Cast:
			safe = safe && bare(e) != plan.Expr(e)
		default:
			safe = safe && len(comparisons(e)) > 0
		}
		return safe
	})
	return safe
}
