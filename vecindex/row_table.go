package vecindex

import "math/bits"

// rowTable finds the slots of a row's live entries. It is a hash table with linear
// probing that holds only slots, each plus one, and reads their rows from the names.
type rowTable struct {
	names   []name
	buckets []uint32
	count   int
}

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

// appendSlots appends the slots of all of a row's entries.
func (t *rowTable) appendSlots(slots []uint32, row uint64) []uint32 {
	for i := t.home(row); t.count > 0 && t.buckets[i] != 0; i = t.after(i) {
		if slot := t.buckets[i] - 1; t.rowOf(slot) == row {
			slots = append(slots, slot)
		}
	}
	return slots
}

func (t *rowTable) find(row, id uint64) (slot uint32, ok bool) {
	for i := t.home(row); t.count > 0 && t.buckets[i] != 0; i = t.after(i) {
		if slot = t.buckets[i] - 1; t.names[slot].id.Load() == id && t.rowOf(slot) == row {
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
			t.place(bucket - 1)
		}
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
	t.buckets[i] = slot + 1
}

// remove takes out a slot that the table has, and closes the gap in its run.
func (t *rowTable) remove(slot uint32) {
	gap := t.home(t.rowOf(slot))
	for t.buckets[gap] != slot+1 {
		gap = t.after(gap)
	}
	n := len(t.buckets)
	for i := t.after(gap); t.buckets[i] != 0; i = t.after(i) {
		if home := t.home(t.rowOf(t.buckets[i] - 1)); (i-home+n)%n >= (i-gap+n)%n {
			t.buckets[gap], gap = t.buckets[i], i
		}
	}
	t.buckets[gap] = 0
	t.count--
}
