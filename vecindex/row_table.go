package vecindex

import (
	"math/bits"

	"yisql/internal/base/simd"
)

// rowTable finds the slots of a row's live entries. It is a hash table with linear
// probing that reads the rows from the names. A bucket holds a slot plus one, and in
// the bits that no slot needs some of its row's hash, which spares most such reads.
type rowTable struct {
	names   []name
	buckets []uint32
	count   int
}

func (t *rowTable) slotMask() uint32 { return 1<<bits.Len(uint(len(t.names))) - 1 }

func (t *rowTable) tag(row uint64) uint32 { return uint32(scatter(row)) &^ t.slotMask() }

func (t *rowTable) slotIn(bucket int) uint32 { return t.buckets[bucket]&t.slotMask() - 1 }

func scatter(row uint64) uint64 { return row * 0x9e3779b97f4a7c15 }

func (t *rowTable) home(row uint64) int {
	bucket, _ := bits.Mul64(scatter(row), uint64(len(t.buckets)))
	return int(bucket)
}

func (t *rowTable) after(bucket int) int {
	if bucket+1 == len(t.buckets) {
		return 0
	}
	return bucket + 1
}

func (t *rowTable) rowOf(slot uint32) uint64 { return t.names[slot].row.Load() }

// appendSlots appends the slots of the rows' entries, and returns how many rows it
// has dealt with: all, unless it came to more than enough slots. It looks at all the
// buckets and then at all the names, so that the cache misses of each overlap.
func (t *rowTable) appendSlots(slots []uint32, rows []uint64, enough int) (_ []uint32, done int) {
	if t.count == 0 {
		return slots, len(rows)
	}
	for _, row := range rows {
		simd.PrefetchValue(&t.buckets[t.home(row)])
	}
	mask := t.slotMask()
	for _, row := range rows {
		for i, tag := t.home(row), t.tag(row); t.buckets[i] != 0; i = t.after(i) {
			if t.buckets[i]&^mask == tag {
				simd.PrefetchValue(&t.names[t.slotIn(i)])
				break
			}
		}
	}
	for end := len(slots) + enough; done < len(rows) && len(slots) <= end; done++ {
		row := rows[done]
		for i, tag := t.home(row), t.tag(row); t.buckets[i] != 0; i = t.after(i) {
			if t.buckets[i]&^mask == tag && t.rowOf(t.slotIn(i)) == row {
				slots = append(slots, t.slotIn(i))
			}
		}
	}
	return slots, done
}

func (t *rowTable) find(row, id uint64) (slot uint32, ok bool) {
	for i, tag := t.home(row), t.tag(row); t.count > 0 && t.buckets[i] != 0; i = t.after(i) {
		slot = t.slotIn(i)
		if t.buckets[i]&^t.slotMask() == tag && t.rowOf(slot) == row && t.names[slot].id.Load() == id {
			return slot, true
		}
	}
	return 0, false
}

// reserve makes room for n entries.
func (t *rowTable) reserve(n int) {
	if 10*n > 7*len(t.buckets) {
		t.resize(n)
	}
}

// trim gives up most of the room that deletes have left.
func (t *rowTable) trim() {
	if 8*t.count < len(t.buckets) {
		t.resize(t.count)
	}
}

func (t *rowTable) resize(n int) {
	old := t.buckets
	t.buckets = make([]uint32, 16+n*9/4)
	for _, bucket := range old {
		if bucket != 0 {
			t.place(bucket&t.slotMask() - 1)
		}
	}
}

// refill starts again with the slots below limit, whose names have been exchanged.
func (t *rowTable) refill(limit uint32) {
	clear(t.buckets)
	for slot := range limit {
		t.place(slot)
	}
}

func (t *rowTable) add(slot uint32) {
	t.count++
	t.reserve(t.count)
	t.place(slot)
}

func (t *rowTable) place(slot uint32) {
	i := t.home(t.rowOf(slot))
	for t.buckets[i] != 0 {
		i = t.after(i)
	}
	t.buckets[i] = t.tag(t.rowOf(slot)) | (slot + 1)
}

// remove takes out a slot that the table has, and closes the gap in its run.
func (t *rowTable) remove(slot uint32) {
	gap := t.home(t.rowOf(slot))
	for t.slotIn(gap) != slot {
		gap = t.after(gap)
	}
	n := len(t.buckets)
	for i := t.after(gap); t.buckets[i] != 0; i = t.after(i) {
		if home := t.home(t.rowOf(t.slotIn(i))); (i-home+n)%n >= (i-gap+n)%n {
			t.buckets[gap], gap = t.buckets[i], i
		}
	}
	t.buckets[gap] = 0
	t.count--
}
