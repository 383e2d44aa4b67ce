package replica

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"
)

// A connection starts with one line: the protocol, a purpose, and the caller's
// group and address.
const (
	protocol    = "yisql-group/2"
	oldProtocol = "yisql-group/1"
	forRaft     = "raft"
	forStatus   = "status"
	noGroup     = "-"
	maxGreeting = 512

	greetingTimeout = 5 * time.Second
	// maxStrangers bounds the connections that have yet to say who they are.
	maxStrangers = 64
)

// network is a member's one port, which carries Raft and questions about its
// status. It is a raft.StreamLayer.
type network struct {
	address  string
	listener net.Listener
	tls      *tls.Config // nil on loopback without a secret
	log      zerolog.Logger
	refusals zerolog.Logger

	mu sync.Mutex
	// group is the only one whose Raft connections are taken.
	group string
	// caller is the last member whose Raft connection was refused.
	caller string
	conns  map[*ownedConn]struct{}

	streams chan net.Conn
	ctx     context.Context
	stop    context.CancelFunc
	running sync.WaitGroup
}

// newNetwork returns a network that can only dial.
func newNetwork(config *Config, log zerolog.Logger) (_ *network, err error) {
	n := &network{
		address: config.Address, log: log, refusals: log.Sample(&zerolog.BurstSampler{Burst: 1, Period: logRepeat}),
		group: noGroup, conns: map[*ownedConn]struct{}{}, streams: make(chan net.Conn),
	}
	if config.Secret != "" {
		if n.tls, err = mutualTLS(config.Secret); err != nil {
			return nil, err
		}
	}
	n.ctx, n.stop = context.WithCancel(context.Background())
	return n, nil
}

func listen(config *Config, log zerolog.Logger) (*network, error) {
	n, err := newNetwork(config, log)
	if err != nil {
		return nil, err
	}
	if n.listener, err = net.Listen("tcp", cmp.Or(config.Listen, config.Address)); err != nil {
		n.stop()
		return nil, fmt.Errorf("%w; choose another address with --raft or --raft-listen", err)
	}
	return n, nil
}

// join lets the network carry Raft for a group.
func (n *network) join(group string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.group = group
}

func (n *network) ownGroup() string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.group
}

func (n *network) lastCaller() string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.caller
}

// serve takes connections until Close, and has answer reply to the questions.
func (n *network) serve(answer func(context.Context, question) *status) {
	strangers := make(chan struct{}, maxStrangers)
	n.running.Go(func() {
		for {
			conn, err := n.listener.Accept()
			if errors.Is(err, net.ErrClosed) {
				return
			}
			if err != nil { // out of descriptors, most likely, which passes
				time.Sleep(pollInterval)
				continue
			}
			select {
			case strangers <- struct{}{}:
			default:
				_ = conn.Close()
				continue
			}
			n.running.Go(func() {
				defer func() { <-strangers }()
				if err := n.greet(conn, answer); err != nil && !errors.Is(err, io.EOF) && n.ctx.Err() == nil {
					n.refusals.Warn().Err(err).Stringer("from", conn.RemoteAddr()).Msg("refused a connection to the group's port")
				}
			})
		}
	})
}

func (n *network) greet(socket net.Conn, answer func(context.Context, question) *status) error {
	ctx, cancel := context.WithTimeout(n.ctx, greetingTimeout)
	defer cancel()
	keep := context.AfterFunc(ctx, func() { _ = socket.Close() })
	conn := socket
	if n.tls != nil {
		conn = tls.Server(socket, n.tls)
	}
	hello, err := readGreeting(conn)
	if err != nil {
		return err
	}
	if hello.purpose == forStatus {
		return reply(ctx, conn, answer)
	}
	switch group := n.ownGroup(); {
	case group == noGroup:
		n.mu.Lock()
		defer n.mu.Unlock()
		n.caller = hello.address
		return nil
	case group != hello.group:
		return fmt.Errorf("%s is in the group %s, and this member in %s", hello.address, hello.group, group)
	}
	owned := n.own(conn, hello.address)
	select {
	case n.streams <- owned:
		keep()
	case <-ctx.Done():
		_ = owned.Close() // nobody is left to tell
	}
	return nil
}

type greeting struct{ purpose, group, address string }

// readGreeting reads no further than the line's end, since the rest is Raft's.
func readGreeting(r io.Reader) (greeting, error) {
	var line []byte
	for b := [1]byte{}; b[0] != '\n' && len(line) < maxGreeting; line = append(line, b[0]) {
		if _, err := io.ReadFull(r, b[:]); err != nil {
			return greeting{}, fmt.Errorf("%w; do the secrets differ?", err)
		}
	}
	words := strings.Fields(string(line))
	if len(words) == 3 && words[0] == oldProtocol {
		return greeting{}, fmt.Errorf("%q runs an older yisql; all members must stop for the upgrade", words[2])
	}
	if len(words) != 4 || words[0] != protocol || words[1] != forRaft && words[1] != forStatus || line[len(line)-1] != '\n' {
		return greeting{}, errors.New("it does not speak " + protocol + "; do the secrets differ?")
	}
	return greeting{purpose: words[1], group: words[2], address: words[3]}, nil
}

func (n *network) dial(ctx context.Context, address, purpose string) (net.Conn, error) {
	if host, _, _ := net.SplitHostPort(address); n.tls == nil && !isLoopback(host) {
		return nil, needSecret(address)
	}
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	if n.tls != nil {
		conn = tls.Client(conn, n.tls)
	}
	deadline, _ := ctx.Deadline()
	if err = conn.SetDeadline(deadline); err == nil {
		_, err = fmt.Fprintln(conn, protocol, purpose, n.ownGroup(), n.address)
	}
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}

func (n *network) Dial(address raft.ServerAddress, timeout time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(n.ctx, timeout)
	defer cancel()
	conn, err := n.dial(ctx, string(address), forRaft)
	if err != nil {
		return nil, err
	}
	return n.own(conn, string(address)), conn.SetDeadline(time.Time{})
}

func (n *network) Accept() (net.Conn, error) {
	select {
	case conn := <-n.streams:
		return conn, nil
	case <-n.ctx.Done():
		return nil, net.ErrClosed
	}
}

// own has Close and hangUp end conn too. Raft would wait out a silent peer's timeout.
func (n *network) own(conn net.Conn, peer string) net.Conn {
	owned := &ownedConn{Conn: conn, network: n, peer: peer}
	owned.disown = context.AfterFunc(n.ctx, func() { _ = conn.Close() })
	n.mu.Lock()
	defer n.mu.Unlock()
	n.conns[owned] = struct{}{}
	return owned
}

// hangUp ends the Raft connections with a peer.
func (n *network) hangUp(peer string) {
	n.log.Warn().Str("member", peer).Msg("the transfer of a copy has stalled; hanging up")
	n.mu.Lock()
	defer n.mu.Unlock()
	for conn := range n.conns {
		if conn.peer == peer {
			go func() { _ = conn.Conn.Close() }() // TLS may wait to say goodbye
		}
	}
}

type ownedConn struct {
	net.Conn
	network *network
	peer    string
	disown  func() bool
}

func (c *ownedConn) Close() error {
	c.disown()
	c.network.mu.Lock()
	delete(c.network.conns, c)
	c.network.mu.Unlock()
	return c.Conn.Close()
}

func (n *network) Close() error {
	n.stop()
	_ = n.listener.Close() // Raft and the member both close the network
	n.running.Wait()
	return nil
}

// Addr returns the address as configured: a name must not become its present IP.
func (n *network) Addr() net.Addr { return memberAddress(n.address) }

type memberAddress string

func (memberAddress) Network() string  { return "tcp" }
func (a memberAddress) String() string { return string(a) }
