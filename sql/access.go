package sql

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Stored returns env for binding the text of a stored definition.
func (env *Environment) Stored() *Environment {
	other := *env
	other.Path.Stored = true
	return &other
}

// Unrestricted is Stored without any role's limits: for printing definitions, and for
// checking constraints, which concern all rows.
func (env *Environment) Unrestricted() *Environment {
	other := env.Stored()
	other.Path.Access = nil
	return other
}

// pathFor returns where to look up a function or a type. In stored text a bare name is
// a built-in one's, and no object on the session's search path may take its place: that
// would let a role change the meaning of a policy or a view.
func (b *binder) pathFor(schema string) catalog.Path {
	path := b.env.Path
	if b.stored && schema == "" {
		path.Schemas, path.Temp = nil, 0
	}
	return path
}

// DropUnusableSchemas takes the schemas that the role may not use out of the search path.
func (env *Environment) DropUnusableSchemas() {
	if env.Path.Access != nil {
		env.Path.Schemas = slices.DeleteFunc(env.Path.Schemas, func(schema catalog.OID) bool { return !env.Path.Access.MayUse(schema) })
	}
}

// checkUsage refuses a name in a schema that the role may not use. The names in a
// stored definition were checked for its author.
func (b *binder) checkUsage(schema string, location int32) {
	if schema == "" || b.stored || b.env.Path.Access == nil {
		return
	}
	if oid := b.env.Path.Schema(schema); oid != 0 && !b.env.Path.Access.MayUse(oid) {
		b.fail(location, pgerr.InsufficientPrivilege, "permission denied for schema %s", schema)
	}
}

// touch records a use of a relation, for locks and privileges.
func (b *binder) touch(use plan.TableUse) {
	use.As = b.role
	if use.Reads {
		use.Needs |= catalog.Select
	}
	if use.LockRows {
		use.Needs |= catalog.Update
	}
	i := slices.IndexFunc(b.tables, func(t plan.TableUse) bool { return t.OID == use.OID && t.As == use.As })
	if i < 0 {
		b.tables = append(b.tables, use)
		return
	}
	t := &b.tables[i]
	t.Reads, t.Writes, t.LockRows = t.Reads || use.Reads, t.Writes || use.Writes, t.LockRows || use.LockRows
	t.Restricted, t.Barrier = t.Restricted || use.Restricted, t.Barrier || use.Barrier
	t.Needs |= use.Needs
}

// needExecute records a call of a stored function.
func (b *binder) needExecute(f *catalog.Function) {
	if f != nil && !slices.Contains(b.functions, f.OID) {
		b.functions = append(b.functions, f.OID)
	}
}

// barrier keeps the conditions of a query from seeing the rows that a view removes.
// The filter of one table becomes part of its scan, where any index can still serve.
func barrier(rows plan.Node) plan.Node {
	switch n := rows.(type) {
	case *plan.Scan:
		return n
	case *plan.Project:
		n.Input = barrier(n.Input)
		return n
	case *plan.Filter:
		if scan, ok := n.Input.(*plan.Scan); ok {
			scan.Policy = both(scan.Policy, n.Condition)
			return scan
		}
	}
	return &plan.Limit{Input: rows, Barrier: true}
}

// both joins two conditions, either of which may be nil.
func both(first, second plan.Expr) plan.Expr {
	return plan.Connect(plan.And, slices.Concat(plan.Conjuncts(first), plan.Conjuncts(second)))
}

// nextIdentity draws from an identity column's sequence, which needs no privilege.
// It tells nextval so by a second argument, which no user can give.
func (b *binder) nextIdentity(sequence catalog.OID) plan.Expr {
	call := b.builtinCall("nextval", nowhere, regclass(sequence))
	own := *call.Function
	own.Args = append(slices.Clip(own.Args), types.Bool)
	call.Function, call.Args = &own, append(call.Args, constant(types.Bool, types.BoolValue(true)))
	return call
}
