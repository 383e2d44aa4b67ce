package types

import "yisql/internal/base/pgerr"

// outputOnly serves types whose values no client may supply.
type outputOnly struct {
	textCodec
	name string
}

func (c outputOnly) parse(*Env, string) (Value, error) {
	return Null, pgerr.New(pgerr.FeatureNotSupported, "cannot accept a value of type %s", c.name)
}

func (c outputOnly) receive([]byte) (Value, error) { return c.parse(nil, "") }

// voidCodec serves the empty result of a function that is called for its effect.
type voidCodec struct{}

func (voidCodec) parse(*Env, string) (Value, error) { return TextValue(""), nil }

func (voidCodec) print(_ *Env, dst []byte, _ Value) []byte { return dst }

func (voidCodec) receive(data []byte) (Value, error) { return TextValue(""), checkSize(data, 0) }

func (voidCodec) send(dst []byte, _ Value) []byte { return dst }
