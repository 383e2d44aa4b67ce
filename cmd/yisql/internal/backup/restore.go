package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"yisql/internal/store/archive"
)

type restoreOptions struct {
	archive, data, to string
	list              bool
}

// RestoreCommand returns the "yisql restore" command.
func RestoreCommand() *cobra.Command {
	var o restoreOptions
	command := &cobra.Command{
		Use:   "restore --archive PLACE --data FOLDER [--to TIME]",
		Short: "Make a new data folder from an archive, as of any moment",
		Long: `Make a new data folder from the archive that "yisql serve --archive" keeps. It holds
all that was committed by the moment given, or else all that the archive has. The
folder appears only once it is whole and on disk. The server may go on running.`,
		Example: `  yisql restore --archive /backups/yisql --list
  yisql restore --archive /backups/yisql --data ./restored
  yisql restore --archive s3://backups/yisql --data ./restored --to 2026-03-14T09:26:53Z`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return o.run(command.Context(), command.OutOrStdout())
		},
	}
	f := command.Flags()
	f.SortFlags = false
	f.StringVar(&o.archive, "archive", "", "the archive's `place`: a folder or s3://bucket/prefix (also YISQL_ARCHIVE)")
	f.StringVar(&o.data, "data", "", "the `folder` to make")
	f.StringVar(&o.to, "to", "", "the `time` to restore to, in RFC 3339 (default the latest)")
	f.BoolVar(&o.list, "list", false, "only print the periods that can be restored")
	return command
}

func (o *restoreOptions) run(ctx context.Context, stdout io.Writer) error {
	place := cmp.Or(o.archive, os.Getenv("YISQL_ARCHIVE"))
	switch {
	case place == "":
		return errors.New("name the archive with --archive")
	case o.list && (o.data != "" || o.to != ""):
		return errors.New("--list restores nothing, so it takes no --data or --to")
	case !o.list && o.data == "":
		return errors.New("name a new folder with --data, or ask what can be restored with --list")
	}
	source, err := archive.At(place)
	if err != nil {
		return err
	}
	if o.list {
		return list(ctx, source, stdout)
	}
	return o.restore(ctx, source, stdout)
}

func list(ctx context.Context, source *archive.Archive, stdout io.Writer) error {
	spans, err := source.Spans(ctx)
	if err != nil {
		return err
	}
	for i, span := range spans {
		if i > 0 {
			fmt.Fprintln(stdout, "(a gap)")
		}
		fmt.Fprintln(stdout, archive.Stamp(span.From), "to", archive.Stamp(span.To))
	}
	return nil
}

func (o *restoreOptions) restore(ctx context.Context, source *archive.Archive, stdout io.Writer) (err error) {
	var moment time.Time
	if o.to != "" {
		moment, err = time.Parse(time.RFC3339, o.to)
		if err != nil || moment.IsZero() {
			return fmt.Errorf("--to must be a time with its zone, such as 2026-03-14T09:26:53Z or 2026-03-14T10:26:53.5+01:00, not %q", o.to)
		}
	}
	target, err := newFolder(o.data)
	if err != nil {
		return err
	}
	defer target.discard()
	restored, err := source.Restore(ctx, moment, target)
	if err != nil {
		return fmt.Errorf("nothing was restored: %w", err)
	}
	if err := target.publish(); err != nil {
		return err
	}
	fmt.Fprintf(stdout, "Restored %s as of %s\n", o.data, archive.Stamp(restored.AsOf))
	if restored.AtEnd && o.to != "" {
		fmt.Fprintln(stdout, "The archive ends there: either nothing changed afterwards, or the changes were not archived.")
	}
	return nil
}
