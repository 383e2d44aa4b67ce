package builtin

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// declareRecords declares the functions that turn objects into rows.
func (r jsonReader[D]) declareRecords() {
	r.declarePopulators()
	for _, many := range []bool{false, true} {
		name := r.Name + map[bool]string{false: "_to_record", true: "_to_recordset"}[many]
		f := function(name+"("+r.Name+") record", func(*Call, []types.Value) (types.Value, error) {
			return types.Null, pgerr.New(pgerr.FeatureNotSupported, "could not determine row type for result of %s", name).
				WithHint("Call the function in the FROM clause using a column definition list.")
		}).stable()
		f.Unchecked = true
		f.WithColumns = func(list []Column, mods []int32) *Function {
			shaped := *f
			shaped.Eval, shaped.WithColumns, shaped.Columns = nil, nil, list
			shaped.Rows = columns(len(list), func(c *Call, args []types.Value) ([]types.Value, error) {
				return r.records(c, &shaped, mods, args[0], many)
			})
			return &shaped
		}
	}
}

// objects returns the object that v is or, if many, those in the array that it is.
func (r jsonReader[D]) objects(function string, v types.Value, many bool) ([]D, error) {
	kind := map[bool]types.JSONKind{false: types.KindObject, true: types.KindArray}[many]
	d, err := r.openAs(kind, "cannot call "+function+" on %s", v)
	if err != nil || !many {
		return []D{d}, err
	}
	objects := childrenOf(d)
	if slices.ContainsFunc(objects, func(object D) bool { return object.Kind() != types.KindObject }) {
		return nil, invalidParameter("argument of %s must be an array of objects", function)
	}
	return objects, nil
}

func (r jsonReader[D]) records(c *Call, f *Function, mods []int32, v types.Value, many bool) (values []types.Value, err error) {
	objects, err := r.objects(f.Name, v, many)
	if err != nil {
		return nil, err
	}
	if err := c.reserveElements(len(objects) * len(f.Columns)); err != nil {
		return nil, err
	}
	maker := jsonMaker[D]{call: c}
	for _, object := range objects {
		for i, column := range f.Columns {
			if err := spendOn(c, object); err != nil {
				return nil, err
			}
			field, err := maker.value(object.Get(column.Name), column.Type, mods[i])
			if err != nil {
				return nil, err
			}
			values = append(values, field)
		}
	}
	return values, nil
}

func childrenOf[D document[D]](d D) (children []D) {
	for _, child := range d.All() {
		children = append(children, child)
	}
	return children
}

// jsonMaker makes values of JSON, and counts their size, which can be far above the text's.
type jsonMaker[D document[D]] struct {
	call *Call
	size int
}

func (m *jsonMaker[D]) value(d D, t *types.Type, mod int32) (v types.Value, err error) {
	if t.IsDomain() {
		t, mod = t.Base(), t.BaseMod
	}
	switch text := jsonText(d); {
	case text.IsNull():
		return types.Null, nil
	case t.IsRow() && d.Kind() == types.KindObject:
		return m.row(d, t, types.Null)
	case t == types.JSON || t == types.JSONB:
		v, err = jsonResult(m.call, t, d.AppendText(nil))
	case t.IsArray() && d.Kind() != types.KindString:
		v, err = m.array(d, t.Elem)
	case t.IsArray():
		v, err = m.call.parse(t, text.Text())
	default:
		v, err = t.ParseTextFor(m.call.Env, text.Text(), mod)
	}
	if err == nil && mod != types.NoMod {
		v, err = Fitting(t, mod, false).Eval(m.call, []types.Value{v})
	}
	m.size += len(v.Text())
	return v, firstError(err, m.call.hold(m.size), m.call.spend(64+len(v.Text())))
}

// array takes the array's dimensions from its first elements.
func (m *jsonMaker[D]) array(d D, element *types.Type) (_ types.Value, err error) {
	var a types.Array
	level := []D{d}
	for len(a.Dims) == 0 || len(level) > 0 && level[0].Kind() == types.KindArray {
		length := level[0].Len()
		if slices.ContainsFunc(level, func(d D) bool { return d.Kind() != types.KindArray || d.Len() != length }) {
			return types.Null, pgerr.New(pgerr.InvalidTextRepresentation, "expected JSON array with sub-arrays of matching dimensions")
		}
		a.Dims = append(a.Dims, length)
		if len(a.Dims) > types.MaxArrayDims {
			return types.Null, tooManyDimensions(len(a.Dims))
		}
		var next []D
		for _, array := range level {
			next = append(next, childrenOf(array)...)
		}
		level = next
	}
	a.Elems = make([]types.Value, len(level))
	for i, leaf := range level {
		if a.Elems[i], err = m.value(leaf, element, types.NoMod); err != nil {
			return types.Null, err
		}
	}
	return buildArray(a)
}
