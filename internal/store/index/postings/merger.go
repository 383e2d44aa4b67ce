package postings

import (
	"context"
	"errors"
	"slices"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
)

const (
	// With two mergers, small segments do not pile up behind one long merge.
	mergers = 2
	// A segment is rewritten once one in this many of its documents is deleted.
	deletedShare = 6
	// Segments with fewer documents than this count as equal, and so are merged at once.
	smallSegment = 256
	// A segment with any deleted document is rewritten when its index has not changed for
	// a second, and one more for each this many bytes of it. That keeps the work to about 1%.
	bytesPerIdleSecond = 256 << 10
	mergerPoll         = time.Second
	mergeFailurePause  = 5 * time.Second
)

// policy chooses what to merge from the segments that no merge has claimed, largest first.
type policy func(free []*segment) []*segment

// usualPolicy keeps each segment larger than all the smaller ones together. So there are
// about log₂ n segments, and a document is rewritten about as many times.
func usualPolicy(idle time.Duration) policy {
	return func(free []*segment) []*segment {
		first, smaller := len(free), 0
		for i, s := range slices.Backward(free) {
			if smaller+s.live() > maxSegmentDocs {
				break
			}
			deleted := len(s.rows) - s.live()
			outgrown := smaller >= max(s.live(), smallSegment)
			rested := deleted > 0 && idle > time.Duration(1+s.disk/bytesPerIdleSecond)*time.Second
			if outgrown || rested || deleted*deletedShare >= len(s.rows) {
				first = i
			}
			smaller += max(s.live(), smallSegment)
		}
		return free[first:]
	}
}

// smallest merges that many segments, or as many as fit in one.
func smallest(count int) policy {
	return func(free []*segment) []*segment {
		first, docs := len(free), 0
		for first > max(0, len(free)-count) && docs+free[first-1].live() <= maxSegmentDocs {
			first--
			docs += free[first].live()
		}
		if len(free)-first < 2 {
			return nil
		}
		return free[first:]
	}
}

// mergeBy makes the merge that a policy asks for, and reports whether there was one.
func (ix *structure) mergeBy(ctx context.Context, choose policy) (bool, error) {
	claimed := ix.claim(choose)
	if len(claimed) == 0 {
		return false, nil
	}
	defer ix.unclaim(claimed)
	parts := make([]part, len(claimed))
	for i, s := range claimed {
		parts[i] = s
	}
	if err := ix.merge(ctx, parts); !errors.Is(err, errDropped) {
		return true, err
	}
	return false, nil
}

func (ix *structure) claim(choose policy) []*segment {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	claimed := choose(slices.DeleteFunc(slices.Clone(ix.segments), func(s *segment) bool { return s.merging }))
	for _, s := range claimed {
		s.merging = true
		s.refs.Add(1)
	}
	return claimed
}

func (ix *structure) unclaim(claimed []*segment) {
	ix.mu.Lock()
	for _, s := range claimed {
		s.merging = false
	}
	ix.mu.Unlock()
	for _, s := range claimed {
		s.release()
	}
}

// Settle rewrites whatever holds a deleted document, so that the statistics are those of
// the live ones. It does not chase what is deleted meanwhile.
func (ix *structure) Settle(ctx context.Context) error {
	if err := ix.flush(ctx, false); err != nil {
		return err
	}
	// A merge that is under way may carry deletions over to its new segment, so look twice.
	for range 2 {
		for _, s := range ix.withDeletions() {
			if err := ix.rewrite(ctx, s); err != nil {
				return err
			}
		}
	}
	_, err := ix.mergeBy(ctx, usualPolicy(0))
	return err
}

func (ix *structure) withDeletions() []*segment {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	return slices.DeleteFunc(slices.Clone(ix.segments), func(s *segment) bool { return s.live() == len(s.rows) })
}

// rewrite returns when this or another merge has replaced a segment.
func (ix *structure) rewrite(ctx context.Context, s *segment) error {
	for slices.Contains(ix.withDeletions(), s) {
		merged, err := ix.mergeBy(ctx, func(free []*segment) []*segment {
			return slices.DeleteFunc(free, func(other *segment) bool { return other != s })
		})
		if merged {
			return err
		}
		tasklet.Suspend(ctx, func() { time.Sleep(5 * time.Millisecond) })
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

func (f *file) wakeMerger() {
	select {
	case f.wake <- struct{}{}:
	default:
	}
}

// keepMerging is a merger. It ends with ctx.
func (f *file) keepMerging(ctx context.Context) {
	ctx, task := f.config.Scheduler.Attach(ctx)
	for pause, wake := mergerPoll, f.wake; ; {
		select {
		case <-ctx.Done():
			return
		case <-wake:
		case <-time.After(pause):
		}
		pause, wake = mergerPoll, f.wake
		for _, ix := range f.builtIndexes() {
			var err error
			task.Run(tasklet.Background, func() { _, err = ix.mergeBy(ctx, usualPolicy(ix.idle())) })
			if err == nil || ctx.Err() != nil || ix.dropped.Load() {
				continue
			}
			pause, wake = mergeFailurePause, nil
			if pgerr.Is(err, pgerr.IndexCorrupted) {
				f.config.OnDamage(ix.id, err)
			} else {
				f.config.Log.Error().Err(err).Msg("cannot merge posting lists; will try again")
			}
		}
	}
}
