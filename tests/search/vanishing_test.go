package search

import (
	"maps"
	"slices"
	"testing"
)

func TestNeighbourhoodVanishes(t *testing.T) {
	server, data := start(t), newClusters(5, 8, dimensions)
	x := newTable(t, server, l2, dimensions)
	x.insert(repeat(4000, data.any))
	around := func(q vector) []vector { return repeat(10, func() vector { return data.near(q, 0.1) }) }

	deleted := data.any()
	x.delete(x.nearestIDs(deleted, 1000))
	x.check(topTen, around(deleted))

	moved := data.any()
	ids := x.nearestIDs(moved, 500)
	shift := slices.Repeat(vector{64}, dimensions)
	x.Run(x.sql("UPDATE {t} SET v = v + $2 WHERE id = ANY ($1)"), ids, shift.String())
	for _, id := range ids {
		for i := range shift {
			x.rows[id][i] += shift[i]
		}
	}
	x.check(topTen, around(moved))
	x.check(topTen, around(x.rows[ids[0]]))

	undone, before := data.any(), maps.Clone(x.rows)
	x.Run("BEGIN")
	x.insert(repeat(1000, func() vector { return data.near(undone, 0.2) }))
	x.check(topTen, around(undone))
	x.Run("ROLLBACK")
	x.rows = before
	x.check(topTen, around(undone))

	x.delete(x.ids())
	x.check(topTen, around(undone))
	x.insert(repeat(churnRows, newClusters(6, 8, dimensions).any))
	// These queries are unlike the new rows, so their recall varies much, and needs a larger sample.
	x.check(topTen, repeat(10*queryCount, data.any))
}
