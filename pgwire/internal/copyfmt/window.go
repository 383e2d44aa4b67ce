package copyfmt

import (
	"errors"
	"io"

	"yisql/internal/base/pgerr"
)

const initialWindow = 128 << 10

// A window holds the part of the input that has arrived and is not used up.
type window struct {
	source io.Reader
	limit  int
	buffer []byte
	data   []byte // the unread part of buffer
}

// more appends to data, which it may move. It returns io.EOF at the end.
func (w *window) more() error {
	if len(w.data) >= w.limit {
		return w.errTooLong()
	}
	if len(w.data) == 0 || len(w.data) == cap(w.data) {
		if 2*len(w.data) >= len(w.buffer) && len(w.buffer) < w.limit {
			w.buffer = make([]byte, min(w.limit, max(initialWindow, 2*len(w.buffer))))
		}
		w.data = w.buffer[:copy(w.buffer, w.data)]
	}
	n, err := io.ReadAtLeast(w.source, w.data[len(w.data):cap(w.data)], 1)
	w.data = w.data[:len(w.data)+n]
	return err
}

// take returns the next n bytes, which are valid until the next call.
func (w *window) take(n int) ([]byte, error) {
	if n > w.limit {
		return nil, w.errTooLong()
	}
	for len(w.data) < n {
		if err := w.more(); errors.Is(err, io.EOF) {
			return nil, errFormat("unexpected EOF in COPY data")
		} else if err != nil {
			return nil, err
		}
	}
	taken := w.data[:n]
	w.data = w.data[n:]
	return taken, nil
}

// ready returns io.EOF if no input is left.
func (w *window) ready() error {
	if len(w.data) > 0 {
		return nil
	}
	return w.more()
}

func (w *window) errTooLong() error {
	return pgerr.New(pgerr.ProgramLimitExceeded, "COPY row is longer than the limit of %d bytes", w.limit)
}

func errFormat(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.BadCopyFileFormat, format, args...)
}
