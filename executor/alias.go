package executor

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// These are the names by which a program outside the module writes a [Client] and
// calls a [Session].
type (
	// Value is NULL or a value of some Type, which it does not know itself. The
	// zero Value is NULL, and Type.ParseText makes any other.
	Value = types.Value
	// Type reads and writes values in PostgreSQL's text and binary formats.
	Type = types.Type
	// OID identifies a type or a table, as in PostgreSQL's catalog.
	OID = types.OID
	// Env is what the text formats need to know of a session: see [Session.Env].
	Env = types.Env
	// Error is an error or a notice as a client gets it. Find it with errors.As.
	Error = pgerr.Error
	// Code is an Error's SQLSTATE.
	Code = pgerr.Code
	// Copy describes a COPY … FROM STDIN or TO STDOUT.
	Copy = plan.Copy
	// CopyOption is one of a Copy's options, which are the Client's to interpret.
	CopyOption = plan.CopyOption
)
