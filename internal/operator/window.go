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
// frame needs, since it ends with the current row's last peer. Only for a
// positional function, such as lead, does it read the whole partition first.
type window struct {
	ledger
	input     operator
	slots     []plan.Slot
	partition *eval.List
	order     ordering
	calls     []*aggregateCall
	// positional has an entry for each call, or none if no call is of that kind.
	positional []positional

	// ahead is the first row of the next peer group; nil at the end.
	ahead        *windowRow
	partitionKey []byte
	ready        []*windowRow
	folds        []fold
	// rows and groups count what has been read of the partition.
	rows, groups int64
}

type windowRow struct {
	partitionKey []byte
	order        []types.Value
	values       []types.Value
	// args are those of each positional call, and results those of every call.
	args    [][]types.Value
	results []types.Value
	// The places of its first and last peers in the partition, from 1.
	rank, lastPeer int64
	size           int64
}

func (p *Program) newWindow(n *plan.Window) *window {
	w := &window{
		ledger: ledger{p: p}, input: p.compile(n.Input), slots: n.Input.Fills(),
		partition: p.frame.List(n.Partition), order: p.newOrdering(n.Order), calls: p.aggregateCalls(n.Functions),
		folds: make([]fold, len(n.Functions)),
	}
	for i, c := range w.calls {
		if f := positionals[c.Call.Function.Name]; f != nil {
			if w.positional == nil {
				w.positional = make([]positional, len(w.calls))
			}
			w.positional[i] = f
		}
	}
	return w
}

func (w *window) open() error {
	w.ready, w.rows = nil, 0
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
	w.ahead = &windowRow{partitionKey: w.partition.AppendKey(nil, partition), order: slices.Clone(order), values: w.p.save(nil, w.slots)}
	return err
}

func (w *window) inPartition() bool {
	return w.ahead != nil && w.rows > 0 && bytes.Equal(w.ahead.partitionKey, w.partitionKey)
}

func (w *window) startPartition() {
	w.settle()
	w.partitionKey, w.rows, w.groups = w.ahead.partitionKey, 0, 0
	for i, c := range w.calls {
		if !c.Call.Function.Window {
			w.folds[i] = c.start()
		}
	}
}

func (w *window) readPeers() (err error) {
	first, start, rank := w.ahead, len(w.ready), w.rows+1
	w.groups++
	w.p.put(w.slots, first.values)
	for more := true; more; more = w.inPartition() && w.order.compare(w.ahead.order, first.order) == 0 {
		if err := w.addPeer(); err != nil {
			return err
		}
	}
	for i, c := range w.calls {
		result, name := types.IntValue(rank), c.Call.Function.Name
		if name == "dense_rank" {
			result = types.IntValue(w.groups)
		} else if !c.Call.Function.Window {
			if result, err = c.result(&w.folds[i]); err != nil {
				return err
			}
		}
		for j, row := range w.ready[start:] {
			if name == "row_number" {
				result = types.IntValue(rank + int64(j))
			}
			row.results[i], row.rank, row.lastPeer = result, rank, w.rows
		}
	}
	return nil
}

func (w *window) addPeer() error {
	row := w.ahead
	w.ready, w.rows = append(w.ready, row), w.rows+1
	row.results, row.args = make([]types.Value, len(w.calls)), make([][]types.Value, len(w.positional))
	row.size = RowSize(row.values) + RowSize(row.results)
	for i, c := range w.calls {
		if !c.Call.Function.Window {
			if err := c.add(&w.folds[i], &w.ledger); err != nil {
				return err
			}
		} else if w.positional != nil {
			args, err := c.args.Eval()
			if err != nil {
				return err
			}
			row.args[i], row.size = slices.Clone(args), row.size+RowSize(args)
		}
	}
	if err := w.hold(row.size); err != nil {
		return err
	}
	return w.readAhead()
}

// fill readies the next peer group, or the next partition.
func (w *window) fill() (err error) {
	if !w.inPartition() {
		w.startPartition()
	}
	for more := true; more; more = w.positional != nil && w.inPartition() {
		if err := w.readPeers(); err != nil {
			return err
		}
	}
	for column, f := range w.positional {
		for i := 0; f != nil && i < len(w.ready); i++ {
			if w.ready[i].results[column], err = f(w.ready, i, column); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *window) next() (bool, error) {
	if len(w.ready) == 0 {
		if w.ahead == nil {
			return false, nil
		}
		if err := w.fill(); err != nil {
			return false, err
		}
	}
	row := w.ready[0]
	w.ready[0], w.ready = nil, w.ready[1:]
	w.p.put(w.slots, row.values)
	for i, c := range w.calls {
		w.p.frame.Slots[c.Slot] = row.results[i]
	}
	return true, w.hold(-row.size)
}

func (w *window) close() {
	w.input.close()
	w.ahead, w.ready = nil, nil
	clear(w.folds)
	w.settle()
}
