package rowstore

import (
	"io"
	"testing"

	"github.com/cockroachdb/pebble/v2"
)

// reusingReader takes its value back when it is closed, as Pebble's cache may.
type reusingReader struct {
	pebble.Reader
	value []byte
}

func (r reusingReader) Get([]byte) ([]byte, io.Closer, error) { return r.value, r, nil }

func (r reusingReader) Close() error {
	clear(r.value)
	return nil
}

func TestGetCopiesBeforeItCloses(t *testing.T) {
	if value, _, err := get(reusingReader{value: []byte("vector")}, nil); value != "vector" || err != nil {
		t.Errorf("got %q, %v", value, err)
	}
}
