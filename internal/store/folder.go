package store

import (
	"fmt"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/store/index"
	"yisql/internal/store/index/methods"
)

// checkFolder refuses, before anything is written, a folder that opening would harm.
func checkFolder(fs vfs.FS, dir string) error {
	for _, method := range methods.All {
		if method.Derived == nil {
			continue
		}
		name := method.Derived.FileName
		path := fs.PathJoin(dir, name)
		if _, err := fs.Stat(path); err == nil && !Exists(fs, dir) {
			return fmt.Errorf("%s has %s but no folder %s; restore it from a backup, or choose another", dir, name, rowsFolder)
		}
		if err := method.Derived.CheckFormat(index.FileConfig{FS: fs, Path: path}); err != nil {
			return fmt.Errorf("%w: open it with a newer yisql", err)
		}
	}
	return nil
}
