package vecindex

import (
	"encoding/binary"
	"fmt"

	"yisql/vecfs"
)

// An index with keys has schemaVersion, and their number at the end. Any other has firstVersion.
const (
	firstVersion  = 1
	schemaVersion = 2
)

// schema is what a checkpoint holds of an index besides its blocks. It is stored
// as its header and then its lists, each after its length, all little-endian.
type schema struct {
	schemaHeader
	entries    []uint32
	hollow     []uint32 // nodes whose entries are deleted
	tombstones []tombstone
	listed     []listedEdge
	keys       uint8
}

type schemaHeader struct {
	Version                        uint32
	Dimensions, Degree, BuildWidth uint32
	Element                        Element
	Metric                         Metric
	Quantizer                      Quantizer
	Settled                        bool
	Room                           uint32
	QuantizerSize                  uint32 // of its state, in the PQ blocks; zero for a flat index
	Limit                          uint32
	Cursor                         position
}

type listedEdge struct{ From, To uint32 }

// schema describes the index. The caller has closed the gate.
func (ix *Index) schema() *schema {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	o := &ix.options
	s := &schema{entries: ix.entryPoints(), tombstones: ix.deletes.tombstones}
	s.schemaHeader = schemaHeader{
		Version: firstVersion, Dimensions: uint32(o.Dimensions), Degree: uint32(o.Degree), BuildWidth: uint32(o.BuildWidth),
		Element: o.Element, Metric: o.Metric, Quantizer: o.Quantizer, Settled: ix.isSettled(),
		Room: uint32(ix.room), Limit: ix.limit.Load(), Cursor: ix.deletes.cursor,
	}
	if len(ix.tags) > 0 {
		s.Version, s.keys = schemaVersion, uint8(len(ix.tags))
	}
	if c := ix.codec.Load(); c != nil {
		s.QuantizerSize = uint32(c.stateSize)
	}
	for leader := range ix.twins.groups {
		if !ix.status(leader).is(live) {
			s.hollow = append(s.hollow, leader)
		}
	}
	var nodes, newcomers []uint32
	for i := range int(s.Limit/64) + 1 {
		nodes = appendMembers(nodes[:0], i, ix.listed[i].Load())
		for _, from := range nodes {
			newcomers = ix.appendNewcomers(newcomers[:0], ix.status(from).firstCell())
			for _, to := range newcomers {
				s.listed = append(s.listed, listedEdge{from, to})
			}
		}
	}
	return s
}

func (h *schemaHeader) options() Options {
	return Options{
		Dimensions: int(h.Dimensions), Element: h.Element, Metric: h.Metric,
		Degree: int(h.Degree), BuildWidth: int(h.BuildWidth), Quantizer: h.Quantizer,
	}
}

var order = binary.LittleEndian

func (s *schema) encode() []byte {
	data, _ := binary.Append(nil, order, &s.schemaHeader) // fails only for a type of no fixed size
	data = appendList(data, s.entries, order.AppendUint32)
	data = appendList(data, s.hollow, order.AppendUint32)
	data = appendList(data, s.tombstones, func(data []byte, t tombstone) []byte {
		return order.AppendUint32(order.AppendUint64(data, uint64(t.Due)), t.Slot)
	})
	data = appendList(data, s.listed, func(data []byte, e listedEdge) []byte {
		return order.AppendUint32(order.AppendUint32(data, e.From), e.To)
	})
	if s.Version == schemaVersion {
		data = append(data, s.keys)
	}
	return data
}

func appendList[T any](data []byte, list []T, appendOne func([]byte, T) []byte) []byte {
	data = order.AppendUint32(data, uint32(len(list)))
	for _, item := range list {
		data = appendOne(data, item)
	}
	return data
}

// takeList decodes the list at the start of *data, and reports whether it was whole.
func takeList[T any](data *[]byte, list *[]T) bool {
	var item T
	if len(*data) < 4 || int64(order.Uint32(*data)) > int64(len(*data)-4)/int64(binary.Size(item)) {
		return false
	}
	*list = make([]T, order.Uint32(*data))
	n, err := binary.Decode((*data)[4:], order, *list)
	*data = (*data)[4+n:]
	return err == nil
}

func decodeSchema(data []byte) (*schema, error) {
	if len(data) >= 4 && order.Uint32(data) > schemaVersion {
		return nil, fmt.Errorf("%w: an index has version %d, and not %d", vecfs.ErrNewerFormat, order.Uint32(data), schemaVersion)
	}
	s := new(schema)
	n, err := binary.Decode(data, order, &s.schemaHeader)
	data = data[n:]
	whole := err == nil && takeList(&data, &s.entries) && takeList(&data, &s.hollow) &&
		takeList(&data, &s.tombstones) && takeList(&data, &s.listed)
	if s.Version == schemaVersion && len(data) > 0 {
		s.keys, data = data[0], data[1:]
	}
	if !whole || len(data) > 0 || !s.isSound() {
		return nil, damaged("malformed schema")
	}
	return s, nil
}

// maxQuantizerSize is above that of a codebook for the most dimensions.
const maxQuantizerSize = 32 << 20

func (s *schema) isSound() bool {
	knownVersion := s.Version == firstVersion || s.Version == schemaVersion && s.keys > 0 && s.keys <= MaxKeys
	sound := knownVersion && s.options().validate() == nil &&
		s.Room >= s.Degree && s.Room <= 2*maxDegree && s.QuantizerSize <= maxQuantizerSize &&
		s.Limit <= maxSlots && s.Cursor.slot() <= s.Limit && len(s.listed) < maxCells/2
	for _, slots := range [][]uint32{s.entries, s.hollow} {
		for _, slot := range slots {
			sound = sound && slot < s.Limit
		}
	}
	for _, t := range s.tombstones {
		sound = sound && t.Slot < s.Limit && t.Due <= s.Cursor+2*oneLap
	}
	for _, e := range s.listed {
		sound = sound && e.From < s.Limit && e.To < s.Limit
	}
	return sound
}
