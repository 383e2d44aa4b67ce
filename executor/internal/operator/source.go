package operator

import (
	"errors"
	"io"

	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// The operators of this file yield rows that are not stored in a table.

type values struct {
	p     *Program
	slots []plan.Slot
	rows  []*eval.List
	at    int
}

func (p *Program) newValues(n *plan.Values) *values {
	v := &values{p: p, slots: n.Slots, rows: make([]*eval.List, len(n.Rows))}
	for i, row := range n.Rows {
		v.rows[i] = p.frame.List(row)
	}
	return v
}

func (v *values) open() error {
	v.at = 0
	return nil
}

func (v *values) next() (bool, error) {
	if v.at == len(v.rows) {
		return false, nil
	}
	row, err := v.rows[v.at].Eval()
	if err != nil {
		return false, err
	}
	v.at++
	v.p.put(v.slots, row)
	return true, v.p.tick()
}

func (v *values) close() {}

type virtualScan struct {
	p    *Program
	node *plan.VirtualScan
	// rows are kept for the whole execution, however often it is opened.
	rows     [][]types.Value
	computed bool
	at       int
}

func (p *Program) newVirtualScan(n *plan.VirtualScan) *virtualScan {
	v := &virtualScan{p: p, node: n}
	p.resets = append(p.resets, func() { v.rows, v.computed = nil, false })
	return v
}

func (v *virtualScan) open() (err error) {
	v.at = 0
	if !v.computed {
		v.rows, err = v.p.env.Host.VirtualRows(v.p.ctx, v.node.Table)
		v.computed = true
	}
	return err
}

func (v *virtualScan) next() (bool, error) {
	if v.at == len(v.rows) {
		return false, nil
	}
	v.p.put(v.node.Slots, v.rows[v.at])
	v.at++
	return true, v.p.tick()
}

func (v *virtualScan) close() {}

type copyRows struct {
	p     *Program
	slots []plan.Slot
	row   []types.Value
}

func (c *copyRows) open() error { return nil }

func (c *copyRows) next() (bool, error) {
	if err := c.p.Copy.Read(c.row); err != nil {
		if errors.Is(err, io.EOF) {
			err = nil
		}
		return false, err
	}
	c.p.put(c.slots, c.row)
	return true, c.p.tick()
}

func (c *copyRows) close() {}
