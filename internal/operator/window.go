package operator

import (
	"bytes"
	"slices"

	"yisql/internal/eval"
	"yisql/internal/plan"
	"yisql/internal/types"
)

// window works through its sorted input a peer group at a time: the rows of a
// partition that its order does not tell apart. That is all that the default
// frame needs, since it ends with the current row's last peer.
type window struct {
	ledger
	input     operator
	slots     []plan.Slot
	partition *eval.List
	order     ordering
	calls     []*aggregateCall

	// ahead is the first row of the next peer group; nil at the end.
	ahead        *windowRow
	partitionKey []byte
	peers        []*windowRow
	folds        []fold
	results      []types.Value
	// Positions within the partition, from 1.
	number, rank, denseRank int64
}

type windowRow struct {
	partitionKey []byte
	order        []types.Value
	values       []types.Value
}

func (p *Program) newWindow(n *plan.Window) *window {
	return &window{
		ledger: ledger{p: p}, input: p.compile(n.Input), slots: n.Input.Fills(),
		partition: p.frame.List(n.Partition), order: p.newOrdering(n.Order), calls: p.aggregateCalls(n.Functions),
		folds: make([]fold, len(n.Functions)), results: make([]types.Value, len(n.Functions)),
	}
}

func (w *window) open() error {
	w.peers, w.number = nil, -1
	if err := w.input.open(); err != nil {
		return err
	}
	return w.readAhead()
}

func (w *window) readAhead() error {
	w.ahead = nil
	if ok, err := w.input.next(); !ok || err != nil {
		return err
	}
	partition, err := w.partition.Eval()
	if err != nil {
		return err
	}
	order, err := w.order.Eval()
	w.ahead = &windowRow{w.partition.AppendKey(nil, partition), slices.Clone(order), w.p.save(nil, w.slots)}
	return err
}

func (w *window) readPeers() (err error) {
	first := w.ahead
	if w.number < 0 || !bytes.Equal(first.partitionKey, w.partitionKey) {
		w.settle()
		w.partitionKey, w.number, w.denseRank = first.partitionKey, 0, 0
		for i, c := range w.calls {
			if !c.Call.Function.Window {
				w.folds[i] = c.start()
			}
		}
	}
	w.rank, w.denseRank = w.number+1, w.denseRank+1
	w.p.put(w.slots, first.values)
	for w.ahead != nil && bytes.Equal(w.ahead.partitionKey, w.partitionKey) && w.order.compare(w.ahead.order, first.order) == 0 {
		if err := w.addPeer(); err != nil {
			return err
		}
	}
	for i, c := range w.calls {
		if !c.Call.Function.Window && err == nil {
			w.results[i], err = c.result(&w.folds[i])
		}
	}
	return err
}

func (w *window) addPeer() error {
	w.peers = append(w.peers, w.ahead)
	if err := w.hold(RowSize(w.ahead.values)); err != nil {
		return err
	}
	for i, c := range w.calls {
		if !c.Call.Function.Window {
			if err := c.add(&w.folds[i], &w.ledger); err != nil {
				return err
			}
		}
	}
	return w.readAhead()
}

func (w *window) next() (bool, error) {
	if len(w.peers) == 0 {
		if w.ahead == nil {
			return false, nil
		}
		if err := w.readPeers(); err != nil {
			return false, err
		}
	}
	row := w.peers[0]
	w.peers = w.peers[1:]
	w.p.put(w.slots, row.values)
	w.number++
	for i, c := range w.calls {
		result := w.results[i]
		switch c.Call.Function.Name {
		case "row_number":
			result = types.IntValue(w.number)
		case "rank":
			result = types.IntValue(w.rank)
		case "dense_rank":
			result = types.IntValue(w.denseRank)
		}
		w.p.frame.Slots[c.Slot] = result
	}
	return true, w.hold(-RowSize(row.values))
}

func (w *window) close() {
	w.input.close()
	w.ahead, w.peers = nil, nil
	clear(w.folds)
	w.settle()
}
