// Package check is the "yisql check" command, which verifies the data folder
// of a server that is not running.
package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"yisql/executor"
)

// Command returns the command.
func Command() *cobra.Command {
	var dir string
	command := &cobra.Command{
		Use:   "check",
		Short: "Verify a data folder",
		Long: `Verify the data folder of a server that is stopped: checksums, block bitmaps, that
every vector can be reached in its graph, and that the indexes agree with the rows.
The exit status is 0 only if all is well. A folder that was not closed cleanly is
recovered first, as "yisql serve" would. To check a running server, check a backup.`,
		Example: "  yisql check --data ./yisql-data",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			log := zerolog.New(zerolog.ConsoleWriter{Out: command.ErrOrStderr(), NoColor: true}).Level(zerolog.WarnLevel).With().Timestamp().Logger()
			if err := run(command.Context(), dir, log); err != nil {
				return fmt.Errorf("%s: %w", dir, err)
			}
			_, err := fmt.Fprintf(command.OutOrStdout(), "%s: ok\n", dir)
			return err
		},
	}
	command.Flags().StringVar(&dir, "data", cmp.Or(os.Getenv("YISQL_DATA"), "./yisql-data"), "the data `folder` (also YISQL_DATA)")
	return command
}

func run(ctx context.Context, dir string, log zerolog.Logger) error {
	engine, err := executor.Open(executor.Config{Dir: dir, MustExist: true, Log: log})
	if err != nil {
		return err
	}
	return errors.Join(engine.Check(ctx), engine.Close())
}
