package spill

import (
	"encoding/binary"
	"slices"

	"yisql/internal/lang/types"
)

// A row is its length in eight bytes, and then its values, each led by a tag.
const (
	tagNull = iota
	tagWord
	tagBytes // and above: the rest of the tag is their length
)

const (
	// WordSize is the length of what AppendWord writes.
	WordSize = 8
	// leastRead is what a Reader reads after a jump. It reads more as it goes on in order.
	leastRead = 512
)

func tagOf(v types.Value) uint64 {
	switch v.Form() {
	case types.FormNull:
		return tagNull
	case types.FormWord:
		return tagWord
	}
	return tagBytes + uint64(len(v.Text()))
}

// appendHead appends all of a value's encoding but its bytes.
func appendHead(dst []byte, v types.Value) []byte {
	dst = binary.AppendUvarint(dst, tagOf(v))
	if v.Form() == types.FormWord {
		dst = binary.AppendVarint(dst, v.Int())
	}
	return dst
}

// AppendWord adds a number that can be overwritten.
func (f *File) AppendWord(word int64) error {
	var buffer [WordSize]byte
	return f.Append(binary.LittleEndian.AppendUint64(buffer[:0], uint64(word)))
}

// OverwriteWord replaces what AppendWord put at offset.
func (f *File) OverwriteWord(word, offset int64) error {
	return f.Overwrite(binary.LittleEndian.AppendUint64(nil, uint64(word)), offset)
}

// AppendRow adds a row to the end of the file.
func (f *File) AppendRow(row []types.Value) error {
	var head [2 * binary.MaxVarintLen64]byte
	size := 0
	for _, v := range row {
		size += len(appendHead(head[:0], v)) + len(v.Text())
	}
	if err := f.AppendWord(int64(size)); err != nil {
		return err
	}
	for _, v := range row {
		if err := f.Append(appendHead(head[:0], v)); err != nil {
			return err
		}
		if err := f.Append(v.Bytes()); err != nil {
			return err
		}
	}
	return nil
}

// Reader reads a file's rows and words. The file may grow meanwhile.
type Reader struct {
	// Offset is where the next read begins. It may be set.
	Offset int64

	file   *File
	buffer []byte // the file's bytes from start on
	start  int64
	row    []types.Value
}

// NewReader returns a reader of the file from offset on.
func (f *File) NewReader(offset int64) *Reader { return &Reader{file: f, Offset: offset} }

// read fills p from the offset, and moves past it.
func (r *Reader) read(p []byte) error {
	for len(p) > 0 {
		at := r.Offset - r.start
		if at >= 0 && at < int64(len(r.buffer)) {
			n := copy(p, r.buffer[at:])
			p, r.Offset = p[n:], r.Offset+int64(n)
			continue
		}
		if len(p) >= BufferSize {
			err := r.file.Read(p, r.Offset)
			r.Offset += int64(len(p))
			return err
		}
		size := leastRead
		if at == int64(len(r.buffer)) {
			size = min(max(size, 2*len(r.buffer)), BufferSize)
		}
		size = max(int(min(int64(size), r.file.Size()-r.Offset)), len(p))
		r.buffer, r.start = slices.Grow(r.buffer[:0], size)[:size], r.Offset
		if err := r.file.Read(r.buffer, r.start); err != nil {
			r.buffer = nil
			return err
		}
	}
	return nil
}

// Word reads what AppendWord wrote.
func (r *Reader) Word() (int64, error) {
	if at := r.Offset - r.start; at >= 0 && at+WordSize <= int64(len(r.buffer)) {
		r.Offset += WordSize
		return int64(binary.LittleEndian.Uint64(r.buffer[at:])), nil
	}
	word := make([]byte, WordSize)
	err := r.read(word)
	return int64(binary.LittleEndian.Uint64(word)), err
}

// Row reads what AppendRow wrote. The next call reuses the slice, but each
// value may be kept.
func (r *Reader) Row() ([]types.Value, error) {
	size, err := r.Word()
	if err != nil {
		return nil, err
	}
	if size < 0 || size > r.file.Size()-r.Offset {
		return nil, errDamaged()
	}
	body := make([]byte, size)
	if err := r.read(body); err != nil {
		return nil, err
	}
	r.row, err = decodeRow(r.row[:0], body)
	return r.row, err
}

func decodeRow(row []types.Value, body []byte) ([]types.Value, error) {
	for len(body) > 0 {
		tag, n := binary.Uvarint(body)
		if n <= 0 {
			return nil, errDamaged()
		}
		body = body[n:]
		switch {
		case tag == tagNull:
			row = append(row, types.Null)
		case tag == tagWord:
			word, n := binary.Varint(body)
			if n <= 0 {
				return nil, errDamaged()
			}
			row, body = append(row, types.IntValue(word)), body[n:]
		case tag-tagBytes > uint64(len(body)):
			return nil, errDamaged()
		default:
			row, body = append(row, types.BytesValue(body[:tag-tagBytes])), body[tag-tagBytes:]
		}
	}
	return row, nil
}
