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

// A connection starts with one line: the protocol, a purpose, and the caller's address.
const (
	protocol    = "yisql-group/1"
	forRaft     = "raft"
	forStatus   = "status"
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

	streams chan net.Conn
	ctx     context.Context
	stop    context.CancelFunc
	running sync.WaitGroup
}

func listen(config *Config, log zerolog.Logger) (_ *network, err error) {
	n := &network{address: config.Address, streams: make(chan net.Conn), log: log.Sample(&zerolog.BurstSampler{Burst: 1, Period: logRepeat})}
	if config.Secret != "" {
		if n.tls, err = mutualTLS(config.Secret); err != nil {
			return nil, err
		}
	}
	if n.listener, err = net.Listen("tcp", cmp.Or(config.Listen, config.Address)); err != nil {
		return nil, fmt.Errorf("%w; choose another address with --raft or --raft-listen", err)
	}
	n.ctx, n.stop = context.WithCancel(context.Background())
	return n, nil
}

// serve takes connections until Close, and passes those for the status to answer.
func (n *network) serve(answer func(net.Conn) error) {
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
					n.log.Warn().Err(err).Stringer("from", conn.RemoteAddr()).Msg("refused a connection to the group's port; do the secrets differ?")
				}
			})
		}
	})
}

func (n *network) greet(socket net.Conn, answer func(net.Conn) error) error {
	ctx, cancel := context.WithTimeout(n.ctx, greetingTimeout)
	defer cancel()
	keep := context.AfterFunc(ctx, func() { _ = socket.Close() })
	conn := socket
	if n.tls != nil {
		conn = tls.Server(socket, n.tls)
	}
	switch purpose, err := readGreeting(conn); {
	case err != nil:
		return err
	case purpose == forStatus:
		return answer(conn)
	}
	select {
	case n.streams <- conn:
		keep()
	case <-ctx.Done():
	}
	return nil
}

// readGreeting reads no further than the line's end, since the rest is Raft's.
func readGreeting(r io.Reader) (purpose string, err error) {
	var line []byte
	for b := [1]byte{}; b[0] != '\n' && len(line) < maxGreeting; line = append(line, b[0]) {
		if _, err := io.ReadFull(r, b[:]); err != nil {
			return "", err
		}
	}
	words := strings.Fields(string(line))
	if len(words) != 3 || words[0] != protocol || words[1] != forRaft && words[1] != forStatus || line[len(line)-1] != '\n' {
		return "", errors.New("it does not speak " + protocol)
	}
	return words[1], nil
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
		_, err = fmt.Fprintln(conn, protocol, purpose, n.address)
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
	return n.own(conn), conn.SetDeadline(time.Time{})
}

func (n *network) Accept() (net.Conn, error) {
	select {
	case conn := <-n.streams:
		return n.own(conn), nil
	case <-n.ctx.Done():
		return nil, net.ErrClosed
	}
}

// own has Close end conn too. Raft would wait out a silent peer's timeout.
func (n *network) own(conn net.Conn) net.Conn {
	return ownedConn{conn, context.AfterFunc(n.ctx, func() { _ = conn.Close() })}
}

type ownedConn struct {
	net.Conn
	disown func() bool
}

func (c ownedConn) Close() error {
	c.disown()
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
