package ddl

import (
	"slices"

	"yisql/executor/internal/plpgsql"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

func (r *definer) createFunction(d *plan.CreateFunction) error {
	schema, err := r.creationSchema(d.Name)
	if err != nil {
		return err
	}
	function := catalog.Clone(&d.Function)
	if err := r.completeSignature(function); err != nil {
		return err
	}
	if err := r.applyOptions(function, &d.Options); err != nil {
		return err
	}
	err = r.claimFunction(schema, d.Name.Name, function)
	switch {
	case err == nil:
		function.Header, err = r.header(schema, d.Name.Name)
	case pgerr.Is(err, pgerr.DuplicateFunction) && d.Replace:
		err = r.succeed(plan.Name{Schema: r.catalog().SchemaName(schema), Name: d.Name.Name}, function)
	case pgerr.Is(err, pgerr.DuplicateFunction):
		err = pgerr.New(pgerr.DuplicateFunction, `function "%s" already exists with same argument types`, d.Name.Name)
	}
	if err != nil {
		return err
	}
	if err := r.put(function); err != nil {
		return err
	}
	if err := r.checkIndexedFunctions(); err != nil || !r.session.Settings.CheckFunctionBodies {
		return err
	}
	return r.session.Within(function, func() error {
		if function.Language == catalog.PLpgSQL {
			return plpgsql.Check(r.ctx, r.session, function)
		}
		return sql.CheckFunction(r.session.Environment(), function)
	})
}

// checkIndexedFunctions keeps a new body from making an index need a session.
// What a body calls is not recorded, so any index with a function may be affected.
func (r *definer) checkIndexedFunctions() error {
	c := r.catalog()
	isFunction := func(use catalog.Use) bool { return catalog.Get[*catalog.Function](c, use.Object) != nil }
	for _, index := range c.IndexesWithCalls() {
		if !slices.ContainsFunc(index.Uses, isFunction) {
			continue
		}
		env := &sql.Environment{Path: catalog.Path{Catalog: c, Database: c.DatabaseOf(index.Table)}, Virtual: r.session.Environment().Virtual}
		rules, err := sql.Rules(env, catalog.Get[*catalog.Table](c, index.Table))
		if err != nil {
			continue // it lacks a function, which may be created next
		}
		for _, rule := range rules.Indexes {
			if plan.NeedsSession(rule.Predicate) || slices.ContainsFunc(rule.Keys, plan.NeedsSession) {
				return pgerr.New(pgerr.InvalidObjectDefinition, `a function in index "%s" cannot read tables or the state of the session`, rule.Index.Name)
			}
		}
	}
	return nil
}

// completeSignature locks a function's types, and binds its defaults.
func (r *definer) completeSignature(function *catalog.Function) error {
	for _, arg := range slices.Concat(function.Args, function.Columns, []catalog.Argument{{Type: function.Result}}) {
		if _, err := r.needType(arg.Type); err != nil {
			return err
		}
	}
	for i, arg := range function.Args {
		if arg.Default == "" {
			continue
		}
		target := &catalog.Column{Name: arg.Name, Type: catalog.TypeRef{OID: arg.Type, Mod: types.NoMod}}
		bound, err := r.bind(plan.Clause{Purpose: plan.DefaultClause, Text: arg.Default, Column: target})
		if err != nil {
			return err
		}
		function.Args[i].Default, function.Uses = bound.Text, append(function.Uses, bound.Uses...)
	}
	return nil
}

func (r *definer) claimFunction(schema catalog.OID, name string, function *catalog.Function) error {
	return r.claim(schema, name, func(c *catalog.Catalog) error {
		if slices.ContainsFunc(c.Functions(schema, name), function.SameArguments) {
			return pgerr.New(pgerr.DuplicateFunction, `function %s already exists in schema "%s"`,
				signature(name, argumentTypes(c, function), ", "), c.SchemaName(schema))
		}
		return nil
	})
}

// succeed gives a function the identity of the one that it replaces, whose
// callers must find nothing changed.
func (r *definer) succeed(name plan.Name, function *catalog.Function) error {
	args := argumentTypes(r.catalog(), function)
	object, err := r.resolve(plan.Address{Kind: plan.RoutineKind, Name: name, Args: args}, shareUpdateExclusive)
	if err != nil {
		return err
	}
	old := object.(*catalog.Function)
	refuse := func(format string, values ...any) error {
		return pgerr.New(pgerr.InvalidFunctionDefinition, format, values...).
			WithHint("Use DROP FUNCTION %s first.", signature(types.QuoteIdent(old.Name), args, ","))
	}
	if old.Procedure != function.Procedure {
		return pgerr.New(pgerr.WrongObjectType, "cannot change routine kind")
	}
	if old.Result != function.Result || old.ReturnsSet != function.ReturnsSet ||
		!slices.Equal(old.Columns, function.Columns) {
		return refuse("cannot change return type of existing function")
	}
	for i, was := range old.Args {
		switch arg := function.Args[i]; {
		case was.Name != "" && was.Name != arg.Name:
			return refuse(`cannot change name of input parameter "%s"`, was.Name)
		case was.Default != "" && arg.Default == "":
			return refuse("cannot remove parameter defaults from existing function")
		}
	}
	function.Header = old.Header
	return nil
}
