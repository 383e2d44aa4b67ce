package plan

import (
	"slices"

	"yisql/internal/lang/builtin"
)

// Copier duplicates parts of a query that are not yet planned, so that they can
// be planned a second time. A copy fills slots of its own, and gives the same
// rows as its original under any plan. What cannot promise that, such as a LIMIT
// or a volatile function, is refused.
type Copier struct {
	newSlot func() Slot
	slots   map[Slot]Slot
	ctes    map[*CTE]*CTE
	refused bool
}

// NewCopier returns a Copier that takes its slots from newSlot.
func NewCopier(newSlot func() Slot) *Copier {
	return &Copier{newSlot: newSlot, slots: map[Slot]Slot{}, ctes: map[*CTE]*CTE{}}
}

// Refused reports whether anything so far could not be copied. The copies are then of no use.
func (c *Copier) Refused() bool { return c.refused }

// Node copies a tree.
func (c *Copier) Node(n Node) Node {
	copied := c.shallow(n)
	if copied == nil {
		c.refused = true
		return n
	}
	for _, input := range InputRefs(copied) {
		*input = c.Node(*input)
	}
	for _, e := range ExpressionRefs(copied) {
		*e = c.Expr(*e)
	}
	return copied
}

// Expr copies an expression, to read the slots of the trees copied so far.
func (c *Copier) Expr(e Expr) Expr {
	return Rewrite(e, func(e Expr) Expr {
		switch e := e.(type) {
		case *Column:
			if slot, ok := c.slots[e.Slot]; ok {
				return &Column{Typed: e.Typed, Slot: slot, Table: e.Table, Name: e.Name}
			}
		case *Subquery:
			return c.subquery(e)
		case *Invoke:
			c.refused = c.refused || e.Volatile
		}
		if f := callee(e); f != nil && f.Volatility == builtin.Volatile {
			c.refused = true
		}
		return nil
	})
}

// subquery shares one that runs only once, unless it may read what was copied.
func (c *Copier) subquery(q *Subquery) Expr {
	if !q.Correlated && len(c.ctes) == 0 && !c.renames(Reads(q)) {
		return q
	}
	copied := *q
	copied.Input = c.Node(q.Input)
	copied.Value, copied.Outer, copied.Inner = c.Expr(q.Value), c.Expr(q.Outer), c.Expr(q.Inner)
	return &copied
}

func (c *Copier) renames(slots []Slot) bool {
	return slices.ContainsFunc(slots, func(slot Slot) bool {
		_, ok := c.slots[slot]
		return ok
	})
}

// shallow copies n but for its inputs and expressions, or returns nil.
func (c *Copier) shallow(n Node) Node {
	switch n := n.(type) {
	case *Scan:
		if n.Filter == nil && n.Lookup == nil && n.Listing == nil && n.Nearest == nil {
			copied := *n
			copied.Slots, copied.RowSlot = c.renameAll(n.Slots), c.rename(n.RowSlot)
			return &copied
		}
	case *Filter:
		return new(*n)
	case *Join:
		if len(n.LeftKeys) == 0 {
			return new(*n)
		}
	case *Project:
		copied := &Project{Input: n.Input, Narrow: n.Narrow}
		for _, a := range n.Assignments {
			copied.Assignments = append(copied.Assignments, Assignment{c.rename(a.Slot), a.Value})
		}
		return copied
	case *Values:
		copied := &Values{Slots: c.renameAll(n.Slots)}
		for _, row := range n.Rows {
			copied.Rows = append(copied.Rows, slices.Clone(row))
		}
		return copied
	case *FunctionScan:
		copied := &FunctionScan{Ordinality: c.rename(n.Ordinality)}
		for _, f := range n.Functions {
			copied.Functions = append(copied.Functions, TableFunction{f.Call, c.renameAll(f.Slots), f.Spread, f.Single})
		}
		return copied
	case *SetOperation:
		copied := &SetOperation{Kind: n.Kind, All: n.All, Slots: c.renameAll(n.Slots)}
		for _, branch := range n.Branches {
			copied.Branches = append(copied.Branches, Branch{branch.Input, slices.Clone(branch.Output)})
		}
		return copied
	case *With:
		copied := &With{Input: n.Input}
		for _, cte := range n.CTEs {
			copied.CTEs = append(copied.CTEs, c.cte(cte))
		}
		return copied
	case *CTEScan:
		return c.cteScan(n)
	}
	return nil
}

func (c *Copier) cte(cte *CTE) *CTE {
	copied := new(*cte)
	c.ctes[cte] = copied
	if cte.Step != nil {
		copied.Step = new(*cte.Step)
	}
	for _, branch := range copied.Branches() {
		branch.Input, branch.Output = c.Node(branch.Input), slices.Clone(branch.Output)
		for i, e := range branch.Output {
			branch.Output[i] = c.Expr(e)
		}
	}
	return copied
}

// cteScan reads the same kept rows as n, unless their CTE was copied too.
func (c *Copier) cteScan(n *CTEScan) Node {
	cte := c.ctes[n.CTE]
	if cte == nil {
		if !SameEachRun(n) {
			return nil
		}
		cte = n.CTE
	}
	return &CTEScan{CTE: cte, Working: n.Working, Slots: c.renameAll(n.Slots)}
}

func (c *Copier) rename(slot Slot) Slot {
	if slot == NoSlot {
		return slot
	}
	if _, ok := c.slots[slot]; !ok {
		c.slots[slot] = c.newSlot()
	}
	return c.slots[slot]
}

func (c *Copier) renameAll(slots []Slot) []Slot {
	renamed := make([]Slot, len(slots))
	for i, slot := range slots {
		renamed[i] = c.rename(slot)
	}
	return renamed
}

// SameEachRun reports whether n gives the same rows, and has no other effect,
// whenever it runs with the same values in the slots that it reads from outside.
func SameEachRun(n Node) bool {
	same := !Volatile(&Subquery{Input: n, Correlated: true})
	var inside []*CTE
	d := descent{expr: func(Expr) bool { return same }}
	d.node = func(n Node) {
		switch n := n.(type) {
		case *Insert, *Update, *Delete, *LockRows:
			same = false
		case *With:
			inside = append(inside, n.CTEs...)
		case *CTEScan:
			// The last round of a recursion around n changes from one run to the next.
			same = same && (!n.Working || slices.Contains(inside, n.CTE))
			inside = append(inside, n.CTE)
		}
	}
	d.enterNode(n)
	return same
}
