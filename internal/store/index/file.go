package index

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/vecfs"
)

// File holds the structures of one derived method, each under its index's Space.
type File interface {
	// IDs lists the structures, and Structure returns one, or nil if it is damaged.
	IDs() []uint64
	Structure(id uint64) Structure
	Create(def *catalog.Index) (Structure, error)
	// Drop frees a structure, if there is one.
	Drop(id uint64) error

	// Checkpoint makes the structures durable as of a position in the log, once
	// syncRows has made the rows so. It returns where a replay may have to start.
	Checkpoint(ctx context.Context, position uint64, syncRows func() error) (uint64, error)
	// Position is that of the checkpoint that the file has.
	Position() uint64
	// Backup returns a copy of the last checkpoint, or nil if nothing is on disk.
	Backup() Copy
	// Shrink gives unused space back to the file system.
	Shrink() error

	Stats() FileStats
	// Memory is how much it has taken of FileConfig.Resident, which all files share.
	Memory() int64
	Check(ctx context.Context) error
	Close() error
}

// Copy is the content of a file at one moment.
type Copy interface {
	io.WriterTo
	io.Closer
}

// FileConfig is what a File needs.
type FileConfig struct {
	Path      string
	FS        vfs.FS
	Scheduler *tasklet.Scheduler
	Log       zerolog.Logger
	// BufferPool is the memory for the graphs' pages, and Resident that for all else that files keep.
	BufferPool, Resident int64
	DirectIO             bool
	// OnDamage hears of damage that a structure's background work met.
	OnDamage func(id uint64, cause error)
	// MayGrow reports whether the disk has room for another block.
	MayGrow func() bool
}

// FileStats describes files and their caches.
type FileStats struct {
	FileBytes, UsedBytes, DirtyBytes int64
	Hits, Misses                     uint64
}

// methodFile is the open file of a derived method.
type methodFile struct {
	File
	method *Method
}

// openFile opens a method's file, or a new one in place of one that is damaged.
func (m *Manager) openFile(method *Method) error {
	config, name := m.config.Files, method.Derived.FileName
	config.Path, config.FS = m.config.FS.PathJoin(m.config.Dir, name), m.config.FS
	config.Scheduler, config.Log, config.OnDamage = m.config.Scheduler, m.config.Log, m.damaged
	config.MayGrow = func() bool { return m.rows.MayTake(vecfs.BlockSize) }
	file, err := method.Derived.Open(config)
	if errors.Is(err, vecfs.ErrDamaged) {
		m.config.Log.Error().Err(err).Str("file", name).Msg("the vector file is damaged; its indexes will be rebuilt")
		m.damage = append(m.damage, fmt.Errorf("%s: %w", name, err))
		if err = config.FS.Remove(config.Path); err == nil {
			file, err = method.Derived.Open(config)
		}
	}
	if err != nil {
		return fmt.Errorf("opening %s: %w", config.Path, err)
	}
	m.files = append(m.files, methodFile{file, method})
	return nil
}

// fileOf returns the file that holds an index, or nil if its method is not derived.
func (m *Manager) fileOf(def *catalog.Index) File {
	for _, file := range m.files {
		if file.method.Kind == def.Kind {
			return file.File
		}
	}
	return nil
}

func (m *Manager) closeFiles() (err error) {
	for _, file := range m.files {
		err = errors.Join(err, file.Close())
	}
	return err
}

// FileStats describes the files of all derived methods together.
func (m *Manager) FileStats() (sum FileStats) {
	for _, file := range m.files {
		stats := file.Stats()
		sum.FileBytes += stats.FileBytes
		sum.UsedBytes += stats.UsedBytes
		sum.DirtyBytes += stats.DirtyBytes
		sum.Hits += stats.Hits
		sum.Misses += stats.Misses
	}
	return sum
}

// Backup returns copies of the files by their names, and calls copyRows while the
// log still reaches back to them. The caller closes the copies, also after an error.
func (m *Manager) Backup(ctx context.Context, copyRows func() error) (copies map[string]Copy, err error) {
	// While the lock is held, no checkpoint can trim the log.
	tasklet.Suspend(ctx, m.checkpoints.mu.Lock)
	defer m.checkpoints.mu.Unlock()
	copies = map[string]Copy{}
	for _, file := range m.files {
		if content := file.Backup(); content != nil {
			copies[file.method.Derived.FileName] = content
		}
	}
	tasklet.Suspend(ctx, func() { err = copyRows() })
	return copies, err
}
