package server

import (
	"context"
	"fmt"
	"math"
	"net"
	"runtime"
	"slices"
	"strings"
	"testing"

	"yisql/executor"
	"yisql/pgwire"
	"yisql/tests/harness"
)

// inProcess serves a folder from the test's own process, whose allocations can be counted.
func inProcess(t testing.TB, dir string) (conn *harness.Conn, stop func()) {
	engine, err := executor.Open(executor.Config{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan struct{})
	go func() {
		defer close(served)
		pgwire.NewServer(engine, pgwire.Config{}).Serve(ctx, listener)
	}()
	stop = func() {
		if ctx.Err() != nil {
			return
		}
		cancel()
		<-served
		if err := engine.Close(); err != nil {
			t.Error(err)
		}
	}
	t.Cleanup(stop)
	return harness.Connect(t, "postgres://postgres@"+listener.Addr().String()), stop
}

// addTenants makes a table with a sequence, a foreign key and two indexes for each number in a range.
func addTenants(conn *harness.Conn, from, to int) {
	conn.Run("CREATE EXTENSION IF NOT EXISTS vector; CREATE TABLE IF NOT EXISTS owners (id int PRIMARY KEY)")
	for ; from < to; from += 50 {
		var script strings.Builder
		for i := from; i < min(from+50, to); i++ {
			fmt.Fprintf(&script, `CREATE TABLE t%d (id bigserial PRIMARY KEY, owner int REFERENCES owners, v vector(3));
				CREATE INDEX ON t%[1]d USING hnsw (v vector_l2_ops);`, i)
		}
		conn.Run(script.String())
	}
}

// definitions is the life of one more table. It leaves the catalog as it was.
var definitions = []string{
	"CREATE TABLE extra (id bigserial PRIMARY KEY, owner int REFERENCES owners, n int CHECK (n > 0), v vector(3))",
	"CREATE INDEX ON extra USING hnsw (v vector_l2_ops)",
	"CREATE FUNCTION twice(int) RETURNS int IMMUTABLE LANGUAGE sql AS 'SELECT 2 * $1'",
	"CREATE VIEW shown AS SELECT twice(owner) FROM extra",
	"ALTER TABLE extra ALTER n TYPE bigint",
	"ALTER TABLE extra RENAME owner TO keeper",
	"ALTER TABLE extra RENAME TO spare",
	"TRUNCATE spare RESTART IDENTITY",
	"CREATE ROLE visitor",
	"DROP ROLE visitor",
	"DROP TABLE spare CASCADE",
	"DROP FUNCTION twice",
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// definitionCosts takes the least of several rounds, since background work allocates too.
func definitionCosts(conn *harness.Conn) []uint64 {
	costs := slices.Repeat([]uint64{math.MaxUint64}, len(definitions))
	for range 7 {
		for i, sql := range definitions {
			costs[i] = min(costs[i], allocatedBy(func() { conn.Run(sql) }))
		}
	}
	return costs
}

func TestDefinitionsCostNoMoreAmongManyTables(t *testing.T) {
	const few, many = 100, 1000
	dir := t.TempDir()
	conn, stop := inProcess(t, dir)
	measure := func() (costs []uint64, start uint64) {
		stop()
		start = allocatedBy(func() { conn, stop = inProcess(t, dir) })
		return definitionCosts(conn), start
	}
	addTenants(conn, 0, few)
	amongFew, startWithFew := measure()
	addTenants(conn, few, many)
	amongMany, startWithMany := measure()
	for i, sql := range definitions {
		if amongMany[i] > amongFew[i]*3/2 {
			t.Errorf("%s allocates %d bytes among %d tables, and %d among %d", sql, amongFew[i], few, amongMany[i], many)
		}
	}
	if startWithMany > startWithFew*many/few {
		t.Errorf("starting allocates %d bytes with %d tables, and %d with %d", startWithFew, few, startWithMany, many)
	}
}

func BenchmarkDefinitions(b *testing.B) {
	for _, tables := range []int{100, 10_000} {
		b.Run(fmt.Sprint(tables, "_tables"), func(b *testing.B) {
			conn, _ := inProcess(b, b.TempDir())
			addTenants(conn, 0, tables)
			for b.Loop() {
				for _, sql := range definitions {
					conn.Run(sql)
				}
			}
		})
	}
}
