package operator

import (
	"cmp"
	"container/heap"
	"slices"

	"yisql/executor/internal/spill"
	"yisql/internal/lang/types"
)

// keptValues is how much of its buffer a sort keeps for its next execution.
const keptValues = 4096

// rowSorter is a stable sort of rows of one width. It holds them end to end in
// one buffer. Whenever memory runs out it writes them to disk as a sorted run,
// and at the end it merges the runs.
type rowSorter struct {
	ledger
	width   int
	compare func(a, b []types.Value) int
	// want is how many of the first rows will be read. It keeps at most twice that.
	want int64
	// shares says that values need not be copied out of the rows they came from.
	shares bool

	values, spare []types.Value
	rows          []int // offsets into values
	// worst is the last row wanted so far, once there are enough; else nil.
	worst []types.Value
	at    int

	file   *spill.File
	runs   []run
	widest int64
	merger *merger
}

// run is a range of a file that holds rows in order.
type run struct{ start, end int64 }

func (p *Program) newRowSorter(width int, compare func(a, b []types.Value) int) rowSorter {
	return rowSorter{ledger: ledger{p: p}, width: width, compare: compare, want: unlimited}
}

func (s *rowSorter) row(offset int) []types.Value { return s.values[offset : offset+s.width] }

// unwanted reports whether a row that begins with keys would come too late to be read.
func (s *rowSorter) unwanted(keys []types.Value) bool {
	return s.worst != nil && s.compare(keys, s.worst) >= 0
}

// push appends values to the row that is being added.
func (s *rowSorter) push(values ...types.Value) { s.values = append(s.values, values...) }

// add takes in the row that has been pushed.
func (s *rowSorter) add() error {
	offset := len(s.values) - s.width
	s.rows = append(s.rows, offset)
	if !s.shares && len(s.rows) > sharedRows {
		unshare(s.row(offset))
	}
	fits, err := s.tryHold(RowSize(s.row(offset)))
	switch {
	case err != nil:
		return err
	case !fits:
		return s.writeRun()
	case int64(len(s.rows))/2 >= max(s.want, streamWindow):
		return s.dropUnwanted()
	}
	return nil
}

func (s *rowSorter) dropUnwanted() error {
	if err := s.sort(); err != nil {
		return err
	}
	kept, size := s.spare[:0], int64(0)
	s.rows = s.rows[:max(s.want, 1)]
	for i, offset := range s.rows {
		row := s.row(offset)
		s.rows[i], kept, size = len(kept), append(kept, row...), size+RowSize(row)
	}
	clear(s.values)
	s.values, s.spare = kept, s.values
	s.worst = s.row(s.rows[len(s.rows)-1])
	s.shrink(size)
	return nil
}

// sort orders the rows in memory. Once cancelled it calls all rows equal, which ends it quickly.
func (s *rowSorter) sort() (err error) {
	slices.SortFunc(s.rows, func(a, b int) int {
		if err != nil {
			return 0
		}
		err = s.p.tick()
		return cmp.Or(s.compare(s.values[a:], s.values[b:]), a-b)
	})
	return err
}

// writeRun moves the rows in memory to disk.
func (s *rowSorter) writeRun() error {
	if err := s.sort(); err != nil {
		return err
	}
	if s.file == nil {
		s.file = s.files().NewFile()
	}
	start := s.file.Size()
	for _, offset := range s.rows[:min(int64(len(s.rows)), s.want)] {
		s.widest = max(s.widest, RowSize(s.row(offset)))
		if err := s.file.AppendRow(s.row(offset)); err != nil {
			return err
		}
	}
	s.runs = append(s.runs, run{start, s.file.Size()})
	// The next run is likely to be as long, unless others have taken the memory.
	s.empty(2 * len(s.values))
	return nil
}

// empty forgets the rows in memory, and keeps their buffer if it has room for at most so many values.
func (s *rowSorter) empty(most int) {
	clear(s.values)
	s.values, s.rows, s.spare, s.worst, s.at = s.values[:0], s.rows[:0], nil, nil, 0
	if cap(s.values) > most {
		s.values, s.rows = nil, nil
	}
	s.releaseAll()
}

// finish ends the adding of rows, and readies them to be read.
func (s *rowSorter) finish() error {
	if s.file == nil {
		return s.sort()
	}
	if err := s.writeRun(); err != nil {
		return err
	}
	s.empty(0)
	ways, err := s.holdReaders()
	for err == nil && len(s.runs) > ways {
		err = s.mergeRuns(ways)
	}
	if err != nil {
		return err
	}
	s.merger, err = newMerger(s.file, s.runs, s.compare)
	return err
}

// holdReaders returns how many runs there is memory to merge at once.
func (s *rowSorter) holdReaders() (ways int, _ error) {
	each := spill.BufferSize + s.widest
	if err := s.hold(2 * each); err != nil {
		return 0, err
	}
	for ways = 2; ways < len(s.runs); ways++ {
		if fits, err := s.tryHold(each); !fits || err != nil {
			return ways, err
		}
	}
	return ways, nil
}

// mergeRuns makes one run of each so many, in a new file.
func (s *rowSorter) mergeRuns(ways int) error {
	from, runs := s.file, s.runs
	defer from.Close()
	s.file, s.runs = s.files().NewFile(), nil
	for some := range slices.Chunk(runs, ways) {
		m, err := newMerger(from, some, s.compare)
		if err != nil {
			return err
		}
		start := s.file.Size()
		if err := s.copyRows(m); err != nil {
			return err
		}
		s.runs = append(s.runs, run{start, s.file.Size()})
	}
	return nil
}

func (s *rowSorter) copyRows(m *merger) error {
	for range s.want {
		row, ok, err := m.next()
		if !ok || err != nil {
			return err
		}
		if err := s.file.AppendRow(row); err != nil {
			return err
		}
		if err := s.p.tick(); err != nil {
			return err
		}
	}
	return nil
}

// read returns the next row in order, which is valid until the call after.
func (s *rowSorter) read() (row []types.Value, ok bool, err error) {
	if s.merger != nil {
		if err := s.p.tick(); err != nil {
			return nil, false, err
		}
		return s.merger.next()
	}
	if s.at == len(s.rows) {
		return nil, false, nil
	}
	s.at++
	return s.row(s.rows[s.at-1]), true, nil
}

// forget drops all rows, so that others can be added.
func (s *rowSorter) forget() {
	s.file.Close()
	s.file, s.runs, s.widest, s.merger = nil, nil, 0, nil
	s.empty(keptValues)
}

// merger reads several runs as one. It is a heap of those that have rows left.
type merger struct {
	heads   []*runHead
	compare func(a, b []types.Value) int
	started bool
}

type runHead struct {
	reader *spill.Reader
	end    int64
	row    []types.Value
}

func newMerger(file *spill.File, runs []run, compare func(a, b []types.Value) int) (*merger, error) {
	m := &merger{compare: compare}
	for _, r := range runs {
		if r.start == r.end {
			continue
		}
		reader := file.NewReader(r.start)
		row, err := reader.Row()
		if err != nil {
			return nil, err
		}
		m.heads = append(m.heads, &runHead{reader, r.end, row})
	}
	heap.Init(m)
	return m, nil
}

func (m *merger) next() (row []types.Value, ok bool, err error) {
	if m.started && len(m.heads) > 0 {
		if err := m.advance(); err != nil {
			return nil, false, err
		}
	}
	m.started = true
	if len(m.heads) == 0 {
		return nil, false, nil
	}
	return m.heads[0].row, true, nil
}

func (m *merger) advance() (err error) {
	first := m.heads[0]
	if first.reader.Offset == first.end {
		heap.Pop(m)
		return nil
	}
	if first.row, err = first.reader.Row(); err != nil {
		return err
	}
	heap.Fix(m, 0)
	return nil
}

func (m *merger) Len() int      { return len(m.heads) }
func (m *merger) Swap(i, j int) { m.heads[i], m.heads[j] = m.heads[j], m.heads[i] }
func (m *merger) Push(head any) { m.heads = append(m.heads, head.(*runHead)) }

// Less puts the earlier run first among equals, which keeps the sort stable.
func (m *merger) Less(i, j int) bool {
	a, b := m.heads[i], m.heads[j]
	return cmp.Or(m.compare(a.row, b.row), cmp.Compare(a.end, b.end)) < 0
}

func (m *merger) Pop() any {
	last := m.heads[len(m.heads)-1]
	m.heads = m.heads[:len(m.heads)-1]
	return last
}
