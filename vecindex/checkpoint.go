package vecindex

import (
	"context"

	"yisql/bufmgr"
	"yisql/internal/base/tasklet"
	"yisql/vecfs"
)

// Position returns the position that the last checkpoint was given, or zero.
func (s *Store) Position() uint64 { return s.fs.Position() }

// Checkpoint makes durable every update that ended before the call, and perhaps
// some later ones, while work goes on. Position is the caller's to define. Before,
// unless nil, runs after the cut and before a restart can return to it, and may
// veto it. No restart will return to a position before trimTo.
func (s *Store) Checkpoint(ctx context.Context, position uint64, before func() error) (trimTo uint64, err error) {
	// Nothing below computes much, and all of it waits.
	tasklet.Suspend(ctx, func() { err = s.checkpoint(position, before) })
	if err != nil {
		return 0, classify(ctx, err)
	}
	return position, nil
}

func (s *Store) checkpoint(position uint64, before func() error) error {
	s.checkpointing.Lock()
	defer s.checkpointing.Unlock()
	indexes := s.acquireBuilt()
	cut, schemas := s.cut(indexes)
	var frozen *vecfs.Checkpoint
	err := cut.Flush(context.Background(), func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		for _, ix := range indexes {
			if s.indexes[ix.id] != ix {
				delete(schemas, ix.id) // dropped since, and its id may be another's
			}
		}
		frozen = s.fs.Freeze(position, schemas)
	})
	for _, ix := range indexes {
		ix.release()
	}
	if err != nil {
		return err
	}
	return frozen.Commit(before)
}

func (s *Store) acquireBuilt() (indexes []*Index) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, ix := range s.indexes {
		if ix.stopMaintenance != nil && ix.acquire() {
			indexes = append(indexes, ix)
		}
	}
	return indexes
}

// cut captures the pages and the lists at a moment when no update is half done.
func (s *Store) cut(indexes []*Index) (*bufmgr.Cut, map[uint64][]byte) {
	schemas := map[uint64][]byte{}
	for _, ix := range indexes {
		ix.gate.Lock()
		defer ix.gate.Unlock()
		schema, err := ix.encodeSchema()
		if err == nil {
			schemas[ix.id] = schema
		}
	}
	return s.pool.Cut(), schemas
}

// encodeSchema refuses an index that has failed, which a restart must not find.
func (ix *Index) encodeSchema() (_ []byte, err error) {
	defer ix.contain(&err)
	if err := ix.failure(); err != nil {
		return nil, err
	}
	return ix.schema().encode(), nil
}
