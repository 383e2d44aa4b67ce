//go:build !linux

package pgwire

import (
	"errors"

	"golang.org/x/sys/unix"
)

// hungUp cannot see past messages that are still unread, as POLLRDHUP can.
func hungUp(fd int) bool {
	n, _, err := unix.Recvfrom(fd, make([]byte, 1), unix.MSG_PEEK|unix.MSG_DONTWAIT)
	return err == nil && n == 0 || errors.Is(err, unix.ECONNRESET) || errors.Is(err, unix.ETIMEDOUT)
}
