package search

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"yisql/tests/harness"
)

// naiveBM25 returns the 25 best rows that meet a condition, from the rows alone.
func naiveBM25(conn *harness.Conn, query, condition string) string {
	const k1, b = 1.2, 0.75
	var rows [][]string
	having, length := map[string]float64{}, 0.0
	for line := range strings.Lines(conn.Text("SELECT id, " + condition + ", content FROM docs WHERE content IS NOT NULL ORDER BY id")) {
		row := strings.Fields(strings.ReplaceAll(line, "|", " "))
		rows, length = append(rows, row), length+float64(len(row)-2)
		for _, word := range slices.Compact(slices.Sorted(slices.Values(row[2:]))) {
			having[word]++
		}
	}
	count, scores := float64(len(rows)), map[string]float64{}
	for _, row := range rows {
		for word := range strings.FieldsSeq(query) {
			tf := float64(len(slices.DeleteFunc(slices.Clone(row[2:]), func(other string) bool { return other != word })))
			idf := math.Log(1 + (count-having[word]+0.5)/(having[word]+0.5))
			scores[row[0]] += idf * tf * (k1 + 1) / (tf + k1*(1-b+b*float64(len(row)-2)*count/length))
		}
	}
	rows = slices.DeleteFunc(rows, func(row []string) bool { return row[1] != "t" || scores[row[0]] == 0 })
	slices.SortStableFunc(rows, func(x, y []string) int { return cmp.Compare(float32(scores[y[0]]), float32(scores[x[0]])) })
	var lines []string
	for _, row := range rows[:min(25, len(rows))] {
		lines = append(lines, fmt.Sprintf("%s|%.8f", row[0], -scores[row[0]]))
	}
	return strings.Join(lines, "\n")
}

func randomWords(random *rand.Rand, most int) string {
	words := make([]string, 1+random.IntN(most))
	for i := range words {
		words[i] = fmt.Sprint("w", int(math.Pow(500, random.Float64())))
	}
	return strings.Join(words, " ")
}

func fillDocs(conn *harness.Conn, random *rand.Rand, first, count int) {
	texts := make([]string, count)
	for i := range texts {
		texts[i] = randomWords(random, 12)
	}
	conn.Run(`INSERT INTO docs SELECT id, id % 100, text, ARRAY[sin(id), cos(id), id % 7] FROM
		(SELECT $1::int + n::int - 1 AS id, text FROM unnest($2::text[]) WITH ORDINALITY t (text, n)) s`, first, texts)
}

func newDocs(t *testing.T, count int) (*harness.Server, *harness.Conn, *rand.Rand) {
	server := start(t)
	conn, random := server.Connect(), rand.New(rand.NewPCG(3, 4))
	conn.Run("CREATE TABLE docs (id int PRIMARY KEY, tenant int, content text, embedding vector(3)); CREATE INDEX ON docs (tenant)")
	fillDocs(conn, random, 1, count/2)
	conn.Run("CREATE INDEX words ON docs USING bm25 (content) WITH (text_config = 'simple')")
	fillDocs(conn, random, 1+count/2, count/2)
	return server, conn, random
}

func expectInPlan(t *testing.T, conn *harness.Conn, want, sql string, args ...any) {
	t.Helper()
	if plan := conn.Text("EXPLAIN ANALYZE "+sql, args...); !strings.Contains(plan, want) {
		t.Errorf("%s lacks %q:\n%s", sql, want, plan)
	}
}

func TestBM25AgreesWithANaiveScorer(t *testing.T) {
	server, conn, random := newDocs(t, 3000)
	conn.Run("CREATE TABLE allowed (id int PRIMARY KEY); INSERT INTO allowed SELECT 13 * n FROM generate_series(1, 50) n")
	check := func() {
		for _, filter := range [][2]string{
			{"true", "posting lists"}, {"tenant = 7", "score matches"}, {"id % 3 = 0", "Index Scan using words"},
			{"id % 400 = 0", "Index Scan using words"}, {"id IN (SELECT id FROM allowed)", "Index Scan using words"},
		} {
			condition, strategy := filter[0], filter[1]
			query := "w1 " + randomWords(random, 10)
			search := "SELECT id, round((content <@> $1)::numeric, 8) FROM docs WHERE " + condition + " ORDER BY content <@> $1, id LIMIT 25"
			conn.Expect(naiveBM25(conn, query, condition), search, query)
			expectInPlan(t, conn, strategy, search, query)
		}
	}
	conn.Run("INSERT INTO docs VALUES (0, 7, ''), (-1, 7, NULL)")
	check()
	conn.Run("DELETE FROM docs WHERE id % 5 = 1; UPDATE docs SET content = content || ' w9' WHERE id % 5 = 2; UPDATE docs SET tenant = 7 WHERE id < 40")
	server.Kill()
	server.Start()
	conn = server.Connect()
	conn.Run("VACUUM docs")
	check()

	// The operator gives the index's scores to the last bit, so pages join up with the whole.
	const ranked = "SELECT id, content <@> 'w2 w30 w2 w77' AS s FROM docs ORDER BY s, id"
	var pages []string
	for page := range 6 {
		pages = append(pages, conn.Text(ranked+" LIMIT 7 OFFSET $1", 7*page))
	}
	if whole := conn.Text(ranked); !strings.HasPrefix(whole, strings.Join(pages, "\n")) {
		t.Errorf("the pages %v do not begin %.1500s", pages, whole)
	}
	conn.Expect(conn.Text("SELECT count(content), 0 FROM docs"), "SELECT vectors, delete_list FROM yi_stat_indexes WHERE indexrelname = 'words'")
}

func TestBM25SeesWhatItsSnapshotDoes(t *testing.T) {
	server, conn, _ := newDocs(t, 200)
	const search = "SELECT id FROM docs ORDER BY content <@> 'zebra' LIMIT 5"
	old := server.Connect()
	conn.Run("UPDATE docs SET content = 'zebra' WHERE id = 1")
	old.Run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 FROM docs")
	conn.Run("BEGIN; UPDATE docs SET content = 'horse' WHERE id = 1; INSERT INTO docs VALUES (900, 1, 'zebra')")
	conn.Expect("900", search)
	server.Connect().Expect("1", search)
	conn.Run("COMMIT")
	conn.Run("VACUUM docs")
	old.Expect("1", search)
	old.Run("COMMIT")
	conn.Run("BEGIN; DELETE FROM docs; INSERT INTO docs VALUES (901, 1, 'zebra'); ROLLBACK")
	conn.Expect("900", search)
	harness.Eventually(t, "deleted rows to go without a VACUUM", func() bool {
		return conn.Text("SELECT vectors, delete_list FROM yi_stat_indexes") == "201|0"
	})
}

func TestBM25ThroughAViewNeedsNoGrantOnItsTable(t *testing.T) {
	_, conn, _ := newDocs(t, 3000)
	conn.Run(`CREATE VIEW shown AS SELECT * FROM docs; CREATE ROLE reader; GRANT SELECT ON shown TO reader;
		CREATE TABLE secrets AS SELECT 'w1' AS content;
		CREATE INDEX secret_words ON secrets USING bm25 (content) WITH (text_config = 'simple')`)
	const query = "w1 w2 w3"
	const search = "SELECT id, round((content <@> $1)::numeric, 8) FROM shown WHERE id % 100 = 0 AND content <@> $1 < 0 ORDER BY content <@> $1, id LIMIT $2"
	want := naiveBM25(conn, query, "id % 100 = 0")
	conn.Run("SET ROLE reader")
	conn.Expect(want, search, query, 25)
	expectInPlan(t, conn, "posting lists", search, query, 25)
	conn.Expect(want, search, query, nil)
	expectInPlan(t, conn, "exact scan", search, query, nil)
	conn.Fails("42501", "SELECT id FROM shown ORDER BY content <@> to_bm25query('w1', $1::text) LIMIT 1", "secret_words")
}

func TestBM25BesideWriters(t *testing.T) {
	server, conn, _ := newDocs(t, 1000)
	conn.Run("UPDATE docs SET content = content || ' marked' WHERE id % 50 = 0")
	var writers sync.WaitGroup
	done := make(chan struct{})
	for writer := range 2 {
		other := server.Connect()
		writers.Go(func() {
			for round := range 15 {
				_, err := other.Exec(t.Context(), "UPDATE docs SET content = content || ' x' WHERE id % 2 = $1", writer)
				if err == nil && round%3 == writer {
					_, err = other.Exec(t.Context(), "CHECKPOINT")
				}
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	go func() {
		writers.Wait()
		close(done)
	}()
	for {
		conn.Expect("20|20", "SELECT count(*), count(DISTINCT id) FROM (SELECT id FROM docs ORDER BY content <@> 'marked' LIMIT 30) best")
		select {
		case <-done:
			return
		default:
		}
	}
}

func TestBM25TakesAwkwardText(t *testing.T) {
	_, conn, _ := newDocs(t, 100)
	const search = "SELECT id FROM docs ORDER BY content <@> $1 LIMIT 2"
	var many strings.Builder
	for i := range 10000 {
		fmt.Fprint(&many, " many", i)
	}
	long := strings.Repeat("a", 1<<20)
	conn.Run("INSERT INTO docs VALUES (901, 1, $1), (902, 1, $2), (903, 1, '?! --'), (904, 1, $3)", long+" after", many.String(), strings.Repeat("echo ", 70000))
	for range 2 {
		conn.Expect("901", search, "after")
		conn.Expect("", search, long)
		conn.Expect("", search, "?!")
		conn.Expect("902", search, many.String())
		conn.Expect("904", search, "echo")
		conn.Run("CHECKPOINT")
	}
	conn.Fails("54000", "INSERT INTO docs SELECT 905, 1, string_agg('w' || n, ' ') FROM generate_series(0, 250000) n")
}

// TestFusionCostsItsTwoHalves counts work: each half must do as much inside the statement as alone.
func TestFusionCostsItsTwoHalves(t *testing.T) {
	_, conn, _ := newDocs(t, 3000)
	conn.Run("CREATE INDEX meaning ON docs USING hnsw (embedding vector_cosine_ops)")
	conn.Run("VACUUM docs")
	const (
		byMeaning = "SELECT id, rank() OVER (ORDER BY embedding <=> '[1,0.2,3]') AS rank FROM docs ORDER BY embedding <=> '[1,0.2,3]' LIMIT 20"
		byWords   = "SELECT id, row_number() OVER (ORDER BY content <@> 'w3 w40') AS rank FROM docs ORDER BY content <@> 'w3 w40' LIMIT 20"
		fused     = "WITH m AS (" + byMeaning + "), w AS (" + byWords + `) SELECT coalesce(m.id, w.id),
			coalesce(1.0 / (60 + m.rank), 0) + coalesce(1.0 / (60 + w.rank), 0) AS score FROM m FULL JOIN w ON m.id = w.id ORDER BY score DESC LIMIT 5`
	)
	plan := func(sql string) string { return conn.Text("EXPLAIN (ANALYZE, TIMING OFF) " + sql) }
	whole := plan(fused)
	// Only a score that is computed again needs a privilege on the table itself.
	conn.Run("CREATE VIEW ranked AS " + byWords + "; CREATE ROLE reader; GRANT SELECT ON ranked TO reader; SET ROLE reader")
	conn.Expect("20", "SELECT max(rank) FROM ranked")
	conn.Fails("42501", "SELECT 'w3' <@> to_bm25query('w3', 'words')")
	conn.Run("RESET ROLE")
	for index, half := range map[string]string{"meaning": byMeaning, "words": byWords} {
		if !strings.Contains(whole, "Index Scan using "+index+" on docs (actual rows=20 ") {
			t.Errorf("the plan lacks a scan of 20 rows of %s:\n%s", index, whole)
		}
		for line := range strings.Lines(plan(half)) {
			line = strings.TrimLeft(line, " ->")
			isWork := strings.HasPrefix(line, "Index Scan") || strings.HasPrefix(line, "Vectors Visited") || strings.HasPrefix(line, "Postings Scored")
			if isWork && !strings.Contains(whole, line) {
				t.Errorf("the plan lacks %q:\n%s", line, whole)
			}
		}
	}
}

func TestSparseSearchesAreExact(t *testing.T) {
	conn, random := start(t).Connect(), rand.New(rand.NewPCG(5, 6))
	// Quarters add up without rounding, so ties are ties for both.
	draw := func() string {
		var elements []string
		for dimension := 1 + random.IntN(300); dimension <= 200; dimension += 1 + random.IntN(80) {
			elements = append(elements, fmt.Sprintf("%d:%v", dimension, float64(random.IntN(40)-12)/4))
		}
		return "{" + strings.Join(elements, ",") + "}/200"
	}
	conn.Run("CREATE TABLE items (id serial PRIMARY KEY, s sparsevec(200))")
	operators := map[string]string{"ip": "<#>", "cosine": "<=>", "l2": "<->", "l1": "<+>"}
	for name := range operators {
		conn.Run(fmt.Sprintf("CREATE INDEX by_%s ON items USING hnsw (s sparsevec_%[1]s_ops)", name))
	}
	for range 3 {
		vectors := make([]string, 500)
		for i := range vectors {
			vectors[i] = draw()
		}
		conn.Run("CHECKPOINT")
		conn.Run("INSERT INTO items (s) SELECT unnest($1::text[])::sparsevec", vectors)
		conn.Run("DELETE FROM items WHERE id % 11 = 0; UPDATE items SET s = NULL WHERE id % 97 = 0")
	}
	for name, operator := range operators {
		for _, query := range []string{"{7:1}/200", "{3:-2,50:1.5,120:4}/200", "{1:1,2:1,90:-1,91:3,150:0.25,199:2}/200"} {
			for _, tail := range []string{"true", "id % 3 = 0", "id < 40", "s " + operator + " $1 < 0.75"} {
				sql := "SELECT s " + operator + " $1::text::sparsevec AS d FROM items WHERE " + strings.ReplaceAll(tail, "$1", "$1::text::sparsevec")
				for _, limit := range []string{"10", "2000"} {
					want := conn.Text("SELECT d FROM ("+sql+") x WHERE d <> 'NaN' ORDER BY d + 0 LIMIT "+limit, query)
					conn.Expect(want, sql+" ORDER BY d LIMIT "+limit, query)
				}
				expectInPlan(t, conn, "Index Scan using by_"+name, sql+" ORDER BY d LIMIT 10", query)
			}
		}
	}
}
