package pgwire

import (
	"net"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// A client is quick if its last message came within this time of our waiting for it.
	quickClient = 300 * time.Microsecond
	// longestStreak is how long a connection keeps its thread from other work.
	longestStreak = 2 * time.Millisecond
	// censusPeriod is the time over which busy connections are counted.
	censusPeriod = 20 * time.Millisecond
)

var started = time.Now()

// lingerer reads a socket. It waits for a quick client on its own thread, as
// PostgreSQL does, and not through Go's poller. The system then keeps the two on
// one processor, with its caches, and wakes no other thread between them. That is
// only worth a thread while no more connections are busy than there are processors.
type lingerer struct {
	net.Conn
	raw    syscall.RawConn
	census *census
	poll   func(fd uintptr) // made once, to save an allocation

	quick           bool
	streak, counted time.Duration // when the first began, and the period of the last count
}

func newLingerer(socket net.Conn, census *census) net.Conn {
	s, ok := socket.(syscall.Conn)
	if !ok {
		return socket
	}
	raw, err := s.SyscallConn()
	if err != nil {
		return socket
	}
	fds := make([]unix.PollFd, 1)
	return &lingerer{Conn: socket, raw: raw, census: census, poll: func(fd uintptr) {
		const milliseconds = 1
		fds[0] = unix.PollFd{Fd: int32(fd), Events: unix.POLLIN}
		_, _ = unix.Poll(fds, milliseconds) // whatever it finds, the read will too
	}}
}

func (l *lingerer) Read(p []byte) (int, error) {
	now := time.Since(started)
	if period := now / censusPeriod; period != l.counted {
		l.counted = period
		l.census.count(int64(period))
	}
	if l.quick && now-l.streak < longestStreak && !l.census.isCrowded() {
		_ = l.raw.Control(l.poll)
	} else {
		l.streak = now
	}
	n, err := l.Conn.Read(p)
	l.quick = time.Since(started)-now < quickClient
	return n, err
}

// census tells roughly how many connections have been busy of late.
type census struct {
	processors          int64
	period, now, before atomic.Int64
}

// count hears from each busy connection once in a period.
func (c *census) count(period int64) {
	if last := c.period.Load(); last < period && c.period.CompareAndSwap(last, period) {
		c.before.Store(c.now.Swap(0))
	}
	c.now.Add(1)
}

func (c *census) isCrowded() bool { return max(c.now.Load(), c.before.Load()) > c.processors }
