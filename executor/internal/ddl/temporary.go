package ddl

import (
	"context"
	"fmt"
	"slices"

	"yisql/executor/internal/access"
	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// A temporary object is an ordinary one, in a schema that belongs to one session. So
// every kind of object can be temporary, and only their end needs code of its own.

// temporarySchema returns the session's, which is made when it is first needed.
func (r *definer) temporarySchema() (catalog.OID, error) {
	path := r.path()
	if r.session.IsMaintaining() {
		return 0, pgerr.New(pgerr.InsufficientPrivilege, "cannot create temporary table within security-restricted operation")
	}
	if !r.user().Holds(access.Temporary, path.Database) {
		return 0, pgerr.New(pgerr.InsufficientPrivilege, `permission denied to create temporary tables in database "%s"`, r.session.DatabaseName())
	}
	if path.Temp != 0 {
		return path.Temp, nil
	}
	oid, err := r.newOID()
	if err != nil {
		return 0, err
	}
	// Its OID sets its name apart from those that an earlier server or leader left.
	name := fmt.Sprintf("%s_%d", catalog.TemporarySchemaName, oid)
	r.session.Backend.Temporary.Store(uint32(oid))
	return oid, r.put(&catalog.Schema{
		Header: catalog.Header{OID: oid, Parent: path.Database, Name: name, Owner: catalog.BootstrapRole}, Temporary: true,
	})
}

// usesTemporary reports whether a query reads a temporary table or view.
func (r *definer) usesTemporary(uses []catalog.Use) bool {
	c := r.catalog()
	return slices.ContainsFunc(uses, func(use catalog.Use) bool {
		return c.IsTemporary(use.Object) && columnsOf(c.Object(use.Object)) != nil
	})
}

// placeView returns the name of a new view, which is temporary if what it reads is.
func (r *definer) placeView(name plan.Name, view *catalog.View) (plan.Name, error) {
	path := r.path()
	for _, use := range view.Uses {
		if err := path.RefuseOthersTemporary(use.Object); err != nil {
			return name, err
		}
	}
	if !r.usesTemporary(view.Uses) || path.Catalog.IsTemporary(path.Schema(name.Schema)) {
		return name, nil
	}
	r.notice(`view "%s" will be a temporary view`, name.Name)
	if name.Schema != "" {
		return name, pgerr.New(pgerr.InvalidTableDefinition, "cannot create temporary relation in non-temporary schema")
	}
	return plan.Name{Schema: catalog.TemporarySchemaName, Name: name.Name}, nil
}

// checkSameLifetime refuses a foreign key between a temporary table and a lasting one.
func (r *definer) checkSameLifetime(table, target *catalog.Table) error {
	c := r.catalog()
	switch from, to := c.IsTemporary(table.Parent), c.IsTemporary(target.Parent); {
	case from && !to:
		return pgerr.New(pgerr.InvalidTableDefinition, "constraints on temporary tables may reference only temporary tables")
	case to && !from:
		return pgerr.New(pgerr.InvalidTableDefinition, "constraints on permanent tables may reference only permanent tables")
	}
	return nil
}

// quietDefiner needs no privileges, and works in a read-only transaction too.
func quietDefiner(ctx context.Context, session *run.Runner) *definer {
	return &definer{ctx: ctx, session: session, tag: "DROP TABLE", held: map[heldLock]bool{}, quiet: true}
}

// EndTransaction carries out the ON COMMIT actions of a transaction that is about to commit.
func EndTransaction(ctx context.Context, session *run.Runner) error {
	schema := session.TemporarySchema()
	if schema == 0 {
		return nil
	}
	var dropped []part
	for _, table := range session.Catalog().EmptiedOrDropped(schema) {
		if table.OnCommit == catalog.DropTable {
			dropped = append(dropped, whole(table.OID))
		} else if err := deleteRowsAtCommit(ctx, session, table); err != nil {
			return err
		}
	}
	if len(dropped) == 0 {
		return nil
	}
	return quietDefiner(ctx, session).dropParts(dropped, true)
}

func deleteRowsAtCommit(ctx context.Context, session *run.Runner, table *catalog.Table) error {
	for _, referrer := range session.Catalog().Referrers(table.OID) {
		if referrer.Table.OnCommit != catalog.DeleteRows {
			return pgerr.New(pgerr.FeatureNotSupported, "unsupported ON COMMIT and foreign key combination").
				WithDetail(`Table "%s" references "%s", but they do not have the same ON COMMIT setting.`, referrer.Table.Name, table.Name)
		}
	}
	if session.RowCount(table) == 0 {
		return nil
	}
	r := quietDefiner(ctx, session)
	if err := r.lock(table.OID, accessExclusive); err != nil {
		return err
	}
	if err := r.renewStorage(table.OID); err != nil {
		return err
	}
	return r.rebuildIndexes(table.OID)
}

// DiscardTemporary drops all that is in the session's temporary schema.
func DiscardTemporary(ctx context.Context, session *run.Runner) error {
	schema := session.TemporarySchema()
	if schema == 0 || len(membersOf(session.Catalog(), schema)) == 0 {
		return nil
	}
	kept := session.Catalog().Object(schema)
	r := quietDefiner(ctx, session)
	if err := r.dropParts([]part{whole(schema)}, true); err != nil {
		return err
	}
	return r.put(catalog.Clone(kept))
}

// DropTemporary drops the temporary schema of a session that has ended, if it is still there.
func DropTemporary(ctx context.Context, session *run.Runner, schema catalog.OID) error {
	r := quietDefiner(ctx, session)
	if err := r.lock(schema, accessExclusive); err != nil || r.catalog().Object(schema) == nil {
		return err
	}
	return r.dropParts([]part{whole(schema)}, true)
}
