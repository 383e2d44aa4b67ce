package quant

// MaxDimensions is the most dimensions that a vector of numbers may have.
const MaxDimensions = 16000

// Measure is what a score means. Smaller is always nearer.
type Measure uint8

// Scalar and product codes support the first two, bit codes the others.
const (
	L2           Measure = iota // squared
	InnerProduct                // negated
	Hamming
	Jaccard
)

// A Quantizer defines a code. It is immutable.
type Quantizer interface {
	// CodeSize is the length of a code, and so the stride of an arena.
	CodeSize() int
	Dimensions() int
	NewCoder() Coder
	// MemoryBytes is the size of the quantizer's own tables.
	MemoryBytes() int
	// Marshal returns the form that Unmarshal reads.
	Marshal() []byte
}

// A Coder encodes vectors, and scores codes against its current query. It is
// for one goroutine at a time, and none of its methods allocates.
type Coder interface {
	// Encode and Decode leave the query as it is.
	Encode(code []byte, v []float32)
	Decode(v []float32, code []byte)
	// SetVector and SetCode copy their argument into the query.
	SetVector(v []float32, m Measure)
	SetCode(code []byte, m Measure)
	// Score sets out[i] to the distance from the query to the code at
	// arena[slots[i]*CodeSize():]. It panics if that is outside the arena.
	Score(out []float32, arena []byte, slots []uint32)
	ScoreCode(code []byte) float32
	// Norm returns the squared length of the vector that code stands for.
	Norm(code []byte) float32
	// Resolution returns the score between codes up to which another's vector may
	// differ from this one's by no more than their rounding.
	Resolution(code []byte) float32
	// Deviation returns the standard deviation that rounding gives the query's
	// score for code, or zero if it cannot tell.
	Deviation(code []byte, score float32) float64
}

// largest bounds the values that are encoded, so that sums of MaxDimensions
// products stay finite in float32.
const largest = 1e15

func bounded(x float32) float32 {
	switch {
	case x > largest:
		return largest
	case x < -largest:
		return -largest
	}
	return x
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
