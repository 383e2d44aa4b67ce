package pgwire

import (
	"bufio"
	"encoding/binary"
	"io"

	"golang.org/x/sync/semaphore"

	"yisql/internal/base/pgerr"
)

const (
	bufferSize = 64 << 10
	headerSize = 5
	// protocolLimit is PostgreSQL's; a greater length is not a message at all.
	protocolLimit = 1 << 30
	// loginLimit bounds every message before login, as PostgreSQL's does.
	loginLimit = 10000
)

// input cuts the client's stream into messages.
type input struct {
	*bufio.Reader
	// unread is what is left of the current message. The next header skips it,
	// so giving up on a message never loses the place in the stream.
	unread int
	// budget is shared by all connections, for bodies that outgrow their
	// buffers. borrowed is what the current body has taken from it.
	budget   *semaphore.Weighted
	borrowed int
}

// next reads the header of a message and returns its type.
func (in *input) next() (byte, error) {
	in.release()
	if _, err := in.Discard(in.unread); err != nil {
		return 0, err
	}
	header, err := in.Peek(headerSize)
	if err != nil {
		return 0, err
	}
	kind, length := header[0], binary.BigEndian.Uint32(header[1:])
	if length < 4 || length > protocolLimit {
		return 0, errProtocol("invalid message length")
	}
	in.unread = int(length) - 4
	_, err = in.Discard(headerSize)
	return kind, err
}

// body returns the rest of the current message, valid until the next read.
func (in *input) body(limit int) ([]byte, error) {
	size := in.unread
	if size > limit {
		return nil, pgerr.New(pgerr.ProgramLimitExceeded, "message of %d bytes is longer than the limit of %d", size, limit).
			WithHint("Send the rows in smaller statements, or with COPY.")
	}
	if size > in.Size() {
		return in.longBody()
	}
	body, err := in.Peek(size)
	if err != nil {
		return nil, err
	}
	in.unread = 0
	_, err = in.Discard(size)
	return body, err
}

// longBody grows with the bytes that arrive, not with those that are promised.
func (in *input) longBody() ([]byte, error) {
	var body []byte
	for in.unread > 0 {
		more := min(in.unread, max(2*in.Size(), 3*len(body)))
		if !in.budget.TryAcquire(int64(more)) {
			in.release()
			return nil, pgerr.New(pgerr.OutOfMemory, "out of memory for long messages").
				WithHint("Other connections are sending long messages too. Try again, or send smaller statements.")
		}
		in.borrowed += more
		grown := make([]byte, len(body)+more)
		if _, err := io.ReadFull(in, grown[copy(grown, body):]); err != nil {
			return nil, err
		}
		body, in.unread = grown, in.unread-more
	}
	return body, nil
}

func (in *input) release() {
	if in.borrowed > 0 {
		in.budget.Release(int64(in.borrowed))
		in.borrowed = 0
	}
}

// readBody reads part of the current message.
func (in *input) readBody(p []byte) (int, error) {
	n, err := in.Read(p[:min(len(p), in.unread)])
	in.unread -= n
	return n, err
}

// mayBlock reports whether reading on could mean waiting for the client.
func (in *input) mayBlock() bool { return in.Buffered() < in.unread+headerSize }

// nextPacket reads the header of a start-up packet, which has no type.
func (in *input) nextPacket() ([]byte, error) {
	header, err := in.Peek(4)
	if err != nil {
		return nil, err
	}
	length := binary.BigEndian.Uint32(header)
	if length < 8 || length > loginLimit {
		return nil, errProtocol("invalid length of startup packet")
	}
	in.unread = int(length)
	packet, err := in.body(loginLimit)
	if err != nil {
		return nil, err
	}
	return packet[4:], nil
}

func errProtocol(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.ProtocolViolation, format, args...)
}
