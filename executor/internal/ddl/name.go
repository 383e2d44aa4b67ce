package ddl

import (
	"slices"
	"strconv"
	"strings"

	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// claim reserves a name under a parent, unless taken reports an error before
// or after the wait for it. To take a name in a schema is to create in it.
func (r *definer) claim(parent catalog.OID, name string, taken func(*catalog.Catalog) error) error {
	if catalog.Get[*catalog.Schema](r.catalog(), parent) != nil {
		if err := r.user().Require(access.Create, parent); err != nil {
			return err
		}
	}
	return r.reserve(parent, name, taken)
}

// reserve is claim without the privilege.
func (r *definer) reserve(parent catalog.OID, name string, taken func(*catalog.Catalog) error) error {
	if err := taken(r.catalog()); err != nil {
		return err
	}
	if err := r.lockName(parent, name); err != nil {
		return err
	}
	return taken(r.catalog())
}

func (r *definer) claimRelation(schema catalog.OID, name string) error {
	return r.claim(schema, name, relationExists(schema, name))
}

func relationExists(schema catalog.OID, name string) func(*catalog.Catalog) error {
	return func(c *catalog.Catalog) error {
		if c.Relation(schema, name) != nil {
			return pgerr.New(pgerr.DuplicateTable, `relation "%s" already exists`, name)
		}
		return nil
	}
}

// newRelation reserves a relation's name, and starts the relation.
func (r *definer) newRelation(name plan.Name) (catalog.Header, error) {
	schema, err := r.creationSchema(name)
	if err != nil {
		return catalog.Header{}, err
	}
	if err := r.claimRelation(schema, name.Name); err != nil {
		return catalog.Header{}, err
	}
	if err := r.claimType(schema, name.Name); err != nil {
		return catalog.Header{}, err
	}
	return r.header(schema, name.Name)
}

// chooseRelationName reserves a name for an index or a sequence of a table.
func (r *definer) chooseRelationName(table *catalog.Table, columns []string, label string) (string, error) {
	for attempt := 0; ; attempt++ {
		name := deriveName(table.Name, columns, label, attempt)
		if r.catalog().HasConstraint(table.Parent, name) {
			continue
		}
		if err := r.claimRelation(table.Parent, name); !pgerr.Is(err, pgerr.DuplicateTable) {
			return name, err
		}
	}
}

func (r *definer) chooseConstraintName(table *catalog.Table, columns []string, label string) string {
	for attempt := 0; ; attempt++ {
		if name := deriveName(table.Name, columns, label, attempt); !r.catalog().HasConstraint(table.Parent, name) {
			return name
		}
	}
}

// deriveName makes table_columns_label as PostgreSQL does: to fit the limit it
// shortens the longer of the first two parts.
func deriveName(table string, columns []string, label string, attempt int) string {
	if attempt > 0 {
		label += strconv.Itoa(attempt)
	}
	middle := strings.Join(columns, "_")
	room := types.MaxNameLength - len(label) - 1
	if middle != "" {
		room--
	}
	first, second := len(table), len(middle)
	for first+second > room {
		if first > second {
			first--
		} else {
			second--
		}
	}
	name := strings.ToValidUTF8(table[:first], "")
	if middle != "" {
		name += "_" + strings.ToValidUTF8(middle[:second], "")
	}
	return name + "_" + label
}

// distinctNames numbers the repeats among names.
func distinctNames(names []string) []string {
	var distinct []string
	for _, name := range names {
		candidate := name
		for i := 1; slices.Contains(distinct, candidate); i++ {
			candidate = name + strconv.Itoa(i)
		}
		distinct = append(distinct, candidate)
	}
	return distinct
}
