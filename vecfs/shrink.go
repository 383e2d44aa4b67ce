package vecfs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/cockroachdb/pebble/v2/vfs"
	"golang.org/x/sys/unix"
)

// holesBesideReads is how many holes one call punches in a file that is being read
// directly. Each keeps all reads waiting, and there may be tens of thousands to punch.
const holesBesideReads = 32

// Shrink gives every free block back to the operating system, by cutting the
// file's end off and, on Linux, by punching holes in the rest. A commit does the
// same, but keeps as many blocks as were written since the one before, for reuse.
// A block that the last checkpoint or an open backup refers to is not free.
// Beside direct reads it does a little at a time, and wants to be called again.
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
	punched, err := fs.disk.punchHoles(surplus)

	fs.mu.Lock()
	defer fs.mu.Unlock()
	before := fs.blocks.backed.end()
	fs.blocks.freeAll(surplus)
	fs.blocks.backed.removeAll(punched)
	if end := max(fs.blocks.backed.end(), fs.blocks.end()); end < before {
		err = errors.Join(err, unix.Ftruncate(int(fd), end*BlockSize))
	}
	if err != nil {
		return fmt.Errorf("shrink the vector file: %w", err)
	}
	return nil
}

// reserveSurplus takes the blocks to give back, so that no write lands in them meanwhile.
func (fs *FileSystem) reserveSurplus(keep int64) bitmap {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	surplus := fs.blocks.spare()
	surplus.removeLowest(keep)
	fs.blocks.live.addAll(surplus)
	return surplus
}

// run is consecutive blocks.
type run struct{ start, length uint32 }

func runsOf(blocks bitmap) (runs []run) {
	for n := range blocks.all() {
		if n == 0 || !blocks.has(n-1) {
			runs = append(runs, run{start: n})
		}
		runs[len(runs)-1].length++
	}
	return runs
}

// punchHoles takes the longest runs first, and returns the blocks that it gave back.
func (d *disk) punchHoles(blocks bitmap) (punched bitmap, err error) {
	runs, reads := runsOf(blocks), d.reads.Load()
	slices.SortStableFunc(runs, func(a, b run) int { return cmp.Compare(b.length, a.length) })
	for i, r := range runs {
		if d.direct && i >= holesBesideReads && d.reads.Load() != reads {
			break
		}
		if err := punchHole(d.file.Fd(), int64(r.start)*BlockSize, int64(r.length)*BlockSize); err != nil {
			return punched, err
		}
		for n := range r.length {
			punched.add(r.start + n)
		}
	}
	return punched, nil
}

// forgetHoles notes which free blocks were given back before the file was opened.
func (fs *FileSystem) forgetHoles() {
	fd := fs.disk.file.Fd()
	if fd == vfs.InvalidFd {
		return
	}
	for _, r := range runsOf(fs.blocks.spare()) {
		for n, end := int64(r.start), int64(r.start)+int64(r.length); n < end; n++ {
			data, err := unix.Seek(int(fd), n*BlockSize, unix.SEEK_DATA)
			if err != nil {
				return // the rest count as stored, which is harmless
			}
			for ; n < min(end, data/BlockSize); n++ {
				fs.blocks.backed.remove(uint32(n))
			}
		}
	}
}
