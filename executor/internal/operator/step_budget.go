package operator

import "errors"

// errOutOfSteps ends work that runs under a stepBudget. It never leaves withinSteps.
var errOutOfSteps = errors.New("out of steps")

// stepBudget limits work that a query can do without. A step is a tick: a row
// read, or a search of an index.
type stepBudget struct {
	enforced bool
	left     int
}

// withinSteps reports whether work ended in so many steps, and how many it took.
// They count against any budget around it too.
func (p *Program) withinSteps(steps int, work func() error) (done bool, spent int, err error) {
	outer := p.steps
	if outer.enforced {
		steps = min(steps, outer.left)
	}
	p.steps = stepBudget{enforced: true, left: steps}
	err = work()
	spent = steps - p.steps.left
	p.steps = stepBudget{enforced: outer.enforced, left: outer.left - spent}
	if errors.Is(err, errOutOfSteps) && (!outer.enforced || p.steps.left >= 0) {
		return false, spent, nil
	}
	return err == nil, spent, err
}

// liftSteps is for work whose result is kept and shared, and so must not be cut
// short. It returns the budget to give to restoreSteps.
func (p *Program) liftSteps() stepBudget {
	lifted := p.steps
	p.steps.enforced = false
	return lifted
}

func (p *Program) restoreSteps(lifted stepBudget) { p.steps = lifted }
