package sql

import (
	"slices"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// maxExpansions bounds the views and functions that one statement unfolds. Each
// may use others several times, so a short text could otherwise fill memory.
const maxExpansions = 5000

// binder binds one piece of text. A view or a function that the text refers to
// gets a binder of its own.
type binder struct {
	env *Environment
	// source is the text that locations refer to; "" keeps positions out of errors.
	source  string
	current *Statement
	params  *parameters
	*frame
	*findings

	scope  *scope
	clause clause
	derivation
	// within lists the views and functions that the text stands in, outermost first.
	within []catalog.OID
	// role is the one whose rights to tables the text has: a view's owner, or 0 for the current role.
	role catalog.OID
	// stored means that the text is that of a stored definition, whose names were resolved once.
	stored bool
	// keepCalls stops SQL functions from being replaced by their bodies.
	keepCalls bool

	// uses is what the text itself, not its views and functions, depends on.
	uses []catalog.Use
	// notes, if set, receives how the text's names were resolved.
	notes *notes
}

// frame hands out the slots of one query.
type frame struct {
	slots int
	// records describes the slots that hold a record whose fields are known.
	records map[plan.Slot][]field
	// checks has the constraints of each defined type that a value was converted to.
	checks map[*types.Type]*typeCheck
	// scans are those of all the stored tables that have slots in it.
	scans []*plan.Scan
	// functions are the stored ones that the query calls.
	functions []catalog.OID
}

// findings are gathered over a whole statement, its functions included.
type findings struct {
	tables       []plan.TableUse
	timely       bool
	expansions   int
	commonTables int
	// roundReads counts the references to the rounds of unfinished recursions.
	roundReads int
	// routines counts the calls of functions that are planned only as they run.
	routines int
	// created is the function whose body is being checked, if any.
	created *catalog.Function
	// unchecked leaves out the constraints of domains.
	unchecked bool
	// lateBodies leaves the bodies of SQL functions to be bound when they run. A definition
	// must not depend on them: pg_dump prints and restores it with an empty search_path.
	lateBodies bool
}

func newBinder(env *Environment, source string) *binder {
	return &binder{
		env: env, source: source, params: &parameters{closed: true},
		frame: &frame{}, findings: &findings{}, scope: &scope{},
	}
}

// nested returns a binder, in the same frame, for stored text that belongs to owner.
func (b *binder) nested(owner catalog.OID) *binder {
	b.expansions++
	if b.expansions > maxExpansions {
		b.fail(nowhere, pgerr.StatementTooComplex, "statement expands to more than %d views and functions", maxExpansions)
	}
	inner := newBinder(b.env, "")
	inner.frame, inner.findings, inner.within = b.frame, b.findings, append(slices.Clip(b.within), owner)
	if catalog.Get[*catalog.Function](b.env.Path.Catalog, owner) == nil {
		inner.role = b.role
	}
	return inner
}

func (f *frame) newSlot() plan.Slot {
	f.slots++
	return plan.Slot(f.slots - 1)
}

func (f *frame) newColumn(t plan.Typed, table, name string) *plan.Column {
	return &plan.Column{Typed: t, Slot: f.newSlot(), Table: table, Name: name}
}

func (b *binder) use(object catalog.OID, column int) {
	if use := (catalog.Use{Object: object, Column: column}); !slices.Contains(b.uses, use) {
		b.uses = append(b.uses, use)
	}
}

// failure carries a statement's error up to catch.
type failure struct{ err *pgerr.Error }

// catch, deferred, turns a failure into an error.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.err
	default:
		panic(r)
	}
}

// failureAt makes err point at a location, unless it has a position already.
func (b *binder) failureAt(location int32, err error) failure {
	e := *pgerr.From(err)
	if e.Position == 0 && location >= 0 && int(location) < len(b.source) {
		e.Position = utf8.RuneCountInString(b.source[:location]) + 1
	}
	return failure{&e}
}

// errorAt returns a failure to panic with, where the compiler needs to see that.
func (b *binder) errorAt(location int32, code pgerr.Code, format string, args ...any) failure {
	return b.failureAt(location, pgerr.New(code, format, args...))
}

// check ends the binding if err is not nil.
func (b *binder) check(location int32, err error) {
	if err != nil {
		panic(b.failureAt(location, err))
	}
}

// fail ends the binding.
func (b *binder) fail(location int32, code pgerr.Code, format string, args ...any) {
	panic(b.errorAt(location, code, format, args...))
}

// unsupported ends the binding with "… is not supported".
func (b *binder) unsupported(location int32, format string, args ...any) {
	b.check(location, pgerr.Unsupported(format, args...))
}
