package types

import (
	"time"

	"yisql/internal/lang/textsearch"
)

// Env is what the text formats need to know of a session. A nil Env stands
// for UTC, exact floats and the present moment.
type Env struct {
	Location *time.Location
	// ExtraFloatDigits is PostgreSQL's setting, whose default is 1. Any
	// positive value prints the shortest text that reads back exactly.
	ExtraFloatDigits int
	// ISOIntervals prints intervals as ISO 8601 does.
	ISOIntervals bool
	// Now is the start of the transaction, as the word of a timestamp.
	Now int64
	// StatementStart is the same for the statement.
	StatementStart int64
	Names          Names
	Progress       Progress // may be nil
	// Search is read through [Env.SearchSettings].
	Search *textsearch.Settings
}

// Progress hears from a parser whose result or work can outgrow its text.
type Progress interface {
	// Report gets the size so far, and the bytes handled since. An error stops the parser.
	Report(size, work int) error
}

// Names translates for regclass and its kin; kind is one of those types.
type Names interface {
	NameOf(kind *Type, oid OID) (string, bool)
	OIDOf(kind *Type, name string) (OID, error)
}

func (e *Env) progress(size, work int) error {
	if e == nil || e.Progress == nil {
		return nil
	}
	return e.Progress.Report(size, work)
}

// Zone returns the session's time zone.
func (e *Env) Zone() *time.Location {
	if e == nil || e.Location == nil {
		return time.UTC
	}
	return e.Location
}

// TransactionTime returns the timestamp that stands for "now".
func (e *Env) TransactionTime() int64 {
	if e == nil || e.Now == 0 {
		return TimestampValue(time.Now()).word
	}
	return e.Now
}
