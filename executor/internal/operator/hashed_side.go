package operator

import (
	"yisql/executor/internal/spill"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// hashedSide stands in for a join's right side: opened, it yields the rows
// whose keys equal those of the left row in the frame. Rows that come once memory
// has run out go to disk and are looked up there, so the join keeps its order.
type hashedSide struct {
	ledger
	input           operator
	slots           []plan.Slot
	keys, probeKeys *eval.List

	key     []byte
	buckets map[string][]*hashedRow // nil until built
	rows    []*hashedRow
	bucket  []*hashedRow
	// current is nil while the row in the frame is from rest.
	current *hashedRow
	rest    *chainedRows
}

type hashedRow struct {
	values  []types.Value
	matched bool
}

func (h *hashedSide) build() error {
	if h.buckets != nil {
		return nil
	}
	h.buckets = map[string][]*hashedRow{}
	return drain(h.input, h.add)
}

func (h *hashedSide) add() error {
	keys, err := h.keys.Eval()
	if err != nil {
		return err
	}
	values := h.p.save(make([]types.Value, 0, len(h.slots)), h.slots)
	h.key = h.keys.AppendKey(h.key[:0], keys)
	findable := !eval.HasNull(keys)
	if h.rest != nil {
		return h.rest.add(h.key, findable, values)
	}
	fits, err := h.tryHold(RowSize(values) + int64(len(h.key)) + entryOverhead)
	if err != nil {
		return err
	}
	if !fits {
		h.rest = newChainedRows(h.files())
		return h.rest.add(h.key, findable, values)
	}
	if len(h.rows) >= sharedRows {
		unshare(values)
	}
	row := &hashedRow{values: values}
	h.rows = append(h.rows, row)
	if findable {
		h.buckets[string(h.key)] = append(h.buckets[string(h.key)], row)
	}
	return nil
}

func (h *hashedSide) open() error {
	if err := h.build(); err != nil {
		return err
	}
	keys, err := h.probeKeys.Eval()
	if err != nil {
		return err
	}
	h.key = h.probeKeys.AppendKey(h.key[:0], keys)
	h.bucket = h.buckets[string(h.key)]
	if h.rest != nil {
		return h.rest.find(h.key)
	}
	return nil
}

func (h *hashedSide) next() (bool, error) {
	if len(h.bucket) > 0 {
		h.current, h.bucket = h.bucket[0], h.bucket[1:]
		h.p.put(h.slots, h.current.values)
		return true, h.p.tick()
	}
	if h.rest == nil {
		return false, nil
	}
	h.current = nil
	return h.yield(h.rest.next())
}

func (h *hashedSide) yield(row []types.Value, ok bool, err error) (bool, error) {
	if !ok || err != nil {
		return false, err
	}
	h.p.put(h.slots, row)
	return true, h.p.tick()
}

func (h *hashedSide) close() { h.bucket = nil }

// match notes that the row which next gave has found a partner.
func (h *hashedSide) match() error {
	if h.current == nil {
		return h.rest.match()
	}
	h.current.matched = true
	return nil
}

func (h *hashedSide) nextUnmatched() (bool, error) {
	if err := h.build(); err != nil {
		return false, err
	}
	for len(h.rows) > 0 {
		row := h.rows[0]
		h.rows = h.rows[1:]
		if !row.matched {
			return h.yield(row.values, true, nil)
		}
	}
	if h.rest == nil {
		return false, nil
	}
	return h.yield(h.rest.nextUnmatched())
}

func (h *hashedSide) forget() {
	if h.rest != nil {
		h.rest.close()
	}
	h.buckets, h.rows, h.current, h.rest = nil, nil, nil, nil
	h.releaseAll()
}

// endOfChain is the offset of no row.
const endOfChain = -1

// chainedRows are rows on disk, chained by key in the order they came. Each
// follows two words: the offset of the next of its key, and whether it was matched.
type chainedRows struct {
	file *spill.File
	// chains gives the offsets of the first and the last row of each key.
	chains *spill.Table

	// Neither reader is used before the words that it needs have been overwritten.
	chainReader, unmatchedReader *spill.Reader
	current, following           int64
}

func newChainedRows(owner *spill.Owner) *chainedRows {
	file := owner.NewFile()
	return &chainedRows{file: file, chains: owner.NewTable(), chainReader: file.NewReader(0), unmatchedReader: file.NewReader(0)}
}

func (c *chainedRows) add(key []byte, findable bool, row []types.Value) error {
	offset := c.file.Size()
	for _, word := range [...]int64{endOfChain, 0} {
		if err := c.file.AppendWord(word); err != nil {
			return err
		}
	}
	if err := c.file.AppendRow(row); err != nil || !findable {
		return err
	}
	ends, found, err := c.chains.Find(key)
	if err != nil {
		return err
	}
	if !found {
		return c.chains.Set(key, spill.Entry{offset, offset})
	}
	if err := c.file.OverwriteWord(offset, ends[1]); err != nil {
		return err
	}
	return c.chains.Set(key, spill.Entry{ends[0], offset})
}

// find has next give the rows of key.
func (c *chainedRows) find(key []byte) error {
	ends, found, err := c.chains.Find(key)
	c.following = endOfChain
	if found {
		c.following = ends[0]
	}
	return err
}

func (c *chainedRows) next() (row []types.Value, ok bool, err error) {
	if c.following == endOfChain {
		return nil, false, nil
	}
	r := c.chainReader
	c.current, r.Offset = c.following, c.following
	if c.following, err = r.Word(); err != nil {
		return nil, false, err
	}
	r.Offset += spill.WordSize
	row, err = r.Row()
	return row, err == nil, err
}

func (c *chainedRows) match() error { return c.file.OverwriteWord(1, c.current+spill.WordSize) }

func (c *chainedRows) nextUnmatched() ([]types.Value, bool, error) {
	for r := c.unmatchedReader; r.Offset < c.file.Size(); {
		r.Offset += spill.WordSize
		matched, err := r.Word()
		if err != nil {
			return nil, false, err
		}
		if row, err := r.Row(); matched == 0 || err != nil {
			return row, err == nil, err
		}
	}
	return nil, false, nil
}

func (c *chainedRows) close() {
	c.file.Close()
	c.chains.Close()
}
