package vecfs

import (
	"errors"

	"golang.org/x/sys/unix"
)

func bypassPageCache(fd uintptr) error {
	flags, err := unix.FcntlInt(fd, unix.F_GETFL, 0)
	if err == nil {
		_, err = unix.FcntlInt(fd, unix.F_SETFL, flags|unix.O_DIRECT)
	}
	return err
}

// punchHole gives a range's storage back, where the file system can.
func punchHole(fd uintptr, offset, length int64) error {
	err := unix.Fallocate(int(fd), unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, offset, length)
	if errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}
