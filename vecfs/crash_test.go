package vecfs

import (
	"bytes"
	"errors"
	"flag"
	"math/rand/v2"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

var crashSeeds = flag.Uint64("crash-seeds", 60, "how many histories to crash, ten times each")

// faultyFS lets a test step in before each write and sync of the file.
type faultyFS struct {
	vfs.FS
	beforeWrite func(file vfs.File, page []byte, offset int64) error
	beforeSync  func() error
}

type faultyFile struct {
	vfs.File
	fs *faultyFS
}

func (fs *faultyFS) OpenReadWrite(name string, category vfs.DiskWriteCategory, options ...vfs.OpenOption) (vfs.File, error) {
	file, err := fs.FS.OpenReadWrite(name, category, options...)
	return faultyFile{file, fs}, err
}

func (f faultyFile) WriteAt(page []byte, offset int64) (int, error) {
	if f.fs.beforeWrite != nil {
		if err := f.fs.beforeWrite(f.File, page, offset); err != nil {
			return 0, err
		}
	}
	return f.File.WriteAt(page, offset)
}

func (f faultyFile) SyncData() error {
	if f.fs.beforeSync != nil {
		if err := f.fs.beforeSync(); err != nil {
			return err
		}
	}
	return f.File.SyncData()
}

var errCrashed = errors.New("crashed")

// history is random work on a disk that stops at a random write or sync, and tears that write.
type history struct {
	random             *rand.Rand
	committed, pending model // a restart must find one of them
}

func (h *history) doomed(on vfs.FS) vfs.FS {
	remaining := h.random.IntN(1 + h.random.IntN(150))
	tick := func() error {
		remaining--
		if remaining < 0 {
			return errCrashed
		}
		return nil
	}
	return &faultyFS{FS: on, beforeSync: tick, beforeWrite: func(file vfs.File, page []byte, offset int64) error {
		if remaining == 0 {
			_, _ = file.WriteAt(page[:512*h.random.IntN(8)], offset)
		}
		return tick()
	}}
}

func (h *history) recovered(t *testing.T, fs *FileSystem) {
	if fs.Position() == h.pending.position {
		h.committed = h.pending
	}
	h.committed.verify(t, fs)
	h.pending = h.committed
}

func (h *history) run(fs *FileSystem) error {
	m := h.committed.clone()
	for {
		if err := h.change(fs, m); err != nil {
			return err
		}
		m.position++
		h.pending = m.clone()
		checkpoint := fs.Freeze(m.position, m.schemas)
		if err := errors.Join(h.change(fs, m), checkpoint.Commit(nil)); err != nil {
			return err
		}
		h.committed = h.pending
	}
}

func (h *history) change(fs *FileSystem, m model) error {
	r := h.random
	for range r.IntN(8) {
		at := address{r.Uint64N(3), Kind(r.IntN(int(kinds))), r.Uint32N(4) * 300}
		if err := m.write(fs, at, r.Uint64N(5)*r.Uint64()); err != nil {
			return err
		}
		switch r.IntN(30) {
		case 0:
			m.drop(fs, at.file)
		case 1:
			m.schemas[at.file] = bytes.Repeat([]byte{byte(r.Uint32())}, r.IntN(3*BlockSize))
		}
	}
	return nil
}

func TestCrashLeavesTheLastCheckpoint(t *testing.T) {
	for seed := range *crashSeeds {
		h := &history{rand.New(rand.NewPCG(seed, 0)), newModel(), newModel()}
		disk := vfs.NewCrashableMem()
		for range 10 {
			fs, err := Open(Config{FS: h.doomed(disk), Path: testPath})
			if err == nil {
				h.recovered(t, fs)
				err = h.run(fs)
			}
			if !errors.Is(err, errCrashed) {
				t.Fatalf("seed %d: %v", seed, err)
			}
			// A kill loses nothing yet, but leaves writes unsynced. A power cut loses some or all.
			if h.random.IntN(3) > 0 {
				disk = disk.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 33 * h.random.IntN(4), RNG: h.random})
			}
		}
		h.recovered(t, open(t, disk))
	}
}

func TestFullDiskKeepsTheCheckpointAndReads(t *testing.T) {
	for room := range int64(16) {
		on, m := &faultyFS{FS: vfs.NewMem()}, newModel()
		fs := open(t, on)
		m.fill(t, fs, 1, 12, 100)
		m.commit(t, fs)
		committed, limit := m.clone(), int64(len(imageOf(t, on)))+room*BlockSize
		on.beforeWrite = func(_ vfs.File, _ []byte, offset int64) error {
			if offset >= limit {
				return syscall.ENOSPC
			}
			return nil
		}
		for n := range uint32(12) {
			if err := m.write(fs, address{1, Data, n}, 200); err != nil && !errors.Is(err, syscall.ENOSPC) {
				t.Fatal(err)
			}
		}
		if err := fs.Freeze(2, m.schemas).Commit(nil); !errors.Is(err, syscall.ENOSPC) {
			t.Fatalf("with room for %d blocks: %v", room, err)
		}
		if lost := m.lost(t, fs); len(lost) != 0 {
			t.Fatal(lost)
		}
		committed.verify(t, open(t, fromImage(t, imageOf(t, on))))

		on.beforeWrite = nil
		m.commit(t, fs)
		m.verify(t, open(t, on))
	}
}

func TestFailedSyncIsNeverForgotten(t *testing.T) {
	for failAt := range 3 {
		on, m := &faultyFS{FS: vfs.NewMem()}, newModel()
		fs := open(t, on)
		m.fill(t, fs, 1, 5, 100)
		m.commit(t, fs)
		outcomes := map[uint64]model{1: m.clone()}
		m.fill(t, fs, 1, 5, 200)
		m.position = 2
		outcomes[2] = m.clone()

		syncs := 0
		on.beforeSync = func() error {
			syncs++
			if syncs-1 == failAt {
				return syscall.EIO
			}
			return nil
		}
		for position := range uint64(3) {
			if err := fs.Freeze(2+position, m.schemas).Commit(nil); !errors.Is(err, syscall.EIO) {
				t.Fatalf("commit: %v", err)
			}
			m.fill(t, fs, 1, 5, 300+position)
		}
		fs = open(t, on)
		outcomes[fs.Position()].verify(t, fs)
	}
}
