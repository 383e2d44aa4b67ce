// Package backup has "yisql backup" and "yisql restore". The first is an ordinary client: the
// server streams the files of a consistent copy as rows, and the command writes
// them on its own side, so no SQL ever names a path on the server.
package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/spf13/cobra"
)

const defaultDSN = "postgres://postgres@127.0.0.1:5433/postgres"

// Command returns the command.
func Command() *cobra.Command {
	var dsn string
	command := &cobra.Command{
		Use:   "backup [--dsn URL] FOLDER",
		Short: "Copy a running server's data into a new folder",
		Long: `Copy all the databases of a running server, as of one moment, into a new folder on
this machine. "yisql serve --data FOLDER" opens the copy as it is. The folder appears
only once the copy is whole and on disk. The role must be a superuser; its password
may come from PGPASSWORD or ~/.pgpass.`,
		Example: "  yisql backup ./monday\n  yisql backup --dsn postgres://postgres@db.example.com:5433 /backups/monday",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one folder for the copy, as in: yisql backup ./monday")
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			size, err := run(command.Context(), cmp.Or(dsn, os.Getenv("YISQL_DSN"), defaultDSN), args[0])
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(command.OutOrStdout(), "Copied %.1f MB to %s\n", float64(size)/(1<<20), args[0])
			return err
		},
	}
	command.Flags().StringVar(&dsn, "dsn", "", "the server's `URL` (also YISQL_DSN; default "+defaultDSN+")")
	return command
}

func run(ctx context.Context, dsn, path string) (size int64, err error) {
	conn, err := pgx.Connect(ctx, dsn)
	if err != nil {
		return 0, err
	}
	defer conn.Close(ctx)
	target, err := newFolder(path)
	if err != nil {
		return 0, err
	}
	defer target.discard()

	var name string
	var chunk pgtype.DriverBytes
	rows, _ := conn.Query(ctx, "SELECT path, data FROM yi_backup()")
	if _, err := pgx.ForEachRow(rows, []any{&name, &chunk}, func() error {
		size += int64(len(chunk))
		return target.Append(name, chunk)
	}); err != nil {
		return 0, fmt.Errorf("the backup failed, and nothing was kept: %w", err)
	}
	return size, target.publish()
}
