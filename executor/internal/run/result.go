package run

import (
	"context"
	"strconv"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Result is what starting a statement leaves to be sent.
type Result struct {
	Tag string
	// Rows is nil if there are none. They are counted in the tag if Counted is set,
	// and only counted if Silent is.
	Rows            Rows
	Counted, Silent bool
}

// Rows yields rows, each valid until the next. It may be closed twice.
type Rows interface {
	Next(context.Context) (row []types.Value, ok bool, err error)
	Close()
}

// Done returns the result of a statement that has no rows.
func Done(tag string, err error) (Result, error) { return Result{Tag: tag}, err }

// Listed returns the result of a statement whose few rows are known at once.
func Listed(tag string, rows ...[]types.Value) Result {
	return Result{Tag: tag, Rows: &listedRows{rows}}
}

// QueryResult returns the result of a query that runs in cursor.
func QueryResult(q *plan.Query, cursor *Cursor) Result {
	return Result{Tag: q.Verb, Rows: cursor, Counted: true, Silent: q.ResultColumns() == nil}
}

// Completion returns the command tag, once that many rows have come.
func (r *Result) Completion(rows int64) string {
	if !r.Counted {
		return r.Tag
	}
	buffer := append(make([]byte, 0, 32), r.Tag...)
	if r.Tag == "INSERT" {
		buffer = append(buffer, " 0"...)
	}
	return string(strconv.AppendInt(append(buffer, ' '), rows, 10))
}

type listedRows struct {
	rows [][]types.Value
}

func (l *listedRows) Next(context.Context) ([]types.Value, bool, error) {
	if len(l.rows) == 0 {
		return nil, false, nil
	}
	row := l.rows[0]
	l.rows = l.rows[1:]
	return row, true, nil
}

func (l *listedRows) Close() { l.rows = nil }

// Drain passes each row to sink, and counts them.
func Drain(ctx context.Context, rows Rows, sink Sink) (count int64, _ error) {
	for ; ; count++ {
		row, ok, err := rows.Next(ctx)
		if ok && sink != nil {
			err = sink(row)
		}
		if !ok || err != nil {
			return count, err
		}
	}
}
