package archive

import (
	"context"
	"errors"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// unfinished begins the name of a file that is still being written.
const unfinished = ".new-"

// folderBucket keeps each object in a file below a folder.
type folderBucket string

func (b folderBucket) path(name string) string {
	return filepath.Join(string(b), filepath.FromSlash(name))
}

func (b folderBucket) put(_ context.Context, name string, parts [][]byte) error {
	return writeFile(b.path(name), parts...)
}

// writeFile replaces a file at once and durably, and makes the folders that it needs.
func writeFile(path string, parts ...[]byte) (err error) {
	dir := filepath.Dir(path)
	if err := makeFolder(dir); err != nil {
		return err
	}
	file, err := os.CreateTemp(dir, unfinished)
	if err != nil {
		return err
	}
	for _, part := range parts {
		if err == nil {
			_, err = file.Write(part)
		}
	}
	err = errors.Join(err, file.Sync(), file.Close())
	if err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // or a later list will
		return err
	}
	return syncFolder(dir)
}

func makeFolder(dir string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := makeFolder(filepath.Dir(dir)); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return syncFolder(filepath.Dir(dir))
}

func syncFolder(dir string) error {
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

func (b folderBucket) get(_ context.Context, name string) ([]byte, error) {
	return os.ReadFile(b.path(name))
}

func (b folderBucket) remove(_ context.Context, name string) error {
	if err := os.Remove(b.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if strings.Count(name, "/") > 1 {
		_ = os.Remove(filepath.Dir(b.path(name))) // which fails until it is empty
	}
	return nil
}

func (b folderBucket) list(_ context.Context, folder, after string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		err := fs.WalkDir(os.DirFS(b.path(folder)), ".", func(name string, entry fs.DirEntry, err error) error {
			switch {
			case errors.Is(err, fs.ErrNotExist):
			case err != nil:
				return err
			case strings.HasPrefix(entry.Name(), unfinished):
				b.removeIfAbandoned(folder+"/"+name, entry)
			case !entry.IsDir() && name > after && !yield(name, nil):
				return fs.SkipAll
			}
			return nil
		})
		if err != nil {
			yield("", err)
		}
	}
}

// removeIfAbandoned removes a file whose writer was killed.
func (b folderBucket) removeIfAbandoned(name string, entry fs.DirEntry) {
	if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > time.Hour {
		_ = os.Remove(b.path(name)) // a reader may have no right to
	}
}
