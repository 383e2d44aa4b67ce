package types

import (
	"bytes"

	"yisql/internal/lang/textsearch"
)

// The types of text search. Package textsearch describes the bytes of their values and keys.
var (
	TSVector      = define(3643, Type{OID: 3614, Name: "tsvector", Category: 'U', Len: -1, codec: tsvectorCodec{}, order: keyOrder(tsvectorKey)})
	TSQuery       = define(3645, Type{OID: 3615, Name: "tsquery", Category: 'U', Len: -1, codec: tsqueryCodec{}, order: keyOrder(tsqueryKey)})
	RegDictionary = defineReg(3769, 3770, "regdictionary")
)

// TSVector opens a tsvector.
func (v Value) TSVector() textsearch.Vector { return textsearch.Vector(v.bytes) }

// TSQuery opens a tsquery.
func (v Value) TSQuery() textsearch.Query { return textsearch.Query(v.bytes) }

// SearchSettings returns the session's settings for text search.
func (e *Env) SearchSettings() *textsearch.Settings {
	if e == nil || e.Search == nil {
		return &textsearch.Defaults
	}
	return e.Search
}

func (e *Env) spend(work int) error { return e.progress(0, work) }

type tsvectorCodec struct{}

func (tsvectorCodec) parse(env *Env, text string) (Value, error) {
	v, err := textsearch.ParseVector(text, env.spend)
	return TextValue(string(v)), err
}

func (tsvectorCodec) print(_ *Env, dst []byte, v Value) []byte { return v.TSVector().AppendText(dst) }

func (tsvectorCodec) receive(data []byte) (Value, error) {
	v, err := textsearch.ReceiveVector(data)
	return TextValue(string(v)), err
}

func (tsvectorCodec) send(dst []byte, v Value) []byte { return v.TSVector().AppendBinary(dst) }

type tsqueryCodec struct{ textCodec }

func (tsqueryCodec) parse(env *Env, text string) (Value, error) {
	q, err := textsearch.ParseQuery(nil, textsearch.Operators, text, env.spend)
	return TextValue(string(q)), err
}

func (tsqueryCodec) print(_ *Env, dst []byte, v Value) []byte {
	return v.TSQuery().Tree().AppendText(dst)
}

func (tsqueryCodec) receive(data []byte) (Value, error) {
	q, err := textsearch.ReceiveQuery(data)
	return TextValue(string(q)), err
}

func tsvectorKey(dst []byte, v Value) []byte { return v.TSVector().AppendKey(dst) }

func tsqueryKey(dst []byte, v Value) []byte { return v.TSQuery().Tree().AppendKey(dst) }

// keyOrder compares values by making their keys. It is for types that are seldom sorted.
type keyOrder func(dst []byte, v Value) []byte

func (o keyOrder) key(dst []byte, v Value) []byte { return o(dst, v) }

func (o keyOrder) compare(a, b Value) int {
	if a == b {
		return 0
	}
	return bytes.Compare(o(nil, a), o(nil, b))
}

// SearchNames translates for regconfig and regdictionary. Their objects are built in,
// so an index that names one can be kept up outside any session.
type SearchNames struct{}

// NameOf implements [Names].
func (SearchNames) NameOf(kind *Type, oid OID) (string, bool) {
	if c, ok := textsearch.ConfigByOID(uint32(oid)); ok && kind == RegConfig {
		return c.Name, true
	}
	if d, ok := textsearch.DictionaryByOID(uint32(oid)); ok && kind == RegDictionary {
		return d.Name, true
	}
	return "unaccent", oid == textsearch.UnaccentOID && kind == RegDictionary
}

// OIDOf implements [Names].
func (SearchNames) OIDOf(kind *Type, name string) (OID, error) {
	if kind == RegDictionary {
		oid, err := textsearch.ParseDictionary(name)
		return OID(oid), err
	}
	c, err := textsearch.ParseConfig(name)
	if err != nil {
		return 0, err
	}
	return OID(c.OID), nil
}

// namesFor returns what translates for one of the reg types, or nil.
func (e *Env) namesFor(kind *Type) Names {
	switch {
	case kind == RegConfig || kind == RegDictionary:
		return SearchNames{}
	case e == nil:
		return nil
	}
	return e.Names
}
