package plan

import (
	"reflect"
	"slices"

	"yisql/internal/lang/builtin"
)

// Walk visits e and, wherever visit returns true, its operands. It does not
// enter subqueries. A nil e has nothing to visit.
func Walk(e Expr, visit func(Expr) bool) {
	if e == nil || !visit(e) {
		return
	}
	for _, operand := range operands(e) {
		Walk(*operand, visit)
	}
}

// MapOperands returns e with f applied to each direct operand. It copies e if
// one changes.
func MapOperands(e Expr, f func(Expr) Expr) Expr {
	var changed []*Expr
	for i, operand := range operands(e) {
		if *operand == nil {
			continue
		}
		if mapped := f(*operand); mapped != *operand {
			if changed == nil {
				e = clone(e)
				changed = operands(e)
			}
			*changed[i] = mapped
		}
	}
	return e
}

// Rewrite replaces each outermost part of e for which replace returns
// something other than nil. It does not enter subqueries, nor change e.
func Rewrite(e Expr, replace func(Expr) Expr) Expr {
	if e == nil {
		return nil
	}
	if replacement := replace(e); replacement != nil {
		return replacement
	}
	return MapOperands(e, func(operand Expr) Expr { return Rewrite(operand, replace) })
}

// Equal reports whether two expressions are built alike. A subquery equals
// only itself.
func Equal(a, b Expr) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	if reflect.TypeOf(a) != reflect.TypeOf(b) || a.Result() != b.Result() ||
		callee(a) != callee(b) || attributes(a) != attributes(b) {
		return false
	}
	if x, ok := a.(*Checked); ok { // its tests follow from its type
		return Equal(x.Arg, b.(*Checked).Arg)
	}
	if x, ok := a.(*Let); ok {
		y := b.(*Let)
		return Equal(x.Value, y.Value) && Equal(x.Body, y.bodyWith(&Column{Typed: x.Value.Result(), Slot: x.Slot}))
	}
	return slices.EqualFunc(operands(a), operands(b), func(x, y *Expr) bool { return Equal(*x, *y) })
}

// bodyWith returns the body with value in the place of the slot.
func (l *Let) bodyWith(value Expr) Expr {
	return Rewrite(l.Body, func(e Expr) Expr {
		if c, ok := e.(*Column); ok && c.Slot == l.Slot {
			return value
		}
		return nil
	})
}

// Volatile reports whether evaluating e twice on one row may differ from
// evaluating it once.
func Volatile(e Expr) bool { return Volatility(e) == builtin.Volatile }

// Volatility returns that of the least constant part of e. An uncorrelated
// subquery runs only once, and so is stable whatever its rows come from.
func Volatility(e Expr) builtin.Volatility {
	worst := builtin.Immutable
	d := descent{expr: func(e Expr) bool {
		if f := callee(e); f != nil {
			worst = max(worst, f.Volatility)
		}
		switch e := e.(type) {
		case *Invoke:
			worst = max(worst, e.volatility())
		case *Subquery:
			worst = max(worst, builtin.Stable)
			return e.Correlated
		}
		return true
	}}
	d.enterExpr(e)
	return worst
}

func (e *Invoke) volatility() builtin.Volatility {
	switch {
	case e.Volatile:
		return builtin.Volatile
	case e.Immutable:
		return builtin.Immutable
	}
	return builtin.Stable
}

// NeedsSession reports whether e reads a table or asks about the session. It
// goes by the bodies of SQL functions, whatever they are declared to be.
func NeedsSession(e Expr) (needs bool) {
	var d descent
	d.node = func(n Node) {
		_, virtual := n.(*VirtualScan)
		needs = needs || virtual
	}
	d.expr = func(e Expr) bool {
		if f := callee(e); f != nil && f.NeedsSession {
			needs = true
		}
		if call, ok := e.(*Invoke); ok {
			needs = needs || call.Routine != nil
			for _, query := range call.Body {
				needs = needs || len(query.Tables) > 0
				d.enterNode(query.Root)
				for _, output := range query.Output {
					d.enterExpr(output)
				}
			}
		}
		return !needs
	}
	d.enterExpr(e)
	return needs
}

// Reads lists in order the slots that e reads and does not itself fill, in its
// subqueries too.
func Reads(e Expr) []Slot { return freeSlots(func(d *descent) { d.enterExpr(e) }) }

// OuterReads lists in order the slots that n reads from outside itself.
func OuterReads(n Node) []Slot { return freeSlots(func(d *descent) { d.enterNode(n) }) }

func freeSlots(start func(*descent)) []Slot {
	var read, filled []Slot
	start(&descent{
		node: func(n Node) { filled = append(filled, ownSlots(n)...) },
		expr: func(e Expr) bool {
			switch e := e.(type) {
			case *Column:
				read = append(read, e.Slot)
			case *Checked:
				filled = append(filled, e.Slot)
			case *Let:
				filled = append(filled, e.Slot)
			}
			return true
		},
	})
	slices.Sort(read)
	slices.Sort(filled)
	return slices.DeleteFunc(slices.Compact(read), func(s Slot) bool {
		_, inside := slices.BinarySearch(filled, s)
		return inside
	})
}

// descent visits everything below a node or an expression. Subqueries and CTEs
// may be shared, and are entered once.
type descent struct {
	expr func(Expr) bool
	node func(Node)
	seen map[any]bool
}

func (d *descent) enterExpr(e Expr) {
	Walk(e, func(e Expr) bool {
		if !d.expr(e) {
			return false
		}
		if q, ok := e.(*Subquery); ok && d.first(q) {
			d.enterNode(q.Input)
			d.enterExpr(q.Value)
		}
		return true
	})
}

func (d *descent) enterNode(n Node) {
	if d.node != nil {
		d.node(n)
	}
	for _, e := range Expressions(n) {
		d.enterExpr(e)
	}
	for _, input := range Inputs(n) {
		d.enterNode(input)
	}
	switch n := n.(type) {
	case *CTEScan:
		d.enterCTE(n.CTE)
	case *With:
		for _, cte := range n.CTEs {
			d.enterCTE(cte)
		}
	}
}

func (d *descent) enterCTE(cte *CTE) {
	if !d.first(cte) {
		return
	}
	for _, branch := range cte.Branches() {
		d.enterNode(branch.Input)
		for _, e := range branch.Output {
			d.enterExpr(e)
		}
	}
}

func (d *descent) first(shared any) bool {
	if d.seen[shared] {
		return false
	}
	if d.seen == nil {
		d.seen = map[any]bool{}
	}
	d.seen[shared] = true
	return true
}
