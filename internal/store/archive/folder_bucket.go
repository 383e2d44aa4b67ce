package archive

import (
	"context"
	"errors"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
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

func (b folderBucket) put(ctx context.Context, name string, parts [][]byte) error {
	_, err := detached(ctx, func() (any, error) { return nil, writeFile(b.path(name), parts...) })
	return err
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

// detached gives up waiting when ctx ends, since a call on a lost network folder may never return.
func detached[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

func (b folderBucket) get(ctx context.Context, name string) ([]byte, error) {
	return detached(ctx, func() ([]byte, error) { return os.ReadFile(b.path(name)) })
}

func (b folderBucket) remove(ctx context.Context, name string) error {
	_, err := detached(ctx, func() (any, error) {
		if err := os.Remove(b.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		if strings.Count(name, "/") > 1 {
			_ = os.Remove(filepath.Dir(b.path(name))) // which fails until it is empty
		}
		return nil, nil
	})
	return err
}

func (b folderBucket) list(ctx context.Context, folder, after string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) { b.walk(ctx, folder, "", after, yield) }
}

// walk lists the names that begin with a prefix, and reports whether more are wanted.
func (b folderBucket) walk(ctx context.Context, folder, prefix, after string, yield func(string, error) bool) bool {
	entries, err := detached(ctx, func() ([]fs.DirEntry, error) { return readFolder(b.path(folder + "/" + prefix)) })
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		yield("", err)
		return false
	}
	more := true
	for i := 0; i < len(entries) && more; i++ {
		name := prefix + entries[i].Name()
		switch {
		case entries[i].IsDir() && (name > after || strings.HasPrefix(after, name)):
			more = b.walk(ctx, folder, name+"/", after, yield)
		case name > after:
			more = yield(name, nil)
		}
	}
	return more
}

// readFolder leaves out the unfinished files, and removes those whose writers were killed.
func readFolder(dir string) ([]fs.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	return slices.DeleteFunc(entries, func(entry fs.DirEntry) bool {
		if !strings.HasPrefix(entry.Name(), unfinished) {
			return false
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > time.Hour {
			_ = os.Remove(filepath.Join(dir, entry.Name())) // a reader may have no right to
		}
		return true
	}), err
}
