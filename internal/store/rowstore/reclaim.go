package rowstore

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/cockroachdb/pebble/v2"
)

const (
	// A space is looked at once nothing has been deleted from it for this long.
	reclaimPause = time.Second
	// Unless the disk is short, fewer deletions or bytes than these can wait.
	reclaimKeys  = 1000
	reclaimBytes = 256 << 10
	// bookkeeping stands for the keys that belong to no space, such as undo logs.
	bookkeeping Space = 0
	// allKeys is the garbage of a space that was dropped.
	allKeys = math.MaxInt32
)

// garbage counts the keys deleted from each space since it was last compacted.
// It changes under the store's mutex.
type garbage map[Space]int64

func (g garbage) note(deleted []byte) {
	if deleted[0] == dataPrefix {
		g[Space(keyNumber(deleted[:partBytes-1]))]++
	} else {
		g[bookkeeping]++
	}
}

// reclaimRegularly gives back the disk of what was deleted. Pebble does that
// only in the course of later writes, which may never come.
func (s *Store) reclaimRegularly() {
	var before garbage
	considered := garbage{}
	for s.pause(reclaimPause); s.ctx.Err() == nil; s.pause(reclaimPause) {
		s.mu.Lock()
		now := maps.Clone(s.garbage)
		s.mu.Unlock()
		short := s.disk.allows() < needRoom
		for space, keys := range now {
			if !short && (keys < reclaimKeys || keys != before[space] || keys == considered[space]) {
				continue
			}
			done, err := s.reclaim(space, keys, short)
			if err != nil && s.failure() == nil {
				s.config.Log.Error().Err(err).Msg("cannot give back the disk of deleted rows")
			}
			considered[space] = keys
			if done {
				delete(considered, space)
				s.mu.Lock()
				s.garbage[space] -= keys
				if s.garbage[space] <= 0 {
					delete(s.garbage, space)
				}
				s.mu.Unlock()
			}
		}
		before = now
	}
}

// reclaim compacts a space, unless too little of it is garbage to repay that.
func (s *Store) reclaim(space Space, deleted int64, short bool) (done bool, err error) {
	start, end := numberKey(nil, dataPrefix, space), numberKey(nil, dataPrefix, space+1)
	if space == bookkeeping {
		start, end = []byte{statePrefix}, []byte{dataPrefix}
	}
	if s.failure() != nil || s.compactor.refusal() != nil {
		return false, nil
	}
	levels, err := s.db.SSTables(pebble.WithKeyRangeFilter(start, end), pebble.WithProperties(), pebble.WithApproximateSpanBytes())
	if err != nil {
		return false, err
	}
	var size, keys uint64
	cuts := [][]byte{start, end}
	for _, file := range slices.Concat(levels...) {
		size += file.ApproximateSpanBytes
		keys += file.Properties.NumEntries * file.ApproximateSpanBytes / file.Size
		if first := file.Smallest.UserKey; bytes.Compare(first, start) > 0 {
			cuts = append(cuts, first)
		}
	}
	worthwhile := uint64(5)
	if short {
		worthwhile = 50
	} else if size < reclaimBytes {
		return true, nil
	}
	if worthwhile*uint64(deleted) < keys || !s.flush() {
		return false, nil
	}
	// A file at a time, since a compaction needs room for its whole output.
	slices.SortFunc(cuts, bytes.Compare)
	cuts = slices.CompactFunc(cuts, bytes.Equal)
	for i := 1; i < len(cuts) && err == nil && s.failure() == nil; i++ {
		err = s.compactRange(cuts[i-1], cuts[i], short)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return false, nil
	}
	return err == nil, err
}

// compactRange does not wait long for its turn on a short disk. Pebble's own compactions
// go first, and one may fail for lack of room until later deletions have been flushed.
func (s *Store) compactRange(start, end []byte, short bool) error {
	ctx := s.ctx
	if short {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, 3*failurePause)
		defer cancel()
	}
	return s.db.Compact(ctx, start, end, false)
}
