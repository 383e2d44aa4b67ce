package vecindex

import (
	"slices"
	"sort"
	"strings"

	"yisql/internal/base/pgerr"
)

// Filter is a condition on the values of an entry's keys.
type Filter struct {
	Kind FilterKind
	// Key and Ranges are those of HasTerm.
	Key    int
	Ranges []Range
	// Operands are those of All and Any.
	Operands []Filter
}

// FilterKind says what a filter asks.
type FilterKind uint8

// The kinds of filter.
const (
	All     FilterKind = iota // every operand holds, as it does if there is none
	Any                       // some operand holds
	HasTerm                   // the key's value has a term in one of the ranges
)

// Range is the terms from Low up to, and not including, High.
type Range struct{ Low, High string }

// Only returns the range that holds one term.
func Only(term string) Range { return Range{term, term + "\x00"} }

// memoSize is how many tags a test remembers its answer for.
const memoSize = 512

// test is a filter, ready to be put to slots. Its memory is reused by the next.
type test struct {
	kind     FilterKind
	operands []test

	key    int
	ranges []Range // in order, and apart
	// only, unless zero, is the one tag that passes.
	only uint32
	// memo holds tags, each above a bit that says whether it passes.
	memo []uint32
}

func (t *test) compile(ix *Index, f *Filter) error {
	t.kind, t.key, t.only = f.Kind, f.Key, 0
	if f.Kind > HasTerm || f.Kind == HasTerm && (f.Key < 0 || f.Key >= len(ix.tags)) {
		return pgerr.New(pgerr.InvalidParameterValue, "the filter does not fit the vector index")
	}
	if f.Kind == HasTerm {
		t.ranges = mergeRanges(append(t.ranges[:0], f.Ranges...))
		t.memo = append(t.memo[:0], make([]uint32, memoSize)...)
		return nil
	}
	t.operands = slices.Grow(t.operands[:0], len(f.Operands))[:len(f.Operands)]
	for i := range f.Operands {
		if err := t.operands[i].compile(ix, &f.Operands[i]); err != nil {
			return err
		}
	}
	return nil
}

func mergeRanges(ranges []Range) []Range {
	slices.SortFunc(ranges, func(a, b Range) int { return strings.Compare(a.Low, b.Low) })
	merged := ranges[:0]
	for _, r := range ranges {
		switch last := len(merged) - 1; {
		case r.Low >= r.High:
		case last >= 0 && r.Low <= merged[last].High:
			merged[last].High = max(merged[last].High, r.High)
		default:
			merged = append(merged, r)
		}
	}
	return merged
}

// passes puts the test to a slot's tags. The caller must not hold mu.
func (t *test) passes(ix *Index, slot uint32) bool {
	if t.kind != HasTerm {
		decisive := t.kind == Any
		for i := range t.operands {
			if t.operands[i].passes(ix, slot) == decisive {
				return decisive
			}
		}
		return !decisive
	}
	tag := ix.tags[t.key][slot].Load()
	if t.only != 0 {
		return tag == t.only
	}
	known := &t.memo[tag%memoSize]
	if *known>>1 != tag {
		*known = tag << 1
		if t.admits(ix, tag) {
			*known |= 1
		}
	}
	return *known&1 != 0
}

func (t *test) admits(ix *Index, tag uint32) bool {
	ix.mu.RLock()
	v := ix.keys.value(tag)
	ix.mu.RUnlock()
	if v == nil {
		return false
	}
	for term := range termsOf(v.encoded) {
		i := sort.Search(len(t.ranges), func(i int) bool { return t.ranges[i].High > term })
		if i < len(t.ranges) && t.ranges[i].Low <= term {
			return true
		}
	}
	return false
}

// cover is postings that between them hold every entry that passes a test.
type cover struct {
	from  int // where they start in the list that was appended to
	slots int
	// exact means that they hold nothing else, and no slot twice.
	exact bool
}

// appendCover finds a test's smallest cover of at most that many postings, and
// reports whether there is one. The caller holds mu.
func (t *test) appendCover(postings []*posting, d *dictionary, most int) ([]*posting, cover, bool) {
	c := cover{from: len(postings)}
	switch t.kind {
	case HasTerm:
		column := &d.columns[t.key]
		for _, r := range t.ranges {
			for p := range column.postings.from(postingFrom(r.Low)) {
				if p.term >= r.High {
					break
				}
				if len(postings)-c.from >= most {
					return postings[:c.from], c, false
				}
				postings, c.slots = append(postings, p), c.slots+p.count
			}
		}
		c.exact = column.arrays == 0 || len(postings)-c.from <= 1
		return postings, c, true
	case Any:
		c.exact = len(t.operands) <= 1
		for i := range t.operands {
			longer, part, ok := t.operands[i].appendCover(postings, d, most-(len(postings)-c.from))
			if !ok {
				return longer[:c.from], c, false
			}
			postings, c.slots, c.exact = longer, c.slots+part.slots, c.exact && part.exact
		}
		return postings, c, true
	}
	found := false
	for i := range t.operands {
		longer, part, ok := t.operands[i].appendCover(postings, d, most)
		if !ok || found && part.slots >= c.slots {
			postings = longer[:part.from]
			continue
		}
		postings = append(longer[:c.from], longer[part.from:]...)
		c.slots, c.exact, found = part.slots, part.exact && len(t.operands) == 1, true
		most = min(most, c.slots) // a smaller cover has no more postings than that
	}
	return postings, c, found
}

// shorten spares the test its memo where a single tag passes. The caller holds mu.
func (t *test) shorten(ix *Index) {
	if t.kind != HasTerm {
		for i := range t.operands {
			t.operands[i].shorten(ix)
		}
		return
	}
	column := &ix.keys.columns[t.key]
	if column.arrays > 0 || len(t.ranges) != 1 {
		return
	}
	var only *posting
	for p := range column.postings.from(postingFrom(t.ranges[0].Low)) {
		if p.term >= t.ranges[0].High {
			break
		}
		if only != nil {
			return
		}
		only = p
	}
	if only != nil {
		t.only = ix.tags[t.key][only.slots.chunks[0][0]].Load()
	}
}
