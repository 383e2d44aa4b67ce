package store

import (
	"errors"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/store/index"
	"yisql/internal/store/index/methods"
	"yisql/internal/store/rowstore"
)

// rowsFolder is the row store, within the data folder.
const rowsFolder = "rows"

// Config is what a Store needs.
type Config struct {
	Dir string
	FS  vfs.FS
	// Rows and Files configure the row store and the derived methods' files; Open
	// fills in their places.
	Rows      rowstore.Config
	Files     index.FileConfig
	Scheduler *tasklet.Scheduler
	Log       zerolog.Logger
	// Rules binds an index's expressions, and Frames runs them, outside any session.
	Rules  func(*catalog.Catalog, *catalog.Index) (*plan.Rules, error)
	Frames index.Frames
}

// Store is the row store and its indexes.
type Store struct {
	*index.Manager
	Rows   *rowstore.Store
	config Config
}

// Open opens a data folder. The derived indexes are not in use until Start.
func Open(config Config) (*Store, error) {
	if err := checkFolder(config.FS, config.Dir); err != nil {
		return nil, err
	}
	if err := config.FS.MkdirAll(config.Dir, 0o700); err != nil {
		return nil, err
	}
	s := &Store{config: config}
	rows := config.Rows
	rows.Dir, rows.FS, rows.Log = config.FS.PathJoin(config.Dir, rowsFolder), config.FS, config.Log
	var err error
	if s.Rows, err = rowstore.Open(rows); err != nil {
		return nil, err
	}
	s.Manager, err = index.Open(s.Rows, index.Config{
		Methods: methods.All, Dir: config.Dir, FS: config.FS, Files: config.Files, Replicated: rows.Replicated,
		Scheduler: config.Scheduler, Log: config.Log, Rules: config.Rules, Frames: config.Frames,
	})
	if err != nil {
		return nil, errors.Join(err, s.Rows.Close())
	}
	if err := s.removeBackups(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Close checkpoints and closes the folder.
func (s *Store) Close() error { return errors.Join(s.Manager.Close(), s.Rows.Close()) }

// Exists reports whether dir holds a store.
func Exists(fs vfs.FS, dir string) bool {
	_, err := fs.Stat(fs.PathJoin(dir, rowsFolder))
	return err == nil
}

// ReplaceRows moves a copy of another server's rows into a folder that is not
// open. The derived indexes go first, so that none can outlive its rows. If it
// is interrupted it must be called again.
func ReplaceRows(fs vfs.FS, dir, copyDir string) error {
	folder, err := fs.OpenDir(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	for _, method := range methods.All {
		if method.Derived != nil {
			err = errors.Join(err, fs.RemoveAll(fs.PathJoin(dir, method.Derived.FileName)))
		}
	}
	rows := fs.PathJoin(dir, rowsFolder)
	if err := errors.Join(err, fs.RemoveAll(rows), folder.Sync()); err != nil {
		return err
	}
	return errors.Join(fs.Rename(copyDir, rows), folder.Sync())
}
