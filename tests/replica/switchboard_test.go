package replica

import (
	"bufio"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"

	"yisql/tests/harness"
)

// switchboard carries the members' traffic, and can cut one of them off. Like a
// real partition, that drops data without closing anything.
type switchboard struct {
	cut    atomic.Pointer[member]
	mu     sync.Mutex
	broken []net.Conn
	trap   *trap
}

// trap cuts a member off once a connection has carried so much to another.
type trap struct {
	to, victim *member
	bytes      int
	tripped    chan struct{}
}

// cutAfter sets a trap, and returns what closes when it trips.
func (s *switchboard) cutAfter(to *member, bytes int, victim *member) <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.trap = &trap{to: to, victim: victim, bytes: bytes, tripped: make(chan struct{})}
	return s.trap.tripped
}

func (s *switchboard) count(to *member, carried int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if t := s.trap; t != nil && t.to == to && carried > t.bytes {
		s.cut.Store(t.victim)
		close(t.tripped)
		s.trap = nil
	}
}

// wire makes each member's address a proxy in front of it.
func wire(g *group) *switchboard {
	s := &switchboard{}
	for _, m := range g.members {
		// A process that another test is starting may for a moment hold the socket that tried the port.
		var listener net.Listener
		harness.Eventually(g.t, "the port of "+m.name, func() bool {
			var err error
			listener, err = net.Listen("tcp", m.name)
			return err == nil
		})
		g.t.Cleanup(func() { _ = listener.Close() })
		behind := harness.FreeAddress(g.t)
		m.Flags = append(m.Flags, "--raft-listen", behind)
		go func() {
			for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
				go s.connect(conn, m, behind)
			}
		}()
	}
	return s
}

func (s *switchboard) connect(caller net.Conn, to *member, address string) {
	defer caller.Close()
	input := bufio.NewReader(caller)
	greeting, err := input.ReadString('\n') // it ends with the caller's name
	if err != nil {
		return
	}
	callee, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	defer callee.Close()
	carry := func(from io.Reader, onto net.Conn) {
		defer onto.Close()
		buffer, lost, carried := make([]byte, 32<<10), false, 0
		for n, err := from.Read(buffer); err == nil; n, err = from.Read(buffer) {
			if onto == callee {
				carried += n
				s.count(to, carried)
			}
			lost = lost || s.drops(to, greeting, caller)
			if !lost {
				if _, err := onto.Write(buffer[:n]); err != nil {
					return
				}
			}
		}
	}
	go carry(io.MultiReader(strings.NewReader(greeting), input), callee)
	carry(callee, caller)
}

func (s *switchboard) drops(to *member, greeting string, conn net.Conn) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	cut := s.cut.Load()
	if cut == nil || cut != to && !strings.HasSuffix(greeting, " "+cut.name+"\n") {
		return false
	}
	s.broken = append(s.broken, conn)
	return true
}

// heal ends the cut, and the connections that lost data by it.
func (s *switchboard) heal() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cut.Store(nil)
	for _, conn := range s.broken {
		_ = conn.Close()
	}
	s.broken = nil
}
