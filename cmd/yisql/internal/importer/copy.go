package importer

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// A copier turns records into lines of COPY.
type copier struct {
	table     string
	columns   []*column
	positions map[string]int // in columns, by the files' names
	// lastID is for a bare matrix, if the table's id has no default.
	lastID *int64

	values     []cell
	vectorless int // rows with NULL in a vector column
}

func newCopier(ctx context.Context, tx pgx.Tx, t *table, s *survey) (*copier, error) {
	c := &copier{table: t.name, positions: map[string]int{}}
	if s.bare {
		vector, err := t.vectorColumn()
		if err != nil {
			return nil, err
		}
		c.columns = []*column{vector}
		if id := t.column(idColumn); id != nil && !id.hasDefault && (id.family == "bigint" || id.family == "integer") {
			c.columns, c.lastID = append(c.columns, id), new(int64)
			return c, tx.QueryRow(ctx, fmt.Sprintf("SELECT coalesce(max(%s), 0) FROM %s", quote(id.name), t.name)).Scan(c.lastID)
		}
		return c, nil
	}
	for i, e := range s.columns {
		target := t.column(e.name)
		if target == nil {
			return nil, fmt.Errorf("the files have a column %q, which is not in %s", e.name, t.definition())
		}
		c.columns, c.positions[e.name] = append(c.columns, target), i
	}
	return c, nil
}

func (c *copier) appendLine(b []byte, r record) (_ []byte, err error) {
	c.values = append(c.values[:0], make([]cell, len(c.columns))...)
	if r.names == nil {
		c.values[0] = r.cells[0]
	}
	if c.lastID != nil {
		*c.lastID++
		c.values[1] = cell{kind: integerKind, number: strconv.FormatInt(*c.lastID, 10)}
	}
	for i, name := range r.names {
		position, ok := c.positions[name]
		if !ok {
			return nil, errors.New("the file changed while it was being read")
		}
		c.values[position] = r.cells[i]
	}
	vectorless := false
	for i, column := range c.columns {
		if b, err = column.appendValue(b, c.values[i]); err != nil {
			return nil, err
		}
		b = append(b, '\t')
		vectorless = vectorless || column.isVector() && c.values[i].kind == nullKind
	}
	if vectorless {
		c.vectorless++
	}
	b[len(b)-1] = '\n'
	return b, nil
}

// copyFile loads one file, and returns the number of its rows.
func (j *job) copyFile(ctx context.Context, conn *pgconn.PgConn, c *copier, path string) (int64, error) {
	var names []string
	for _, column := range c.columns {
		names = append(names, quote(column.name))
	}
	reader, writer := io.Pipe()
	written := make(chan error, 1)
	go func() {
		err := j.writeLines(ctx, writer, c, path)
		writer.CloseWithError(err)
		written <- err
	}()
	tag, err := conn.CopyFrom(ctx, reader, fmt.Sprintf("COPY %s (%s) FROM STDIN", c.table, strings.Join(names, ", ")))
	_ = reader.Close() // stops the writer
	if cause := <-written; cause != nil && !errors.Is(cause, io.ErrClosedPipe) {
		return 0, cause
	}
	if err != nil {
		return 0, j.locate(ctx, path, err)
	}
	return tag.RowsAffected(), nil
}

func (j *job) writeLines(ctx context.Context, out io.Writer, c *copier, path string) error {
	buffered := bufio.NewWriterSize(out, 64<<10)
	var line []byte
	err := j.read(ctx, path, func(r record, _ bool) (err error) {
		if line, err = c.appendLine(line[:0], r); err != nil {
			return r.place.errorf("%w", err)
		}
		_, err = buffered.Write(line)
		return err
	})
	if err != nil {
		return err
	}
	for _, column := range c.columns {
		if column.rounded {
			j.display.note("column %q has 64-bit numbers, which were rounded to fit the type %s", column.name, column.family)
		}
	}
	return buffered.Flush()
}

var copyContext = regexp.MustCompile(`COPY .*?, line (\d+)(?:, (column [^:]+))?`)

// locate puts a place in the file to a refusal that counts the lines of COPY.
func (j *job) locate(ctx context.Context, path string, err error) error {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	if !ok || !copyContext.MatchString(refusal.Where) {
		return fmt.Errorf("%s: %w", path, err)
	}
	match := copyContext.FindStringSubmatch(refusal.Where)
	if match[2] != "" {
		err = fmt.Errorf("%s: %w", match[2], err)
	}
	remaining, _ := strconv.Atoi(match[1])
	located := j.read(ctx, path, func(r record, _ bool) error {
		remaining--
		if remaining > 0 {
			return nil
		}
		return r.place.errorf("%w", err)
	})
	if !errors.Is(located, refusal) {
		return fmt.Errorf("%s: %w", path, err)
	}
	return located
}
