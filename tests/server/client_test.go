package server

import (
	"encoding/binary"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"yisql/tests/harness"
)

// A rawClient sends messages of our choosing, well-formed or not.
type rawClient struct {
	t *testing.T
	net.Conn
	frontend *pgproto3.Frontend
}

// dial connects without logging in.
func dial(t *testing.T, e *harness.Endpoint) *rawClient {
	t.Helper()
	socket, err := net.Dial("tcp", e.Address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = socket.Close() })
	_ = socket.SetDeadline(time.Now().Add(time.Minute))
	return &rawClient{t, socket, pgproto3.NewFrontend(socket, socket)}
}

func startup(version uint32) *pgproto3.StartupMessage {
	return &pgproto3.StartupMessage{ProtocolVersion: version, Parameters: map[string]string{"user": "postgres"}}
}

func logIn(t *testing.T, e *harness.Endpoint) *rawClient {
	t.Helper()
	c := dial(t, e)
	c.send(startup(pgproto3.ProtocolVersion30))
	for reply := ""; reply != "ready I"; {
		reply = c.receive()
		if reply == "closed" {
			t.Fatal("could not log in")
		}
	}
	return c
}

type message interface {
	Encode([]byte) ([]byte, error)
}

// frame is a message with any body.
type frame struct {
	kind byte
	body string
}

func (f frame) Encode(dst []byte) ([]byte, error) {
	return append(binary.BigEndian.AppendUint32(append(dst, f.kind), uint32(4+len(f.body))), f.body...), nil
}

// unframed is sent as it is.
type unframed string

func (u unframed) Encode(dst []byte) ([]byte, error) { return append(dst, u...), nil }

func (c *rawClient) send(messages ...message) {
	c.t.Helper()
	var data []byte
	var err error
	for _, m := range messages {
		if data, err = m.Encode(data); err != nil {
			c.t.Fatal(err)
		}
	}
	if _, err := c.Write(data); err != nil {
		c.t.Fatal(err)
	}
}

// receive returns the next message in a few words.
func (c *rawClient) receive() string {
	reply, err := c.frontend.Receive()
	if timeout, ok := err.(net.Error); ok && timeout.Timeout() { //nolint:errorlint // Receive wraps nothing
		return "silence"
	} else if err != nil {
		return "closed"
	}
	switch m := reply.(type) {
	case *pgproto3.ReadyForQuery:
		return "ready " + string(m.TxStatus)
	case *pgproto3.ErrorResponse:
		return m.Severity + " " + m.Code
	case *pgproto3.NoticeResponse:
		return m.Severity + " " + m.Code
	case *pgproto3.CommandComplete:
		return string(m.CommandTag)
	case *pgproto3.DataRow:
		return fmt.Sprintf("%q", m.Values)
	case *pgproto3.CopyData:
		return fmt.Sprintf("%q", m.Data)
	case *pgproto3.ParameterStatus:
		return m.Name + "=" + m.Value
	case *pgproto3.ParameterDescription:
		return fmt.Sprint("params ", m.ParameterOIDs)
	case *pgproto3.RowDescription:
		text := "columns"
		for _, field := range m.Fields {
			text += fmt.Sprintf(" %s:%d:%d", field.Name, field.DataTypeOID, field.Format)
		}
		return text
	}
	return strings.TrimPrefix(fmt.Sprintf("%T", reply), "*pgproto3.")
}

// expect reads as many messages as want has, which separates them by commas.
func (c *rawClient) expect(want string) {
	c.t.Helper()
	var got []string
	for _, wanted := range strings.Split(want, ", ") {
		got = append(got, c.receive())
		if got[len(got)-1] != wanted {
			c.t.Fatalf("\n got %s\nwant %s", strings.Join(got, ", "), want)
		}
	}
}

func expectText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}
