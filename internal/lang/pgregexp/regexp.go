package pgregexp

import (
	"context"
	"regexp/syntax"
	"slices"

	"yisql/internal/base/tasklet"
)

const (
	// maxCacheBytes bounds the symbols and states that a Regexp remembers.
	maxCacheBytes = 1 << 20
	// entryBytes is what one of them takes beyond its contents.
	entryBytes = 96
	// quickInstructions are laid out within a few milliseconds.
	quickInstructions = 10000
)

// Regexp is a compiled pattern. It is not safe for concurrent use.
type Regexp struct {
	// ASCIIOnly, if set before the first search, gives case and classes to no other
	// characters, as the C collation does.
	ASCIIOnly bool

	tree   *syntax.Regexp
	sets   []set
	groups int
	// size estimates the instructions of the program.
	size int
	// longest prefers the longest match, as POSIX does, to the first.
	longest bool
	// machine is nil until the first search: a short pattern can have a long program.
	machine *machine
}

// machine runs a program, and holds what it learns from one text to the next.
type machine struct {
	*program
	asciiOnly bool
	sets      []set
	longest   bool

	alphabet
	dfa
	pike
	backtracker
	// cached is the bytes of the alphabet and the DFA.
	cached int

	// work is not yet on the meter.
	work  int
	meter tasklet.Meter

	visited          marks
	pending, reached []uint32
	key              []byte
}

// Groups counts the pattern's capturing parentheses.
func (re *Regexp) Groups() int { return re.groups }

// Match reports whether the pattern matches anywhere in text.
func (re *Regexp) Match(ctx context.Context, text string) (bool, error) {
	if err := re.prepare(ctx); err != nil {
		return false, err
	}
	_, found, err := re.machine.search(ctx, text, 0)
	return found, err
}

// FindAt returns the byte offsets of the first match at or after offset, and
// then those of its groups. It returns nil if there is none.
func (re *Regexp) FindAt(ctx context.Context, text string, offset int) ([]int, error) {
	if err := re.prepare(ctx); err != nil || offset > len(text) {
		return nil, err
	}
	from, found, err := re.machine.search(ctx, text, offset)
	if err != nil || !found {
		return nil, err
	}
	if re.machine.isShort(len(text) - from) {
		return re.machine.backtrack(text, from), re.machine.pause(ctx)
	}
	return re.machine.locate(ctx, text, from)
}

func (re *Regexp) prepare(ctx context.Context) (err error) {
	switch {
	case re.machine == nil && re.size <= quickInstructions:
		re.machine, err = re.newMachine(ctx)
	case re.machine == nil:
		re.machine, err = tasklet.Detach(ctx, re.newMachine)
	case re.machine.cached > maxCacheBytes:
		re.machine.forget()
	}
	return err
}

func (re *Regexp) newMachine(context.Context) (*machine, error) {
	p, err := newProgram(re.tree, re.sets)
	if err != nil {
		return nil, err
	}
	m := &machine{program: p, asciiOnly: re.ASCIIOnly, sets: re.sets, longest: re.longest, work: 32 * len(p.Inst)}
	m.visited.rounds = make([]uint64, len(p.Inst))
	m.fresh = slices.Repeat([]int{-1}, 2*(re.groups+1))
	m.forget()
	return m, nil
}

// forget empties the cache. States and symbols go together, since the one is
// indexed by the other.
func (m *machine) forget() {
	m.alphabet = alphabet{wide: map[rune]*symbol{}, symbols: map[string]*symbol{}}
	m.dfa = dfa{states: map[string]*state{}}
	m.cached = 0
}

func (m *machine) pause(ctx context.Context) error {
	work := m.work
	m.work = 0
	return m.meter.Spend(ctx, work)
}
