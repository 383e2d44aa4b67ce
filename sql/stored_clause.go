package sql

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// BindClause binds an expression in a definition, and checks that it suits its purpose.
func BindClause(env *Environment, clause plan.Clause) (bound plan.BoundClause, err error) {
	defer func() {
		if clause.Purpose == plan.DefaultClause && pgerr.Is(err, pgerr.UndefinedColumn) {
			err = pgerr.New(pgerr.FeatureNotSupported, "cannot use column reference in DEFAULT expression")
		}
	}()
	defer catch(&err)
	b := notingBinder(env)
	indexed := clause.Purpose == plan.KeyClause || clause.Purpose == plan.PredicateClause
	b.unchecked, b.lateBodies = indexed, !indexed
	node, table := b.parseExpr(clause.Text), clause.Table
	if clause.Purpose == plan.DefaultClause {
		table = nil
	}
	value := b.tableExpr(table, node, string(clause.Purpose))
	switch column := clause.Column; {
	case column != nil:
		value = b.assign(value, b.columnType(column), column.Name, "default expression", nowhere)
	case clause.Purpose == plan.CheckClause:
		value = b.condition(value, "CHECK", nowhere)
	case clause.Purpose == plan.PredicateClause:
		value = b.condition(value, "WHERE", nowhere)
	default:
		value = b.resolved(value)
	}
	b.checkPurpose(clause, value)
	stored := plan.Stored{Text: b.storedText(table, node, value), Uses: b.uses}
	notingBinder(env).storedExpr(table, stored.Text) // what cannot be read back must not be stored
	name := strings.TrimPrefix(columnName(node), "?column?")
	return plan.BoundClause{Stored: stored, Value: value, Slots: b.slots, Functions: b.functions, Name: name}, nil
}

// notingBinder binds a text that is to be written out again.
func notingBinder(env *Environment) *binder {
	b := newBinder(env, "")
	b.notes, b.keepCalls, b.stored = newNotes(), true, env.Path.Stored
	b.lateBodies = true
	return b
}

// mutableClause has the complaint about each kind of clause that must be immutable.
var mutableClause = map[plan.Purpose]string{
	plan.GeneratedClause: "generation expression is not immutable",
	plan.KeyClause:       "functions in index expression must be marked IMMUTABLE",
	plan.PredicateClause: "functions in index predicate must be marked IMMUTABLE",
}

func (b *binder) checkPurpose(clause plan.Clause, value plan.Expr) {
	if complaint, ok := mutableClause[clause.Purpose]; ok && plan.Volatility(value) != builtin.Immutable {
		b.fail(nowhere, pgerr.InvalidObjectDefinition, "%s", complaint)
	}
	// Recovery, rebuilds and checks compute an index's entries outside any session.
	if (clause.Purpose == plan.KeyClause || clause.Purpose == plan.PredicateClause) && plan.NeedsSession(value) {
		b.check(nowhere, pgerr.New(pgerr.InvalidObjectDefinition, "a function in an index cannot read tables or the state of the session").
			WithHint("It must be written in SQL, with no SECURITY DEFINER, and no SET but that of search_path."))
	}
	// What was computed from a whole row would be wrong once the table has another column.
	if _, kept := mutableClause[clause.Purpose]; kept && hasWholeRow(value) {
		b.fail(nowhere, pgerr.InvalidObjectDefinition, "cannot use whole-row variable in %s", strings.TrimSuffix(string(clause.Purpose), "s"))
	}
	if clause.Purpose != plan.GeneratedClause {
		return
	}
	for _, slot := range plan.Reads(value) {
		if column := &clause.Table.Columns[slot]; column.Generated {
			b.fail(nowhere, pgerr.InvalidObjectDefinition, `cannot use generated column "%s" in column generation expression`, column.Name)
		}
	}
}

// expression writes a bound clause of a table, which may be nil. Its constants
// are written in UTC and in full, so that no setting affects their meaning.
func (m naming) expression(env *Environment, table *catalog.Table, value plan.Expr) string {
	names := storedNames{naming: m, path: env.Path}
	if env.Types != nil {
		names.Names = env.Types.Names
	}
	printer := plan.Printer{
		Env:             &types.Env{ExtraFloatDigits: 1, Names: names},
		ExtensionSchema: m.extensionSchema,
		FunctionName:    m.object,
		Pretty:          m.pretty,
		Catalog:         m.catalog,
		Reader:          m.reader,
		InDomain:        table != nil && table.OID == 0,
	}
	if m.reader != nil && env.Types != nil {
		printer.Env.Location, printer.Env.ISOIntervals = env.Types.Location, env.Types.ISOIntervals
	}
	return printer.Format(plan.Rewrite(value, func(e plan.Expr) plan.Expr {
		if column, ok := e.(*plan.Column); ok && table != nil && int(column.Slot) < len(table.Columns) {
			return &plan.Column{Typed: column.Typed, Slot: column.Slot, Name: table.Columns[column.Slot].Name}
		}
		return nil
	}))
}

func readerNaming(env *Environment, pretty bool) naming {
	return naming{catalog: env.Path.Catalog, database: env.Path.Database, reader: &env.Path, pretty: pretty, casts: true}
}

// PrintExpr writes a stored clause of a table, which may be nil, as pg_get_expr does.
func PrintExpr(env *Environment, table *catalog.Table, stored string, pretty bool) (text string, err error) {
	defer catch(&err)
	return respell(env, readerNaming(env, pretty), table, stored), nil
}

// DescribeKey returns the name that an index's stored expression gives its column, or "".
// A call needs no parentheses of its own in CREATE INDEX.
func DescribeKey(stored string) (name string, isCall bool, err error) {
	defer catch(&err)
	node := newBinder(nil, "").parseExpr(stored)
	switch n := unwrap(node).(type) {
	case *pg.FuncCall, *pg.CoalesceExpr, *pg.MinMaxExpr, *pg.SQLValueFunction:
		isCall = true
	case *pg.A_Expr:
		isCall = n.Kind == pg.A_Expr_Kind_AEXPR_NULLIF
	}
	name, _ = suggestName(node)
	return name, isCall, nil
}

// respell writes a stored clause of a table, which may be nil, by another naming.
func respell(env *Environment, m naming, table *catalog.Table, stored string) string {
	b := notingBinder(env)
	node := b.parseExpr(stored)
	value := b.tableExpr(table, node, "stored expressions")
	if m.pretty && isConvertedDefault(table, stored, value) {
		s := b.clauseSpeller(m, table)
		return trimLines(s.tight(s.term(node))) // PostgreSQL hides the cast, but not its parentheses
	}
	return b.clauseText(m, table, node)
}

func isConvertedDefault(table *catalog.Table, stored string, value plan.Expr) bool {
	return table != nil && slices.ContainsFunc(table.Columns, func(c catalog.Column) bool {
		t := value.Result()
		return c.Default == stored && (c.Type.OID != t.Declared().OID || c.Type.Mod != t.Mod && c.Type.Mod != types.NoMod)
	})
}

func (b *binder) clauseSpeller(m naming, table *catalog.Table) speller {
	m.notes, m.casts = *b.notes, true
	return speller{binder: b, naming: m, unqualified: true, table: table}
}

// clauseText writes an expression over one table, which b has bound and noted.
func (b *binder) clauseText(m naming, table *catalog.Table, node *pg.Node) string {
	return trimLines(b.clauseSpeller(m, table).value(node))
}

// storedText writes a clause that was bound to a value. It keeps the clause's own syntax,
// for readers to see, if that is sure to mean the same wherever it is read.
func (b *binder) storedText(table *catalog.Table, node *pg.Node, value plan.Expr) string {
	m := naming{catalog: b.env.Path.Catalog}
	exact := m.expression(b.env, table, value)
	if node.GetAConst() != nil {
		return exact
	}
	text := b.clauseText(m, table, node)
	if again, err := rebound(withSearchPath(b.env, ""), table, text); err != nil || m.expression(b.env, table, again) != exact {
		return exact
	}
	return text
}

func rebound(env *Environment, table *catalog.Table, text string) (value plan.Expr, err error) {
	defer catch(&err)
	return notingBinder(env).storedExpr(table, text), nil
}

// Restate rewrites the stored texts of an object, which the caller is editing.
// They were written for the names in before, and get those in after.
func Restate(before *Environment, after *catalog.Catalog, object catalog.Object) (err error) {
	defer catch(&err)
	before, m := withOwnNames(before.Unrestricted()), naming{catalog: after}
	restate := func(table catalog.OID, text *string) {
		if *text != "" {
			*text = respell(before, m, catalog.Get[*catalog.Table](before.Path.Catalog, table), *text)
		}
	}
	switch object := object.(type) {
	case *catalog.Table:
		for i := range object.Columns {
			restate(object.OID, &object.Columns[i].Default)
		}
		for i := range object.Constraints {
			restate(object.OID, &object.Constraints[i].Check)
		}
		restatePolicies(before, after, object)
		restateTriggers(before, m, object)
		if view := object.Materialized; view != nil {
			view.Query = bindStoredQuery(before, view.Query).write(m, object.Columns)
		}
	case *catalog.Index:
		restate(object.Table, &object.Predicate)
		for i := range object.Keys {
			restate(object.Table, &object.Keys[i].Expression)
		}
	case *catalog.Domain:
		restate(0, &object.Default)
		for i := range object.Constraints {
			check, table := &object.Constraints[i].Check, object.ValueTable()
			*check = respell(before, m, table, *check)
		}
	case *catalog.Function:
		for i := range object.Args {
			restate(0, &object.Args[i].Default)
		}
	case *catalog.View:
		object.Query = bindStoredQuery(before, object.Query).write(m, object.Columns)
	}
	return nil
}

// CheckFunction binds the body of a function that is in the catalog.
func CheckFunction(env *Environment, function *catalog.Function) (err error) {
	defer catch(&err)
	b := newBinder(env, "")
	b.created = function
	b.functionBody(function)
	return nil
}
