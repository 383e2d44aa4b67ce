//go:build integration

// An integration test for "go test". Run it with a throwaway server:
//
//	yisql temp -- go test -tags integration ./examples/testing
package nearest_test

import (
	"context"
	"os"
	"testing"

	"github.com/jackc/pgx/v5"
)

// connect gives a test a table of its own, in a transaction that is never committed.
func connect(t *testing.T) *pgx.Conn {
	url := os.Getenv("DATABASE_URL")
	if url == "" {
		t.Fatal(`DATABASE_URL is not set: run the tests under "yisql temp"`)
	}
	conn, err := pgx.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	_, err = conn.Exec(t.Context(), `
		BEGIN;
		CREATE EXTENSION IF NOT EXISTS vector;
		CREATE TABLE items (name text PRIMARY KEY, embedding vector(2));
		CREATE INDEX ON items USING hnsw (embedding vector_l2_ops);
		INSERT INTO items VALUES ('near', '[1,1]'), ('far', '[9,9]')`)
	if err != nil {
		t.Fatal(err)
	}
	return conn
}

func nearest(t *testing.T, conn *pgx.Conn, vector string) (name string) {
	err := conn.QueryRow(t.Context(), "SELECT name FROM items ORDER BY embedding <-> $1 LIMIT 1", vector).Scan(&name)
	if err != nil {
		t.Fatal(err)
	}
	return name
}

func TestTheNearestComesFirst(t *testing.T) {
	if got := nearest(t, connect(t), "[0,0]"); got != "near" {
		t.Errorf("got %q", got)
	}
}

func TestADeletedItemIsNotFound(t *testing.T) {
	conn := connect(t)
	if _, err := conn.Exec(t.Context(), "DELETE FROM items WHERE name = 'near'"); err != nil {
		t.Fatal(err)
	}
	if got := nearest(t, conn, "[0,0]"); got != "far" {
		t.Errorf("got %q", got)
	}
}
