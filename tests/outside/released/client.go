package released

import "yisql/executor"

// The release gave no names to the types in Client's methods, but a program could
// implement it all the same by having them inferred.

type client[Value, Error, Copy any] struct{}

func (client[_, _, _]) Describe([]executor.Column) error             { return nil }
func (client[Value, _, _]) Row([]Value) error                        { return nil }
func (client[_, _, _]) Complete(string) error                        { return nil }
func (client[_, Error, _]) Notice(string, *Error)                    {}
func (client[_, _, _]) ParameterStatus(string, string)               {}
func (client[_, _, Copy]) CopyIn(*Copy) (executor.RowReader, error)  { return nil, nil }
func (client[_, _, Copy]) CopyOut(*Copy) (executor.RowWriter, error) { return nil, nil }
func (client[_, Error, _]) Terminate(*Error)                         {}

func newClient[Value, Error, Copy any](
	func(executor.Client, []Value) error,
	func(executor.Client, *Error),
	func(executor.Client, *Copy) (executor.RowReader, error),
) (_ client[Value, Error, Copy]) {
	return
}

type rowReader[Value any] interface {
	Read([]Value) error
	Line() int
	WhereLine(int) string
	Where() string
}

type rowWriter[Value any] interface {
	Write([]Value) error
	Close() error
}

func newRows[Value any](func(executor.Client, []Value) error) (_ rowReader[Value], _ rowWriter[Value]) {
	return
}

var (
	_ executor.Client = newClient(executor.Client.Row, executor.Client.Terminate, executor.Client.CopyIn)

	reader, writer = newRows(executor.Client.Row)

	_ executor.RowReader = reader
	_ executor.RowWriter = writer
)
