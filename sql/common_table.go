package sql

import (
	"maps"
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
)

// maxCommonTables bounds the time to plan a chain of them, which grows as its square.
const maxCommonTables = 500

// commonTable is an entry of WITH.
type commonTable struct {
	name string
	rows rowSet
	// cte is nil if the only reference takes over rows, as it would a subquery.
	cte *plan.CTE
	// A recursive one may not refer to itself while seeding, and once while stepping.
	seeding, stepping, stepped bool
	// perRound means that it reads the last round of a recursion around it.
	perRound bool
}

// with binds body, which is the rest of statement, in the scope of a WITH clause.
func (b *binder) with(n *pg.WithClause, statement proto.Message, outermost bool, body func() rowSet) rowSet {
	if n == nil {
		return body()
	}
	s := &scope{parent: b.scope}
	defer b.enter(s)()
	references := countNames(statement)
	node := &plan.With{}
	for _, entry := range b.inOrderOfUse(n) {
		if slices.ContainsFunc(s.ctes, func(t *commonTable) bool { return t.name == entry.Ctename }) {
			b.fail(entry.Location, pgerr.DuplicateAlias, `WITH query name "%s" specified more than once`, entry.Ctename)
		}
		if entry.SearchClause != nil || entry.CycleClause != nil {
			b.unsupported(entry.Location, "SEARCH or CYCLE")
		}
		if verbOf(entry.Ctequery) != "SELECT" && !outermost {
			b.fail(entry.Location, pgerr.FeatureNotSupported, "WITH clause containing a data-modifying statement must be at the top level")
		}
		table := &commonTable{name: entry.Ctename}
		if n.Recursive && countNames(entry)[table.name] > 0 {
			s.ctes = append(s.ctes, table)
			b.recursiveTable(table, entry)
		} else {
			b.plainTable(table, entry, references[table.name])
			s.ctes = append(s.ctes, table)
		}
		if table.cte != nil {
			node.CTEs = append(node.CTEs, table.cte)
		}
	}
	rows := body()
	if len(node.CTEs) > 0 {
		// The columns are computed inside, where their subqueries can read the CTEs.
		rows = b.computeSubqueries(rows)
		node.Input, rows.node = rows.node, node
	}
	return rows
}

// inOrderOfUse puts each entry of WITH RECURSIVE after those that it refers to.
func (b *binder) inOrderOfUse(n *pg.WithClause) (ordered []*pg.CommonTableExpr) {
	b.commonTables += len(n.Ctes)
	if b.commonTables > maxCommonTables {
		b.fail(n.Location, pgerr.StatementTooComplex, "a statement can have at most %d WITH queries", maxCommonTables)
	}
	byName := map[string]*pg.CommonTableExpr{}
	for _, item := range n.Ctes {
		byName[item.GetCommonTableExpr().Ctename] = item.GetCommonTableExpr()
	}
	finished := map[*pg.CommonTableExpr]bool{}
	var add func(entry *pg.CommonTableExpr)
	add = func(entry *pg.CommonTableExpr) {
		if done, started := finished[entry]; done {
			return
		} else if started {
			b.fail(entry.Location, pgerr.FeatureNotSupported, "mutual recursion between WITH items is not implemented")
		}
		finished[entry] = false
		if n.Recursive {
			for _, name := range slices.Sorted(maps.Keys(countNames(entry))) {
				if used := byName[name]; used != nil && name != entry.Ctename {
					add(used)
				}
			}
		}
		finished[entry], ordered = true, append(ordered, entry)
	}
	for _, item := range n.Ctes {
		add(item.GetCommonTableExpr())
	}
	return ordered
}

func (b *binder) computeSubqueries(rows rowSet) rowSet {
	project := &plan.Project{Input: rows.node}
	rows.columns = slices.Clone(rows.columns)
	for i, c := range rows.columns {
		if plan.HasSubquery(c.value) {
			rows.columns[i].value = b.compute(project, c.value, c.name)
		}
	}
	rows.node = projected(project)
	return rows
}

// countNames counts how often each unqualified relation is named in a tree.
func countNames(tree proto.Message) map[string]int {
	counts := map[string]int{}
	var visit func(m protoreflect.Message)
	visit = func(m protoreflect.Message) {
		if n, ok := m.Interface().(*pg.Node); ok {
			// Ranging over a Node would try each of its hundreds of kinds.
			inner, ok := unwrap(n).(proto.Message)
			if !ok {
				return
			}
			m = inner.ProtoReflect()
		}
		if n, ok := m.Interface().(*pg.RangeVar); ok && n.Schemaname == "" {
			counts[n.Relname]++
		}
		m.Range(func(f protoreflect.FieldDescriptor, v protoreflect.Value) bool {
			switch {
			case f.Message() == nil:
			case f.IsList():
				for i := range v.List().Len() {
					visit(v.List().Get(i).Message())
				}
			default:
				visit(v.Message())
			}
			return true
		})
	}
	visit(tree.ProtoReflect())
	return counts
}

func (b *binder) plainTable(table *commonTable, n *pg.CommonTableExpr, references int) {
	before := b.roundReads
	table.rows = b.namedRows(b.rowsOf(n.Ctequery, false), n)
	table.perRound = b.roundReads > before
	writes := verbOf(n.Ctequery) != "SELECT"
	locks := len(n.Ctequery.GetSelectStmt().GetLockingClause()) > 0
	whole := &plan.Subquery{Input: table.rows.node, Value: &plan.Row{Fields: table.rows.values()}, Correlated: true}
	if writes || locks || references > 1 || n.Ctematerialized == pg.CTEMaterialize_CTEMaterializeAlways || plan.Volatile(whole) {
		table.cte = &plan.CTE{Name: table.name, Body: plan.Branch{Input: table.rows.node, Output: table.rows.values()}, Writes: writes}
	}
}

func (b *binder) namedRows(rows rowSet, n *pg.CommonTableExpr) rowSet {
	if len(n.Aliascolnames) > len(rows.columns) {
		b.fail(n.Location, pgerr.InvalidColumnReference, `WITH query "%s" has %d columns available but %d columns specified`,
			n.Ctename, len(rows.columns), len(n.Aliascolnames))
	}
	rows.columns = renamed(rows.columns, n.Aliascolnames)
	return b.resolvedRows(rows)
}

func (b *binder) recursiveTable(table *commonTable, n *pg.CommonTableExpr) {
	union := n.Ctequery.GetSelectStmt()
	if union.GetOp() != pg.SetOperation_SETOP_UNION {
		b.fail(n.Location, pgerr.InvalidRecursion, `recursive query "%s" does not have the form non-recursive-term UNION [ALL] recursive-term`, n.Ctename)
	}
	if hasOwnClauses(union) {
		b.unsupported(n.Location, "WITH, ORDER BY, LIMIT or FOR UPDATE in a recursive query")
	}
	table.seeding = true
	table.rows = b.namedRows(b.selectRows(union.Larg), n)
	table.cte = &plan.CTE{Name: table.name, Body: plan.Branch{Input: table.rows.node, Output: table.rows.values()}, Distinct: !union.All}
	table.seeding, table.stepping = false, true
	before := b.roundReads
	step := b.selectRows(union.Rarg)
	b.roundReads = before
	table.stepping = false
	if len(step.columns) != len(table.rows.columns) {
		b.failOnWidth("UNION", step)
	}
	branch := &plan.Branch{Input: step.node}
	for i, seed := range table.rows.columns {
		next := operandAt(step.columns[i].value, step.columns[i].location)
		if _, common := b.unify("UNION", []operand{operandAt(seed.value, seed.location), next}); common != seed.value.Result() {
			b.check(seed.location, pgerr.New(pgerr.DatatypeMismatch, `recursive query "%s" column %d has type %s in non-recursive term but type %s overall`,
				table.name, i+1, declaredType(seed.value).Format(seed.value.Result().Mod), common.Declared()).WithHint("Cast the output of the non-recursive term to the correct type."))
		}
		if !union.All {
			b.requireEquality(seed.value, seed.location)
		}
		branch.Output = append(branch.Output, b.convert(next, typed(declaredType(seed.value)), builtin.Implicit))
	}
	table.cte.Step = branch
}

// fromCommonTable binds a reference to an entry of WITH, if n is one.
func (b *binder) fromCommonTable(n *pg.RangeVar) (rowSet, bool) {
	inSubquery := false
	for s := b.scope; s != nil && n.Schemaname == ""; s = s.parent {
		inSubquery = inSubquery || s.sublink
		for _, table := range s.ctes {
			if table.name == n.Relname {
				return b.readCommonTable(table, inSubquery, n.Location), true
			}
		}
	}
	return rowSet{}, false
}

func (b *binder) readCommonTable(table *commonTable, inSubquery bool, location int32) rowSet {
	misplaced := func(where string) {
		b.fail(location, pgerr.InvalidRecursion, `recursive reference to query "%s" must not appear %s`, table.name, where)
	}
	if table.stepping || table.perRound {
		b.roundReads++
	}
	switch {
	case table.perRound && inSubquery: // its value would be kept from one round to the next
		b.unsupported(location, "a subquery over a WITH query that reads a recursive one")
	case table.seeding:
		misplaced("within its non-recursive term")
	case table.stepping && inSubquery:
		misplaced("within a subquery")
	case table.stepping && table.stepped:
		misplaced("more than once")
	case table.rows.columns == nil:
		b.fail(location, pgerr.FeatureNotSupported, `WITH query "%s" does not have a RETURNING clause`, table.name)
	case table.cte == nil:
		return b.asSubquery(table.rows)
	}
	table.stepped = table.stepping
	scan := &plan.CTEScan{CTE: table.cte, Working: table.stepping}
	columns := slices.Clone(table.rows.columns)
	for i, c := range columns {
		held := b.holder(c.value, table.name, c.name)
		columns[i].value, scan.Slots = held, append(scan.Slots, held.Slot)
	}
	return rowSet{scan, columns}
}
