package ddl

import (
	"slices"
	"strings"

	"yisql/executor/internal/access"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// resolve finds and locks an object. For a column or a constraint that is its
// relation. A lock that is strong enough to change the object is only for its owner.
func (r *definer) resolve(address plan.Address, mode lockMode) (catalog.Object, error) {
	return r.resolveIf(address, mode, r.permitFor(mode))
}

func (r *definer) permitFor(mode lockMode) permit {
	if mode < shareUpdateExclusive {
		return nil
	}
	return r.asOwner
}

// resolveIf is resolve under another permit, or with nil under none. That is asked
// before the lock, so that a role cannot hold up others by what it may not do.
func (r *definer) resolveIf(address plan.Address, mode lockMode, allowed permit) (catalog.Object, error) {
	return untilLocked(r, func() (catalog.Object, error) {
		object, err := r.find(address)
		if err == nil && allowed != nil {
			err = allowed(object)
		}
		if err != nil {
			return nil, err
		}
		if index, ok := object.(*catalog.Index); ok {
			// Whoever locks both takes the table first.
			if err := r.lock(index.Table, accessShare); err != nil {
				return nil, err
			}
		}
		return object, r.lock(object.Head().OID, mode)
	})
}

func (r *definer) resolveTable(name plan.Name, mode lockMode) (*catalog.Table, error) {
	return r.resolveTableIf(name, mode, r.permitFor(mode))
}

func (r *definer) resolveTableIf(name plan.Name, mode lockMode, allowed permit) (*catalog.Table, error) {
	table, err := r.resolveIndexableIf(name, mode, allowed)
	if err == nil && table.Materialized != nil {
		return nil, errWrongKind(name.Name, plan.TableKind)
	}
	return table, err
}

// resolveIndexable finds a table or a materialized view.
func (r *definer) resolveIndexable(name plan.Name, mode lockMode) (*catalog.Table, error) {
	return r.resolveIndexableIf(name, mode, r.permitFor(mode))
}

func (r *definer) resolveIndexableIf(name plan.Name, mode lockMode, allowed permit) (*catalog.Table, error) {
	object, err := r.resolveIf(plan.Address{Kind: plan.RelationKind, Name: name}, mode, allowed)
	if err != nil {
		return nil, err
	}
	table, ok := object.(*catalog.Table)
	if !ok {
		return nil, errWrongKind(name.Name, plan.TableKind)
	}
	return table, nil
}

func (r *definer) find(address plan.Address) (catalog.Object, error) {
	path, name := r.path(), address.Name.Name
	if err := r.user().Require(access.Usage, path.Schema(address.Name.Schema)); err != nil {
		return nil, err
	}
	switch address.Kind {
	case plan.RoleKind:
		return r.findRole(name)
	case plan.FunctionKind, plan.ProcedureKind, plan.RoutineKind:
		return r.findFunction(address)
	case plan.TypeKind, plan.DomainKind, plan.DomainConstraintKind:
		return r.findType(address)
	case plan.DatabaseKind:
		if database := path.Catalog.Database(name); database != nil {
			return database, nil
		}
		return nil, pgerr.New(pgerr.InvalidCatalogName, `database "%s" does not exist`, name)
	case plan.SchemaKind:
		if schema := path.Catalog.Schema(path.Database, name); schema != nil && !schema.Temporary {
			return schema, nil
		}
		if path.Schema(name) != 0 && name != catalog.TemporarySchemaName {
			return nil, pgerr.New(pgerr.InsufficientPrivilege, `permission denied: "%s" is a system schema`, name)
		}
		return nil, errNoSchema(name)
	case plan.ExtensionKind:
		if name == catalog.PLpgSQL {
			return nil, pgerr.Unsupported(`changing or dropping the extension "%s"`, name)
		}
		if extension := path.Catalog.Extension(path.Database, name); extension != nil {
			return extension, nil
		}
		return nil, pgerr.New(pgerr.UndefinedObject, `extension "%s" does not exist`, name)
	}
	return r.findRelation(address)
}

func (r *definer) findRelation(address plan.Address) (catalog.Object, error) {
	env, name := r.session.Environment(), address.Name
	if name.Schema != "" && env.Path.Schema(name.Schema) == 0 {
		return nil, errNoSchema(name.Schema)
	}
	system := name.Schema
	if system == "" {
		system = catalog.SystemSchemaName
	}
	hidden := name.Schema == "" && env.Path.Catalog.Relation(env.Path.Temp, name.Name) != nil
	if !hidden && env.Virtual != nil && env.Virtual(system, name.Name) != nil {
		return nil, pgerr.New(pgerr.InsufficientPrivilege, `permission denied: "%s" is a system catalog`, name.Name)
	}
	relation := env.Path.Relation(name.Schema, name.Name)
	if relation == nil {
		return nil, pgerr.New(pgerr.UndefinedTable, `relation "%s" does not exist`, name)
	}
	if err := env.Path.RefuseOthersTemporary(relation.Head().OID); err != nil {
		return nil, err
	}
	switch address.Kind {
	case plan.RelationKind, plan.ColumnKind, plan.ConstraintKind, plan.PolicyKind, plan.TriggerKind, kindOf(relation):
		return relation, nil
	}
	return nil, errWrongKind(name.Name, address.Kind)
}

func (r *definer) findFunction(address plan.Address) (catalog.Object, error) {
	path, name := r.path(), address.Name
	if name.Schema != "" && path.Schema(name.Schema) == 0 {
		return nil, errNoSchema(name.Schema)
	}
	found := slices.DeleteFunc(path.Functions(name.Schema, name.Name), func(f *catalog.Function) bool {
		if address.Args == nil {
			return !isOfKind(f, address.Kind)
		}
		return !takes(f.Args, address.Args)
	})
	// A procedure may be named with its outputs too.
	if len(found) == 0 && address.Args != nil {
		found = slices.DeleteFunc(path.Functions(name.Schema, name.Name), func(f *catalog.Function) bool { return !takes(f.CallArgs(), address.Args) })
	}
	noun := address.Kind
	switch {
	case len(found) == 1 && !isOfKind(found[0], noun):
		return nil, pgerr.New(pgerr.WrongObjectType, "%s is not a %s", signature(name.String(), address.Args, ", "), noun)
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return nil, pgerr.New(pgerr.AmbiguousFunction, `%s name "%s" is not unique`, noun, name).
			WithHint("Specify the argument list to select the %s unambiguously.", noun)
	case address.Args == nil:
		return nil, pgerr.New(pgerr.UndefinedFunction, `could not find a %s named "%s"`, noun, name)
	}
	return nil, pgerr.New(pgerr.UndefinedFunction, "%s %s does not exist", noun, signature(name.String(), address.Args, ", "))
}

func takes(args []catalog.Argument, ts []*types.Type) bool {
	return slices.EqualFunc(args, ts, func(arg catalog.Argument, t *types.Type) bool { return arg.Type == t.OID })
}

// findRole finds a role that can be changed, and so no built-in one.
func (r *definer) findRole(name string) (catalog.Object, error) {
	role, err := r.findAnyRole(name)
	if err != nil {
		return nil, err
	}
	if slices.Contains(catalog.BuiltinRoles, role) {
		return nil, errReservedRole(role.Name)
	}
	return role, nil
}

// creationSchema finds and locks the schema that a new object goes in, if the role may create in it.
func (r *definer) creationSchema(name plan.Name) (catalog.OID, error) {
	schema, err := r.targetSchema(name)
	if err != nil {
		return 0, err
	}
	return schema, r.user().Require(access.Create, schema)
}

func (r *definer) targetSchema(name plan.Name) (catalog.OID, error) {
	return untilLocked(r, func() (catalog.OID, error) {
		path := r.path()
		schema := path.Schema(name.Schema)
		switch {
		case name.Schema == catalog.TemporarySchemaName, name.Schema == "" && path.CreatesTemporary:
			return r.temporarySchema()
		case path.IsOthersTemporary(schema):
			return 0, pgerr.New(pgerr.InvalidTableDefinition, "cannot create relations in temporary schemas of other sessions")
		case name.Schema != "" && schema == 0:
			return 0, errNoSchema(name.Schema)
		case name.Schema == "" && len(path.Schemas) == 0:
			return 0, pgerr.New(pgerr.InvalidSchemaName, "no schema has been selected to create in")
		case name.Schema == "":
			schema = path.Schemas[0]
		}
		if schema == catalog.SystemSchema || schema == catalog.InformationSchema {
			return 0, pgerr.New(pgerr.InsufficientPrivilege, `permission denied to create "%s.%s"`,
				path.Catalog.SchemaName(schema), name.Name).WithDetail("System catalog modifications are currently disallowed.")
		}
		return schema, r.lock(schema, accessShare)
	})
}

// needExtension keeps an extension from being dropped.
func (r *definer) needExtension(name string) error {
	_, err := r.resolve(plan.Address{Kind: plan.ExtensionKind, Name: plan.Name{Name: name}}, accessShare)
	return err
}

func kindOf(object catalog.Object) plan.Kind {
	if table, ok := object.(*catalog.Table); ok && table.Materialized != nil {
		return plan.MaterializedViewKind
	}
	switch object.(type) {
	case *catalog.Table:
		return plan.TableKind
	case *catalog.View:
		return plan.ViewKind
	case *catalog.Index:
		return plan.IndexKind
	case *catalog.Sequence:
		return plan.SequenceKind
	case *catalog.Function:
		return plan.FunctionKind
	case *catalog.Enum, *catalog.Domain:
		return plan.TypeKind
	case *catalog.Schema:
		return plan.SchemaKind
	case *catalog.Extension:
		return plan.ExtensionKind
	case *catalog.Database:
		return plan.DatabaseKind
	}
	return plan.RoleKind
}

// columnsOf returns the columns of a table or a view, and nil for all else.
func columnsOf(object catalog.Object) []catalog.Column {
	switch relation := object.(type) {
	case *catalog.Table:
		return relation.Columns
	case *catalog.View:
		return relation.Columns
	}
	return nil
}

func findColumn(relation catalog.Object, name string) (int, error) {
	position := slices.IndexFunc(columnsOf(relation), func(c catalog.Column) bool { return c.Name == name && !c.Dropped })
	if position < 0 {
		return 0, pgerr.New(pgerr.UndefinedColumn, `column "%s" of relation "%s" does not exist`, name, relation.Head().Name)
	}
	return position, nil
}

// findColumns gives the positions of columns; missing is the message for one
// that is not there.
func findColumns(table *catalog.Table, names []string, missing string) ([]int, error) {
	var positions []int
	for _, name := range names {
		position, ok := table.Column(name)
		if !ok {
			return nil, pgerr.New(pgerr.UndefinedColumn, missing, name)
		}
		positions = append(positions, position)
	}
	return positions, nil
}

func columnNames(table *catalog.Table, positions []int) []string {
	var names []string
	for _, position := range positions {
		names = append(names, table.Columns[position].Name)
	}
	return names
}

// constraintNamed returns a pointer into the table or the domain, or nil.
func constraintNamed(table catalog.Object, name string) *catalog.Constraint {
	return constraintWhere(table, func(c *catalog.Constraint) bool { return c.Name == name })
}

// keyOf returns the primary key or unique constraint that an index enforces, or nil.
func keyOf(table *catalog.Table, index catalog.OID) *catalog.Constraint {
	return constraintWhere(table, func(c *catalog.Constraint) bool { return isKey(c.Kind) && c.Index == index })
}

func primaryKey(table *catalog.Table) *catalog.Constraint {
	return constraintWhere(table, func(c *catalog.Constraint) bool { return c.Kind == catalog.PrimaryKey })
}

func constraintsOf(object catalog.Object) []catalog.Constraint {
	switch object := object.(type) {
	case *catalog.Table:
		return object.Constraints
	case *catalog.Domain:
		return object.Constraints
	}
	return nil
}

func constraintWhere(table catalog.Object, match func(*catalog.Constraint) bool) *catalog.Constraint {
	constraints := constraintsOf(table)
	for i := range constraints {
		if match(&constraints[i]) {
			return &constraints[i]
		}
	}
	return nil
}

func isKey(kind catalog.ConstraintKind) bool {
	return kind == catalog.PrimaryKey || kind == catalog.Unique
}

func argumentTypes(c *catalog.Catalog, function *catalog.Function) []*types.Type {
	args := make([]*types.Type, len(function.Args))
	for i, arg := range function.Args {
		args[i] = c.Type(arg.Type)
	}
	return args
}

func signature(name string, args []*types.Type, separator string) string {
	names := make([]string, len(args))
	for i, t := range args {
		names[i] = t.String()
	}
	return name + "(" + strings.Join(names, separator) + ")"
}

func withArticle(kind plan.Kind) string {
	if kind == plan.IndexKind {
		return "an index"
	}
	return "a " + string(kind)
}

func errWrongKind(name string, wanted plan.Kind) *pgerr.Error {
	return pgerr.New(pgerr.WrongObjectType, `"%s" is not %s`, name, withArticle(wanted))
}

func errNoSchema(name string) error {
	return pgerr.New(pgerr.InvalidSchemaName, `schema "%s" does not exist`, name)
}

func errNoConstraint(table catalog.Object, name string) error {
	return pgerr.New(pgerr.UndefinedObject, `constraint "%s" of relation "%s" does not exist`, name, table.Head().Name)
}

func findConstraint(relation catalog.Object, name string) (*catalog.Constraint, error) {
	if constraint := constraintNamed(relation, name); constraint != nil {
		return constraint, nil
	}
	if _, isDomain := relation.(*catalog.Domain); isDomain {
		return nil, pgerr.New(pgerr.UndefinedObject, `constraint "%s" for domain %s does not exist`, name, relation.Head().Name)
	}
	return nil, pgerr.New(pgerr.UndefinedObject, `constraint "%s" for table "%s" does not exist`, name, relation.Head().Name)
}
