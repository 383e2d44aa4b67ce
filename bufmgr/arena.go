//go:build !race

package bufmgr

import "golang.org/x/sys/unix"

// arena is the pages' memory. It is mapped outside the Go heap, so it does not
// count toward the garbage collector's pace, and is resident only once touched.
type arena []byte

func newArena(pages int) (arena, error) {
	memory, err := unix.Mmap(-1, 0, pages*PageSize, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE|unix.MAP_NORESERVE)
	if err == nil {
		preferHugePages(memory)
	}
	return memory, err
}

func (a arena) page(i int) *[PageSize]byte { return (*[PageSize]byte)(a[i*PageSize:]) }

func (a arena) span(i, offset, length int) []byte { return a[i*PageSize+offset:][:length] }

func (a arena) close() error { return unix.Munmap(a) }
