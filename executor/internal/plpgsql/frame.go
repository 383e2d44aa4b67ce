package plpgsql

import (
	"context"
	"fmt"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

const (
	// statementWork is what running a statement counts for, besides its expressions.
	statementWork = 128
	// maxContextBytes bounds the context of an error, which grows with each level that it passes.
	maxContextBytes = 32 << 10
)

// statement is one of the language's, with the line on which it starts.
type statement struct {
	line int
	action
}

type action interface {
	// name is how the context of an error calls it.
	name() string
	// run returns a nil jump if the next statement is to follow.
	run(*frame) (*jump, error)
}

// jump leaves the statements that it is in, up to the end of a scope.
type jump struct {
	// scope is nil for RETURN.
	scope *scope
	// again starts the loop's next round.
	again bool
}

// frame is one call of a routine.
type frame struct {
	*session
	ctx       context.Context
	routine   *routine
	caller    *frame
	variables []variable
	// snapshot is what the statements of a routine that is not volatile see.
	snapshot *rowstore.Snapshot
	// commits is set if the caller lets it end the transaction.
	commits bool
	// output takes what it returns.
	output

	// current is the statement that is running or, after an error, that has failed.
	current *statement
	// caught is the error that the innermost handler is dealing with.
	caught *pgerr.Error
	// reraised is the last of those that a bare RAISE has passed on.
	reraised *pgerr.Error
	rowCount int64
	// dynamic is the memory that the texts of its running EXECUTEs are counted for.
	dynamic int64
}

func (f *frame) runAll(list []statement) (*jump, error) {
	outer := f.current
	for i := range list {
		f.current = &list[i]
		if err := f.meter.Spend(f.ctx, statementWork); err != nil {
			return nil, err
		}
		out, err := list[i].run(f)
		if err != nil {
			return nil, err
		}
		if out != nil {
			f.current = outer
			return out, nil
		}
	}
	f.current = outer
	return nil, nil
}

func (f *frame) setFound(found bool) {
	f.variables[f.routine.found.index].value = types.BoolValue(found)
}

// mark is what a statement gives back as it ends.
type mark struct {
	stack   int
	dynamic int64
}

func (f *frame) mark() mark { return mark{len(f.stack), f.dynamic} }

func (f *frame) unwind(m mark) {
	f.pop(m.stack)
	f.held -= f.dynamic - m.dynamic
	f.dynamic = m.dynamic
}

// place says where the routine is, as the context of an error does.
func (f *frame) place() string {
	if f.current == nil {
		return "PL/pgSQL function " + f.routine.signature
	}
	if _, ok := f.current.action.(initializing); ok {
		return fmt.Sprintf("PL/pgSQL function %s line %d during statement block local variable initialization", f.routine.signature, f.current.line)
	}
	return fmt.Sprintf("PL/pgSQL function %s line %d at %s", f.routine.signature, f.current.line, f.current.name())
}

// locate adds the routine's place to the context of an error, unless that is being
// raised again, and so has it.
func (f *frame) locate(err error) *pgerr.Error {
	if e := pgerr.From(err); e == f.reraised {
		return e
	}
	return withContext(err, f.place())
}

// callStack says where the routine and its callers are.
func (f *frame) callStack() string {
	var lines []string
	for size := 0; f != nil && size < maxContextBytes; f = f.caller {
		place := f.place()
		lines, size = append(lines, place), size+len(place)
	}
	return strings.Join(lines, "\n")
}

// withContext returns a copy of an error, with one more line of context. Its position
// goes, since that is not one in the client's statement.
func withContext(err error, line string) *pgerr.Error {
	e := *pgerr.From(err)
	e.Position = 0
	if len(line) > maxContextBytes {
		line = strings.ToValidUTF8(line[:maxContextBytes], "")
	}
	switch {
	case e.Where == "":
		e.Where = line
	case len(e.Where) < maxContextBytes:
		e.Where += "\n" + line
	}
	return &e
}
