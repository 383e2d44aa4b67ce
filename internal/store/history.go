package store

import (
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/store/rowstore"
)

// OpenReplayer opens the rows of a copy of a data folder, to bring them forward. The
// derived indexes stay as they are, and catch up from the vector log at the next start.
func OpenReplayer(dir string) (*rowstore.Replayer, error) {
	const memory = 256 << 20
	return rowstore.OpenReplayer(rowstore.Config{Dir: vfs.Default.PathJoin(dir, rowsFolder), Memory: memory, Log: zerolog.Nop()})
}

// HasHistory reports whether the rows in a data folder, which must not be in use,
// have ever been open for writing.
func HasHistory(dir string) (bool, error) {
	if !Exists(vfs.Default, dir) {
		return false, nil
	}
	// As a member's, they are opened without beginning a history.
	rows, err := rowstore.Open(rowstore.Config{Dir: vfs.Default.PathJoin(dir, rowsFolder), Replicated: true, Log: zerolog.Nop()})
	if err != nil {
		return false, err
	}
	written := rows.HasHistory()
	return written, rows.Close()
}
