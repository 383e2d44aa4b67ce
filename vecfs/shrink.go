package vecfs

import (
	"fmt"

	"github.com/cockroachdb/pebble/v2/vfs"
	"golang.org/x/sys/unix"
)

// Shrink gives every free block back to the operating system, by cutting the
// file's end off and, on Linux, by punching holes in the rest. A commit does the
// same, but keeps as many blocks as were written since the one before, for reuse.
// A block that the last checkpoint or an open backup refers to is not free.
func (fs *FileSystem) Shrink() error { return fs.shrink(0) }

// shrink gives back all free blocks but the lowest keep.
func (fs *FileSystem) shrink(keep int64) error {
	fd := fs.disk.file.Fd()
	if fd == vfs.InvalidFd {
		return nil
	}
	fs.shrinking.Lock()
	defer fs.shrinking.Unlock()

	surplus := fs.reserveSurplus(keep)
	err := punchHoles(fd, surplus)

	fs.mu.Lock()
	defer fs.mu.Unlock()
	before := fs.blocks.backed.end()
	for n := range surplus.all() {
		fs.blocks.free(n)
		if err == nil {
			fs.blocks.backed.remove(n)
		}
	}
	if end := max(fs.blocks.backed.end(), fs.blocks.end()); end < before {
		err = unix.Ftruncate(int(fd), end*BlockSize)
	}
	if err != nil {
		return fmt.Errorf("shrink the vector file: %w", err)
	}
	return nil
}

// reserveSurplus takes the blocks to give back, so that no write lands in them meanwhile.
func (fs *FileSystem) reserveSurplus(keep int64) (surplus bitmap) {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	for n := range fs.blocks.spare().all() {
		if keep--; keep < 0 {
			surplus.add(n)
		}
	}
	fs.blocks.live.addAll(surplus)
	return surplus
}

func punchHoles(fd uintptr, blocks bitmap) error {
	var start, length int64
	for n := range blocks.all() {
		if length == 0 {
			start = int64(n)
		}
		if length++; blocks.has(n + 1) {
			continue
		}
		if err := punchHole(fd, start*BlockSize, length*BlockSize); err != nil {
			return err
		}
		length = 0
	}
	return nil
}
