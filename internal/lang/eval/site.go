package eval

import (
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// forgetFrom is the size of a value that a frame must not keep between executions.
const forgetFrom = 256 << 10

// Memory is charged for the values that expressions make.
type Memory interface {
	// Hold adds bytes to the charge, even if it fails. Negative ones never fail.
	Hold(bytes int64) error
}

// site is a place in an expression where values are made. It is charged for its
// latest one, until it makes the next or a call has used that one up.
type site struct {
	frame *Frame
	held  int
	// operands are the sites whose values go nowhere but here.
	operands []*site
}

// SetMemory has the frame charge m for what is compiled afterwards. Release must
// then follow each execution.
func (f *Frame) SetMemory(m Memory) { f.memory = m }

// Release gives back all that the frame was charged, and lets go of large values.
func (f *Frame) Release() {
	if f.held > 0 {
		_ = f.memory.Hold(-int64(f.held))
		f.held = 0
		for _, s := range f.sites {
			s.held = 0
		}
	}
	if !f.madeLarge {
		return
	}
	f.madeLarge = false
	for _, forget := range f.forgets {
		forget()
	}
	for _, call := range f.calls {
		call.Cache = nil
	}
}

func (f *Frame) newSite(operands ...*site) *site {
	s := &site{frame: f}
	for _, operand := range operands {
		if operand != nil {
			s.operands = append(s.operands, operand)
		}
	}
	f.sites = append(f.sites, s)
	return s
}

// operand compiles e, and returns the site that makes its value if there is just one.
func (f *Frame) operand(e plan.Expr) (Func, *site) {
	fn := f.Compile(e)
	for {
		switch typed := e.(type) {
		case *plan.Cast:
			if typed.Function == nil && typed.Mod == types.NoMod {
				e = typed.Arg
				continue
			}
		case *plan.Call, *plan.Array, *plan.Row, *plan.Invoke:
		default:
			return fn, nil
		}
		return fn, f.sites[len(f.sites)-1] // each of these makes its own site last
	}
}

// reserve raises the site's charge to bytes.
func (s *site) reserve(bytes int) error {
	f, more := s.frame, bytes-s.held
	if more <= 0 || f.memory == nil {
		return nil
	}
	s.held, f.held, f.madeLarge = bytes, f.held+more, f.madeLarge || bytes >= forgetFrom
	return f.memory.Hold(int64(more))
}

func (s *site) release() {
	if s.held > 0 {
		_ = s.frame.memory.Hold(-int64(s.held))
		s.frame.held -= s.held
		s.held = 0
	}
}

// made accounts for the value that the site has made of args, which it may clear.
func (s *site) made(v types.Value, args []types.Value) error {
	if s.frame.held == 0 && len(v.Text()) < builtin.CountedBytes {
		return nil
	}
	return s.charge(v, args)
}

func (s *site) charge(v types.Value, args []types.Value) error {
	size, given := len(v.Text()), 0
	s.release()
	for _, operand := range s.operands {
		given += operand.held
		operand.release()
	}
	for _, arg := range args {
		// A part of an argument takes no memory, but keeps the whole alive.
		if builtin.Within(v.Text(), arg.Text()) {
			size = given
		}
	}
	clear(args)
	if size < builtin.CountedBytes {
		return nil
	}
	if err := s.reserve(size); err != nil {
		return err
	}
	return s.frame.spend(size)
}

// spend records a step of evaluation over so many bytes. It is what lets a
// statement be cancelled between two calls, however few its rows.
func (f *Frame) spend(bytes int) error { return f.meter.Spend(f.ctx, work(bytes)) }

func work(bytes int) int { return 16 + bytes>>2 }
