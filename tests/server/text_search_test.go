package server

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"yisql/tests/harness"
)

// The bytes are those of PostgreSQL's tsvectorsend, tsquerysend and regconfigsend.
func TestTextSearchBinaryFormats(t *testing.T) {
	conn := harness.Start(t).Connect()
	for _, c := range []struct{ typeName, text, binary string }{
		{"tsvector", "'a':1,3A 'bc'", "00000002610000020001c0036263000000"},
		{"tsquery", "'a':*B <2> !'c'", "0000000402040002020101000063000104016100"},
		{"regconfig", "simple", "00000ea4"},
	} {
		data, err := hex.DecodeString(c.binary)
		if err != nil {
			t.Fatal(err)
		}
		query := fmt.Sprintf("SELECT $1::%s, $1", c.typeName)
		result := conn.PgConn().ExecParams(t.Context(), query, [][]byte{data}, nil, []int16{1}, []int16{0, 1}).Read()
		if result.Err != nil || string(result.Rows[0][0]) != c.text || string(result.Rows[0][1]) != string(data) {
			t.Errorf("%s gave %q: %v", c.typeName, result.Rows, result.Err)
		}
		result = conn.PgConn().ExecParams(t.Context(), query, [][]byte{data[:len(data)-1]}, nil, []int16{1}, nil).Read()
		if harness.Code(result.Err) != "08P01" {
			t.Errorf("a short %s gave %v", c.typeName, result.Err)
		}
	}
}

func TestTextIndexesFindWhatAScanFinds(t *testing.T) {
	server := harness.Start(t)
	conn, random := server.Connect(), rand.New(rand.NewPCG(1, 2))
	word := func() string { return fmt.Sprintf("w%dx", random.IntN(1+random.IntN(30))) }
	conn.Run(`CREATE EXTENSION pg_trgm;
		CREATE TABLE indexed (id int, body text, words tsvector GENERATED ALWAYS AS (to_tsvector('simple', body)) STORED);
		CREATE INDEX by_word ON indexed USING gin (words);
		CREATE INDEX by_trigram ON indexed USING gin (body gin_trgm_ops)`)
	bodies := make([]string, 600)
	for i := range bodies {
		bodies[i] = strings.Join([]string{word(), word(), word(), word()}, " ")
	}
	conn.Run("INSERT INTO indexed SELECT n, body FROM unnest($1::text[]) WITH ORDINALITY u(body, n)", bodies)
	conn.Run("UPDATE indexed SET body = substr(body, 5) WHERE id % 3 = 0; DELETE FROM indexed WHERE id % 7 = 0")
	conn.Run("CREATE TABLE scanned AS SELECT * FROM indexed")
	server.Kill()
	server.Start()
	conn = server.Connect()

	var query func(depth int) string
	query = func(depth int) string {
		if depth == 0 || random.IntN(4) == 0 {
			return []string{word(), word(), word()[:2] + ":*", "!" + word()}[random.IntN(4)]
		}
		return "(" + query(depth-1) + []string{" & ", " | ", " <-> ", " & !"}[random.IntN(4)] + query(depth-1) + ")"
	}
	pattern := func() string {
		body := bodies[random.IntN(len(bodies))]
		return []string{"%" + body[3:11] + "%", body[:6] + "_" + body[7:9] + "%", "%" + strings.ToUpper(body[8:])}[random.IntN(3)]
	}
	phrase := func() string { return word() + " " + word() }
	for _, c := range []struct {
		condition, index string
		argument         func() string
	}{
		{"words @@ to_tsquery('simple', $1)", "by_word", func() string { return query(3) }},
		{"websearch_to_tsquery('simple', $1) @@ words", "by_word", phrase},
		{"body ILIKE $1", "by_trigram", pattern},
		{"body % $1", "by_trigram", phrase},
		{"$1 <% body", "by_trigram", phrase},
		{"$1 <<% body", "by_trigram", phrase},
	} {
		const count = "SELECT count(*), sum(id) FROM %s WHERE %s"
		if plan := conn.Text("EXPLAIN "+fmt.Sprintf(count, "indexed", c.condition), c.argument()); !strings.Contains(plan, c.index) {
			t.Errorf("%s does not use its index:\n%s", c.condition, plan)
		}
		for range 60 {
			argument := c.argument()
			conn.Expect(conn.Text(fmt.Sprintf(count, "scanned", c.condition), argument), fmt.Sprintf(count, "indexed", c.condition), argument)
		}
	}
	// Programs often name the query once, in FROM or in WITH.
	for _, sql := range []string{
		"SELECT id FROM indexed, plainto_tsquery('simple', 'w9x') q WHERE words @@ q ORDER BY ts_rank(words, q) DESC LIMIT 3",
		"WITH s AS (SELECT plainto_tsquery('simple', 'w9x') AS q) SELECT id FROM indexed, s WHERE words @@ s.q",
	} {
		if plan := conn.Text("EXPLAIN " + sql); !strings.Contains(plan, "by_word") {
			t.Errorf("%s does not use its index:\n%s", sql, plan)
		}
	}
}

func TestLongTextSearchIsCancellable(t *testing.T) {
	conn := harness.Start(t).Connect()
	conn.Run(`CREATE EXTENSION pg_trgm;
		CREATE TABLE long AS SELECT string_agg('w' || i % 2000, ' ') AS body FROM generate_series(1, 16000) i;
		ALTER TABLE long ADD words tsvector, ADD every tsquery;
		UPDATE long SET words = to_tsvector('simple', body), every = plainto_tsquery('simple', left(body, 10000));
		SET statement_timeout = '50ms'`)
	// Each is one call that would take many seconds.
	for _, call := range []string{
		"ts_rank_cd(words, every)",
		"ts_headline('simple', body, every, 'MaxWords=100000')",
		"word_similarity(body, repeat(body, 2))",
	} {
		conn.Fails("57014", "SELECT "+call+" FROM long")
	}
}
