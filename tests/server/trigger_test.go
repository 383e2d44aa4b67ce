package server

import (
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"yisql/tests/harness"
)

// With 64MB statements share 6, and the rows that wait here come to 20.
func TestRowsWaitOnDiskForTheirTriggers(t *testing.T) {
	server := harness.Start(t, "--memory", "64MB")
	conn := server.Connect()
	conn.Run(`CREATE TABLE docs (id int, body text);
		CREATE SEQUENCE fired;
		CREATE FUNCTION check_row() RETURNS trigger LANGUAGE plpgsql AS $$
		BEGIN
			ASSERT nextval('fired') = NEW.id AND NEW.body = repeat(md5(NEW.id::text), 128);
			PERFORM pg_advisory_xact_lock(NEW.id) WHERE NEW.id = 1;
			RETURN NULL;
		END $$;
		CREATE TRIGGER check_row AFTER INSERT ON docs FOR EACH ROW EXECUTE FUNCTION check_row()`)
	const insert = "INSERT INTO docs SELECT i, repeat(md5(i::text), 128) FROM generate_series(1, 5000) i"
	conn.Run("SELECT pg_advisory_lock(1)")
	done := inBackground(t, server.Connect(), insert)
	harness.Eventually(t, "the rows to spill", func() bool { return len(spillFiles(t, server)) > 0 })
	conn.Run("SELECT pg_advisory_unlock(1)")
	if err := <-done; err != nil {
		t.Fatal(err)
	}
	conn.Expect("5000", "SELECT last_value FROM fired")

	conn.Run("BEGIN; SAVEPOINT s")
	conn.Fails("P0004", insert)
	conn.Run("ROLLBACK TO s")
	if left := spillFiles(t, server); len(left) > 0 {
		t.Errorf("%v were left", left)
	}
	conn.Expect("5000", "SELECT count(*) FROM docs")
}

func TestTriggersKeepVectorIndexesInStep(t *testing.T) {
	server := harness.Start(t)
	conn := server.Connect()
	conn.Run(`CREATE EXTENSION IF NOT EXISTS vector;
		CREATE TABLE points (id int PRIMARY KEY, x int, v vector(2));
		CREATE INDEX ON points USING hnsw (v vector_l2_ops);
		CREATE FUNCTION place() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.v := ARRAY[NEW.x, 0]; RETURN NEW; END $$;
		CREATE TRIGGER place BEFORE INSERT OR UPDATE ON points FOR EACH ROW EXECUTE FUNCTION place();
		INSERT INTO points SELECT i, i FROM generate_series(1, 300) i;
		UPDATE points SET x = 1000 WHERE id = 7;
		CREATE MATERIALIZED VIEW odd AS SELECT id, v FROM points WHERE id % 2 = 1;
		CREATE UNIQUE INDEX ON odd (id);
		CREATE INDEX odd_v ON odd USING hnsw (v vector_l2_ops);
		UPDATE points SET x = 2000 WHERE id = 9`)
	const search = "SELECT id FROM odd ORDER BY v <-> '[3000,0]' LIMIT 1"
	conn.Expect("9", "SELECT id FROM points ORDER BY v <-> '[3000,0]' LIMIT 1")
	conn.Expect("7", search)

	untouched := conn.Text("SELECT ctid::text FROM odd WHERE id = 7")
	conn.Run("REFRESH MATERIALIZED VIEW CONCURRENTLY odd")
	conn.Expect("9", search)
	conn.Expect(untouched, "SELECT ctid::text FROM odd WHERE id = 7")

	conn.Run("UPDATE points SET x = 2500 WHERE id = 11; REFRESH MATERIALIZED VIEW odd")
	conn.Run("BEGIN; DELETE FROM points; REFRESH MATERIALIZED VIEW odd")
	server.Kill()
	server.Start()
	conn = server.Connect()
	conn.Expect("11", search)
	if plan := conn.Text("EXPLAIN " + search); !strings.Contains(plan, "odd_v") {
		t.Errorf("the index is not used:\n%s", plan)
	}
}

func TestOnlySuperusersChooseTheReplicationRole(t *testing.T) {
	server := harness.Start(t)
	server.Connect().Run("CREATE ROLE app LOGIN PASSWORD 'secret'")
	dsn := server.URL("app", "secret", "postgres")
	app := harness.Connect(t, dsn)
	app.Fails("42501", "SET session_replication_role = replica")
	app.Fails("42501", "SELECT set_config('Session_Replication_Role', 'replica', true)")
	app.Fails("42501", "ALTER ROLE app SET session_replication_role = replica")

	config, err := pgx.ParseConfig(dsn)
	if err != nil {
		t.Fatal(err)
	}
	config.RuntimeParams["session_replication_role"] = "replica"
	if _, err := pgx.ConnectConfig(t.Context(), config); harness.Code(err) != "42501" {
		t.Errorf("logging in as a replica: %v", err)
	}
}
