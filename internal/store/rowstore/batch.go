package rowstore

import (
	"fmt"

	"github.com/cockroachdb/pebble/v2"
)

// batch is one atomic write to Pebble, with what must change in memory if it
// succeeds. The store has just one, which belongs to the holder of its mutex.
//
// Adding to a Pebble batch cannot fail short of 4 GiB, which records stay far below.
type batch struct {
	store *Store
	raw   *pebble.Batch
	// reader sees the batch's own writes only if it was begun as indexed.
	reader pebble.Reader

	heads  []*cachedHead
	counts []countChange
	events eventBuffer

	key, value []byte
	row        Row
	vectors    []vectorRef
}

func (s *Store) beginBatch(indexed bool) *batch {
	b := &s.batch
	if b.raw != nil {
		_ = b.raw.Close() // abandoned after a failed read
	}
	b.store, b.reader = s, s.db
	if indexed {
		b.raw = s.db.NewIndexedBatch()
		b.reader = b.raw
	} else {
		b.raw = s.db.NewBatch(pebble.WithMaxRetainedSizeBytes(maxKeptArena))
	}
	clear(b.heads)
	b.heads, b.counts = b.heads[:0], b.counts[:0]
	b.events.reset()
	if cap(b.value) > maxKeptArena {
		b.value = nil
	}
	return b
}

func (b *batch) set(key, value []byte) { _ = b.raw.Set(key, value, nil) }

func (b *batch) delete(key []byte) {
	b.store.garbage.note(key)
	_ = b.raw.Delete(key, nil)
}

// cancel deletes a key that was set exactly once, which leaves no tombstone behind.
func (b *batch) cancel(key []byte) {
	b.store.garbage.note(key)
	_ = b.raw.SingleDelete(key, nil)
}

func (b *batch) deleteRange(start, end []byte) { _ = b.raw.DeleteRange(start, end, nil) }

// setUints stores numbers under a key made of a prefix and a number.
func (b *batch) setUints(prefix byte, n uint64, numbers ...uint64) {
	b.key, b.value = numberKey(b.key[:0], prefix, n), putUints(b.value[:0], numbers...)
	b.set(b.key, b.value)
}

// setHead replaces a head, or deletes it if h has no version.
func (b *batch) setHead(space Space, row RowID, h head) {
	b.key = headKey(b.key[:0], space, row)
	b.value = b.value[:0]
	if h.number == 0 {
		b.delete(b.key)
	} else {
		b.value = h.encode(b.value)
		b.set(b.key, b.value)
	}
	b.heads = append(b.heads, newCachedHead(space, row, b.value))
}

// editEntry changes the spans of an index entry, which has none if it is missing.
func (b *batch) editEntry(key string, edit func(spans, uint64) spans, number uint64) error {
	data, found, err := get(b.reader, bytesOf(key))
	var s spans
	if found {
		s, err = decodeSpans(data)
	}
	if err != nil {
		return err
	}
	s = edit(s, number)
	if len(s) > 0 {
		b.value = s.encode(b.value[:0])
		b.set(bytesOf(key), b.value)
	} else if found {
		b.delete(bytesOf(key))
	}
	return nil
}

// dropVectors deletes detached values that no version has any more.
func (b *batch) dropVectors(space Space, row RowID, vectors []vectorRef) {
	for _, v := range vectors {
		if v.column != StampColumn {
			b.key = vectorKey(b.key[:0], space, row, v)
			b.delete(b.key)
		}
	}
	b.logVectors(space, row, vectors, false)
}

// write applies the batch. With sync it returns a Pebble batch that the caller
// must pass to awaitSync, after letting go of the mutex.
func (b *batch) write(sync bool) (*pebble.Batch, error) {
	s := b.store
	if err := s.failure(); err != nil {
		return nil, err
	}
	b.saveCounts()
	b.saveEvents()
	if s.group != nil {
		b.value = s.group.progress.encode(b.value[:0])
		b.set(progressKey, b.value)
	}
	raw := b.raw
	b.raw = nil
	s.disk.wrote(raw.Len())
	if err := s.applyToPebble(raw, sync); err != nil {
		return nil, err
	}
	for _, h := range b.heads {
		s.heads.put(h)
	}
	b.publishCounts()
	s.log.grow(b.events.count)
	if sync {
		return raw, nil
	}
	return nil, raw.Close()
}

// finish applies a batch that need not be durable yet.
func (b *batch) finish() error {
	_, err := b.write(false)
	return err
}

func (s *Store) applyToPebble(raw *pebble.Batch, sync bool) (err error) {
	defer func() {
		// Pebble panics on some failures to write.
		if cause := recover(); cause != nil {
			err = s.fail(fmt.Errorf("%v", cause))
		}
	}()
	if sync {
		err = s.db.ApplyNoSyncWait(raw, pebble.Sync)
	} else {
		err = s.db.Apply(raw, pebble.NoSync)
	}
	if err != nil {
		return s.fail(err)
	}
	return s.failure()
}

// awaitSync returns once raw is durable. Those who wait together share one fsync.
func (s *Store) awaitSync(raw *pebble.Batch) error {
	if raw == nil {
		return nil
	}
	if err := raw.SyncWait(); err != nil {
		return s.fail(err)
	}
	if err := s.failure(); err != nil {
		return err // see logFiles
	}
	return raw.Close()
}

// writeLocally applies a change that is this server's own affair.
func (s *Store) writeLocally(sync bool, fill func(*batch) error) error {
	raw, err := func() (*pebble.Batch, error) {
		s.mu.Lock()
		defer s.mu.Unlock()
		if err := s.failure(); err != nil {
			return nil, err
		}
		b := s.beginBatch(true)
		if err := fill(b); err != nil {
			return nil, err
		}
		return b.write(sync)
	}()
	if err != nil {
		return err
	}
	return s.awaitSync(raw)
}
