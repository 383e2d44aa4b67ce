package ddl

import (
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
	header, err := r.ownedHeader(0, d.Name, d.Owner)
	if err != nil {
		return err
	}
	public, err := r.newOID()
	if err != nil {
		return err
	}
	if err := r.put(&catalog.Database{Header: header}); err != nil {
		return err
	}
	return r.put(catalog.PublicSchema(public, header.OID))
}

func (r *definer) claimDatabase(name string) error {
	return r.claim(0, name, func(c *catalog.Catalog) error {
		if c.Database(name) != nil || name == "template0" || name == "template1" {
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
	if database.Head().OID == r.path().Database {
		return pgerr.New(pgerr.ObjectInUse, "cannot drop the currently open database")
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

// departure is how long DROP DATABASE waits for sessions that may be closing.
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
