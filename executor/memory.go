package executor

import "yisql/executor/internal/spill"

const (
	defaultMemory = 1 << 30
	// A lock takes about 400 bytes, so the most locks come to a tenth of the memory.
	bytesPerLock = 4 << 10
)

// memoryPlan divides the process's budget, in bytes.
type memoryPlan struct {
	// pool caches index pages, and rows is the row store's caches and memtables.
	pool, rows int64
	// codes is what the graphs keep for each vector, and queries what running
	// statements hold between them.
	codes, queries int64
	// heap is the Go runtime's limit. The pool, the codes and Pebble's cache lie
	// outside it, and with all four full the process is a tenth over budget.
	heap int64
	// prepared bounds prepared statements, and locks the number of locks. They
	// have no share of their own: sound clients stay far below both. The first is
	// about as large as heap, so the collector works hard as a client nears it.
	prepared int64
	locks    int
}

// planMemory favours the codes when memory is short: without room for them
// inserts are refused, while a small cache is merely slow.
func planMemory(total, pool int64) memoryPlan {
	if pool == 0 {
		pool = total / 4
		if total < 1<<30 {
			pool = total / 8
		}
	}
	rest := total - pool
	share := rest / 7
	// One share is left to connections and to garbage.
	return memoryPlan{
		pool: pool, rows: share, queries: share, codes: 4 * share, heap: 3 * share,
		prepared: total / 3, locks: int(total / bytesPerLock),
	}
}

// openSpill follows the opening of the store, which locks the folder.
func (e *Engine) openSpill() (err error) {
	e.server.Spill, err = spill.Open(e.config.FS, e.config.Dir, e.server.Store.Rows.HasRoom, e.config.Log)
	return err
}
