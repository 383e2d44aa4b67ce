package operator

import (
	"slices"

	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
	"yisql/internal/store/index/methods"
	"yisql/internal/store/layout"
	"yisql/internal/store/rowstore"
)

// listedRows reads rows by a list of ids: given as ctids, or found in an
// index by its method's Search. If that cannot narrow them down, it
// reads the whole table.
type listedRows struct {
	ledger
	node  *plan.Lookup
	table *layout.Table
	value eval.Func

	ids   []uint64
	whole wholeTable
}

func (p *Program) newListedRows(n *plan.Lookup, table *layout.Table) *listedRows {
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
	if def := l.node.Index; def != nil {
		if err := l.p.tick(); err != nil {
			return into, false, err
		}
		return methods.Of(def).Search(index.Condition{
			Snapshot: l.p.Snapshot, Def: def, KeyType: l.table.Catalog.Type(def.Keys[0].Type.OID),
			Operator: l.node.Operator, Query: v, Env: l.p.env.Scope.Env, Tick: l.p.tick,
		}, limit, into)
	}
	tids := []types.Value{v}
	if l.node.Equal[0].Any {
		tids = v.Elements()
	}
	for _, tid := range tids {
		if !tid.IsNull() {
			into = append(into, uint64(rowAt(tid)))
		}
	}
	return into, true, nil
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
