package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// side is one input of a join.
type side struct {
	node    plan.Node
	sources []*source
}

// columns lists what a star would.
func (s side) columns() (all []column) {
	for _, from := range s.sources {
		if !from.qualifiedOnly {
			all = append(all, from.columns...)
		}
	}
	return all
}

func (b *binder) join(n *pg.JoinExpr, earlier []*source) (plan.Node, []*source) {
	var left, right side
	level := b.scope.level
	outerConditions := len(level.innerConditions)
	left.node, left.sources = b.fromItem(n.Larg, earlier)
	leftConditions := len(level.innerConditions)
	right.node, right.sources = b.fromItem(n.Rarg, slices.Concat(earlier, left.sources))
	if n.Jointype == pg.JoinType_JOIN_RIGHT || n.Jointype == pg.JoinType_JOIN_FULL {
		b.refuseLateral(left, right)
	}

	join := &plan.Join{}
	switch n.Jointype {
	case pg.JoinType_JOIN_LEFT:
		join.Kind, right = plan.LeftJoin, b.optional(right)
	case pg.JoinType_JOIN_RIGHT:
		join.Kind, left = plan.LeftJoin, b.optional(left)
	case pg.JoinType_JOIN_FULL:
		join.Kind, left, right = plan.FullJoin, b.optional(left), b.optional(right)
	}
	join.Left, join.Right = left.node, right.node
	if n.Jointype == pg.JoinType_JOIN_RIGHT {
		join.Left, join.Right = join.Right, join.Left
	}

	sources := b.beside(left.sources, right.sources)
	if n.IsNatural || len(n.UsingClause) > 0 {
		join.On, sources = b.joinUsing(n, left, right)
	} else if n.Quals != nil {
		leave, leaveClause := b.enter(b.seeing(sources)), b.inClause(clause{name: "JOIN conditions"})
		join.On = b.argumentOf("JOIN/ON", b.operand(n.Quals), types.Bool)
		leaveClause()
		leave()
	}
	// The conditions within a side that may be NULL do not hold for every row.
	switch {
	case n.Jointype == pg.JoinType_JOIN_LEFT:
		level.innerConditions = level.innerConditions[:leftConditions]
	case n.Jointype == pg.JoinType_JOIN_RIGHT:
		level.innerConditions = slices.Delete(level.innerConditions, outerConditions, leftConditions)
	case n.Jointype == pg.JoinType_JOIN_FULL:
		level.innerConditions = level.innerConditions[:outerConditions]
	case join.On != nil:
		level.innerConditions = append(level.innerConditions, join.On)
	}
	if n.Alias != nil {
		sources = []*source{b.aliased(&source{columns: side{sources: sources}.columns(), derived: true}, n.Alias)}
	}
	return join, sources
}

// refuseLateral fails if right reads left, in its operators or in its columns.
func (b *binder) refuseLateral(left, right side) {
	reads, fills := plan.OuterReads(right.node), left.node.Fills()
	for _, c := range right.columns() {
		reads = append(reads, plan.Reads(c.value)...)
	}
	if slices.ContainsFunc(reads, func(s plan.Slot) bool { return slices.Contains(fills, s) }) {
		b.check(nowhere, pgerr.New(pgerr.InvalidColumnReference, "invalid reference to FROM-clause entry").
			WithDetail("The combining JOIN type must be INNER or LEFT for a LATERAL reference."))
	}
}

// optional readies a side whose columns an outer join may make NULL. Those that
// are still expressions must be computed below it.
func (b *binder) optional(s side) side {
	project, fills := &plan.Project{Input: s.node}, s.node.Fills()
	computed := map[plan.Expr]plan.Expr{}
	inSlots := func(columns []column) []column {
		columns = slices.Clone(columns)
		for i, c := range columns {
			if plain, ok := c.value.(*plan.Column); ok && slices.Contains(fills, plain.Slot) {
				continue
			}
			if computed[c.value] == nil {
				computed[c.value] = b.compute(project, c.value, c.name)
			}
			columns[i].value = computed[c.value]
		}
		return columns
	}
	sources, always := make([]*source, len(s.sources)), constant(types.Bool, types.BoolValue(true))
	for i, from := range s.sources {
		sources[i] = new(*from)
		sources[i].columns, sources[i].system = inSlots(from.columns), inSlots(from.system)
		if from.present == nil {
			sources[i].present = inSlots([]column{{name: "present", value: always}})[0].value
		}
	}
	return side{projected(project), sources}
}

// joinUsing equates the shared columns, and shows each of them once, first.
func (b *binder) joinUsing(n *pg.JoinExpr, left, right side) (plan.Expr, []*source) {
	leftColumns, rightColumns := left.columns(), right.columns()
	shared := names(n.UsingClause)
	for _, c := range leftColumns {
		if n.IsNatural && slices.ContainsFunc(rightColumns, func(r column) bool { return r.name == c.name }) {
			shared = append(shared, c.name)
		}
	}
	if n.IsNatural && b.notes != nil {
		b.notes.naturalJoins[n] = shared
	}
	var tests []plan.Expr
	var merged []column
	for i, name := range shared {
		if slices.Contains(shared[:i], name) {
			b.fail(nowhere, pgerr.DuplicateColumn, `column name "%s" appears more than once in USING clause`, name)
		}
		l, r := b.takeShared(&leftColumns, name, "left"), b.takeShared(&rightColumns, name, "right")
		pair := []operand{operandAt(l.value, nowhere), operandAt(r.value, nowhere)}
		values, t := b.unify("JOIN/USING", pair)
		tests = append(tests, b.operate("=", pair[0], pair[1], nowhere))
		onlyLeftIsCast := n.Jointype == pg.JoinType_JOIN_INNER && l.value != values[0] && r.value == values[1]
		l.value, r.value = values[0], values[1]
		switch {
		case n.Jointype == pg.JoinType_JOIN_FULL:
			merged = append(merged, column{name: name, value: &plan.Coalesce{Typed: t, Args: values}})
		case n.Jointype == pg.JoinType_JOIN_RIGHT || onlyLeftIsCast:
			merged = append(merged, r)
		default:
			merged = append(merged, l)
		}
	}
	var sources []*source
	for _, from := range slices.Concat(left.sources, right.sources) {
		if from.name != "" {
			hidden := *from
			hidden.qualifiedOnly = true
			sources = append(sources, &hidden)
		}
	}
	if alias := n.JoinUsingAlias; alias != nil {
		sources = b.beside(sources, []*source{{name: alias.Aliasname, columns: merged, qualifiedOnly: true}})
	}
	return plan.Connect(plan.And, tests), append(sources, &source{columns: slices.Concat(merged, leftColumns, rightColumns)})
}

func (b *binder) takeShared(columns *[]column, name, which string) column {
	isShared := func(c column) bool { return c.name == name }
	i := slices.IndexFunc(*columns, isShared)
	if i < 0 {
		b.fail(nowhere, pgerr.UndefinedColumn, `column "%s" specified in USING clause does not exist in %s table`, name, which)
	}
	c := (*columns)[i]
	*columns = slices.Delete(*columns, i, i+1)
	if slices.ContainsFunc(*columns, isShared) {
		b.fail(nowhere, pgerr.AmbiguousColumn, `common column name "%s" appears more than once in %s table`, name, which)
	}
	if c.stored {
		b.use(c.table, int(c.number)-1)
	}
	return c
}
