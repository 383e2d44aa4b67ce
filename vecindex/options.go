package vecindex

import (
	"cmp"

	"yisql/internal/base/pgerr"
	"yisql/vecindex/internal/quant"
)

// Element is what a vector is made of.
type Element uint8

// The elements. Numbers are little-endian; bits are packed, the first in the top of a byte.
const (
	Float32 Element = iota
	Float16
	Bit
)

// Metric is the distance that an index orders by.
type Metric uint8

// The metrics. Bits have the last two, and numbers the others.
const (
	L2 Metric = iota
	Cosine
	InnerProduct // negated, so that smaller is nearer
	L1
	Hamming
	Jaccard
)

// Quantizer is the kind of code that stands for a vector of numbers in memory.
type Quantizer uint8

// The quantizers. Bits are their own code, and ignore the choice.
const (
	Scalar Quantizer = iota // a byte or half a byte for each dimension
	PQ                      // product quantization: smaller, and less exact
)

// Options are the properties of an index that are fixed when it is created.
type Options struct {
	Dimensions int
	Element    Element
	Metric     Metric
	// Degree is how many out-edges a prune leaves a node. Zero means 32.
	Degree int
	// BuildWidth is the width of an insert's search. Zero means 64.
	BuildWidth int
	Quantizer  Quantizer
}

// Entry is a vector with its name. One row may have several entries.
type Entry struct {
	Row, ID uint64
	// Vector is followed, in an index with keys, by a value for each: see [AppendValue].
	Vector []byte
}

const (
	defaultDegree     = 32
	defaultBuildWidth = 64
	maxDegree         = 255
	maxBuildWidth     = 4096
	maxBits           = 64000
)

func (o Options) withDefaults() Options {
	o.Degree, o.BuildWidth = cmp.Or(o.Degree, defaultDegree), cmp.Or(o.BuildWidth, defaultBuildWidth)
	return o
}

func (o Options) validate() error {
	most := quant.MaxDimensions
	if o.Element == Bit {
		most = maxBits
	}
	switch {
	case o.Element > Bit || o.Metric > Jaccard || o.Quantizer > PQ:
		return pgerr.New(pgerr.InvalidParameterValue, "unknown element, metric or quantizer for a vector index")
	case (o.Element == Bit) != (o.Metric >= Hamming):
		return pgerr.New(pgerr.InvalidParameterValue, "the metric of a vector index does not apply to its elements")
	case o.Dimensions < 1 || o.Dimensions > most:
		return pgerr.New(pgerr.ProgramLimitExceeded, "a vector index must have between 1 and %d dimensions", most)
	case o.Degree < 2 || o.Degree > maxDegree:
		return pgerr.New(pgerr.InvalidParameterValue, "the degree of a vector index must be between 2 and %d", maxDegree)
	case o.BuildWidth < 1 || o.BuildWidth > maxBuildWidth:
		return pgerr.New(pgerr.InvalidParameterValue, "the build width of a vector index must be between 1 and %d", maxBuildWidth)
	}
	return nil
}

// room is how many edges a record holds. What exceeds the degree lets most
// newcomers in without a prune.
func (o Options) room() int { return o.Degree + max(2, o.Degree*9/32) }

func (o Options) vectorSize() int {
	return [...]int{Float32: 4 * o.Dimensions, Float16: 2 * o.Dimensions, Bit: (o.Dimensions + 7) / 8}[o.Element]
}

func (o Options) usesPQ() bool { return o.Quantizer == PQ && o.Element != Bit }

func (o Options) codeSize() int {
	switch {
	case o.Element == Bit:
		return quant.NewBits(o.Dimensions).CodeSize()
	case o.usesPQ():
		return quant.PQCodeSize(o.Dimensions)
	}
	return quant.ScalarCodeSize(o.Dimensions, 0)
}

func (o Options) checkVector(raw []byte) error {
	if len(raw) != o.vectorSize() {
		return pgerr.New(pgerr.DataException, "expected a vector of %d bytes, not %d", o.vectorSize(), len(raw))
	}
	return nil
}
