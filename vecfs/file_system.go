package vecfs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"
)

var (
	// ErrDamaged is wrapped by every error about a block that is not what was written.
	ErrDamaged = errors.New("damaged")
	// ErrNewerFormat is wrapped by Open's refusal of a file from a later version.
	ErrNewerFormat = errors.New("the format is newer than this program")

	errDropped = errors.New("the file was dropped")
)

// Config says where a file system lives.
type Config struct {
	FS       vfs.FS // nil for the operating system's
	Path     string
	DirectIO bool // bypass the operating system's page cache
	// MayGrow, unless nil, is asked before a region's block takes new storage, and
	// may refuse it as a full disk would. A checkpoint's own few blocks, which let
	// others be freed, do not ask.
	MayGrow func() bool
}

// FileSystem is an open vector file system. Only one may use a path at a time.
type FileSystem struct {
	disk    *disk
	damaged map[uint64]error
	mayGrow func() bool

	shrinking     sync.Mutex
	checkpointing sync.Mutex // held from Freeze to the end of Commit
	failure       error      // of a sync, after which nothing commits; guarded by checkpointing

	mu       sync.Mutex // never held while blocks are read or written
	files    map[uint64]*File
	blocks   allocator
	last     *snapshot // the checkpoint on disk
	lastHold *hold
}

// Open returns the file system as of its last checkpoint, and creates it if
// there is none. Files that cannot be loaded are left out; see Damaged. The error
// wraps ErrDamaged only if both meta blocks or both directories are lost.
func Open(config Config) (*FileSystem, error) {
	if config.FS == nil {
		config.FS = vfs.Default
	}
	d, err := openDisk(config)
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", config.Path, err)
	}
	fs := &FileSystem{disk: d, mayGrow: config.MayGrow, files: map[uint64]*File{}}
	if err := fs.boot(config); err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", config.Path, err), d.close())
	}
	return fs, nil
}

// CheckFormat returns an error that wraps ErrNewerFormat if Open would. It
// writes nothing, and leaves every other fault for Open to find.
func CheckFormat(files vfs.FS, path string) error {
	file, err := files.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	if _, _, err := (&disk{file: file}).newestMeta(); errors.Is(err, ErrNewerFormat) {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func (fs *FileSystem) boot(config Config) error {
	l, err := newLoader(fs.disk)
	if err != nil {
		return err
	}
	m, stale, err := fs.disk.newestMeta()
	if errors.Is(err, ErrDamaged) && l.end <= metaBlocks {
		// New, or cut short while it was being created.
		stale, err = []uint32{0, 1}, nil
	}
	if err != nil {
		return err
	}
	s, err := l.snapshot(m)
	if err != nil {
		return err
	}
	// After a kill, what was just read may not be on the disk yet. It has to be,
	// in both meta blocks, before any block of an older checkpoint is reused.
	if err := errors.Join(fs.disk.publish(m, stale...), syncFolder(config)); err != nil {
		return err
	}
	fs.adopt(s, l)
	fs.forgetHoles()
	return nil
}

func syncFolder(config Config) error {
	folder, err := config.FS.OpenDir(config.FS.PathDir(config.Path))
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// adopt makes a loaded checkpoint the present state.
func (fs *FileSystem) adopt(s *snapshot, l *loader) {
	fs.damaged = l.lost
	fs.last, fs.lastHold = s, fs.blocks.hold(s.blocks())
	fs.blocks.live = slices.Clone(s.occupied)
	for n := range max(l.end, metaBlocks) {
		fs.blocks.backed.add(uint32(n))
	}
	for id, frozen := range s.files {
		f := newFile(fs, id)
		f.schema = frozen.schema.description
		for kind, m := range frozen.maps {
			f.regions[kind].blocks, f.regions[kind].shared = slices.Clone(m), m
			for range m.all() {
				f.stored++
			}
		}
		fs.files[id] = f
	}
}

// Close closes the file. What was written since the last checkpoint is lost.
func (fs *FileSystem) Close() error { return fs.disk.close() }

// Position returns the position that the last checkpoint was given, or zero.
func (fs *FileSystem) Position() uint64 {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	return fs.last.meta.Position
}

// Damaged returns the files that Open left out, each with the cause.
func (fs *FileSystem) Damaged() map[uint64]error { return maps.Clone(fs.damaged) }

// Files returns the files in order of id.
func (fs *FileSystem) Files() []*File {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	return slices.SortedFunc(maps.Values(fs.files), func(a, b *File) int { return cmp.Compare(a.id, b.id) })
}

// File returns the file with that id, or nil.
func (fs *FileSystem) File(id uint64) *File {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	return fs.files[id]
}

// Create adds an empty file. It lasts once a checkpoint gives it a schema.
func (fs *FileSystem) Create(id uint64) (*File, error) {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	if fs.files[id] != nil {
		return nil, fmt.Errorf("vector file %d already exists", id)
	}
	fs.files[id] = newFile(fs, id)
	return fs.files[id], nil
}

// Drop removes a file, if it exists. Its blocks are free after the next checkpoint.
func (fs *FileSystem) Drop(id uint64) {
	if f := fs.Unlink(id); f != nil {
		f.Free()
	}
}

// Unlink takes a file out of the file system and of later checkpoints, and returns
// it if it existed. It can still be read and written, until it is freed.
func (fs *FileSystem) Unlink(id uint64) *File {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	f := fs.files[id]
	delete(fs.files, id)
	return f
}

// hasRoom reports whether a region may be given one more block.
func (fs *FileSystem) hasRoom() bool {
	if fs.mayGrow == nil {
		return true
	}
	fs.mu.Lock()
	reused := fs.blocks.backed.has(uint32(fs.blocks.lowestFree()))
	fs.mu.Unlock()
	return reused || fs.mayGrow()
}

// store writes page to a free block, which is live until the caller frees it.
func (fs *FileSystem) store(page []byte) (ref, error) {
	n, err := fs.allocate()
	if err != nil {
		return 0, err
	}
	if err := fs.disk.write(n, page); err != nil {
		fs.free(n)
		return 0, err
	}
	return makeRef(n, page), nil
}

func (fs *FileSystem) allocate() (uint32, error) {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	return fs.blocks.allocate()
}

func (fs *FileSystem) free(n uint32) {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	fs.blocks.free(n)
}

// Stats describes a file system's size and traffic.
type Stats struct {
	FileBytes int64 // what the file occupies: its length, less what was given back
	UsedBytes int64 // the blocks in the files' regions

	BlocksRead, BlocksWritten uint64 // since Open
	Checkpoints               uint64 // since the file was created
}

// Stats returns the current figures.
func (fs *FileSystem) Stats() Stats {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	stats := Stats{
		FileBytes:     fs.blocks.backed.count() * BlockSize,
		BlocksRead:    fs.disk.reads.Load(),
		BlocksWritten: fs.disk.writes.Load(),
		Checkpoints:   fs.last.meta.Sequence,
	}
	for _, f := range fs.files {
		stats.UsedBytes += f.stored * BlockSize
	}
	return stats
}
