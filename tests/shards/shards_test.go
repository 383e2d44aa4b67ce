//go:build clients

package shards

import (
	"fmt"
	"strings"
	"testing"

	"yisql/tests/harness"
)

// cluster is three shards, the last with a password, that have the same schema.
type cluster struct {
	shards    []*harness.Conn
	addresses []string
}

func startCluster(t testing.TB, schema string) *cluster {
	c := &cluster{}
	for i := range 3 {
		server := harness.New(t)
		if i == 2 {
			server.Password = `it's a \secret`
		}
		server.Start()
		address := server.Address
		if server.Password != "" {
			address = server.DSN() + "?sslmode=disable"
		}
		c.shards, c.addresses = append(c.shards, server.Connect()), append(c.addresses, address)
		c.shards[i].Run(schema)
	}
	return c
}

func (c *cluster) script(t testing.TB, flags ...string) (string, error) {
	return harness.Yisql(t, append(append([]string{"shard"}, flags...), c.addresses...)...)
}

func (c *cluster) coordinate(t testing.TB, coordinator *harness.Conn, table string) {
	script, err := c.script(t, "--table", table)
	if err != nil {
		t.Fatalf("%v\n%s", err, script)
	}
	coordinator.Run(script[strings.Index(script, "BEGIN;"):])
}

func TestRowsThroughCoordinator(t *testing.T) {
	const table = `"My App"."it's"`
	c := startCluster(t, `CREATE SCHEMA "My App"; CREATE TABLE `+table+` (id bigserial PRIMARY KEY, n int NOT NULL,
		twice int GENERATED ALWAYS AS (n * 2) STORED, doc jsonb DEFAULT '{"a": 1}', at timestamptz, tags text[])`)
	postgres := harness.StartPostgres(t)
	pg := postgres.Connect()
	c.coordinate(t, pg, table)

	pg.Run(`INSERT INTO ` + table + ` (n, at, tags) SELECT i, '2024-01-02 03:04+05', ARRAY['x' || i] FROM generate_series(1, 900) i`)
	if _, err := pg.PgConn().CopyFrom(t.Context(), strings.NewReader("901\n902\n"), "COPY "+table+" (n) FROM STDIN"); err != nil {
		t.Fatal(err)
	}
	for _, shard := range c.shards {
		shard.Expect("t", "SELECT count(*) BETWEEN 250 AND 350 FROM "+table)
	}
	pg.Expect(`7|7|14|{"a": 1}|2024-01-01 22:04:00+00|{x7}`, "SELECT * FROM "+table+" WHERE id = $1", 7)
	pg.Expect("902\n901\n900", "SELECT id FROM "+table+" ORDER BY n DESC LIMIT 3")
	pg.Expect("-10", "UPDATE "+table+" SET n = -n WHERE id = 5 RETURNING twice")
	// A volatile condition stays on the coordinator, which then goes by ctid.
	for sql, want := range map[string]string{
		"UPDATE " + table + " SET doc = NULL WHERE n BETWEEN 11 AND 20 AND random() < 2": "UPDATE 10",
		"DELETE FROM " + table + " WHERE n BETWEEN 21 AND 30 AND random() < 2":           "DELETE 10",
		"DELETE FROM " + table + " WHERE n > 800":                                        "DELETE 102",
		"INSERT INTO " + table + " (id, n) VALUES (1, 0) ON CONFLICT DO NOTHING":         "INSERT 0 0",
	} {
		if tag := pg.Run(sql); tag != want {
			t.Errorf("%s: got %s, want %s", sql, tag, want)
		}
	}
	pg.Fails("23505", "INSERT INTO "+table+" (id, n) VALUES (1, 0)")
	pg.Fails("0A000", "UPDATE "+table+" SET id = id + 1000")
	pg.Run("BEGIN; SAVEPOINT s; DELETE FROM " + table + "; ROLLBACK TO s; COMMIT; ANALYZE " + table)
	pg.Expect("790|780", "SELECT count(*), count(doc) FROM "+table)

	// A new coordinator finds the old rows, and numbers new ones after them.
	pg.Run("CREATE DATABASE second")
	second := harness.Connect(t, postgres.URL("postgres", "", "second"))
	c.coordinate(t, second, table)
	second.Expect("7", "SELECT n FROM "+table+" WHERE id = 7")
	second.Expect("801", "INSERT INTO "+table+" (n) VALUES (0) RETURNING id")
}

func TestRefusals(t *testing.T) {
	c := startCluster(t, `CREATE TABLE keyless (a int); CREATE TABLE two_keys (id int PRIMARY KEY, email text UNIQUE);
		CREATE TABLE always (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY); CREATE TABLE differs (id int PRIMARY KEY)`)
	c.shards[1].Run("ALTER TABLE differs ADD extra int")
	for flags, want := range map[string]string{
		"--table missing":                   "does not exist",
		"--table keyless":                   "no primary key",
		"--table keyless --key b":           "no column",
		"--table two_keys":                  "two_keys_email_key",
		"--table always":                    "BY DEFAULT",
		"--table differs":                   "differ from",
		"--table differs " + c.addresses[0]: "twice",
		"--table differs mysql://u:pw@x":    "expected HOST:PORT",
	} {
		if output, err := c.script(t, strings.Fields(flags)...); err == nil || !strings.Contains(output, want) || strings.Contains(output, "BEGIN") {
			t.Errorf("%s: got %v, want an error with %q:\n%s", flags, err, want, output)
		}
	}
}

func TestSearchThroughCoordinator(t *testing.T) {
	pg := harness.StartPgvector(t).Connect()
	const schema = `CREATE EXTENSION vector; CREATE TABLE items (id bigserial PRIMARY KEY, kind int, v vector(24));
		CREATE INDEX ON items USING hnsw (v vector_l2_ops)`
	c := startCluster(t, schema)
	c.coordinate(t, pg, "items")
	pg.Run(`SELECT setseed(0.5);
		CREATE TABLE exact AS SELECT i AS id, i % 100 AS kind, ARRAY(SELECT random() FROM generate_series(1, 24) WHERE i > 0)::vector AS v
			FROM generate_series(1, 9000) i;
		INSERT INTO items SELECT * FROM exact`)
	for _, table := range []string{"items", "exact"} {
		pg.Run("DELETE FROM " + table + " WHERE id % 10 = 3; UPDATE " + table + " SET v = v * v WHERE id % 10 = 4")
	}
	var rows strings.Builder
	if _, err := pg.PgConn().CopyTo(t.Context(), &rows, "COPY exact TO STDOUT"); err != nil {
		t.Fatal(err)
	}
	single := harness.Start(t).Connect()
	single.Run(schema)
	if _, err := single.PgConn().CopyFrom(t.Context(), strings.NewReader(rows.String()), "COPY items FROM STDIN"); err != nil {
		t.Fatal(err)
	}

	queries := strings.Fields(pg.Text("SELECT ARRAY(SELECT random() FROM generate_series(1, 24) WHERE i > 0)::vector FROM generate_series(1, 50) i"))
	for _, filter := range []string{"true", "kind < 50", "kind = 7"} {
		search := "SELECT id FROM %s WHERE " + filter + " ORDER BY v <-> $1 LIMIT 10"
		plan := pg.Text("EXPLAIN (VERBOSE) "+fmt.Sprintf(search, "items"), queries[0])
		if !strings.Contains(plan, "Merge Append") || strings.Count(plan, "ORDER BY (v OPERATOR(public.<->)") != len(c.shards) {
			t.Errorf("the order does not reach the shards:\n%s", plan)
		}
		found := map[*harness.Conn]int{}
		for _, q := range queries {
			want := "\n" + pg.Text(fmt.Sprintf(search, "exact"), q) + "\n"
			for _, conn := range []*harness.Conn{pg, single} {
				for id := range strings.FieldsSeq(conn.Text(fmt.Sprintf(search, "items"), q)) {
					found[conn] += strings.Count(want, "\n"+id+"\n")
				}
			}
		}
		t.Logf("%s: of %d neighbours the shards found %d, one server %d", filter, 10*len(queries), found[pg], found[single])
		if found[pg] < found[single] || found[pg] < 95*len(queries)/10 {
			t.Error("that is too few")
		}
	}
}
