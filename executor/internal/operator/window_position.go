package operator

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// A positional function gives its value for one row of a whole partition.
type positional func(*position) (types.Value, error)

// position is a call of a positional function, at one row.
type position struct {
	function  positional
	partition *rowList
	reader    listReader
	// The rows keep the call's arguments from column on.
	column, width int

	args []types.Value
	// The places of the row and of its first and last peers in the partition, from 1.
	place, rank, lastPeer int64
	// frame is the row's. framing is nil if that is the default.
	frame   [3]stretch
	framing *framing
	// aggregate is set if function is its resultAt.
	aggregate *framedAggregate
}

// newPosition returns nil for a call that does not need the whole partition.
func (w *window) newPosition(c *aggregateCall, column int) *position {
	p := &position{function: positionals[c.Call.Function.Name], partition: &w.rows, column: column, width: len(c.args.Types)}
	if c.Frame != nil {
		p.framing = w.newFraming(c.Frame)
	}
	if c.Frame != nil && !c.Call.Function.Window {
		p.aggregate = &framedAggregate{ledger: ledger{p: w.p}, call: c}
		p.function, p.width = p.aggregate.resultAt, 1+p.width
	}
	if p.function == nil {
		return nil
	}
	return p
}

// open does nothing to a nil position, nor does forgetPartition.
func (p *position) open() error {
	if p == nil || p.framing == nil {
		return nil
	}
	if err := p.framing.start.open(); err != nil {
		return err
	}
	return p.framing.end.open()
}

func (p *position) forgetPartition() {
	if p == nil {
		return
	}
	p.args, p.reader = nil, listReader{}
	if p.framing != nil {
		p.framing.start.forgetPartition()
		p.framing.end.forgetPartition()
	}
	if p.aggregate != nil {
		p.aggregate.forgetPartition()
	}
}

func (p *position) result() (_ types.Value, err error) {
	if p.framing == nil {
		p.frame = [3]stretch{{1, p.lastPeer}, {1, 0}, {1, 0}}
	} else if p.frame, err = p.framing.frameOf(p); err != nil {
		return types.Null, err
	}
	return p.function(p)
}

// valueInFrame is valueAt for the nth row of the frame, or NULL if it has none.
func (p *position) valueInFrame(n int64) (types.Value, error) {
	for _, rows := range p.frame {
		if n >= 1 && n <= rows.size() {
			return p.valueAt(rows.first + n - 1)
		}
		n -= rows.size()
	}
	return types.Null, nil
}

// valueAt returns the first argument of the row at a place.
func (p *position) valueAt(place int64) (types.Value, error) {
	row, err := p.reader.read(p.partition, place-1)
	if err != nil {
		return types.Null, err
	}
	return row[p.column], nil
}

var positionals = map[string]positional{
	"lag": shifted(-1), "lead": shifted(+1), "ntile": ntile, "nth_value": nthValue,
	"first_value": func(p *position) (types.Value, error) { return p.valueInFrame(1) },
	"last_value": func(p *position) (types.Value, error) {
		return p.valueInFrame(p.frame[0].size() + p.frame[1].size() + p.frame[2].size())
	},
	"percent_rank": func(p *position) (types.Value, error) {
		return types.FloatValue(float64(p.rank-1) / float64(max(p.partition.count-1, 1))), nil
	},
	"cume_dist": func(p *position) (types.Value, error) {
		return types.FloatValue(float64(p.lastPeer) / float64(p.partition.count)), nil
	},
}

func shifted(direction int64) positional {
	return func(p *position) (types.Value, error) {
		// The value, the distance, and what stands in for a row beyond the ends.
		args := [...]types.Value{types.Null, types.IntValue(1), types.Null}
		copy(args[:], p.args)
		if args[1].IsNull() {
			return types.Null, nil
		}
		place := p.place + direction*args[1].Int()
		if place < 1 || place > p.partition.count {
			return args[2], nil
		}
		return p.valueAt(place)
	}
}

func nthValue(p *position) (types.Value, error) {
	switch n := p.args[1]; {
	case n.IsNull():
		return types.Null, nil
	case n.Int() < 1:
		return types.Null, pgerr.New(pgerr.InvalidArgumentForNthValue, "argument of nth_value must be greater than zero")
	default:
		return p.valueInFrame(n.Int())
	}
}

// ntile makes the first buckets one row larger, if the rows do not divide evenly.
func ntile(p *position) (types.Value, error) {
	buckets, err := p.valueAt(1)
	switch {
	case err != nil || buckets.IsNull():
		return types.Null, err
	case buckets.Int() < 1:
		return types.Null, pgerr.New(pgerr.InvalidArgumentForNtile, "argument of ntile must be greater than zero")
	}
	i, size, larger := p.place-1, p.partition.count/buckets.Int(), p.partition.count%buckets.Int()
	if i < larger*(size+1) {
		return types.IntValue(i/(size+1) + 1), nil
	}
	return types.IntValue((i-larger)/size + 1), nil
}
