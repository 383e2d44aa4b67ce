package operator

import (
	"sync/atomic"

	"yisql/internal/pgerr"
	"yisql/internal/types"
)

const (
	// freeBytes is what a query may hold without asking, so that small ones
	// touch nothing shared and still run while a large one has taken the rest.
	freeBytes = 256 << 10
	// entryOverhead is what a held row or key costs beyond its contents.
	entryOverhead = 64
)

// Budget is the memory that all running queries together may hold.
type Budget struct {
	limit int64
	used  atomic.Int64
}

// NewBudget returns a budget of limit bytes.
func NewBudget(limit int64) *Budget { return &Budget{limit: limit} }

// Reserve takes bytes from the budget, or refuses.
func (b *Budget) Reserve(bytes int64) error {
	if b.used.Add(bytes) <= b.limit {
		return nil
	}
	b.used.Add(-bytes)
	return pgerr.New(pgerr.OutOfMemory, "out of memory").
		WithDetail("Running queries may hold %d MB of rows between them.", b.limit>>20).
		WithHint("Add a LIMIT, select fewer columns, or start the server with a larger --memory.")
}

// Release gives back what Reserve took.
func (b *Budget) Release(bytes int64) {
	if bytes != 0 {
		b.used.Add(-bytes)
	}
}

// RowSize estimates the memory that holding a row takes.
func RowSize(row []types.Value) int64 {
	size := entryOverhead
	for _, v := range row {
		size += v.Size()
	}
	return int64(size)
}

// ledger is one operator's share of its program's memory.
type ledger struct {
	p    *Program
	held int64
}

// hold charges bytes, which may be negative.
func (l *ledger) hold(bytes int64) error {
	p := l.p
	l.held += bytes
	if p.used += bytes; p.used <= p.reserved+freeBytes {
		return nil
	}
	more := p.used - p.reserved
	if err := p.env.Budget.Reserve(more); err != nil {
		return err
	}
	p.reserved += more
	return nil
}

func (l *ledger) settle() {
	l.p.used -= l.held
	l.held = 0
}

// keySet remembers row keys.
type keySet struct {
	ledger
	keys map[string]struct{}
}

// add reports whether key is new.
func (s *keySet) add(key []byte) (bool, error) {
	if _, seen := s.keys[string(key)]; seen {
		return false, nil
	}
	if s.keys == nil {
		s.keys = map[string]struct{}{}
	}
	s.keys[string(key)] = struct{}{}
	return true, s.hold(int64(len(key) + entryOverhead))
}

func (s *keySet) forget() {
	s.keys = nil
	s.settle()
}

// mostCandidates is how many row ids one scan may list: an eighth of the budget.
func (p *Program) mostCandidates() int { return int(p.env.Budget.limit / 64) }
