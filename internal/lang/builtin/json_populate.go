package builtin

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// declarePopulators declares the functions that fill a row type from objects. Their
// first argument gives the type, and the values of the columns that an object lacks.
func (r jsonReader[D]) declarePopulators() {
	arguments := "(base anyelement, from_json " + r.Name + ") anyelement"
	if r.Type == types.JSON {
		arguments = "(base anyelement, from_json json, use_json_as_text bool = false) anyelement"
	}
	one, many := r.Name+"_populate_record", r.Name+"_populate_recordset"
	single := function(one+arguments, func(c *Call, args []types.Value) (types.Value, error) {
		rows, err := r.populate(c, one, args, false)
		if len(rows) == 0 {
			return args[0], err
		}
		return rows[0], err
	})
	set := setFunction(many+arguments, column(func(c *Call, args []types.Value) ([]types.Value, error) {
		return r.populate(c, many, args, true)
	}))
	for _, f := range []*Function{single, set} {
		f.stable().onNull().Unchecked = true
		f.WithColumns = func(list []Column, mods []int32) *Function {
			shaped := *f
			shaped.Eval, shaped.WithColumns, shaped.Columns = nil, nil, list
			shaped.Rows = columns(len(list), func(c *Call, args []types.Value) ([]types.Value, error) {
				if !args[0].IsNull() {
					return nil, pgerr.Unsupported("a column definition list for %s of a record that is not NULL", f.Name)
				}
				if args[1].IsNull() {
					return nil, nil
				}
				return r.records(c, &shaped, mods, args[1], f == set)
			})
			return &shaped
		}
	}
}

func (r jsonReader[D]) populate(c *Call, name string, args []types.Value, many bool) (rows []types.Value, err error) {
	switch t := c.Args[0]; {
	case !t.IsRecord():
		return nil, pgerr.New(pgerr.DatatypeMismatch, "first argument of %s must be a row type", name)
	case !t.IsRow():
		return nil, pgerr.New(pgerr.FeatureNotSupported, "could not determine row type for result of %s", name).
			WithHint("Give it a table's row type, or call the function in the FROM clause using a column definition list.")
	case args[1].IsNull():
		return nil, nil
	}
	objects, err := r.objects(name, args[1], many)
	if err != nil {
		return nil, err
	}
	if err := c.reserveElements(len(objects)); err != nil {
		return nil, err
	}
	maker := jsonMaker[D]{call: c}
	for _, object := range objects {
		row, err := maker.row(object, c.Args[0], args[0])
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// row makes a value of a row type. The columns that the object lacks come from base, which may be NULL.
func (m *jsonMaker[D]) row(object D, t *types.Type, base types.Value) (_ types.Value, err error) {
	values, defaults := make([]types.Value, len(t.Columns)), base.Fields()
	for i, column := range t.Columns {
		if err := spendOn(m.call, object); err != nil {
			return types.Null, err
		}
		member := object.Get(column.Name)
		if member.Kind() == 0 && i < len(defaults) {
			values[i] = defaults[i].Value
		} else if values[i], err = m.value(member, column.Type, column.Mod); err != nil {
			return types.Null, err
		}
	}
	row := t.RowValue(values)
	m.size += len(row.Text())
	return row, m.call.hold(m.size)
}
