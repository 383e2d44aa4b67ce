package search

import (
	"slices"
	"strconv"
	"testing"

	"yisql/tests/harness"
)

const churnRows = 2000

func TestCommittedVectorIsFoundAtOnce(t *testing.T) {
	server, data := start(t), newClusters(7, 8, dimensions)
	x, reader := newTable(t, server, l2, dimensions), server.Connect()
	x.insert(repeat(churnRows, data.any))
	for _, v := range repeat(50, data.any) {
		x.insert([]vector{v})
		reader.Expect(strconv.FormatInt(x.nextID-1, 10), x.sql("SELECT id FROM {t} ORDER BY v <-> $1 LIMIT 1"), v.String())
	}
}

func TestUnchangedVectorCostsNoGraphWork(t *testing.T) {
	server, data := start(t), newClusters(8, 8, dimensions)
	x := newTable(t, server, l2, dimensions)
	x.insert(repeat(churnRows, data.any))
	x.Run("VACUUM")
	// An open snapshot would keep any replaced vector in the graph.
	server.Connect().Run(x.sql("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM {t}"))
	x.Run(x.sql("UPDATE {t} SET plain = -1, indexed = -1"))
	x.Run(x.sql("INSERT INTO {t} SELECT * FROM {t} ON CONFLICT (id) DO UPDATE SET v = excluded.v"))
	x.Expect(strconv.Itoa(churnRows)+"|0|0", "SELECT vectors, delete_list, connect_list FROM yi_stat_indexes")
	x.check(topTen, repeat(queryCount, data.any))
}

func TestChurn(t *testing.T) {
	server := start(t)
	t.Run("replacement", func(t *testing.T) {
		data := newClusters(9, 16, dimensions)
		x := newTable(t, server, l2, dimensions)
		x.insert(repeat(churnRows, data.any))
		first := x.indexSize()
		for ids := range slices.Chunk(x.ids(), churnRows/100) {
			x.delete(ids)
			x.insert(repeat(len(ids), data.any))
		}
		if size := x.indexSize(); size > first*5/4 {
			t.Errorf("the index grew from %d to %d bytes", first, size)
		}
		x.checkAgainstFresh(server, repeat(100, data.any))
	})
	t.Run("deletion", func(t *testing.T) {
		data := newClusters(10, 16, dimensions)
		x := newTable(t, server, l2, dimensions)
		x.insert(repeat(2*churnRows, data.any))
		for _, left := range []int{churnRows, churnRows / 10} {
			x.delete(x.ids()[left:])
			x.checkAgainstFresh(server, repeat(100, data.any))
		}
	})
	t.Run("drift", func(t *testing.T) {
		data := newClusters(11, 16, dimensions)
		x := newTable(t, server, l2, dimensions)
		const live = 8
		for i, centre := range data.centres {
			if i >= live {
				x.delete(x.ids()[:churnRows/live])
			}
			x.insert(repeat(churnRows/live, func() vector { return data.near(centre, 1) }))
		}
		data.centres = data.centres[live:]
		x.checkAgainstFresh(server, repeat(100, data.any))
	})
}

func (x *table) indexSize() int {
	x.Run("VACUUM")
	size, err := strconv.Atoi(x.Text(x.sql("SELECT pg_relation_size('{t}_graph')")))
	if err != nil {
		x.t.Fatal(err)
	}
	return size
}

// checkAgainstFresh wants recall within a point of a new index on the same rows.
// That every row can be reached is verified when the server stops.
func (x *table) checkAgainstFresh(server *harness.Server, queries []vector) {
	x.t.Helper()
	x.Run("VACUUM")
	fresh := namedTable(x.t, server, x.name+"_fresh", x.metric, dimensions)
	fresh.rows = x.rows
	fresh.Run(x.sql("INSERT INTO {t}_fresh SELECT * FROM {t}"))
	fresh.Run("VACUUM")
	got, want := x.recall(topTen, queries), fresh.recall(topTen, queries)
	if got < recallFloor || got < want-0.01 {
		x.t.Errorf("recall is %.3f, and %.3f in a fresh index", got, want)
	}
	fresh.Run(fresh.sql("DROP TABLE {t}"))
}
