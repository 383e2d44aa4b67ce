// This program stores a few colours as vectors, and finds those nearest to orange.
//
//	go run ./examples/go
//
// DATABASE_URL names the server, if it is not on localhost:5432.
package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"os"

	"github.com/jackc/pgx/v5"
)

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	conn, err := pgx.Connect(ctx, cmp.Or(os.Getenv("DATABASE_URL"), "postgres://postgres@localhost/postgres"))
	if err != nil {
		return err
	}
	defer conn.Close(ctx)

	_, err = conn.Exec(ctx, `
		CREATE EXTENSION IF NOT EXISTS vector;
		CREATE TABLE IF NOT EXISTS colours (name text PRIMARY KEY, rgb vector(3));
		CREATE INDEX IF NOT EXISTS colours_rgb ON colours USING hnsw (rgb vector_l2_ops)`)
	if err != nil {
		return err
	}

	// A slice travels as real[], which casts to vector. With pgvector-go it needs no cast.
	var batch pgx.Batch
	for name, rgb := range map[string][]float32{
		"red": {255, 0, 0}, "gold": {255, 215, 0}, "coral": {255, 127, 80}, "teal": {0, 128, 128}, "navy": {0, 0, 128},
	} {
		batch.Queue("INSERT INTO colours VALUES ($1, $2::real[]) ON CONFLICT (name) DO UPDATE SET rgb = excluded.rgb", name, rgb)
	}
	if err := conn.SendBatch(ctx, &batch).Close(); err != nil {
		return err
	}

	orange := []float32{255, 165, 0}
	rows, _ := conn.Query(ctx, "SELECT name, rgb <-> $1::real[]::vector AS distance FROM colours ORDER BY distance LIMIT 3", orange)
	var name string
	var distance float64
	_, err = pgx.ForEachRow(rows, []any{&name, &distance}, func() error {
		fmt.Printf("%-6s %5.1f\n", name, distance)
		return nil
	})
	return err
}
