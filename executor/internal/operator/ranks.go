package operator

import (
	"bytes"

	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// ranks is a window whose functions only count the rows so far. It holds no row and
// reads none ahead, so a LIMIT above it spares a search below it a second page.
type ranks struct {
	p         *Program
	input     operator
	partition *eval.List
	order     ordering
	calls     []rankCall

	// These are of the last row, and counts is zero before the first.
	partitionKey, nextKey []byte
	peers                 []types.Value
	counts                [3]int64
}

type rankCall struct {
	slot  plan.Slot
	count int
}

// These index ranks.counts.
const (
	rowNumber = iota
	rankWithGaps
	denseRank
)

var rankCounts = map[string]int{"row_number": rowNumber, "rank": rankWithGaps, "dense_rank": denseRank}

// newRanksOrWindow takes the quick way if every function allows it.
func (p *Program) newRanksOrWindow(n *plan.Window) operator {
	var calls []rankCall
	for _, f := range n.Functions {
		count, ok := rankCounts[f.Call.Function.Name]
		if !ok || !f.Call.Function.Window || f.Frame != nil {
			return p.newWindow(n)
		}
		calls = append(calls, rankCall{f.Slot, count})
	}
	return &ranks{p: p, input: p.compile(n.Input), partition: p.frame.List(n.Partition), order: p.newOrdering(n.Order), calls: calls}
}

func (r *ranks) open() error {
	clear(r.counts[:])
	return r.input.open()
}

func (r *ranks) next() (bool, error) {
	if ok, err := r.input.next(); !ok || err != nil {
		return false, err
	}
	partition, err := r.partition.Eval()
	if err != nil {
		return false, err
	}
	r.nextKey = r.partition.AppendKey(r.nextKey[:0], partition)
	if !bytes.Equal(r.nextKey, r.partitionKey) {
		r.partitionKey, r.nextKey = r.nextKey, r.partitionKey
		clear(r.counts[:])
	}
	order, err := r.order.Eval()
	if err != nil {
		return false, err
	}
	r.counts[rowNumber]++
	if r.counts[rowNumber] == 1 || r.order.compare(order, r.peers) != 0 {
		r.peers = append(r.peers[:0], order...)
		r.counts[rankWithGaps] = r.counts[rowNumber]
		r.counts[denseRank]++
	}
	for _, c := range r.calls {
		r.p.frame.Slots[c.slot] = types.IntValue(r.counts[c.count])
	}
	return true, r.p.tick()
}

func (r *ranks) close() {
	r.input.close()
	r.peers, r.partitionKey, r.nextKey = nil, nil, nil
}
