package index

import (
	"testing"

	"yisql/internal/store/rowstore"
)

func TestAnIndexIsShownOnlyItsOwnEventsInOrder(t *testing.T) {
	const tables, carriers, each = 100, 2, 5
	events := make([]rowstore.VectorEvent, tables*carriers*each)
	for i := range events {
		events[i] = rowstore.VectorEvent{Position: uint64(i), Table: rowstore.Space(i % tables), Column: i / tables % carriers}
	}
	grouped := groupEvents(events)
	if len(grouped) != tables*carriers {
		t.Fatalf("%d sources", len(grouped))
	}
	for from, own := range grouped {
		if len(own) != each {
			t.Fatalf("%v is shown %d events, want %d", from, len(own), each)
		}
		for i, e := range own {
			if e.Table != from.table || e.Column != from.carrier || i > 0 && e.Position <= own[i-1].Position {
				t.Fatalf("%v is shown %v", from, own)
			}
		}
	}
}
