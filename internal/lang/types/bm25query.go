package types

import (
	"encoding/binary"
	"strings"

	"yisql/internal/base/pgerr"
)

// BM25Query is pg_textsearch's type: the words of a search, and the index whose statistics score them.
var BM25Query = define(16031, Type{OID: 16030, Name: "bm25query", Category: 'U', Len: -1, codec: bm25QueryCodec{}})

// BM25QueryValue stores the index's OID, or 0 for none, as four big-endian bytes before the text.
func BM25QueryValue(index OID, text string) Value {
	data := binary.BigEndian.AppendUint32(make([]byte, 0, 4+len(text)), uint32(index))
	return BytesValue(append(data, text...))
}

// BM25Query takes a bm25query apart.
func (v Value) BM25Query() (index OID, text string) {
	return OID(binary.BigEndian.Uint32(v.Bytes())), v.bytes[4:]
}

// bm25QueryCodec has the text form "index:words", or only the words.
type bm25QueryCodec struct{}

const bm25QueryVersion = 2

func (bm25QueryCodec) parse(env *Env, text string) (Value, error) {
	name, words, named := strings.Cut(text, ":")
	if !named || name == "" {
		return BM25QueryValue(0, text), nil
	}
	index, err := RegClass.ParseText(env, name)
	if pgerr.Is(err, pgerr.UndefinedTable) {
		err = pgerr.New(pgerr.UndefinedObject, `index "%s" does not exist`, name)
	}
	if err != nil {
		return Null, err
	}
	return BM25QueryValue(OID(index.Int()), words), nil
}

func (bm25QueryCodec) print(env *Env, dst []byte, v Value) []byte {
	index, text := v.BM25Query()
	// Words with a colon get the "-" of no index, or they would not read back.
	if index != 0 || strings.IndexByte(text, ':') > 0 {
		dst = append(RegClass.AppendText(env, dst, IntValue(int64(index))), ':')
	}
	return append(dst, text...)
}

func (bm25QueryCodec) receive(data []byte) (Value, error) {
	r := wireReader{rest: data}
	version, _, index := r.unsigned(1), r.unsigned(1), r.unsigned(4)
	text := string(r.take(int(r.unsigned(4))))
	if err := r.finish(); err != nil {
		return Null, err
	}
	if version != bm25QueryVersion {
		return Null, errBinary("unsupported bm25query binary format version")
	}
	return BM25QueryValue(OID(index), text), CheckText(text)
}

func (bm25QueryCodec) send(dst []byte, v Value) []byte {
	_, text := v.BM25Query()
	dst = append(append(dst, bm25QueryVersion, 0), v.bytes[:4]...)
	return append(binary.BigEndian.AppendUint32(dst, uint32(len(text))), text...)
}
