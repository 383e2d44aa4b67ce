package vecindex

import (
	"slices"
	"strings"
	"testing"
)

// Every test relies on Check, so it must be seen to fail. Each fault is put
// right afterwards, and the index must then pass again.
func TestCheckFindsFaults(t *testing.T) {
	f := newFixture(t, cheap, newSource(16).vectors(600))
	f.check()
	ix, slot := f.ix, f.ix.entryPoints()[0]
	setEntryPoints := func(slots []uint32) { ix.entries.Store(&slots) }
	expect := func(want string) {
		t.Helper()
		err := ix.Check(f.ctx, func(Entry) error { return nil })
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}

	ix.inEdges[slot].Add(1)
	expect("in-edges")
	ix.inEdges[slot].Add(-1)

	ix.code(slot)[0] ^= 1
	expect("is not the one in memory")
	ix.code(slot)[0] ^= 1

	entryPoints := ix.entryPoints()
	for _, wrong := range [][]uint32{nil, append(slices.Clone(entryPoints), slot)} {
		setEntryPoints(wrong)
		expect("have the entry points")
	}
	setEntryPoints(entryPoints)
	f.check()
}

func TestMalformedEdgesAreFound(t *testing.T) {
	const slot, limit, room = 3, 10, 4
	for want, write := range map[string]func(edges){
		"has an edge to 10": func(e edges) { e.add(limit) },
		"has an edge to 3":  func(e edges) { e.add(slot) },
		"malformed":         func(e edges) { e.set(edgeList{slots: []uint32{1}, pruned: 2}) },
		"twin of no slot":   func(e edges) { e.setTwinOf(limit) },
	} {
		record := make(edges, edgesSize(room))
		if err := record.verify(slot, limit); err != nil {
			t.Fatal(err)
		}
		write(record)
		if err := record.verify(slot, limit); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
