package ddl

import (
	"cmp"
	"strings"

	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

// reservedPrefix starts the names of the system's own schemas and roles.
const reservedPrefix = "pg_"

func (r *definer) createSchema(d *plan.CreateSchema) error {
	owner, err := r.namedRole(d.Owner)
	if err != nil {
		return err
	}
	name := cmp.Or(d.Name, owner.Name)
	if err := r.claimSchema(name); err != nil {
		return r.skipExisting(err, d.IfNotExists)
	}
	header, err := r.ownedHeader(r.path().Database, name, owner)
	if err != nil {
		return err
	}
	return r.put(&catalog.Schema{Header: header})
}

func (r *definer) claimSchema(name string) error {
	if strings.HasPrefix(name, reservedPrefix) {
		return pgerr.New(pgerr.ReservedName, `unacceptable schema name "%s"`, name).
			WithDetail(`The prefix "pg_" is reserved for system schemas.`)
	}
	database := r.path().Database
	if err := r.user().Require(access.Create, database); err != nil {
		return err
	}
	return r.claim(database, name, func(c *catalog.Catalog) error {
		if c.Schema(database, name) != nil || name == catalog.InformationSchemaName {
			return pgerr.New(pgerr.DuplicateSchema, `schema "%s" already exists`, name)
		}
		return nil
	})
}
