package tasklet

import "context"

// workPerPause comes to between 50 µs and a millisecond.
const workPerPause = 1 << 16

// Meter spaces out a long computation's looks at cancellation and at waiting
// tasklets, by the work that it has done. The zero Meter is ready for use.
type Meter struct{ work int }

// Spend records work, in steps of a few nanoseconds. Now and then it yields, and
// returns the cause if ctx is cancelled. A nil ctx never is.
func (m *Meter) Spend(ctx context.Context, work int) error {
	m.work += work
	if m.work < workPerPause {
		return nil
	}
	return m.pause(ctx)
}

func (m *Meter) pause(ctx context.Context) error {
	m.work = 0
	if ctx == nil {
		return nil
	}
	Yield(ctx)
	if ctx.Err() == nil {
		return nil
	}
	return context.Cause(ctx)
}
