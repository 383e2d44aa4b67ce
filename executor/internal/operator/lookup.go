package operator

import (
	"bytes"
	"slices"

	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/btree"
	"yisql/internal/store/index/methods"
	"yisql/internal/store/layout"
	"yisql/internal/store/rowstore"
)

// maxRanges bounds the product of several = ANY lists. Past it the later keys
// are left to the filter.
const maxRanges = 1 << 17

// lookup finds rows through a b-tree.
type lookup struct {
	p         *Program
	node      *plan.Lookup
	table     *layout.Table
	equal     *eval.List
	low, high eval.Func
	// sets has, by part of the key, the subqueries that stand in for values of equal.
	sets map[int]*valueSet

	// keys holds the bytes of prefixes and ranges.
	keys     []byte
	prefixes [][]byte
	ranges   []rowstore.Range
	at       int
	cursor   *rowstore.Cursor
}

// indexed is a source that can also list candidates without reading any row.
type indexed interface {
	rowSource
	// candidates appends row ids among which are those of all its rows. It
	// reports false if there are more than limit, or it cannot tell.
	candidates(into []uint64, limit int) ([]uint64, bool, error)
}

func (p *Program) newLookup(n *plan.Lookup, table *layout.Table) indexed {
	if n.Index == nil || !methods.Of(n.Index).Sorted {
		return p.newListedRows(n, table)
	}
	exprs := make([]plan.Expr, len(n.Equal))
	l := &lookup{p: p, node: n, table: table}
	for i, match := range n.Equal {
		exprs[i] = match.Value
		if q := eval.ListingSubquery(match.Value); q != nil && match.Any {
			if l.sets == nil {
				l.sets = map[int]*valueSet{}
			}
			l.sets[i] = p.valueSetOf(q, q.Value)
			l.sets[i].listed = true
			exprs[i] = &plan.Const{Typed: q.Typed, Value: types.ArrayValue(nil)}
		}
	}
	l.equal = p.frame.List(exprs)
	if n.Low != nil {
		l.low = p.frame.Compile(n.Low.Value)
	}
	if n.High != nil {
		l.high = p.frame.Compile(n.High.Value)
	}
	return l
}

// extend returns prefix followed by v as the given part of the key.
func (l *lookup) extend(prefix []byte, part int, t *types.Type, v types.Value) []byte {
	start := len(l.keys)
	l.keys = btree.AppendKey(append(l.keys, prefix...), l.node.Index.Keys[part], t, v)
	return slices.Clip(l.keys[start:])
}

// findRanges computes the key ranges, in the order in which to read them.
func (l *lookup) findRanges() error {
	l.keys, l.ranges, l.at = l.keys[:0], l.ranges[:0], 0
	values, err := l.equal.Eval()
	if err != nil || eval.HasNull(values) {
		return err
	}
	l.prefixes = append(l.prefixes[:0], nil)
	complete := true
	for part, v := range values {
		if !l.node.Equal[part].Any {
			for i, prefix := range l.prefixes {
				l.prefixes[i] = l.extend(prefix, part, l.equal.Types[part], v)
			}
			continue
		}
		choices, known, err := l.choices(part, v)
		if err != nil {
			return err
		}
		complete = known && l.branch(part, choices)
		if !complete {
			break
		}
	}
	for _, prefix := range l.prefixes {
		r := rowstore.Range{Index: rowstore.Space(l.node.Index.Space), Low: prefix, High: rowstore.PrefixEnd(prefix)}
		if complete && (l.low != nil || l.high != nil) {
			if ok, err := l.narrow(&r, prefix); !ok {
				return err
			}
		}
		if r.High == nil || bytes.Compare(r.Low, r.High) < 0 {
			l.ranges = append(l.ranges, r)
		}
	}
	if l.node.Reverse {
		slices.Reverse(l.ranges)
	}
	return nil
}

// choices lists what a part of the key may equal, or reports that there are too many.
func (l *lookup) choices(part int, array types.Value) ([]types.Value, bool, error) {
	if set := l.sets[part]; set != nil {
		return set.list()
	}
	return array.Elements(), true, nil
}

// branch extends every prefix by every choice, unless that makes too many.
func (l *lookup) branch(part int, choices []types.Value) bool {
	if len(l.prefixes) > 1 && len(l.prefixes)*len(choices) > maxRanges {
		return false
	}
	var longer [][]byte
	for _, prefix := range l.prefixes {
		for _, v := range choices {
			if !v.IsNull() {
				longer = append(longer, l.extend(prefix, part, l.equal.Types[part].Elem, v))
			}
		}
	}
	slices.SortFunc(longer, bytes.Compare)
	l.prefixes = slices.CompactFunc(longer, bytes.Equal)
	return true
}

// narrow applies the bounds to r, and reports false if one of them is NULL.
func (l *lookup) narrow(r *rowstore.Range, prefix []byte) (bool, error) {
	r.Low = btree.AppendNotNull(slices.Clip(prefix))
	r.High = rowstore.PrefixEnd(r.Low)
	part := len(l.node.Equal)
	apply := func(bound *plan.Bound, value eval.Func, isLow bool) (bool, error) {
		if bound == nil {
			return true, nil
		}
		v, err := value()
		if err != nil || v.IsNull() {
			return false, err
		}
		key := l.extend(prefix, part, bound.Value.Result().Type, v)
		starts := isLow != l.node.Index.Keys[part].Descending
		if starts != bound.Inclusive {
			key = rowstore.PrefixEnd(key)
		}
		if starts {
			r.Low = key
		} else {
			r.High = key
		}
		return true, nil
	}
	if ok, err := apply(l.node.Low, l.low, true); !ok {
		return false, err
	}
	return apply(l.node.High, l.high, false)
}

func (l *lookup) open() error { return l.findRanges() }

func (l *lookup) next(row *rowstore.Row) (bool, error) {
	for {
		if l.cursor != nil {
			if ok, err := l.cursor.Next(row); ok || err != nil {
				return ok, err
			}
			l.close()
		}
		if l.at == len(l.ranges) {
			return false, nil
		}
		l.cursor = l.p.Snapshot.IndexScan(&l.table.Rows, l.ranges[l.at], l.node.Reverse, nil)
		l.cursor.OnSkip = l.p.tick
		l.at++
		if err := l.p.tick(); err != nil {
			return false, err
		}
	}
}

func (l *lookup) close() {
	if l.cursor != nil {
		l.cursor.Close()
		l.cursor = nil
	}
}

func (l *lookup) candidates(into []uint64, limit int) ([]uint64, bool, error) {
	err := l.findRanges()
	for _, r := range l.ranges {
		if err != nil || len(into) > limit {
			break
		}
		if err = l.p.tick(); err == nil {
			into, err = l.p.Snapshot.IndexRows(r, limit+1-len(into), into)
		}
	}
	return into, len(into) <= limit, err
}
