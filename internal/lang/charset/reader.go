package charset

import (
	"errors"
	"io"
)

const chunkSize = 32 << 10

// NewReader decodes a stream. An error comes after all the text before it.
func (e *Encoding) NewReader(source io.Reader) io.Reader {
	return &reader{encoding: e, source: source, raw: make([]byte, 0, chunkSize)}
}

type reader struct {
	encoding *Encoding
	source   io.Reader
	// raw holds the start of a character that the last read cut short.
	raw             []byte
	decoded, unread []byte
	err             error
}

func (r *reader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		if r.err != nil {
			return 0, r.err
		}
		r.fill()
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *reader) fill() {
	n, readErr := r.source.Read(r.raw[len(r.raw):cap(r.raw)])
	decoded, rest, err := r.encoding.decode(r.decoded[:0], r.raw[:len(r.raw)+n])
	r.decoded, r.unread = decoded, decoded
	r.raw = append(r.raw[:0], rest...)
	switch {
	case err != nil:
		r.err = err
	case errors.Is(readErr, io.EOF) && len(r.raw) > 0:
		r.err = r.encoding.errInvalid(r.raw)
	default:
		r.err = readErr
	}
}
