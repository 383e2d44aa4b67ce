package backup

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A folder is written under a temporary name, and takes its own once it is
// durable, so half a backup is never mistaken for a whole one.
type folder struct {
	path, temporary string
	name            string // of the open file
	file            *os.File
}

func newFolder(path string) (*folder, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if _, err := os.Lstat(path); err == nil {
		return nil, fmt.Errorf("%s exists already; name a new folder", path)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	temporary, err := os.MkdirTemp(filepath.Dir(path), filepath.Base(path)+".partial-")
	return &folder{path: path, temporary: temporary}, err
}

// Append adds to a file. A file's chunks must come together.
func (f *folder) Append(name string, chunk []byte) error {
	if f.file == nil || name != f.name {
		if err := f.create(name); err != nil {
			return err
		}
	}
	_, err := f.file.Write(chunk)
	return err
}

func (f *folder) create(name string) (err error) {
	if !filepath.IsLocal(name) {
		return fmt.Errorf("the copy names a file outside its folder: %q", name)
	}
	path := filepath.Join(f.temporary, name)
	if err := errors.Join(f.closeFile(), os.MkdirAll(filepath.Dir(path), 0o700)); err != nil {
		return err
	}
	f.name = name
	f.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	return err
}

func (f *folder) closeFile() error {
	file := f.file
	if file == nil {
		return nil
	}
	f.file = nil
	return errors.Join(file.Sync(), file.Close())
}

// Finish closes the last file, and returns the folder's temporary name.
func (f *folder) Finish() (string, error) { return f.temporary, f.closeFile() }

func (f *folder) publish() error {
	if err := f.closeFile(); err != nil {
		return err
	}
	if err := filepath.WalkDir(f.temporary, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		return syncDir(path)
	}); err != nil {
		return err
	}
	if err := os.Rename(f.temporary, f.path); err != nil {
		return err
	}
	return syncDir(filepath.Dir(f.path))
}

// discard removes whatever has not been published.
func (f *folder) discard() {
	_ = f.closeFile()
	_ = os.RemoveAll(f.temporary)
}

func syncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
