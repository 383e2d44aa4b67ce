package builtin

import (
	"fmt"

	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/types"
)

// The adapters turn an ordinary Go function into an evaluator. A pure one
// cannot fail, a try one returns an error, and a with one also takes the Call.
// Conversions are looked up once, when the function is declared.

var readers = []any{
	func(v types.Value) types.Value { return v },
	func(v types.Value) int { return int(v.Int()) },
	types.Value.Int, types.Value.Float, types.Value.Bool, types.Value.Text, types.Value.Bytes,
	types.Value.Vector, types.Value.Array, types.Value.Elements, types.Value.Numeric, types.Value.Sparse, types.Value.Span, readBits,
	types.Value.Doc, types.Value.TSVector, readTree,
}

var writers = []any{
	func(v types.Value) types.Value { return v },
	func(i int) types.Value { return types.IntValue(int64(i)) },
	types.IntValue, types.FloatValue, types.BoolValue, types.TextValue, types.BytesValue,
	types.VectorValue, types.Array.Value, types.ArrayValue, types.Span.Value, bitString.value, types.Doc.Value,
	func(v textsearch.Vector) types.Value { return types.TextValue(string(v)) },
}

func conversion[F any](among []any) F {
	for _, candidate := range among {
		if f, ok := candidate.(F); ok {
			return f
		}
	}
	var missing F
	panic(fmt.Sprintf("builtin: no conversion of the form %T", missing))
}

func reader[T any]() func(types.Value) T { return conversion[func(types.Value) T](readers) }
func writer[T any]() func(T) types.Value { return conversion[func(T) types.Value](writers) }

func checkedWriter[T any]() func(T, error) (types.Value, error) {
	write := writer[T]()
	return func(result T, err error) (types.Value, error) {
		if err != nil {
			return types.Null, err
		}
		return write(result), nil
	}
}

func identity(_ *Call, args []types.Value) (types.Value, error) { return args[0], nil }

// swapped serves the commutator of a binary operator.
func swapped(eval evaluator) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		return eval(c, []types.Value{args[1], args[0]})
	}
}

// negated serves the negator of a boolean operator.
func negated(eval evaluator) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		v, err := eval(c, args)
		return types.BoolValue(!v.Bool()), err
	}
}

func pure0[R any](f func() R) evaluator {
	r := writer[R]()
	return func(*Call, []types.Value) (types.Value, error) { return r(f()), nil }
}

func pure1[A, R any](f func(A) R) evaluator {
	a, r := reader[A](), writer[R]()
	return func(_ *Call, v []types.Value) (types.Value, error) { return r(f(a(v[0]))), nil }
}

func pure2[A, B, R any](f func(A, B) R) evaluator {
	a, b, r := reader[A](), reader[B](), writer[R]()
	return func(_ *Call, v []types.Value) (types.Value, error) { return r(f(a(v[0]), b(v[1]))), nil }
}

func pure3[A, B, C, R any](f func(A, B, C) R) evaluator {
	a, b, c, r := reader[A](), reader[B](), reader[C](), writer[R]()
	return func(_ *Call, v []types.Value) (types.Value, error) { return r(f(a(v[0]), b(v[1]), c(v[2]))), nil }
}

func try1[A, R any](f func(A) (R, error)) evaluator {
	a, r := reader[A](), checkedWriter[R]()
	return func(_ *Call, v []types.Value) (types.Value, error) { return r(f(a(v[0]))) }
}

func try2[A, B, R any](f func(A, B) (R, error)) evaluator {
	a, b, r := reader[A](), reader[B](), checkedWriter[R]()
	return func(_ *Call, v []types.Value) (types.Value, error) { return r(f(a(v[0]), b(v[1]))) }
}

func try3[A, B, C, R any](f func(A, B, C) (R, error)) evaluator {
	a, b, c, r := reader[A](), reader[B](), reader[C](), checkedWriter[R]()
	return func(_ *Call, v []types.Value) (types.Value, error) { return r(f(a(v[0]), b(v[1]), c(v[2]))) }
}

func try4[A, B, C, D, R any](f func(A, B, C, D) (R, error)) evaluator {
	a, b, c, d, r := reader[A](), reader[B](), reader[C](), reader[D](), checkedWriter[R]()
	return func(_ *Call, v []types.Value) (types.Value, error) { return r(f(a(v[0]), b(v[1]), c(v[2]), d(v[3]))) }
}

func with1[A, R any](f func(*Call, A) (R, error)) evaluator {
	a, r := reader[A](), checkedWriter[R]()
	return func(call *Call, v []types.Value) (types.Value, error) { return r(f(call, a(v[0]))) }
}

func with2[A, B, R any](f func(*Call, A, B) (R, error)) evaluator {
	a, b, r := reader[A](), reader[B](), checkedWriter[R]()
	return func(call *Call, v []types.Value) (types.Value, error) { return r(f(call, a(v[0]), b(v[1]))) }
}

func with3[A, B, C, R any](f func(*Call, A, B, C) (R, error)) evaluator {
	a, b, c, r := reader[A](), reader[B](), reader[C](), checkedWriter[R]()
	return func(call *Call, v []types.Value) (types.Value, error) { return r(f(call, a(v[0]), b(v[1]), c(v[2]))) }
}

// optional returns the argument at i, for an overload that may lack it.
func optional(args []types.Value, i int, otherwise types.Value) types.Value {
	if i < len(args) {
		return args[i]
	}
	return otherwise
}

// column makes a set of single values from a function that computes them all.
func column(compute func(*Call, []types.Value) ([]types.Value, error)) func(*Call, []types.Value) rowSet {
	return columns(1, compute)
}

// columns is column for rows of the given width, laid end to end.
func columns(width int, compute func(*Call, []types.Value) ([]types.Value, error)) func(*Call, []types.Value) rowSet {
	return func(c *Call, args []types.Value) rowSet {
		values, err := detachIfLarge(c, args, compute)
		return func(yield func([]types.Value, error) bool) {
			if err != nil {
				yield(nil, err)
				return
			}
			for i := 0; i < len(values); i += width {
				if !yield(values[i:i+width:i+width], nil) {
					return
				}
			}
		}
	}
}
