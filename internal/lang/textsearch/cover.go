package textsearch

import (
	"math"
	"slices"

	"yisql/internal/base/pgerr"
)

// maxHits bounds the occurrences of a query's operands in one document.
const maxHits = 1 << 20

func errTooManyHits() error {
	return pgerr.New(pgerr.ProgramLimitExceeded, "the operands of the tsquery occur more than %d times in the document", maxHits)
}

// hit is an occurrence of an operand.
type hit struct {
	position        Position
	lexeme, operand int32
}

// compareHits is 0 for two operands that stand for one word.
func compareHits(a, b hit) int {
	switch {
	case a.position.Place() != b.position.Place():
		return a.position.Place() - b.position.Place()
	case a.position != b.position:
		return int(a.position) - int(b.position)
	}
	return int(a.lexeme - b.lexeme)
}

// RankCovers is ts_rank_cd, the cover density of Clarke, Cormack and Tudhope. A cover
// is a stretch of the document that matches, and has no shorter one within it.
func (m *Matcher) RankCovers(v Vector, worth *Worth, normalization int) (float32, error) {
	m.err = nil
	m.findHits(v)
	if len(m.hits) == 0 || m.err != nil {
		return 0, m.err
	}
	var rank, nearness, lastMiddle float64
	covers := 0
	for from := 0; ; covers++ {
		first, end, ok := m.nextCover(from)
		if !ok {
			break
		}
		rank += density(m.hits[first:end], worth)
		middle := float64(m.hits[first].position.Place()+m.hits[end-1].position.Place()) / 2
		if covers > 0 && middle > lastMiddle {
			nearness += 1 / (middle - lastMiddle)
		}
		lastMiddle, from = middle, m.wordEnd(first)
	}
	if normalization&byLogLength != 0 {
		rank /= math.Log(float64(v.words() + 1))
	}
	if normalization&byLength != 0 {
		rank /= float64(v.words())
	}
	if normalization&byCoverDistance != 0 && nearness > 0 {
		rank /= float64(covers) / nearness
	}
	if normalization&byLexemes != 0 {
		rank /= float64(v.Len())
	}
	if normalization&byLogLexemes != 0 {
		rank /= log2(v.Len() + 1)
	}
	if normalization&bySelfPlusOne != 0 {
		rank /= rank + 1
	}
	return float32(rank), m.err
}

func (m *Matcher) findHits(v Vector) {
	m.hits = m.hits[:0]
	for _, operand := range m.operands {
		first, end := v.find(operand)
		for i := first; i < end; i++ {
			positions := v.Positions(i)
			if len(m.hits) > maxHits {
				m.err = errTooManyHits()
			}
			if !m.working(1 + positions.Len()) {
				return
			}
			for j := range positions.Len() {
				if p := positions.At(j); operand.weights.admits(p.Weight()) {
					m.hits = append(m.hits, hit{p, int32(i), operand.number})
				}
			}
		}
	}
	slices.SortFunc(m.hits, compareHits)
}

// wordEnd returns the end of the hits that are on the same word as the one at i.
func (m *Matcher) wordEnd(i int) int {
	end := i + 1
	for end < len(m.hits) && compareHits(m.hits[i], m.hits[end]) == 0 {
		end++
	}
	return end
}

// nextCover grows a window from a hit until it matches, and then another back from that end.
func (m *Matcher) nextCover(from int) (first, end int, ok bool) {
	for ; from < len(m.hits); from = m.wordEnd(from) {
		last, found := m.grow(from, len(m.hits), 1)
		if !found {
			break
		}
		if first, found := m.grow(last, from-1, -1); found {
			return first, last + 1, true
		}
	}
	return 0, 0, false
}

// grow adds hits to an empty window, and returns the one with whose word it comes to match.
func (m *Matcher) grow(from, stop, step int) (int, bool) {
	m.window.reset(len(m.operands))
	for i := from; i != stop && m.err == nil; i += step {
		m.window.add(m.hits[i].operand, m.hits[i].position.Place())
		if (i+step == stop || compareHits(m.hits[i], m.hits[i+step]) != 0) && m.windowMatches() {
			return i, true
		}
	}
	return 0, false
}

// density is the harmonic mean of the worth of a cover's words, lessened by the other words among them.
func density(cover []hit, worth *Worth) float64 {
	words, inverses := 0, 0.0
	for i, h := range cover {
		if i == 0 || compareHits(cover[i-1], h) != 0 {
			words++
			inverses += 1 / float64(worth[h.position.Weight()])
		}
	}
	others := cover[len(cover)-1].position.Place() - cover[0].position.Place() - (words - 1)
	if others < 0 { // several words share a place
		others = (words - 1) / 2
	}
	return float64(words) / inverses / float64(1+others)
}
