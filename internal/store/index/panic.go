package index

import (
	"fmt"
	"runtime/debug"

	"yisql/internal/base/pgerr"
)

// contain, when deferred, turns a panic into an error that costs d a rebuild. It is
// for code that reads rows and runs the index's expressions, which holds no lock.
// The structures contain their own panics, where that is safe.
func (m *Manager) contain(d *derived, err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	m.config.Log.Error().Str("index", d.def.Name).Str("panic", fmt.Sprint(cause)).Bytes("stack", debug.Stack()).
		Msg("work on a vector index panicked")
	*err = pgerr.New(pgerr.IndexCorrupted, `internal error in index "%s": %v`, d.def.Name, cause).
		WithHint("This is a fault in yisql; the server's log has the details.")
}
