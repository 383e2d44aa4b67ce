package sql

import (
	"slices"
	"unicode/utf8"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/catalog"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
)

// binder binds one piece of text. A view or a function that the text refers to
// gets a binder of its own, which shares the frame.
type binder struct {
	env *Environment
	// source is the text that locations refer to; "" keeps positions out of errors.
	source  string
	current *Statement
	params  *parameters
	*frame

	// uses is what the text itself, not its views and functions, depends on.
	uses []catalog.Use
	// notes, if set, receives how the text's names were resolved.
	notes *notes
}

// frame is what all parts of one query share.
type frame struct {
	slots  int
	tables []plan.TableUse
	timely bool
}

// notes says what the names in a parse tree stood for, so that it can be stored
// in a form that no search path and no later column affects.
type notes struct {
	// relations and functions give the schema of each one that is stored.
	relations map[*pg.RangeVar]string
	functions map[*pg.FuncCall]string
	// stars gives the columns of each * in a select list, as qualifier and name.
	// The qualifier is "" for a column that USING has merged.
	stars map[*pg.ResTarget][][2]string
}

func newNotes() *notes {
	return &notes{map[*pg.RangeVar]string{}, map[*pg.FuncCall]string{}, map[*pg.ResTarget][][2]string{}}
}

func newBinder(env *Environment, source string) *binder {
	return &binder{env: env, source: source, params: &parameters{closed: true}, frame: &frame{}}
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
