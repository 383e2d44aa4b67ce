package rowstore

import (
	"encoding/binary"
	"errors"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
)

// ErrLogTrimmed reports a position that the vector log no longer has, or never had.
var ErrLogTrimmed = errors.New("the vector log does not reach that position")

// VectorEvent says that a detached value, or a stamp, came with a new version,
// or went with the last one that had it.
type VectorEvent struct {
	Position uint64
	Table    Space
	Row      RowID
	Column   int
	ID       uint64
	Came     bool
}

// vectorLog holds the log's bounds, which change under the store's mutex.
type vectorLog struct {
	start, end atomic.Uint64
	grew       chan struct{}
}

func (l *vectorLog) grow(events uint64) {
	if events > 0 {
		l.end.Add(events)
		signal(l.grew)
	}
}

// eventBuffer encodes the events of one batch, each relative to the one before.
type eventBuffer struct {
	data  []byte
	count uint64
	last  VectorEvent
}

func (e *eventBuffer) reset() { *e = eventBuffer{data: e.data[:0]} }

func (e *eventBuffer) add(v VectorEvent) {
	e.data = putUints(e.data, uint64(v.Column-StampColumn)<<1|bit(v.Came))
	for _, delta := range [...]uint64{uint64(v.Table - e.last.Table), uint64(v.Row - e.last.Row), v.ID - e.last.ID} {
		e.data = binary.AppendVarint(e.data, int64(delta))
	}
	e.last, e.count = v, e.count+1
}

// decodeEvents appends the events of one batch that lie at or after from.
func decodeEvents(into []VectorEvent, data []byte, from uint64, limit int) ([]VectorEvent, error) {
	d := decoder{rest: borrow(data)}
	for v := (VectorEvent{Position: d.uint()}); d.rest != ""; v.Position++ {
		if len(into) == limit {
			return into, nil
		}
		lead := d.uint()
		v.Column, v.Came = int(lead>>1)+StampColumn, lead&1 != 0
		v.Table, v.Row, v.ID = v.Table+Space(d.int()), v.Row+RowID(d.int()), v.ID+uint64(d.int())
		if v.Position >= from {
			into = append(into, v)
		}
	}
	return into, d.finish("the vector log")
}

func (b *batch) logVectors(space Space, row RowID, vectors []vectorRef, came bool) {
	if len(vectors) > 0 && b.logs(space) {
		for _, v := range vectors {
			b.events.add(VectorEvent{Table: space, Row: row, Column: v.column, ID: v.id, Came: came})
		}
	}
}

func (b *batch) saveEvents() {
	if b.events.count == 0 {
		return
	}
	first := b.store.log.end.Load()
	b.key = numberKey(b.key[:0], logPrefix, first+b.events.count)
	b.value = append(putUints(b.value[:0], first), b.events.data...)
	b.set(b.key, b.value)
}

func (s *Store) loadLog() error {
	start, err := s.loadNumber(logStartKey)
	if err != nil {
		return err
	}
	end, err := s.lastNumber(logPrefix)
	s.log.start.Store(start)
	s.log.end.Store(max(start, end))
	return err
}

// LogEnd returns the position of the next event. Those before it have no holes.
func (s *Store) LogEnd() uint64 { return s.log.end.Load() }

// LogGrew yields, to one reader, after the log has grown.
func (s *Store) LogGrew() <-chan struct{} { return s.log.grew }

// ReadLog appends at most limit events, from a position on.
func (s *Store) ReadLog(from uint64, limit int, into []VectorEvent) ([]VectorEvent, error) {
	end := s.LogEnd()
	if from > end {
		return into, ErrLogTrimmed
	}
	it, err := s.db.NewIter(&pebble.IterOptions{LowerBound: numberKey(nil, logPrefix, from+1), UpperBound: []byte{logPrefix + 1}})
	if err != nil {
		return into, readError(err)
	}
	defer it.Close()
	if from < s.log.start.Load() {
		return into, ErrLogTrimmed
	}
	limit = len(into) + int(min(uint64(limit), end-from))
	for ok := it.First(); ok && len(into) < limit; ok = it.Next() {
		if into, err = decodeEvents(into, it.Value(), from, limit); err != nil {
			return into, err
		}
	}
	return into, readError(it.Error())
}

// TrimLog forgets the events before a position.
func (s *Store) TrimLog(before uint64) error {
	before = min(before, s.LogEnd())
	if before <= s.log.start.Load() {
		return nil
	}
	return s.writeLocally(false, func(b *batch) error {
		if start := s.log.start.Load(); start < before {
			s.log.start.Store(before)
			b.deleteRange(numberKey(nil, logPrefix, start), numberKey(nil, logPrefix, before+1))
			b.set(logStartKey, putUints(nil, before))
		}
		return nil
	})
}
