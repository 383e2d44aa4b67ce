package operator

import (
	"fmt"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/store/layout"
)

const (
	// idsPerStep is how many ids an index lists for the cost of reading a row.
	idsPerStep = 8
	// firstSteps is the budget of a listing's first attempt, and stepGrowth the
	// least factor between one budget and the next.
	firstSteps = 96
	stepGrowth = 4
	// fewIDs is so few that it is cheaper to read the rows than to ask another index.
	fewIDs = 32
)

// listing makes attempts to list the rows that a scan needs. A scan spaces them
// so that those which fail cost about as much as the work that it does meanwhile.
type listing struct {
	ledger
	root lister
	// width is the number of parts, each of which gets a whole budget.
	width  int
	driven bool

	// ids are sorted and distinct once an attempt has succeeded.
	ids []uint64
	// tried is the last budget since the scan opened. Ended means that no further attempt is of use.
	tried            int
	ended, succeeded bool

	// The rest counts over all loops, for EXPLAIN ANALYZE.
	listed, rows, givenUp, spent int
}

// lister appends row ids, under the program's budget of steps.
type lister func(into []uint64) ([]uint64, error)

func (p *Program) newListing(n *plan.Listing, table *layout.Table) *listing {
	l := &listing{ledger: ledger{p: p}, width: max(len(n.All), 1)}
	l.root = l.compile(n, table)
	return l
}

// withoutRedundant compiles a filter less the parts that a join will test again,
// which only serve to tell a walk that it is losing. It returns nil if there are none.
func (p *Program) withoutRedundant(filter plan.Expr) func() (bool, error) {
	all := plan.Conjuncts(filter)
	needed := slices.DeleteFunc(slices.Clone(all), func(e plan.Expr) bool {
		q, ok := e.(*plan.Subquery)
		return ok && q.Redundant
	})
	if len(needed) == len(all) {
		return nil
	}
	return p.frame.Condition(plan.Connect(plan.And, needed))
}

func (l *listing) compile(n *plan.Listing, table *layout.Table) lister {
	var parts []lister
	for _, part := range n.Parts() {
		parts = append(parts, l.compile(part, table))
	}
	switch {
	case n.Any != nil:
		return union(parts)
	case n.All != nil:
		return l.p.intersection(parts)
	}
	look := l.p.lookupLister(l.p.newLookup(n.Lookup, table))
	if n.Driver == nil {
		return look
	}
	l.driven = true
	driver := l.p.compile(n.Driver.(*plan.Subquery).Input)
	return func(into []uint64) ([]uint64, error) {
		err := drain(driver, func() (err error) {
			into, err = look(into)
			return err
		})
		return into, err
	}
}

func (p *Program) lookupLister(lookup indexed) lister {
	var found []uint64
	return func(into []uint64) (_ []uint64, err error) {
		limit := min((p.steps.left+1)*idsPerStep, p.mostCandidates()-len(into))
		if limit <= 0 {
			return into, errOutOfSteps
		}
		var complete bool
		found, complete, err = lookup.candidates(found[:0], limit)
		p.steps.left -= len(found) / idsPerStep
		if err == nil && !complete {
			err = errOutOfSteps
		}
		if err == nil {
			into = append(into, found...)
		}
		if cap(found) > keptIDs {
			found = nil
		}
		return into, err
	}
}

func union(parts []lister) lister {
	return func(into []uint64) (_ []uint64, err error) {
		for _, part := range parts {
			if into, err = part(into); err != nil {
				break
			}
		}
		return into, err
	}
}

// intersection finds a part that is cheap to list, and narrows its ids by those
// of the others that cost less than reading the rows would.
func (p *Program) intersection(parts []lister) lister {
	attempt := func(part lister, steps int) (ids []uint64, done bool, err error) {
		done, _, err = p.withinSteps(steps, func() (err error) {
			ids, err = part(nil)
			return err
		})
		return ids, done, err
	}
	narrow := func(ids []uint64, by int, steps int) ([]uint64, error) {
		for i, part := range parts {
			if i == by || len(ids) <= fewIDs || p.steps.left <= 1 {
				continue
			}
			others, done, err := attempt(part, min(len(ids), steps, p.steps.left-1))
			if err != nil {
				return nil, err
			}
			if done {
				slices.Sort(others)
				ids = slices.DeleteFunc(ids, func(id uint64) bool { return !containsID(others, id) })
			}
		}
		return ids, nil
	}
	return func(into []uint64) ([]uint64, error) {
		share := p.steps.left / len(parts)
		for _, steps := range [...]int{share / 4, share - share/4} {
			for i, part := range parts {
				ids, done, err := attempt(part, steps)
				if done {
					ids, err = narrow(ids, i, share)
				}
				if done || err != nil {
					return append(into, ids...), err
				}
			}
		}
		return into, errOutOfSteps
	}
}

func containsID(sorted []uint64, id uint64) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}

// nextSteps is the least budget that is worth another attempt.
func (l *listing) nextSteps() int { return max(firstSteps, stepGrowth*l.tried) }

// attempt reports whether it could set l.ids in so many steps.
func (l *listing) attempt(steps int) (bool, error) {
	done, spent, err := l.p.withinSteps(steps*l.width, func() (err error) {
		l.ids, err = l.root(l.ids[:0])
		return err
	})
	l.tried, l.spent = steps, l.spent+spent
	if !done {
		l.givenUp++
		if isDataError(err) {
			// It came from a row that the query itself may never reach.
			l.ended, err = true, nil
		}
		return false, err
	}
	slices.Sort(l.ids)
	l.ids, l.ended, l.succeeded = slices.Compact(l.ids), true, true
	l.listed, l.rows = l.listed+1, l.rows+len(l.ids)
	return true, l.hold(8 * int64(len(l.ids)))
}

// isDataError reports an error that an expression raises over a value, such as a
// name that names no relation, schema or setting.
func isDataError(err error) bool {
	if err == nil {
		return false
	}
	code := pgerr.From(err).Code
	inClass := func(class string) bool { return strings.HasPrefix(string(code), class) }
	return code == pgerr.CardinalityViolation || inClass("22") || inClass("3F") || inClass("42")
}

// forget readies l for the next run of its scan.
func (l *listing) forget() {
	l.tried, l.ended, l.succeeded = 0, false, false
	if cap(l.ids) > keptIDs {
		l.ids = nil
	}
	l.releaseAll()
}

// outcome says what the attempts came to.
func (l *listing) outcome() string {
	switch {
	case l.listed > 0:
		return fmt.Sprintf("listed %d rows in %d steps", l.rows, l.spent)
	case l.givenUp > 0:
		return fmt.Sprintf("given up after %d steps", l.spent)
	}
	return "not needed"
}
