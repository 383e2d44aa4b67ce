package catalog

import (
	"encoding/json"
	"fmt"
	"slices"

	"yisql/internal/base/pgerr"
)

const formatVersion = 2

// record is an object's stored form. Exactly one of its objects is set.
type record struct {
	Version   int        `json:"version"`
	Database  *Database  `json:"database,omitempty"`
	Role      *Role      `json:"role,omitempty"`
	Schema    *Schema    `json:"schema,omitempty"`
	Extension *Extension `json:"extension,omitempty"`
	Table     *Table     `json:"table,omitempty"`
	Index     *Index     `json:"index,omitempty"`
	Sequence  *Sequence  `json:"sequence,omitempty"`
	View      *View      `json:"view,omitempty"`
	Function  *Function  `json:"function,omitempty"`
	Enum      *Enum      `json:"enum,omitempty"`
	Domain    *Domain    `json:"domain,omitempty"`
}

// Encode returns an object's stored form.
func Encode(object Object) []byte {
	r := record{Version: formatVersion}
	r.Database, _ = object.(*Database)
	r.Role, _ = object.(*Role)
	r.Schema, _ = object.(*Schema)
	r.Extension, _ = object.(*Extension)
	r.Table, _ = object.(*Table)
	r.Index, _ = object.(*Index)
	r.Sequence, _ = object.(*Sequence)
	r.View, _ = object.(*View)
	r.Function, _ = object.(*Function)
	r.Enum, _ = object.(*Enum)
	r.Domain, _ = object.(*Domain)
	data, err := json.Marshal(r)
	if err != nil {
		panic(fmt.Sprintf("catalog: a %T is not plain data: %v", object, err))
	}
	return data
}

// Decode reads what Encode wrote.
func Decode(data []byte) (Object, error) {
	var r record
	err := json.Unmarshal(data, &r)
	if r.Version > formatVersion {
		return nil, pgerr.New(pgerr.FeatureNotSupported,
			"the catalog has format %d, and this version of yisql reads only up to %d", r.Version, formatVersion).
			WithHint("Use a newer version of yisql.")
	}
	if err != nil {
		return nil, pgerr.New(pgerr.DataCorrupted, "damaged catalog entry: %v", err)
	}
	objects := present(nil, r.Database)
	objects = present(objects, r.Role)
	objects = present(objects, r.Schema)
	objects = present(objects, r.Extension)
	objects = present(objects, r.Table)
	objects = present(objects, r.Index)
	objects = present(objects, r.Sequence)
	objects = present(objects, r.View)
	objects = present(objects, r.Function)
	objects = present(objects, r.Enum)
	objects = present(objects, r.Domain)
	if r.Version < 1 || len(objects) != 1 {
		return nil, pgerr.New(pgerr.DataCorrupted, "damaged catalog entry: format %d, %d objects", r.Version, len(objects))
	}
	if r.Version == 1 {
		if err := upgradeFromVersion1(objects[0], data); err != nil {
			return nil, pgerr.New(pgerr.DataCorrupted, "damaged catalog entry: %v", err)
		}
	}
	if f := r.Function; f != nil && f.ResultTable != 0 {
		f.Result, f.ResultTable = RowTypeOID(f.ResultTable), 0
	}
	return objects[0], nil
}

func present[T any, P interface {
	*T
	Object
}](objects []Object, object P) []Object {
	if object == nil {
		return objects
	}
	return append(objects, object)
}

// Clone returns a deep copy of an object, for the caller to change.
func Clone[T Object](object T) T {
	clone, err := Decode(Encode(object))
	if enum, ok := clone.(*Enum); ok {
		enum.Labels = slices.Clone(Object(object).(*Enum).Labels) // with what is not stored
	}
	if t, ok := clone.(T); ok {
		return t
	}
	panic(fmt.Sprintf("catalog: a %T does not survive its encoding: %v", object, err))
}
