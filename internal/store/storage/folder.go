package storage

import (
	"fmt"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/vecfs"
)

// checkFolder refuses, before anything is written, a folder that opening would harm.
func checkFolder(fs vfs.FS, dir string) error {
	graphs := fs.PathJoin(dir, graphsFile)
	if _, err := fs.Stat(graphs); err == nil && !Exists(fs, dir) {
		return fmt.Errorf("%s has %s but no folder %s; restore it from a backup, or choose another", dir, graphsFile, rowsFolder)
	}
	if err := vecfs.CheckFormat(fs, graphs); err != nil {
		return fmt.Errorf("%w: open it with a newer yisql", err)
	}
	return nil
}
