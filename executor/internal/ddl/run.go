package ddl

import (
	"context"
	"reflect"

	"yisql/internal/catalog"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
)

// runner is one running definition.
type runner struct {
	ctx  context.Context
	host Host
	tag  string
	held map[heldLock]bool
}

type handler func(*runner, plan.Definition) error

var handlers = map[reflect.Type]handler{}

func handle[D plan.Definition](run func(*runner, D) error) {
	handlers[reflect.TypeFor[D]()] = func(r *runner, d plan.Definition) error { return run(r, d.(D)) }
}

func init() {
	handle((*runner).createDatabase)
	handle((*runner).createSchema)
	handle((*runner).createExtension)
	handle((*runner).updateExtension)
	handle((*runner).createTable)
	handle((*runner).createTableAs)
	handle((*runner).alterTable)
	handle((*runner).truncate)
	handle((*runner).createIndex)
	handle((*runner).reindex)
	handle((*runner).createSequence)
	handle((*runner).alterSequence)
	handle((*runner).createView)
	handle((*runner).createFunction)
	handle((*runner).createRole)
	handle((*runner).alterRole)
	handle((*runner).setDefaultSetting)
	handle((*runner).grant)
	handle((*runner).rename)
	handle((*runner).setSchema)
	handle((*runner).setOwner)
	handle((*runner).comment)
	handle((*runner).drop)
}

// Run carries out a definition in the host's transaction, and returns its
// command tag. After an error the host must roll back what it was given.
func Run(ctx context.Context, host Host, definition plan.Definition) (tag string, err error) {
	r := &runner{ctx: ctx, host: host, tag: definition.Tag(), held: map[heldLock]bool{}}
	if err := r.authorize(definition); err != nil {
		return "", err
	}
	if err := handlers[reflect.TypeOf(definition)](r, definition); err != nil {
		return "", err
	}
	return r.tag, nil
}

// authorize lets superusers do anything, and others change their own password
// and settings.
func (r *runner) authorize(definition plan.Definition) error {
	user := r.host.User()
	own := func(role plan.Address) bool {
		return role.Kind == plan.RoleKind && (role.Name.Name == "" || role.Name.Name == user.Name)
	}
	allowed := user.Superuser
	switch d := definition.(type) {
	case *plan.AlterRole:
		allowed = allowed || own(d.Target) && d.Login == nil && d.Superuser == nil
	case *plan.SetDefaultSetting:
		allowed = allowed || own(d.Target)
	}
	if !allowed {
		return pgerr.New(pgerr.InsufficientPrivilege, "permission denied: must be superuser to run %s", r.tag)
	}
	return nil
}

func (r *runner) path() catalog.Path { return r.host.Environment().Path }

func (r *runner) catalog() *catalog.Catalog { return r.path().Catalog }

func (r *runner) table(oid catalog.OID) *catalog.Table {
	return catalog.Get[*catalog.Table](r.catalog(), oid)
}

func (r *runner) put(object catalog.Object) error { return r.host.Put(r.ctx, object) }

// header starts a new object that belongs to the current user.
func (r *runner) header(parent catalog.OID, name string) (catalog.Header, error) {
	owner := r.host.User().OID
	if err := r.lock(owner, accessShare); err != nil {
		return catalog.Header{}, err
	}
	oid, err := r.host.NewOID()
	return catalog.Header{OID: oid, Parent: parent, Name: name, Owner: owner}, err
}

// edit replaces an object, which the caller has locked, with a changed copy.
func edit[T catalog.Object](r *runner, oid catalog.OID, change func(T) error) error {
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
func copyOf[T catalog.Object](r *runner, oid catalog.OID) (T, error) {
	object, exists := r.catalog().Object(oid).(T)
	if !exists {
		return object, pgerr.New(pgerr.SerializationFailure, "an object was dropped by a concurrent transaction")
	}
	return catalog.Clone(object), nil
}

func (r *runner) notice(format string, args ...any) {
	r.host.Notice(pgerr.New(pgerr.SuccessfulCompletion, format, args...))
}

// skipExisting turns a duplicate into a notice, under IF NOT EXISTS.
func (r *runner) skipExisting(err error, ifNotExists bool) error {
	if !ifNotExists || err == nil {
		return err
	}
	switch e := pgerr.From(err); e.Code {
	case pgerr.DuplicateTable, pgerr.DuplicateSchema, pgerr.DuplicateObject, pgerr.DuplicateColumn:
		r.host.Notice(pgerr.New(e.Code, "%s, skipping", e.Message))
		return nil
	}
	return err
}

// skipMissing turns an absence into a notice, under IF EXISTS.
func (r *runner) skipMissing(err error, ifExists bool) error {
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
func (r *runner) idle(table *catalog.Table) error {
	if r.host.TableInUse(table.OID) {
		return pgerr.New(pgerr.ObjectInUse,
			`cannot %s "%s" because it is being used by active queries in this session`, r.tag, table.Name)
	}
	return nil
}
