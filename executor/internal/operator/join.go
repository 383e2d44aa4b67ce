package operator

import (
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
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
			j.leftDone = !ok
			if j.leftDone {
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
			j.matched = true
			if j.kind == plan.FullJoin {
				err = j.hash.match()
			}
			return err == nil, err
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

func (j *join) spilled() int64 {
	if j.hash == nil {
		return 0
	}
	return j.hash.spilled()
}
