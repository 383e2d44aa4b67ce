package types

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"yisql/internal/base/pgerr"
)

type boolCodec struct{}

func (boolCodec) parse(_ *Env, text string) (Value, error) {
	switch word := strings.ToLower(trimSpace(text)); {
	case word == "":
	case word == "1", word == "on", strings.HasPrefix("true", word), strings.HasPrefix("yes", word):
		return BoolValue(true), nil
	case word == "0", word == "of", word == "off", strings.HasPrefix("false", word), strings.HasPrefix("no", word):
		return BoolValue(false), nil
	}
	return Null, errSyntax("boolean", text)
}

func (boolCodec) print(_ *Env, dst []byte, v Value) []byte {
	if v.Bool() {
		return append(dst, 't')
	}
	return append(dst, 'f')
}

func (boolCodec) receive(data []byte) (Value, error) {
	v, err := receiveUnsigned(data, 1)
	return BoolValue(v.Bool()), err
}

func (boolCodec) send(dst []byte, v Value) []byte { return append(dst, byte(v.word)) }

// intCodec serves signed integers of size bytes.
type intCodec struct {
	name string
	size int
}

func (c intCodec) parse(_ *Env, text string) (Value, error) {
	limit := int64(math.MaxInt64) >> (64 - 8*c.size)
	i, err := parseInt(c.name, text, -limit-1, limit)
	return IntValue(i), err
}

func (intCodec) print(_ *Env, dst []byte, v Value) []byte { return strconv.AppendInt(dst, v.word, 10) }

func (c intCodec) receive(data []byte) (Value, error) { return receiveSigned(data, c.size) }

func (c intCodec) send(dst []byte, v Value) []byte { return appendInt(dst, v.word, c.size) }

func parseInt(typeName, text string, low, high int64) (int64, error) {
	i, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		i, err = strconv.ParseInt(trimSpace(text), 10, 64)
	}
	malformed := err != nil && !errors.Is(err, strconv.ErrRange)
	if malformed { // too many digits are noticed before what follows them
		s := trimSpace(text)
		i, _ = strconv.ParseInt(s[:skipDigits(s, min(len(s), 1))], 10, 64)
	}
	switch {
	case err != nil && !malformed || i < low || i > high:
		return 0, pgerr.New(pgerr.NumericValueOutOfRange, "value \"%s\" is out of range for type %s", text, typeName)
	case malformed:
		return 0, errSyntax(typeName, text)
	}
	return i, nil
}
