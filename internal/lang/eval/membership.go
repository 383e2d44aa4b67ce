package eval

import "yisql/internal/lang/plan"

// ListingSubquery returns e if it is ARRAY(an uncorrelated subquery) of one
// dimension, which is how x IN (subquery) is bound. Else it returns nil.
func ListingSubquery(e plan.Expr) *plan.Subquery {
	q, ok := e.(*plan.Subquery)
	if !ok || q.Kind != plan.ArraySubquery || q.Correlated || q.Value.Result().Type.IsArray() {
		return nil
	}
	return q
}

// anyOrAll leaves x IN (subquery) to the plans, which need not hold its values in memory.
func (f *Frame) anyOrAll(e *plan.Quantified) Func {
	left, q := e.Test.Args[0], ListingSubquery(e.Test.Args[1])
	if q == nil || e.All || e.Test.Function.Name != "=" || !hashAlike(left.Result().Type, q.Value.Result().Type) {
		return f.quantified(e)
	}
	return f.plans.Membership(f.Compile(left), q)
}
