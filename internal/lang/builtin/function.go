package builtin

import (
	"context"
	"iter"

	"yisql/internal/base/tasklet"
	"yisql/internal/lang/types"
)

// Volatility says for how long a function gives one answer for one input.
type Volatility uint8

// An immutable answer holds for good, a stable one for a statement.
const (
	Immutable Volatility = iota
	Stable
	Volatile
)

// Function is a function, an operator, a cast or an aggregate. Exactly one of
// Eval, Rows, Aggregate, Window and Definition is set. The slice of arguments
// belongs to the caller, who may reuse it once a call has returned.
type Function struct {
	// OID is assigned on registration, and may change between releases.
	OID types.OID
	// Name is the function's name or the operator's symbol.
	Name string
	// Extension provides the function; it is empty for pg_catalog's own.
	Extension string
	// Overridable means that a user's function of the same name hides this one.
	Overridable bool

	Args     []*types.Type
	ArgNames []string
	// Defaults belong to the last arguments. The caller supplies them.
	Defaults []types.Value
	// Variadic lets the last of Args repeat. The values arrive flat.
	Variadic bool

	Result *types.Type
	// Columns are the OUT parameters, if there are any.
	Columns []Column

	// CalledOnNull is false for a strict function, which the caller skips when
	// an argument is NULL.
	CalledOnNull bool
	Volatility   Volatility
	// ASCII marks the variant of a function for the C collation.
	ASCII bool
	// NeedsSession means that it works only with a session as the call's Host.
	NeedsSession bool
	// Unchecked means that it makes its result from text, so the constraints of any
	// domains in the result's type are yet to be checked.
	Unchecked bool
	// SeesDomains means that its call's Args are domains where its arguments have them.
	SeesDomains bool

	Eval func(c *Call, args []types.Value) (types.Value, error)
	// Rows returns a set. Each row is valid until the next is asked for.
	Rows      func(c *Call, args []types.Value) iter.Seq2[[]types.Value, error]
	Aggregate func(c *Call) Accumulator
	// OrderedSet marks an aggregate that is called with WITHIN GROUP, which gives its
	// last argument. Its state is an [OrderedSetAccumulator].
	OrderedSet bool
	// Window marks a window function, which the executor computes.
	Window bool
	// WithColumns, if set, makes the set-returning function that gives the
	// columns of a definition list, as in FROM f(x) AS r(a int, b varchar(9)).
	WithColumns func(columns []Column, mods []int32) *Function
	// Definition is the binder's own record of a LANGUAGE sql function.
	Definition any
}

// Column is an OUT parameter.
type Column struct {
	Name string
	Type *types.Type
}

// Accumulator is the state of an aggregate over one group.
type Accumulator interface {
	Add(args []types.Value) error
	// Result leaves the state as it is, so that a window may go on adding.
	Result() (types.Value, error)
}

// Call is one place in a running statement where a function is called. It is
// not safe for concurrent use.
type Call struct {
	Context context.Context
	Env     *types.Env
	// Args and Result are the types of the call, polymorphism resolved.
	Args   []*types.Type
	Result *types.Type
	// Host is the session, for the functions that higher layers register.
	Host any
	// Cache is the function's own, for a compiled pattern or a scratch buffer.
	Cache any
	// Reserve, if set, is told how large the result is about to be, and may refuse.
	Reserve func(bytes int) error

	// ascii is set under the C collation.
	ascii bool
	meter tasklet.Meter
	// quickBelow is a size of arguments under which this call has proved quick.
	quickBelow int
	// parsing is Env with a Progress, once a parser has needed one.
	parsing *types.Env
}

// cached returns what build makes of key, and builds again only when the key
// differs from that of the last row.
func cached[K comparable, V any](c *Call, key K, build func(K) (V, error)) (V, error) {
	type entry struct {
		key   K
		value V
	}
	if e, ok := c.Cache.(*entry); ok && e.key == key {
		return e.value, nil
	}
	value, err := build(key)
	if err == nil {
		c.Cache = &entry{key, value}
	}
	return value, err
}

// scratch returns the call's own T, which is zero at first.
func scratch[T any](c *Call) *T {
	s, ok := c.Cache.(*T)
	if !ok {
		s = new(T)
		c.Cache = s
	}
	return s
}
