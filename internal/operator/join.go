package operator

import (
	"yisql/internal/eval"
	"yisql/internal/plan"
	"yisql/internal/types"
)

// join pairs each left row with its partners. They come from running the right
// side again or, when that is hashed, from a bucket.
type join struct {
	p           *Program
	kind        plan.JoinKind
	left, right operator
	on          func() (bool, error)
	leftSlots   []plan.Slot
	rightSlots  []plan.Slot
	hash        *hashedSide // nil for a loop

	// inRow says that the current left row may have more partners, and matched
	// that it has had one.
	inRow, matched, leftDone bool
}

func (p *Program) newJoin(n *plan.Join) *join {
	j := &join{
		p: p, kind: n.Kind, left: p.compile(n.Left), right: p.compile(n.Right), on: p.frame.Condition(n.On),
		leftSlots: n.Left.Fills(), rightSlots: n.Right.Fills(),
	}
	// A full join must remember its right rows, with or without keys.
	if len(n.RightKeys) > 0 || n.Kind == plan.FullJoin {
		j.hash = &hashedSide{
			ledger: ledger{p: p}, input: j.right, slots: j.rightSlots,
			keys: p.frame.List(n.RightKeys), probeKeys: p.frame.List(n.LeftKeys),
		}
		j.right = j.hash
	}
	return j
}

func (j *join) open() error {
	j.inRow, j.leftDone = false, false
	return j.left.open()
}

func (j *join) next() (bool, error) {
	for !j.leftDone {
		if !j.inRow {
			ok, err := j.left.next()
			if err != nil {
				return false, err
			}
			if j.leftDone = !ok; j.leftDone {
				break
			}
			j.inRow, j.matched = true, false
			if err := j.right.open(); err != nil {
				return false, err
			}
		}
		if ok, err := j.nextPartner(); ok || err != nil {
			return ok, err
		}
		j.inRow = false
		j.right.close()
		if !j.matched && j.kind != plan.InnerJoin {
			j.blank(j.rightSlots)
			return true, nil
		}
	}
	if j.kind != plan.FullJoin {
		return false, nil
	}
	j.blank(j.leftSlots)
	return j.hash.nextUnmatched()
}

func (j *join) nextPartner() (bool, error) {
	for {
		if ok, err := j.right.next(); !ok || err != nil {
			return false, err
		}
		ok, err := j.on()
		if err != nil {
			return false, err
		}
		if ok {
			if j.matched = true; j.hash != nil {
				j.hash.current.matched = true
			}
			return true, nil
		}
	}
}

func (j *join) blank(slots []plan.Slot) {
	for _, slot := range slots {
		j.p.frame.Slots[slot] = types.Null
	}
}

func (j *join) close() {
	j.left.close()
	j.right.close()
	if j.hash != nil {
		j.hash.forget()
	}
}

// hashedSide stands in for a join's right side: opened, it yields the rows
// whose keys equal those of the left row in the frame.
type hashedSide struct {
	ledger
	input           operator
	slots           []plan.Slot
	keys, probeKeys *eval.List

	key     []byte
	buckets map[string][]*hashedRow // nil until built
	rows    []*hashedRow
	bucket  []*hashedRow
	current *hashedRow
}

type hashedRow struct {
	values  []types.Value
	matched bool
}

func (h *hashedSide) build() error {
	if h.buckets != nil {
		return nil
	}
	h.buckets = map[string][]*hashedRow{}
	return drain(h.input, func() error {
		keys, err := h.keys.Eval()
		if err != nil {
			return err
		}
		row := &hashedRow{values: h.p.save(make([]types.Value, 0, len(h.slots)), h.slots)}
		h.rows, h.key = append(h.rows, row), h.keys.AppendKey(h.key[:0], keys)
		if !eval.HasNull(keys) {
			h.buckets[string(h.key)] = append(h.buckets[string(h.key)], row)
		}
		return h.hold(RowSize(row.values) + int64(len(h.key)) + entryOverhead)
	})
}

func (h *hashedSide) open() error {
	if err := h.build(); err != nil {
		return err
	}
	keys, err := h.probeKeys.Eval()
	if err != nil {
		return err
	}
	h.key = h.probeKeys.AppendKey(h.key[:0], keys)
	h.bucket = h.buckets[string(h.key)]
	return nil
}

func (h *hashedSide) next() (bool, error) {
	if len(h.bucket) == 0 {
		return false, nil
	}
	h.current, h.bucket = h.bucket[0], h.bucket[1:]
	h.p.put(h.slots, h.current.values)
	return true, h.p.tick()
}

func (h *hashedSide) close() { h.bucket = nil }

func (h *hashedSide) nextUnmatched() (bool, error) {
	if err := h.build(); err != nil {
		return false, err
	}
	for len(h.rows) > 0 {
		row := h.rows[0]
		if h.rows = h.rows[1:]; !row.matched {
			h.p.put(h.slots, row.values)
			return true, nil
		}
	}
	return false, nil
}

func (h *hashedSide) forget() {
	h.buckets, h.rows, h.current = nil, nil, nil
	h.settle()
}
