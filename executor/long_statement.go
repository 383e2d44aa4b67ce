package executor

import (
	"context"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"yisql/internal/base/pgerr"
	"yisql/sql"
)

const (
	// shortText is the length up to which a statement is parsed without asking.
	shortText = 32 << 10
	// A token takes about 300 bytes while it is parsed and planned. With one for
	// each kB of the process's memory, that comes to under a third of it.
	bytesPerToken = 1 << 10
	// tokenStall is how long a statement waits for tokens while none come back.
	tokenStall = 10 * time.Second
)

// tokenBudget bounds the long statements that all sessions parse at one time.
type tokenBudget struct {
	limit int64
	free  *semaphore.Weighted
	// given counts the returns, which show that the queue is moving.
	given *atomic.Uint64
}

func newTokenBudget(memory int64) tokenBudget {
	limit := memory / bytesPerToken
	return tokenBudget{limit, semaphore.NewWeighted(limit), new(atomic.Uint64)}
}

// takeTokens reserves what parsing text needs, and waits its turn if that is not
// free. The caller must give it back.
func (s *Session) takeTokens(text string) (tokens int64, err error) {
	if len(text) <= shortText {
		return 0, nil
	}
	b := s.engine.tokens
	tokens = int64(sql.CountTokens(text))
	if tokens > b.limit {
		return 0, pgerr.New(pgerr.StatementTooComplex, "statement has more than %d tokens", b.limit).
			WithHint("Send the rows in several statements or with COPY, or start the server with a larger --memory.")
	}
	if b.free.TryAcquire(tokens) {
		return tokens, nil
	}
	s.interrupts.Begin(s.runner.Settings.StatementTimeout)
	defer s.interrupts.End()
	if err := b.await(s.Context(), tokens); err != nil {
		return 0, err
	}
	return tokens, nil
}

// await gives up once the queue has stalled, since those who hold the tokens may
// be waiting for the caller's locks.
func (b tokenBudget) await(statement context.Context, tokens int64) error {
	ctx, cancel := context.WithCancelCause(statement)
	defer cancel(nil)
	go func() {
		for {
			given := b.given.Load()
			select {
			case <-ctx.Done():
				return
			case <-time.After(tokenStall):
			}
			if b.given.Load() == given {
				cancel(pgerr.New(pgerr.OutOfMemory, "out of memory for long statements").
					WithHint("Other connections are running long statements too. Try again, or send smaller ones."))
			}
		}
	}()
	if b.free.Acquire(ctx, tokens) != nil {
		return context.Cause(ctx)
	}
	return nil
}

func (b tokenBudget) give(tokens int64) {
	if tokens > 0 {
		b.given.Add(1)
		b.free.Release(tokens)
	}
}
