package executor

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"yisql/executor/internal/ddl"
	"yisql/internal/catalog"
	"yisql/internal/lock"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/tasklet"
	"yisql/internal/types"
)

// departure is how long DROP DATABASE waits for sessions that may be closing.
const departure = 5 * time.Second

// define runs a statement that changes the catalog.
func (s *Session) define(p *Portal, d plan.Definition) (result, error) {
	p.prepared.env = nil // it is used up: what it holds may now be in the catalog
	if err := s.mayWrite(d.Tag()); err != nil {
		return result{}, err
	}
	s.txn.snapshot().Release() // under repeatable read, this fixes the view
	return done(ddl.Run(s.Context(), definer{host{s}, p.params}, d))
}

// definer is the session as a ddl.Host.
type definer struct {
	host
	params []types.Value
}

func (d definer) ForbidBlock(statement string) error { return d.s.forbidBlock(statement) }

func (d definer) Notice(notice *pgerr.Error) {
	switch isWarning := strings.HasPrefix(string(notice.Code), "01"); {
	case isWarning && d.s.values.Warnings:
		d.s.client.Notice("WARNING", notice)
	case !isWarning && d.s.values.Notices:
		d.s.client.Notice("NOTICE", notice)
	}
}

func (d definer) Setting(name string) string {
	_, text, _ := d.s.setting(name)
	return text
}

func (d definer) CheckSetting(name, value string) error {
	_, err := d.s.initial.With(name, value)
	return err
}

func (d definer) Lock(ctx context.Context, object catalog.OID, mode int) error {
	return d.s.owner.Acquire(ctx, objectKey(object), lock.Mode(mode))
}

func (d definer) LockName(ctx context.Context, parent catalog.OID, name string) error {
	return d.s.owner.Acquire(ctx, lock.Key{Kind: lock.Name, A: uint64(parent), B: xxhash.Sum64String(name)}, lock.AccessExclusive)
}

func (d definer) TableInUse(table catalog.OID) bool {
	reads := func(p *Portal) bool {
		return p.run.program != nil && slices.ContainsFunc(p.run.program.Query.Tables, func(use plan.TableUse) bool { return use.OID == table })
	}
	for _, p := range d.s.portals.named {
		if reads(p) {
			return true
		}
	}
	return reads(&d.s.portals.unnamed) || d.s.txn.deferred.concern(table)
}

func (d definer) DatabaseInUse(database catalog.OID, force bool) (used bool) {
	ctx := d.s.Context()
	tasklet.Suspend(ctx, func() {
		for deadline := time.Now().Add(departure); ; time.Sleep(10 * time.Millisecond) {
			used = false
			for _, other := range d.s.engine.allSessions() {
				if other != d.s && other.database == database {
					if used = true; force {
						other.terminate()
					}
				}
			}
			if !used || ctx.Err() != nil || time.Now().After(deadline) {
				return
			}
		}
	})
	return used
}

func (d definer) NewOID() (catalog.OID, error) {
	oid, err := d.s.engine.store.Rows.NewOID()
	return catalog.OID(oid), err
}

func (d definer) Put(_ context.Context, object catalog.Object) error {
	t := &d.s.txn
	if field := spaceOf(object); field != nil && *field == 0 {
		space, err := t.rows.CreateSpace()
		if err != nil {
			return err
		}
		*field, t.draft.spaces = uint64(space), append(t.draft.spaces, space)
	}
	t.draft.set(d.s.engine.catalogs.committed(), object.Head().OID, object)
	return nil
}

func (d definer) Drop(_ context.Context, object catalog.OID) error {
	d.s.txn.draft.set(d.s.engine.catalogs.committed(), object, nil)
	return nil
}

func (d definer) SetSequence(_ context.Context, sequence *catalog.Sequence, value int64, called bool) error {
	return d.s.engine.store.Rows.SetValue(counterOf(sequence), value, called)
}

func (d definer) Query(ctx context.Context, query *plan.Query, row func([]types.Value) error) error {
	references := &d.s.txn.references
	references.ignored = true
	defer func() { references.ignored = false }()
	_, err := d.s.runQuery(ctx, &prepared{query: query}, d.s.latest(nil), row)
	return err
}

func (d definer) Execute(ctx context.Context, query *plan.Query) (int64, error) {
	if err := d.s.lockTables(ctx, query); err != nil {
		return 0, err
	}
	return d.s.runWhole(&prepared{query: query}, d.s.execution(d.params), nil)
}
