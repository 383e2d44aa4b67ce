package importer

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

type options struct {
	dsn, table, index string
	types             map[string]string

	format, encoding, delimiter string
	columns, nulls              []string
	decimalComma, quotes        bool
}

// Command returns the command.
func Command() *cobra.Command {
	var o options
	command := &cobra.Command{
		Use:   "import --dsn URL --table NAME FILE...",
		Short: "Load files into a table",
		Long: `Load CSV, TSV, JSON Lines, Parquet, .npy, .fvecs and .bvecs files, gzipped or not,
into a table. Either every row is loaded or nothing changes.

If the table is missing it is created, with the files' column names in lower case and
with types and dimensions inferred. A bare matrix gets the columns id, counting from 1,
and embedding. What is ambiguous or damaged is refused with its file, line and cause.`,
		Example: `  yisql import --dsn postgres://postgres@127.0.0.1:5433 --table items --index cosine items.csv
  yisql import --dsn postgres://postgres@127.0.0.1:5433 --table images part-*.npy
  yisql import --dsn postgres://postgres@127.0.0.1:5433 --table notes --encoding windows-1251 --type zip=text notes.tsv.gz`,
		RunE: func(command *cobra.Command, paths []string) error {
			if err := o.validate(paths); err != nil {
				return err
			}
			job := &job{options: &o, paths: paths, display: newDisplay(command.ErrOrStderr())}
			return job.run(command.Context(), command.OutOrStdout())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.dsn, "dsn", "", "the `URL` of the server")
	flags.StringVar(&o.table, "table", "", "the table's `name`, as in SQL: items, app.items or '\"Items\"'")
	flags.StringVar(&o.index, "index", "", "also build a vector index for this `distance`: "+choices(operatorClasses))
	flags.StringToStringVar(&o.types, "type", nil, "give a new table's column a type, as `column=type`")
	flags.StringVar(&o.format, "format", "", "the files' `format`, if their names do not tell: "+choices(formats))
	flags.StringVar(&o.encoding, "encoding", "", "the `name` of the text's encoding, such as windows-1251 or shift_jis")
	flags.StringVar(&o.delimiter, "delimiter", "", "the `character` between fields, or \"tab\" (default: detected)")
	flags.StringSliceVar(&o.columns, "columns", nil, "column `names` for CSV or TSV that has no header")
	flags.StringSliceVar(&o.nulls, "null", nil, "`words` that mean NULL in CSV or TSV, such as NA")
	flags.BoolVar(&o.decimalComma, "decimal-comma", false, "numbers in CSV or TSV are written as 1.234,5")
	flags.BoolVar(&o.quotes, "quotes", true, "fields may be quoted; with --quotes=false a \" is an ordinary character")
	return command
}

func choices[V any](m map[string]V) string {
	return strings.Join(slices.Sorted(maps.Keys(m)), ", ")
}

func (o *options) validate(paths []string) error {
	if o.delimiter == "tab" || o.delimiter == `\t` {
		o.delimiter = "\t"
	}
	switch {
	case o.dsn == "":
		return errors.New("--dsn is required, as in --dsn postgres://postgres@127.0.0.1:5433")
	case o.table == "":
		return errors.New("--table is required")
	case len(paths) == 0:
		return errors.New("name at least one file to import")
	case o.index != "" && operatorClasses[o.index] == "":
		return fmt.Errorf("--index is %q, and must be one of %s", o.index, choices(operatorClasses))
	case o.format != "" && formats[o.format] == nil:
		return fmt.Errorf("--format is %q, and must be one of %s", o.format, choices(formats))
	case len(o.delimiter) > 1 || strings.ContainsAny(o.delimiter, "\"\r\n"):
		return errors.New("--delimiter must be one ASCII character, and not a quote or a line end")
	}
	types := map[string]string{}
	for name, typeName := range o.types {
		typeName = strings.ToLower(strings.TrimSpace(typeName))
		if !plainType.MatchString(typeName) {
			return fmt.Errorf("--type %s: %q is not the name of a type", name, typeName)
		}
		types[columnName(name)] = typeName
	}
	o.types = types
	return nil
}
