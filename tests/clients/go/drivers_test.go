package drivers

import (
	"database/sql"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	_ "github.com/jackc/pgx/v5/stdlib"
	_ "github.com/lib/pq"
	"github.com/pgvector/pgvector-go"
	pgxvector "github.com/pgvector/pgvector-go/pgx"
)

// Item i lies at (i, 0, 1), so neighbours are known.
const (
	schema = `
		CREATE EXTENSION IF NOT EXISTS vector;
		DROP TABLE IF EXISTS items;
		CREATE TABLE items (id bigint PRIMARY KEY, category int NOT NULL, embedding vector(3));
		CREATE INDEX ON items USING hnsw (embedding vector_l2_ops)`
	insert    = "INSERT INTO items VALUES ($1, $2, $3)"
	search    = "SELECT id FROM items WHERE category <= $1 ORDER BY embedding <-> $2 LIMIT $3"
	update    = "UPDATE items SET embedding = $1 WHERE id = $2 RETURNING embedding"
	remove    = "DELETE FROM items WHERE id IN ($1, $2)"
	indexScan = "Index Scan using items_embedding_idx"
)

var target = pgvector.NewVector([]float32{10.25, 0, 1})

func item(i int) []any { return []any{i, i % 3, pgvector.NewVector([]float32{float32(i), 0, 1})} }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expect(t *testing.T, want, got any) {
	t.Helper()
	if !reflect.DeepEqual(want, got) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestPgx(t *testing.T) {
	for _, mode := range []pgx.QueryExecMode{
		pgx.QueryExecModeCacheStatement, pgx.QueryExecModeCacheDescribe, pgx.QueryExecModeDescribeExec,
		pgx.QueryExecModeExec, pgx.QueryExecModeSimpleProtocol,
	} {
		t.Run(mode.String(), func(t *testing.T) {
			config, err := pgx.ParseConfig(os.Getenv("DATABASE_URL"))
			check(t, err)
			config.DefaultQueryExecMode = mode
			conn, err := pgx.ConnectConfig(t.Context(), config)
			check(t, err)
			defer conn.Close(t.Context())
			_, err = conn.Exec(t.Context(), schema)
			check(t, err)
			check(t, pgxvector.RegisterTypes(t.Context(), conn))
			lifeOfATable(t, conn)
			valuesComeBackUnchanged(t, conn)
		})
	}
}

func lifeOfATable(t *testing.T, conn *pgx.Conn) {
	ctx := t.Context()
	var batch pgx.Batch
	for i := 1; i <= 100; i++ {
		batch.Queue(insert, item(i)...)
	}
	check(t, conn.SendBatch(ctx, &batch).Close())
	_, err := conn.CopyFrom(ctx, pgx.Identifier{"items"}, []string{"id", "category", "embedding"},
		pgx.CopyFromSlice(200, func(n int) ([]any, error) { return item(101 + n), nil }))
	check(t, err)

	column := func(sql string, category int) []any {
		rows, _ := conn.Query(ctx, sql, category, target, 3)
		values, err := pgx.CollectRows(rows, pgx.RowTo[any])
		check(t, err)
		return values
	}
	expect(t, []any{int64(10), int64(11), int64(9)}, column(search, 2))
	expect(t, []any{int64(9), int64(12), int64(6)}, column(search, 0))
	expect(t, true, slices.ContainsFunc(column("EXPLAIN "+search, 2), func(line any) bool {
		return strings.Contains(line.(string), indexScan)
	}))

	var moved pgvector.Vector
	check(t, conn.QueryRow(ctx, update, target, 200).Scan(&moved))
	expect(t, target, moved)
	tag, err := conn.Exec(ctx, remove, 10, 11)
	check(t, err)
	expect(t, "DELETE 2", tag.String())
	expect(t, []any{int64(200), int64(9), int64(12)}, column(search, 2))
}

func valuesComeBackUnchanged(t *testing.T, conn *pgx.Conn) {
	for typeName, value := range map[string]any{
		"int8": int64(1) << 62, "float4": float32(0.1), "text": `it's "é" \`, "bytea": []byte{0, 255},
		"timestamp": time.Date(2024, 2, 29, 1, 2, 3, 456789000, time.UTC), "interval": -90 * time.Minute,
		"text[]": []string{"a,b", "NULL", ""}, "float8[]": []float64{0.1, 1e300},
		"halfvec": pgvector.NewHalfVector([]float32{1.5, -2}), "sparsevec": pgvector.NewSparseVector([]float32{0, 2, 0}),
	} {
		echo := reflect.New(reflect.TypeOf(value))
		check(t, conn.QueryRow(t.Context(), "SELECT $1::"+typeName, value).Scan(echo.Interface()))
		expect(t, value, echo.Elem().Interface())
	}
}

func TestDatabaseSQL(t *testing.T) {
	for _, driver := range []string{"pgx", "postgres"} {
		t.Run(driver, func(t *testing.T) {
			db, err := sql.Open(driver, os.Getenv("DATABASE_URL")+"?sslmode=disable")
			check(t, err)
			defer db.Close()
			_, err = db.Exec(schema)
			check(t, err)

			tx, err := db.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelRepeatableRead})
			check(t, err)
			statement, err := tx.Prepare(insert)
			check(t, err)
			for i := 1; i <= 300; i++ {
				_, err = statement.Exec(item(i)...)
				check(t, err)
			}
			check(t, tx.Commit())

			column := func(sql string, category int) string {
				rows, err := db.Query(sql, category, target, 3)
				check(t, err)
				var values []string
				for rows.Next() {
					values = append(values, "")
					check(t, rows.Scan(&values[len(values)-1]))
				}
				check(t, rows.Err())
				return strings.Join(values, " ")
			}
			expect(t, "10 11 9", column(search, 2))
			expect(t, "9 12 6", column(search, 0))
			expect(t, true, strings.Contains(column("EXPLAIN "+search, 2), indexScan))

			var moved pgvector.Vector
			check(t, db.QueryRow(update, target, 200).Scan(&moved))
			expect(t, target, moved)
			_, err = db.Exec(remove, 10, 11)
			check(t, err)
			expect(t, "200 9 12", column(search, 2))
		})
	}
}
