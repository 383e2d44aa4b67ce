package operator

import (
	"context"
	"fmt"

	"yisql/executor/internal/spill"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store"
	"yisql/internal/store/rowstore"
)

// rowsPerPause is how many rows pass between looks at cancellation and at
// tasklets that wait for a worker.
const rowsPerPause = 256

// Host is the session, as far as operators need it.
type Host interface {
	// VirtualRows computes a table of pg_catalog or information_schema.
	VirtualRows(context.Context, *plan.VirtualTable) ([][]types.Value, error)
	// IndexRules binds the expressions of an index.
	IndexRules(*catalog.Index) (*plan.Rules, error)
	// Watcher returns what follows the changes to a table for its foreign keys,
	// or nil if it has none.
	Watcher(*catalog.Table) Watcher
	// Triggers returns what fires a table's triggers, and tells keys, which may be nil, of its rows.
	Triggers(triggers *plan.Triggers, keys Watcher) Triggers
	// MayRead reports whether the user may see a table's rows.
	MayRead(*catalog.Table) bool
	// CallRoutine runs a function whose body is not in the plan.
	CallRoutine(RoutineCall) error
	// Nested runs a statement of a function. It reads the outer snapshot, or
	// with nil a new one. It stops early when row returns false.
	Nested(ctx context.Context, p *Program, params []types.Value, outer *rowstore.Snapshot, row func([]types.Value) bool) error
}

// Watcher hears of each row that is written.
type Watcher interface {
	// Columns are those that it reads.
	Columns() []int
	// Changed gets nil as old for an insert, and as fresh for a delete.
	Changed(ctx context.Context, old, fresh []types.Value) error
}

// Environment is what a session compiles its programs against.
type Environment struct {
	Store  *store.Store
	Budget *Budget
	// Account is the session's. Without one, each program has its own.
	Account *Account
	Spill   *spill.Folder
	Scope   eval.Scope
	Host    Host
}

func (e *Environment) account() *Account {
	if e.Account == nil {
		return e.Budget.NewAccount()
	}
	return e.Account
}

// Frame makes a frame for expressions that stand outside any query.
func (e *Environment) Frame(slots int) *eval.Frame {
	p := &Program{env: e, account: e.account(), ctx: context.Background()}
	p.frame = eval.NewFrame(slots, e.Scope, p)
	return p.frame
}

// Execution is what differs between runs of a program.
type Execution struct {
	Txn      *rowstore.Txn
	Snapshot *rowstore.Snapshot
	Params   []types.Value
	// RepeatableRead turns a concurrent change to a claimed row into an error.
	RepeatableRead bool
	// Width is the search width; 0 is the index's own.
	Width int
	// Copy supplies the rows of a COPY FROM.
	Copy RowReader
}

// RowReader fills in a row at a time, and returns io.EOF after the last.
type RowReader interface {
	Read(row []types.Value) error
	// Line numbers the row that was read last, and WhereLine names one for an error.
	Line() int
	WhereLine(line int) string
}

// operator yields rows by filling slots. It may be opened again after close,
// and close does nothing to one that is not open.
type operator interface {
	open() error
	next() (bool, error)
	close()
}

// Program is a compiled query.
type Program struct {
	Query *plan.Query
	env   *Environment
	frame *eval.Frame
	root  operator
	out   *eval.List

	scans map[*plan.Scan]*scan
	ctes  map[*plan.CTE]*cte
	// subqueries and valueSets are nil until there is one.
	subqueries map[*plan.Subquery]eval.Func
	valueSets  map[*plan.Subquery]*valueSet
	// merges has, by their bounds, the sorts that take a page from several sorted inputs.
	merges map[*plan.Bounds]*merge
	// measured is nil unless the program was compiled to be analysed.
	measured map[plan.Node]*measure
	// spillers are what holds the rows of subqueries and functions, if measured is set.
	spillers map[plan.Expr]spiller
	// own is nil unless a BEFORE trigger may change rows that the statement has yet to reach.
	// changers counts the writes that change rows, and revisits says that they may meet one twice.
	own      *ownRows
	changers int
	revisits bool
	// resets forget what is kept for the length of one execution.
	// rereads means that a function may look at the rows written so far.
	rereads bool
	resets  []func()
	err     error // the first error of compiling

	Execution
	ctx   context.Context
	ticks uint
	steps stepBudget
	// used is the memory charged, and reserved what the Budget has granted.
	// optional is the part of used that operators could have spilled.
	used, reserved, optional int64
	account                  *Account
}

// Compile makes a program of q. If analyse is set, it measures its operators.
func Compile(env *Environment, q *plan.Query, analyse bool) (*Program, error) {
	p := &Program{Query: q, env: env, account: env.account(), scans: map[*plan.Scan]*scan{}, ctes: map[*plan.CTE]*cte{}}
	if analyse {
		p.measured, p.spillers = map[plan.Node]*measure{}, map[plan.Expr]spiller{}
	}
	p.frame = eval.NewFrame(q.Slots, env.Scope, p)
	p.frame.SetMemory(&valueLedger{ledger{p: p}})
	p.root = p.compile(q.Root)
	p.out = p.frame.List(q.Output)
	return p, p.err
}

// Start begins an execution. Stop must follow, even after an error.
func (p *Program) Start(ctx context.Context, e Execution) error {
	p.Execution, p.frame.Params = e, e.Params
	p.setContext(ctx)
	return p.root.open()
}

// Next returns the next row of output, which is valid until the call after.
func (p *Program) Next(ctx context.Context) (row []types.Value, ok bool, err error) {
	p.setContext(ctx)
	ok, err = p.root.next()
	if !ok || err != nil {
		return nil, false, err
	}
	if row, err = p.out.Eval(); err == nil {
		err = p.tick()
	}
	return row, err == nil, err
}

// Stop ends an execution, and lets go of all that it held.
func (p *Program) Stop() {
	p.steps = stepBudget{}
	p.root.close()
	for _, reset := range p.resets {
		reset()
	}
	p.frame.Release()
	clear(p.frame.Slots)
	p.account.Release(p.reserved)
	p.Execution, p.frame.Params, p.used, p.reserved, p.optional = Execution{}, nil, 0, 0, 0
}

func (p *Program) setContext(ctx context.Context) {
	p.ctx = ctx
	p.frame.SetContext(ctx)
}

// tick is called for each row of any loop that could run long.
func (p *Program) tick() error {
	p.ticks++
	if p.steps.enforced {
		p.steps.left--
		if p.steps.left < 0 {
			return errOutOfSteps
		}
	}
	if p.ticks%rowsPerPause != 0 {
		return nil
	}
	if p.reserved > 0 {
		p.account.work.Add(1)
	}
	tasklet.Yield(p.ctx)
	if p.ctx.Err() != nil {
		return context.Cause(p.ctx)
	}
	return nil
}

func (p *Program) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *Program) compile(node plan.Node) operator {
	op := p.operatorFor(node)
	if p.measured == nil {
		return op
	}
	m := &measure{operator: op}
	p.measured[node] = m
	return m
}

func (p *Program) operatorFor(node plan.Node) operator {
	switch n := node.(type) {
	case *plan.Scan:
		return p.newScan(n)
	case *plan.Values:
		return p.newValues(n)
	case *plan.FunctionScan:
		return p.newFunctionScan(n)
	case *plan.VirtualScan:
		return p.newVirtualScan(n)
	case *plan.CopyRows:
		return &copyRows{p: p, slots: n.Slots, row: make([]types.Value, len(n.Slots))}
	case *plan.Filter:
		return &filter{operator: p.compile(n.Input), passes: p.frame.Condition(n.Condition)}
	case *plan.Project:
		return &project{operator: p.compile(n.Input), assignments: p.assignments(n.Assignments)}
	case *plan.Limit:
		return p.newLimit(n)
	case *plan.Unique:
		return &unique{operator: p.compile(n.Input), keys: p.frame.List(n.Keys), seen: p.newKeyCounts()}
	case *plan.Sort:
		return p.newSort(n)
	case *plan.Join:
		return p.newJoin(n)
	case *plan.Hashed:
		return p.newHashedRows(n)
	case *plan.Aggregate:
		return p.newAggregate(n)
	case *plan.Window:
		return p.newRanksOrWindow(n)
	case *plan.SetOperation:
		return p.newSetOperation(n)
	case *plan.With:
		return p.newWith(n)
	case *plan.CTEScan:
		return &cteScan{p: p, cte: p.cteFor(n.CTE), node: n}
	case *plan.Insert:
		return p.newInsert(n)
	case *plan.Update:
		return p.newUpdate(n)
	case *plan.Delete:
		return p.newDelete(n)
	case *plan.LockRows:
		return p.newLockRows(n)
	}
	panic(fmt.Sprintf("operator: unknown node %T", node))
}

// put fills those of the slots that are in use.
func (p *Program) put(slots []plan.Slot, values []types.Value) {
	for i, slot := range slots {
		if slot != plan.NoSlot {
			p.frame.Slots[slot] = values[i]
		}
	}
}

// save appends the contents of the slots to dst.
func (p *Program) save(dst []types.Value, slots []plan.Slot) []types.Value {
	for _, slot := range slots {
		dst = append(dst, p.frame.Slots[slot])
	}
	return dst
}

// drain opens op, calls row for each of its rows, and closes it.
func drain(op operator, row func() error) error {
	defer op.close()
	if err := op.open(); err != nil {
		return err
	}
	for {
		if ok, err := op.next(); !ok || err != nil {
			return err
		}
		if err := row(); err != nil {
			return err
		}
	}
}
