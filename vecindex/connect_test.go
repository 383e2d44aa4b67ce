package vecindex

import (
	"slices"
	"testing"

	"yisql/vecindex/internal/quant"
)

// drawGraph makes an index of degree 3 with no slack, in which slot and row i hold
// points[i], with the given out-edges. It has no background work.
func drawGraph(t *testing.T, points [][]float32, out map[uint32][]uint32) (*fixture, *worker) {
	f := openFixture(t, Config{})
	f.options = Options{Dimensions: 2, Degree: 3}.withDefaults()
	ix, err := f.store.create(1, f.options, 0, 3)
	must(t, err)
	f.ix = ix
	ix.codec.Store(&codec{Quantizer: quant.NewScalar(2, 0, points)})
	w := ix.takeWorker()
	w.useCodec()
	for i, point := range points {
		_, _, err := w.save(f.ctx, Entry{uint64(i), uint64(i + 1), asFloat32(point)})
		must(t, err)
	}
	for slot := range uint32(len(points)) {
		record := make(edges, ix.graph.RecordSize())
		record.set(edgeList{slots: out[slot]})
		must(t, ix.graph.put(f.ctx, slot, record))
		ix.change(slot, 0, node)
		ix.nodes++
		for _, neighbour := range out[slot] {
			ix.inEdges[neighbour].Add(1)
		}
	}
	ix.setEntryPoints([]uint32{1})
	return f, w
}

func wantSlots(t *testing.T, what string, got []uint32, want ...uint32) {
	t.Helper()
	got = slices.Sorted(slices.Values(got))
	if !slices.Equal(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// The example in section 3 of the paper: vector 5 is deleted, 9 is inserted, and
// one task brings vector 3 up to date. The paper gives the edges of 3 and of 5; the
// points are placed so that 1 occludes 2 and 4 occludes 7, as its outcome needs.
func TestThePapersExampleOfConnect(t *testing.T) {
	points := [][]float32{
		0: {9, 9}, 1: {-1, 1}, 2: {-2, 2.5}, 3: {0, 0}, 4: {1.5, 0.5},
		5: {1, 0}, 6: {-2, -2}, 7: {3, 1}, 8: {-4, 0}, 9: {-0.5, -1},
	}
	f, w := drawGraph(t, points, map[uint32][]uint32{
		1: {2, 3}, 2: {1, 8}, 3: {1, 2, 5}, 4: {5, 7}, 5: {3, 4, 7}, 6: {3, 8}, 9: {1, 3, 6},
	})
	stored := func(slot uint32) []uint32 {
		slots, err := w.appendEdges(f.ctx, nil, slot)
		must(t, err)
		return slots
	}
	f.delete(5)
	f.ix.list(9, []uint32{1, 3, 6})
	if stats := f.ix.Stats(); stats.DeleteList != 1 || stats.ConnectList != 3 {
		t.Fatalf("the lists are %+v", stats)
	}
	wantSlots(t, "edges of 3 before its task", stored(3), 1, 2, 5)
	walked, err := w.appendNeighbours(f.ctx, nil, 3)
	must(t, err)
	wantSlots(t, "what a walk sees of 3", walked, 1, 2, 5, 9)

	w.repair.before = walked
	expanded, _, err := w.expand(f.ctx, 3, edgeList{})
	must(t, err)
	wantSlots(t, "edges of 3 expanded", expanded.slots, 1, 2, 4, 7, 9)

	_, err = w.connectListed(f.ctx)
	must(t, err)
	wantSlots(t, "edges of 3 pruned", stored(3), 1, 4, 9)
	wantSlots(t, "edges of 1", stored(1), 2, 3, 9)
	wantSlots(t, "edges of 6", stored(6), 3, 8, 9)
	wantSlots(t, "edges of 4, which is not listed", stored(4), 5, 7)
	if stats := f.ix.Stats(); stats.DeleteList != 1 || stats.ConnectList != 0 {
		t.Fatalf("after the tasks the lists are %+v", stats)
	}

	must(t, w.ix.repeat(f.ctx, (*worker).sweepOn))
	wantSlots(t, "edges of 4 after the cursor's lap", stored(4), 3, 7)
	if f.ix.status(5) != 0 || f.ix.inEdges[5].Load() != 0 {
		t.Error("slot 5 is not free after the lap")
	}
}

func TestOrphanIsAdoptedByItsLeastFullNeighbour(t *testing.T) {
	f, w := drawGraph(t, [][]float32{{0, 0}, {1, 0}, {0, 1}, {5, 5}, {6, 6}},
		map[uint32][]uint32{0: {1}, 1: {0, 2}, 2: {0}, 3: {4}, 4: {1, 2}})
	f.delete(3)
	must(t, w.ix.repeat(f.ctx, (*worker).sweepOn))
	got, err := w.appendEdges(f.ctx, nil, 2)
	must(t, err)
	wantSlots(t, "edges of 2", got, 0, 4)
}

func TestIslandIsReattached(t *testing.T) {
	f, w := drawGraph(t, [][]float32{{0, 0}, {1, 0}, {0, 1}, {5, 0}, {6, 0}},
		map[uint32][]uint32{0: {1}, 1: {0, 2}, 2: {0}, 3: {4}, 4: {3}})
	f.ix.settled.Store(f.ix.changes.Load())
	if err := w.verifyGraph(f.ctx); err == nil {
		t.Fatal("the check missed the island")
	}
	must(t, w.reattach(f.ctx))
	must(t, w.verifyGraph(f.ctx))
}
