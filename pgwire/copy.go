package pgwire

import (
	"errors"
	"io"
	"slices"

	"github.com/jackc/pgproto3/v2"

	"yisql/executor"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/pgwire/internal/copyfmt"
)

// copyFormats returns the codes with which a COPY is announced.
func copyFormats(statement *plan.Copy, format *copyfmt.Format) (overall byte, columns []uint16) {
	if format.Binary() {
		overall = binaryFormat
	}
	return overall, slices.Repeat([]uint16{uint16(overall)}, len(statement.Columns))
}

// CopyIn asks the client for the rows of a COPY FROM STDIN.
func (c *conn) CopyIn(statement *plan.Copy) (executor.RowReader, error) {
	format, err := copyfmt.New(statement, c.session.Env(), c.encoding())
	if err != nil {
		return nil, err
	}
	overall, columns := copyFormats(statement, format)
	c.out.send(&pgproto3.CopyInResponse{OverallFormat: overall, ColumnFormatCodes: columns})
	c.flushSuspended()
	if c.out.err != nil {
		return nil, c.out.err
	}
	return format.NewReader(&copyStream{conn: c}, c.server.config.MaxMessage), nil
}

// A copyStream is the bodies of the CopyData messages, joined. None is ever
// held whole, so they may have any length.
type copyStream struct {
	*conn
	done bool
}

func (s *copyStream) Read(p []byte) (int, error) {
	if !s.in.mayBlock() {
		return s.read(p)
	}
	var n int
	var err error
	tasklet.Suspend(s.session.Context(), func() { n, err = s.read(p) })
	return n, err
}

// read takes either a header or some of a body.
func (s *copyStream) read(p []byte) (int, error) {
	if s.done {
		return 0, io.EOF
	}
	if s.in.unread > 0 {
		n, err := s.in.readBody(p)
		return n, s.lost(err)
	}
	kind, err := s.in.next()
	if err != nil {
		return 0, s.lost(err)
	}
	switch kind {
	case 'd':
		return 0, nil
	case 'c':
		s.done = true
		return 0, io.EOF
	case 'f', 'H', 'S':
		body, err := s.in.body(bufferSize)
		if err != nil || kind != 'f' { // drivers send Flush and Sync before they know that it is a COPY
			return 0, s.lost(err)
		}
		return 0, pgerr.New(pgerr.QueryCanceled, "COPY from stdin failed: %s", (&message{rest: body, encoding: s.encoding()}).string())
	}
	return 0, s.lost(errProtocol("unexpected message type 0x%02X during COPY from stdin", kind))
}

// lost ends the connection after err, if any. Above all, the end of the socket
// must not pass for the end of the rows.
func (s *copyStream) lost(err error) error {
	if err == nil {
		return nil
	}
	reason, ok := errors.AsType[*pgerr.Error](err)
	if !ok {
		reason = errConnectionLost(err)
	}
	s.Terminate(reason)
	return reason
}

// CopyOut begins the rows of a COPY TO STDOUT.
func (c *conn) CopyOut(statement *plan.Copy) (executor.RowWriter, error) {
	format, err := copyfmt.New(statement, c.session.Env(), c.encoding())
	if err != nil {
		return nil, err
	}
	header, err := format.AppendHeader(nil)
	if err != nil {
		return nil, err
	}
	overall, columns := copyFormats(statement, format)
	c.out.send(&pgproto3.CopyOutResponse{OverallFormat: overall, ColumnFormatCodes: columns})
	if !format.Binary() && len(header) > 0 {
		c.out.send(&pgproto3.CopyData{Data: header})
		header = nil
	}
	return &copyWriter{c, format, header}, nil
}

// A copyWriter sends each row as one message, as clients expect.
type copyWriter struct {
	conn   *conn
	format *copyfmt.Format
	// header is the binary one, which clients expect to share the next message.
	header []byte
}

func (w *copyWriter) Write(row []types.Value) error {
	if err := w.conn.makeRoom(); err != nil {
		return err
	}
	buffer, err := w.format.AppendRow(append(w.conn.out.open('d'), w.header...), row)
	if err != nil {
		return err
	}
	w.header = nil
	return w.conn.out.seal(buffer)
}

func (w *copyWriter) Close() error {
	out := &w.conn.out
	if last := w.format.AppendTrailer(w.header); len(last) > 0 {
		out.send(&pgproto3.CopyData{Data: last})
	}
	out.send(&pgproto3.CopyDone{})
	return out.err
}
