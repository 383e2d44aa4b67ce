// Command yisql is a vector database that speaks PostgreSQL's protocol and
// pgvector's SQL.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"yisql/cmd/yisql/internal/backup"
	"yisql/cmd/yisql/internal/bench"
	"yisql/cmd/yisql/internal/check"
	"yisql/cmd/yisql/internal/importer"
	"yisql/cmd/yisql/internal/serve"
	"yisql/cmd/yisql/internal/shard"
	"yisql/cmd/yisql/internal/temp"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/version"
)

func main() {
	root := &cobra.Command{
		Use:           "yisql",
		Short:         "A vector database that speaks PostgreSQL's protocol and pgvector's SQL",
		Example:       "  yisql serve\n  psql -h 127.0.0.1 -p 5433 -U postgres",
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		serve.Command(),
		serve.FoundCommand(),
		temp.Command(),
		backup.Command(),
		backup.RestoreCommand(),
		check.Command(),
		importer.Command(),
		bench.Command(),
		shard.Command(),
		version.Command(),
	)
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w\nSee '%s --help'", err, command.CommandPath())
	})

	// The first signal asks the command to stop; a second one kills it.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	err := root.ExecuteContext(ctx)
	if exit, ok := errors.AsType[*temp.Exit](err); ok {
		if exit.Cause != nil {
			report(exit.Cause)
		}
		os.Exit(exit.Status)
	}
	if err != nil {
		report(err)
		os.Exit(1)
	}
}

func report(err error) {
	fmt.Fprintln(os.Stderr, "yisql:", err)
	if e, ok := errors.AsType[*pgerr.Error](err); ok {
		for _, line := range []string{e.Detail, e.Hint} {
			if line != "" {
				fmt.Fprintln(os.Stderr, line)
			}
		}
	}
}
