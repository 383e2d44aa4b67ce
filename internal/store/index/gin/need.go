package gin

import (
	"errors"
	"slices"

	"yisql/internal/store/index"
	"yisql/internal/store/rowstore"
)

const (
	// maxIntersected is how many of an intersection's lists are read. So many leave
	// few rows for the filter to refuse.
	maxIntersected = 12
	// postingsPerRow is what reading a row costs, in postings.
	postingsPerRow = 20
)

// need is a condition on a row's terms: that it has a key, or a key with a prefix, or
// that it meets at least so many of some parts.
type need struct {
	key    []byte
	prefix bool
	parts  []*need
	least  int
}

// someOf is nil, which every row meets, if no part is needed.
func someOf(parts []*need, least int) *need {
	if least == 0 {
		return nil
	}
	return &need{parts: parts, least: least}
}

// finder lists the rows that meet a need.
type finder struct {
	index.Condition
	space rowstore.Space
}

// find appends, in rising order and once each, rows among which are all that meet n.
// It reports false if it would have to hold more than limit.
func (f finder) find(n *need, limit int, into []uint64) ([]uint64, bool, error) {
	if err := f.Tick(); err != nil || n == nil {
		return into, false, err
	}
	start := len(into)
	switch {
	case n.key != nil:
		into, err := f.Snapshot.IndexRows(rowstore.Range{Index: f.space, Low: n.key, High: rowstore.PrefixEnd(n.key)}, limit+1, into)
		if err != nil || len(into)-start > limit {
			return into, false, err
		}
		return keepRepeated(into, start, 1), true, nil
	case n.least == len(n.parts):
		return f.intersect(n.parts, limit, into)
	}
	for _, part := range n.parts {
		var ok bool
		var err error
		if into, ok, err = f.find(part, limit-(len(into)-start), into); !ok {
			return into, false, err
		}
	}
	return keepRepeated(into, start, n.least), true, nil
}

// keepRepeated sorts rows[start:], and keeps one of each that occurs at least so often.
func keepRepeated(rows []uint64, start, least int) []uint64 {
	all, kept := rows[start:], rows[:start]
	slices.Sort(all)
	for i := 0; i < len(all); {
		first := i
		for i < len(all) && all[i] == all[first] {
			i++
		}
		if i-first >= least {
			kept = append(kept, all[first])
		}
	}
	return kept
}

// intersect joins the lists of the parts that are single keys, and then narrows that by
// each other part that costs less to read than the rows that it might spare.
func (f finder) intersect(parts []*need, limit int, into []uint64) (_ []uint64, narrowed bool, err error) {
	var keys [][]byte
	var others []*need
	for _, part := range parts {
		if part.key != nil && !part.prefix {
			keys = append(keys, part.key)
		} else {
			others = append(others, part)
		}
	}
	start := len(into)
	if len(keys) > 0 {
		if into, narrowed, err = f.leapfrog(keys[:min(len(keys), maxIntersected)], limit, into); err != nil {
			return into, false, err
		}
	}
	for _, part := range others[:min(len(others), maxIntersected)] {
		if narrowed {
			limit = min(limit, postingsPerRow*(len(into)-start))
		}
		rows, ok, err := f.find(part, limit, nil)
		switch {
		case err != nil:
			return into, false, err
		case ok && narrowed:
			kept := slices.DeleteFunc(into[start:], func(row uint64) bool {
				_, found := slices.BinarySearch(rows, row)
				return !found
			})
			into = into[:start+len(kept)]
		case ok:
			into, narrowed = append(into[:start], rows...), true
		}
	}
	return into, narrowed, nil
}

// leapfrog has each list in turn skip to the row at which the last one stopped, so its
// cost follows the shortest list.
func (f finder) leapfrog(keys [][]byte, limit int, into []uint64) (_ []uint64, ok bool, err error) {
	lists := make([]*rowstore.Postings, 0, len(keys))
	defer func() {
		for _, list := range lists {
			if closeErr := list.Close(); closeErr != nil {
				ok, err = false, errors.Join(err, closeErr)
			}
		}
	}()
	for _, key := range keys {
		list, err := f.Snapshot.Postings(f.space, key)
		if err != nil {
			return into, false, err
		}
		lists = append(lists, list)
	}
	for row, end := uint64(0), len(into)+limit; len(into) <= end; {
		if err := f.Tick(); err != nil {
			return into, false, err
		}
		agreed := true
		for i := 0; i < len(lists) && agreed; i++ {
			next, more := lists[i].From(row)
			if !more {
				return into, true, nil
			}
			agreed, row = next == row || i == 0, next
			if !agreed {
				// A list that refuses a row is likely to be a short one, so it moves forward.
				lists[i-1], lists[i] = lists[i], lists[i-1]
			}
		}
		if agreed {
			into = append(into, row)
			row++
		}
	}
	return into, false, nil
}
