package vecindex

import "golang.org/x/sys/unix"

// useHugePages asks for huge pages for memory, of which so many bytes are in use
// already. It is only advice.
func useHugePages(memory []byte, used int) {
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE)
	_ = unix.Madvise(memory[:wholeHugePages(used)], unix.MADV_COLLAPSE)
}
