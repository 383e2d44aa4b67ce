package ddl

import (
	"cmp"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/methods"
)

const (
	maxIndexColumns = 32
	plainIndexLabel = "idx"
	primaryKeyLabel = "pkey"
)

func (r *definer) createIndex(d *plan.CreateIndex) error {
	if d.Concurrently {
		if err := r.session.Txn.ForbidBlock("CREATE INDEX CONCURRENTLY"); err != nil {
			return err
		}
	}
	// Only a derived index takes long to build, and can catch up with writers afterwards.
	mode, create := share, r.build
	method, _ := methods.Named(d.Method)
	if d.Concurrently && method != nil && method.Derived != nil {
		mode, create = shareUpdateExclusive, func(index *catalog.Index) error { return r.publishDerived(index) }
	}
	table, err := r.resolveIndexable(d.Table, mode)
	if err != nil {
		return err
	}
	if err := r.idle(table); err != nil {
		return err
	}
	index, err := r.newIndex(table, d.IndexSpec, plainIndexLabel)
	if err != nil {
		return r.skipExisting(err, d.IfNotExists)
	}
	return create(index)
}

func (r *definer) addIndex(table *catalog.Table, spec plan.IndexSpec, label string) (*catalog.Index, error) {
	index, err := r.newIndex(table, spec, label)
	if err != nil {
		return nil, err
	}
	return index, r.build(index)
}

// newIndex designs and names an index. The label ends its name, if that has to
// be chosen.
func (r *definer) newIndex(table *catalog.Table, spec plan.IndexSpec, label string) (*catalog.Index, error) {
	index, columns, err := r.designIndex(table, spec)
	if err != nil {
		return nil, err
	}
	if label == primaryKeyLabel {
		columns = nil
	}
	name := spec.Name
	if name == "" {
		name, err = r.chooseRelationName(table, distinctNames(columns), label)
	} else {
		err = r.claimRelation(table.Parent, name)
	}
	if err != nil {
		return nil, err
	}
	if index.Header, err = r.header(table.Parent, name); err != nil {
		return nil, err
	}
	index.Owner = table.Owner
	return index, nil
}

// build gives an index, new or a copy, fresh storage and fills it.
func (r *definer) build(index *catalog.Index) error {
	index.Space, index.Semantics = 0, catalog.Semantics
	if err := r.put(index); err != nil {
		return err
	}
	return r.fill(index)
}

// designIndex checks a specification, and returns the index without a header
// or storage, and a name for each of its columns.
func (r *definer) designIndex(table *catalog.Table, spec plan.IndexSpec) (index *catalog.Index, columns []string, err error) {
	if err := r.checkMethod(spec); err != nil {
		return nil, nil, err
	}
	_, named := methods.Named(spec.Method)
	index = &catalog.Index{Table: table.OID, Method: spec.Method, Unique: spec.Unique, Semantics: catalog.Semantics}
	if spec.Predicate != "" {
		bound, err := r.bindIndexed(plan.Clause{Purpose: plan.PredicateClause, Text: spec.Predicate, Table: table})
		if err != nil {
			return nil, nil, err
		}
		index.Predicate, index.Uses = bound.Text, bound.Uses
	}
	if index.Options, err = setOptions(nil, spec.Options, named.Options); err != nil {
		return nil, nil, err
	}
	for _, key := range spec.Keys {
		name, err := r.appendKey(table, index, key)
		if err != nil {
			return nil, nil, err
		}
		columns = append(columns, name)
	}
	if index.Include, err = findColumns(table, spec.Include, `column "%s" does not exist`); err != nil {
		return nil, nil, err
	}
	method := methods.For(index)
	index.Kind = method.Kind
	if method.Configure != nil {
		err = method.Configure(r.catalog(), index)
	}
	return index, append(columns, spec.Include...), err
}

// checkMethod refuses what an access method cannot do.
func (r *definer) checkMethod(spec plan.IndexSpec) error {
	method, named := methods.Named(spec.Method)
	known := method != nil
	if known && method.Extension != "" {
		err := r.needExtension(method.Extension)
		known = !pgerr.Is(err, pgerr.UndefinedObject)
		if known && err != nil {
			return err
		}
	}
	lacks := func(feature string) error {
		return pgerr.New(pgerr.FeatureNotSupported, `access method "%s" does not support %s`, spec.Method, feature)
	}
	switch {
	case !known && (spec.Method == "gist" || spec.Method == "spgist"):
		return pgerr.Unsupported(`access method "%s"`, spec.Method).WithHint("For text search and trigrams, use GIN.")
	case !known:
		return pgerr.New(pgerr.UndefinedObject, `access method "%s" does not exist`, spec.Method)
	case len(spec.Keys)+len(spec.Include) > maxIndexColumns:
		return pgerr.New(pgerr.TooManyColumns, "cannot use more than %d columns in an index", maxIndexColumns)
	case spec.Unique && !named.Unique:
		return lacks("unique indexes")
	case len(spec.Include) > 0 && !named.Include:
		return lacks("included columns")
	case len(spec.Keys) > 1 && !named.Multicolumn:
		return lacks("multicolumn indexes")
	case !named.Directions && slices.ContainsFunc(spec.Keys, func(key plan.KeySpec) bool { return key.Descending }):
		return lacks("ASC/DESC options")
	case !named.Directions && slices.ContainsFunc(spec.Keys, func(key plan.KeySpec) bool { return key.NullsFirst }):
		return lacks("NULLS FIRST/LAST options")
	}
	return nil
}

// bindIndexed binds a key or a predicate. A build runs as no role, so the functions are checked here.
func (r *definer) bindIndexed(clause plan.Clause) (plan.BoundClause, error) {
	bound, err := r.bind(clause)
	if err != nil {
		return bound, err
	}
	return bound, r.user().RequireCalls(bound.Functions)
}

// appendKey adds a key to an index, and returns a name for it.
func (r *definer) appendKey(table *catalog.Table, index *catalog.Index, spec plan.KeySpec) (name string, err error) {
	key := catalog.IndexKey{Column: -1, OpClass: spec.OpClass, Descending: spec.Descending, NullsFirst: spec.NullsFirst}
	name = spec.Column
	if name == "" {
		bound, err := r.bindIndexed(plan.Clause{Purpose: plan.KeyClause, Text: spec.Expression, Table: table})
		if err != nil {
			return "", err
		}
		name = cmp.Or(bound.Name, "expr")
		if column, bare := bound.Value.(*plan.Column); bare {
			spec.Column = table.Columns[column.Slot].Name
		} else {
			result := bound.Value.Result()
			key.Expression, key.Type = bound.Text, catalog.TypeRef{OID: result.Type.OID, Mod: result.Mod}
			index.Uses = append(index.Uses, bound.Uses...)
		}
	}
	if spec.Column != "" {
		var ok bool
		key.Column, ok = table.Column(spec.Column)
		if !ok {
			return "", pgerr.New(pgerr.UndefinedColumn, `column "%s" does not exist`, spec.Column)
		}
		key.Type = table.Columns[key.Column].Type
		if t := r.catalog().Type(key.Type.OID); t.IsDomain() { // index methods know nothing of domains
			key.Type.OID, key.Type.Mod = t.Base().OID, t.BaseMod
		}
	}
	keyType := r.catalog().Type(key.Type.OID)
	switch class := r.catalog().OpClassOf(methods.OpClasses, index.Method, key); {
	case class == nil && key.OpClass != "":
		return "", pgerr.New(pgerr.UndefinedObject, `operator class "%s" does not exist for access method "%s"`, key.OpClass, index.Method)
	case class == nil:
		return "", pgerr.New(pgerr.UndefinedObject, `data type %s has no default operator class for access method "%s"`, keyType, index.Method).
			WithHint("You must specify an operator class for the index or define a default operator class for the data type.")
	case !class.Accepts(keyType):
		return "", pgerr.New(pgerr.DatatypeMismatch, `operator class "%s" does not accept data type %s`, key.OpClass, keyType)
	case keyType == types.Citext && class.Type != keyType && index.Unique:
		return "", pgerr.Unsupported(`a unique index on citext with operator class "%s"`, key.OpClass).WithHint("Index a cast to text.")
	case class.Default:
		key.OpClass = ""
	case class.Provider != "":
		extension := r.catalog().Extension(r.path().Database, class.Provider)
		if extension == nil {
			return "", pgerr.New(pgerr.UndefinedObject, `operator class "%s" does not exist for access method "%s"`, key.OpClass, index.Method).
				WithHint("CREATE EXTENSION %s provides it.", class.Provider)
		}
		if err := r.needExtension(class.Provider); err != nil {
			return "", err
		}
		index.Uses = append(index.Uses, catalog.Use{Object: extension.OID, Column: -1})
	}
	index.Keys = append(index.Keys, key)
	return name, nil
}

// specOf returns the specification, less the name, that would make an index again.
func specOf(table *catalog.Table, index *catalog.Index) plan.IndexSpec {
	spec := plan.IndexSpec{
		Method: index.Method, Unique: index.Unique, Predicate: index.Predicate, Include: columnNames(table, index.Include),
	}
	for _, key := range index.Keys {
		k := plan.KeySpec{Expression: key.Expression, OpClass: key.OpClass, Descending: key.Descending, NullsFirst: key.NullsFirst}
		if key.Column >= 0 {
			k.Column = table.Columns[key.Column].Name
		}
		spec.Keys = append(spec.Keys, k)
	}
	for _, entry := range index.Options {
		name, value, _ := strings.Cut(entry, "=")
		spec.Options = append(spec.Options, plan.Option{Name: name, Value: value})
	}
	return spec
}

// indexColumns lists the columns that an index reads in any way.
func indexColumns(index *catalog.Index) []int {
	positions := append(columnsUsed(index.Table, index.Uses), index.Include...)
	for _, key := range index.Keys {
		if key.Column >= 0 {
			positions = append(positions, key.Column)
		}
	}
	return positions
}
