package executor

import (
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
)

// tokenBudget bounds the long statements that all sessions parse at one time.
type tokenBudget struct {
	limit int64
	free  *semaphore.Weighted
}

func newTokenBudget(memory int64) tokenBudget {
	limit := memory / bytesPerToken
	return tokenBudget{limit, semaphore.NewWeighted(limit)}
}

// take reserves what parsing text needs. The caller must give it back.
func (b tokenBudget) take(text string) (tokens int64, _ error) {
	if len(text) <= shortText {
		return 0, nil
	}
	tokens = int64(sql.CountTokens(text))
	switch {
	case tokens > b.limit:
		return 0, pgerr.New(pgerr.StatementTooComplex, "statement has more than %d tokens", b.limit).
			WithHint("Send the rows in several statements or with COPY, or start the server with a larger --memory.")
	case !b.free.TryAcquire(tokens):
		return 0, pgerr.New(pgerr.OutOfMemory, "out of memory for long statements").
			WithHint("Other connections are running long statements too. Try again, or send smaller ones.")
	}
	return tokens, nil
}

func (b tokenBudget) give(tokens int64) {
	if tokens > 0 {
		b.free.Release(tokens)
	}
}
