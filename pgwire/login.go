package pgwire

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"time"

	"github.com/jackc/pgproto3/v2"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/scram"
)

// The codes that a start-up packet may have in place of a protocol version.
const (
	cancelRequest = 1234<<16 | 5678
	sslRequest    = 1234<<16 | 5679
	gssRequest    = 1234<<16 | 5680
)

// logIn leaves c.session nil unless the client is now ready for queries.
func (c *conn) logIn() error {
	asked := map[int]bool{}
	for {
		packet, err := c.in.nextPacket()
		if err != nil {
			return err
		}
		m := &message{rest: packet}
		switch code := m.int32(); {
		case code == cancelRequest:
			if pid, secret := m.int32(), m.int32(); m.end() == nil {
				c.server.engine.Cancel(uint32(pid), uint32(secret))
			}
			return nil
		case (code == sslRequest || code == gssRequest) && !asked[code] && !c.encrypted():
			asked[code] = true
			if err := c.encrypt(code); err != nil {
				return err
			}
		case code>>16 == 3:
			return c.start(uint16(code), m)
		default:
			return pgerr.New(pgerr.FeatureNotSupported, "unsupported frontend protocol %d.%d: server supports 3.0 to 3.0", uint16(code>>16), uint16(code))
		}
	}
}

func (c *conn) encrypted() bool {
	_, ok := c.out.to.(*tls.Conn)
	return ok
}

func (c *conn) overUnixSocket() bool {
	_, ok := c.socket.(*net.UnixConn)
	return ok
}

// local reports whether the client is on this machine.
func (c *conn) local() bool {
	address, ok := c.socket.RemoteAddr().(*net.TCPAddr)
	return ok && address.IP.IsLoopback() || c.overUnixSocket()
}

// encrypt answers a request for encryption.
func (c *conn) encrypt(request int) error {
	certificate := c.server.config.Certificate
	if request != sslRequest || certificate == nil || c.overUnixSocket() {
		c.out.buffer = append(c.out.buffer, 'N')
		return c.out.flush()
	}
	if c.in.Buffered() > 0 { // someone between us and the client may have put it there
		return errProtocol("received unencrypted data after SSL request")
	}
	c.out.buffer = append(c.out.buffer, 'S')
	if err := c.out.flush(); err != nil {
		return err
	}
	secure := tls.Server(c.lingerer, &tls.Config{
		Certificates:           []tls.Certificate{*certificate},
		MinVersion:             tls.VersionTLS12,
		NextProtos:             []string{"postgresql"},
		SessionTicketsDisabled: true,
	})
	c.in.Reset(secure)
	c.out.to = secure
	return secure.Handshake()
}

func (c *conn) start(minorVersion uint16, m *message) error {
	login, extensions, err := decodeStartup(m)
	if err != nil {
		return err
	}
	if minorVersion > 0 || len(extensions) > 0 {
		c.negotiateVersion(extensions)
	}
	if c.server.config.Certificate != nil && !c.encrypted() && !c.local() {
		return pgerr.New(pgerr.InvalidAuthorizationSpecification, "this server takes remote connections only over TLS").
			WithHint("Connect with sslmode=require.")
	}
	if err := c.authenticate(login.User); err != nil {
		return err
	}
	if !c.server.sessions.TryAcquire(1) {
		return errTooManyClients()
	}
	c.out.send(&pgproto3.AuthenticationOk{})
	login.Address = c.socket.RemoteAddr().String()
	session, err := c.server.engine.Connect(login, c)
	if err != nil {
		c.server.sessions.Release(1)
		return pgerr.From(err)
	}
	c.setSession(session)
	// This may undo a Terminate's deadlines; serve looks for one before it reads.
	_ = c.socket.SetDeadline(time.Time{})
	pid, secret := session.Key()
	c.out.send(&pgproto3.BackendKeyData{ProcessID: pid, SecretKey: secret})
	return c.ready()
}

// negotiateVersion sends NegotiateProtocolVersion, which pgproto3 lacks: we
// speak 3.0, with none of the extensions that the client asked for.
func (c *conn) negotiateVersion(extensions []string) {
	buffer := append(c.out.open('v'), 0, 3, 0, 0, 0, 0, byte(len(extensions)>>8), byte(len(extensions)))
	for _, name := range extensions {
		buffer = append(append(buffer, name...), 0)
	}
	_ = c.out.seal(buffer) // no longer than the start-up packet
}

func (c *conn) authenticate(user string) error {
	verifier, _ := c.server.engine.Verifier(user)
	if verifier == "" && !c.server.engine.HasPassword() && (c.local() || c.server.config.TrustRemote) {
		return nil
	}
	err := c.exchange(scram.NewExchange(user, verifier, c.channelBinding()))
	if errors.Is(err, scram.ErrPassword) {
		return pgerr.New(pgerr.InvalidPassword, "password authentication failed for user \"%s\"", user)
	}
	return err
}

func (c *conn) channelBinding() []byte {
	if !c.encrypted() {
		return nil
	}
	leaf, err := x509.ParseCertificate(c.server.config.Certificate.Certificate[0])
	if err != nil {
		return nil
	}
	return scram.ChannelBinding(leaf)
}

func (c *conn) exchange(e *scram.Exchange) error {
	m, err := c.ask(&pgproto3.AuthenticationSASL{AuthMechanisms: e.Mechanisms()})
	if err != nil {
		return err
	}
	mechanism, first := m.string(), string(m.bytes(m.int32()))
	if err := m.end(); err != nil {
		return err
	}
	challenge, err := e.Challenge(mechanism, first)
	if err != nil {
		return errProtocol("%v", err)
	}
	if m, err = c.ask(&pgproto3.AuthenticationSASLContinue{Data: []byte(challenge)}); err != nil {
		return err
	}
	proof, err := e.Verify(string(m.rest))
	if errors.Is(err, scram.ErrPassword) {
		return err
	} else if err != nil {
		return errProtocol("%v", err)
	}
	c.out.send(&pgproto3.AuthenticationSASLFinal{Data: []byte(proof)})
	return nil
}

// ask sends a step of the login and returns the client's answer.
func (c *conn) ask(question pgproto3.BackendMessage) (*message, error) {
	c.out.send(question)
	if err := c.out.flush(); err != nil {
		return nil, err
	}
	kind, err := c.in.next()
	if err != nil {
		return nil, err
	}
	if kind != 'p' {
		return nil, errProtocol("expected SASL response, got message type %d", kind)
	}
	body, err := c.in.body(loginLimit)
	return &message{rest: body}, err
}
