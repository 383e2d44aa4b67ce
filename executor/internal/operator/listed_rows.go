package operator

import (
	"slices"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
	"yisql/internal/store/storage"
)

// listedRows reads rows by a list of ids: given as ctids, or found in an
// inverted index. If that cannot narrow them down, it reads the whole table.
type listedRows struct {
	ledger
	node  *plan.Lookup
	table *storage.Table
	value eval.Func

	ids   []uint64
	whole wholeTable
}

func (p *Program) newListedRows(n *plan.Lookup, table *storage.Table) *listedRows {
	operand := n.Query
	if n.Index == nil {
		operand = n.Equal[0].Value
	}
	return &listedRows{
		ledger: ledger{p: p}, node: n, table: table, value: p.frame.Compile(operand), whole: wholeTable{p: p, table: table},
	}
}

func (l *listedRows) candidates(into []uint64, limit int) ([]uint64, bool, error) {
	v, err := l.value()
	if err != nil || v.IsNull() {
		return into, true, err
	}
	if l.node.Index != nil {
		return l.search(into, v, limit)
	}
	tids := []types.Value{v}
	if l.node.Equal[0].Any {
		tids = v.Elements()
	}
	for _, tid := range tids {
		if !tid.IsNull() {
			into = append(into, uint64(tid.Int()))
		}
	}
	return into, true, nil
}

// search intersects or unites the posting lists of the query's terms. An
// intersection may skip a list that is too long: the filter checks every row.
func (l *listedRows) search(into []uint64, query types.Value, limit int) ([]uint64, bool, error) {
	index := l.node.Index
	terms, all, usable := builtin.InvertedQuery(l.node.Operator, l.table.Catalog.Type(index.Keys[0].Type.OID), storage.PathOps(index), query)
	if !usable {
		return into, false, nil
	}
	narrowed := !all
	var postings []uint64
	for _, term := range terms {
		key := storage.AppendInvertedKey(nil, term)
		r := rowstore.Range{Index: rowstore.Space(index.Space), Low: key, High: rowstore.PrefixEnd(key)}
		var err error
		if postings, err = l.p.Snapshot.IndexRows(r, limit+1, postings[:0]); err != nil {
			return into, false, err
		}
		switch {
		case !all:
			into = append(into, postings...)
			if len(into) > limit {
				return into, false, nil
			}
		case len(postings) > limit:
		case !narrowed:
			into, narrowed = append(into, postings...), true
		default:
			slices.Sort(postings)
			into = slices.DeleteFunc(into, func(id uint64) bool {
				_, found := slices.BinarySearch(postings, id)
				return !found
			})
		}
		if all && narrowed {
			// Reading a row costs as much as some twenty postings.
			limit = min(limit, 20*len(into))
		}
	}
	return into, narrowed, nil
}

func (l *listedRows) open() error {
	ids, ok, err := l.candidates(nil, l.p.mostCandidates())
	if err != nil {
		return err
	}
	if !ok {
		return l.whole.open()
	}
	slices.Sort(ids)
	l.ids = slices.Compact(ids)
	return l.hold(8 * int64(len(ids)))
}

func (l *listedRows) next(row *rowstore.Row) (bool, error) {
	if l.whole.cursor != nil {
		return l.whole.next(row)
	}
	for len(l.ids) > 0 {
		id := rowstore.RowID(l.ids[0])
		l.ids = l.ids[1:]
		if ok, err := l.p.Snapshot.Get(&l.table.Rows, id, row); ok || err != nil {
			return ok, err
		}
	}
	return false, nil
}

func (l *listedRows) close() {
	l.whole.close()
	l.ids = nil
	l.releaseAll()
}
