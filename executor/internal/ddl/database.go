package ddl

import (
	"yisql/internal/catalog"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
)

func (r *runner) createDatabase(d *plan.CreateDatabase) error {
	if err := r.host.ForbidBlock(r.tag); err != nil {
		return err
	}
	if err := r.claimDatabase(d.Name); err != nil {
		return err
	}
	header, err := r.ownedHeader(0, d.Name, d.Owner)
	if err != nil {
		return err
	}
	public, err := r.host.NewOID()
	if err != nil {
		return err
	}
	if err := r.put(&catalog.Database{Header: header}); err != nil {
		return err
	}
	return r.put(catalog.PublicSchema(public, header.OID))
}

func (r *runner) claimDatabase(name string) error {
	return r.claim(0, name, func(c *catalog.Catalog) error {
		if c.Database(name) != nil || name == "template0" || name == "template1" {
			return pgerr.New(pgerr.DuplicateDatabase, `database "%s" already exists`, name)
		}
		return nil
	})
}

func (r *runner) dropDatabase(d *plan.Drop) error {
	if err := r.host.ForbidBlock(r.tag); err != nil {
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

func (r *runner) vacant(database catalog.Object, force bool) error {
	if head := database.Head(); r.host.DatabaseInUse(head.OID, force) {
		return pgerr.New(pgerr.ObjectInUse, `database "%s" is being accessed by other users`, head.Name)
	}
	return nil
}

func (r *runner) dropTree(root catalog.OID) error {
	for _, child := range r.catalog().Children(root) {
		if err := r.dropTree(child.Head().OID); err != nil {
			return err
		}
	}
	return r.host.Drop(r.ctx, root)
}
