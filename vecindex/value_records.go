package vecindex

import (
	"context"
	"slices"

	"yisql/vecfs"
)

// A record of the Values region is the number of the next record, or zero, and a
// piece of a value. The last piece is padded with zeros.
const (
	pieceSize  = 32
	pieceBytes = pieceSize - 4
)

func recordsFor(encoded string) int { return (len(encoded) + pieceBytes - 1) / pieceBytes }

// putValues tags and lists a new slot, and stores those of its values that are new.
// Whatever it returns, the slot is listed. Two entries that bring one value may both
// write it, so that neither relies on a write that could fail.
func (w *worker) putValues(ctx context.Context, slot uint32, values []byte) error {
	ix := w.ix
	if len(ix.tags) == 0 {
		return nil
	}
	var fresh []*value
	ix.locked(func() {
		for key, tags := range ix.tags {
			var encoded []byte
			encoded, values, _ = cutValue(values)
			v := ix.keys.intern(key, string(encoded))
			tags[slot].Store(v.tag)
			if !v.stored {
				fresh = append(fresh, v)
			}
		}
		ix.listSlot(slot)
		ix.account()
	})
	for _, v := range fresh {
		if err := ix.putValue(ctx, v); err != nil {
			return err
		}
	}
	return nil
}

func (ix *Index) putValue(ctx context.Context, v *value) error {
	var chain []uint32
	ix.locked(func() { chain = append(ix.keys.appendChain(nil, v.tag), 0) })
	for i, number := range chain[:len(chain)-1] {
		record := make([]byte, pieceSize)
		order.PutUint32(record, chain[i+1])
		copy(record[4:], v.encoded[i*pieceBytes:])
		if err := ix.values.put(ctx, number, record); err != nil {
			return err
		}
	}
	ix.locked(func() { v.stored = true })
	return nil
}

// wipeValues wipes and frees the records of values that no entry has any more.
func (w *worker) wipeValues(ctx context.Context) error {
	ix, d := w.ix, &w.ix.keys
	if len(ix.tags) == 0 {
		return nil
	}
	var unused []uint32
	ix.locked(func() { unused, d.unused = d.unused, nil })
	for i, number := range unused {
		if err := ix.values.wipe(ctx, number, make([]byte, pieceSize)); err != nil {
			ix.locked(func() { d.unused = append(d.unused, unused[i:]...) })
			return err
		}
		ix.locked(func() { d.records.free(number) })
	}
	return nil
}

// loadValues makes the dictionary from the stored values and the live entries' tags.
func (ix *Index) loadValues(*schema) error {
	if len(ix.tags) == 0 {
		return nil
	}
	d := &ix.keys
	region := ix.file.Region(vecfs.Values)
	var pieces []byte // by the number of their record
	err := region.Records(ix.values.Layout, func(number uint32, record []byte) error {
		d.takeRecord(number, order.Uint32(record))
		pieces = append(append(pieces, make([]byte, int(number)*pieceBytes-len(pieces))...), record[4:]...)
		return nil
	})
	if err != nil {
		return err
	}
	unclaimed := slices.Clone(d.records.taken)
	unclaimed.remove(0)
	for _, slot := range ix.appendSlots(nil, live) {
		for key, tags := range ix.tags {
			tag := tags[slot].Load()
			if d.value(tag) == nil {
				encoded, ok := d.claimChain(tag, pieces, unclaimed)
				if !ok {
					return damaged("slot %d has a malformed value", slot)
				}
				d.add(key, encoded, tag).stored = true
			}
			if int(d.byTag[tag].key) != key {
				return damaged("slot %d has the value of another key", slot)
			}
		}
		ix.listSlot(slot)
	}
	for i, word := range unclaimed {
		d.unused = appendMembers(d.unused, i, word)
	}
	return nil
}

// claimChain returns the value whose records start at tag, if it is whole and shares none.
func (d *dictionary) claimChain(tag uint32, pieces []byte, unclaimed bitset) (string, bool) {
	var data []byte
	for number := tag; number != 0; number = d.next[number] {
		if int(number) >= len(d.next) || !unclaimed.has(number) {
			return "", false
		}
		unclaimed.remove(number)
		data = append(data, pieces[int(number)*pieceBytes:][:pieceBytes]...)
	}
	encoded, padding, ok := cutValue(data)
	return string(encoded), ok && len(padding) < pieceBytes
}

// appendStoredValues appends a live slot's values, and checks that the blocks agree with memory.
func (w *worker) appendStoredValues(ctx context.Context, entry []byte, slot uint32) ([]byte, error) {
	ix := w.ix
	entry = slices.Clip(entry)
	for _, tags := range ix.tags {
		var v *value
		ix.locked(func() { v = ix.keys.byTag[tags[slot].Load()] })
		var data []byte
		record := order.AppendUint32(make([]byte, 0, pieceSize), v.tag)[:pieceSize]
		for range recordsFor(v.encoded) {
			if err := ix.values.ReadAt(ctx, record, ix.values.Offset(order.Uint32(record))); err != nil {
				return nil, err
			}
			data = append(data, record[4:]...)
		}
		if string(data[:len(v.encoded)]) != v.encoded || order.Uint32(record) != 0 {
			return nil, damaged("a value of slot %d is not the one in memory", slot)
		}
		entry = append(entry, v.encoded...)
	}
	return entry, nil
}
