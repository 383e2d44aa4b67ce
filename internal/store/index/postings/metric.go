package postings

import "math"

// metric says what a weight is, and how weights add up to a score. A greater score is nearer.
type metric uint8

// These numbers are stored.
const (
	// bm25 has counts of words for weights. The others have the bits of a float32.
	bm25 metric = iota
	innerProduct
	cosine
	// l2 scores the query's squared length less the squared distance, and l1 likewise.
	l2
	l1
)

var metrics = map[string]metric{Operator: bm25, "<#>": innerProduct, "<=>": cosine, "<->": l2, "<+>": l1}

// prunes reports whether a document that has none of the query's terms scores 0.
func (m metric) prunes() bool { return m < l2 }

func (m metric) value(weight uint32) float64 {
	if m == bm25 {
		return float64(weight)
	}
	return float64(math.Float32frombits(weight))
}

// A posting of BM25 has its document's length in its low bits, unless that is longText or
// more. Looking the length up would miss the processor's cache, and take a third of a search.
const (
	lengthBits = 10
	longText   = 1<<lengthBits - 1
	// maxCount is where a word's count stops. Its gain has long since stopped rising.
	maxCount = 1 << (32 - lengthBits)
)

// posted returns a weight as a posting holds it.
func (m metric) posted(weight uint32, norm float64) uint32 {
	if m != bm25 {
		return weight
	}
	return (weight-1)<<lengthBits | uint32(min(norm, longText))
}

func postedCount(weight uint32) uint32 { return weight>>lengthBits + 1 }

// norm returns the one number that is kept about a document as a whole.
func (m metric) norm(content []byte) float64 {
	var sum, squares float64
	for _, weight := range m.terms(content) {
		value := m.value(weight)
		sum += math.Abs(value)
		squares += value * value
	}
	switch m {
	case cosine:
		return 1 / math.Sqrt(squares)
	case l2:
		return squares
	}
	return sum
}

// saturation is BM25's k1 × (1 - b + b × length / mean length), as Fixed + PerWord × length.
type saturation struct {
	Fixed   float64 `json:"fixed"`
	PerWord float64 `json:"per_word"`
}

func newSaturation(k1, b, meanLength float64) saturation {
	if !(meanLength > 0) {
		meanLength = 1
	}
	return saturation{Fixed: k1 * (1 - b), PerWord: k1 * b / meanLength}
}

// drift bounds how many times greater an impact is under s than under the
// saturation that it was computed with.
func (s saturation) drift(stored saturation) (most float64) {
	if stored.Fixed > 0 {
		most = stored.Fixed / s.Fixed
	}
	if stored.PerWord > 0 {
		most = max(most, stored.PerWord/s.PerWord)
	}
	return most
}

// impact is a posting's weight, adjusted for its document. A term's gain rises with it.
func (m metric) impact(weight uint32, norm float64, s saturation) float32 {
	switch m {
	case bm25:
		return float32(float64(postedCount(weight)) / (s.Fixed + s.PerWord*norm))
	case cosine:
		return float32(m.value(weight) * norm)
	}
	return math.Float32frombits(weight)
}

// impacts is the range of some postings' impacts, and of 0.
type impacts struct{ low, high float32 }

func (r *impacts) include(other impacts) {
	if other.low < r.low {
		r.low = other.low
	}
	if other.high > r.high {
		r.high = other.high
	}
}

// scorer computes what each term of one query adds to a score: its gain.
type scorer struct {
	metric metric
	saturation
	// grain, added and taken away again, rounds a gain of BM25 so that sums of gains
	// are exact. A score then does not depend on the order of its terms.
	grain float64
}

// newTextScorer also turns each term's factor from its count in the query into its greatest gain.
func newTextScorer(k1, b float64, stats statistics, factors []float64) scorer {
	var total float64
	for i, found := range stats.having {
		idf := math.Log1p((float64(stats.documents-found) + 0.5) / (float64(found) + 0.5))
		factors[i] *= idf * (k1 + 1)
		total += factors[i]
	}
	_, exponent := math.Frexp(total)
	return scorer{bm25, newSaturation(k1, b, stats.length/float64(stats.documents)), math.Ldexp(1, exponent)}
}

// textGain converts explicitly so that no processor fuses its operations.
func (s *scorer) textGain(factor float64, count uint32, length float64) float64 {
	tf := float64(count)
	return float64(factor*tf/(tf+s.Fixed+float64(s.PerWord*length))+s.grain) - s.grain
}

// add adds a term's gains to the scores of a window.
func (s *scorer) add(scores *[windowSize]float64, factor float64, postings []posting, norms []float64) {
	switch s.metric {
	case bm25:
		local := *s // which the stores below cannot alias
		for _, p := range postings {
			length := float64(p.weight & longText)
			if p.weight&longText == longText {
				length = norms[p.doc]
			}
			scores[p.doc%windowSize] += local.textGain(factor, postedCount(p.weight), length)
		}
	case cosine:
		for _, p := range postings {
			scores[p.doc%windowSize] += factor * float64(math.Float32frombits(p.weight)) * norms[p.doc]
		}
	case l1:
		for _, p := range postings {
			value := float64(math.Float32frombits(p.weight))
			scores[p.doc%windowSize] += math.Abs(factor) + math.Abs(value) - math.Abs(factor-value)
		}
	default:
		for _, p := range postings {
			scores[p.doc%windowSize] += factor * float64(math.Float32frombits(p.weight))
		}
	}
}

// bound returns no less than 0 or the gain of any posting in a range of impacts.
func (s *scorer) bound(factor float64, r impacts, drift float64) float64 {
	const slack = 1 + 1e-6 // impacts are rounded
	if s.metric == bm25 {
		return slack*factor/(1+1/(drift*float64(r.high))) + s.grain*0x1p-52
	}
	return slack * max(factor*float64(r.low), factor*float64(r.high))
}
