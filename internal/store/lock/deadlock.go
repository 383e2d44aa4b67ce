package lock

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
)

// edge says that a wait is held up by an owner. A soft one is due only to the
// order of a queue.
type edge struct {
	from *wait
	to   *Owner
	soft bool
}

// detect returns an error if o's new wait can never end.
func (m *Manager) detect(o *Owner) error {
	for {
		cycle := pathTo(o, o, map[*Owner]bool{})
		if cycle == nil {
			return nil
		}
		i := slices.IndexFunc(cycle, func(e edge) bool { return e.soft })
		if i < 0 {
			return deadlock(cycle)
		}
		cycle[i].from.jumps = true
		m.advance(cycle[i].from.entry)
	}
}

// pathTo returns edges that lead from one owner to goal, the last one first.
func pathTo(goal, from *Owner, seen map[*Owner]bool) []edge {
	if seen[from] || from.wait == nil || from.wait.ended() {
		return nil
	}
	seen[from] = true
	for e := range from.wait.edges() {
		if e.to == goal {
			return []edge{e}
		}
		if path := pathTo(goal, e.to, seen); path != nil {
			return append(path, e)
		}
	}
	return nil
}

func (w *wait) edges() iter.Seq[edge] {
	return func(yield func(edge) bool) {
		if w.entry == nil {
			if w.rival != nil {
				yield(edge{w, w.rival, false})
			}
			return
		}
		for _, h := range w.entry.holders {
			if h.owner != w.owner && h.modes&conflicts[w.mode] != 0 && !yield(edge{w, h.owner, false}) {
				return
			}
		}
		for _, earlier := range w.ahead() {
			if earlier.mode.set()&conflicts[w.mode] != 0 && !yield(edge{w, earlier.owner, true}) {
				return
			}
		}
	}
}

func deadlock(cycle []edge) error {
	var lines []string
	for _, e := range slices.Backward(cycle) {
		what := "a row"
		if e.from.entry != nil {
			what = e.from.mode.String()
		}
		lines = append(lines, fmt.Sprintf("Process %d waits for %s; blocked by process %d.", e.from.owner.pid, what, e.to.pid))
	}
	return pgerr.New(pgerr.DeadlockDetected, "deadlock detected").WithDetail("%s", strings.Join(lines, "\n"))
}
