package crash

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5/pgconn"

	"yisql/tests/harness"
)

const (
	// Writer 0 changes the schema, and the others change rows.
	writers = 4
	// keysEach is the size of a writer's range of keys.
	keysEach = 100
)

// A small index is flat. Rows that come and go again make it a graph.
const (
	addFiller    = "INSERT INTO items (id, embedding) SELECT -n, ARRAY[n % 251, n * 7 % 241, n * 13 % 239, n * 31 % 233, n * 61 % 229, n * 97 % 227] FROM generate_series(1, 520) n"
	removeFiller = "DELETE FROM items WHERE id < 0"
)

const schema = `
	CREATE EXTENSION IF NOT EXISTS vector;
	CREATE TABLE items (id int PRIMARY KEY, serial bigserial UNIQUE, tag int, embedding vector(6));
	CREATE INDEX ON items (tag);
	CREATE INDEX ON items USING hnsw (embedding vector_l2_ops) WITH (m = 4, ef_construction = 16);
	CREATE INDEX item_words ON items USING bm25 (('item tag' || tag::text)) WITH (text_config = 'simple');
	CREATE INDEX ON items USING hnsw ((embedding::sparsevec(6)) sparsevec_ip_ops) WHERE id >= 0;
	CREATE TABLE side (step int, embedding vector(2));
	CREATE TABLE progress (writer int PRIMARY KEY, step int);
	INSERT INTO progress SELECT n, 0 FROM generate_series(0, 3) n;
	CREATE TABLE shared (total int);
	INSERT INTO shared VALUES (0);
	` + addFiller + ";" + removeFiller

type item struct {
	Tag       int
	Embedding string
}

// contents is what the tables hold.
type contents struct {
	Items       map[int]item
	Side, Total int
}

// A workload is a seeded series of transactions for each writer.
type workload struct {
	seed    uint64
	created atomic.Bool
	// For each writer, the last step that was acknowledged as durable, and the last begun.
	durable, begun [writers]atomic.Int64
	commits        atomic.Int64
}

// bounds is what a fault may leave.
type bounds struct {
	created     bool
	least, most [writers]int
}

// during returns the bounds for a copy of the data that is made during a call.
func (w *workload) during(copyData func()) (b bounds) {
	b.created = w.created.Load()
	for i := range writers {
		b.least[i] = int(w.durable[i].Load())
	}
	copyData()
	for i := range writers {
		b.most[i] = int(w.begun[i].Load())
	}
	return b
}

func (w *workload) now() bounds { return w.during(func() {}) }

// resume carries on from steps that were found after a fault.
func (w *workload) resume(b bounds) {
	w.created.Store(b.created)
	for i := range writers {
		w.durable[i].Store(int64(b.least[i]))
		w.begun[i].Store(int64(b.most[i]))
	}
}

// transaction returns the statements of a step, and applies them to c.
func (w *workload) transaction(writer, step int, c *contents) []string {
	random := rand.New(rand.NewPCG(w.seed, uint64(step*writers+writer)))
	var statements []string
	if writer == 0 {
		statements, c.Side = changeSchema(random, step), step
	} else {
		for range 1 + random.IntN(3) {
			statements = append(statements, changeRows(random, writer, c.Items))
			if random.IntN(4) == 0 {
				statements = append(statements, "SAVEPOINT s", changeRows(random, writer, map[int]item{}), "ROLLBACK TO s")
			}
		}
	}
	if random.IntN(4) == 0 {
		statements = append(statements, "UPDATE shared SET total = total + 1")
		c.Total++
	}
	return append(statements, fmt.Sprintf("UPDATE progress SET step = %d WHERE writer = %d", step, writer))
}

func changeRows(random *rand.Rand, writer int, items map[int]item) string {
	count := 1 + random.IntN(1+random.IntN(keysEach/2))
	first, tag := writer*keysEach+random.IntN(keysEach-count+1), random.IntN(50)
	where := fmt.Sprintf(" WHERE id >= %d AND id < %d", first, first+count)
	switch random.IntN(5) {
	case 0:
		maps.DeleteFunc(items, func(id int, _ item) bool { return id >= first && id < first+count })
		return "DELETE FROM items" + where
	case 1:
		for id := first; id < first+count; id++ {
			if old, ok := items[id]; ok {
				items[id] = item{tag, old.Embedding}
			}
		}
		return fmt.Sprint("UPDATE items SET tag = ", tag, where)
	}
	var rows []string
	for id := first; id < first+count; id++ {
		items[id] = item{tag, randomVector(random)}
		rows = append(rows, fmt.Sprintf("(%d, %d, '%s')", id, tag, items[id].Embedding))
	}
	return "INSERT INTO items (id, tag, embedding) VALUES " + strings.Join(rows, ", ") +
		" ON CONFLICT (id) DO UPDATE SET tag = excluded.tag, embedding = excluded.embedding"
}

// randomVector now and then returns the one vector that many rows share.
func randomVector(random *rand.Rand) string {
	if random.IntN(20) == 0 {
		return "[1,1,1,1,1,1]"
	}
	n := random.Uint64()
	return fmt.Sprintf("[%d,%d,%d,%d,%d,%d]", n&255, n>>8&255, n>>16&255, n>>24&255, n>>32&255, n>>40&255)
}

func changeSchema(random *rand.Rand, step int) []string {
	fill := fmt.Sprintf("INSERT INTO side SELECT %d, ARRAY[n, n %% 3] FROM generate_series(1, 10) n", step)
	switch random.IntN(16) {
	case 0:
		return []string{"REINDEX INDEX items_embedding_idx", "REINDEX INDEX item_words", addFiller, removeFiller, "DELETE FROM side", fill}
	case 1, 2, 3, 4, 5, 6:
		return []string{"TRUNCATE side", fill}
	}
	return []string{"DROP TABLE side", "CREATE TABLE side (step int, embedding vector(2))", fill, "CREATE INDEX ON side USING hnsw (embedding vector_l2_ops)"}
}

// write runs the writers until enough says so, or each has met an error. It
// returns those errors.
func (w *workload) write(ctx context.Context, dsn string, enough func() bool) []error {
	errs := make([]error, writers)
	var group sync.WaitGroup
	for writer := range writers {
		group.Go(func() { errs[writer] = w.writeAs(ctx, dsn, writer, enough) })
	}
	group.Wait()
	return slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}

func (w *workload) writeAs(ctx context.Context, dsn string, writer int, enough func() bool) error {
	conn, err := pgconn.Connect(ctx, dsn)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	run := func(statements ...string) error {
		for _, sql := range statements {
			if err := conn.Exec(ctx, sql).Close(); err != nil {
				return fmt.Errorf("%.60s: %w", sql, err)
			}
		}
		return nil
	}
	random := rand.New(rand.NewPCG(^w.seed, uint64(w.commits.Load())*writers+uint64(writer)))
	for !enough() {
		step := int(w.begun[writer].Load()) + 1
		statements := w.transaction(writer, step, &contents{Items: map[int]item{}})
		begin, end, waits := "BEGIN", "COMMIT", true
		switch random.IntN(10) {
		case 0:
			end = "ROLLBACK"
		case 1:
			begin, waits = "BEGIN; SET LOCAL synchronous_commit = off", false
		}
		if err := run(append([]string{begin}, statements...)...); err != nil {
			return err
		}
		if end == "COMMIT" {
			w.begun[writer].Store(int64(step))
		}
		if err := run(end); err != nil {
			return err
		}
		w.commits.Add(1)
		if end == "COMMIT" && waits {
			w.durable[writer].Store(int64(step))
		}
		if writer == 0 {
			chores := []string{"CHECKPOINT", "CHECKPOINT", "SELECT pg_total_relation_size('items')", "VACUUM side", "SELECT"}
			if err := run(chores[random.IntN(len(chores))]); err != nil {
				return err
			}
		}
	}
	return nil
}

// upTo ends the writers after so many more transactions.
func (w *workload) upTo(transactions int) func() bool {
	goal := w.commits.Load() + int64(transactions)
	return func() bool { return w.commits.Load() >= goal }
}

func (w *workload) mustWrite(t *testing.T, dsn string, enough func() bool) {
	t.Helper()
	if errs := w.write(t.Context(), dsn, enough); len(errs) > 0 {
		t.Fatal(errs)
	}
}

func (w *workload) create(conn *harness.Conn) {
	if !w.created.Load() {
		conn.Run(schema)
		w.created.Store(true)
	}
}

// verify checks a database against the bounds, and returns the narrower ones
// that it shows: whatever has been seen after a recovery must stay.
func (w *workload) verify(t *testing.T, conn *harness.Conn, b bounds) bounds {
	t.Helper()
	if tables := conn.Text("SELECT count(*) FROM pg_class WHERE relkind = 'r' AND relname IN ('items', 'side', 'progress', 'shared')"); tables == "0" && !b.created {
		return bounds{}
	} else if tables != "4" {
		t.Fatalf("%s of the 4 tables exist", tables)
	}
	found, want := bounds{created: true}, contents{Items: map[int]item{}}
	for writer, text := range strings.Split(conn.Text("SELECT step FROM progress ORDER BY writer"), "\n") {
		var last int
		scan(t, text, "%d", &last)
		if last < b.least[writer] || last > b.most[writer] {
			t.Fatalf("writer %d is at step %d, but %d was acknowledged and %d begun", writer, last, b.least[writer], b.most[writer])
		}
		found.least[writer], found.most[writer] = last, last
		for step := range last {
			w.transaction(writer, step+1, &want)
		}
	}

	got := contents{Items: map[int]item{}}
	scan(t, conn.Text("SELECT coalesce(sum(step), 0) / 10, (SELECT total FROM shared) FROM side"), "%d|%d", &got.Side, &got.Total)
	// Through the graph, which must have every row, and no other.
	conn.Run("SET enable_seqscan = off")
	rows := strings.Fields(conn.Text("SELECT id, tag, embedding FROM items ORDER BY embedding <-> '[9,9,9,9,9,9]' LIMIT 1000"))
	for _, row := range rows {
		var id int
		var it item
		scan(t, row, "%d|%d|%s", &id, &it.Tag, &it.Embedding)
		got.Items[id] = it
	}
	if !maps.Equal(got.Items, want.Items) || got.Side != want.Side || got.Total != want.Total {
		t.Fatalf("at steps %v (-want +got):\n%.3000s", found.least, cmp.Diff(want, got))
	}
	conn.Expect(fmt.Sprintf("%d|%[1]d", len(rows)), "SELECT count(*), count(DISTINCT serial) FROM items")
	// And so must the posting lists.
	conn.Expect(conn.Text("SELECT id FROM items WHERE tag IN (7, 30) ORDER BY id"),
		"SELECT id FROM (SELECT id FROM items ORDER BY ('item tag' || tag::text) <@> 'tag7 tag30' LIMIT 1000) found ORDER BY id")
	conn.Expect(fmt.Sprint(len(rows)),
		"SELECT count(*) FROM (SELECT id FROM items WHERE id >= 0 ORDER BY embedding::sparsevec(6) <#> '{1:1}/6' LIMIT 1000) found")
	return found
}

func scan(t *testing.T, text, format string, into ...any) {
	t.Helper()
	if _, err := fmt.Sscanf(text, format, into...); err != nil {
		t.Fatalf("%q: %v", text, err)
	}
}
