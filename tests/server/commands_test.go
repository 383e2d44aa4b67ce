package server

import (
	"path/filepath"
	"testing"

	"yisql/tests/harness"
)

func TestCommands(t *testing.T) {
	server := harness.Start(t)
	unused := filepath.Join(t.TempDir(), "data")
	serve := func(flags ...string) []string {
		return append([]string{"serve", "--data", unused, "--listen", "127.0.0.1:0"}, flags...)
	}
	for want, args := range map[string][]string{
		"choose another port with --listen": serve("--listen", server.Address),
		"another yisql":                     serve("--data", server.Dir),
		"in use":                            {"check", "--data", server.Dir},
		"such as 256MB or 4GB":              serve("--memory", "4"),
		"must be less than --memory":        serve("--memory", "1GB", "--buffer-pool", "2GB"),
		"must be HOST:PORT":                 serve("--listen", "5433"),
		"choose a folder":                   serve("--data", writeFile(t, "file", nil)),
		"go together":                       serve("--tls-cert", "server.crt"),
		"yisql serve --help":                serve("--port", "1"),
		unused:                              {"check", "--data", unused},
	} {
		output, err := harness.Yisql(t, args...)
		if err == nil {
			t.Errorf("%v succeeded", args)
		}
		expectText(t, output, want)
	}
	for want, args := range map[string][]string{"kernels": {"version"}, "Examples:": {"serve", "--help"}} {
		output, err := harness.Yisql(t, args...)
		if err != nil {
			t.Error(args, err)
		}
		expectText(t, output, want)
	}
}

func TestBackup(t *testing.T) {
	server, restored := harness.Start(t), harness.New(t)
	conn := server.Connect()
	conn.Run(createItems)
	conn.Run("INSERT INTO items (embedding) SELECT ARRAY[n, n % 7, n % 11] FROM generate_series(1, 2000) n")
	conn.Run("BEGIN; DELETE FROM items WHERE id <= 1000")
	if output, err := harness.Yisql(t, "backup", "--dsn", server.DSN(), restored.Dir); err != nil {
		t.Fatal(err, output)
	}
	conn.Run("COMMIT")
	if _, err := harness.Yisql(t, "backup", "--dsn", server.DSN(), restored.Dir); err == nil {
		t.Error("a backup replaced another")
	}

	restored.Start()
	copied := restored.Connect()
	copied.Expect("2000", "SELECT count(*) FROM items")
	copied.Expect("5", "SELECT id FROM items ORDER BY embedding <-> '[5,5,5]' LIMIT 1")
	copied.Expect("t", "INSERT INTO items DEFAULT VALUES RETURNING id > 2000")
}
