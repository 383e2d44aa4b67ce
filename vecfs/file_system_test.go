package vecfs

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

const testPath = "vectors"

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, on vfs.FS) *FileSystem {
	t.Helper()
	fs, err := Open(Config{FS: on, Path: testPath})
	must(t, err)
	return fs
}

// address names a logical block.
type address struct {
	file  uint64
	kind  Kind
	block uint32
}

// model is the naive twin of a file system: a block is its stamp, over and over.
type model struct {
	position uint64
	schemas  map[uint64][]byte
	stamps   map[address]uint64
}

func newModel() model { return model{schemas: map[uint64][]byte{}, stamps: map[address]uint64{}} }

func (m model) clone() model { return model{m.position, maps.Clone(m.schemas), maps.Clone(m.stamps)} }

func stamped(stamp uint64) []byte {
	return bytes.Repeat(binary.LittleEndian.AppendUint64(nil, stamp), BlockSize/8)
}

func (m model) write(fs *FileSystem, at address, stamp uint64) error {
	if fs.File(at.file) == nil {
		if _, err := fs.Create(at.file); err != nil {
			return err
		}
		m.schemas[at.file] = []byte("schema")
	}
	err := fs.File(at.file).Region(at.kind).WriteBlock(at.block, stamped(stamp))
	if err == nil {
		m.stamps[at] = stamp
	}
	return err
}

func (m model) fill(t testing.TB, fs *FileSystem, file uint64, blocks uint32, stamp uint64) {
	for n := range blocks {
		must(t, m.write(fs, address{file, Data, n}, stamp+uint64(n)))
	}
}

func (m model) drop(fs *FileSystem, file uint64) {
	fs.Drop(file)
	delete(m.schemas, file)
	maps.DeleteFunc(m.stamps, func(at address, _ uint64) bool { return at.file == file })
}

func (m *model) commit(t testing.TB, fs *FileSystem) {
	m.position++
	must(t, fs.Freeze(m.position, m.schemas).Commit(nil))
}

// lost compares the blocks, and returns the files that report damage. Wrong data is fatal.
func (m model) lost(t testing.TB, fs *FileSystem) map[uint64]error {
	t.Helper()
	lost, page := fs.Damaged(), make([]byte, BlockSize)
	for at, stamp := range m.stamps {
		if lost[at.file] != nil {
			continue
		}
		if err := fs.File(at.file).Region(at.kind).ReadBlock(at.block, page); errors.Is(err, ErrDamaged) {
			lost[at.file] = err
		} else if err != nil || !bytes.Equal(page, stamped(stamp)) {
			t.Fatalf("%v holds %d, want %d (error: %v)", at, binary.LittleEndian.Uint64(page), stamp, err)
		}
	}
	return lost
}

// verify checks a file system that was just opened.
func (m model) verify(t testing.TB, fs *FileSystem) {
	t.Helper()
	schemas := map[uint64][]byte{}
	for _, f := range fs.Files() {
		schemas[f.ID()] = f.Schema()
	}
	if fs.Position() != m.position || !maps.EqualFunc(schemas, m.schemas, bytes.Equal) {
		t.Fatalf("%d files at position %d, want %d at %d", len(schemas), fs.Position(), len(m.schemas), m.position)
	}
	if lost := m.lost(t, fs); len(lost) != 0 {
		t.Fatal(lost)
	}
	var want int64
	for _, stamp := range m.stamps {
		want += int64(min(stamp, 1)) * BlockSize
	}
	if got := fs.Stats().UsedBytes; got != want {
		t.Fatalf("%d bytes in use, want %d", got, want)
	}
	must(t, fs.Check(t.Context()))
}

func imageOf(t testing.TB, on vfs.FS) []byte {
	file, err := on.Open(testPath)
	must(t, err)
	image, err := io.ReadAll(file)
	must(t, errors.Join(err, file.Close()))
	return image
}

func fromImage(t testing.TB, image []byte) vfs.FS {
	on := vfs.NewMem()
	file, err := on.Create(testPath, vfs.WriteCategoryUnspecified)
	must(t, err)
	_, err = file.Write(bytes.Clone(image))
	must(t, errors.Join(err, file.Close()))
	return on
}

func TestOpenReturnsToTheCheckpoint(t *testing.T) {
	on, m := vfs.NewMem(), newModel()
	fs := open(t, on)
	m.fill(t, fs, 1, 10, 100)
	m.schemas[1] = bytes.Repeat([]byte("longer than a block"), 1000)
	newModel().fill(t, fs, 2, 10, 200) // has no schema

	m.position = 7
	checkpoint := fs.Freeze(m.position, m.schemas)
	newModel().fill(t, fs, 1, 20, 300) // comes too late
	must(t, checkpoint.Commit(nil))
	newModel().fill(t, fs, 1, 20, 400)
	must(t, fs.Close())
	m.verify(t, open(t, on))
}

func TestVetoedCheckpointChangesNothing(t *testing.T) {
	on, m := vfs.NewMem(), newModel()
	fs := open(t, on)
	m.fill(t, fs, 1, 10, 100)
	if err := fs.Freeze(1, m.schemas).Commit(func() error { return io.ErrClosedPipe }); !errors.Is(err, io.ErrClosedPipe) {
		t.Fatal(err)
	}
	newModel().verify(t, open(t, fromImage(t, imageOf(t, on))))
	m.commit(t, fs)
	m.verify(t, open(t, on))
}

func TestCheckpointCostsWhatChanged(t *testing.T) {
	fs, m := open(t, vfs.NewMem()), newModel()
	for n := range uint32(100) {
		must(t, m.write(fs, address{1 + uint64(n%5), Index, n * refsPerBlock}, 1))
	}
	m.commit(t, fs)
	before := fs.Stats().BlocksWritten
	must(t, m.write(fs, address{1, Index, 0}, 2))
	m.commit(t, fs)
	// The block, its map, its schema, the bitmap, two directories and two metas.
	if written := fs.Stats().BlocksWritten - before; written != 8 {
		t.Errorf("%d blocks written", written)
	}
}

func TestSpaceIsReusedAndGivenBack(t *testing.T) {
	config := Config{Path: filepath.Join(t.TempDir(), testPath)}
	fs, err := Open(config)
	must(t, err)
	size := func() (length, stored int64) {
		info, err := os.Stat(config.Path)
		must(t, err)
		return info.Size() / BlockSize, info.Sys().(*syscall.Stat_t).Blocks * 512 / BlockSize
	}
	m := newModel()
	for round := range uint64(10) {
		m.fill(t, fs, 1, 200, 1+round)
		m.commit(t, fs)
	}
	if length, _ := size(); length > 420 {
		t.Errorf("200 blocks, rewritten, take %d", length)
	}

	m.fill(t, fs, 2, 300, 1)
	m.commit(t, fs)
	m.drop(fs, 1)
	m.commit(t, fs)
	must(t, fs.Shrink())
	if _, stored := size(); stored > 320 && runtime.GOOS == "linux" {
		t.Errorf("300 blocks occupy %d", stored)
	}
	occupied := fs.Stats().FileBytes
	must(t, fs.Close())
	fs, err = Open(config)
	must(t, err)
	m.verify(t, fs)
	if now := fs.Stats().FileBytes; now != occupied && runtime.GOOS == "linux" {
		t.Errorf("the file occupied %d bytes, and %d once opened again", occupied, now)
	}

	for n := range uint32(300) {
		must(t, m.write(fs, address{2, Data, n}, 0))
	}
	m.commit(t, fs)
	m.drop(fs, 2)
	m.commit(t, fs)
	m.commit(t, fs)
	must(t, errors.Join(fs.Shrink(), fs.Check(t.Context()), fs.Close()))
	if length, _ := size(); length > 10 {
		t.Errorf("nothing takes %d blocks", length)
	}
}

// busyFile counts a read whenever it is about to have a hole punched.
type busyFile struct {
	vfs.File
	disk *disk
}

func (f busyFile) Fd() uintptr {
	f.disk.reads.Add(1)
	return f.File.Fd()
}

func TestShrinkGivesWayToDirectReads(t *testing.T) {
	const holes = 3 * holesBesideReads
	fs, err := Open(Config{Path: filepath.Join(t.TempDir(), testPath), DirectIO: true})
	must(t, err)
	defer fs.Close()
	m := newModel()
	m.fill(t, fs, 1, 2*holes, 1)
	for n := range uint32(holes) {
		must(t, m.write(fs, address{1, Data, 2 * n}, 0))
	}
	idle := fs.disk.file
	for _, step := range []struct {
		file vfs.File
		left int64
	}{{busyFile{idle, fs.disk}, holes - holesBesideReads}, {idle, 0}} {
		fs.disk.file = step.file
		must(t, fs.Shrink())
		if fs.blocks.spare().count() != step.left {
			t.Errorf("%d free blocks are still stored, want %d", fs.blocks.spare().count(), step.left)
		}
	}
	if lost := m.lost(t, fs); len(lost) > 0 {
		t.Error(lost)
	}
}

func TestConcurrentWritesCheckpointsAndShrinks(t *testing.T) {
	config := Config{Path: filepath.Join(t.TempDir(), testPath), DirectIO: true}
	fs, err := Open(config)
	must(t, err)
	all := newModel()
	models := []model{newModel(), newModel(), newModel()}
	var done sync.WaitGroup
	for i, m := range models {
		all.fill(t, fs, uint64(i), 1, 1)
		done.Go(func() {
			random := rand.New(rand.NewPCG(uint64(i), 0))
			for range 300 {
				if err := m.write(fs, address{uint64(i), Data, random.Uint32N(20)}, random.Uint64N(5)); err != nil {
					t.Error(err)
				}
			}
		})
	}
	for range 10 {
		all.commit(t, fs)
		must(t, errors.Join(fs.Shrink(), fs.Check(t.Context())))
	}
	done.Wait()
	for _, m := range models {
		maps.Copy(all.stamps, m.stamps)
	}
	all.commit(t, fs)
	must(t, fs.Close())
	fs, err = Open(config)
	must(t, err)
	all.verify(t, fs)
	must(t, fs.Close())
}

func TestBackupOutlastsLaterCheckpoints(t *testing.T) {
	fs, m := open(t, vfs.NewMem()), newModel()
	m.fill(t, fs, 1, 30, 100)
	m.commit(t, fs)
	backup, want := fs.Backup(), m.clone()
	m.drop(fs, 1)
	for round := range uint64(4) {
		m.fill(t, fs, 2, 60, 1+round)
		m.commit(t, fs)
	}
	var image bytes.Buffer
	n, err := backup.WriteTo(&image)
	must(t, errors.Join(err, backup.Close()))
	if n != backup.Size() || n != int64(image.Len()) || backup.Position() != want.position {
		t.Errorf("wrote %d of %d bytes, at position %d", n, backup.Size(), backup.Position())
	}
	want.verify(t, open(t, fromImage(t, image.Bytes())))
}

func TestNewerFormatIsRefusedUntouched(t *testing.T) {
	on := vfs.NewMem()
	open(t, on)
	image := imageOf(t, on)
	image[len(magic)] = formatVersion + 1
	binary.LittleEndian.PutUint32(image[metaChecksumAt:], checksum(image[:metaChecksumAt]))
	newer := fromImage(t, image)
	if _, err := Open(Config{FS: newer, Path: testPath}); !errors.Is(err, ErrNewerFormat) {
		t.Errorf("open: %v", err)
	}
	if !bytes.Equal(imageOf(t, newer), image) {
		t.Error("the file was changed")
	}
}

func TestDroppedFileRefusesAccess(t *testing.T) {
	fs := open(t, vfs.NewMem())
	f, err := fs.Create(1)
	must(t, err)
	if _, err := fs.Create(1); err == nil {
		t.Error("a file was created twice")
	}
	fs.Drop(1)
	for _, access := range []func(uint32, []byte) error{f.Region(PQ).ReadBlock, f.Region(PQ).WriteBlock} {
		if err := access(0, stamped(1)); !errors.Is(err, errDropped) {
			t.Error(err)
		}
	}
	if live := fs.blocks.live.count(); live != 0 {
		t.Errorf("%d blocks leaked", live)
	}
}
