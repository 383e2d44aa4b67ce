package store

import (
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/store/rowstore"
)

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
