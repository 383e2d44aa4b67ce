package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"

	"yisql/internal/base/infile"
)

// A job is one use of the command.
type job struct {
	*options
	paths   []string
	sizes   map[string]int64
	total   int64
	display *display
	summary []string
}

func (j *job) run(ctx context.Context, stdout io.Writer) error {
	name, err := quoteTableName(j.table)
	if err != nil {
		return err
	}
	if err := j.measureFiles(); err != nil {
		return err
	}
	conn, err := connect(ctx, j.dsn)
	if err != nil {
		return err
	}
	defer conn.Close(context.Background()) // which rolls back
	tx, err := conn.Begin(ctx)
	if err != nil {
		return err
	}
	err = j.load(ctx, tx, name)
	j.display.finish()
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	if err != nil {
		return fmt.Errorf("nothing was imported: %w", withDetail(err))
	}
	if err := tx.Commit(context.WithoutCancel(ctx)); err != nil {
		return fmt.Errorf("committing: %w", withDetail(err))
	}
	_, err = fmt.Fprintln(stdout, strings.Join(j.summary, "\n"))
	return err
}

func (j *job) measureFiles() error {
	j.sizes = map[string]int64{}
	for _, path := range j.paths {
		info, err := os.Stat(path)
		if err != nil {
			return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
		}
		if !info.Mode().IsRegular() {
			return fmt.Errorf("%s is a folder or a pipe; name files, which can be read twice", path)
		}
		if _, repeated := j.sizes[path]; repeated {
			return fmt.Errorf("%s is named twice", path)
		}
		j.sizes[path] = info.Size()
		j.total += info.Size()
	}
	return nil
}

func connect(ctx context.Context, dsn string) (*pgx.Conn, error) {
	config, err := pgx.ParseConfig(dsn)
	if err != nil {
		return nil, err
	}
	config.RuntimeParams["client_encoding"] = "UTF8"
	// An interrupted index build must end on the server too.
	config.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
		return &pgconn.CancelRequestContextWatcherHandler{Conn: conn, DeadlineDelay: 5 * time.Second}
	}
	return pgx.ConnectConfig(ctx, config)
}

func withDetail(err error) error {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.Detail+refusal.Hint != "" {
		return fmt.Errorf("%w\n%s", err, strings.TrimSpace(refusal.Detail+" "+refusal.Hint))
	}
	return err
}

func (j *job) load(ctx context.Context, tx pgx.Tx, name string) error {
	t, s, err := j.prepareTable(ctx, tx, name)
	if err != nil {
		return err
	}
	var indexed *column
	if j.index != "" {
		if indexed, err = t.vectorColumn(); err != nil {
			return fmt.Errorf("--index: %w", err)
		}
	}
	c, err := newCopier(ctx, tx, t, s)
	if err != nil {
		return err
	}
	j.display.start("Loading", j.total)
	var rows int64
	for _, path := range j.paths {
		copied, err := j.copyFile(ctx, tx.Conn().PgConn(), c, path)
		if err != nil {
			return err
		}
		rows += copied
	}
	j.say("Imported %s into %s", countOf(rows, "row"), t.name)
	if c.vectorless > 0 {
		j.display.note("%s had no vector, and a search will not find those", countOf(int64(c.vectorless), "row"))
	}
	if indexed != nil {
		j.display.start("Building the index", -1)
		built, err := t.index(ctx, tx, indexed, j.index)
		if err != nil {
			return fmt.Errorf("building the index: %w", err)
		}
		j.say("%s an index on %s for %s distance", map[bool]string{true: "Built", false: "There is already"}[built], quote(indexed.name), j.index)
	}
	_, err = tx.Exec(ctx, "ANALYZE "+t.name)
	return err
}

// prepareTable surveys the files, and creates the table if it is missing.
func (j *job) prepareTable(ctx context.Context, tx pgx.Tx, name string) (*table, *survey, error) {
	t, err := findTable(ctx, tx, name)
	if err != nil {
		return nil, nil, err
	}
	exists := len(t.columns) > 0
	j.display.start("Reading", j.total)
	s, err := j.survey(ctx, !exists)
	if err != nil {
		return nil, nil, err
	}
	if exists {
		if len(j.types) > 0 {
			j.display.note("%s exists, so its own types hold, and not those of --type", t.name)
		}
		return t, s, nil
	}
	if err := t.design(s, j.types); err != nil {
		return nil, nil, err
	}
	for _, e := range s.columns {
		if c := t.column(e.name); c.inferred && c.family == "text" && e.count[localDateKind] > e.count[textKind] {
			j.display.note("column %q is kept as text: its dates are not written like 2024-01-31", e.name)
		} else if c.inferred && c.family == "bigint" && e.hasFloatIDs() {
			j.display.note("column %q is taken for whole numbers, though they are written like 1.0", e.name)
		}
	}
	if !slices.ContainsFunc(t.columns, (*column).isVector) {
		j.display.note("no column holds vectors; a vector is one field, like [0.1, 0.2]")
	}
	j.say("Created %s", t.definition())
	return t, s, t.create(ctx, tx)
}

func (j *job) say(format string, args ...any) {
	j.summary = append(j.summary, fmt.Sprintf(format, args...))
}

func countOf(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// read visits the records of a file. Its errors start with the path.
func (j *job) read(ctx context.Context, path string, visit func(r record, sparse bool) error) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%s: %w", path, err)
		}
	}()
	file, err := infile.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	defer j.display.endFile(j.sizes[path])
	in := input{options: j.options, file: file, kind: j.format}
	in.note = func(format string, args ...any) { j.display.note("%s: %s", path, fmt.Sprintf(format, args...)) }
	if in.kind == "" {
		if in.kind, err = detectFormat(file); err != nil {
			return err
		}
	}
	records, err := formats[in.kind](in)
	for count := 0; err == nil; count++ {
		var r record
		r, err = records.next()
		if errors.Is(err, io.EOF) && count == 0 {
			return errors.New("the file holds no rows")
		} else if err == nil {
			j.display.advance(min(file.Progress(), j.sizes[path]))
			err = cmp.Or(ctx.Err(), visit(r, records.sparse))
		}
	}
	if err == io.EOF || err == errEnough { //nolint:errorlint // wrapped, they would be a failure with a cause
		return nil
	}
	return err
}
