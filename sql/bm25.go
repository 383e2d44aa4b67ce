package sql

import (
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/postings"
	"yisql/sql/internal/planner"
)

const toBM25Query = "to_bm25query"

// withBM25Index has the query of a text <@> query name its index by OID, which the planner can
// read. An index that is missing is left for the operator to report, since a dump restores
// views before indexes.
func (b *binder) withBM25Index(call *plan.Call, location int32) *plan.Call {
	if call.Function.Name != postings.Operator || len(call.Args) != 2 || typeOf(call.Args[0]) != types.Text || b.notes != nil {
		return call
	}
	text, query := call.Args[0], call.Args[1]
	var index catalog.OID
	switch q := query.(type) {
	case *plan.Const:
		if q.Type == types.BM25Query && !q.Value.IsNull() {
			if named, _ := q.Value.BM25Query(); named != 0 {
				return call
			}
		}
	case *plan.Call:
		if q.Function.Name != toBM25Query || definitionOf(q) != nil {
			break
		}
		if len(q.Args) == 2 {
			index = b.relationNamed(q.Args[1])
			if index == 0 {
				return call
			}
		}
		query = q.Args[0]
	}
	if index == 0 {
		index = b.bm25IndexOn(text)
	}
	if index == 0 {
		return call
	}
	named := b.builtinCall(toBM25Query, location, query, regclass(index))
	return b.operate(postings.Operator, operandAt(text, location), operandAt(named, location), location)
}

// relationNamed returns what a constant text names, or 0.
func (b *binder) relationNamed(e plan.Expr) catalog.OID {
	name, ok := e.(*plan.Const)
	if !ok || name.Type != types.Text || name.Value.IsNull() {
		return 0
	}
	oid, err := types.RegClass.ParseText(b.env.Types, name.Value.Text())
	if err != nil {
		return 0
	}
	return catalog.OID(oid.Int())
}

// bm25IndexOn returns the first BM25 index that has an expression for every row of its table, or 0.
func (b *binder) bm25IndexOn(e plan.Expr) catalog.OID {
	reads := plan.Reads(e)
	for _, scan := range b.scans {
		if len(reads) == 0 || !slices.Contains(scan.Slots, reads[0]) {
			continue
		}
		for _, rule := range b.usableIndexes(scan.Table) {
			if postings.IsBM25(rule.Index) && planner.Describes(rule, scan, []plan.Expr{e}, nil) {
				return rule.Index.OID
			}
		}
	}
	return 0
}
