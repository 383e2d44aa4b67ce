package vecindex

import (
	"context"
	"math"
	"slices"
	"sync/atomic"
)

// sweepPerDelete is how many slots the cursor must pass for each delete. A lap then
// takes as many deletes as 4% of the slots, which is the length of the list.
const sweepPerDelete = 25

// position is a place of the cursor: the number of its lap, and below that a slot.
type position uint64

const oneLap position = 1 << 32

func (p position) slot() uint32 { return uint32(p) }

// tombstone is a deleted slot, with the position at which the cursor has lapped it.
type tombstone struct {
	Due  position
	Slot uint32
}

// deleteList holds the deleted slots, oldest first, and the cursor that clears the
// edges to them. The index's mutex guards it, but for the counters.
type deleteList struct {
	tombstones []tombstone
	cursor     position   // where the next stretch begins
	sweeping   []position // where the stretches in progress began
	// goal is how far the cursor must go for the hollow nodes, which have left their values' graphs.
	goal position

	length  atomic.Int64 // with the slots that are being freed
	backlog atomic.Int64 // slots that the cursor should pass soon
}

// Delete removes an entry, if the index has it. It touches no page.
func (ix *Index) Delete(ctx context.Context, row, id uint64) (err error) {
	if !ix.acquire() {
		return errGone()
	}
	defer ix.release()
	stripe := ix.stripe(row)
	lock(ctx, stripe)
	defer stripe.Unlock()
	ix.enter(ctx)
	defer ix.gate.RUnlock()
	defer ix.contain(&err)
	if err := ix.failure(); err != nil {
		return err
	}
	ix.mu.Lock()
	defer ix.mu.Unlock()
	if slot, ok := ix.rows.find(row, id); ok {
		ix.remove(slot)
		ix.wakeMaintenance()
	}
	return nil
}

// remove deletes a live entry. The caller holds mu.
func (ix *Index) remove(slot uint32) {
	ix.rows.remove(slot)
	ix.length.Add(-1)
	ix.changes.Add(1)
	ix.releaseValues(slot)
	ix.leaveTwins(slot)
	ix.change(slot, live, 0)
	ix.tagHollow(slot)
	if !ix.status(slot).is(hasTwins) {
		ix.retire(slot)
	} else if ix.hasValueEdges() {
		ix.deletes.goal = ix.deletes.cursor + oneLap
		ix.hurrySweep()
	}
}

// retire puts a slot on the delete list. The caller holds mu.
func (ix *Index) retire(slot uint32) {
	wasNode := ix.status(slot).is(node)
	ix.change(slot, node, deleted)
	if wasNode {
		ix.nodes--
		ix.replaceEntryPoint(slot)
	}
	l := &ix.deletes
	l.tombstones = append(l.tombstones, tombstone{l.cursor + oneLap, slot})
	l.length.Add(1)
	ix.hurrySweep()
}

func (ix *Index) hurrySweep() {
	backlog := &ix.deletes.backlog
	backlog.Store(min(backlog.Load()+sweepPerDelete, int64(ix.limit.Load())))
}

// swept returns the position before which every stretch is finished.
func (l *deleteList) swept() position {
	if len(l.sweeping) == 0 {
		return l.cursor
	}
	return min(l.cursor, slices.Min(l.sweeping))
}

// beginStretch claims the next slots for a sweep, unless nothing that is due by
// horizon is waiting for the cursor.
func (l *deleteList) beginStretch(length, limit uint32, horizon position) (from position, to uint32, ok bool) {
	goal := l.goal
	if len(l.tombstones) > 0 {
		goal = max(goal, l.tombstones[len(l.tombstones)-1].Due)
	}
	if l.cursor >= min(horizon, goal) {
		l.backlog.Store(0)
		return 0, 0, false
	}
	from, to = l.cursor, min(l.cursor.slot()+length, limit)
	l.cursor += position(length)
	if to == limit {
		l.cursor = from&^math.MaxUint32 + oneLap
	}
	l.sweeping = append(l.sweeping, from)
	l.backlog.Store(max(0, l.backlog.Load()-int64(length)))
	return from, to, true
}

// endStretch gives up a claim. A stretch that failed is swept again.
func (l *deleteList) endStretch(from position, failed bool) {
	i := slices.Index(l.sweeping, from)
	l.sweeping = slices.Delete(l.sweeping, i, i+1)
	if failed {
		l.cursor = min(l.cursor, from)
	}
}

// takeDue appends up to n slots that the cursor has lapped. They count toward the
// length until they are freed.
func (l *deleteList) takeDue(slots []uint32, n int) []uint32 {
	for swept := l.swept(); len(slots) < n && len(l.tombstones) > 0 && l.tombstones[0].Due <= swept; {
		slots, l.tombstones = append(slots, l.tombstones[0].Slot), l.tombstones[1:]
	}
	if len(l.tombstones) == 0 {
		l.tombstones = nil
	}
	return slots
}
