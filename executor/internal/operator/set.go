package operator

import (
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// branch is an operator whose rows are read as lists of values.
type branch struct {
	operator
	out *eval.List
}

func (p *Program) newBranch(b plan.Branch) branch {
	return branch{p.compile(b.Input), p.frame.List(b.Output)}
}

func (b branch) read() (row []types.Value, ok bool, err error) {
	ok, err = b.next()
	if !ok || err != nil {
		return nil, false, err
	}
	row, err = b.out.Eval()
	return row, err == nil, err
}

// setOperation streams its branches in turn. For INTERSECT and EXCEPT it first
// counts the rows of the second, and streams only the first.
type setOperation struct {
	node     *plan.SetOperation
	branches []branch
	// seen are the rows yielded, and other those of the second branch.
	seen, other keyCounts

	at  int
	key []byte
}

func (p *Program) newSetOperation(n *plan.SetOperation) *setOperation {
	s := &setOperation{node: n, seen: p.newKeyCounts(), other: p.newKeyCounts()}
	for _, b := range n.Branches {
		s.branches = append(s.branches, p.newBranch(b))
	}
	return s
}

func (s *setOperation) open() error {
	s.at = 0
	if s.node.Kind != plan.Union {
		other := s.branches[1]
		err := drain(other, func() error {
			row, err := other.out.Eval()
			if err != nil {
				return err
			}
			s.key = other.out.AppendKey(s.key[:0], row)
			if s.node.All {
				_, err = s.other.update(s.key, func(count int64) int64 { return count + 1 })
			} else {
				_, err = s.other.add(s.key)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return s.branches[0].open()
}

func (s *setOperation) next() (bool, error) {
	for {
		b := s.branches[s.at]
		row, ok, err := b.read()
		switch {
		case err != nil:
			return false, err
		case ok:
			ok, err = s.admits(b, row)
			if ok || err != nil {
				s.seen.p.put(s.node.Slots, row)
				return err == nil, err
			}
		case s.node.Kind != plan.Union || s.at == len(s.branches)-1:
			return false, nil
		default:
			b.close()
			s.at++
			if err := s.branches[s.at].open(); err != nil {
				return false, err
			}
		}
	}
}

func (s *setOperation) admits(b branch, row []types.Value) (bool, error) {
	if s.node.Kind == plan.Union && s.node.All {
		return true, nil
	}
	s.key = b.out.AppendKey(s.key[:0], row)
	if s.node.Kind != plan.Union {
		inOther, err := s.other.update(s.key, func(count int64) int64 {
			if s.node.All {
				return max(count-1, 0)
			}
			return count
		})
		if err != nil || (inOther > 0) != (s.node.Kind == plan.Intersect) {
			return false, err
		}
	}
	if s.node.All {
		return true, nil
	}
	return s.seen.add(s.key)
}

func (s *setOperation) close() {
	s.branches[s.at].close()
	s.seen.forget()
	s.other.forget()
}

func (s *setOperation) spilled() int64 { return s.seen.spilled() + s.other.spilled() }
