package pgwire

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"runtime"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/sync/semaphore"

	"yisql/executor"
	"yisql/internal/base/pgerr"
)

// The values of the limits that a Config leaves zero.
const (
	DefaultMaxConnections = 500
	DefaultMaxMessage     = 256 << 20
	DefaultLoginTimeout   = 30 * time.Second
	DefaultWriteTimeout   = 30 * time.Minute
)

// Config says whom a Server admits and what it lets them cost.
type Config struct {
	// Certificate turns TLS on. Clients beyond loopback must then use it. Here
	// and below, a Unix socket counts as loopback.
	Certificate *tls.Certificate
	// TrustRemote admits clients beyond loopback without a password, on the
	// terms on which those on loopback are: neither the role nor the postgres
	// role has one.
	TrustRemote bool

	MaxConnections int
	// MaxMessage bounds the bytes of one message and of one row of COPY. The
	// long messages of all connections together may take twice as many.
	MaxMessage int
	// LoginTimeout is the time from connecting to being logged in.
	LoginTimeout time.Duration
	// WriteTimeout is how long a client may leave its results unread.
	WriteTimeout time.Duration

	Log zerolog.Logger
}

// A Server accepts connections for one engine.
type Server struct {
	engine *executor.Engine
	config Config
	// sessions counts connections that have logged in, and logins those that
	// have not. They are apart so that a full server can still take a cancel.
	sessions, logins *semaphore.Weighted
	messageBytes     *semaphore.Weighted
	census           census

	mu    sync.Mutex
	conns map[*conn]struct{}
}

// NewServer returns a server that is ready to Serve.
func NewServer(engine *executor.Engine, config Config) *Server {
	config.MaxConnections = cmp.Or(config.MaxConnections, DefaultMaxConnections)
	config.MaxMessage = min(cmp.Or(config.MaxMessage, DefaultMaxMessage), protocolLimit)
	config.LoginTimeout = cmp.Or(config.LoginTimeout, DefaultLoginTimeout)
	config.WriteTimeout = cmp.Or(config.WriteTimeout, DefaultWriteTimeout)
	return &Server{
		engine:       engine,
		config:       config,
		sessions:     semaphore.NewWeighted(int64(config.MaxConnections)),
		logins:       semaphore.NewWeighted(int64(max(config.MaxConnections, DefaultMaxConnections))),
		messageBytes: semaphore.NewWeighted(2 * int64(config.MaxMessage)),
		census:       census{processors: int64(min(runtime.NumCPU(), runtime.GOMAXPROCS(0)))},
		conns:        map[*conn]struct{}{},
	}
}

// Serve accepts connections until ctx ends or the listener is closed. It then
// ends them all, which rolls their transactions back, and waits for them.
func (s *Server) Serve(ctx context.Context, listener net.Listener) { s.ServeAll(ctx, listener) }

// ServeAll is Serve for several listeners. Closing one closes all.
func (s *Server) ServeAll(ctx context.Context, listeners ...net.Listener) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	done := make(chan struct{})
	defer close(done)
	go s.watch(done)

	var accepting, running sync.WaitGroup
	for _, listener := range listeners {
		accepting.Go(func() {
			defer stop()
			defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
			s.accept(listener, &running)
		})
	}
	accepting.Wait()
	for _, c := range s.connections() {
		c.Terminate(pgerr.New(pgerr.AdminShutdown, "terminating connection due to administrator command"))
		c.interrupt()
	}
	running.Wait()
}

// accept starts connections until the listener is closed.
func (s *Server) accept(listener net.Listener, running *sync.WaitGroup) {
	for {
		socket, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // out of descriptors, most likely, which passes
			s.config.Log.Warn().Err(err).Msg("could not accept a connection")
			time.Sleep(watchInterval)
			continue
		}
		if c := s.admit(socket); c != nil {
			running.Go(func() {
				defer s.forget(c)
				c.run()
			})
		}
	}
}

func (s *Server) admit(socket net.Conn) *conn {
	c := newConn(s, socket)
	if !s.logins.TryAcquire(1) {
		c.hangUp(errTooManyClients())
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.conns[c] = struct{}{}
	return c
}

func (s *Server) forget(c *conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.conns, c)
}

func (s *Server) connections() []*conn {
	s.mu.Lock()
	defer s.mu.Unlock()
	conns := make([]*conn, 0, len(s.conns))
	for c := range s.conns {
		conns = append(conns, c)
	}
	return conns
}

func errTooManyClients() *pgerr.Error {
	return pgerr.New(pgerr.TooManyConnections, "sorry, too many clients already")
}
