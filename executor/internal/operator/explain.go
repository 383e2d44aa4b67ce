package operator

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/methods"
)

// measure counts and times an operator, for EXPLAIN ANALYZE.
type measure struct {
	operator
	loops, rows  int64
	first, total time.Duration
}

func (m *measure) open() error {
	m.loops++
	start := time.Now()
	err := m.operator.open()
	m.total += time.Since(start)
	return err
}

func (m *measure) next() (bool, error) {
	start := time.Now()
	ok, err := m.operator.next()
	m.total += time.Since(start)
	if m.rows == 0 {
		m.first = m.total
	}
	if ok {
		m.rows++
	}
	return ok, err
}

// spiller is what may write rows to disk.
type spiller interface {
	spilled() int64
}

// watch has EXPLAIN ANALYZE show what s writes for an expression.
func (p *Program) watch(e plan.Expr, s spiller) {
	if p.spillers != nil {
		p.spillers[e] = s
	}
}

// Step describes one operator of a plan.
type Step struct {
	// Kind is the operator's name, and Index and Table what it reads, if anything.
	Kind, Index, Table, Alias string
	Details                   []Detail
	// Analysed says that the rest was measured. Rows and times are per loop.
	Analysed     bool
	Loops, Rows  int64
	First, Total time.Duration
	Inputs       []*Step

	printer plan.Printer
}

// Detail is a labelled fact about a step; Value is a string or a number.
type Detail struct {
	Label string
	Value any
}

func (s *Step) add(label string, value any) { s.Details = append(s.Details, Detail{label, value}) }

// addSpill shows what was written to disk over all loops, if anything was.
func (s *Step) addSpill(work any) {
	if work, ok := work.(spiller); ok && work.spilled() > 0 {
		s.add("Disk Usage", kilobytes((work.spilled()+1023)/1024))
	}
}

// kilobytes has its unit in text, and is a bare number in JSON.
type kilobytes int64

func (k kilobytes) String() string { return fmt.Sprintf("%dkB", int64(k)) }

func (s *Step) addExprs(label string, exprs ...plan.Expr) {
	var texts []string
	for _, e := range exprs {
		if e != nil {
			texts = append(texts, s.printer.Format(e))
		}
	}
	if len(texts) > 0 {
		s.add(label, strings.Join(texts, ", "))
	}
}

// Explain describes the program, with what it measured if it was analysed.
func (p *Program) Explain() *Step {
	x := explainer{p, plan.Printer{Env: p.env.Scope.Env, Qualify: len(p.scans) > 1}, map[*plan.Subquery]bool{}}
	if !p.conceals() {
		return x.explain(p.Query.Root, p.Query.Output)
	}
	measured := p.measured
	p.measured = nil
	defer func() { p.measured = measured }()
	root := x.explain(p.Query.Root, p.Query.Output)
	if m := measured[p.Query.Root]; m != nil {
		root.Analysed, root.Loops, root.Rows, root.First, root.Total = true, m.loops, m.rows, m.first, m.total
	}
	return root
}

type explainer struct {
	*Program
	printer plan.Printer
	shown   map[*plan.Subquery]bool
}

// explain describes node; above are the expressions of a projection over it.
func (p explainer) explain(node plan.Node, above []plan.Expr) *Step {
	exprs := append(plan.Expressions(node), above...)
	if project, ok := node.(*plan.Project); ok {
		return p.explain(project.Input, exprs) // PostgreSQL does not show them either
	}
	s := &Step{printer: p.printer}
	describe(s, node)
	if m := p.measured[node]; m != nil {
		loops := max(m.loops, 1)
		s.Analysed, s.Loops, s.Rows = true, m.loops, (m.rows+loops/2)/loops
		s.First, s.Total = m.first/time.Duration(loops), m.total/time.Duration(loops)
		describeWork(s, m.operator)
		s.addSpill(m.operator)
	}
	if with, ok := node.(*plan.With); ok {
		for _, cte := range with.CTEs {
			step := &Step{Kind: "CTE " + types.QuoteIdent(cte.Name)}
			step.addSpill(p.ctes[cte])
			for _, branch := range cte.Branches() {
				step.Inputs = append(step.Inputs, p.explain(branch.Input, branch.Output))
			}
			s.Inputs = append(s.Inputs, step)
		}
	}
	for _, input := range plan.Inputs(node) {
		s.Inputs = append(s.Inputs, p.explain(input, nil))
	}
	for _, e := range exprs {
		if e == nil {
			continue
		}
		plan.Walk(e, func(e plan.Expr) bool {
			if sub, ok := e.(*plan.Subquery); ok && !plan.IsOneRow(sub.Input) && !p.shown[sub] {
				p.shown[sub] = true
				step := &Step{Kind: "SubPlan", Inputs: []*Step{p.explain(sub.Input, nil)}}
				if scan, ok := node.(*plan.Scan); ok && drives(sub, scan.Listing) {
					step.Kind = "Driver"
				}
				step.addSpill(p.spillers[sub])
				s.Inputs = append(s.Inputs, step)
			}
			if call, ok := e.(*plan.Invoke); ok {
				s.addSpill(p.spillers[call])
			}
			return true
		})
	}
	return s
}

func describe(s *Step, node plan.Node) {
	switch n := node.(type) {
	case *plan.Scan:
		describeScan(s, n)
	case *plan.Values:
		s.Kind = "Values Scan"
		if len(n.Rows) == 1 {
			s.Kind = "Result"
		}
	case *plan.VirtualScan:
		s.Kind, s.Table = "Catalog Scan", n.Table.Name
	case *plan.CTEScan:
		s.Kind, s.Table = "CTE Scan", n.CTE.Name
		if n.Working {
			s.Kind = "WorkTable Scan"
		}
	case *plan.Filter:
		s.Kind = "Filter"
		s.addExprs("Filter", n.Condition)
	case *plan.Sort:
		describeSort(s, n)
	case *plan.Join:
		describeJoin(s, n)
	case *plan.Hashed:
		s.Kind = "Hash"
		s.addExprs("Hash Key", n.Keys...)
	case *plan.Aggregate:
		s.Kind = "Aggregate"
		if len(n.Groups) > 0 {
			s.Kind = "HashAggregate"
		}
	case *plan.SetOperation:
		s.Kind = [...]string{plan.Union: "Union", plan.Intersect: "Intersect", plan.Except: "Except"}[n.Kind]
		if n.All {
			s.Kind += " All"
		}
	case *plan.Insert:
		s.Kind, s.Table = "Insert", n.Rules.Table.Name
	case *plan.Update:
		s.Kind, s.Table = "Update", n.Rules.Table.Name
	case *plan.Delete:
		s.Kind, s.Table = "Delete", n.Rules.Table.Name
	case *plan.FunctionScan:
		s.Kind = "Function Scan"
	case *plan.Unique:
		s.Kind = "Unique"
		if n.Nearest {
			s.addExprs("Nearest Row For Each", n.Keys...)
		}
	case *plan.Limit:
		s.Kind = "Limit"
		if n.Barrier {
			s.Kind = "Subquery Scan"
		}
	case *plan.Window:
		s.Kind = "WindowAgg"
	default:
		s.Kind = strings.TrimPrefix(fmt.Sprintf("%T", node), "*plan.")
	}
}

func describeScan(s *Step, n *plan.Scan) {
	s.Kind, s.Table, s.Alias = "Seq Scan", n.Table.Name, n.Alias
	switch {
	case n.Nearest != nil:
		s.Kind, s.Index = "Index Scan", n.Nearest.Index.Name
		if n.Nearest.Condition != nil {
			s.addExprs("Index Cond", n.Nearest.Condition.Source)
		}
		s.addExprs("Order By", n.Nearest.Exact)
		s.addExprs("Within Distance", n.Nearest.Within)
		if n.Lookup != nil && n.Lookup.Index != nil {
			s.add("Matches From", types.QuoteIdent(n.Lookup.Index.Name))
		}
	case n.Lookup == nil && n.Tids != nil:
		s.Kind = "Tid Range Scan"
	case n.Lookup == nil:
	case n.Lookup.Index == nil:
		s.Kind = "Tid Scan"
	case !methods.Of(n.Lookup.Index).Sorted:
		s.Kind, s.Index = "Bitmap Index Scan", n.Lookup.Index.Name
	case n.Lookup.Reverse:
		s.Kind, s.Index = "Index Scan Backward", n.Lookup.Index.Name
	default:
		s.Kind, s.Index = "Index Scan", n.Lookup.Index.Name
	}
	if n.Listing != nil {
		s.add("Listing", formatListing(n.Listing))
	}
	s.addExprs("Filter", n.Filter)
}

func formatListing(n *plan.Listing) string {
	var parts []string
	for _, part := range n.Parts() {
		parts = append(parts, formatListing(part))
	}
	switch {
	case n.Any != nil:
		return "(" + strings.Join(parts, " OR ") + ")"
	case n.All != nil:
		return "(" + strings.Join(parts, " AND ") + ")"
	}
	name := "ctid"
	if n.Lookup.Index != nil {
		name = types.QuoteIdent(n.Lookup.Index.Name)
	}
	if n.Driver != nil {
		return name + " from Driver"
	}
	return name
}

func drives(sub *plan.Subquery, n *plan.Listing) bool {
	return n != nil && (n.Driver == plan.Expr(sub) || slices.ContainsFunc(n.Parts(), func(part *plan.Listing) bool { return drives(sub, part) }))
}

func describeSort(s *Step, n *plan.Sort) {
	s.Kind = "Sort"
	if n.Nearest != nil {
		s.Kind = "Incremental Sort"
	}
	keys := make([]string, len(n.Keys))
	for i, key := range n.Keys {
		keys[i] = s.printer.Format(key.Value)
		if key.Descending {
			keys[i] += " DESC"
		}
	}
	s.add("Sort Key", strings.Join(keys, ", "))
	if n.Exact != "" {
		s.add("Exact Because", n.Exact)
	}
}

func describeJoin(s *Step, n *plan.Join) {
	kind := [...]string{plan.InnerJoin: "", plan.LeftJoin: " Left", plan.FullJoin: " Full"}[n.Kind]
	switch {
	case len(n.LeftKeys) > 0 && plan.Equal(n.LeftKeys[0], n.RightKeys[0]):
		s.Kind = "Materialized Loop" + kind + " Join"
	case len(n.LeftKeys) > 0:
		s.Kind = "Hash" + kind + " Join"
		pairs := make([]string, len(n.LeftKeys))
		for i := range pairs {
			pairs[i] = "(" + s.printer.Format(n.LeftKeys[i]) + " = " + s.printer.Format(n.RightKeys[i]) + ")"
		}
		s.add("Hash Cond", strings.Join(pairs, " AND "))
	case n.Kind == plan.InnerJoin:
		s.Kind = "Nested Loop"
	default:
		s.Kind = "Nested Loop" + kind + " Join"
	}
	s.addExprs("Join Filter", n.On)
}

func describeWork(s *Step, op operator) {
	var removed int64
	switch op := op.(type) {
	case *nearest:
		name := op.describeStrategy()
		if name == walking.String() {
			name = op.ordering.Strategy
		}
		s.add("Strategy", name)
		s.add("Reason", op.reason.String())
		s.add(op.ordering.Visits, op.visited)
		s.add("Pages Read", op.pagesRead)
		s.add("Rows Removed by Filter", op.removed)
	case *hashedRows:
		s.add("Hash Built", strconv.FormatBool(op.built))
	case *scan:
		if op.listing != nil {
			s.add("Listing Outcome", op.listing.outcome())
		}
		removed = op.removed
	case *filter:
		removed = op.removed
	}
	if removed > 0 {
		s.add("Rows Removed by Filter", removed)
	}
}
