package charset

import (
	"encoding/binary"

	"yisql/internal/lang/types"
)

// AppendDecodedBinary appends a value in the binary format of its type, with all
// text in it turned into UTF-8.
func (e *Encoding) AppendDecodedBinary(dst []byte, t *types.Type, data []byte) ([]byte, error) {
	return conversion(e.AppendDecoded).value(dst, t, data)
}

// AppendEncodedBinary is the reverse of AppendDecodedBinary.
func (e *Encoding) AppendEncodedBinary(dst []byte, t *types.Type, data []byte) ([]byte, error) {
	return conversion(e.AppendEncoded).value(dst, t, data)
}

// A conversion copies what is malformed unchanged, for the type to refuse.
type conversion func(dst, text []byte) ([]byte, error)

// isText holds for jsonb and jsonpath too, whose byte of version passes for ASCII.
func isText(t *types.Type) bool {
	switch t {
	case types.JSON, types.JSONB, types.JSONPath, types.Unknown, types.CString, types.NodeTree, types.ACLItem:
		return true
	}
	return t.Category == types.CategoryString || t.IsEnum()
}

func (convert conversion) value(dst []byte, t *types.Type, data []byte) ([]byte, error) {
	t = t.Base()
	switch {
	case isText(t):
		return convert(dst, data)
	case t.IsRecord():
		return convert.record(dst, t.Columns, data)
	case t.Elem != nil && (isText(t.Elem) || t.Elem.IsRecord() || t.Elem.IsDomain()):
		return convert.array(dst, t.Elem, data)
	}
	return append(dst, data...), nil
}

func (convert conversion) array(dst []byte, element *types.Type, data []byte) (_ []byte, err error) {
	header := len(data)
	if len(data) >= 4 {
		header = int(min(int64(len(data)), 12+8*int64(binary.BigEndian.Uint32(data)))) // 8 for each dimension
	}
	dst, data = append(dst, data[:header]...), data[header:]
	for len(data) > 0 && err == nil {
		dst, data, err = convert.member(dst, element, data)
	}
	return dst, err
}

func (convert conversion) record(dst []byte, columns []types.Column, data []byte) (_ []byte, err error) {
	header := min(4, len(data))
	dst, data = append(dst, data[:header]...), data[header:]
	for len(data) >= 4 && err == nil {
		t := types.FieldType(types.OID(binary.BigEndian.Uint32(data)))
		if len(columns) > 0 {
			t, columns = columns[0].Type, columns[1:]
		}
		if t == nil {
			break
		}
		dst, data, err = convert.member(append(dst, data[:4]...), t, data[4:])
	}
	return append(dst, data...), err
}

// member converts one value that is preceded by its length.
func (convert conversion) member(dst []byte, t *types.Type, data []byte) (_, rest []byte, err error) {
	if len(data) < 4 {
		return append(dst, data...), nil, nil
	}
	size := int(int32(binary.BigEndian.Uint32(data)))
	dst, data = append(dst, data[:4]...), data[4:]
	if size < 0 { // NULL
		return dst, data, nil
	}
	if size > len(data) {
		return append(dst, data...), nil, nil
	}
	start := len(dst)
	dst, err = convert.value(dst, t, data[:size])
	binary.BigEndian.PutUint32(dst[start-4:], uint32(len(dst)-start))
	return dst, data[size:], err
}
