package vecindex

import (
	"context"
	"encoding/binary"
	"math"
	"unsafe"

	"yisql/bufmgr"
	"yisql/internal/base/simd"
)

// edges is a record of an index block: a node's out-edges, or a twin's node.
//
//	count uint16, strict uint8, pruned uint8, slots [room]uint32
//
// The first `pruned` slots are what the last prune chose, and the first `strict`
// of those it chose in its first pass; the rest were appended since. A twin has
// twinMark for its count, and its node as the first slot.
type edges []byte

const (
	edgesHeader = 4
	twinMark    = math.MaxUint16
)

// edgeList is a node's out-edges, out of their page.
type edgeList struct {
	slots          []uint32
	strict, pruned int
}

func edgesSize(room int) int { return edgesHeader + 4*room }

// room views the record's slots in place. Like the kernels, it takes the
// processor to be little-endian.
func (e edges) room() []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(&e[edgesHeader])), (len(e)-edgesHeader)/4)
}

func (e edges) count() int { return int(binary.LittleEndian.Uint16(e)) }

// slots returns the out-edges, in place. A twin has none.
func (e edges) slots() []uint32 {
	if room := e.room(); e.count() <= len(room) {
		return room[:e.count()]
	}
	return nil
}

func (e edges) list() edgeList { return edgeList{e.slots(), int(e[2]), int(e[3])} }

func (e edges) set(list edgeList) {
	binary.LittleEndian.PutUint16(e, uint16(len(list.slots)))
	e[2], e[3] = byte(list.strict), byte(list.pruned)
	room := e.room()
	clear(room[copy(room, list.slots):])
}

// add appends an edge, for which there must be room.
func (e edges) add(slot uint32) {
	e.room()[e.count()] = slot
	binary.LittleEndian.PutUint16(e, uint16(e.count()+1))
}

func (e edges) twinOf() (leader uint32, ok bool) { return e.room()[0], e.count() == twinMark }

func (e edges) setTwinOf(leader uint32) {
	clear(e)
	binary.LittleEndian.PutUint16(e, twinMark)
	e.room()[0] = leader
}

// readEdges returns a slot's record, which is valid until the page is released.
func (w *worker) readEdges(ctx context.Context, slot uint32) (*bufmgr.Page, edges, error) {
	graph := w.graph
	block, offset := graph.Locate(slot)
	page, err := w.read(ctx, graph.Space, block)
	if err != nil {
		return nil, nil, err
	}
	return page, page.Bytes()[offset:][:graph.RecordSize()], nil
}

// appendEdges appends the slots that a slot's stored edges lead to.
func (w *worker) appendEdges(ctx context.Context, slots []uint32, slot uint32) ([]uint32, error) {
	page, record, err := w.readEdges(ctx, slot)
	if err != nil {
		return slots, err
	}
	slots = append(slots, record.slots()...)
	page.Release()
	return slots, nil
}

// appendNeighbours is appendEdges with the listed edges too. It reads those
// first, as connect stores an edge before it takes it off the list.
func (w *worker) appendNeighbours(ctx context.Context, slots []uint32, slot uint32) ([]uint32, error) {
	switch {
	case !w.inValue():
		slots = w.ix.appendNewcomers(slots, w.ix.status(slot).firstCell())
	case w.isForeign(slot):
		return slots, nil
	}
	return w.appendEdges(ctx, slots, slot)
}

// warmNode starts to bring what appendNeighbours reads into the processor's cache.
func (w *worker) warmNode(slot uint32) {
	w.graph.warm(slot)
	simd.PrefetchValue(&w.ix.statuses[slot])
	if w.inValue() {
		simd.PrefetchValue(&w.tags[slot])
	}
}

// edgesUpdate is the update of a slot's record. Its holder defers Abort.
type edgesUpdate struct {
	page bufmgr.Update
	open bool
}

func (u *edgesUpdate) Finish() {
	u.open = false
	u.page.Finish()
}

// Abort does nothing once the update has ended.
func (u *edgesUpdate) Abort() {
	if u.open {
		u.open = false
		u.page.Abort()
	}
}

func (r records) updateEdges(ctx context.Context, slot uint32) (edgesUpdate, edges, error) {
	block, offset := r.Locate(slot)
	update, err := r.PrepareUpdate(ctx, block, offset, r.RecordSize())
	if err != nil {
		return edgesUpdate{}, nil, err
	}
	return edgesUpdate{update, true}, update.Bytes(), nil
}
