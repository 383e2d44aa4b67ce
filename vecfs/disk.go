package vecfs

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"sync"
	"sync/atomic"
	"syscall"
	"unsafe"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/uring"
)

// BlockSize is the size of every block, in bytes.
const BlockSize = 4096

// ref names a physical block, in its low half, and what the block must hold, by
// the checksum in its high half. Block 0 is a meta block, so zero means none.
type ref uint64

const refSize = 8

func makeRef(block uint32, page []byte) ref { return ref(checksum(page))<<32 | ref(block) }

func (r ref) block() uint32 { return uint32(r) }

func (r ref) verify(page []byte) error {
	if makeRef(r.block(), page) != r {
		return fmt.Errorf("%w: block %d fails its checksum", ErrDamaged, r.block())
	}
	return nil
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(p []byte) uint32 { return crc32.Checksum(p, castagnoli) }

// disk reads and writes the physical blocks of the one file.
type disk struct {
	file   vfs.File
	direct bool // buffers must be aligned
	// rings is nil unless I/O is direct: the page cache is quicker to use one block at a time.
	rings *uring.File

	reads, writes atomic.Uint64
}

func openDisk(config Config) (*disk, error) {
	file, err := config.FS.OpenReadWrite(config.Path, vfs.WriteCategoryUnspecified, vfs.RandomReadsOption)
	if err != nil {
		return nil, err
	}
	d := &disk{file: file, direct: config.DirectIO && file.Fd() != vfs.InvalidFd}
	if d.direct {
		if err := bypassPageCache(file.Fd()); err != nil {
			return nil, errors.Join(fmt.Errorf("its file system refuses direct I/O: %w", err), file.Close())
		}
		d.rings = uring.Open(file.Fd())
	}
	return d, nil
}

func (d *disk) close() error {
	if d.rings != nil {
		d.rings.Close()
	}
	return d.file.Close()
}

// read fills page with the block that r names, and verifies it.
func (d *disk) read(r ref, page []byte) error {
	if err := d.readRaw(r.block(), page); err != nil {
		return err
	}
	return r.verify(page)
}

func (d *disk) readRaw(block uint32, page []byte) error {
	if d.direct && !isAligned(page) {
		bounce := bounceBlocks.Get().(*[BlockSize]byte)
		defer bounceBlocks.Put(bounce)
		defer copy(page, bounce[:])
		page = bounce[:]
	}
	d.reads.Add(1)
	n, err := d.file.ReadAt(page, int64(block)*BlockSize)
	switch {
	case n == len(page):
		return nil
	case errors.Is(err, io.EOF):
		return fmt.Errorf("%w: block %d is past the end of the file", ErrDamaged, block)
	case errors.Is(err, syscall.EIO):
		return fmt.Errorf("%w: block %d is unreadable: %w", ErrDamaged, block, err)
	}
	return fmt.Errorf("read block %d: %w", block, err)
}

func (d *disk) write(block uint32, page []byte) error {
	if d.direct && !isAligned(page) {
		bounce := bounceBlocks.Get().(*[BlockSize]byte)
		defer bounceBlocks.Put(bounce)
		copy(bounce[:], page)
		page = bounce[:]
	}
	d.writes.Add(1)
	if _, err := d.file.WriteAt(page, int64(block)*BlockSize); err != nil {
		return fmt.Errorf("write block %d: %w", block, err)
	}
	return nil
}

var bounceBlocks = sync.Pool{New: func() any { return (*[BlockSize]byte)(alignedBlock()) }}

func misalignment(p []byte) int { return int(uintptr(unsafe.Pointer(&p[0])) % BlockSize) }

func isAligned(p []byte) bool { return misalignment(p) == 0 }

func alignedBlock() []byte {
	p := make([]byte, 2*BlockSize)
	return p[(BlockSize-misalignment(p))%BlockSize:][:BlockSize]
}
