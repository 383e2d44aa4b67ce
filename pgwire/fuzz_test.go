package pgwire

import (
	"encoding/binary"
	"io"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"yisql/internal/base/pgerr"
)

func encode(messages ...pgproto3.FrontendMessage) (stream []byte) {
	for _, m := range messages {
		stream, _ = m.Encode(stream)
	}
	return stream
}

// FuzzStream sends any bytes, before or after a login. The server must answer
// with whole messages, report no fault of its own, and then hang up.
func FuzzStream(f *testing.F) {
	login := encode(&pgproto3.StartupMessage{
		ProtocolVersion: pgproto3.ProtocolVersion30, Parameters: map[string]string{"user": "postgres", "options": "-c application_name=a\\ b"},
	})
	// Each seed comes with some damaged copies, so that a plain test run has those too.
	random := rand.New(rand.NewPCG(1, 2))
	add := func(loggedIn bool, stream []byte) {
		f.Add(loggedIn, stream)
		for range 2 * len(stream) {
			damaged := slices.Clone(stream)
			damaged[random.IntN(len(damaged))] = []byte{0, 1, 0x80, 0xff, byte(random.Uint32())}[random.IntN(5)]
			f.Add(loggedIn, damaged)
		}
	}
	add(false, login)
	add(false, append(encode(&pgproto3.GSSEncRequest{}, &pgproto3.SSLRequest{}), login...))
	add(false, encode(&pgproto3.CancelRequest{ProcessID: 1, SecretKey: []byte("abcd")}))
	add(false, []byte("GET / HTTP/1.1\r\n\r\n"))
	add(true, encode(&pgproto3.Query{String: "SELECT 1"}, &pgproto3.FunctionCall{Function: 1}, &pgproto3.Terminate{}))
	add(true, encode(
		&pgproto3.Parse{Name: "s", Query: "SELECT $1::vector, generate_series(1, 3), $2", ParameterOIDs: []uint32{0, 1007}},
		&pgproto3.Describe{ObjectType: 'S', Name: "s"},
		&pgproto3.Bind{
			PreparedStatement: "s", ParameterFormatCodes: []int16{1, 0}, ResultFormatCodes: []int16{1},
			Parameters: [][]byte{{0, 1, 0, 0, 63, 128, 0, 0}, []byte("{1,2}")},
		},
		&pgproto3.Describe{ObjectType: 'P'}, &pgproto3.Execute{MaxRows: 2}, &pgproto3.Flush{},
		&pgproto3.Close{ObjectType: 'P'}, &pgproto3.Sync{}))
	for _, end := range []pgproto3.FrontendMessage{&pgproto3.CopyDone{}, &pgproto3.CopyFail{Message: "no"}, &pgproto3.Query{}} {
		add(true, encode(&pgproto3.Query{String: "BEGIN; COPY t FROM STDIN"}, &pgproto3.CopyData{Data: []byte("1\t[1,2]\n")}, end))
	}
	for _, kind := range "QPBDECFfdp" {
		add(true, binary.BigEndian.AppendUint32([]byte{byte(kind)}, 4))
		add(true, binary.BigEndian.AppendUint32([]byte{byte(kind)}, protocolLimit))
	}

	address := serve(f, openEngine(f), Config{MaxMessage: 1 << 20}, listen(f))
	if _, err := query(f, address, "", "CREATE EXTENSION vector; CREATE TABLE t (id int, v vector(2))"); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, loggedIn bool, stream []byte) {
		socket, err := net.Dial("tcp", address)
		if err != nil {
			t.Fatal(err)
		}
		defer socket.Close()
		_ = socket.SetDeadline(time.Now().Add(time.Minute))
		if loggedIn {
			_, _ = socket.Write(login)
		}
		go func() {
			_, _ = socket.Write(stream) // the server may hang up first
			_ = socket.(*net.TCPConn).CloseWrite()
		}()
		answer, err := io.ReadAll(socket)
		if timeout, ok := err.(net.Error); ok && timeout.Timeout() { //nolint:errorlint // ReadAll wraps nothing
			t.Fatal("the server did not hang up")
		}
		if err == nil { // a reset may have cut it short
			checkAnswer(t, answer)
		}
	})
}

func checkAnswer(t *testing.T, answer []byte) {
	m := message{rest: []byte(strings.TrimLeft(string(answer), "N"))} // refusals to encrypt
	for len(m.rest) > 0 {
		kind, body := m.byte(), m.bytes(m.int32()-4)
		if m.err != nil {
			t.Fatalf("a message is cut short in %q", answer)
		}
		var refusal pgproto3.ErrorResponse
		if kind == 'E' && (refusal.Decode(body) != nil || refusal.Code == string(pgerr.InternalError)) {
			t.Fatalf("the server failed: %q", body)
		}
	}
}
