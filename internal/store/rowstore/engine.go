package rowstore

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/bloom"
	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/pgerr"
)

// The format file is read before Pebble opens, which would already write. It is
// written once Pebble's own files exist. Its version covers all that rows hold,
// the catalog included. Opening raises it, since the store may then come to hold
// what an earlier release would misread.
const (
	formatFile    = "FORMAT"
	formatText    = "yisql row store format %d\n"
	formatVersion = 2
)

const (
	minMemory   = 4 << 20
	maxMemtable = 32 << 20
)

func memtableBytes(memory int64) int64 { return min(memory/8, maxMemtable) }

// pebbleOptions gives Pebble that much memory, for its cache and memtables together.
func (s *Store) pebbleOptions(memory int64) *pebble.Options {
	o := &pebble.Options{
		FS:                          &logFiles{FS: orderedMarkers{s.config.FS}, onFailure: func(err error) { _ = s.fail(err) }},
		Lock:                        s.folder,
		Logger:                      pebbleLog{s},
		FormatMajorVersion:          pebble.FormatValueSeparation,
		CacheSize:                   memory,
		MemTableSize:                uint64(memtableBytes(memory)),
		MemTableStopWritesThreshold: 3,
		L0CompactionThreshold:       4,
		L0StopWritesThreshold:       math.MaxInt32, // the compactor holds writers back instead
		LBaseMaxBytes:               256 << 20,
		FlushDelayDeleteRange:       10 * time.Second,
		EventListener: &pebble.EventListener{
			BackgroundError: s.backgroundFailed,
			DataCorruption:  s.foundDamage,
			FlushEnd:        func(pebble.FlushInfo) { signal(s.cursors.due) },
			CompactionEnd: func(info pebble.CompactionInfo) {
				s.compactor.ended(info.Err)
				signal(s.cursors.due)
			},
		},
	}
	o.Experimental.CompactionScheduler = &s.compactor
	o.Experimental.SpanPolicyFunc = s.fileSpan
	o.TargetFileSizes[0] = 8 << 20
	for i := range o.Levels {
		o.Levels[i].FilterPolicy = bloom.FilterPolicy(10)
	}
	o.ApplyCompressionSettings(func() pebble.DBCompressionSettings { return pebble.DBCompressionFastest })
	return o
}

type pebbleLog struct{ store *Store }

func (l pebbleLog) Infof(format string, args ...any) {
	l.store.config.Log.Debug().Msgf(format, args...)
}

func (l pebbleLog) Errorf(format string, args ...any) {
	l.store.config.Log.Error().Msgf(format, args...)
}

func (l pebbleLog) Fatalf(format string, args ...any) { _ = l.store.fail(fmt.Errorf(format, args...)) }

// fail stops all writing for good, since what is on disk is no longer known. On
// the real file system it ends the process, so that a restart finds out.
func (s *Store) fail(cause error) error {
	var err error = pgerr.New(pgerr.IOError, "the row store cannot write, and has stopped: %v", cause)
	if s.failed.CompareAndSwap(nil, &err) {
		s.config.Log.Error().Err(cause).Msg("the row store cannot write; stopping")
		if s.config.FS == vfs.Default {
			os.Exit(1)
		}
		s.wakeAll()
	}
	return s.failure()
}

// failure returns why the store can no longer write, or nil.
func (s *Store) failure() error {
	if err := s.failed.Load(); err != nil {
		return *err
	}
	return nil
}

// Err returns why the store has stopped, or nil.
func (s *Store) Err() error { return s.failure() }

func readError(err error) error {
	switch {
	case err == nil:
		return nil
	case pebble.IsCorruptionError(err):
		return damaged("%v", corruption(err))
	}
	return pgerr.New(pgerr.IOError, "could not read the row store: %v", err)
}

// checkFormat refuses a store that this version cannot read, and returns its
// format, or 0 if there is no store.
func checkFormat(files vfs.FS, dir string) (version int, err error) {
	path := files.PathJoin(dir, formatFile)
	f, err := files.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	defer f.Close()
	if _, err := fmt.Fscanf(io.LimitReader(f, 256), formatText, &version); err != nil {
		return 0, fmt.Errorf("%s is damaged, or not yisql's: %w", path, err)
	}
	if version > formatVersion {
		return 0, fmt.Errorf("%s has format %d, and this yisql reads up to %d: open it with a newer yisql", dir, version, formatVersion)
	}
	return version, nil
}

func writeFormat(files vfs.FS, dir string) error {
	path := files.PathJoin(dir, formatFile)
	f, err := files.Create(path+".new", vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(f, formatText, formatVersion)
	if err := errors.Join(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := files.Rename(path+".new", path); err != nil {
		return err
	}
	// The folder itself may be new, and so may the one that holds it.
	parent := files.PathDir(dir)
	if err := errors.Join(syncDir(files, dir), syncDir(files, parent)); err != nil {
		return err
	}
	_ = syncDir(files, files.PathDir(parent)) // it need not be ours to read
	return nil
}

func syncDir(files vfs.FS, dir string) error {
	f, err := files.OpenDir(dir)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}
