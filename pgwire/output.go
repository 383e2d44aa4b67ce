package pgwire

import (
	"encoding/binary"
	"io"
	"slices"
	"strings"

	"github.com/jackc/pgproto3/v2"

	"yisql/internal/base/pgerr"
)

// output gathers whole messages until they are flushed.
type output struct {
	to      io.Writer
	buffer  []byte
	writing stint
	// err is why the client can be told nothing more.
	err error
}

// keep takes the result of appending a message to the buffer. Until then the
// buffer is unchanged, so a message that fails half-way leaves no trace.
func (out *output) keep(buffer []byte, err error) {
	if err != nil {
		out.err = err
		return
	}
	out.buffer = buffer
}

// send is for the messages that are not worth saving an allocation on.
func (out *output) send(m pgproto3.BackendMessage) { out.keep(m.Encode(out.buffer)) }

// open returns the buffer with the header of a message appended.
func (out *output) open(kind byte) []byte { return append(out.buffer, kind, 0, 0, 0, 0) }

// seal keeps the message that open began.
func (out *output) seal(buffer []byte) error {
	length := len(buffer) - len(out.buffer) - 1
	if length > protocolLimit {
		return pgerr.New(pgerr.ProgramLimitExceeded, "row of %d bytes is too long to send", length)
	}
	binary.BigEndian.PutUint32(buffer[len(out.buffer)+1:], uint32(length))
	out.buffer = buffer
	return nil
}

func (out *output) full() bool { return len(out.buffer) >= bufferSize }

func (out *output) flush() error {
	// In pieces, so that a slow client can be told from one that has stopped.
	for piece := range slices.Chunk(out.buffer, 4*bufferSize) {
		if out.err != nil {
			break
		}
		out.writing.begin()
		if _, err := out.to.Write(piece); err != nil {
			out.err = errConnectionLost(err)
		}
		out.writing.end()
	}
	out.buffer = out.buffer[:0]
	if cap(out.buffer) > 4*bufferSize {
		out.buffer = nil
	}
	return out.err
}

func errConnectionLost(cause error) *pgerr.Error {
	return pgerr.New(pgerr.ConnectionFailure, "connection to client lost").WithDetail("%v", cause)
}

func (c *conn) errorResponse(severity string, e *pgerr.Error) *pgproto3.ErrorResponse {
	field := func(text string) string { return c.approximate(printable(text)) }
	return &pgproto3.ErrorResponse{
		Severity:            severity,
		SeverityUnlocalized: severity,
		Code:                string(e.Code),
		Message:             field(e.Message),
		Detail:              field(e.Detail),
		Hint:                field(e.Hint),
		Position:            int32(e.Position),
		Where:               field(e.Where),
		SchemaName:          field(e.Schema),
		TableName:           field(e.Table),
		ColumnName:          field(e.Column),
		DataTypeName:        field(e.DataType),
		ConstraintName:      field(e.Constraint),
		Routine:             e.Routine,
	}
}

// printable makes text that may quote a user's input safe to send. A NUL
// would end the field and let the rest pose as others, and clients drop a
// connection whose error is too long for them.
func printable(text string) string {
	const longest = 8 << 10
	if len(text) > longest {
		text = text[:longest] + "..."
	}
	return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", "\ufffd"), "\ufffd")
}
