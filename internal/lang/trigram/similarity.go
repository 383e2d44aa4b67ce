package trigram

import (
	"slices"

	"yisql/internal/lang/textsearch"
)

// BytesPerByte is about the most memory that a Comparer takes for each byte of its texts.
const BytesPerByte = 24

// Comparer compares texts. It keeps its memory, and the trigrams of a text that comes
// again. The zero Comparer is ready for use.
type Comparer struct {
	first, second remembered
	sequence      []Trigram
	// ranks gives the place in second's set of each trigram of sequence.
	ranks []int32
	// wanted and latest say, for each of that set, whether the first text has it,
	// and where it last was in the extent, or else -1.
	wanted []bool
	latest []int32
}

type remembered struct {
	text string
	set  []Trigram
}

func (r *remembered) setOf(text string) []Trigram {
	if text != r.text {
		r.text, r.set = text, Set(r.set, text)
	}
	return r.set
}

func ratio(shared, a, b int) float32 { return float32(shared) / float32(a+b-shared) }

// Similarity is the share of the two texts' trigrams that both have.
func (c *Comparer) Similarity(a, b string) float32 {
	these, those := c.first.setOf(a), c.second.setOf(b)
	if len(these) == 0 || len(those) == 0 {
		return 0
	}
	shared := 0
	for i, j := 0, 0; i < len(these) && j < len(those); {
		switch {
		case these[i] < those[j]:
			i++
		case these[i] > those[j]:
			j++
		default:
			shared, i, j = shared+1, i+1, j+1
		}
	}
	return ratio(shared, len(these), len(those))
}

// extent is a stretch of a sequence, with its counts of distinct trigrams and of the wanted among them.
type extent struct{ start, distinct, shared int }

// WordSimilarity is the greatest similarity between a and a stretch of b, which if
// strict is of whole words. The search is greedy, as PostgreSQL's is: as the stretch's
// end moves on, its start moves to wherever is best, and never back.
func (c *Comparer) WordSimilarity(a, b string, strict bool, spend textsearch.Spend) (best float32, _ error) {
	sought := c.prepare(a, b)
	var e extent
	for end, rank := range c.ranks {
		if !strict && e.distinct == 0 && !c.wanted[rank] {
			e.start = end + 1
			continue
		}
		if c.latest[rank] < 0 {
			c.count(&e, rank, 1)
		}
		c.latest[rank] = int32(end)
		if strict && c.sequence[end]&endsWord == 0 || !strict && !c.wanted[rank] {
			continue
		}
		if err := spend(end - e.start + 1); err != nil {
			return 0, err
		}
		e = c.tighten(e, end, sought, strict)
		best = max(best, ratio(e.shared, sought, e.distinct))
	}
	return best, nil
}

// prepare returns the number of a's trigrams.
func (c *Comparer) prepare(a, b string) int {
	these, those := c.first.setOf(a), c.second.setOf(b)
	c.sequence = sequence(c.sequence, b)
	c.ranks, c.wanted, c.latest = c.ranks[:0], c.wanted[:0], c.latest[:0]
	for _, t := range c.sequence {
		rank, _ := slices.BinarySearch(those, t.unmarked())
		c.ranks = append(c.ranks, int32(rank))
	}
	for _, t := range those {
		_, wanted := slices.BinarySearch(these, t)
		c.wanted, c.latest = append(c.wanted, wanted), append(c.latest, -1)
	}
	return len(these)
}

func (c *Comparer) count(e *extent, rank int32, sign int) {
	e.distinct += sign
	if c.wanted[rank] {
		e.shared += sign
	}
}

// tighten moves an extent's start to where it is most similar.
func (c *Comparer) tighten(e extent, end, sought int, strict bool) extent {
	best := e
	for trial := e; trial.start <= end; trial.start++ {
		mayBegin := !strict || c.sequence[trial.start]&beginsWord != 0
		if mayBegin && ratio(trial.shared, sought, trial.distinct) > ratio(best.shared, sought, best.distinct) {
			best = trial
		}
		if rank := c.ranks[trial.start]; int(c.latest[rank]) == trial.start {
			c.count(&trial, rank, -1)
		}
	}
	for i := e.start; i < best.start; i++ {
		if rank := c.ranks[i]; int(c.latest[rank]) == i {
			c.latest[rank] = -1
		}
	}
	return best
}
