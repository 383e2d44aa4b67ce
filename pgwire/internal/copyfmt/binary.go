package copyfmt

import (
	"encoding/binary"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

const (
	signature = "PGCOPY\n\xff\r\n\x00"
	trailer   = "\xff\xff"
)

func (r *Reader) readBinaryHeader() error {
	header, err := r.take(len(signature) + 8)
	switch {
	case err != nil && !pgerr.Is(err, pgerr.BadCopyFileFormat):
		return err
	case err != nil || string(header[:len(signature)]) != signature:
		return errFormat("COPY file signature not recognized")
	case binary.BigEndian.Uint16(header[len(signature):]) != 0:
		return errFormat("unrecognized critical flags in COPY file header")
	}
	extension := int32(binary.BigEndian.Uint32(header[len(signature)+4:]))
	if extension < 0 {
		return errFormat("invalid COPY file header (missing length)")
	}
	_, err = r.take(int(extension))
	return err
}

func (r *Reader) readBinary(row []types.Value) error {
	if !r.started {
		if err := r.readBinaryHeader(); err != nil {
			return err
		}
		r.started = true
	}
	r.number++
	if err := r.ready(); err != nil { // the trailer is optional
		return err
	}
	count, err := r.take(2)
	if err != nil {
		return err
	}
	if string(count) == trailer {
		if err := r.ready(); err != nil {
			return err
		}
		return errFormat("received copy data after EOF marker")
	}
	if got, want := int(int16(binary.BigEndian.Uint16(count))), len(r.format.columns); got != want {
		return errFormat("row field count is %d, expected %d", got, want)
	}
	room := r.limit
	for i := range r.format.columns {
		r.column = &r.format.columns[i]
		if row[i], err = r.column.fit(r.readBinaryValue(&room)); err != nil {
			return err
		}
	}
	r.column = nil
	return nil
}

// readBinaryValue takes the value's size from room, what is left for its row.
func (r *Reader) readBinaryValue(room *int) (types.Value, error) {
	data, err := r.take(4)
	if err != nil {
		return types.Null, err
	}
	size := int(int32(binary.BigEndian.Uint32(data)))
	*room -= max(0, size)
	switch {
	case size == -1:
		return types.Null, nil
	case size < 0:
		return types.Null, errFormat("invalid field size")
	case *room < 0:
		return types.Null, r.errTooLong()
	}
	if data, err = r.take(size); err != nil {
		return types.Null, err
	}
	if encoding := r.format.encoding; encoding != nil {
		if r.decoded, err = encoding.AppendDecodedBinary(r.decoded[:0], r.column.kind, data); err != nil {
			return types.Null, err
		}
		data = r.decoded
	}
	return r.column.kind.ParseBinary(data)
}

func (f *Format) appendBinary(dst []byte, row []types.Value) (_ []byte, err error) {
	dst = binary.BigEndian.AppendUint16(dst, uint16(len(f.columns)))
	for i := range f.columns {
		dst = append(dst, 0xff, 0xff, 0xff, 0xff) // NULL
		if row[i].IsNull() {
			continue
		}
		start, kind := len(dst), f.columns[i].kind
		dst = kind.AppendBinary(dst, row[i])
		if f.encoding != nil {
			f.scratch = append(f.scratch[:0], dst[start:]...)
			if dst, err = f.encoding.AppendEncodedBinary(dst[:start], kind, f.scratch); err != nil {
				return nil, err
			}
		}
		binary.BigEndian.PutUint32(dst[start-4:], uint32(len(dst)-start))
	}
	return dst, nil
}
