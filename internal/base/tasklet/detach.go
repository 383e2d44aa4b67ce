package tasklet

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
)

// maxAbandoned is how much abandoned work may go on before more has to wait.
const maxAbandoned = 4

// abandoned holds, for each piece of work that nobody waits for, the channel
// that its end closes.
var abandoned = struct {
	mu   sync.Mutex
	work map[chan struct{}]struct{}
}{work: map[chan struct{}]struct{}{}}

// Detach calls work on another goroutine and waits for it, unless ctx is
// cancelled first: then it returns the cause at once, and abandons the work. It is
// for library calls that cannot be interrupted. The work must end by itself, and
// share nothing that the caller may change. Its own context ends when Detach returns.
func Detach[T any](ctx context.Context, work func(context.Context) (T, error)) (T, error) {
	if ctx == nil || ctx.Done() == nil {
		return work(ctx)
	}
	var none T
	if err := awaitAbandoned(ctx); err != nil {
		return none, err
	}
	var (
		result   T
		err      error
		panicked any
	)
	done := make(chan struct{})
	run := func(ctx context.Context) {
		defer finish(done)
		defer func() {
			if cause := recover(); cause != nil {
				panicked = fmt.Sprintf("%v\n%s", cause, debug.Stack())
			}
		}()
		result, err = work(ctx)
	}
	// A session's context comes back to life for its next statement.
	own, cancel := context.WithCancel(context.Background())
	defer cancel()
	var finished bool
	Suspend(ctx, func() {
		if t, ok := ctx.Value(contextKey{}).(*Tasklet); ok {
			t.scheduler.Go(own, t.priority, run)
		} else {
			go run(own)
		}
		finished = await(ctx, done)
	})
	if !finished {
		abandon(done)
		return none, context.Cause(ctx)
	}
	if panicked != nil {
		panic(panicked)
	}
	return result, err
}

// await reports whether done was closed before ctx ended.
func await(ctx context.Context, done chan struct{}) (closed bool) {
	Suspend(ctx, func() {
		select {
		case <-done:
			closed = true
		case <-ctx.Done():
		}
	})
	return closed
}

func finish(done chan struct{}) {
	abandoned.mu.Lock()
	defer abandoned.mu.Unlock()
	delete(abandoned.work, done)
	close(done)
}

func abandon(done chan struct{}) {
	abandoned.mu.Lock()
	defer abandoned.mu.Unlock()
	select {
	case <-done:
	default:
		abandoned.work[done] = struct{}{}
	}
}

// awaitAbandoned keeps a client that cancels again and again from piling up work.
func awaitAbandoned(ctx context.Context) error {
	for ctx.Err() == nil {
		done := excessAbandoned()
		if done == nil {
			return nil
		}
		await(ctx, done)
	}
	return context.Cause(ctx)
}

// excessAbandoned returns some abandoned work if there is too much of it.
func excessAbandoned() chan struct{} {
	abandoned.mu.Lock()
	defer abandoned.mu.Unlock()
	if len(abandoned.work) >= maxAbandoned {
		for done := range abandoned.work {
			return done
		}
	}
	return nil
}
