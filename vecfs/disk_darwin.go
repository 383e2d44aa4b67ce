package vecfs

import "golang.org/x/sys/unix"

func bypassPageCache(fd uintptr) error {
	_, err := unix.FcntlInt(fd, unix.F_NOCACHE, 1)
	return err
}

// punchHole does nothing: on macOS only the end of the file is given back.
func punchHole(uintptr, int64, int64) error { return nil }
