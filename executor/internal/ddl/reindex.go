package ddl

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func (r *definer) reindex(d *plan.Reindex) error {
	if d.Concurrently {
		if err := r.session.Txn.ForbidBlock("REINDEX CONCURRENTLY"); err != nil {
			return err
		}
	}
	switch d.Target.Kind {
	case plan.IndexKind:
		return r.reindexOne(d.Target)
	case plan.TableKind:
		table, err := r.resolveIndexable(d.Target.Name, share)
		if err != nil {
			return err
		}
		if len(r.catalog().Indexes(table.OID)) == 0 {
			r.notice(`table "%s" has no indexes to reindex`, table.Name)
		}
		return r.rebuildIndexes(table.OID)
	}
	return r.reindexAll(d.Target)
}

func (r *definer) reindexOne(address plan.Address) error {
	index, err := untilLocked(r, func() (catalog.Object, error) {
		index, err := r.find(address)
		if err != nil {
			return nil, err
		}
		if err := r.asOwner(index); err != nil {
			return nil, err
		}
		return index, r.lock(index.(*catalog.Index).Table, share)
	})
	if err != nil {
		return err
	}
	return r.rebuildIndex(index.Head().OID)
}

// reindexAll rebuilds the indexes of a schema, or of the current database.
func (r *definer) reindexAll(address plan.Address) error {
	if err := r.session.Txn.ForbidBlock("REINDEX " + address.Kind.Keyword()); err != nil {
		return err
	}
	path := r.path()
	scope := path.Database
	if address.Name.Name != "" {
		object, err := r.resolve(address, accessShare)
		if err != nil {
			return err
		}
		scope = object.Head().OID
	}
	if address.Kind == plan.DatabaseKind && scope != path.Database {
		return pgerr.New(pgerr.FeatureNotSupported, "can only reindex the currently open database")
	}
	if err := r.asOwner(r.catalog().Object(scope)); err != nil {
		return err
	}
	for _, table := range catalog.All[*catalog.Table](path.Catalog) {
		if table.Parent != scope && path.Catalog.DatabaseOf(table.OID) != scope || path.IsOthersTemporary(table.OID) {
			continue
		}
		if err := r.lock(table.OID, share); err != nil {
			return err
		}
		if err := r.rebuildIndexes(table.OID); err != nil {
			return err
		}
	}
	return nil
}

// rebuildIndexes rebuilds the indexes of a table that is locked against writers.
func (r *definer) rebuildIndexes(table catalog.OID) error {
	for _, index := range r.catalog().Indexes(table) {
		if err := r.rebuildIndex(index.OID); err != nil {
			return err
		}
	}
	return nil
}

func (r *definer) rebuildIndex(oid catalog.OID) error {
	if err := r.lock(oid, accessExclusive); err != nil {
		return err
	}
	return r.build(catalog.Clone(catalog.Get[*catalog.Index](r.catalog(), oid)))
}
