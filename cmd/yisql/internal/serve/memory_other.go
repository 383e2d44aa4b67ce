//go:build !linux

package serve

import "golang.org/x/sys/unix"

// machineMemory returns the machine's memory, or a guess.
func machineMemory() int64 {
	if memory, err := unix.SysctlUint64("hw.memsize"); err == nil {
		return int64(memory)
	}
	return 2 << 30
}
