package catalog

import (
	"slices"
	"sync/atomic"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// TemporarySchemaName is what each session calls its own temporary schema.
const TemporarySchemaName = "pg_temp"

// OnCommit is what each commit does to a temporary table.
type OnCommit string

// The actions of ON COMMIT. A table that names none keeps its rows too.
const (
	PreserveRows OnCommit = "preserve rows"
	DeleteRows   OnCommit = "delete rows"
	DropTable    OnCommit = "drop"
)

// TemporarySchemas returns those of all sessions and databases.
func (c *Catalog) TemporarySchemas() []OID { return c.temporary.Keys() }

// EmptiedOrDropped returns the tables of a schema on which a commit acts.
func (c *Catalog) EmptiedOrDropped(schema OID) []*Table {
	return members[*Table](c, list{kind: emptiedOrDroppedIn, of: schema})
}

// IsTemporary reports whether an object is a temporary schema, or lies within one.
func (c *Catalog) IsTemporary(oid OID) bool { return c.temporarySchemaOf(oid) != 0 }

func (c *Catalog) temporarySchemaOf(oid OID) OID {
	if c.temporary.Len() == 0 {
		return 0
	}
	for object := c.Object(oid); object != nil; object = c.Object(object.Head().Parent) {
		schema, ok := object.(*Schema)
		if ok && schema.Temporary {
			return schema.OID
		} else if ok {
			break
		}
	}
	return 0
}

// HasLastingDependent reports whether something that is not temporary needs the object.
func (c *Catalog) HasLastingDependent(oid OID) bool {
	return slices.ContainsFunc(c.Dependents(oid), func(dependent Object) bool { return !c.IsTemporary(dependent.Head().OID) })
}

// IsOthersTemporary reports whether an object is a temporary one of another session.
func (p Path) IsOthersTemporary(oid OID) bool {
	schema := p.Catalog.temporarySchemaOf(oid)
	return schema != 0 && schema != p.Temp
}

// RefuseOthersTemporary returns the error for using another session's relation.
func (p Path) RefuseOthersTemporary(relation OID) error {
	if p.IsOthersTemporary(relation) {
		return pgerr.New(pgerr.FeatureNotSupported, "cannot access temporary tables of other sessions")
	}
	return nil
}

// QualifiedName is the catalog's, but calls the session's temporary schema pg_temp.
func (p Path) QualifiedName(oid OID) string {
	if object := p.Catalog.Object(oid); object != nil && p.Temp != 0 && object.Head().Parent == p.Temp {
		return TemporarySchemaName + "." + types.QuoteIdent(object.Head().Name)
	}
	return p.Catalog.QualifiedName(oid)
}

var stamps atomic.Uint64

// stamp notes where a change falls. The objects to drop must still be there.
func (c *Catalog) stamp(put []Object, drop []OID) {
	now := stamps.Add(1)
	note := func(oid OID) {
		schema := c.temporarySchemaOf(oid)
		if schema != 0 {
			c.temporary.Set(schema, now)
		}
		if c.lasting != now && (schema == 0 || c.HasLastingDependent(oid)) {
			c.lasting = now
		}
	}
	for _, object := range put {
		note(object.Head().OID)
	}
	for _, oid := range drop {
		note(oid)
	}
}

// Suits reports whether the path's catalog differs from c only in the temporary
// objects of other sessions, so that what was planned in one holds in the other.
func (p Path) Suits(c *Catalog) bool {
	before, _ := p.Catalog.temporary.Get(p.Temp)
	after, _ := c.temporary.Get(p.Temp)
	return p.Catalog.lasting == c.lasting && before == after
}
