package importer

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	flatbuffers "github.com/google/flatbuffers/go"
)

// Parquet has no type for durations or periods. Arrow's writers store them as
// integers, and say what those are in a copy of their own schema, a FlatBuffer
// under this key of the file's metadata.
const arrowSchemaKey = "ARROW:schema"

// The fields that we read, by their positions in Arrow's Message.fbs and Schema.fbs.
const (
	messageHeader = 2
	schemaFields  = 1

	fieldName, fieldTypeTag, fieldType, fieldChildren, fieldMetadata = 0, 2, 3, 5, 6

	pairKey, pairValue = 0, 1
	durationUnit       = 0
)

const (
	durationTag = 18
	// arrowPrefix is the length of the marker and the size before a message.
	arrowPrefix = 8
	// maxArrowDepth is far more than Arrow itself writes.
	maxArrowDepth = 256
)

var arrowUnits = []time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}

// arrowDecoders returns, for the name of each column, a decoder or nil for each
// of its leaves. It panics if an offset is out of range.
func arrowDecoders(encoded string) (map[string][]leafDecoder, error) {
	message, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		return nil, parquetDamage(err)
	}
	if flatbuffers.GetInt32(message) == -1 {
		message = message[arrowPrefix:]
	} else {
		message = message[arrowPrefix/2:] // old writers have no marker
	}
	root := flatTable{flatbuffers.Table{Bytes: message, Pos: flatbuffers.GetUOffsetT(message)}}
	walk := arrowWalk{budget: len(message)}
	decoders := map[string][]leafDecoder{}
	for _, field := range root.table(messageHeader).tables(schemaFields) {
		name := field.text(fieldName)
		decoders[name], err = walk.appendLeaves(nil, field, 0)
		if err != nil {
			return nil, fmt.Errorf("column %q: %w", name, err)
		}
	}
	return decoders, nil
}

// An arrowWalk visits fields. Damaged offsets can form a loop, so it has a budget.
type arrowWalk struct{ budget int }

func (w *arrowWalk) appendLeaves(leaves []leafDecoder, field flatTable, depth int) (_ []leafDecoder, err error) {
	children := field.tables(fieldChildren)
	w.budget -= len(children)
	if w.budget < 0 || depth > maxArrowDepth {
		return nil, parquetDamage(errors.New("its Arrow schema has no end"))
	}
	if len(children) == 0 {
		decoder, err := arrowLeaf(field)
		return append(leaves, decoder), err
	}
	for _, child := range children {
		leaves, err = w.appendLeaves(leaves, child, depth+1)
		if err != nil {
			return nil, err
		}
	}
	return leaves, nil
}

func arrowLeaf(field flatTable) (leafDecoder, error) {
	if field.GetByteSlot(slot(fieldTypeTag), 0) == durationTag {
		const milliseconds = 1
		duration := field.table(fieldType)
		return durationDecoder(arrowUnits[duration.GetInt16Slot(slot(durationUnit), milliseconds)]), nil
	}
	metadata := map[string]string{}
	for _, pair := range field.tables(fieldMetadata) {
		metadata[pair.text(pairKey)] = pair.text(pairValue)
	}
	if metadata["ARROW:extension:name"] != "pandas.period" {
		return nil, nil
	}
	var period struct{ Freq string }
	if err := json.Unmarshal([]byte(metadata["ARROW:extension:metadata"]), &period); err != nil {
		return nil, parquetDamage(err)
	}
	return periodDecoder(period.Freq)
}

// A flatTable reads the fields of a FlatBuffers table by position.
type flatTable struct{ flatbuffers.Table }

func slot(position int) flatbuffers.VOffsetT {
	return flatbuffers.VOffsetT((flatbuffers.VtableMetadataFields + position) * flatbuffers.SizeVOffsetT)
}

// offset is 0 for a field that is absent.
func (t flatTable) offset(position int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(slot(position)))
}

func (t flatTable) follow(at flatbuffers.UOffsetT) flatTable {
	return flatTable{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(at)}}
}

func (t flatTable) table(position int) flatTable { return t.follow(t.Pos + t.offset(position)) }

func (t flatTable) text(position int) string {
	offset := t.offset(position)
	if offset == 0 {
		return ""
	}
	return t.String(t.Pos + offset)
}

func (t flatTable) tables(position int) []flatTable {
	offset := t.offset(position)
	if offset == 0 {
		return nil
	}
	var tables []flatTable
	for i := range t.VectorLen(offset) {
		tables = append(tables, t.follow(t.Vector(offset)+flatbuffers.UOffsetT(i*flatbuffers.SizeUOffsetT)))
	}
	return tables
}
