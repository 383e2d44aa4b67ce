package rowstore

import (
	"math"

	"github.com/cockroachdb/pebble/v2"
)

// recover rebuilds what the store keeps in memory. It reads no rows.
func (s *Store) recover() (err error) {
	if s.epoch, err = s.loadNumber(epochKey); err != nil {
		return err
	}
	for _, load := range []func() error{s.loadCounts, s.loadLog, s.loadPurgeQueue, s.loadOpenTxns, s.openJournal} {
		if err := load(); err != nil {
			return err
		}
	}
	if s.config.Replicated {
		return s.loadGroup()
	}
	if err := s.writeLocally(true, s.leaveGroup); err != nil {
		return err
	}
	s.leading.Store(s.epoch)
	for _, t := range s.txns.list(nil) {
		s.abort(t)
	}
	return nil
}

// leaveGroup starts a single server's epoch. The store may have been a member's,
// but now parts from that group's log.
func (s *Store) leaveGroup(b *batch) error {
	b.delete(progressKey)
	s.beginEpoch(b)
	if s.journal != nil {
		s.journal.addEpoch(restartItem, s.epoch)
		b.savePosition(s.journal.end)
	}
	return b.dropAbandonedPieces()
}

// beginEpoch moves all ids past those that any server may have used so far.
func (s *Store) beginEpoch(b *batch) {
	s.epoch++
	s.lastID = s.epoch << counterBits
	s.txns.skipTo(TxnID(s.lastID + 1))
	b.set(epochKey, putUints(nil, s.epoch))
}

func (s *Store) loadNumber(key []byte) (uint64, error) {
	data, found, err := get(s.db, key)
	if !found {
		return 0, err
	}
	d := decoder{rest: data}
	return d.uint(), d.finish("the store's state")
}

// lastNumber returns the number that ends the last key with a prefix, or 0.
func (s *Store) lastNumber(prefix ...byte) (n uint64, err error) {
	var it *pebble.Iterator
	if it, err = s.db.NewIter(prefixBounds(prefix...)); err != nil {
		return 0, readError(err)
	}
	if it.Last() {
		n = keyNumber(it.Key())
	}
	return n, readError(it.Close())
}

func (s *Store) loadPurgeQueue() error {
	last, err := s.lastNumber(purgePrefix)
	s.txns.nextCommit = last + 1
	return err
}

// loadOpenTxns assumes the most of each: that it is large, and wrote the catalog.
func (s *Store) loadOpenTxns() error {
	return each(s.db, prefixBounds(openPrefix), func(key, _ []byte) (err error) {
		t := &txnState{id: TxnID(keyNumber(key)), weight: math.MaxInt32, needsPurge: true, wroteCatalog: true}
		t.lastStep, err = s.lastNumber(numberKey(nil, undoPrefix, t.id)...)
		s.txns.begin(t)
		return err
	})
}
