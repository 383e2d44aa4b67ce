package vecindex

import "golang.org/x/sys/unix"

// preferHugePages spares a walk most of its TLB misses. It is only advice.
func preferHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
