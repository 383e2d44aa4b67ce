package sysfunc

import (
	"yisql/executor/internal/run"
	"yisql/internal/lang/catalog"
)

// localObject finds an object by an OID that a user gave, or returns nil. All databases
// share the catalog, but the role may have no right to enter the others.
func localObject(r *run.Runner, oid catalog.OID) catalog.Object {
	c := r.Catalog()
	if c.DatabaseOf(oid) != r.Backend.Database {
		return nil
	}
	return c.Object(oid)
}
