package builtin

import (
	"cmp"
	"slices"
	"sync"

	"yisql/internal/lang/types"
)

// Context is where a cast is wanted. Each allows the casts of those before it.
type Context uint8

// A cast happens unasked in an expression, on storing in a column, or on request.
const (
	Implicit Context = iota
	Assignment
	Explicit
)

// Cast is a row of pg_cast.
type Cast struct {
	From, To *types.Type
	Context  Context
	// Function is nil when both types have the same representation.
	Function *Function
}

type typePair struct{ from, to *types.Type }

var (
	casts      []Cast
	castByPair = map[typePair]Cast{}

	// derivedCasts keeps one Function for each pair of types, so that equal
	// expressions hold equal pointers. A type that users define keeps its own.
	derivedCasts sync.Map
)

// AllCasts returns the declared casts. Those between arrays and those through
// text follow from rules, and are not among them.
func AllCasts() []Cast { return casts }

func addCast(c Cast) {
	casts = append(casts, c)
	castByPair[typePair{c.From, c.To}] = c
}

// relabel declares a cast that changes nothing but the type.
func relabel(from, to *types.Type, context Context) { addCast(Cast{from, to, context, nil}) }

// cast declares a cast, which is also a function named after its result.
func cast(from, to *types.Type, context Context, eval evaluator) *Function {
	f := functions.add(castFunction(from, to, eval))
	addCast(Cast{from, to, context, f})
	return f
}

// silentCast declares a cast that has no function to its name.
func silentCast(from, to *types.Type, context Context, eval evaluator) {
	addCast(Cast{from, to, context, castFunction(from, to, eval)})
}

func castFunction(from, to *types.Type, eval evaluator) *Function {
	return &Function{Name: to.Name, Args: []*types.Type{from}, Result: to, Eval: eval}
}

// FindCast returns the function that turns one type into another, or nil if
// the value can stay as it is. A function with two parameters takes the
// target's type modifier as its second. A domain counts as its base type: its
// constraints are the caller's to check.
func FindCast(from, to *types.Type, context Context) (*Function, bool) {
	from, to = from.Base(), to.Base()
	switch {
	case from == to, from.IsRow() && to == types.Record, from.Elem != nil && from.Elem.IsRow() && to.Elem == types.Record:
		return nil, true
	case from == types.Record && to.IsRow():
		return derivedCast(from, to, toRow(to), Stable), true
	}
	if c, ok := castByPair[typePair{from, to}]; ok {
		return c.Function, c.Context <= context
	}
	if from.Elem != nil && to.Elem != nil && to.Elem.Array == to {
		if element, ok := FindCast(from.Elem, to.Elem, context); ok {
			return arrayCast(from, to, fitted(element, to.Elem)), true
		}
	}
	if from == types.Unknown ||
		context >= Assignment && to.Category == types.CategoryString ||
		context == Explicit && from.Category == types.CategoryString {
		return derivedCast(from, to, throughText(from, to), max(textVolatility(from), textVolatility(to))), true
	}
	return nil, false
}

// TextCast returns the function that converts by printing a value and reading that back.
func TextCast(from, to *types.Type) *Function {
	f := castFunction(from, to, throughText(from, to))
	f.Volatility = Stable
	return f
}

func coercesImplicitly(from, to *types.Type) bool {
	if from == types.Unknown {
		return true
	}
	_, ok := FindCast(from, to, Implicit)
	return ok
}

func derivedCast(from, to *types.Type, eval evaluator, volatility Volatility) *Function {
	f := castFunction(from, to, eval)
	f.Volatility = volatility
	first, _ := cmp.Or(from.Casts, to.Casts, &derivedCasts).LoadOrStore(typePair{from, to}, f)
	f, _ = first.(*Function)
	return f
}

// fitted returns cast, which may be nil, followed by the modifier that a domain has for its base.
func fitted(cast *Function, to *types.Type) *Function {
	if !to.IsDomain() || to.BaseMod == types.NoMod {
		return cast
	}
	fit := Fitting(to.Base(), to.BaseMod, false)
	if cast == nil {
		return fit
	}
	both := *cast
	both.Eval = func(c *Call, args []types.Value) (types.Value, error) {
		v, err := cast.Eval(c, args)
		if err != nil || v.IsNull() {
			return v, err
		}
		return fit.Eval(c, []types.Value{v})
	}
	return &both
}

func arrayCast(from, to *types.Type, element *Function) *Function {
	if element == nil {
		return nil
	}
	return derivedCast(from, to, with1(func(c *Call, a types.Array) (types.Array, error) {
		inner := Call{Context: c.Context, Env: c.Env, Args: element.Args, Result: element.Result}
		a.Elems = slices.Clone(a.Elems)
		return a, mapElements(c, a.Elems, func(v []types.Value) (types.Value, error) { return element.Eval(&inner, v) })
	}), element.Volatility)
}

// Fitting returns the function that makes a value of type t fit a modifier.
func Fitting(t *types.Type, mod int32, explicit bool) *Function {
	if !t.IsArray() {
		return castFunction(t, t, func(_ *Call, args []types.Value) (types.Value, error) { return t.Fit(args[0], mod, explicit) })
	}
	return castFunction(t, t, with1(func(c *Call, a types.Array) (types.Array, error) {
		return a, mapElements(c, a.Elems, func(v []types.Value) (types.Value, error) { return t.Elem.Fit(v[0], mod, explicit) })
	}))
}

// mapElements replaces those of elems that are not NULL. Each may grow a great deal.
func mapElements(c *Call, elems []types.Value, convert func([]types.Value) (types.Value, error)) error {
	size := 0
	for i, v := range elems {
		if v.IsNull() {
			continue
		}
		converted, err := convert(elems[i : i+1])
		if err != nil {
			return err
		}
		elems[i] = converted
		size += len(converted.Text())
		if err := firstError(c.reserve(size), c.spend(64+len(v.Text())+len(converted.Text()))); err != nil {
			return err
		}
	}
	return nil
}

func throughText(from, to *types.Type) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		return c.parse(to, textOf(c, from, args[0]))
	}
}

// textOf returns v as a client would see it.
func textOf(c *Call, t *types.Type, v types.Value) string {
	if t.Category == types.CategoryString || t == types.Unknown {
		return v.Text()
	}
	return types.BytesValue(t.AppendText(c.Env, nil, v)).Text()
}

// textVolatility is Stable for a type whose text depends on the session.
func textVolatility(t *types.Type) Volatility {
	if t.Elem != nil {
		return textVolatility(t.Elem.Base())
	}
	if t.Category == types.CategoryDateTime || t == types.Interval || t.IsRecord() || t.IsEnum() || t.IsReg() {
		return Stable
	}
	return Immutable
}
