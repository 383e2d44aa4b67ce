package vecindex

import (
	"slices"

	"yisql/vecfs"
	"yisql/vecindex/internal/quant"
)

// load opens an index of the last checkpoint. It reads the mapping blocks, and the
// index blocks to count in-edges, but no raw vector. The pool has no page of the
// index yet, so it reads the file directly and leaves the pool as it is.
func (s *Store) load(file *vecfs.File) (*Index, error) {
	stored, err := decodeSchema(file.Schema())
	if err != nil {
		return nil, err
	}
	ix, err := newIndex(s, file, stored.options(), int(stored.keys), int(stored.Room), stored.Limit)
	if err != nil {
		return nil, err
	}
	ix.grow(stored.Limit)
	stages := []func(*schema) error{
		ix.loadQuantizer, ix.loadLists, ix.loadMappings, ix.loadValues, ix.loadEdges, ix.loadValueGraphs, ix.resume,
	}
	for _, stage := range stages {
		if err := stage(stored); err != nil {
			ix.release()
			return nil, err
		}
	}
	return ix, nil
}

func (ix *Index) loadQuantizer(stored *schema) error {
	if stored.QuantizerSize == 0 {
		return nil
	}
	state := make([]byte, stored.QuantizerSize)
	if _, err := ix.file.Region(vecfs.PQ).ReadAt(state, 0); err != nil {
		return err
	}
	quantizer, err := quant.Unmarshal(state)
	if err != nil {
		return damaged("%v", err)
	}
	if quantizer.CodeSize() != ix.codeSize || quantizer.Dimensions() != ix.options.Dimensions {
		return damaged("the quantizer does not fit the schema")
	}
	ix.codec.Store(&codec{quantizer, len(state)})
	return nil
}

func (ix *Index) loadLists(stored *schema) error {
	for _, t := range stored.tombstones {
		if ix.status(t.Slot).is(deleted) {
			return damaged("slot %d is deleted twice", t.Slot)
		}
		ix.change(t.Slot, 0, deleted)
		ix.slots.take(t.Slot)
	}
	ix.deletes.tombstones, ix.deletes.cursor = stored.tombstones, stored.Cursor
	ix.deletes.length.Store(int64(len(stored.tombstones)))
	for _, e := range stored.listed {
		ix.list(e.To, []uint32{e.From})
	}
	return nil
}

func (ix *Index) loadMappings(stored *schema) error {
	w := newWorker(ix)
	w.useCodec()
	slices.Sort(stored.hollow)
	return ix.file.Region(vecfs.Mapping).Records(ix.mapping.Layout, func(slot uint32, record []byte) error {
		if slot >= stored.Limit {
			return damaged("slot %d is past the last", slot)
		}
		row, id := order.Uint64(record), order.Uint64(record[8:])
		ix.slots.take(slot)
		ix.setName(slot, row, id)
		copy(ix.code(slot), record[mappingHeader:])
		if w.codec != nil {
			w.scorer.weigh(slot)
		}
		if _, hollow := slices.BinarySearch(stored.hollow, slot); hollow || ix.status(slot).is(deleted) {
			return nil
		}
		if _, ok := ix.rows.find(row, id); ok {
			return damaged("vector %d of row %d has two slots", id, row)
		}
		ix.decodeTags(slot, record[mappingHeader+ix.codeSize:])
		ix.change(slot, 0, live)
		ix.rows.add(slot)
		ix.length.Add(1)
		return nil
	})
}

func (ix *Index) loadEdges(stored *schema) error {
	ix.slots.taken.cover(stored.Limit)
	return ix.file.Region(vecfs.Index).Records(ix.graph.Layout, func(slot uint32, data []byte) error {
		record := edges(data)
		if slot >= stored.Limit || !ix.slots.taken.has(slot) || stored.QuantizerSize == 0 {
			return damaged("slot %d has edges and no code", slot)
		}
		if err := record.verify(slot, stored.Limit); err != nil {
			return err
		}
		for _, neighbour := range record.slots() {
			ix.inEdges[neighbour].Add(1)
		}
		switch leader, isTwin := record.twinOf(); {
		case ix.status(slot).is(deleted):
		case isTwin:
			ix.joinTwins(slot, leader)
		default:
			ix.change(slot, 0, node)
			ix.nodes++
		}
		return nil
	})
}

// resume takes up the work that the checkpoint cut off.
func (ix *Index) resume(stored *schema) error {
	ix.setEntryPoints(stored.entries)
	if err := ix.verifyRoles(); err != nil {
		return err
	}
	for slot := range stored.Limit {
		if stored.QuantizerSize > 0 && ix.status(slot).is(live) && !ix.isLinked(slot) {
			ix.saved = append(ix.saved, slot)
		}
	}
	ix.unlinked.Store(int64(len(ix.saved)))
	if !stored.Settled {
		ix.changes.Add(1)
	}
	ix.findLongest()
	ix.giveBackFrom(ix.slots.end())
	ix.account()
	return nil
}
