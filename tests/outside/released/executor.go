package released

import (
	"context"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/executor"
)

var (
	_ func(executor.Client, string) error                                                = executor.Client.Complete
	_ func(executor.Client, []executor.Column) error                                     = executor.Client.Describe
	_ func(executor.Client, string, string)                                              = executor.Client.ParameterStatus
	_ executor.Outcome                                                                   = executor.Completed
	_ executor.Outcome                                                                   = executor.Empty
	_                                                                                    = executor.Engine{}
	_ func(*executor.Engine, uint32, uint32)                                             = (*executor.Engine).Cancel
	_ func(*executor.Engine, context.Context) error                                      = (*executor.Engine).Check
	_ func(*executor.Engine) error                                                       = (*executor.Engine).Close
	_ func(*executor.Engine, executor.Login, executor.Client) (*executor.Session, error) = (*executor.Engine).Connect
	_ func(*executor.Engine) error                                                       = (*executor.Engine).Err
	_ func(*executor.Engine) bool                                                        = (*executor.Engine).HasPassword
	_ func(*executor.Engine) error                                                       = (*executor.Engine).Health
	_ func(*executor.Engine) int64                                                       = (*executor.Engine).HeapLimit
	_ func(*executor.Engine) []executor.Metric                                           = (*executor.Engine).Metrics
	_ func(*executor.Engine) <-chan struct{}                                             = (*executor.Engine).Stopped
	_ func(*executor.Engine, string) (string, bool)                                      = (*executor.Engine).Verifier
	_ *error                                                                             = &executor.ErrOutdated
	_ func(executor.Config) (*executor.Engine, error)                                    = executor.Open
	_                                                                                    = (*uint8)((*executor.Outcome)(nil))
	_                                                                                    = executor.Portal{}
	_ *[]int16                                                                           = &new(executor.Portal).Formats
	_ func(*executor.Portal) []executor.Column                                           = (*executor.Portal).Columns
	_ func(executor.RowReader) int                                                       = executor.RowReader.Line
	_ func(executor.RowReader) string                                                    = executor.RowReader.Where
	_ func(executor.RowReader, int) string                                               = executor.RowReader.WhereLine
	_ func(executor.RowWriter) error                                                     = executor.RowWriter.Close
	_                                                                                    = executor.Session{}
	_ func(*executor.Session)                                                            = (*executor.Session).Close
	_ func(*executor.Session, string)                                                    = (*executor.Session).ClosePortal
	_ func(*executor.Session, string)                                                    = (*executor.Session).CloseStatement
	_ func(*executor.Session) context.Context                                            = (*executor.Session).Context
	_ func(*executor.Session, *executor.Portal, int) (executor.Outcome, error)           = (*executor.Session).Execute
	_ func(*executor.Session)                                                            = (*executor.Session).Fail
	_ func(*executor.Session) (uint32, uint32)                                           = (*executor.Session).Key
	_ func(*executor.Session, string) (*executor.Portal, error)                          = (*executor.Session).Portal
	_ func(*executor.Session, string) (bool, error)                                      = (*executor.Session).Query
	_ func(*executor.Session) (byte, error)                                              = (*executor.Session).Sync
	_ executor.Outcome                                                                   = executor.Suspended
)

var _ = struct {
	Dir           string
	MustExist     bool
	FS            vfs.FS
	Memory        int64
	BufferPool    int64
	DirectIO      bool
	Password      string
	SlowStatement time.Duration
	Log           zerolog.Logger
	Group         *executor.Group
}(executor.Config{})

var _ = struct {
	Address    string
	Listen     string
	Peers      []string
	Secret     string
	SQLAddress string
	LogBytes   int64
}(executor.Group{})

var _ = struct {
	User     string
	Database string
	Address  string
	Settings map[string]string
}(executor.Login{})

var _ = struct {
	Name    string
	Help    string
	Counter bool
	Labels  map[string]string
	Value   float64
}(executor.Metric{})

func _() {
	equal[executor.Column]()
	constant([executor.Completed - 0]struct{}{})
	constant([executor.Empty - 2]struct{}{})
	equal[executor.Outcome]()
	constant([executor.Suspended - 1]struct{}{})
	executorSignatures(
		executor.Client.CopyIn,
		executor.Client.CopyOut,
		executor.Client.Notice,
		executor.Client.Row,
		executor.Client.Terminate,
		executor.RowReader.Read,
		executor.RowWriter.Write,
		(*executor.Session).Bind,
		(*executor.Session).Env,
		(*executor.Session).Interrupt,
		(*executor.Session).Prepare,
		(*executor.Session).Statement,
	)
}

func executorSignatures[Copy, Error, Value, Env, OID, Type any](
	func(executor.Client, *Copy) (executor.RowReader, error),
	func(executor.Client, *Copy) (executor.RowWriter, error),
	func(executor.Client, string, *Error),
	func(executor.Client, []Value) error,
	func(executor.Client, *Error),
	func(executor.RowReader, []Value) error,
	func(executor.RowWriter, []Value) error,
	func(*executor.Session, string, string, []Value) (*executor.Portal, error),
	func(*executor.Session) *Env,
	func(*executor.Session, *Error),
	func(*executor.Session, string, string, []OID) error,
	func(*executor.Session, string) ([]*Type, []executor.Column, error),
) {
}
