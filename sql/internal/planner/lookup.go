package planner

import (
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/store/index/methods"
)

// access is one way to find a scan's rows.
type access struct {
	lookup *plan.Lookup
	// share is a guess at the part of the table that it reads.
	share float64
	// unique means that it finds at most one row.
	unique bool
}

// The guessed share of rows that pass a condition.
const (
	uniqueShare = 1e-9
	equalShare  = 0.01
	listShare   = 0.03
	rangeShare  = 0.3
	// partialShare is that of a partial index's predicate.
	partialShare = 0.5
)

func (p *planner) placeScan(scan *plan.Scan, conditions []plan.Expr) plan.Node {
	if h := p.hashingOf(scan, conditions); h != nil {
		return p.placeHashed(scan, h)
	}
	if scan.Policy != nil {
		return p.placeRestricted(scan, conditions)
	}
	conditions = p.withProbes(scan, slices.Clone(conditions))
	p.chooseAccess(scan, conditions)
	scan.Filter = plan.Connect(plan.And, cheapFirst(append(conditions, plan.Conjuncts(scan.Filter)...)))
	scan.Tids = tidRange(scan)
	return scan
}

func (p *planner) chooseAccess(scan *plan.Scan, conditions []plan.Expr) {
	unserved := p.placeKeyCondition(scan, conditions)
	if scan.Lookup == nil {
		scan.Lookup = p.scanAccess(scan, unserved).lookup
	}
	if scan.Listing == nil {
		scan.Listing = p.listingOf(scan, unserved)
	}
}

// scanAccess is bestAccess, but in a tree that runs many times it prefers a key
// that changes between runs to one that would find the same rows in each.
func (p *planner) scanAccess(scan *plan.Scan, conditions []plan.Expr) access {
	best := p.bestAccess(scan, conditions)
	if !p.rerun || best.unique {
		return best
	}
	own := fillsOf(scan)
	_, changing := split(conditions, func(e plan.Expr) bool { return readsOnly(e, own) })
	if slices.ContainsFunc(changing, func(e plan.Expr) bool { return serves(best.lookup, e) }) {
		return best
	}
	if other := p.bestAccess(scan, changing); other.share <= listShare {
		return other
	}
	return best
}

func (p *planner) bestAccess(scan *plan.Scan, conditions []plan.Expr) access {
	best := access{share: 1}
	if len(conditions) == 0 {
		return best
	}
	usable := keyConditions(scan, conditions)
	for _, c := range usable {
		if id, ok := c.left.(*plan.Column); ok && id.Slot == scan.RowSlot && c.operator == "=" {
			return access{&plan.Lookup{Equal: []plan.Match{{Value: c.right, Any: c.list}}}, uniqueShare, !c.list}
		}
	}
	for _, rule := range p.indexes(scan, conditions) {
		var a access
		switch method := methods.Of(rule.Index); {
		case method.Sorted:
			a = treeAccess(rule, usable)
		case method.Operators != nil:
			a = invertedAccess(rule, scan, conditions)
		}
		if a.lookup != nil && a.share < best.share {
			best = a
		}
	}
	return best
}

// keyConditions returns the comparisons whose right side is known before the scan starts.
func keyConditions(scan *plan.Scan, conditions []plan.Expr) (usable []comparison) {
	own := fillsOf(scan)
	for _, condition := range conditions {
		for _, c := range comparisons(condition) {
			if shareKeys(typeOf(c.left), c.valueType()) && !own.readBy(c.right) && !plan.Volatile(c.right) {
				usable = append(usable, c)
			}
		}
	}
	return usable
}

func treeAccess(rule plan.IndexRule, usable []comparison) access {
	a := access{lookup: &plan.Lookup{Index: rule.Index}, share: 1, unique: rule.Index.Unique}
	if rule.Predicate != nil {
		a.share = partialShare
	}
	for _, key := range rule.Keys {
		var match *plan.Match
		var low, high *plan.Bound
		for _, c := range usable {
			if !sameKey(c.left, key) {
				continue
			}
			switch c.operator {
			case "=":
				if match == nil || match.Any && !c.list {
					match = &plan.Match{Value: c.right, Any: c.list}
				}
			case ">", ">=":
				low = &plan.Bound{Value: c.right, Inclusive: c.operator == ">="}
			case "<", "<=":
				high = &plan.Bound{Value: c.right, Inclusive: c.operator == "<="}
			}
		}
		if match == nil {
			a.lookup.Low, a.lookup.High, a.unique = low, high, false
			for _, bound := range []*plan.Bound{low, high} {
				if bound != nil {
					a.share *= rangeShare
				}
			}
			return a
		}
		a.lookup.Equal, a.unique = append(a.lookup.Equal, *match), a.unique && !match.Any
		a.share *= equalShare
		if match.Any {
			a.share *= listShare / equalShare
		}
	}
	if a.unique {
		a.share = uniqueShare
	} else if rule.Index.Unique {
		a.share *= equalShare
	}
	return a
}

func invertedAccess(rule plan.IndexRule, scan *plan.Scan, conditions []plan.Expr) access {
	own, operators := fillsOf(scan), methods.Of(rule.Index).Operators(rule.Index)
	swapped := map[string]string{"<@": "@>", "&&": "&&", "=": "=", "@@": "@@", "@@@": "@@@", "%": "%", "<%": "%>", "<<%": "%>>"}
	for _, condition := range conditions {
		call, ok := condition.(*plan.Call)
		if !ok || !call.Operator || len(call.Args) != 2 {
			continue
		}
		operator, key, query := call.Function.Name, call.Args[0], call.Args[1]
		if !sameKey(key, rule.Keys[0]) {
			operator, key, query = swapped[operator], query, key
		}
		if slices.Contains(operators, operator) && sameKey(key, rule.Keys[0]) && !own.readBy(query) && !plan.Volatile(query) {
			return access{lookup: &plan.Lookup{Index: rule.Index, Operator: operator, Query: query}, share: listShare}
		}
	}
	return access{}
}

// orderedLookup returns a lookup that yields the rows in the order of keys, or
// nil if it is better to find them some other way and sort them.
func (p *planner) orderedLookup(scan *plan.Scan, conditions []plan.Expr, keys []plan.SortKey, partial bool) *plan.Lookup {
	if p.NoIndexScan {
		return nil
	}
	best, usable := p.bestAccess(scan, conditions), keyConditions(scan, conditions)
	var chosen access
	for _, rule := range p.indexes(scan, conditions) {
		if !methods.Of(rule.Index).Sorted {
			continue
		}
		a := treeAccess(rule, usable)
		asGood := best.lookup != nil && a.share <= best.share
		worthIt := asGood || partial && best.share >= rangeShare*rangeShare
		if worthIt && (chosen.lookup == nil || a.share < chosen.share) && arrange(a.lookup, rule, scan.Table, keys) {
			chosen = a
		}
	}
	return chosen.lookup
}

// arrange sets a lookup's direction to give the order of keys, if either does.
func arrange(lookup *plan.Lookup, rule plan.IndexRule, table *catalog.Table, keys []plan.SortKey) bool {
	for i, part := range rule.Index.Keys {
		if len(keys) == 0 {
			break
		}
		fixed := i < len(lookup.Equal) && !lookup.Equal[i].Any
		matches := sameKey(keys[0].Value, rule.Keys[i])
		if fixed {
			if matches {
				keys = keys[1:]
			}
			continue
		}
		reverse := keys[0].Descending != part.Descending
		nullsAgree := (keys[0].NullsFirst != part.NullsFirst) == reverse || part.Column >= 0 && table.Columns[part.Column].NotNull
		if !matches || !nullsAgree || lookup.Ordered && reverse != lookup.Reverse {
			return false
		}
		lookup.Ordered, lookup.Reverse, keys = true, reverse, keys[1:]
	}
	return len(keys) == 0
}
