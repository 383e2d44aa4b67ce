package builtin

import (
	"iter"
	"slices"

	"yisql/internal/lang/types"
)

func init() {
	operator("@>(jsonb, jsonb) bool", with2(jsonbContains)).alias("jsonb_contains")
	operator("<@(jsonb, jsonb) bool", swapped(with2(jsonbContains))).alias("jsonb_contained")
	operator("?(jsonb, text) bool", pure2(jsonbHas)).alias("jsonb_exists")
	operator("?|(jsonb, text[]) bool", pure2(func(d types.Doc, keys []types.Value) bool {
		has := keyTest(d, len(keys))
		return slices.ContainsFunc(keys, func(key types.Value) bool { return !key.IsNull() && has(key.Text()) })
	})).alias("jsonb_exists_any")
	operator("?&(jsonb, text[]) bool", pure2(func(d types.Doc, keys []types.Value) bool {
		has := keyTest(d, len(keys))
		return !slices.ContainsFunc(keys, func(key types.Value) bool { return !key.IsNull() && !has(key.Text()) })
	})).alias("jsonb_exists_all")
}

// topStrings yields what the ? operator finds: the keys of an object, the
// strings in an array, or a string itself.
func topStrings(d types.Doc) iter.Seq[string] {
	return func(yield func(string) bool) {
		if d.Kind() == types.KindString {
			yield(d.Text())
		}
		for key, child := range d.All() {
			if d.Kind() == types.KindArray {
				if child.Kind() != types.KindString {
					continue
				}
				key = child.Text()
			}
			if !yield(key) {
				return
			}
		}
	}
}

func jsonbHas(d types.Doc, key string) bool {
	if d.Kind() == types.KindObject {
		return d.Get(key) != ""
	}
	for s := range topStrings(d) {
		if s == key {
			return true
		}
	}
	return false
}

// keyTest is jsonbHas for so many keys, without a pass over an array for each.
func keyTest(d types.Doc, keys int) func(string) bool {
	const few = 16
	if d.Kind() != types.KindArray || keys <= few {
		return func(key string) bool { return jsonbHas(d, key) }
	}
	present := map[string]bool{}
	for s := range topStrings(d) {
		present[s] = true
	}
	return func(key string) bool { return present[key] }
}

func jsonbContains(c *Call, whole, part types.Doc) (bool, error) {
	search := containment{call: c}
	if whole.Kind() == types.KindArray && part.Kind().Scalar() {
		part = types.ArrayDoc([]types.Doc{part})
	}
	found := search.contains(whole, part)
	return found, search.err
}

// containment is one test of @>, whose work on arrays can be quadratic.
type containment struct {
	call *Call
	err  error
}

func (s *containment) contains(whole, part types.Doc) bool {
	work := 8
	if part.Kind().Scalar() && whole.Kind().Scalar() {
		work += (len(whole) + len(part)) / 4
	}
	if s.err == nil {
		s.err = s.call.spend(work)
	}
	switch kind := part.Kind(); {
	case kind != whole.Kind() || s.err != nil:
		return false
	case kind.Scalar():
		return whole.Compare(part) == 0
	}
	for key, child := range part.All() {
		if part.Kind() == types.KindObject && !s.contains(s.member(whole, key), child) ||
			part.Kind() == types.KindArray && !s.inArray(whole, child) {
			return false
		}
	}
	return true
}

func (s *containment) member(object types.Doc, key string) types.Doc {
	if s.err == nil {
		s.err = s.call.spend(len(key) / 4)
	}
	return object.Get(key)
}

func (s *containment) inArray(array, part types.Doc) bool {
	for _, element := range array.All() {
		if s.contains(element, part) {
			return true
		}
	}
	return false
}
