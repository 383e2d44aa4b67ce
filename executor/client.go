package executor

import (
	"yisql/executor/internal/operator"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Column describes a column of a result.
type Column = plan.ResultColumn

// Client receives what a session has to say. All but Terminate are called on
// the goroutine that called the session.
type Client interface {
	// Describe begins a result of Query. Results of Execute are not described.
	Describe([]Column) error
	// Row must not keep values.
	Row(values []types.Value) error
	Complete(tag string) error
	Notice(severity string, notice *pgerr.Error)
	ParameterStatus(name, value string)
	CopyIn(*plan.Copy) (RowReader, error)
	CopyOut(*plan.Copy) (RowWriter, error)
	// Terminate ends the connection. Any goroutine may call it.
	Terminate(reason *pgerr.Error)
}

// RowReader supplies the rows of a COPY FROM, and io.EOF after the last.
type RowReader interface {
	operator.RowReader
	// Where names the row that was read last, or is empty once all have been.
	Where() string
}

// RowWriter takes the rows of a COPY TO. It is closed only on success.
type RowWriter interface {
	Write(row []types.Value) error
	Close() error
}
