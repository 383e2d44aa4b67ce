package operator

import (
	"iter"

	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

type rowSeq = iter.Seq2[[]types.Value, error]

type functionScan struct {
	p          *Program
	functions  []*tableFunction
	ordinality plan.Slot
	count      int64
}

type tableFunction struct {
	slots  []plan.Slot
	spread bool
	// rows starts the function over the current frame.
	rows func() (rowSeq, error)
	pull func() ([]types.Value, error, bool)
	stop func()
}

func (p *Program) newFunctionScan(n *plan.FunctionScan) *functionScan {
	s := &functionScan{p: p, ordinality: n.Ordinality}
	for _, f := range n.Functions {
		s.functions = append(s.functions, &tableFunction{slots: f.Slots, spread: f.Spread, rows: p.rowsOf(f)})
	}
	return s
}

func (p *Program) rowsOf(f plan.TableFunction) func() (rowSeq, error) {
	e := f.Call
	if invoke, ok := e.(*plan.Invoke); ok && !f.Single {
		return p.invokedRows(invoke)
	}
	if call, ok := e.(*plan.Call); ok && call.Function.Rows != nil {
		args, site := p.frame.List(call.Args), p.frame.CallSite(call.Args, call.Type)
		return func() (rowSeq, error) {
			values, err := args.Eval()
			if err != nil || !call.Function.CalledOnNull && eval.HasNull(values) {
				return listed(), err
			}
			return call.Function.Rows(site, values), nil
		}
	}
	value := p.frame.Compile(e)
	return func() (rowSeq, error) {
		v, err := value()
		return listed([]types.Value{v}), err
	}
}

func (p *Program) invokedRows(e *plan.Invoke) func() (rowSeq, error) {
	rows := p.newRowList()
	fill := p.filler(e, &rows)
	p.resets = append(p.resets, rows.forget)
	p.watch(e, &rows)
	all := func(yield func([]types.Value, error) bool) {
		var reader listReader
		for i := range rows.count {
			if !yield(reader.read(&rows, i)) {
				return
			}
		}
	}
	return func() (rowSeq, error) {
		rows.forget()
		return all, fill()
	}
}

// filler returns what adds the rows of a call to a list.
func (p *Program) filler(e *plan.Invoke, rows *rowList) func() error {
	if e.Routine != nil {
		return p.routineRows(e, rows)
	}
	run := p.invoker(e)
	return func() error {
		var full error
		err := run(func(row []types.Value) bool {
			full = rows.add(row)
			return full == nil
		})
		if err == nil {
			err = full
		}
		return err
	}
}

func listed(rows ...[]types.Value) rowSeq {
	return func(yield func([]types.Value, error) bool) {
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
}

func (s *functionScan) open() error {
	s.count = 0
	for _, f := range s.functions {
		rows, err := f.rows()
		if err != nil {
			return err
		}
		f.pull, f.stop = iter.Pull2(rows)
	}
	return nil
}

func (s *functionScan) next() (bool, error) {
	more := false
	for _, f := range s.functions {
		row, err, ok := f.pull()
		if err != nil {
			return false, err
		}
		more = more || ok
		s.p.put(f.slots, reshape(row, len(f.slots), f.spread))
	}
	s.count++
	if s.ordinality != plan.NoSlot {
		s.p.frame.Slots[s.ordinality] = types.IntValue(s.count)
	}
	return more, s.p.tick()
}

// reshape gives a function's row the width of its slots: a record is spread,
// and a function that has ended gives NULLs.
func reshape(row []types.Value, width int, isRecord bool) []types.Value {
	if len(row) == width && !isRecord {
		return row
	}
	spread := make([]types.Value, width)
	if len(row) == 1 && !row[0].IsNull() {
		fields := row[0].Fields()
		for i, field := range fields[:min(width, len(fields))] {
			spread[i] = field.Value
		}
	}
	return spread
}

func (s *functionScan) close() {
	for _, f := range s.functions {
		if f.stop != nil {
			f.stop()
			f.pull, f.stop = nil, nil
		}
	}
}
