package planner

import (
	"slices"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/methods"
)

// indexes returns those of a scan's table that hold every row that meets the
// conditions, in terms of the scan's slots.
func (p *planner) indexes(scan *plan.Scan, conditions []plan.Expr) (usable []plan.IndexRule) {
	rules, known := p.scanIndexes[scan]
	if !known {
		if _, known := p.tableIndexes[scan.Table]; !known {
			p.tableIndexes[scan.Table] = p.Indexes(scan.Table)
		}
		for _, rule := range p.tableIndexes[scan.Table] {
			rules = append(rules, overScan(rule, scan))
		}
		p.scanIndexes[scan] = rules
	}
	for _, rule := range rules {
		if covers(rule, conditions) {
			usable = append(usable, rule)
		}
	}
	return usable
}

// overScan moves a rule from a table's own frame to the slots of a scan.
func overScan(rule plan.IndexRule, scan *plan.Scan) plan.IndexRule {
	move := func(e plan.Expr) plan.Expr {
		return simplify(plan.Rewrite(e, func(e plan.Expr) plan.Expr {
			if c, ok := e.(*plan.Column); ok && int(c.Slot) < len(scan.Slots) {
				return &plan.Column{Typed: c.Typed, Slot: scan.Slots[c.Slot], Table: scan.Alias, Name: c.Name}
			}
			return nil
		}))
	}
	moved := plan.IndexRule{Index: rule.Index, Predicate: move(rule.Predicate)}
	for _, key := range rule.Keys {
		moved.Keys = append(moved.Keys, move(key))
	}
	return moved
}

// Describes reports whether an ON CONFLICT target, bound over the slots of scan,
// names an index: it has the same keys in any order, and implies its predicate.
func Describes(rule plan.IndexRule, scan *plan.Scan, keys []plan.Expr, where plan.Expr) bool {
	rule, keys = overScan(rule, scan), slices.Clone(keys)
	for i := range keys {
		keys[i] = simplify(keys[i])
	}
	within := func(list, other []plan.Expr) bool {
		return !slices.ContainsFunc(list, func(e plan.Expr) bool {
			return !slices.ContainsFunc(other, func(o plan.Expr) bool { return sameKey(e, o) })
		})
	}
	return within(keys, rule.Keys) && within(rule.Keys, keys) && covers(rule, plan.Conjuncts(simplify(where)))
}

func covers(rule plan.IndexRule, conditions []plan.Expr) bool {
	for _, part := range plan.Conjuncts(rule.Predicate) {
		// A derived index has no entry for NULL in any case.
		if is, ok := part.(*plan.Is); ok && methods.Of(rule.Index).Derived != nil && isNotNull(is) && plan.NullWith(rule.Keys[0], is.Arg) {
			continue
		}
		if !isTrue(part) && !slices.ContainsFunc(conditions, func(c plan.Expr) bool { return implies(c, part) }) {
			return false
		}
	}
	return true
}

func isNotNull(is *plan.Is) bool { return is.Negated && is.Value.IsNull() }

// implies reports whether conclusion is sure to hold where premise does.
func implies(premise, conclusion plan.Expr) bool {
	if plan.Equal(premise, conclusion) {
		return true
	}
	if or, ok := conclusion.(*plan.Logic); ok && or.Op == plan.Or {
		return slices.ContainsFunc(or.Args, func(e plan.Expr) bool { return implies(premise, e) })
	}
	if is, ok := conclusion.(*plan.Is); ok && isNotNull(is) {
		return plan.NullWith(premise, is.Arg)
	}
	for _, given := range comparisons(premise) {
		for _, wanted := range comparisons(conclusion) {
			if sameKey(given.left, wanted.left) && given.narrows(wanted) {
				return true
			}
		}
	}
	return false
}

// mirrored gives, for each comparison, the one that holds with the sides swapped.
var mirrored = map[string]string{"=": "=", "<>": "<>", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

// comparison is left operator right, or with list left = ANY (right).
type comparison struct {
	left, right plan.Expr
	operator    string
	list        bool
}

// comparisons returns the ways in which a condition can be read as one.
func comparisons(e plan.Expr) []comparison {
	switch e := e.(type) {
	case *plan.Call:
		if name := e.Function.Name; e.Operator && mirrored[name] != "" {
			return []comparison{{e.Args[0], e.Args[1], name, false}, {e.Args[1], e.Args[0], mirrored[name], false}}
		}
	case *plan.Quantified:
		if e.Test.Function.Name == "=" && !e.All {
			return []comparison{{e.Test.Args[0], e.Test.Args[1], "=", true}}
		}
	case *plan.Column:
		return []comparison{{e, boolean(true), "=", false}}
	}
	return nil
}

func (c comparison) valueType() *types.Type {
	if c.list {
		return typeOf(c.right).Elem
	}
	return typeOf(c.right)
}

// literals returns the right side's values, or nil if they are not constants.
func (c comparison) literals() []types.Value {
	literal, ok := c.right.(*plan.Const)
	switch {
	case !ok || literal.Value.IsNull():
		return nil
	case c.list:
		return slices.DeleteFunc(literal.Value.Elements(), types.Value.IsNull)
	}
	return []types.Value{literal.Value}
}

// narrows reports whether every value that passes c passes wider too.
func (c comparison) narrows(wider comparison) bool {
	given, limits := c.literals(), wider.literals()
	if len(given) == 0 || !shareKeys(c.valueType(), wider.valueType()) || c.operator == "<>" {
		return false
	}
	operator := wider.operator
	if c.operator != "=" {
		if operator[0] != c.operator[0] || operator == "<>" {
			return false
		}
		if len(c.operator) == 1 {
			operator = c.operator + "="
		}
	}
	return !slices.ContainsFunc(given, func(v types.Value) bool {
		return !slices.ContainsFunc(limits, func(limit types.Value) bool { return holds(operator, c.valueType().Compare(v, limit)) })
	})
}

func holds(operator string, order int) bool {
	switch {
	case order < 0:
		return operator[0] == '<'
	case order > 0:
		return operator[0] == '>' || operator == "<>"
	}
	return operator[len(operator)-1] == '='
}

// keyFamilies lists the types whose keys are alike, each narrowest first.
var keyFamilies = [][]*types.Type{
	{types.Int2, types.Int4, types.Int8},
	{types.Float4, types.Float8},
	{types.Name, types.Varchar, types.Text},
}

// shareKeys reports whether values of two types compare as their keys do.
func shareKeys(a, b *types.Type) bool {
	return a == b && a.Ordered() || widens(a, b) || widens(b, a)
}

func widens(from, to *types.Type) bool {
	return slices.ContainsFunc(keyFamilies, func(family []*types.Type) bool {
		i := slices.Index(family, from)
		return i >= 0 && i <= slices.Index(family, to)
	})
}

// bare strips the casts that change no value's key.
func bare(e plan.Expr) plan.Expr {
	for {
		c, ok := e.(*plan.Cast)
		if !ok || c.Mod != types.NoMod || c.Type != typeOf(c.Arg) && !widens(typeOf(c.Arg), c.Type) {
			return e
		}
		e = c.Arg
	}
}

func sameKey(a, b plan.Expr) bool { return plan.Equal(bare(a), bare(b)) }
