package server

import (
	"fmt"
	"strconv"
	"testing"

	"yisql/tests/harness"
)

func TestWhenTheCodesFillTheirShare(t *testing.T) {
	server := harness.Start(t, "--memory", "64MB", "--direct-io")
	conn := server.Connect()
	// Long codes and few edges get there soon.
	const batch = 100
	conn.Run(`CREATE EXTENSION IF NOT EXISTS vector; CREATE TABLE t (id serial PRIMARY KEY, v bit(64000));
		CREATE INDEX ON t USING hnsw (v bit_hamming_ops) WITH (m = 2, ef_construction = 4)`)
	insert := fmt.Sprintf(`INSERT INTO t (v) SELECT repeat((random() * 2e9)::int::bit(32)::text, 2000)::bit(64000)
		FROM generate_series(1, %d)`, batch)
	rows := 0
	for ; ; rows += batch {
		_, err := conn.Exec(t.Context(), insert)
		if err == nil && rows < 10_000 {
			continue
		}
		if refusal := harness.Refusal(err); refusal.Code != "53200" || refusal.Hint == "" || rows < 3000 {
			t.Fatalf("after %d rows: %v", rows, err)
		}
		break
	}

	const nearest = "SELECT id FROM t ORDER BY v <~> (SELECT v FROM t WHERE id = %d) LIMIT %d"
	for range 2 {
		conn.Expect(strconv.Itoa(rows), "SELECT count(*) FROM t")
		conn.Expect(strconv.Itoa(rows), "SELECT count(*) FROM ("+fmt.Sprintf(nearest, 1, 2*rows)+") found")
		conn.Fails("53200", insert)
		server.Restart()
		conn = server.Connect()
	}
	conn.Run("DELETE FROM t WHERE id <= 500")
	conn.Run("VACUUM")
	conn.Run(insert)
	conn.Expect(strconv.Itoa(rows-500+batch), "SELECT vectors FROM yi_stat_indexes")
}
