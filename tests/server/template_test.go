package server

import (
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"yisql/tests/harness"
)

const templateSchema = `CREATE EXTENSION vector; CREATE SCHEMA app;
	CREATE FUNCTION app.shout(t text) RETURNS text LANGUAGE sql IMMUTABLE AS 'SELECT upper(t)';
	CREATE TABLE app.shops (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text UNIQUE CHECK (name <> ''), stock regclass);
	CREATE TABLE items (id serial PRIMARY KEY, gone int, shop int REFERENCES app.shops ON DELETE CASCADE, tags jsonb, v vector(2), about text,
		twice int GENERATED ALWAYS AS (2 * id) STORED);
	CREATE INDEX items_near ON items USING hnsw (v vector_l2_ops);
	CREATE INDEX items_about ON items USING bm25 (about) WITH (text_config = 'english');
	CREATE INDEX ON items USING gin (tags);
	CREATE UNIQUE INDEX ON app.shops (app.shout(name));
	CREATE VIEW near AS SELECT id FROM items ORDER BY v <-> '[500,500]' LIMIT 1;
	COMMENT ON TABLE items IS 'for sale';
	INSERT INTO app.shops (name, stock) VALUES ('a', 'items'), ('b', NULL);
	INSERT INTO items (shop, tags, v, about)
		SELECT 1 + i % 2, jsonb_build_object('n', i), ARRAY[i, i], 'item w' || i FROM generate_series(1, 1000) i;
	DELETE FROM items WHERE id < 10;
	ALTER TABLE items DROP gone, ADD late text DEFAULT 'old'`

const itemsDigest = "SELECT md5(string_agg(items::text, ',' ORDER BY id)) FROM items"

func connectTo(t *testing.T, server *harness.Server, database string) *harness.Conn {
	return harness.Connect(t, server.URL("postgres", "", database))
}

func TestACopyOfATemplateIsWholeAndApart(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()
	admin.Run("CREATE DATABASE model")
	model := connectTo(t, server, "model")
	model.Run(templateSchema)
	model.Run("CREATE TEMP TABLE left_out (a int)")
	digest := model.Text(itemsDigest)
	model.Run("CREATE DATABASE copy TEMPLATE model")

	copied := connectTo(t, server, "copy")
	copied.Expect(digest, itemsDigest)
	copied.Expect("0|for sale|t", `SELECT count(*), obj_description('items'::regclass), (SELECT stock = 'items'::regclass FROM app.shops WHERE id = 1)
		FROM pg_class WHERE relname = 'left_out'`)
	if plan := copied.Text("EXPLAIN SELECT * FROM near"); !strings.Contains(plan, "items_near") {
		t.Errorf("the search does not use the index:\n%s", plan)
	}
	copied.Expect("77", "SELECT id FROM items ORDER BY about <@> to_bm25query('w77', 'items_about') LIMIT 1")
	copied.Expect("1001|2002", "INSERT INTO items (shop) VALUES (1) RETURNING id, twice")
	copied.Expect("3", "INSERT INTO app.shops (name) VALUES ('c') RETURNING id")
	copied.Fails("23505", "INSERT INTO app.shops (name) VALUES ('A')")
	copied.Fails("23503", "INSERT INTO items (shop) VALUES (9)")
	copied.Fails("2BP01", "DROP FUNCTION app.shout")
	copied.Run("DELETE FROM app.shops WHERE id = 2")
	model.Expect(digest, itemsDigest)
	model.Expect("1001", "SELECT nextval('items_id_seq')")

	admin.Run("DROP DATABASE model WITH (FORCE)")
	server.Kill()
	server.Start()
	connectTo(t, server, "copy").Expect("500|20", `SELECT near.id, items.id FROM near, items WHERE tags @> '{"n": 20}'`)
}

func TestTemplateOptions(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()
	first := connectTo(t, server, "template1")
	first.Run("CREATE EXTENSION vector")
	_ = first.Close(t.Context())
	admin.Run("CREATE DATABASE usual IS_TEMPLATE true")
	admin.Run("CREATE DATABASE bare TEMPLATE template0")
	connectTo(t, server, "usual").Expect("[1]", "SELECT '[1]'::vector::text")
	connectTo(t, server, "bare").Fails("42704", "SELECT '[1]'::vector")

	admin.Run("SET statement_timeout = 100")
	admin.Fails("57014", "CREATE DATABASE busy TEMPLATE usual")
	admin.Run("RESET statement_timeout")
	admin.Fails("42809", "DROP DATABASE usual")
	admin.Run("ALTER DATABASE usual IS_TEMPLATE false ALLOW_CONNECTIONS false")
	for _, closed := range []string{"usual", "template0"} {
		if _, err := pgx.Connect(t.Context(), server.URL("postgres", "", closed)); harness.Code(err) != "55000" {
			t.Errorf("a login to %s gave %v", closed, err)
		}
	}
	admin.Fails("22023", "ALTER DATABASE postgres ALLOW_CONNECTIONS false")
	admin.Run("DROP DATABASE usual WITH (FORCE)")
}
