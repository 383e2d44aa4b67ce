package spill

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"hash/maphash"
	"slices"
)

const (
	slotSize = 4 * WordSize
	// probeSlots is how many slots a search reads at a time.
	probeSlots = 16
	// leastBits makes the first array of slots fit a file's buffer.
	leastBits = 9
)

// Entry is what a Table keeps for a key.
type Entry [2]int64

// Table is a hash table on disk. One file holds the keys, and another an array
// of slots that is probed linearly. A slot's home is the top bits of its hash,
// and probing runs past the end of the array instead of wrapping round. So the
// slots are nearly in order of hash, and doubling them is one pass.
type Table struct {
	keys, slots *File
	keyReader   *Reader
	seed        maphash.Seed
	bits, count int

	// found is the slot at which the last Find ended, and position its number.
	found    slot
	position int64

	window [probeSlots * slotSize]byte
	key    []byte
}

type slot struct {
	hash  uint64 // 0 in an empty slot
	key   int64  // its offset in keys
	entry Entry
}

func decodeSlot(p []byte) slot {
	word := func(i int) int64 { return int64(binary.LittleEndian.Uint64(p[i*WordSize:])) }
	return slot{uint64(word(0)), word(1), Entry{word(2), word(3)}}
}

func (s slot) append(dst []byte) []byte {
	for _, word := range [...]int64{int64(s.hash), s.key, s.entry[0], s.entry[1]} {
		dst = binary.LittleEndian.AppendUint64(dst, uint64(word))
	}
	return dst
}

// NewTable returns an empty table, which must be closed.
func (o *Owner) NewTable() *Table {
	t := &Table{keys: o.NewFile(), slots: o.NewFile(), seed: maphash.MakeSeed(), bits: leastBits}
	t.keyReader = t.keys.NewReader(0)
	return t
}

func (t *Table) home(hash uint64) int64 { return int64(hash >> (64 - t.bits)) }
func (t *Table) hash(key []byte) uint64 { return maphash.Bytes(t.seed, key) | 1 }

// Find returns the entry of key, if it has one.
func (t *Table) Find(key []byte) (_ Entry, ok bool, _ error) {
	hash := t.hash(key)
	var window []byte
	for t.position = t.home(hash); ; t.position++ {
		if len(window) == 0 {
			offset := t.position * slotSize
			if offset >= t.slots.Size() {
				t.found = slot{}
				return Entry{}, false, nil
			}
			window = t.window[:min(int64(len(t.window)), t.slots.Size()-offset)]
			if err := t.slots.Read(window, offset); err != nil {
				return Entry{}, false, err
			}
		}
		t.found, window = decodeSlot(window), window[slotSize:]
		switch t.found.hash {
		case 0:
			return Entry{}, false, nil
		case hash:
			if same, err := t.keyIs(t.found.key, key); same || err != nil {
				return t.found.entry, same, err
			}
		}
	}
}

func (t *Table) keyIs(offset int64, key []byte) (bool, error) {
	t.keyReader.Offset = offset
	size, err := t.keyReader.Word()
	if err != nil || size != int64(len(key)) {
		return false, err
	}
	t.key = slices.Grow(t.key[:0], len(key))[:len(key)]
	if err := t.keyReader.read(t.key); err != nil {
		return false, err
	}
	return bytes.Equal(t.key, key), nil
}

// Set gives an entry to key. The last call must have been Find, with that key.
func (t *Table) Set(key []byte, entry Entry) error {
	if t.found.hash == 0 {
		t.found = slot{hash: t.hash(key), key: t.keys.Size()}
		t.count++
		if err := t.keys.AppendWord(int64(len(key))); err != nil {
			return err
		}
		if err := t.keys.Append(key); err != nil {
			return err
		}
	}
	t.found.entry = entry
	if err := t.write(t.found, t.position); err != nil {
		return err
	}
	if t.count > 1<<t.bits/4*3 {
		return t.double()
	}
	return nil
}

func (t *Table) write(s slot, position int64) error {
	encoded, offset := s.append(t.window[:0]), position*slotSize
	if offset < t.slots.Size() {
		return t.slots.Overwrite(encoded, offset)
	}
	var empty [slotSize]byte
	for t.slots.Size() < offset {
		if err := t.slots.Append(empty[:]); err != nil {
			return err
		}
	}
	return t.slots.Append(encoded)
}

// double copies each cluster of adjacent slots, sorted, to an array twice as long.
func (t *Table) double() error {
	old := t.slots
	defer old.Close()
	t.slots = old.owner.NewFile()
	t.bits++
	var cluster []slot
	for reader := old.NewReader(0); reader.Offset < old.Size(); {
		if err := reader.read(t.window[:slotSize]); err != nil {
			return err
		}
		if s := decodeSlot(t.window[:]); s.hash != 0 {
			cluster = append(cluster, s)
			if reader.Offset < old.Size() {
				continue
			}
		}
		slices.SortFunc(cluster, func(a, b slot) int { return cmp.Compare(a.hash, b.hash) })
		for _, s := range cluster {
			if err := t.write(s, max(t.home(s.hash), t.slots.Size()/slotSize)); err != nil {
				return err
			}
		}
		cluster = cluster[:0]
	}
	return nil
}

// Close removes the table, which may be nil.
func (t *Table) Close() {
	if t != nil {
		t.keys.Close()
		t.slots.Close()
	}
}
