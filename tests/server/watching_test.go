package server

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func get(t *testing.T, url string) (status int, body string) {
	t.Helper()
	response, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	content, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(content)
}

func TestWatching(t *testing.T) {
	metrics := harness.FreeAddress(t)
	server := harness.Start(t, "--metrics", metrics, "--slow-statement", "10ms")
	conn, watcher := server.Connect(), server.Connect()
	conn.Run(createItems)
	conn.Run("INSERT INTO items (embedding) SELECT ARRAY[sin(n), cos(3 * n), sin(7 * n)] FROM generate_series(1, 2500) n")
	conn.Run("DELETE FROM items WHERE id > 2000")
	conn.Run("VACUUM items")

	t.Run("yi_stat_indexes", func(*testing.T) {
		conn.Expect("items_embedding_idx|ready|2000|0|t|t", `SELECT indexrelname, state, vectors, connect_list,
			disk_bytes = pg_relation_size(indexrelid), memory_bytes > 0 FROM yi_stat_indexes`)
		conn.Run("CHECKPOINT")
		conn.Expect("t", "SELECT last_checkpoint > now() - interval '1 hour' FROM yi_stat_indexes")
		conn.Expect("t", "SELECT file_bytes >= disk_bytes FROM yi_stat_indexes")
	})

	t.Run("yi_recall", func(*testing.T) {
		conn.Expect("7|t|t", `SELECT count(*), max(recall) FILTER (WHERE ef_search IS NULL) >= 0.95, bool_and(latency_ms > 0 AND exact_ms > 0)
			FROM yi_recall('items_embedding_idx', queries => 20)`)
		conn.Fails("42809", "SELECT * FROM yi_recall('items_pkey')")
		conn.Fails("42P01", "SELECT * FROM yi_recall('nothing')")
	})

	t.Run("pg_stat_activity", func(*testing.T) {
		conn.Run("SET application_name = loader; BEGIN; LOCK items")
		watcher.Expect("postgres|idle in transaction|127.0.0.1|t|AccessExclusiveLock", `
			SELECT usename, state, client_addr, xact_start <= now(), mode FROM pg_stat_activity JOIN pg_locks USING (pid)
			WHERE application_name = 'loader' AND relation = 'items'::regclass`)
		conn.Run("COMMIT")
	})

	t.Run("pg_stat_progress_create_index", func(t *testing.T) {
		// The build takes far longer than anyone waits for it.
		conn.Run(`CREATE FUNCTION slowly(v vector) RETURNS vector LANGUAGE sql IMMUTABLE
			AS 'SELECT v FROM generate_series(1, 9000000000000) n ORDER BY n DESC LIMIT 1'`)
		outcome := background(t, watcher, conn, "CREATE INDEX ON items USING hnsw ((slowly(embedding)::vector(3)) vector_ip_ops)")
		harness.Eventually(t, "the build to show", func() bool {
			return watcher.Text("SELECT relid::regclass, tuples_done < tuples_total FROM pg_stat_progress_create_index") == "items|t"
		})
		watcher.Expect("t", "SELECT pg_cancel_backend(pid) FROM pg_stat_progress_create_index")
		if code := <-outcome; code != "57014" {
			t.Errorf("cancelling the build gave %q", code)
		}
		watcher.Expect("0", "SELECT count(*) FROM pg_stat_progress_create_index")
	})

	t.Run("metrics", func(t *testing.T) {
		for _, path := range []string{"/health", "/ready"} {
			if status, body := get(t, "http://"+metrics+path); status != http.StatusOK {
				t.Error(path, status, body)
			}
		}
		if status, _ := get(t, "http://"+metrics+"/debug/pprof/"); status != http.StatusNotFound {
			t.Error("profiles are served unasked")
		}
		_, body := get(t, "http://"+metrics+"/metrics")
		expectText(t, body, "\nyisql_connections 2\n", "# TYPE yisql_commits_total counter\n",
			"\n"+`yisql_index_vectors{database="postgres",index="items_embedding_idx",schema="public"} 2000`+"\n")
	})

	t.Run("the log", func(t *testing.T) {
		conn.Run("SELECT pg_sleep(0.02), 'first secret', 31337 AS literal")
		conn.Run("SELECT pg_sleep(0.02), $1::text AS parameter", "second secret")
		log := server.Log()
		expectText(t, log, "AS literal", "AS parameter")
		if strings.Contains(log, "secret") || strings.Contains(log, "31337 ") {
			t.Errorf("a value is in the log:\n%s", log)
		}
		for line := range strings.Lines(log) {
			if !json.Valid([]byte(line)) && !strings.HasPrefix(line, "Connect with:") {
				t.Errorf("not JSON: %s", line)
			}
		}
	})
}
