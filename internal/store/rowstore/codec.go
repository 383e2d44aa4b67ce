package rowstore

import (
	"encoding/binary"
	"unsafe"

	"yisql/internal/base/pgerr"
)

// decoder reads what the put functions wrote. After a fault it yields zeros, so
// callers check once, at the end. What it returns shares its input's memory.
type decoder struct {
	rest string
	bad  bool
}

// borrow views b as a string, which lasts only while b is unchanged.
func borrow(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// bytesOf views s as bytes, which must not be changed.
func bytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

func (d *decoder) fail() { d.rest, d.bad = "", true }

func (d *decoder) uint() (n uint64) {
	for i := range min(len(d.rest), binary.MaxVarintLen64) {
		b := d.rest[i]
		n |= uint64(b&0x7f) << (7 * i)
		if b < 0x80 {
			d.rest = d.rest[i+1:]
			return n
		}
	}
	d.fail()
	return 0
}

func (d *decoder) int() int64 {
	n := d.uint()
	return int64(n>>1) ^ -int64(n&1)
}

func (d *decoder) bool() bool { return d.uint() != 0 }

// count reads the length of a list whose items take at least a byte each.
func (d *decoder) count() int {
	n := d.uint()
	if n > uint64(len(d.rest)) {
		d.fail()
		return 0
	}
	return int(n)
}

func (d *decoder) take(n uint64) (s string) {
	if n > uint64(len(d.rest)) {
		d.fail()
		return ""
	}
	s, d.rest = d.rest[:n], d.rest[n:]
	return s
}

func (d *decoder) string() string { return d.take(d.uint()) }

// finish returns an error unless all the input was read, without a fault.
func (d *decoder) finish(what string) error {
	if d.bad || d.rest != "" {
		return damaged("%s cannot be decoded", what)
	}
	return nil
}

func damaged(format string, args ...any) error {
	return pgerr.New(pgerr.DataCorrupted, "the row store is damaged: "+format, args...)
}

func putUints(dst []byte, numbers ...uint64) []byte {
	for _, n := range numbers {
		dst = binary.AppendUvarint(dst, n)
	}
	return dst
}

func putString(dst []byte, s string) []byte { return append(putUints(dst, uint64(len(s))), s...) }

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
