package builtin

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() {
	const target = "jsonb_in jsonb, path text[], replacement jsonb, "
	operator("||(jsonb, jsonb) jsonb", try2(jsonbConcat)).alias("jsonb_concat")
	operator("-(jsonb, text) jsonb", try2(func(d types.Doc, key types.Value) (types.Doc, error) {
		return deleteKeys(d, types.Array{Elems: []types.Value{key}})
	})).alias("jsonb_delete")
	operator("-(jsonb, text[]) jsonb", try2(deleteKeys))
	operator("-(jsonb, int4) jsonb", try2(deleteIndex)).alias("jsonb_delete")
	operator("#-(jsonb, text[]) jsonb", with2(pathEdit{}.apply)).alias("jsonb_delete_path")
	function("jsonb_set("+target+"create_if_missing bool = true) jsonb", func(c *Call, args []types.Value) (types.Value, error) {
		return pathEdit{value: args[2].Doc(), create: args[3].Bool()}.applyTo(c, args)
	})
	function("jsonb_set_lax("+target+"create_if_missing bool = true, null_value_treatment text = use_json_null) jsonb",
		jsonbSetLax).onNull()
	function("jsonb_insert("+target+"insert_after bool = false) jsonb", func(c *Call, args []types.Value) (types.Value, error) {
		return pathEdit{value: args[2].Doc(), create: true, insert: true, after: args[3].Bool()}.applyTo(c, args)
	})
}

// checkDoc refuses a jsonb that a function has made too large or too deep.
func checkDoc(d types.Doc) (types.Doc, error) {
	return d, firstError(checkSize(len(d)), d.CheckDepth())
}

func membersOf(d types.Doc) []types.Member {
	members := make([]types.Member, 0, d.Len()+1)
	for key, value := range d.All() {
		members = append(members, types.Member{Key: key, Value: value})
	}
	return members
}

// elementsOf takes anything but an array for an array of one.
func elementsOf(d types.Doc) []types.Doc {
	if d.Kind() != types.KindArray {
		return []types.Doc{d}
	}
	return childrenOf(d)
}

func jsonbConcat(a, b types.Doc) (types.Doc, error) {
	if a.Kind() == types.KindObject && b.Kind() == types.KindObject {
		return checkDoc(types.ObjectDoc(append(membersOf(a), membersOf(b)...)))
	}
	return checkDoc(types.ArrayDoc(append(elementsOf(a), elementsOf(b)...)))
}

func deleteKeys(d types.Doc, keys types.Array) (types.Doc, error) {
	unwanted := make(map[types.Value]bool, len(keys.Elems))
	for _, key := range keys.Elems {
		unwanted[key] = true
	}
	switch {
	case len(keys.Dims) > 1:
		return "", wrongSubscripts()
	case d.Kind().Scalar():
		return "", invalidParameter("cannot delete from scalar")
	case d.Kind() == types.KindObject:
		return types.ObjectDoc(slices.DeleteFunc(membersOf(d), func(m types.Member) bool { return unwanted[types.TextValue(m.Key)] })), nil
	}
	return types.ArrayDoc(slices.DeleteFunc(elementsOf(d), func(element types.Doc) bool {
		return element.Kind() == types.KindString && unwanted[types.TextValue(element.Text())]
	})), nil
}

func deleteIndex(d types.Doc, i int) (types.Doc, error) {
	switch {
	case d.Kind().Scalar():
		return "", invalidParameter("cannot delete from scalar")
	case d.Kind() == types.KindObject:
		return "", invalidParameter("cannot delete from object using integer index")
	case d.Index(i) == "":
		return d, nil
	case i < 0:
		i += d.Len()
	}
	return types.ArrayDoc(slices.Delete(elementsOf(d), i, i+1)), nil
}

func jsonbSetLax(c *Call, args []types.Value) (types.Value, error) {
	if args[0].IsNull() || args[1].IsNull() || args[3].IsNull() {
		return types.Null, nil
	}
	value := args[2].Doc()
	switch treatment := args[4].Text(); {
	case value != "" && !args[4].IsNull(), treatment == "delete_key":
	case treatment == "use_json_null":
		value = types.NullDoc
	case treatment == "return_target":
		return args[0], nil
	case treatment == "raise_exception":
		return types.Null, pgerr.New(pgerr.NullValueNotAllowed, "JSON value must not be null")
	default:
		return types.Null, invalidParameter(
			`null_value_treatment must be "delete_key", "return_target", "use_json_null", or "raise_exception"`)
	}
	return pathEdit{value: value, create: value != "" && args[3].Bool()}.applyTo(c, args)
}

// pathEdit is a change at the end of a path. With no value it deletes.
type pathEdit struct {
	value types.Doc
	// create adds the last step if it is missing; insert never replaces.
	create, insert, after bool
	path                  []types.Value
	call                  *Call
}

// applyTo takes the document and the path from the first two arguments.
func (e pathEdit) applyTo(c *Call, args []types.Value) (types.Value, error) {
	d, err := e.apply(c, args[0].Doc(), args[1].Array())
	return d.Value(), err
}

func (e pathEdit) apply(c *Call, d types.Doc, path types.Array) (types.Doc, error) {
	switch {
	case len(path.Dims) > 1:
		return "", wrongSubscripts()
	case d.Kind().Scalar() && e.value == "":
		return "", invalidParameter("cannot delete path in scalar")
	case d.Kind().Scalar():
		return "", invalidParameter("cannot set path in scalar")
	case len(path.Elems) == 0 || d.Len() == 0 && !e.create:
		return d, nil
	}
	e.path, e.call = path.Elems, c
	edited, err := e.within(d, 0)
	if err != nil {
		return "", err
	}
	return checkDoc(edited)
}

func (e pathEdit) within(d types.Doc, level int) (types.Doc, error) {
	switch {
	case e.path[level].IsNull():
		return "", pgerr.New(pgerr.NullValueNotAllowed, "path element at position %d is null", level+1)
	case d.Kind() == types.KindObject:
		return e.withinObject(d, level)
	case d.Kind() == types.KindArray:
		return e.withinArray(d, level)
	}
	return d, nil
}

func (e pathEdit) withinObject(d types.Doc, level int) (_ types.Doc, err error) {
	key, last := e.path[level].Text(), level == len(e.path)-1
	old, value := d.Get(key), e.value
	switch {
	case old == "" && (!last || !e.create):
		return d, nil
	case !last:
		if value, err = e.within(old, level+1); err != nil {
			return "", err
		}
	case old != "" && e.insert:
		return "", invalidParameter("cannot replace existing key").WithHint("Try using the function jsonb_set to replace key value.")
	case value == "":
		return deleteKeys(d, types.Array{Elems: e.path[level:]})
	}
	return types.ObjectDoc(append(membersOf(d), types.Member{Key: key, Value: value})), e.call.spend(len(d) + len(value))
}

func (e pathEdit) withinArray(d types.Doc, level int) (_ types.Doc, err error) {
	i, ok := parseSubscript(e.path[level].Text())
	if !ok {
		return "", pgerr.New(pgerr.InvalidTextRepresentation,
			`path element at position %d is not an integer: "%s"`, level+1, e.path[level].Text())
	}
	elements, last := elementsOf(d), level == len(e.path)-1
	if i < 0 {
		i += len(elements)
	}
	switch missing := i < 0 || i >= len(elements); {
	case missing && (!last || !e.create):
		return d, nil
	case !last:
		if elements[i], err = e.within(elements[i], level+1); err != nil {
			return "", err
		}
	case e.value == "":
		elements = slices.Delete(elements, i, i+1)
	case missing || e.insert:
		if e.after && !missing {
			i++
		}
		elements = slices.Insert(elements, min(max(i, 0), len(elements)), e.value)
	default:
		elements[i] = e.value
	}
	return types.ArrayDoc(elements), e.call.spend(len(d) + len(e.value))
}
