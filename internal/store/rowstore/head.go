package rowstore

import (
	"errors"

	"github.com/cockroachdb/pebble/v2"
)

// version is a stored version of a row. It is immutable.
type version struct {
	Version
	// number counts the row's versions from 1. An undone number is used again.
	number uint64
	// rekeyed is the number of the latest version that changed a unique key.
	rekeyed uint64
	deleted bool
	// strong says that the writer holds the row ForUpdate, not ForNoKeyUpdate.
	strong bool
	body   string
}

// head is what a row's key holds. It is immutable.
type head struct {
	version
	// lockers may include those whose lock has lapsed.
	lockers []locker
}

type locker struct {
	Version // who took the lock, and at which step
	mode    LockMode
}

// encodeHeader appends what comes before the body.
func (v *version) encodeHeader(dst []byte) []byte {
	return putUints(dst, uint64(v.writer), v.step, v.number, v.rekeyed, bit(v.deleted)|bit(v.strong)<<1)
}

func (v *version) decode(data string) error {
	d := decoder{rest: data}
	v.writer, v.step, v.number, v.rekeyed = TxnID(d.uint()), d.uint(), d.uint(), d.uint()
	flags := d.uint()
	v.deleted, v.strong = flags&1 != 0, flags&2 != 0
	v.body, d.rest = d.rest, ""
	return d.finish("a row version")
}

func (h *head) encode(dst []byte) []byte {
	dst = putUints(dst, uint64(len(h.lockers)))
	for _, l := range h.lockers {
		dst = putUints(dst, uint64(l.writer), l.step, uint64(l.mode))
	}
	return append(h.encodeHeader(dst), h.body...)
}

func (h *head) decode(data string) error {
	d := decoder{rest: data}
	h.lockers = nil
	for range d.count() {
		l := locker{Version{TxnID(d.uint()), d.uint()}, LockMode(d.uint())}
		if l.mode > ForUpdate {
			d.fail()
		}
		h.lockers = append(h.lockers, l)
	}
	return h.version.decode(d.rest)
}

// get returns a copy of a key's value.
func get(from pebble.Reader, key []byte) (value string, found bool, err error) {
	data, closer, err := from.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return "", false, nil
	}
	if err != nil {
		return "", false, readError(err)
	}
	value = string(data) // within the return statement, Go would copy it after the Close
	return value, true, closer.Close()
}

func readHead(from pebble.Reader, space Space, row RowID, into *head) (bool, error) {
	data, found, err := get(from, headKey(make([]byte, 0, partBytes+rowBytes), space, row))
	if !found {
		return false, err
	}
	return true, into.decode(data)
}

// stepBack replaces v with its predecessor. It reports false if there never was
// one, or it has been purged, or v has been undone.
func stepBack(from pebble.Reader, v *version) (bool, error) {
	if v.number == 1 {
		return false, nil
	}
	data, found, err := get(from, undoKey(nil, v.writer, v.step))
	if !found {
		return false, err
	}
	d := decoder{rest: data}
	d.uint() // the kind
	number := v.number
	if err := v.decode(d.string()); err != nil {
		return false, err
	}
	if v.number != number-1 {
		return false, damaged("version %d of a row follows version %d", number, v.number)
	}
	return true, nil
}
