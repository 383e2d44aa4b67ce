package ddl

import (
	"cmp"
	"time"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func (r *definer) createDatabase(d *plan.CreateDatabase) error {
	if err := r.session.Txn.ForbidBlock(r.tag); err != nil {
		return err
	}
	if err := r.claimDatabase(d.Name); err != nil {
		return err
	}
	owner, err := r.namedRole(d.Owner)
	if err != nil {
		return err
	}
	header, err := r.ownedHeader(0, d.Name, owner)
	if err != nil {
		return err
	}
	template, err := r.lockTemplate(cmp.Or(d.Template, catalog.DefaultTemplate))
	if err != nil {
		return err
	}
	database := &catalog.Database{Header: header}
	database.Defaults = catalog.Clone(template).Defaults
	applyDatabaseOptions(database, d.DatabaseOptions)
	if err := r.put(database); err != nil {
		return err
	}
	return r.copyDatabase(template.OID, database.OID)
}

// lockTemplate finds a database that nobody else is in, and keeps new sessions out of it.
func (r *definer) lockTemplate(name string) (*catalog.Database, error) {
	object, err := r.resolveIf(plan.Address{Kind: plan.DatabaseKind, Name: plan.Name{Name: name}}, share, func(source catalog.Object) error {
		if !source.(*catalog.Database).IsTemplate && !r.user().Owns(source) {
			return pgerr.New(pgerr.InsufficientPrivilege, `permission denied to copy database "%s"`, name)
		}
		return nil
	})
	if pgerr.Is(err, pgerr.InvalidCatalogName) {
		return nil, pgerr.New(pgerr.InvalidCatalogName, `template database "%s" does not exist`, name)
	} else if err != nil {
		return nil, err
	}
	template := object.(*catalog.Database)
	if r.databaseInUse(template.OID, false) {
		return nil, pgerr.New(pgerr.ObjectInUse, `source database "%s" is being accessed by other users`, name)
	}
	return template, nil
}

func applyDatabaseOptions(database *catalog.Database, options plan.DatabaseOptions) {
	database.IsTemplate = valueOr(options.IsTemplate, database.IsTemplate)
	database.NoConnections = !valueOr(options.AllowConnections, !database.NoConnections)
}

func (r *definer) alterDatabase(d *plan.AlterDatabase) error {
	object, err := r.resolve(d.Target, shareUpdateExclusive)
	if err != nil {
		return err
	}
	return edit(r, object.Head().OID, func(database *catalog.Database) error {
		applyDatabaseOptions(database, d.DatabaseOptions)
		switch {
		case database.OID == catalog.Template0 && (!database.IsTemplate || !database.NoConnections):
			return errTemplate0()
		case database.OID == r.path().Database && !valueOr(d.AllowConnections, true):
			return pgerr.New(pgerr.InvalidParameterValue, "cannot disallow connections for current database")
		}
		return nil
	})
}

func errTemplate0() error {
	return pgerr.Unsupported("changing template0").WithHint("Change template1, or make a template of your own.")
}

func (r *definer) claimDatabase(name string) error {
	if err := r.user().RequireCreateDB("create database"); err != nil {
		return err
	}
	return r.claim(0, name, func(c *catalog.Catalog) error {
		if c.Database(name) != nil {
			return pgerr.New(pgerr.DuplicateDatabase, `database "%s" already exists`, name)
		}
		return nil
	})
}

func (r *definer) dropDatabase(d *plan.Drop) error {
	if err := r.session.Txn.ForbidBlock(r.tag); err != nil {
		return err
	}
	database, err := r.resolve(d.Targets[0], accessExclusive)
	if err != nil {
		return r.skipMissing(err, d.IfExists)
	}
	if database.(*catalog.Database).IsTemplate {
		return pgerr.New(pgerr.WrongObjectType, "cannot drop a template database")
	}
	if database.Head().OID == r.path().Database {
		return pgerr.New(pgerr.ObjectInUse, "cannot drop the currently open database")
	}
	for _, other := range r.session.Server.Backends.All() {
		if d.Force && other.Database == database.Head().OID && !r.user().MayOversee(other.Role) {
			return pgerr.New(pgerr.InsufficientPrivilege, "must be a member of the role whose process is being terminated")
		}
	}
	if err := r.vacant(database, d.Force); err != nil {
		return err
	}
	return r.dropTree(database.Head().OID)
}

func (r *definer) vacant(database catalog.Object, force bool) error {
	if head := database.Head(); r.databaseInUse(head.OID, force) {
		return pgerr.New(pgerr.ObjectInUse, `database "%s" is being accessed by other users`, head.Name)
	}
	return nil
}

func (r *definer) dropTree(root catalog.OID) error {
	for _, child := range r.catalog().Children(root) {
		if err := r.dropTree(child.Head().OID); err != nil {
			return err
		}
	}
	r.session.Txn.Drop(root)
	return nil
}

// departure is how long a statement on a whole database waits for sessions that may be closing.
const departure = 5 * time.Second

// databaseInUse reports whether another session uses a database, after ending
// those that do if force is set.
func (r *definer) databaseInUse(database catalog.OID, force bool) (used bool) {
	tasklet.Suspend(r.ctx, func() {
		for deadline := time.Now().Add(departure); ; time.Sleep(10 * time.Millisecond) {
			used = false
			for _, other := range r.session.Server.Backends.All() {
				if other == r.session.Backend || other.Database != database {
					continue
				}
				used = true
				if force {
					other.Terminate()
				}
			}
			if !used || r.ctx.Err() != nil || time.Now().After(deadline) {
				return
			}
		}
	})
	return used
}
