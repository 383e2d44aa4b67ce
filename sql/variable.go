package sql

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// This file has what PL/pgSQL needs of the binder.

// With returns the statement as one that can see variables, which become its parameters.
func (s *Statement) With(variables plan.Variables) *Statement {
	seeing := *s
	seeing.variables = variables
	return &seeing
}

// IsSelect reports whether the statement is a SELECT with no INTO.
func (s *Statement) IsSelect() bool {
	into, _ := withoutInto(s.node)
	return verbOf(s.node) == "SELECT" && into == nil
}

// Writes reports whether a query changes rows by itself, rather than through a function.
func (s *Statement) Writes() bool {
	writes := func(node *pg.Node) bool { return verbOf(node.GetCommonTableExpr().Ctequery) != "SELECT" }
	return verbOf(s.node) != "SELECT" || slices.ContainsFunc(s.node.GetSelectStmt().GetWithClause().GetCtes(), writes)
}

// LocksRows reports whether the statement is a SELECT with FOR UPDATE or the like.
func (s *Statement) LocksRows() bool { return len(s.node.GetSelectStmt().GetLockingClause()) > 0 }

// variable resolves a name that stands for one, or that ends in a star after a record.
// For any other name it returns nil.
func (b *binder) variable(n *pg.ColumnRef) plan.Expr {
	variables := b.params.variables
	if variables == nil {
		return nil
	}
	name := names(n.Fields)
	if isStar(n) {
		name = name[:len(name)-1]
	}
	if len(name) == 0 || !variables.Has(name) {
		return nil
	}
	shadowed := variables.Conflict() != plan.UseVariable && b.namesColumn(name, isStar(n), n.Location)
	if shadowed && variables.Conflict() == plan.UseColumn {
		return nil
	}
	value := b.variableNamed(name, isStar(n), n.Location)
	if isStar(n) && !typeOf(value).IsRecord() {
		return nil
	}
	if shadowed {
		b.check(n.Location, pgerr.New(pgerr.AmbiguousColumn, `column reference "%s" is ambiguous`, strings.Join(names(n.Fields), ".")).
			WithDetail("It could refer to either a PL/pgSQL variable or a table column."))
	}
	return value
}

// spreadRecords returns the lists of a VALUES with each field of a record in the place of its star.
func (b *binder) spreadRecords(lists []*pg.Node) []*pg.Node {
	if b.params.variables == nil {
		return lists
	}
	spread := make([]*pg.Node, len(lists))
	for i, list := range lists {
		var items []*pg.Node
		for _, item := range list.GetList().Items {
			var record plan.Expr
			ref := item.GetColumnRef()
			if isStar(ref) {
				record = b.variable(ref)
			}
			if record == nil {
				items = append(items, item)
				continue
			}
			for _, f := range b.shapeOf(record) {
				name := append(slices.Clone(ref.Fields[:len(ref.Fields)-1]), pg.MakeStrNode(f.name))
				items = append(items, pg.MakeColumnRefNode(name, ref.Location))
			}
		}
		spread[i] = pg.MakeListNode(items)
	}
	return spread
}

// namesColumn reports whether a name has a meaning among the items of FROM.
func (b *binder) namesColumn(name []string, star bool, location int32) bool {
	if star {
		_, from := b.findSource(name, location)
		return from != nil
	}
	last := len(name) - 1
	if last > 0 {
		_, from := b.findSource(name[:last], location)
		if from != nil {
			_, from = b.columnOf([]*source{from}, name[last], true, location)
		}
		return from != nil
	}
	for s := b.scope; s != nil; s = s.parent {
		if _, from := b.columnOf(s.sources, name[0], false, location); from != nil {
			return true
		}
	}
	return b.namesColumn(name, true, location)
}

func (b *binder) variableNamed(name []string, spread bool, location int32) plan.Expr {
	p := b.params
	param, fields, err := p.variables.Param(name, spread)
	b.check(location, err)
	param.Typed = b.currentType(param.Typed)
	for len(p.types) <= param.Index {
		p.types = append(p.types, types.Text)
	}
	p.types[param.Index] = param.Type
	if fields == nil {
		return param
	}
	if p.shapes == nil {
		p.shapes = map[int][]field{}
	}
	p.shapes[param.Index] = make([]field, len(fields))
	for i, c := range fields {
		p.shapes[param.Index][i] = field{c.Name, b.currentType(c.Typed)}
	}
	return param
}

// currentType returns the type of a variable, which may be older than the catalog.
func (b *binder) currentType(t plan.Typed) plan.Typed {
	return plan.TypeOf(b.env.Path.Catalog.Current(t.Declared()), t.Mod)
}

// Conversion plans the query that converts its one parameter as PL/pgSQL assigns: by an
// assignment cast if there is one, and otherwise through text.
func Conversion(env *Environment, from, to plan.Typed) (_ *plan.Query, err error) {
	defer catch(&err)
	b := newBinder(env, "")
	from, to = b.currentType(from), b.currentType(to)
	if from.Type == types.Unknown {
		from = typed(types.Text)
	}
	given := operandAt(&plan.Param{Typed: from}, nowhere)
	value := b.convert(given, to, builtin.Assignment)
	if value == nil {
		text := &plan.Cast{Typed: typed(types.Text), Arg: given.Expr, Function: builtin.TextCast(from.Type, types.Text)}
		parsed := &plan.Cast{Typed: typed(to.Type), Arg: text, Function: builtin.TextCast(types.Text, to.Type)}
		value = b.convert(operandAt(b.checked(parsed), nowhere), to, builtin.Assignment)
	}
	return b.finish("SELECT", rowSet{node: plan.OneRow(), columns: []column{{value: value}}}, false), nil
}

// ParseString returns the value of a string constant, in any of its spellings.
func ParseString(text string) (string, error) {
	if strings.Count(text, "'") == 2 && text[0] == '\'' {
		return text[1 : len(text)-1], nil
	}
	statements, err := Parse("SELECT " + text)
	if err != nil {
		return "", err
	}
	if len(statements) == 1 {
		if targets := statements[0].node.GetSelectStmt().GetTargetList(); len(targets) == 1 {
			return wordOf(targets[0].GetResTarget().Val), nil
		}
	}
	return "", pgerr.New(pgerr.SyntaxError, "invalid string constant")
}

// ColumnType returns the type that table.column%TYPE stands for.
func ColumnType(env *Environment, name []string) (_ plan.Typed, err error) {
	defer catch(&err)
	return newBinder(env, "").typeOfColumn(name), nil
}

func (b *binder) typeOfColumn(name []string) plan.Typed {
	last := len(name) - 1
	if last == 0 {
		b.fail(nowhere, pgerr.SyntaxError, "improper %%TYPE reference (too few dotted names): %s", name[0])
	}
	for _, c := range b.columnsOfRelation(name[:last]) {
		if c.Name == name[last] {
			return c.Typed
		}
	}
	panic(b.errorAt(nowhere, pgerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, name[last], name[last-1]))
}

// RowType returns the type that table%ROWTYPE stands for, and its fields. For a system
// table the type is record.
func RowType(env *Environment, name []string) (_ plan.Typed, _ []plan.ResultColumn, err error) {
	defer catch(&err)
	b := newBinder(env, "")
	fields := b.columnsOfRelation(name)
	if t := b.rowTypeNamed(name); t != nil {
		return typed(t), fields, nil
	}
	return typed(types.Record), fields, nil
}

func (b *binder) rowTypeNamed(name []string) *types.Type {
	schema, relation := b.splitRelation(name)
	if found := b.env.Path.Relation(schema, relation); found != nil {
		return b.env.Path.Catalog.RowType(found.Head().OID)
	}
	return nil
}

func (b *binder) splitRelation(name []string) (schema, relation string) {
	nodes := make([]*pg.Node, len(name))
	for i, part := range name {
		nodes[i] = pg.MakeStrNode(part)
	}
	return b.qualifiedName(nodes, nowhere)
}

func (b *binder) columnsOfRelation(name []string) []plan.ResultColumn {
	if t := b.rowTypeNamed(name); t != nil {
		return plan.FieldsOf(t)
	}
	schema, relation := b.splitRelation(name)
	quoted := types.QuoteIdent(relation)
	if schema != "" {
		quoted = types.QuoteIdent(schema) + "." + quoted
	}
	return newBinder(b.env, "").query(b.parseOne("SELECT * FROM " + quoted)).Columns
}

// PlanTableQuery plans the query of a CREATE TABLE AS.
func PlanTableQuery(env *Environment, d *plan.CreateTableAs) (_ *plan.Query, err error) {
	defer catch(&err)
	b := newBinder(env, "")
	b.params = newParameters(d.Params)
	b.params.variables = d.Variables
	return b.query(b.parseOne(d.Query)), nil
}
