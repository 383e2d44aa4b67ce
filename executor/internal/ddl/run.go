package ddl

import (
	"context"
	"reflect"
	"slices"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// definer is one running definition.
type definer struct {
	ctx     context.Context
	session *run.Runner
	// args are the statement's, for the query of a CREATE TABLE AS.
	args []types.Value
	tag  string
	held map[heldLock]bool
	// unborn are the objects that header has started, and that have yet to be put.
	unborn []catalog.OID
	// quiet is set for the work that no statement has spelled out, which sends no notices.
	quiet bool
}

type handler func(*definer, plan.Definition) error

var handlers = map[reflect.Type]handler{}

func handle[D plan.Definition](carryOut func(*definer, D) error) {
	handlers[reflect.TypeFor[D]()] = func(r *definer, d plan.Definition) error { return carryOut(r, d.(D)) }
}

func init() {
	run.Handle(define)
	handle((*definer).createDatabase)
	handle((*definer).alterDatabase)
	handle((*definer).createSchema)
	handle((*definer).createExtension)
	handle((*definer).updateExtension)
	handle((*definer).createTable)
	handle((*definer).createTableAs)
	handle((*definer).alterTable)
	handle((*definer).truncate)
	handle((*definer).createIndex)
	handle((*definer).reindex)
	handle((*definer).createSequence)
	handle((*definer).alterSequence)
	handle((*definer).createView)
	handle((*definer).createFunction)
	handle((*definer).createEnum)
	handle((*definer).addLabel)
	handle((*definer).renameLabel)
	handle((*definer).createDomain)
	handle((*definer).alterDomain)
	handle((*definer).createRole)
	handle((*definer).alterRole)
	handle((*definer).setDefaultSetting)
	handle((*definer).grant)
	handle((*definer).rename)
	handle((*definer).setSchema)
	handle((*definer).setOwner)
	handle((*definer).comment)
	handle((*definer).drop)
}

// define carries out a definition in the runner's transaction.
func define(ctx context.Context, session *run.Runner, definition plan.Definition, call run.Call) (run.Result, error) {
	if err := session.Txn.MayWrite(definition.Tag()); err != nil {
		return run.Result{}, err
	}
	session.Txn.Snapshot().Release() // under repeatable read, this fixes the view
	r := &definer{ctx: ctx, session: session, args: call.Args, tag: definition.Tag(), held: map[heldLock]bool{}}
	err := handlers[reflect.TypeOf(definition)](r, definition)
	return run.Done(r.tag, err)
}

func (r *definer) path() catalog.Path { return r.session.Environment().Path }

func (r *definer) catalog() *catalog.Catalog { return r.path().Catalog }

func (r *definer) table(oid catalog.OID) *catalog.Table {
	return catalog.Get[*catalog.Table](r.catalog(), oid)
}

func (r *definer) put(object catalog.Object) error {
	if i := slices.Index(r.unborn, object.Head().OID); i >= 0 {
		r.unborn = slices.Delete(r.unborn, i, i+1)
		if err := r.applyDefaultPrivileges(object); err != nil {
			return err
		}
	}
	return r.session.Txn.Put(object)
}

func (r *definer) newOID() (catalog.OID, error) {
	oid, err := r.session.Server.Store.Rows.NewOID()
	if catalog.OID(oid) > catalog.MaxObjectOID {
		return 0, pgerr.New(pgerr.ProgramLimitExceeded, "all object identifiers have been used").
			WithHint("Dump the databases, and restore them into a new data folder.")
	}
	return catalog.OID(oid), err
}

// header starts a new object that belongs to the current user.
func (r *definer) header(parent catalog.OID, name string) (catalog.Header, error) {
	owner := r.session.User().OID
	if err := r.lock(owner, accessShare); err != nil {
		return catalog.Header{}, err
	}
	if r.catalog().RoleByOID(owner) == nil {
		return catalog.Header{}, pgerr.New(pgerr.InsufficientPrivilege, "permission denied: the current role has been dropped")
	}
	oid, err := r.newOID()
	r.unborn = append(r.unborn, oid)
	return catalog.Header{OID: oid, Parent: parent, Name: name, Owner: owner}, err
}

// edit replaces an object, which the caller has locked, with a changed copy.
func edit[T catalog.Object](r *definer, oid catalog.OID, change func(T) error) error {
	object, err := copyOf[T](r, oid)
	if err == nil {
		err = change(object)
	}
	if err != nil {
		return err
	}
	return r.put(object)
}

// copyOf fails if the object was dropped while its lock was awaited.
func copyOf[T catalog.Object](r *definer, oid catalog.OID) (T, error) {
	object, exists := r.catalog().Object(oid).(T)
	if !exists {
		return object, pgerr.New(pgerr.SerializationFailure, "an object was dropped by a concurrent transaction")
	}
	return catalog.Clone(object), nil
}

func (r *definer) notice(format string, args ...any) {
	r.session.Notify(pgerr.New(pgerr.SuccessfulCompletion, format, args...))
}

// skipExisting turns a duplicate into a notice, under IF NOT EXISTS.
func (r *definer) skipExisting(err error, ifNotExists bool) error {
	if !ifNotExists || err == nil || pgerr.From(err).DataType != "" { // a type is not the table that was asked for
		return err
	}
	switch e := pgerr.From(err); e.Code {
	case pgerr.DuplicateTable, pgerr.DuplicateSchema, pgerr.DuplicateObject, pgerr.DuplicateColumn:
		r.session.Notify(pgerr.New(e.Code, "%s, skipping", e.Message))
		return nil
	}
	return err
}

// skipMissing turns an absence into a notice, under IF EXISTS.
func (r *definer) skipMissing(err error, ifExists bool) error {
	if !ifExists || err == nil {
		return err
	}
	switch e := pgerr.From(err); e.Code {
	case pgerr.UndefinedTable, pgerr.UndefinedObject, pgerr.UndefinedFunction, pgerr.UndefinedColumn,
		pgerr.InvalidSchemaName, pgerr.InvalidCatalogName:
		r.notice("%s, skipping", e.Message)
		return nil
	}
	return err
}

// idle refuses to change a table that this session is still working on.
func (r *definer) idle(table *catalog.Table) error {
	if r.session.Connection.Reads(table.OID) || r.session.Txn.Events.Concerns(table.OID) || r.session.Txn.Events.Running.Uses(table.OID) {
		return pgerr.New(pgerr.ObjectInUse,
			`cannot %s "%s" because it is being used by active queries in this session`, r.tag, table.Name)
	}
	return nil
}
