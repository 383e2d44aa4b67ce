package rowstore

import (
	"math"
	"sync"
	"time"

	"yisql/internal/base/pgerr"
)

// A sequence is logged ahead by a chunk of values, which a crash skips. The chunk
// grows while each lasts less than busyChunk, so that a bulk load seldom waits.
const (
	minChunk  = 32
	maxChunk  = 8192
	busyChunk = 20 * time.Millisecond
)

// Sequence defines a counter. Its state is kept under its space.
type Sequence struct {
	Space                      Space
	Name                       string
	Start, Increment, Min, Max int64
	Cycle                      bool
}

var oids = Sequence{Space: Catalog + 1, Name: "oid", Start: 16384, Increment: 1, Min: 16384, Max: math.MaxUint32}

// counter is a sequence's state in memory.
type counter struct {
	mu sync.Mutex
	// The rest holds only during this epoch.
	epoch  uint64
	last   int64
	called bool
	// spare is how many more values are logged, under the definition in def.
	spare  int
	def    Sequence
	chunk  int
	logged time.Time
}

// after returns the value that follows v.
func (q *Sequence) after(v int64) (int64, bool) {
	next := v + q.Increment
	switch {
	case q.Increment > 0 && (next < v || next > q.Max):
		return q.Min, q.Cycle
	case q.Increment < 0 && (next > v || next < q.Min):
		return q.Max, q.Cycle
	}
	return next, true
}

// withCounter calls use with the sequence's counter locked and up to date.
func (s *Store) withCounter(seq *Sequence, use func(*counter) error) error {
	found, ok := s.sequences.Load(seq.Space)
	if !ok {
		found, _ = s.sequences.LoadOrStore(seq.Space, &counter{})
	}
	c := found.(*counter)
	c.mu.Lock()
	defer c.mu.Unlock()
	// Only a leader's counters are ahead of what is stored.
	if epoch := s.leading.Load(); c.epoch != epoch || epoch == 0 || c.spare == 0 {
		data, stored, err := get(s.db, numberKey(nil, sequencePrefix, seq.Space))
		if err != nil {
			return err
		}
		c.epoch, c.last, c.called, c.spare = epoch, seq.Start, false, 0
		if d := (decoder{rest: data}); stored {
			c.last, c.called = int64(d.uint()), d.bool()
			if err := d.finish("a sequence"); err != nil {
				return err
			}
		}
	}
	return use(c)
}

// NextValue advances a sequence, whatever becomes of the caller's transaction.
func (s *Store) NextValue(seq Sequence) (value int64, err error) {
	err = s.withCounter(&seq, func(c *counter) error {
		ok := true
		value = c.last
		if c.called {
			value, ok = seq.after(c.last)
		}
		switch {
		case !ok && seq.Increment > 0:
			return pgerr.New(pgerr.SequenceGeneratorLimitExceeded, `nextval: reached maximum value of sequence "%s" (%d)`, seq.Name, seq.Max)
		case !ok:
			return pgerr.New(pgerr.SequenceGeneratorLimitExceeded, `nextval: reached minimum value of sequence "%s" (%d)`, seq.Name, seq.Min)
		case c.spare > 0 && c.def == seq:
			c.spare--
		default:
			if err := s.logAhead(&seq, c, value); err != nil {
				return err
			}
		}
		c.last, c.called = value, true
		return nil
	})
	return value, err
}

func (s *Store) logAhead(seq *Sequence, c *counter, value int64) error {
	c.chunk = min(2*c.chunk, maxChunk)
	if time.Since(c.logged) > busyChunk {
		c.chunk = minChunk
	}
	spare := 0
	for ; spare < c.chunk; spare++ {
		next, ok := seq.after(value)
		if !ok {
			break
		}
		value = next
	}
	c.spare = 0
	if err := s.decide(&record{kind: setSequence, space: seq.Space, value: value, flag: true}, true); err != nil {
		return err
	}
	c.spare, c.def, c.logged = spare, *seq, time.Now()
	return nil
}

// SetValue makes value a sequence's last value if called is set, or else its next.
func (s *Store) SetValue(seq Sequence, value int64, called bool) error {
	if value < seq.Min || value > seq.Max {
		return pgerr.New(pgerr.NumericValueOutOfRange, `setval: value %d is out of bounds for sequence "%s" (%d..%d)`,
			value, seq.Name, seq.Min, seq.Max)
	}
	return s.withCounter(&seq, func(c *counter) error {
		c.spare = 0
		return s.decide(&record{kind: setSequence, space: seq.Space, value: value, flag: called}, true)
	})
}

// SequenceState returns what SetValue would need to restore a sequence.
func (s *Store) SequenceState(seq Sequence) (last int64, called bool, err error) {
	err = s.withCounter(&seq, func(c *counter) error {
		last, called = c.last, c.called
		return nil
	})
	return last, called, err
}

// NewOID returns an object id that was never returned before.
func (s *Store) NewOID() (uint32, error) {
	oid, err := s.NextValue(oids)
	return uint32(oid), err
}

func (b *batch) setSequence(_ *txnState, r *record) error {
	b.setUints(sequencePrefix, uint64(r.space), uint64(r.value), bit(r.flag))
	return nil
}

// returnSpareValues makes a single server's sequences exact, before it stops.
func (s *Store) returnSpareValues() (err error) {
	for space, found := range s.sequences.Range {
		c := found.(*counter)
		c.mu.Lock()
		if c.spare > 0 && err == nil {
			c.spare, err = 0, s.decide(&record{kind: setSequence, space: space.(Space), value: c.last, flag: true}, false)
		}
		c.mu.Unlock()
	}
	return err
}
