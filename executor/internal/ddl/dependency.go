package ddl

import (
	"cmp"
	"fmt"
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/methods"
)

// part is what can be dropped: an object, or a piece of a table.
type part struct {
	kind   partKind
	object catalog.OID
	// member is a column's position, or the OID of a constraint or a trigger.
	member int
}

type partKind uint8

const (
	objectPart partKind = iota
	columnPart
	defaultPart
	constraintPart
	policyPart
	triggerPart
)

func whole(object catalog.OID) part { return part{objectPart, object, 0} }

func columnOf(table catalog.OID, position int) part { return part{columnPart, table, position} }

func constraintOf(table catalog.OID, constraint *catalog.Constraint) part {
	return part{constraintPart, table, int(constraint.OID)}
}

// dependency says that dependent cannot outlive what it is listed under.
type dependency struct {
	dependent part
	// automatic dependents go without CASCADE, and without a notice.
	automatic bool
}

// dependencies holds the edges of the dependency graph that end at one object or
// its pieces. Finding them takes only the definitions that name that object.
type dependencies struct {
	catalog *catalog.Catalog
	// extension is the object, if that is one.
	extension *catalog.Extension
	object    catalog.OID
	on        map[part][]dependency
	// requiredBy gives the part that an index or a sequence is internal to.
	requiredBy map[part]part
}

func dependenciesOn(path catalog.Path, oid catalog.OID) *dependencies {
	c := path.Catalog
	d := &dependencies{
		catalog: c, extension: catalog.Get[*catalog.Extension](c, oid), object: oid,
		on: map[part][]dependency{}, requiredBy: map[part]part{},
	}
	candidates := slices.Concat([]catalog.Object{c.Object(oid)}, c.Children(oid), c.Dependents(oid))
	if d.extension != nil {
		// No list says who uses its types.
		candidates = slices.DeleteFunc(catalog.All[catalog.Object](c), func(object catalog.Object) bool {
			return c.DatabaseOf(object.Head().OID) != path.Database
		})
	}
	slices.SortFunc(candidates, func(a, b catalog.Object) int { return cmp.Compare(a.Head().OID, b.Head().OID) })
	for _, object := range slices.Compact(candidates) {
		d.addObject(object)
	}
	return d
}

func (d *dependencies) add(dependent, on part, automatic bool) {
	if on.object == d.object {
		d.on[on] = append(d.on[on], dependency{dependent, automatic})
	}
}

// addUses records uses; those of the table own are automatic.
func (d *dependencies) addUses(dependent part, uses []catalog.Use, own catalog.OID) {
	for _, use := range uses {
		on := whole(use.Object)
		if use.Column >= 0 && catalog.Get[*catalog.Table](d.catalog, use.Object) != nil {
			on = columnOf(use.Object, use.Column)
		}
		d.add(dependent, on, use.Object == own)
	}
}

func (d *dependencies) addType(dependent part, oid types.OID) {
	if definer := d.catalog.DefinerOf(oid); definer != nil {
		d.add(dependent, whole(definer.Head().OID), false)
	}
	if t := d.catalog.Type(oid); t != nil && d.extension != nil && t.Provider == d.extension.Name {
		d.add(dependent, whole(d.extension.OID), false)
	}
}

func (d *dependencies) addObject(object catalog.Object) {
	self := whole(object.Head().OID)
	d.add(self, whole(schemaOf(object)), false)
	switch object := object.(type) {
	case *catalog.Table:
		d.addColumns(object)
		d.addConstraints(object)
		d.addPolicies(object)
		d.addTriggers(object)
		if object.Materialized != nil {
			d.addUses(self, object.Materialized.Uses, 0)
		}
	case *catalog.Index:
		d.add(self, whole(object.Table), true)
		d.addUses(self, object.Uses, object.Table)
		for _, position := range indexColumns(object) {
			d.add(self, columnOf(object.Table, position), true)
		}
		if methods.Of(object).Extension == catalog.VectorExtension {
			d.addType(self, types.Vector.OID)
		}
	case *catalog.Sequence:
		if object.Table != 0 {
			d.add(self, columnOf(object.Table, object.Column), true)
		}
	case *catalog.View:
		d.addUses(self, object.Uses, 0)
	case *catalog.Domain:
		d.addType(self, object.Base.OID)
		d.addUses(self, object.Uses, 0)
		for i := range object.Constraints {
			check := constraintOf(object.OID, &object.Constraints[i])
			d.add(check, self, true)
			d.addUses(check, object.Constraints[i].Uses, 0)
		}
	case *catalog.Function:
		d.addUses(self, object.Uses, 0)
		d.addType(self, object.Result)
		for _, argument := range slices.Concat(object.Args, object.Columns) {
			d.addType(self, argument.Type)
		}
	}
}

func (d *dependencies) addColumns(table *catalog.Table) {
	for position, column := range table.Columns {
		if column.Dropped {
			continue
		}
		self := columnOf(table.OID, position)
		d.add(self, whole(table.OID), true)
		d.addType(self, column.Type.OID)
		switch {
		case column.Identity != "":
			d.requiredBy[whole(column.Sequence)] = self
		case column.Generated:
			d.addUses(self, column.Uses, 0)
		case column.Default != "":
			value := part{defaultPart, table.OID, position}
			d.add(value, self, true)
			d.addUses(value, column.Uses, 0)
		}
	}
}

func (d *dependencies) addConstraints(table *catalog.Table) {
	for i := range table.Constraints {
		constraint := &table.Constraints[i]
		self, columns := constraintOf(table.OID, constraint), constraint.Columns
		d.add(self, whole(table.OID), true)
		d.addUses(self, constraint.Uses, table.OID)
		switch index := whole(constraint.Index); {
		case isKey(constraint.Kind):
			columns = indexColumns(catalog.Get[*catalog.Index](d.catalog, constraint.Index))
			d.add(index, self, true)
			d.requiredBy[index] = self
		case constraint.Reference != nil:
			d.add(self, index, false)
			for _, position := range constraint.Reference.Columns {
				d.add(self, columnOf(constraint.Reference.Table, position), false)
			}
		}
		for _, position := range columns {
			d.add(self, columnOf(table.OID, position), true)
		}
	}
}

// droppedPart is a part that a drop takes with it.
type droppedPart struct {
	part
	// cause is what it depends on.
	cause part
	// cascaded means that it goes only under CASCADE.
	cascaded bool
}

// closure returns the targets and all that depends on them, each after its cause.
func closure(path catalog.Path, targets []part) []*droppedPart {
	var all []*droppedPart
	edges := map[catalog.OID]*dependencies{}
	found := map[part]*droppedPart{}
	var visit func(p, cause part, automatic bool)
	visit = func(p, cause part, automatic bool) {
		if known := found[p]; known != nil {
			known.cascaded = known.cascaded && !automatic
			return
		}
		found[p] = &droppedPart{p, cause, !automatic}
		all = append(all, found[p])
		if edges[p.object] == nil {
			edges[p.object] = dependenciesOn(path, p.object)
		}
		for _, dependency := range edges[p.object].on[p] {
			visit(dependency.dependent, p, dependency.automatic)
		}
	}
	for _, target := range targets {
		visit(target, part{}, true)
	}
	for _, c := range all {
		// When a whole table goes, PostgreSQL blames it and not its pieces.
		table := c.cause.object
		if index := catalog.Get[*catalog.Index](path.Catalog, table); index != nil {
			table = index.Table
		}
		if found[whole(table)] != nil {
			c.cause = whole(table)
		}
	}
	return all
}

// describe names a part as PostgreSQL's messages do.
func describe(path catalog.Path, p part) string {
	object := path.Catalog.Object(p.object)
	name := object.Head().Name
	if path.Catalog.SchemaName(object.Head().Parent) != "" {
		name = types.QuoteIdent(name)
		if !path.Visible(p.object) {
			name = path.Catalog.QualifiedName(p.object)
		}
	}
	if function, ok := object.(*catalog.Function); ok {
		name = signature(name, argumentTypes(path.Catalog, function), ",")
	}
	name = fmt.Sprintf("%s %s", kindOf(object), name)
	switch p.kind {
	case columnPart:
		return fmt.Sprintf("column %s of %s", columnsOf(object)[p.member].Name, name)
	case defaultPart:
		return "default value for " + describe(path, columnOf(p.object, p.member))
	case triggerPart:
		return fmt.Sprintf("trigger %s on %s", p.trigger(object).Name, name)
	case policyPart:
		return fmt.Sprintf("policy %s on %s", p.policy(object).Name, name)
	case constraintPart:
		if kindOf(object) == plan.TypeKind {
			return "constraint " + p.constraint(object).Name
		}
		return fmt.Sprintf("constraint %s on %s", p.constraint(object).Name, name)
	}
	return name
}

func (p part) constraint(table catalog.Object) *catalog.Constraint {
	return constraintWhere(table, func(c *catalog.Constraint) bool { return int(c.OID) == p.member })
}
