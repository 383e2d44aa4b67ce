package pgcatalog

import (
	"cmp"
	"iter"
	"slices"

	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// Source is the session on whose behalf the catalog is read. It is the Host of
// the calls to this package's functions.
type Source interface {
	Environment() *sql.Environment
	User() *catalog.Role
	Access() access.Subject
	RowCount(*catalog.Table) int64
	RelationBytes(catalog.Object) int64
	SequenceState(*catalog.Sequence) (last int64, called bool, err error)
	// ConfirmCatalog fails if the client relies on the catalog being the latest, and it may not be.
	ConfirmCatalog() error
}

// A session is a Source for the length of one scan or call.
type session struct {
	Source
	env  *sql.Environment
	path catalog.Path
	all  *catalog.Catalog
	// err is the first failure. Printing a definition seldom fails, and is
	// much plainer without a check after every part.
	err error
}

func newSession(source Source) *session {
	env := source.Environment().Unrestricted()
	return &session{Source: source, env: env, path: env.Path, all: env.Path.Catalog}
}

func (s *session) fail(err error) { s.err = cmp.Or(s.err, err) }

// objects yields every T in the schemas of the session's database.
func objects[T catalog.Object](s *session) iter.Seq[T] {
	return func(yield func(T) bool) {
		for schema := range children[*catalog.Schema](s, s.path.Database) {
			for object := range children[T](s, schema.OID) {
				if !yield(object) {
					return
				}
			}
		}
	}
}

func children[T catalog.Object](s *session, parent catalog.OID) iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, child := range s.all.Children(parent) {
			if object, ok := child.(T); ok && !yield(object) {
				return
			}
		}
	}
}

// find returns the T with that OID, unless it is in another database.
func find[T catalog.Object](s *session, oid catalog.OID) (object T) {
	if s.all.DatabaseOf(oid) == s.path.Database {
		object = catalog.Get[T](s.all, oid)
	}
	return object
}

func (s *session) databaseName() string {
	if database := catalog.Get[*catalog.Database](s.all, s.path.Database); database != nil {
		return database.Name
	}
	return ""
}

func (s *session) schemaOf(object catalog.Object) string {
	return s.all.SchemaName(object.Head().Parent)
}

// home returns the schema of the built-in objects that an extension provides,
// or with "" of PostgreSQL's own. It is 0 until the extension is created.
func (s *session) home(extension string) catalog.OID {
	if extension == "" {
		return catalog.SystemSchema
	}
	if e := s.all.Extension(s.path.Database, extension); e != nil {
		return e.Schema
	}
	return 0
}

// vectorIf names the extension of something that may be pgvector's.
func vectorIf(extension bool) string {
	if extension {
		return catalog.VectorExtension
	}
	return ""
}

func (s *session) onPath(schema catalog.OID) bool {
	return schema == catalog.SystemSchema || schema != 0 && schema == s.path.Temp || slices.Contains(s.path.Schemas, schema)
}

// prefix returns what must precede a name in that schema for it to be found.
func (s *session) prefix(schema catalog.OID) string {
	if schema == 0 || s.onPath(schema) {
		return ""
	}
	return types.QuoteIdent(s.all.SchemaName(schema)) + "."
}

func owner(object catalog.Object) catalog.OID {
	return cmp.Or(object.Head().Owner, catalog.BootstrapRole)
}

// arguments are those of a call to one of this package's functions.
type arguments []types.Value

func (a arguments) oid(i int) catalog.OID { return catalog.OID(a[i].Int()) }

// flag reads an optional boolean.
func (a arguments) flag(i int) bool { return i < len(a) && a[i].Bool() }

// function registers a stable function, whose result is converted by toValue.
func function(signature string, body func(s *session, args arguments) any) *builtin.Function {
	f := builtin.Declare(signature)
	f.Volatility, f.NeedsSession = builtin.Stable, true
	f.Eval = func(call *builtin.Call, args []types.Value) (types.Value, error) {
		source, ok := call.Host.(Source)
		if !ok { // indexes are kept up outside any session
			return types.Null, pgerr.New(pgerr.InvalidObjectDefinition, "function %s cannot be part of an index", f.Name)
		}
		if err := source.ConfirmCatalog(); err != nil {
			return types.Null, err
		}
		s := newSession(source)
		result := body(s, args)
		return toValue(f.Result, result), s.err
	}
	builtin.Register(f)
	return f
}

// setFunction registers a function that returns rows and needs no session.
func setFunction(signature string, body func(args arguments) [][]types.Value) {
	f := builtin.Declare(signature)
	f.Rows = func(_ *builtin.Call, args []types.Value) iter.Seq2[[]types.Value, error] {
		rows := body(args)
		return func(yield func([]types.Value, error) bool) {
			for _, r := range rows {
				if !yield(r, nil) {
					return
				}
			}
		}
	}
	builtin.Register(f)
}
