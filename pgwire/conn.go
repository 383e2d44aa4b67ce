package pgwire

import (
	"bufio"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgproto3/v2"

	"yisql/executor"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/charset"
	"yisql/internal/lang/types"
)

// farewell is how long a connection that is ending waits for its client.
const farewell = time.Second

// A conn is one client's connection. It is the executor.Client of its session.
type conn struct {
	server   *Server
	socket   net.Conn // beneath any TLS
	lingerer net.Conn // the same, for reading
	in       input
	out      output
	working  stint // on a message

	// fatal is why the connection must end. Any goroutine may set it, once.
	fatal atomic.Pointer[pgerr.Error]
	// mu keeps interrupt away from a session that is opening or closing. The
	// connection's own goroutine reads session without it.
	mu      sync.Mutex
	session *executor.Session

	// lastEncoding outlives the session, for the message that ends the connection.
	lastEncoding *charset.Encoding

	// skipping is set from an error in the extended protocol to the next Sync.
	skipping bool
	// columns and formats describe the rows being sent.
	columns []executor.Column
	formats []int16

	// Kept from one message to the next to save allocations.
	message       message
	statement     string
	params        []types.Value
	codes         []int16
	resultFormats []int16
	description   pgproto3.RowDescription
}

func newConn(server *Server, socket net.Conn) *conn {
	c := &conn{server: server, socket: socket, lingerer: newLingerer(socket, &server.census)}
	c.in.Reader, c.in.budget, c.out.to = bufio.NewReaderSize(c.lingerer, bufferSize), server.messageBytes, socket
	_ = socket.SetDeadline(time.Now().Add(server.config.LoginTimeout))
	return c
}

func (c *conn) run() {
	err := c.logIn()
	c.server.logins.Release(1)
	if c.session != nil {
		err = c.serve()
		session := c.session
		c.lastEncoding = session.Encoding()
		c.setSession(nil)
		session.Close()
		c.server.sessions.Release(1)
	}
	c.in.release()
	if fatal := c.fatal.Load(); fatal != nil {
		err = fatal
	}
	reason, _ := errors.AsType[*pgerr.Error](err)
	c.hangUp(reason)
}

// hangUp closes the connection, telling the client the reason if there is one.
func (c *conn) hangUp(reason *pgerr.Error) {
	_ = c.socket.SetWriteDeadline(time.Now().Add(farewell))
	if reason != nil {
		c.server.config.Log.Info().Stringer("client", c.socket.RemoteAddr()).Str("code", string(reason.Code)).
			Str("reason", printable(reason.Message)).Msg("ended a connection")
		c.out.send(c.errorResponse("FATAL", reason))
	}
	err := c.out.flush()
	// Without TLS's own farewell, libpq takes a cancel for failed.
	if secure, ok := c.out.to.(*tls.Conn); ok && err == nil {
		impatience := time.AfterFunc(farewell, func() { _ = c.socket.Close() }) // CloseWrite sets a longer deadline
		_ = secure.CloseWrite()
		impatience.Stop()
	}
	_ = c.socket.Close()
}

func (c *conn) setSession(session *executor.Session) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.session = session
}

// Terminate ends the connection with a FATAL error. Any goroutine may call it.
// It takes no lock, and so leaves stopping a running statement to interrupt.
func (c *conn) Terminate(reason *pgerr.Error) {
	if c.fatal.CompareAndSwap(nil, reason) {
		_ = c.socket.SetReadDeadline(time.Now())
		_ = c.socket.SetWriteDeadline(time.Now().Add(farewell))
	}
}

// interrupt stops the statement of a connection that has been terminated.
func (c *conn) interrupt() {
	if reason := c.fatal.Load(); reason != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.session != nil {
			c.session.Interrupt(reason)
		}
	}
}

// handlers lists the messages that a client may send once it has logged in.
var handlers = [256]struct {
	handle func(*conn, *message) error
	// final says that ReadyForQuery follows, whatever happens.
	final bool
}{
	'Q': {(*conn).query, true},
	'S': {func(_ *conn, m *message) error { return m.end() }, true},
	'F': {func(*conn, *message) error { return pgerr.Unsupported("the function call protocol") }, true},
	'P': {handle: (*conn).parse},
	'B': {handle: (*conn).bind},
	'D': {handle: (*conn).describe},
	'E': {handle: (*conn).execute},
	'C': {handle: (*conn).close},
	'H': {handle: func(c *conn, _ *message) error { return c.out.flush() }},
}

// serve handles messages, and returns why it stopped.
func (c *conn) serve() error {
	for c.fatal.Load() == nil && c.out.err == nil {
		kind, err := c.in.next()
		switch {
		case err != nil:
			return err
		case kind == 'X':
			return io.EOF
		case kind == 'd' || kind == 'c' || kind == 'f': // the rest of a COPY that failed
		case handlers[kind].handle == nil:
			return errProtocol("invalid frontend message type %d", kind)
		case kind == 'S' || !c.skipping:
			if err := c.handle(kind); err != nil {
				return err
			}
		}
	}
	return c.out.err
}

// handle answers one message. It returns an error only if the socket failed.
func (c *conn) handle(kind byte) error {
	body, err := c.in.body(c.server.config.MaxMessage)
	if _, refused := err.(*pgerr.Error); err != nil && !refused { //nolint:errorlint // body wraps nothing
		return err
	}
	c.working.begin()
	defer c.working.end()
	if err == nil {
		c.message = message{rest: body, encoding: c.encoding()}
		err = handlers[kind].handle(c, &c.message)
		c.message = message{}
	}
	if c.fatal.Load() != nil {
		return nil
	}
	if err != nil {
		c.session.Fail()
		c.out.send(c.errorResponse("ERROR", pgerr.From(err)))
		c.skipping = true
	}
	switch {
	case handlers[kind].final:
		return c.ready()
	case err != nil, c.out.full():
		// A Flush is skipped like the rest, so an error cannot wait for one.
		return c.out.flush()
	}
	return nil
}

// ready ends a cycle of the protocol, and with it any implicit transaction.
func (c *conn) ready() error {
	c.skipping = false
	status, err := c.session.Sync()
	if err != nil {
		c.out.send(c.errorResponse("ERROR", pgerr.From(err)))
	}
	c.out.keep((&pgproto3.ReadyForQuery{TxStatus: status}).Encode(c.out.buffer))
	return c.out.flush()
}

func (c *conn) query(m *message) error {
	text := m.string()
	if err := m.end(); err != nil {
		return err
	}
	empty, err := c.session.Query(text)
	if empty && err == nil {
		c.out.send(&pgproto3.EmptyQueryResponse{})
	}
	return err
}
