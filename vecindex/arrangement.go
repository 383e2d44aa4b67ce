package vecindex

import "context"

// fanOut is among how many parts one pass deals the entries. Each keeps a few pages busy.
const fanOut = 64

// arrange renumbers the entries of a build, before any is linked, so that neighbours
// have nearby slots and so share blocks. A search then reads fewer, and the build
// itself works on few enough at a time to need no more than a small pool.
func (ix *Index) arrange(ctx context.Context) error {
	w := ix.takeWorker()
	defer w.release()
	w.useCodec()
	order := shuffled(ix.appendSlots(nil, live)) // a build leaves no slot free
	if err := w.sortByNeighbourhood(ctx, order); err != nil {
		return err
	}
	a := arrangement{worker: w, goals: make([]uint32, len(order)), other: make([]byte, max(len(w.raw), ix.codeSize))}
	for goal, slot := range order {
		a.goals[slot] = uint32(goal)
	}
	if err := a.sort(ctx, 0, uint32(len(order))); err != nil {
		return err
	}
	for slot := range uint32(len(order)) {
		w.readOnward(ctx, &ix.mapping, slot)
		w.scorer.weigh(slot)
		if err := w.putMapping(ctx, slot); err != nil {
			return err
		}
		if err := pause(ctx); err != nil {
			return err
		}
	}
	ix.mu.Lock()
	defer ix.mu.Unlock()
	ix.rows.refill(uint32(len(order)))
	ix.relist()
	return nil
}

// arrangement moves names, codes and raw vectors to other slots, in place.
type arrangement struct {
	*worker
	goals []uint32 // where the entry in each slot belongs
	other []byte
}

// sort puts in order a range that holds its own entries. If it is too large for
// the pool, it first deals them out to parts, each of which it fills from the
// front, so that the file is read and written in long runs.
func (a *arrangement) sort(ctx context.Context, from, to uint32) error {
	fits := max(1, a.ix.store.config.BufferPool/2/int64(len(a.raw)))
	if int64(to-from) <= fits {
		return a.deal(ctx, from, to, 1)
	}
	size := max(uint32(fits), (to-from+fanOut-1)/fanOut)
	err := a.deal(ctx, from, to, size)
	for ; from < to && err == nil; from += size {
		err = a.sort(ctx, from, min(from+size, to))
	}
	return err
}

// deal cuts a range into parts of a size, and brings each entry into the part where it belongs.
func (a *arrangement) deal(ctx context.Context, from, to, size uint32) error {
	filled := make([]uint32, (to-from+size-1)/size)
	for slot := from; slot < to; {
		part := (a.goals[slot] - from) / size
		if part == (slot-from)/size {
			slot++
			continue
		}
		if err := a.swap(ctx, slot, from+part*size+filled[part]); err != nil {
			return err
		}
		filled[part]++
	}
	return nil
}

func (a *arrangement) swap(ctx context.Context, x, y uint32) error {
	ix, data := a.ix, &a.ix.data
	a.goals[x], a.goals[y] = a.goals[y], a.goals[x]

	rowX, idX := ix.name(x)
	rowY, idY := ix.name(y)
	ix.setName(x, rowY, idY)
	ix.setName(y, rowX, idX)
	ix.swapTags(x, y)

	copy(a.other, ix.code(x))
	copy(ix.code(x), ix.code(y))
	copy(ix.code(y), a.other)

	a.readOnward(ctx, data, x)
	a.readOnward(ctx, data, y)
	rawX, rawY := a.raw, a.other[:len(a.raw)]
	err := data.ReadAt(ctx, rawX, data.Offset(x))
	if err == nil {
		err = data.ReadAt(ctx, rawY, data.Offset(y))
	}
	if err == nil {
		err = data.WriteAt(ctx, rawY, data.Offset(x))
	}
	if err == nil {
		err = data.WriteAt(ctx, rawX, data.Offset(y))
	}
	if err != nil {
		return err
	}
	return pause(ctx)
}
