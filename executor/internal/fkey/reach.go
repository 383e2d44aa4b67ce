package fkey

import "yisql/internal/lang/catalog"

// reach is the tables that a key's action can look into or change, directly or
// through the actions of other keys. It is empty until it is first needed.
type reach struct {
	tables map[catalog.OID]bool
	// firesBefore says that one of them has a BEFORE trigger.
	firesBefore bool
}

func (r *reach) of(k *foreignKey) map[catalog.OID]bool {
	if r.tables == nil {
		r.tables = map[catalog.OID]bool{}
		r.add(k.catalog, k.child.table.OID)
	}
	return r.tables
}

func (r *reach) add(c *catalog.Catalog, table catalog.OID) {
	if r.tables[table] {
		return
	}
	r.tables[table] = true
	for _, trigger := range catalog.Get[*catalog.Table](c, table).Triggers {
		r.firesBefore = r.firesBefore || trigger.Before && trigger.Events&(catalog.OnUpdate|catalog.OnDelete) != 0
	}
	for _, referrer := range c.Referrers(table) {
		key := referrer.Constraint.Reference
		if acts(key.OnDelete) || acts(key.OnUpdate) {
			r.add(c, referrer.Table.OID)
		}
	}
}

// acts reports whether an action is more than a check that may be deferred.
func acts(action catalog.Action) bool { return action != "" && action != catalog.NoAction }
