package tasklet

import (
	"os"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// pollInterval is how long a request may lie unnoticed while every worker computes.
const pollInterval = 500 * time.Microsecond

// poller makes the Go runtime look at the network. It does that when a processor
// runs out of goroutines, and otherwise only every ten milliseconds, so under
// writers that never wait a search would not even reach the scheduler's queue
// sooner. Gosched does not help, as its caller is still runnable. Waiting for a
// pipe does: the poll that finds the pipe ready finds the sockets too.
type poller struct {
	due atomic.Int64 // since started

	mu      sync.Mutex
	in      syscall.RawConn
	out     *os.File
	buffer  [1]byte
	written bool
}

var (
	started = time.Now()
	// network is nil if there is no pipe to be had. Searches then only wait longer.
	network = sync.OnceValue(func() *poller {
		in, out, err := os.Pipe()
		if err != nil {
			return nil
		}
		raw, err := in.SyscallConn()
		if err != nil {
			return nil
		}
		return &poller{in: raw, out: out}
	})
)

func (p *poller) pollIfDue() {
	now := int64(time.Since(started))
	if p == nil || now < p.due.Load() || !p.mu.TryLock() {
		return
	}
	defer p.mu.Unlock()
	_ = p.in.Read(p.step) // it is never closed
	p.due.Store(int64(time.Since(started) + pollInterval))
}

// step makes the pipe ready and has Read wait for it, and the second time empties it.
func (p *poller) step(fd uintptr) (done bool) {
	if p.written {
		_, _ = syscall.Read(int(fd), p.buffer[:])
		p.written = false
		return true
	}
	_, err := p.out.Write(p.buffer[:])
	p.written = err == nil
	return !p.written
}
