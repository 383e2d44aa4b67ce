package executor

import (
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"yisql/internal/catalog"
)

// shownText is how much of a statement the views and the log show.
const shownText = 1024

const (
	active = "active"
	idle   = "idle"
)

var restingStates = [...]string{outside: idle, implicit: idle, inBlock: "idle in transaction", failed: "idle in transaction (aborted)"}

// activity is what other sessions may see of one.
type activity struct {
	build atomic.Pointer[buildProgress]

	mu sync.Mutex
	activityState
}

type activityState struct {
	state, text, application string
	started, changed         time.Time
	// transaction is when that began, as a timestamp's word, or 0.
	transaction int64
}

type buildProgress struct {
	index *catalog.Index
	total int64
	done  atomic.Int64
}

func (a *activity) work(text string, now time.Time, transaction int64) {
	a.mu.Lock()
	a.state, a.text, a.started, a.changed, a.transaction = active, text, now, now, transaction
	a.mu.Unlock()
}

func (a *activity) rest(state transactionState, application string) {
	now := time.Now()
	a.mu.Lock()
	a.state, a.application, a.changed = restingStates[state], application, now
	if state == outside {
		a.transaction = 0
	}
	if len(a.text) > 64*shownText { // an idle session keeps nothing large alive
		a.text = strings.Clone(clip(a.text))
	}
	a.mu.Unlock()
}

func (a *activity) read() activityState {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.activityState
}

func clip(text string) string { return strings.ToValidUTF8(text[:min(len(text), shownText)], "") }
