package vecindex

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRowTableAgainstAScan(t *testing.T) {
	const slots, rows = 300, 100
	random := rand.New(rand.NewPCG(5, 6))
	table, present := rowTable{names: make([]name, slots)}, make([]bool, slots)
	for range 20_000 {
		slot := random.Uint32N(slots)
		present[slot] = !present[slot]
		if present[slot] {
			table.names[slot].row.Store(random.Uint64N(rows))
			table.add(slot)
		} else {
			table.remove(slot)
		}
		row := random.Uint64N(rows)
		var want []uint32
		for slot := range uint32(slots) {
			if present[slot] && table.rowOf(slot) == row {
				want = append(want, slot)
			}
		}
		got, _ := table.appendSlots(nil, []uint64{row}, slots)
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Fatalf("row %d has slots %v, want %v", row, got, want)
		}
	}
}
