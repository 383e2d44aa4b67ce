package plan

import "yisql/internal/lang/types"

// Boolean is the type of a condition.
var Boolean = Typed{Type: types.Bool, Mod: types.NoMod}

// Conjuncts takes a condition apart at its ANDs. A nil e has none.
func Conjuncts(e Expr) []Expr {
	if e == nil {
		return nil
	}
	and, ok := e.(*Logic)
	if !ok || and.Op != And {
		return []Expr{e}
	}
	var all []Expr
	for _, arg := range and.Args {
		all = append(all, Conjuncts(arg)...)
	}
	return all
}

// Connect joins conditions by And or Or. It returns nil for none.
func Connect(op LogicOp, conditions []Expr) Expr {
	switch len(conditions) {
	case 0:
		return nil
	case 1:
		return conditions[0]
	}
	return &Logic{Boolean, op, conditions}
}

// Filtered returns the rows of input that meet all the conditions.
func Filtered(input Node, conditions ...Expr) Node {
	if condition := Connect(And, conditions); condition != nil {
		return &Filter{input, condition}
	}
	return input
}

// OneRow returns the input of a SELECT without FROM.
func OneRow() *Values { return &Values{Rows: [][]Expr{{}}} }

// IsOneRow reports whether n is what OneRow returns.
func IsOneRow(n Node) bool {
	v, ok := n.(*Values)
	return ok && len(v.Rows) == 1 && len(v.Slots) == 0
}

// maxRepeated is the most parts of a Repeatable expression. Without a bound,
// each layer of subqueries could double the size of a plan.
const maxRepeated = 40

// Repeatable reports whether e may be written out wherever its value is used.
func Repeatable(e Expr) bool {
	parts := 0
	Walk(e, func(e Expr) bool {
		parts++
		if q, ok := e.(*Subquery); ok && q.Correlated {
			parts += maxRepeated
		}
		// A vector may be spelled as a long array of numbers.
		array, ok := e.(*Array)
		return parts <= maxRepeated && (!ok || !allLeaves(array.Elements))
	})
	return parts <= maxRepeated && !Volatile(e)
}

func allLeaves(list []Expr) bool {
	for _, e := range list {
		if cast, ok := e.(*Cast); ok {
			e = cast.Arg
		}
		switch e.(type) {
		case *Const, *Param:
		default:
			return false
		}
	}
	return true
}

// NullWith reports whether e is sure to be NULL whenever part is.
func NullWith(e, part Expr) bool {
	return NullWhen(e, func(e Expr) bool { return Equal(e, part) })
}

// NullWhen reports whether e is sure to be NULL, given which of its parts are.
func NullWhen(e Expr, isNull func(Expr) bool) bool {
	if isNull(e) {
		return true
	}
	switch e := e.(type) {
	case *Cast:
		return NullWhen(e.Arg, isNull)
	case *Call:
		for _, arg := range e.Args {
			if !e.Function.CalledOnNull && NullWhen(arg, isNull) {
				return true
			}
		}
	}
	return false
}

// OrderedBy reports whether rows sorted by have are also sorted by want.
func OrderedBy(have, want []SortKey) bool {
	for i, key := range want {
		if i == len(have) || key.Descending != have[i].Descending || key.NullsFirst != have[i].NullsFirst || !Equal(key.Value, have[i].Value) {
			return false
		}
	}
	return true
}

// HasSubquery reports whether any part of e is a subquery.
func HasSubquery(e Expr) (found bool) {
	Walk(e, func(e Expr) bool {
		if _, ok := e.(*Subquery); ok {
			found = true
		}
		return !found
	})
	return found
}
