package catalog

import (
	"reflect"
)

// The two templates, with PostgreSQL's OIDs. Template0 can be neither entered nor
// dropped, so a store that lacks it has yet to get both.
const (
	Template0 OID = 4
	template1 OID = 1

	template0Schema OID = 6
	template1Schema OID = 7
)

// DefaultTemplate names what CREATE DATABASE copies unless it is told otherwise.
const DefaultTemplate = "template1"

// Templates returns the objects of template0 and template1, as they begin.
func Templates() []Object {
	acl := InitialACL(DatabaseClass, BootstrapRole).Without(Grant{Grantee: Public, Grantor: BootstrapRole, Privileges: Temporary})
	return []Object{
		&Database{
			Header:     Header{OID: template1, Name: DefaultTemplate, Owner: BootstrapRole, ACL: acl, Comment: "default template for new databases"},
			IsTemplate: true,
		},
		&Database{
			Header:     Header{OID: Template0, Name: "template0", Owner: BootstrapRole, ACL: acl, Comment: "unmodifiable empty database"},
			IsTemplate: true, NoConnections: true,
		},
		PublicSchema(template0Schema, Template0),
		PublicSchema(template1Schema, template1),
	}
}

// Descendants returns all that lies within an object, each after its parent.
func (c *Catalog) Descendants(oid OID) []Object {
	all := c.Children(oid)
	for i := 0; i < len(all); i++ {
		all = append(all, c.Children(all[i].Head().OID)...)
	}
	return all
}

// Renumber returns a copy of an object of any kind, in which each OID has been
// replaced. It finds them by their Go type, wherever they lie in the stored fields.
func Renumber(object Object, replace func(OID) OID) Object {
	copied := Clone(object)
	renumber(reflect.ValueOf(copied), replace)
	return Clone(copied) // decoding works out anew whatever follows from the OIDs
}

func renumber(v reflect.Value, replace func(OID) OID) {
	if v.Type() == reflect.TypeFor[OID]() {
		v.SetUint(uint64(replace(OID(v.Uint()))))
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			renumber(v.Elem(), replace)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); field.IsExported() && field.Tag.Get("json") != "-" {
				renumber(v.Field(i), replace)
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			renumber(v.Index(i), replace)
		}
	case reflect.Map:
		renumberMap(v, replace)
	}
}

func renumberMap(m reflect.Value, replace func(OID) OID) {
	if m.IsNil() {
		return
	}
	renumbered := func(v reflect.Value) reflect.Value {
		settable := reflect.New(v.Type()).Elem()
		settable.Set(v)
		renumber(settable, replace)
		return settable
	}
	fresh := reflect.MakeMap(m.Type())
	for key, value := range m.Seq2() {
		fresh.SetMapIndex(renumbered(key), renumbered(value))
	}
	m.Set(fresh)
}
