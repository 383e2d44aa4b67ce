package frameworks

import (
	"database/sql"
	"os"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestGoose(t *testing.T) {
	db, err := sql.Open("pgx", os.Getenv("DATABASE_URL"))
	check(t, err)
	defer db.Close()
	expect := func(want, query string) {
		t.Helper()
		var got string
		check(t, db.QueryRow(query).Scan(&got))
		if got != want {
			t.Errorf("%s: got %s, want %s", query, got, want)
		}
	}
	locker, err := lock.NewPostgresSessionLocker()
	check(t, err)
	migrations, err := goose.NewProvider(goose.DialectPostgres, db, os.DirFS("migrations"), goose.WithSessionLocker(locker))
	check(t, err)

	_, err = migrations.Up(t.Context())
	check(t, err)
	expect("2", "SELECT max(version_id) FROM goose_db_version")
	expect("{10,11,9}", "SELECT array(SELECT id FROM items ORDER BY embedding <-> '[10.25,0,1]' LIMIT 3)::text")

	_, err = migrations.DownTo(t.Context(), 0)
	check(t, err)
	expect("true", "SELECT to_regclass('items') IS NULL")
}
