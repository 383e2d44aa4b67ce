package operator

import (
	"context"
	"strings"

	"yisql/executor/internal/spill"
	"yisql/internal/lang/types"
)

const (
	// freeBytes is what a query may hold without asking, so that small ones
	// touch nothing shared and still run while a large one has taken the rest.
	freeBytes = 256 << 10
	// leastBytes is what an operator waits for rather than spill.
	leastBytes = 64 << 10
	// entryOverhead is what a held row or key costs beyond its contents.
	entryOverhead = 64
	// sharedRows is how many rows an operator holds before it copies their values.
	sharedRows = 64
)

// RowSize estimates the memory that holding a row takes.
func RowSize(row []types.Value) int64 {
	size := entryOverhead
	for _, v := range row {
		size += v.Size()
	}
	return int64(size)
}

// unshare copies the bytes of values. A value points into the stored row that it
// came from, and would keep all of that in memory, uncounted.
func unshare(values []types.Value) {
	for i, v := range values {
		if v.Form() == types.FormBytes {
			values[i] = types.TextValue(strings.Clone(v.Text()))
		}
	}
}

// ledger is one operator's share of its program's memory.
type ledger struct {
	p *Program
	// optional is the part of held that came through tryHold.
	held, optional int64
	disk           *spill.Owner // nil until it spills
}

// hold charges bytes even if it fails, and may wait for them. Negative ones never fail.
func (l *ledger) hold(bytes int64) error {
	p := l.p
	l.held += bytes
	p.used += bytes
	if bytes <= 0 || p.used <= p.reserved+freeBytes {
		p.releaseUnused()
		return nil
	}
	more := p.used - p.reserved
	if err := p.account.reserve(p.ctx, more, p.optional); err != nil {
		return err
	}
	p.reserved += more
	return nil
}

// tryHold charges bytes, or reports that the operator should spill instead.
func (l *ledger) tryHold(bytes int64) (bool, error) {
	p := l.p
	if more := p.used + bytes - p.reserved; more > freeBytes && l.held+bytes > leastBytes {
		if !p.account.tryReserve(more, l.held+bytes) {
			return false, nil
		}
		p.reserved += more
	}
	l.optional, p.optional = l.optional+bytes, p.optional+bytes
	return true, l.hold(bytes)
}

// shrink gives back all but bytes of what tryHold granted.
func (l *ledger) shrink(bytes int64) {
	freed := l.optional - bytes
	l.held, l.optional = l.held-freed, bytes
	l.p.used, l.p.optional = l.p.used-freed, l.p.optional-freed
	l.p.releaseUnused()
}

// releaseAll gives back all that the operator holds.
func (l *ledger) releaseAll() {
	l.p.used, l.p.optional = l.p.used-l.held, l.p.optional-l.optional
	l.held, l.optional = 0, 0
	l.p.releaseUnused()
}

// files returns the owner of the operator's spill files.
func (l *ledger) files() *spill.Owner {
	if l.disk == nil {
		l.disk = &spill.Owner{Folder: l.p.env.Spill, Context: func() context.Context { return l.p.ctx }}
	}
	return l.disk
}

// spilled returns how many bytes the operator has written to disk, over all its runs.
func (l *ledger) spilled() int64 {
	if l.disk == nil {
		return 0
	}
	return l.disk.Written
}

// releaseUnused is called whenever what the program holds has changed.
func (p *Program) releaseUnused() {
	if p.reserved == 0 {
		return
	}
	p.account.work.Add(1)
	if unused := p.reserved - p.used; unused > freeBytes/2 || p.used == 0 {
		p.account.Release(unused)
		p.reserved = p.used
	}
}

// mostCandidates is how many row ids one scan may list: an eighth of the budget.
func (p *Program) mostCandidates() int { return int(p.env.Budget.limit / 64) }
