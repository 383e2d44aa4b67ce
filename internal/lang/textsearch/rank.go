package textsearch

import (
	"math"
	"slices"
	"strings"
)

// Ranks must equal PostgreSQL's to the last bit, or ties would break differently. So
// each step has the precision that it has there, and a conversion keeps it from being fused.

// Worth says what a position counts for, by its weight.
type Worth [4]float32

// DefaultWorth is that of D, C, B and A.
var DefaultWorth = Worth{0.1, 0.2, 0.4, 1}

// The bits of a normalization say what a rank is divided by.
const (
	byLogLength = 1 << iota
	byLength
	byCoverDistance
	byLexemes
	byLogLexemes
	bySelfPlusOne
)

// These stand in for the positions of a stripped lexeme.
const (
	unplaced     Positions = "\x00\x00"
	unplacedLast Positions = "\x3f\xff"
)

// closeness falls with the distance between two words, and ends where that no longer counts.
var closeness = func() (table [101]float32) {
	for distance := range table {
		table[distance] = float32(1 / (1.005 + float64(0.05*math.Exp(float64(distance)/1.5-2))))
	}
	return table
}()

// Rank is ts_rank: by how close the query's words are if it needs them all, and
// otherwise by how often they occur.
func (m *Matcher) Rank(v Vector, worth *Worth, normalization int) (float32, error) {
	if m.root == nil || v.Len() == 0 {
		return 0, nil
	}
	m.err = nil
	if m.distinct == nil {
		m.distinct = slices.Clone(m.operands)
		slices.SortStableFunc(m.distinct, func(a, b *Node) int { return strings.Compare(a.Lexeme, b.Lexeme) })
		m.distinct = slices.CompactFunc(m.distinct, func(a, b *Node) bool { return a.Lexeme == b.Lexeme })
	}
	var rank float32
	if len(m.distinct) > 1 && (m.root.Operator == And || m.root.Operator == Phrase) {
		rank = m.rankByCloseness(v, worth)
	} else {
		rank = m.rankByFrequency(v, worth)
	}
	if normalization&byLogLength != 0 {
		rank = float32(float64(rank) / log2(v.words()+1))
	}
	if normalization&byLength != 0 {
		rank /= float32(v.words())
	}
	if normalization&byLexemes != 0 {
		rank /= float32(v.Len())
	}
	if normalization&byLogLexemes != 0 {
		rank = float32(float64(rank) / log2(v.Len()+1))
	}
	if normalization&bySelfPlusOne != 0 {
		rank /= rank + 1
	}
	return rank, m.err
}

func log2(n int) float64 { return math.Log(float64(n)) / math.Ln2 }

// rankByFrequency counts the nth occurrence of a lexeme 1/n², and its heaviest in full.
func (m *Matcher) rankByFrequency(v Vector, worth *Worth) (rank float32) {
	const sumOfInverseSquares = 1.64493406685
	for _, operand := range m.distinct {
		first, end := v.find(operand)
		for i := first; i < end; i++ {
			positions := v.Positions(i)
			if positions == "" {
				positions = unplaced
			}
			var sum, heaviest, heaviestSquare float32 = 0, -1, 1
			for j := range positions.Len() {
				w, square := worth[positions.At(j).Weight()], float32((j+1)*(j+1))
				sum += w / square
				if w > heaviest {
					heaviest, heaviestSquare = w, square
				}
			}
			rank = float32(float64(rank) + float64(heaviest+sum-heaviest/heaviestSquare)/sumOfInverseSquares)
			if !m.working(positions.Len()) {
				return 0
			}
		}
	}
	return rank / float32(len(m.distinct))
}

// rankByCloseness takes each pair of occurrences of two operands as a chance of relevance.
func (m *Matcher) rankByCloseness(v Vector, worth *Worth) float32 {
	rank := float32(-1)
	m.found = m.found[:0]
	for _, operand := range m.distinct {
		first, end := v.find(operand)
		for i := first; i < end; i++ {
			for _, earlier := range m.found {
				if !m.working(4 * (1 + earlier.Len()) * (1 + v.Positions(i).Len())) {
					return 0
				}
				rank = addPairs(rank, v.Positions(i), earlier, worth)
			}
		}
		if first < end {
			m.found = append(m.found, v.Positions(end-1))
		}
	}
	clear(m.found)
	if rank < 0 {
		return 1e-20
	}
	return rank
}

func addPairs(rank float32, these, those Positions, worth *Worth) float32 {
	stripped := these == "" || those == ""
	if these == "" {
		these = unplacedLast
	}
	if those == "" {
		those = unplacedLast
	}
	for i := range these.Len() {
		for j := range those.Len() {
			a, b := these.At(i), those.At(j)
			distance := max(a.Place()-b.Place(), b.Place()-a.Place())
			if distance == 0 && !stripped {
				continue
			}
			near := float32(1e-30)
			if distance > 0 && distance < len(closeness) {
				near = closeness[distance]
			}
			chance := float32(math.Sqrt(float64(worth[a.Weight()] * worth[b.Weight()] * near)))
			if rank < 0 {
				rank = chance
			} else {
				rank = float32(1 - float64((1-float64(rank))*(1-float64(chance))))
			}
		}
	}
	return rank
}
