package builtin

import (
	"context"
	"slices"
	"sync"
	"time"
	"unsafe"

	"yisql/internal/base/tasklet"
	"yisql/internal/lang/types"
)

// A function stays cancellable in two ways. A loop whose work can outgrow the
// input reports that work with spend. Work that is merely linear is cut short
// from outside: a call with large arguments is detached, and the statement stops
// waiting for it when it is cancelled.

const (
	// LargeArguments is the size in bytes from which a call goes through
	// [Call.EvalLarge]. Numerics are the slowest to work on.
	LargeArguments = 16 << 10
	// detachFrom is the size from which the arguments of other types are large.
	detachFrom = 256 << 10
	// quickCall is so short that a detached call would better have run in place.
	quickCall = time.Millisecond

	// CountedBytes is the size from which a value counts against [Call.Reserve].
	CountedBytes = 1 << 10
	// valueBytes is the size of a types.Value, without its contents.
	valueBytes = 32
)

// spend records work, in steps of a few nanoseconds, and fails once the
// statement has been cancelled.
func (c *Call) spend(work int) error { return c.meter.Spend(c.Context, work) }

// reserve is called before a result grows to the given size.
func (c *Call) reserve(bytes int) error {
	if err := checkSize(bytes); err != nil {
		return err
	}
	return c.hold(bytes)
}

// reserveElements is reserve for n values that are to be held apart.
func (c *Call) reserveElements(n int) error {
	if err := checkElements(n); err != nil {
		return err
	}
	return c.hold(n * valueBytes)
}

func (c *Call) hold(bytes int) error {
	if bytes < CountedBytes || c.Reserve == nil {
		return nil
	}
	return c.Reserve(bytes)
}

// parse is t.ParseText, on the call's meter and within its memory.
func (c *Call) parse(t *types.Type, text string) (types.Value, error) {
	if t != types.JSONB && t != types.TSVector && !t.IsArray() {
		return t.ParseText(c.Env, text)
	}
	if c.parsing == nil {
		c.parsing = &types.Env{Progress: parseProgress{c}}
	}
	if c.Env != nil {
		progress := c.parsing.Progress
		*c.parsing = *c.Env
		c.parsing.Progress = progress
	}
	return t.ParseText(c.parsing, text)
}

// parseProgress counts a parser's memory and work as a call's.
type parseProgress struct{ call *Call }

func (p parseProgress) Report(size, work int) error {
	return firstError(p.call.hold(size), p.call.spend(work))
}

// Within reports whether part lies in the memory of whole, and so takes none itself.
func Within(part, whole string) bool {
	offset := uintptr(unsafe.Pointer(unsafe.StringData(part))) - uintptr(unsafe.Pointer(unsafe.StringData(whole)))
	return part != "" && offset < uintptr(len(whole))
}

// EvalLarge is f.Eval for arguments that take [LargeArguments] or more.
func (c *Call) EvalLarge(f *Function, args []types.Value) (types.Value, error) {
	if f.NeedsSession || f.Volatility == Volatile {
		return f.Eval(c, args)
	}
	return detachIfLarge(c, args, f.Eval)
}

func detachIfLarge[T any](c *Call, args []types.Value, compute func(*Call, []types.Value) (T, error)) (T, error) {
	size := 0
	for i, v := range args {
		if i < len(c.Args) && c.Args[i] == types.Numeric {
			size += len(v.Text()) * (detachFrom / LargeArguments)
		} else {
			size += len(v.Text())
		}
	}
	if size < max(detachFrom, c.quickBelow) {
		return compute(c, args)
	}
	return detach(c, args, func(c *Call, args []types.Value) (T, error) {
		began := time.Now()
		result, err := compute(c, args)
		// Looking up a key, say, is not worth a goroutine for each row.
		if time.Since(began) < quickCall {
			c.quickBelow = 2 * size
		}
		return result, err
	})
}

// detach computes with copies of c and args, which abandoned work may keep.
func detach[T any](c *Call, args []types.Value, compute func(*Call, []types.Value) (T, error)) (T, error) {
	var session tether
	own := session.copy(c)
	args, c.Cache = slices.Clone(args), nil
	defer session.cut()
	result, err := tasklet.Detach(c.Context, func(ctx context.Context) (T, error) {
		own.Context = ctx
		return compute(own, args)
	})
	if err == nil {
		c.Cache, c.quickBelow = own.Cache, own.quickBelow
	}
	return result, err
}

// tether is a detached call's way to its session, for as long as that waits for it.
type tether struct {
	mu      sync.Mutex
	isCut   bool
	reserve func(int) error
	names   types.Names
}

func (t *tether) copy(c *Call) *Call {
	own := *c
	own.Host, own.parsing = nil, nil
	if c.Reserve != nil {
		t.reserve, own.Reserve = c.Reserve, t.Reserve
	}
	if c.Env != nil {
		own.Env = new(*c.Env)
		if c.Env.Names != nil {
			t.names, own.Env.Names = c.Env.Names, t
		}
	}
	return &own
}

func (t *tether) cut() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.isCut = true
}

func (t *tether) Reserve(bytes int) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.isCut {
		return context.Canceled
	}
	return t.reserve(bytes)
}

func (t *tether) NameOf(kind *types.Type, oid types.OID) (string, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.isCut {
		return "", false
	}
	return t.names.NameOf(kind, oid)
}

func (t *tether) OIDOf(kind *types.Type, name string) (types.OID, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.isCut {
		return 0, context.Canceled
	}
	return t.names.OIDOf(kind, name)
}
