package spill

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/base/pgerr"
)

const (
	folderName = "spill"
	suffix     = ".spill"
	// mostHandles is how many files stay open between uses. Further ones are opened
	// for each, so that cursors cannot take the descriptors that the stores need.
	mostHandles = 256
)

// Folder is where a server's spill files lie. It is safe for concurrent use.
type Folder struct {
	fs      vfs.FS
	dir     string
	hasRoom func(bytes int) bool
	log     zerolog.Logger

	serial  atomic.Uint64
	handles atomic.Int64
}

// Open readies the spill folder of a data folder, which the caller must have
// locked. hasRoom reports whether the disk can take so many bytes more.
func Open(files vfs.FS, dataDir string, hasRoom func(bytes int) bool, log zerolog.Logger) (*Folder, error) {
	f := &Folder{fs: files, dir: files.PathJoin(dataDir, folderName), hasRoom: hasRoom, log: log}
	names, err := files.List(f.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return f, nil
	}
	for _, name := range names {
		if strings.HasSuffix(name, suffix) {
			err = errors.Join(err, files.Remove(files.PathJoin(f.dir, name)))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("emptying %s: %w", f.dir, err)
	}
	return f, nil
}

func (f *Folder) newPath() (string, error) {
	return f.fs.PathJoin(f.dir, fmt.Sprint(f.serial.Add(1), suffix)), f.fs.MkdirAll(f.dir, 0o700)
}

// Owner is one user of a Folder, such as a sort.
type Owner struct {
	Folder *Folder
	// Context returns that of the statement which is now using the files.
	Context func() context.Context
	// Written counts the bytes that its files have grown by on disk.
	Written int64
}

func errDiskFull() error {
	return pgerr.New(pgerr.DiskFull, "could not write to temporary file: the disk is nearly full").
		WithHint("Free some space, add a LIMIT, or select fewer columns.")
}

func ioError(verb string, err error) error {
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return errDiskFull()
	}
	return pgerr.New(pgerr.IOError, "could not %s temporary file: %v", verb, err)
}

func errDamaged() error { return pgerr.New(pgerr.DataCorrupted, "a temporary file is damaged") }
