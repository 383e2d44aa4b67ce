package builtin

import (
	"iter"
	"slices"

	"yisql/internal/types"
)

func init() {
	operator("@>(jsonb, jsonb) bool", with2(jsonbContains)).alias("jsonb_contains")
	operator("<@(jsonb, jsonb) bool", swapped(with2(jsonbContains))).alias("jsonb_contained")
	operator("?(jsonb, text) bool", pure2(jsonbHas)).alias("jsonb_exists")
	operator("?|(jsonb, text[]) bool", pure2(func(d types.Doc, keys []types.Value) bool {
		return slices.ContainsFunc(keys, func(key types.Value) bool { return !key.IsNull() && jsonbHas(d, key.Text()) })
	})).alias("jsonb_exists_any")
	operator("?&(jsonb, text[]) bool", pure2(func(d types.Doc, keys []types.Value) bool {
		return !slices.ContainsFunc(keys, func(key types.Value) bool { return !key.IsNull() && !jsonbHas(d, key.Text()) })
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
	call  *Call
	steps uint16
	err   error
}

func (s *containment) contains(whole, part types.Doc) bool {
	if s.steps++; s.steps == 0 {
		s.err = s.call.interrupted()
	}
	switch kind := part.Kind(); {
	case kind != whole.Kind() || s.err != nil:
		return false
	case kind.Scalar():
		return whole.Compare(part) == 0
	}
	for key, child := range part.All() {
		if part.Kind() == types.KindObject && !s.contains(whole.Get(key), child) ||
			part.Kind() == types.KindArray && !s.inArray(whole, child) {
			return false
		}
	}
	return true
}

func (s *containment) inArray(array, part types.Doc) bool {
	for _, element := range array.All() {
		if s.contains(element, part) {
			return true
		}
	}
	return false
}
