package pgwire

import (
	"net"
	"sync/atomic"
	"syscall"
	"time"

	"yisql/internal/base/pgerr"
)

const watchInterval = 250 * time.Millisecond

// A stint tells an onlooker whether a goroutine is in the midst of something,
// and for how long, without the goroutine ever reading the clock.
type stint struct {
	count atomic.Uint64 // odd between begin and end

	// The onlooker's own.
	seen  uint64
	since time.Time
}

func (s *stint) begin() { s.count.Add(1) }
func (s *stint) end()   { s.count.Add(1) }

// age returns how long ago the stint that is under way was first seen.
func (s *stint) age(now time.Time) time.Duration {
	if count := s.count.Load(); count != s.seen || count%2 == 0 {
		s.seen, s.since = count, now
	}
	return now.Sub(s.since)
}

func (s *Server) watch(done <-chan struct{}) {
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	for {
		select {
		case <-done:
			return
		case now := <-ticker.C:
			for _, c := range s.connections() {
				c.inspect(now)
			}
		}
	}
}

// inspect ends the connection if it is working for nobody.
func (c *conn) inspect(now time.Time) {
	if timeout := c.server.config.WriteTimeout; c.out.writing.age(now) > timeout {
		c.Terminate(pgerr.New(pgerr.ConnectionFailure, "terminating connection because the client read nothing for %s", timeout))
	}
	if c.working.age(now) > 0 && peerHasLeft(c.socket) {
		c.Terminate(pgerr.New(pgerr.ConnectionFailure, "connection to client lost"))
	}
	c.interrupt()
}

// peerHasLeft looks at the socket without reading from it.
func peerHasLeft(socket net.Conn) (left bool) {
	if s, ok := socket.(syscall.Conn); ok {
		if raw, err := s.SyscallConn(); err == nil {
			_ = raw.Control(func(fd uintptr) { left = hungUp(int(fd)) })
		}
	}
	return left
}
