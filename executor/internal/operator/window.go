package operator

import (
	"bytes"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// window works through its sorted input a peer group at a time: the rows of a
// partition that its order does not tell apart. That is all that the default
// frame needs, since it ends with the current row's last peer. Only for a
// positional function, such as lead, or for another frame does it read the whole
// partition first.
type window struct {
	ledger
	input     operator
	slots     []plan.Slot
	partition *eval.List
	order     ordering
	calls     []*aggregateCall
	// positions has an entry for each call, or none if no call is positional.
	positions []*position

	// ahead is the first row of the next peer group, and peers the order of the last.
	ahead        windowRow
	peers        []types.Value
	partitionKey []byte
	states       []builtin.Accumulator
	// rowsRead, groupsRead and yielded count within the partition.
	rowsRead, groupsRead, yielded int64

	// A row of rows is the slots, and then the arguments of each positional call.
	// A row of groups is the place of its last peer, the result of each call, and
	// with keepsKey the key that the window is ordered by.
	keepsKey               bool
	rows, groups           rowList
	rowReader, groupReader listReader
	nextRow, nextGroup     int64
	// group is that of the row which was yielded last, and rank the place of its first peer.
	group   []types.Value
	rank    int64
	scratch []types.Value
}

type windowRow struct {
	exists        bool
	partitionKey  []byte
	order, values []types.Value
}

func (p *Program) newWindow(n *plan.Window) *window {
	w := &window{
		ledger: ledger{p: p}, input: p.compile(n.Input), slots: n.Input.Fills(),
		partition: p.frame.List(n.Partition), order: p.newOrdering(n.Order), calls: p.aggregateCalls(n.Functions),
		states: make([]builtin.Accumulator, len(n.Functions)), rows: p.newRowList(), groups: p.newRowList(),
	}
	column := len(w.slots)
	for i, c := range w.calls {
		if at := w.newPosition(c, column); at != nil {
			if w.positions == nil {
				w.positions = make([]*position, len(w.calls))
			}
			w.positions[i] = at
			column += at.width
		}
	}
	return w
}

func (w *window) open() error {
	w.rowsRead = 0
	for _, at := range w.positions {
		if err := at.open(); err != nil {
			return err
		}
	}
	if err := w.input.open(); err != nil {
		return err
	}
	return w.readAhead()
}

func (w *window) readAhead() (err error) {
	row := &w.ahead
	row.exists, err = w.input.next()
	if !row.exists || err != nil {
		return err
	}
	partition, err := w.partition.Eval()
	if err != nil {
		return err
	}
	row.partitionKey, row.values = w.partition.AppendKey(row.partitionKey[:0], partition), w.p.save(row.values[:0], w.slots)
	row.order, err = w.order.Eval()
	return err
}

func (w *window) inPartition() bool {
	return w.ahead.exists && w.rowsRead > 0 && bytes.Equal(w.ahead.partitionKey, w.partitionKey)
}

func (w *window) startPartition() {
	w.releaseAll()
	w.partitionKey = append(w.partitionKey[:0], w.ahead.partitionKey...)
	w.rowsRead, w.groupsRead, w.yielded = 0, 0, 0
	for i, c := range w.calls {
		if c.runsAlong() {
			w.states[i] = c.start()
		}
	}
	for _, at := range w.positions {
		at.forgetPartition()
	}
}

func (w *window) readPeers() (err error) {
	rank := w.rowsRead + 1
	w.groupsRead++
	w.peers = append(w.peers[:0], w.ahead.order...)
	w.p.put(w.slots, w.ahead.values)
	for more := true; more; more = w.inPartition() && w.order.compare(w.ahead.order, w.peers) == 0 {
		if err := w.addPeer(); err != nil {
			return err
		}
	}
	w.scratch = append(w.scratch[:0], types.IntValue(w.rowsRead))
	for i, c := range w.calls {
		result := types.IntValue(rank)
		if c.Call.Function.Name == "dense_rank" {
			result = types.IntValue(w.groupsRead)
		} else if c.runsAlong() {
			if result, err = w.states[i].Result(); err != nil {
				return err
			}
		}
		w.scratch = append(w.scratch, result)
	}
	if w.keepsKey {
		w.scratch = append(w.scratch, w.peers[0])
	}
	return w.groups.add(w.scratch)
}

// runsAlong reports whether a call is an aggregate over the default frame, which takes
// in the rows as they are read.
func (c *aggregateCall) runsAlong() bool { return !c.Call.Function.Window && c.Frame == nil }

func (w *window) addPeer() error {
	w.rowsRead++
	w.scratch = append(w.scratch[:0], w.ahead.values...)
	for i, c := range w.calls {
		if err := w.addToCall(i, c); err != nil {
			return err
		}
	}
	if err := w.rows.add(w.scratch); err != nil {
		return err
	}
	return w.readAhead()
}

func (w *window) addToCall(i int, c *aggregateCall) error {
	if c.runsAlong() {
		var in callInput
		if err := c.eval(&in); !in.counts || err != nil {
			return err
		}
		return c.fold(w.states[i], in.args, &w.ledger)
	}
	if w.positions == nil || w.positions[i] == nil {
		return nil
	}
	if c.Call.Function.Window {
		args, err := c.args.Eval()
		w.scratch = append(w.scratch, args...)
		return err
	}
	var in callInput
	err := c.eval(&in)
	w.scratch = append(w.scratch, types.BoolValue(in.counts))
	w.scratch = append(w.scratch, in.args...)
	for range len(c.args.Types) - len(in.args) {
		w.scratch = append(w.scratch, types.Null)
	}
	return err
}

// fill readies the next peer group, or the next partition.
func (w *window) fill() error {
	w.forgetRows()
	if !w.inPartition() {
		w.startPartition()
	}
	for more := true; more; more = w.positions != nil && w.inPartition() {
		if err := w.readPeers(); err != nil {
			return err
		}
	}
	return nil
}

func (w *window) next() (_ bool, err error) {
	if w.nextRow == w.rows.count {
		if !w.ahead.exists {
			return false, nil
		}
		if err := w.fill(); err != nil {
			return false, err
		}
	}
	w.yielded++
	if w.group == nil || w.yielded > w.group[0].Int() {
		if w.group, err = w.groupReader.read(&w.groups, w.nextGroup); err != nil {
			return false, err
		}
		w.nextGroup++
		w.rank = w.yielded
	}
	row, err := w.rowReader.read(&w.rows, w.nextRow)
	if err != nil {
		return false, err
	}
	w.nextRow++
	w.p.put(w.slots, row)
	for i, c := range w.calls {
		if w.p.frame.Slots[c.Slot], err = w.resultOf(i, row); err != nil {
			return false, err
		}
	}
	return true, w.p.tick()
}

func (w *window) resultOf(call int, row []types.Value) (types.Value, error) {
	switch {
	case w.positions != nil && w.positions[call] != nil:
		at := w.positions[call]
		at.args, at.place, at.rank, at.lastPeer = row[at.column:][:at.width], w.yielded, w.rank, w.group[0].Int()
		return at.result()
	case w.calls[call].Call.Function.Name == "row_number":
		return types.IntValue(w.yielded), nil
	}
	return w.group[1+call], nil
}

func (w *window) forgetRows() {
	w.rows.forget()
	w.groups.forget()
	w.nextRow, w.nextGroup, w.group = 0, 0, nil
}

func (w *window) close() {
	w.input.close()
	w.forgetRows()
	w.ahead, w.peers, w.scratch = windowRow{}, nil, nil
	w.rowReader, w.groupReader = listReader{}, listReader{}
	for _, at := range w.positions {
		at.forgetPartition()
	}
	clear(w.states)
	w.releaseAll()
}

func (w *window) spilled() int64 { return w.rows.spilled() + w.groups.spilled() }
