package vecfs

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
)

// directory lists what a checkpoint holds.
type directory struct {
	bitmap  []ref // which blocks the files' regions occupy
	ids     []uint64
	schemas []ref // the chain of each id
}

func (d directory) encode() []byte {
	return appendList(appendList(appendList(nil, d.bitmap), d.ids), d.schemas)
}

func decodeDirectory(data []byte) (directory, error) {
	in := listReader{rest: data}
	d := directory{bitmap: readList[ref](&in), ids: readList[uint64](&in), schemas: readList[ref](&in)}
	if in.short || len(in.rest) != 0 || len(d.ids) != len(d.schemas) {
		return directory{}, fmt.Errorf("%w: malformed directory", ErrDamaged)
	}
	return d, nil
}

// schema is a file's inode: where each region's map blocks are, then its owner's description.
type schema struct {
	maps        [kinds][]ref // zero for a map block with no entries
	description []byte
}

// valuesFirst begins a schema that has maps of the regions from Values on, which version 1
// of the format lacks. There a schema begins with a count, which is never so large.
const valuesFirst = "\xff\xff\xff\xff"

// hasFilterColumns reports whether a file's maps, one for each kind, need version 2.
func hasFilterColumns[Map ~[]T, T any](maps []Map) bool {
	return slices.ContainsFunc(maps[Values:], func(m Map) bool { return len(m) > 0 })
}

func (s schema) encode() (data []byte) {
	if hasFilterColumns(s.maps[:]) {
		data = []byte(valuesFirst)
		for _, refs := range s.maps[Values:] {
			data = appendList(data, refs)
		}
	}
	for _, refs := range s.maps[:Values] {
		data = appendList(data, refs)
	}
	return append(data, s.description...)
}

func decodeSchema(data []byte) (schema, error) {
	var s schema
	rest, hasValues := bytes.CutPrefix(data, []byte(valuesFirst))
	in := listReader{rest: rest}
	for kind := Values; hasValues && kind < kinds; kind++ {
		s.maps[kind] = readList[ref](&in)
	}
	for kind := range Values {
		s.maps[kind] = readList[ref](&in)
	}
	if in.short {
		return schema{}, fmt.Errorf("%w: malformed schema", ErrDamaged)
	}
	s.description = in.rest
	return s, nil
}

// appendList appends a 32-bit count and that many 64-bit values.
func appendList[T ~uint64](data []byte, list []T) []byte {
	data = binary.LittleEndian.AppendUint32(data, uint32(len(list)))
	for _, v := range list {
		data = binary.LittleEndian.AppendUint64(data, uint64(v))
	}
	return data
}

type listReader struct {
	rest  []byte
	short bool // a list ran past the end
}

func readList[T ~uint64](in *listReader) []T {
	if len(in.rest) < 4 || int64(binary.LittleEndian.Uint32(in.rest)) > int64(len(in.rest)-4)/8 {
		in.short = true
		return nil
	}
	list := make([]T, binary.LittleEndian.Uint32(in.rest))
	for i := range list {
		list[i] = T(binary.LittleEndian.Uint64(in.rest[4+8*i:]))
	}
	in.rest = in.rest[4+8*len(list):]
	return list
}
