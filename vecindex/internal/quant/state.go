package quant

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"yisql/internal/base/simd"
)

// A stored quantizer is a version byte, a kind byte, the dimensions as a
// uint32 and the kind's float32s, all little-endian.
const (
	stateVersion    = 1
	stateHeaderSize = 6
	maxBits         = 4 * MaxDimensions
)

const (
	kindScalar8 = 1 + iota
	kindScalar4
	kindProduct
	kindBits
)

var errDamaged = errors.New("quant: stored quantizer is damaged")

func (s *scalar) Marshal() []byte {
	kind := byte(kindScalar8)
	if s.bits == 4 {
		kind = kindScalar4
	}
	return appendFloats(stateHeader(kind, len(s.centre)), s.centre)
}

func (p *product) Marshal() []byte {
	state := stateHeader(kindProduct, len(p.columns))
	for d := range p.columns {
		state = appendFloats(state, p.columns[d][:])
	}
	return state
}

func (b bitString) Marshal() []byte { return stateHeader(kindBits, int(b)) }

func stateHeader(kind byte, dims int) []byte {
	return binary.LittleEndian.AppendUint32([]byte{stateVersion, kind}, uint32(dims))
}

func appendFloats(state []byte, values []float32) []byte {
	for _, x := range values {
		state = binary.LittleEndian.AppendUint32(state, math.Float32bits(x))
	}
	return state
}

// Unmarshal returns the quantizer whose Marshal gave state.
func Unmarshal(state []byte) (Quantizer, error) {
	if len(state) < stateHeaderSize {
		return nil, errDamaged
	}
	if state[0] != stateVersion {
		return nil, fmt.Errorf("quant: stored quantizer has version %d, and this server reads version %d", state[0], stateVersion)
	}
	kind, dims := state[1], int(binary.LittleEndian.Uint32(state[2:]))
	values, ok := readFloats(state[stateHeaderSize:])
	switch {
	case !ok || dims < 1 || dims > maxBits || dims > MaxDimensions && kind != kindBits:
	case kind == kindScalar8 && len(values) == dims:
		return newScalar(8, values), nil
	case kind == kindScalar4 && len(values) == dims:
		return newScalar(4, values), nil
	case kind == kindProduct && len(values) == 256*dims:
		columns := make([]simd.Row, dims)
		for d := range columns {
			columns[d] = simd.Row(values[256*d:])
		}
		return newProduct(columns), nil
	case kind == kindBits && len(values) == 0:
		return bitString(dims), nil
	}
	return nil, errDamaged
}

func readFloats(b []byte) ([]float32, bool) {
	values := make([]float32, len(b)/4)
	for i := range values {
		values[i] = math.Float32frombits(binary.LittleEndian.Uint32(b[4*i:]))
		if !(values[i] >= -largest && values[i] <= largest) {
			return nil, false
		}
	}
	return values, len(b)%4 == 0
}
