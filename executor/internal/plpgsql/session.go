package plpgsql

import (
	"context"

	"yisql/executor/internal/run"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

const (
	// cachedText bounds the bodies that a session keeps parsed, in bytes.
	cachedText = 512 << 10
	// cachedConversions bounds the casts that it keeps compiled.
	cachedConversions = 256
	// A text of more than freeText bytes is counted for tokenBytes a token while it
	// runs, which is about what its parse tree and its plans take.
	freeText   = 16 << 10
	tokenBytes = 256
)

// session is what the routines that run in one session share.
type session struct {
	runner *run.Runner
	meter  tasklet.Meter

	routines map[routineKey]*routine
	// text is the size of their bodies.
	text int
	// conversions were planned in env.
	conversions map[[2]plan.Typed]*planned
	env         *sql.Environment

	innermost *frame
	// stack has the arguments of the statements that are running.
	stack []types.Value
	// loops has the rows that FOR loops are reading.
	loops []*rows
	// guarded counts the blocks whose savepoints are open.
	guarded int
	// held is the memory in use, and reserved what the session's account has granted for it.
	held, reserved int64
}

// routineKey has the table of a trigger, since each gives NEW other fields. A function
// that is replaced or altered has a new pointer.
type routineKey struct {
	function *catalog.Function
	table    catalog.OID
}

func sessionOf(r *run.Runner) *session {
	s, ok := r.Procedural.(*session)
	if !ok {
		s = &session{runner: r}
		r.Procedural = s
	}
	return s
}

// routineOf parses a function, unless the session has done so.
func (s *session) routineOf(ctx context.Context, key routineKey) (*routine, error) {
	if known := s.routines[key]; known != nil {
		return known, nil
	}
	parsed, err := s.parse(ctx, key)
	size := len(key.function.Body) + 256
	if err != nil || size > cachedText {
		return parsed, err
	}
	s.text += size
	if s.routines == nil || s.text > cachedText {
		s.routines, s.text = map[routineKey]*routine{}, size
	}
	s.routines[key] = parsed
	return parsed, nil
}

func (s *session) parse(ctx context.Context, key routineKey) (*routine, error) {
	size := parsedBytes(key.function.Body)
	s.held += size
	defer s.release(size)
	if err := s.settle(ctx); err != nil {
		return nil, err
	}
	c := s.runner.Catalog()
	if err := run.RequireFunction(c, key.function); err != nil && key.function.OID != 0 {
		return nil, err
	}
	parsed, err := parseRoutine(ctx, c, key)
	if err == nil {
		parsed.bytes = size
	}
	return parsed, err
}

func parsedBytes(text string) int64 {
	if len(text) <= freeText {
		return 0
	}
	return int64(2*len(text) + tokenBytes*sql.CountTokens(text))
}

func (s *session) conversion(from, to plan.Typed) (*planned, error) {
	env, key := s.runner.Environment(), [2]plan.Typed{from, to}
	if env != s.env || len(s.conversions) >= cachedConversions {
		s.conversions, s.env = map[[2]plan.Typed]*planned{}, env
	}
	if known := s.conversions[key]; known != nil {
		return known, nil
	}
	q, err := sql.Conversion(env, from, to)
	if err != nil {
		return nil, err
	}
	s.conversions[key] = &planned{Statement: run.Bound(q)}
	return s.conversions[key], nil
}

// pop cuts the stack back to a length.
func (s *session) pop(length int) {
	clear(s.stack[length:])
	s.stack = s.stack[:length]
}

// settle brings the memory that is reserved near to what is held.
func (s *session) settle(ctx context.Context) error {
	if s.held < s.reserved+memoryStep {
		s.release(0)
		return nil
	}
	if err := s.runner.Backend.Memory.Reserve(ctx, s.held-s.reserved); err != nil {
		return err
	}
	s.reserved = s.held
	return nil
}

func (s *session) release(bytes int64) {
	s.held -= bytes
	if s.reserved > s.held {
		s.runner.Backend.Memory.Release(s.reserved - s.held)
		s.reserved = s.held
	}
}
