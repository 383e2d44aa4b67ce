// Package pgerr is the one error type that reaches clients: a SQLSTATE, a
// message, and the optional fields of PostgreSQL's ErrorResponse.
package pgerr

import (
	"errors"
	"fmt"
)

// Error is a failure, or a notice, as a client sees it.
type Error struct {
	Code    Code
	Message string
	Detail  string
	Hint    string
	// Position counts characters of the statement from 1; 0 means unknown.
	Position int
	// Where names what was being done, such as a line of COPY.
	Where string
	// Routine is the name of PostgreSQL's function for this error, where drivers look for it.
	Routine string

	Schema, Table, Column, DataType, Constraint string
}

// New returns an error with a formatted message.
func New(code Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Unsupported refuses a feature that PostgreSQL has and yisql lacks.
func Unsupported(format string, args ...any) *Error {
	return New(FeatureNotSupported, "%s is not supported", fmt.Sprintf(format, args...))
}

func (e *Error) Error() string { return e.Message }

// WithDetail sets the detail and returns e.
func (e *Error) WithDetail(format string, args ...any) *Error {
	e.Detail = fmt.Sprintf(format, args...)
	return e
}

// WithHint sets the hint and returns e.
func (e *Error) WithHint(format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// From returns the Error in err's chain. Anything else is our own fault, and
// becomes an internal error.
func From(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	return &Error{Code: InternalError, Message: err.Error()}
}

// Is reports whether err carries the given SQLSTATE.
func Is(err error, code Code) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Code == code
}
