package pgcatalog

import (
	"cmp"
	"slices"

	"yisql/internal/lang/catalog"
	"yisql/internal/store/index/methods"
)

func init() {
	defineTable(pgAm, "pg_am", "oid oid, amname name, amhandler regproc, amtype char", func(s *session, add func(row)) {
		for _, m := range accessMethods {
			if s.home(m.extension) != 0 {
				add(row{"oid": m.oid, "amname": m.name, "amtype": m.kind})
			}
		}
	})
	defineTable(pgOpclass, "pg_opclass", `oid oid, opcmethod oid, opcname name, opcnamespace oid, opcowner oid = 10,
		opcfamily oid, opcintype oid, opcdefault bool, opckeytype oid`, func(s *session, add func(row)) {
		for _, c := range s.opClasses() {
			add(row{
				"oid": c.oid, "opcmethod": methodOID(c.Method), "opcname": c.Name,
				"opcnamespace": s.home(providerOf(c.OpClass)), "opcintype": c.Type.OID, "opcdefault": c.Default,
			})
		}
	})
}

type accessMethod struct {
	oid                   catalog.OID
	name, kind, extension string
}

var accessMethods = listAccessMethods()

func listAccessMethods() []accessMethod {
	list := []accessMethod{{2, "heap", "t", ""}}
	for _, method := range methods.All {
		for _, named := range method.Names {
			list = append(list, accessMethod{named.OID, named.Name, "i", method.Extension})
		}
	}
	slices.SortFunc(list, func(a, b accessMethod) int { return cmp.Compare(a.oid, b.oid) })
	return list
}

func methodOID(name string) catalog.OID {
	if i := slices.IndexFunc(accessMethods, func(m accessMethod) bool { return m.name == name }); i >= 0 {
		return accessMethods[i].oid
	}
	return 0
}

type opClass struct {
	catalog.OpClass
	oid catalog.OID
}

// providerOf names the extension that a class comes with, if any.
func providerOf(class catalog.OpClass) string {
	return cmp.Or(vectorIf(class.Extension), class.Provider, class.Type.Provider)
}

func numberedClass(i int) opClass { return opClass{methods.OpClasses[i], catalog.OID(10000 + i)} }

// opClasses returns those that exist in the session's database.
func (s *session) opClasses() (classes []opClass) {
	for i, class := range methods.OpClasses {
		if s.home(providerOf(class)) != 0 {
			classes = append(classes, numberedClass(i))
		}
	}
	return classes
}

// keyClass returns a key's operator class, and whether it goes without saying.
func (s *session) keyClass(index *catalog.Index, key catalog.IndexKey) (_ opClass, isDefault bool) {
	class := s.all.OpClassOf(methods.OpClasses, index.Method, key)
	for i := range methods.OpClasses {
		if class == &methods.OpClasses[i] {
			return numberedClass(i), class.Default
		}
	}
	return opClass{}, true
}
