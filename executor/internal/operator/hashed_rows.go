package operator

import "yisql/internal/lang/plan"

// passesBeforeHashing is about what building a hash table costs, in passes over its rows.
const passesBeforeHashing = 2

// hashedRows passes its input on until that has cost as much as hashing it, so
// a subquery that runs once or finds its row early builds nothing. From then on
// it yields only the rows that have the key.
type hashedRows struct {
	p     *Program
	input operator
	hash  *hashedSide
	// current is input or hash while it is open.
	current operator
	// guess is the plan's size of the input, which stands in for pass until one has ended.
	guess int64
	// spent counts the steps of all passes, and inPass those of the last.
	spent, inPass, pass int64
	// built is for EXPLAIN ANALYZE.
	built bool
}

func (p *Program) newHashedRows(n *plan.Hashed) *hashedRows {
	h := &hashedRows{p: p, input: p.compile(n.Input), guess: n.Rows, pass: n.Rows}
	h.hash = &hashedSide{
		ledger: ledger{p: p}, input: h.input, slots: n.Input.Fills(),
		keys: p.frame.List(n.Keys), probeKeys: p.frame.List(n.Probes),
	}
	p.resets = append(p.resets, func() {
		h.hash.forget()
		h.spent, h.pass = 0, h.guess
	})
	return h
}

func (h *hashedRows) open() error {
	h.current, h.inPass = h.input, 0
	if h.spent < passesBeforeHashing*h.pass {
		return h.input.open()
	}
	h.current, h.built = h.hash, true
	if err := h.hash.build(); err != nil {
		h.hash.forget() // a listing that ran out of steps will be back
		return err
	}
	return h.hash.open()
}

func (h *hashedRows) next() (bool, error) {
	if h.current != h.input {
		return h.hash.next()
	}
	before := h.p.ticks
	ok, err := h.input.next()
	steps := int64(h.p.ticks - before)
	h.spent, h.inPass = h.spent+steps, h.inPass+steps
	if !ok && err == nil {
		h.pass = h.inPass
	}
	return ok, err
}

func (h *hashedRows) close() {
	if h.current != nil {
		h.current.close()
		h.current = nil
	}
}

func (h *hashedRows) spilled() int64 { return h.hash.spilled() }
