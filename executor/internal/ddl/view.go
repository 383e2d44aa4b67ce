package ddl

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/reloption"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// designView binds the query of a view, and locks what it uses.
func (r *definer) designView(query string, titles []string) (*catalog.View, error) {
	view, err := untilLocked(r, func() (*catalog.View, error) {
		view, err := sql.BindView(r.session.Environment(), query, titles)
		if err != nil {
			return nil, err
		}
		return view, r.lockUses(view.Uses)
	})
	if err != nil {
		return nil, err
	}
	for i, column := range view.Columns {
		if position, _ := findColumn(view, column.Name); position != i {
			return nil, errRepeatedColumn(column.Name)
		}
		if _, err := r.columnType(column.Name, column.Type); err != nil {
			return nil, err
		}
	}
	return view, nil
}

func (r *definer) createView(d *plan.CreateView) error {
	view, err := r.designView(d.Query, d.Columns)
	if err != nil {
		return err
	}
	if err := setViewOptions(view, plan.SetOptions{Options: d.Options}); err != nil {
		return err
	}
	name, err := r.placeView(d.Name, view)
	if err != nil {
		return err
	}
	view.Header, err = r.newRelation(name)
	if d.Replace && pgerr.Is(err, pgerr.DuplicateTable) {
		return r.replaceView(name, view)
	} else if err != nil {
		return err
	}
	return r.put(view)
}

func (r *definer) replaceView(name plan.Name, view *catalog.View) error {
	schema, err := r.creationSchema(name)
	if err != nil {
		return err
	}
	name.Schema = r.catalog().SchemaName(schema)
	object, err := r.resolve(plan.Address{Kind: plan.ViewKind, Name: name}, accessExclusive)
	if err != nil {
		return err
	}
	old := object.(*catalog.View)
	if len(view.Columns) < len(old.Columns) {
		return pgerr.New(pgerr.InvalidTableDefinition, "cannot drop columns from view")
	}
	for i, was := range old.Columns {
		switch column := view.Columns[i]; {
		case column.Name != was.Name:
			return pgerr.New(pgerr.InvalidTableDefinition, `cannot change name of view column "%s" to "%s"`, was.Name, column.Name).
				WithHint("Use ALTER VIEW ... RENAME COLUMN ... to change name of view column instead.")
		case column.Type.OID != was.Type.OID || column.Type.Mod != was.Type.Mod:
			return pgerr.New(pgerr.InvalidTableDefinition, `cannot change data type of view column "%s" from %s to %s`,
				was.Name, r.catalog().Type(was.Type.OID).Format(was.Type.Mod), r.catalog().Type(column.Type.OID).Format(column.Type.Mod))
		}
		view.Columns[i] = was
	}
	if reaches(r.catalog(), view, old.OID) {
		return pgerr.New(pgerr.InvalidObjectDefinition, `infinite recursion detected in rules for relation "%s"`, old.Name)
	}
	view.Header = old.Header
	return r.put(view)
}

// reaches reports whether a view reads target, directly or through other views.
func reaches(c *catalog.Catalog, view *catalog.View, target catalog.OID) bool {
	seen := map[catalog.OID]bool{}
	for pending := slices.Clone(view.Uses); len(pending) > 0; pending = pending[1:] {
		oid := pending[0].Object
		if next := catalog.Get[*catalog.View](c, oid); next != nil && !seen[oid] {
			pending = append(pending, next.Uses...)
		}
		seen[oid] = true
	}
	return seen[target]
}

var viewOptions = reloption.Rules{
	"security_barrier": reloption.Boolean, "security_invoker": reloption.Boolean,
	"check_option": func(plan.Option) error { return pgerr.Unsupported("WITH CHECK OPTION") },
}

func setViewOptions(view *catalog.View, change plan.SetOptions) (err error) {
	if change.Reset {
		view.Options = resetOptions(view.Options, change.Options)
	} else {
		view.Options, err = setOptions(view.Options, change.Options, viewOptions)
	}
	isOn := func(name string) bool {
		value, err := types.Bool.ParseText(nil, reloption.Value(view.Options, name))
		return err == nil && value.Bool()
	}
	view.Barrier, view.Invoker = isOn("security_barrier"), isOn("security_invoker")
	return err
}
