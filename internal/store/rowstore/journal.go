package rowstore

import (
	"cmp"
	"errors"
	"time"
)

// journalChunkBytes is the size from which a chunk of the journal takes no more.
const journalChunkBytes = 1 << 20

// The items of the journal that are not records, whose kinds are lower.
const (
	restartItem = 64 + iota // an epoch, whose own records will undo the open transactions
	leaderItem              // an epoch, which undoes them as it begins
)

// Position is a place in a store's history: after that many records of an epoch. It
// means the same on every member of a group.
type Position struct{ Epoch, Records uint64 }

// Compare orders positions in time.
func (p Position) Compare(q Position) int {
	return cmp.Or(cmp.Compare(p.Epoch, q.Epoch), cmp.Compare(p.Records, q.Records))
}

// Before reports whether p is the earlier.
func (p Position) Before(q Position) bool { return p.Compare(q) < 0 }

// Excerpt is a stretch of a store's history.
type Excerpt struct {
	From, To Position
	// Until is a time before which no commit came after To.
	Until time.Time
	// Items are its bytes, in parts that each end with a whole item.
	Items [][]byte
}

// journal holds the latest records in memory, for an archive to read. It makes no
// writer wait: past its limit it forgets the oldest. A member has only those that
// its group has committed. The store's mutex guards it.
type journal struct {
	limit int
	// origin is where the store's last journal ended, before it opened.
	origin, end Position
	lastCommit  int64 // its time, as in a record
	// lostSince is when the oldest item came that it had to forget, until a reader is past that.
	lostSince time.Time
	chunks    []journalChunk
	bytes     int
	sealed    bool // the last chunk may be read, and so takes no more
	due       chan struct{}
}

type journalChunk struct {
	from, to   Position
	began      time.Time
	lastCommit int64
	items      []byte
}

// add appends the item that ends at a position.
func (j *journal) add(end Position, encode func([]byte) []byte) {
	if j.sealed || len(j.chunks) == 0 {
		j.beginChunk()
	}
	last := &j.chunks[len(j.chunks)-1]
	before := len(last.items)
	last.items = encode(last.items)
	last.to, last.lastCommit, j.end = end, j.lastCommit, end
	j.bytes += len(last.items) - before
	if len(last.items) >= journalChunkBytes {
		j.sealed = true
		signal(j.due)
	}
	// The oldest does not count, so that one huge row gets its chance to be read.
	for j.bytes-len(j.chunks[0].items) > j.limit {
		if j.lostSince.IsZero() {
			j.lostSince = j.chunks[0].began
		}
		j.dropOldest()
	}
}

func (j *journal) beginChunk() {
	var items []byte
	if n := len(j.chunks); n > 0 && len(j.chunks[n-1].items) >= journalChunkBytes {
		items = make([]byte, 0, journalChunkBytes+journalChunkBytes/4) // writers are busy
	}
	j.chunks, j.sealed = append(j.chunks, journalChunk{from: j.end, began: time.Now(), items: items}), false
}

func (j *journal) dropOldest() {
	j.bytes -= len(j.chunks[0].items)
	j.chunks[0] = journalChunk{}
	j.chunks = j.chunks[1:]
}

func (j *journal) next() Position { return Position{j.end.Epoch, j.end.Records + 1} }

// addRecord does nothing if there is no journal, and nor does addEpoch.
func (j *journal) addRecord(r *record) {
	if j == nil {
		return
	}
	if r.kind == commitTxn {
		j.lastCommit = r.value
	}
	j.add(j.next(), r.encode)
}

func (j *journal) addEpoch(item, epoch uint64) {
	if j != nil {
		j.add(Position{Epoch: epoch}, func(items []byte) []byte { return putUints(items, item, epoch) })
	}
}

// storedPosition returns how far the rows have come, if that was recorded. A
// member's is that of its last whole entry. The caller holds the mutex.
func (s *Store) storedPosition() (_ Position, known bool, err error) {
	data, found, err := get(s.db, progressKey)
	if err != nil {
		return Position{}, false, err
	}
	if d := (decoder{rest: data}); found {
		_, received := d.uint(), d.uint()
		return Position{s.epoch, received}, true, nil
	}
	data, found, err = get(s.db, positionKey)
	if !found {
		return Position{}, false, err
	}
	d := decoder{rest: data}
	p := Position{d.uint(), d.uint()}
	return p, p.Epoch == s.epoch, d.finish("the place in the store's history")
}

// openJournal comes before a single server begins its epoch.
func (s *Store) openJournal() error {
	if s.config.JournalBytes == 0 {
		return nil
	}
	origin, known, err := s.storedPosition()
	s.journal = &journal{limit: s.config.JournalBytes, origin: origin, end: origin, due: make(chan struct{}, 1)}
	if !known {
		// No archive goes on from here, for the store has since been open without one.
		s.journal.end = Position{s.epoch, 1<<64 - 1}
	}
	return err
}

// savePosition adds to a batch where a single server is, once the batch is applied.
func (b *batch) savePosition(p Position) {
	b.value = putUints(b.value[:0], p.Epoch, p.Records)
	b.set(positionKey, b.value)
}

// Origin returns how far the store had come when it was last closed, or killed, with a journal.
func (s *Store) Origin() Position { return s.journal.origin }

// Position returns how far a store with a journal has come. A copy that is begun
// afterwards holds at least that much.
func (s *Store) Position() Position {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.group != nil {
		return Position{s.epoch, s.group.progress.received}
	}
	return s.journal.end
}

// JournalDue tells that enough is in the journal to be worth reading at once.
func (s *Store) JournalDue() <-chan struct{} { return s.journal.due }

// JournalSince returns when the oldest item came that was not trimmed, or zero if there is none.
func (s *Store) JournalSince() time.Time {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.journal.chunks) == 0 || !s.journal.lostSince.IsZero() {
		return s.journal.lostSince
	}
	return s.journal.chunks[0].began
}

// TrimJournal forgets what lies before a position, and returns how many bytes are left.
func (s *Store) TrimJournal(before Position) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.journal.trim(before)
	return s.journal.bytes
}

func (j *journal) trim(before Position) {
	if len(j.chunks) > 0 && !before.Before(j.chunks[0].from) {
		j.lostSince = time.Time{}
	}
	for len(j.chunks) > 0 && !before.Before(j.chunks[0].to) {
		j.dropOldest()
	}
}

// ReadJournal forgets what lies before a position, and returns about that many bytes
// of what follows, all of it durable. The excerpt may begin earlier than asked, and
// begins later if the journal has had to forget. It works after a clean Close too.
func (s *Store) ReadJournal(after Position, bytes int) (Excerpt, error) {
	s.mu.Lock()
	j := s.journal
	j.trim(after)
	e := Excerpt{From: j.end, To: j.end, Until: time.Now()}
	for i, chunk := range j.chunks {
		if bytes <= 0 {
			e.Until = time.UnixMicro(j.chunks[i-1].lastCommit)
			break
		}
		if i == 0 {
			e.From = chunk.from
		}
		e.To, e.Items, bytes = chunk.to, append(e.Items, chunk.items), bytes-len(chunk.items)
	}
	j.sealed = j.sealed || len(e.Items) == len(j.chunks)
	s.mu.Unlock()

	if len(e.Items) == 0 || s.group != nil {
		return e, nil
	}
	// What a crash could still take back must not reach an archive.
	if err := s.Sync(); err != nil && !errors.Is(err, errClosed) {
		return Excerpt{}, err
	}
	return e, nil
}
