package operator

import "yisql/internal/lang/plan"

// cte computes a common table expression's rows as its readers ask for them.
type cte struct {
	node       *plan.CTE
	body, step branch
	seen       keyCounts

	// source is the branch being read; nil before the first row.
	source *branch
	done   bool
	// err is why it cannot grow. A listing may have ignored it.
	err  error
	key  []byte
	rows rowList
	// The step reads rows[roundStart:roundEnd].
	roundStart, roundEnd int64
}

func (p *Program) cteFor(node *plan.CTE) *cte {
	if c := p.ctes[node]; c != nil {
		return c
	}
	c := &cte{node: node, seen: p.newKeyCounts(), rows: p.newRowList()}
	p.ctes[node] = c // before the step, which reads it
	c.body = p.newBranch(node.Body)
	if node.Step != nil {
		c.step = p.newBranch(*node.Step)
	}
	return c
}

// grow computes one more row, if there is one.
func (c *cte) grow() (grew bool, _ error) {
	if c.err == nil {
		defer c.rows.p.restoreSteps(c.rows.p.liftSteps())
		grew, c.err = c.addRow()
	}
	return grew, c.err
}

func (c *cte) addRow() (bool, error) {
	if c.source == nil {
		c.source = &c.body
		if err := c.body.open(); err != nil {
			return false, err
		}
	}
	for !c.done {
		row, ok, err := c.source.read()
		if err != nil {
			return false, err
		}
		if !ok {
			if err := c.nextRound(); err != nil {
				return false, err
			}
			continue
		}
		if c.node.Distinct {
			c.key = c.source.out.AppendKey(c.key[:0], row)
			if ok, err = c.seen.add(c.key); err != nil {
				return false, err
			}
		}
		if ok {
			return true, c.rows.add(row)
		}
	}
	return false, nil
}

func (c *cte) nextRound() error {
	c.source.close()
	c.roundStart, c.roundEnd = c.roundEnd, c.rows.count
	c.done = c.node.Step == nil || c.roundStart == c.roundEnd
	if c.done {
		return nil
	}
	c.source = &c.step
	return c.step.open()
}

func (c *cte) forget() {
	if c.source != nil {
		c.source.close()
	}
	c.source, c.done, c.roundStart, c.roundEnd = nil, false, 0, 0
	c.err = nil
	c.rows.forget()
	c.seen.forget()
}

func (c *cte) spilled() int64 { return c.rows.spilled() + c.seen.spilled() }

type with struct {
	operator
	ctes []*cte
}

func (p *Program) newWith(n *plan.With) *with {
	w := &with{}
	for _, node := range n.CTEs {
		w.ctes = append(w.ctes, p.cteFor(node))
	}
	w.operator = p.compile(n.Input)
	return w
}

// next finishes the CTEs that write, once the query proper has ended.
func (w *with) next() (bool, error) {
	if ok, err := w.operator.next(); ok || err != nil {
		return ok, err
	}
	for _, c := range w.ctes {
		for more := c.node.Writes; more; {
			var err error
			if more, err = c.grow(); err != nil {
				return false, err
			}
		}
	}
	return false, nil
}

func (w *with) close() {
	w.operator.close()
	for _, c := range w.ctes {
		c.forget()
	}
}

type cteScan struct {
	p      *Program
	cte    *cte
	node   *plan.CTEScan
	at     int64
	reader listReader
}

func (s *cteScan) open() error {
	s.at = 0
	if s.node.Working {
		s.at = s.cte.roundStart
	}
	return nil
}

func (s *cteScan) next() (bool, error) {
	if s.node.Working && s.at == s.cte.roundEnd {
		return false, nil
	}
	if s.at == s.cte.rows.count {
		if ok, err := s.cte.grow(); !ok || err != nil {
			return false, err
		}
	}
	row, err := s.reader.read(&s.cte.rows, s.at)
	if err != nil {
		return false, err
	}
	s.p.put(s.node.Slots, row)
	s.at++
	return true, s.p.tick()
}

func (s *cteScan) close() { s.reader = listReader{} }
