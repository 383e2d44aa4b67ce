package server

import (
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"yisql/tests/harness"
)

// What PostgreSQL shows of hidden rows too, or what needs vectors or two sessions, is
// tested here. The rest is in the script row_security.
func TestHiddenRowsStayHidden(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()
	admin.Run(`CREATE EXTENSION vector; CREATE USER ann; CREATE USER bob; CREATE USER gate NOINHERIT IN ROLE ann, bob;
		CREATE TABLE notes (id int PRIMARY KEY, author name, body text UNIQUE, n int CHECK (n < 9), v vector(2));
		CREATE INDEX near ON notes USING hnsw (v vector_l2_ops);
		INSERT INTO notes VALUES (1, 'ann', 'mine', 0, '[0,0]'), (2, 'bob', 'hidden', 0, '[1,1]');
		CREATE TABLE links (body text REFERENCES notes (body) ON UPDATE CASCADE CHECK (body <> 'bad'), remark text);
		INSERT INTO links VALUES ('mine', 'hidden');
		GRANT ALL ON notes, links TO ann, bob;
		ALTER TABLE notes ENABLE ROW LEVEL SECURITY; ALTER TABLE links ENABLE ROW LEVEL SECURITY;
		CREATE POLICY own ON notes USING (author = current_user)`)
	ann := harness.Connect(t, server.URL("ann", "", "postgres"))

	t.Run("in errors", func(t *testing.T) {
		for statement, code := range map[string]string{
			"UPDATE notes SET body = 'hid' || 'den'": "23505", "UPDATE notes SET body = 'bad'": "23514", "DELETE FROM notes": "23503",
			"INSERT INTO notes (id, author) VALUES (2, 'ann') ON CONFLICT (id) DO UPDATE SET n = notes.body::int": denied,
		} {
			if refusal := fmt.Sprintf("%#v", ann.Fails(code, statement)); strings.Contains(refusal, "hidden") {
				t.Errorf("%s gave %s", statement, refusal)
			}
		}
		ann.Expect("", "SELECT id FROM notes WHERE body >= 'hidden' AND body < 'i' ORDER BY v <-> '[1,2,3]' LIMIT 1")
		ann.Fails("22000", "SELECT id FROM notes ORDER BY v <-> '[1,2,3]' LIMIT 1")
	})

	t.Run("in EXPLAIN", func(t *testing.T) {
		for _, query := range []string{
			"SELECT FROM notes WHERE body = '%s'", "SELECT FROM notes WHERE body LIKE '%s' ORDER BY v <-> '[0,0]' LIMIT 1",
			"SELECT FROM notes WHERE body IN ('%s', 'none') ORDER BY v <-> '[0,0]' LIMIT 1",
		} {
			explain := func(guess string) string {
				return strings.ReplaceAll(ann.Text("EXPLAIN (ANALYZE, TIMING OFF, SUMMARY OFF) "+fmt.Sprintf(query, guess)), guess, "?")
			}
			if right, wrong := explain("hidden"), explain("absent"); right != wrong {
				t.Errorf("a right guess gave\n%s\nand a wrong one\n%s", right, wrong)
			}
		}
	})

	t.Run("in yi_recall", func(t *testing.T) {
		gate := harness.Connect(t, server.URL("gate", "", "postgres"))
		gate.Fails(denied, "SELECT * FROM yi_recall('near')")
		admin.Run("GRANT SELECT ON notes TO gate")
		gate.Expect("0", "SELECT count(*) FROM yi_recall('near')")
		ann.Expect("7", "SELECT count(*) FROM yi_recall('near')")
		admin.Run("REVOKE SELECT ON notes FROM gate")
	})

	t.Run("in kept plans", func(t *testing.T) {
		gate := harness.Connect(t, server.URL("gate", "", "postgres"))
		const query = "SELECT body FROM notes WHERE id > $1"
		admin.Run("CREATE POLICY everything ON notes TO bob USING (true)")
		for range 2 {
			gate.Run("BEGIN; SET LOCAL ROLE bob")
			gate.Expect("mine\nhidden", query, 0)
			gate.Run("COMMIT; SET ROLE ann")
			gate.Expect("mine", query, 0)
			gate.Run("RESET ROLE")
			gate.Fails(denied, query, 0)
		}
		admin.Run("GRANT bob TO ann")
		ann.Expect("mine\nhidden", query, 0)
		admin.Run("REVOKE bob FROM ann")
		ann.Expect("mine", query, 0)
	})

	t.Run("once another transaction hides them", func(t *testing.T) {
		admin.Run("BEGIN; UPDATE notes SET author = 'bob', n = 5 WHERE id = 1")
		changed := make(chan string)
		go func() {
			tag, err := ann.Exec(t.Context(), "UPDATE notes SET n = 1 WHERE 1 / (n - 5) < 9")
			changed <- fmt.Sprint(tag, err)
		}()
		watcher := server.Connect()
		harness.Eventually(t, "the update to wait", func() bool {
			return watcher.Text("SELECT count(*) FROM pg_stat_activity WHERE usename = 'ann' AND wait_event_type = 'Lock'") == "1"
		})
		admin.Run("COMMIT")
		if got := <-changed; got != "UPDATE 0 <nil>" {
			t.Errorf("got %s", got)
		}
	})
}

func TestAnApplicationOwnsItsDatabase(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()
	admin.Run("CREATE USER app CREATEDB; CREATE USER stranger; CREATE ROLE team; GRANT team TO app")
	harness.Connect(t, server.URL("app", "", "postgres")).Run("CREATE DATABASE shop")
	app := harness.Connect(t, server.URL("app", "", "shop"))
	app.Run(`CREATE EXTENSION vector; CREATE EXTENSION pgcrypto; CREATE EXTENSION citext;
		CREATE TABLE items (id serial PRIMARY KEY, v vector(2)); CREATE INDEX ON items USING hnsw (v vector_l2_ops);
		INSERT INTO items (v) VALUES ('[1,1]'); REVOKE CONNECT ON DATABASE shop FROM PUBLIC;
		ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO team`)
	login := func(dsn string) string {
		conn, err := pgx.Connect(t.Context(), dsn)
		if err != nil {
			return harness.Code(err)
		}
		defer conn.Close(t.Context())
		var role string
		if err := conn.QueryRow(t.Context(), "SELECT current_user").Scan(&role); err != nil {
			t.Fatal(err)
		}
		return role
	}
	expectLogin := func(want, user, options string) {
		t.Helper()
		dsn, _, _ := strings.Cut(server.URL(user, "", "shop"), "?")
		if got := login(dsn + "?sslmode=disable" + options); got != want {
			t.Errorf("%s%s: got %s, want %s", user, options, got, want)
		}
	}
	admin.Fails("2BP01", "DROP ROLE team")
	server.Kill()
	server.Start()
	expectLogin(denied, "stranger", "")
	expectLogin("team", "app", "&role=team")
	expectLogin(denied, "app", "&role=postgres")

	app = harness.Connect(t, server.URL("app", "", "shop"))
	app.Run("CREATE TABLE later (); SET ROLE team; TABLE later; RESET ROLE")
	app.Run("ALTER ROLE app SET role = team")
	expectLogin("team", "app", "")
	app.Run("ALTER ROLE app SET role = postgres")
	expectLogin("app", "app", "")
}
