package plan

import "slices"

// ownSlots lists the slots that n itself writes.
func ownSlots(n Node) []Slot {
	switch n := n.(type) {
	case *Project:
		return assignedSlots(n.Assignments)
	case *Window:
		return callSlots(n.Functions)
	case *Insert:
		if c := n.OnConflict; c != nil {
			return used(n.written(), c.Existing, c.Excluded)
		}
	case *Update:
		return n.written()
	case *Delete:
		return n.written()
	case *Filter, *Join, *Hashed, *Sort, *Limit, *Unique, *With, *LockRows:
		return nil
	}
	return n.Fills()
}

// used joins lists of slots into a new one, without NoSlot.
func used(lists ...[]Slot) []Slot {
	return slices.DeleteFunc(slices.Concat(lists...), func(s Slot) bool { return s == NoSlot })
}

func assignedSlots(assignments []Assignment) []Slot {
	slots := make([]Slot, len(assignments))
	for i, a := range assignments {
		slots[i] = a.Slot
	}
	return slots
}

func callSlots(calls []AggregateCall) []Slot {
	slots := make([]Slot, len(calls))
	for i, c := range calls {
		slots[i] = c.Slot
	}
	return slots
}

func (t *Target) written() []Slot { return used(t.Slots, []Slot{t.RowSlot}) }

// Fills implements Node.
func (n *Scan) Fills() []Slot {
	if n.Nearest != nil {
		return used(n.Slots, []Slot{n.RowSlot, n.Nearest.Distance})
	}
	return used(n.Slots, []Slot{n.RowSlot})
}

// Fills implements Node.
func (n *FunctionScan) Fills() []Slot {
	var slots []Slot
	for _, f := range n.Functions {
		slots = append(slots, f.Slots...)
	}
	return used(slots, []Slot{n.Ordinality})
}

// Fills implements Node.
func (n *Project) Fills() []Slot {
	if n.Narrow {
		return assignedSlots(n.Assignments)
	}
	return append(n.Input.Fills(), assignedSlots(n.Assignments)...)
}

// Fills implements Node.
func (n *Values) Fills() []Slot { return used(n.Slots) }

// Fills implements Node.
func (n *SetOperation) Fills() []Slot { return used(n.Slots) }

// Fills implements Node.
func (n *CTEScan) Fills() []Slot { return used(n.Slots) }

// Fills implements Node.
func (n *VirtualScan) Fills() []Slot { return used(n.Slots) }

// Fills implements Node.
func (n *CopyRows) Fills() []Slot { return used(n.Slots) }

// Fills implements Node.
func (n *Filter) Fills() []Slot { return n.Input.Fills() }

// Fills implements Node.
func (n *Hashed) Fills() []Slot { return n.Input.Fills() }

// Fills implements Node.
func (n *Sort) Fills() []Slot { return n.Input.Fills() }

// Fills implements Node.
func (n *Limit) Fills() []Slot { return n.Input.Fills() }

// Fills implements Node.
func (n *Unique) Fills() []Slot { return n.Input.Fills() }

// Fills implements Node.
func (n *With) Fills() []Slot { return n.Input.Fills() }

// Fills implements Node.
func (n *LockRows) Fills() []Slot { return n.Input.Fills() }

// Fills implements Node.
func (n *Join) Fills() []Slot { return append(n.Left.Fills(), n.Right.Fills()...) }

// Fills implements Node.
func (n *Aggregate) Fills() []Slot {
	return append(assignedSlots(n.Groups), callSlots(n.Aggregates)...)
}

// Fills implements Node.
func (n *Window) Fills() []Slot { return append(n.Input.Fills(), callSlots(n.Functions)...) }

// Fills implements Node.
func (n *Insert) Fills() []Slot { return n.written() }

// Fills implements Node.
func (n *Update) Fills() []Slot { return append(n.Input.Fills(), n.written()...) }

// Fills implements Node.
func (n *Delete) Fills() []Slot { return append(n.Input.Fills(), n.written()...) }
