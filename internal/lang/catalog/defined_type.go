package catalog

import (
	"slices"
	"strings"

	"yisql/internal/lang/types"
)

// Enum is a type with a list of values.
type Enum struct {
	Header
	// Labels are in the order of their ranks.
	Labels []Label `json:"labels,omitempty"`
}

// Label is a value of an enum.
type Label struct {
	OID  OID    `json:"oid"`
	Text string `json:"text"`
	// Rank is what rows and indexes store. It never changes.
	Rank []byte `json:"rank"`
	// Order is pg_enum.enumsortorder, which is only shown.
	Order float32 `json:"order"`
	// Uncommitted is set by the transaction that adds the label, and is not stored.
	Uncommitted bool `json:"-"`
}

// Domain is a type with constraints.
type Domain struct {
	Header
	// Base may be another domain.
	Base    TypeRef `json:"base"`
	NotNull bool    `json:"not_null,omitempty"`
	Default string  `json:"default,omitempty"`
	// Uses is what Default depends on.
	Uses []Use `json:"uses,omitempty"`
	// Constraints are all checks, over the one column of ValueTable.
	Constraints []Constraint `json:"constraints,omitempty"`
}

// ValueTable returns the table that a domain's checks are bound over. It has the one
// column VALUE, and no OID.
func (d *Domain) ValueTable() *Table {
	return &Table{Header: Header{Name: d.Name}, Columns: []Column{{Name: "value", Type: d.Base}}}
}

// The OIDs of a row type, and of a defined type's array, follow from that of the
// object, so that none need be stored. All stay below 2^31, since some drivers
// read an OID as a signed number.
const (
	// MaxObjectOID is the greatest OID that an object may have.
	MaxObjectOID OID = derivedSpan - 1

	derivedSpan = 700_000_000
)

// RowTypeOID returns the OID of a table's or a view's row type.
func RowTypeOID(relation OID) OID { return relation + derivedSpan }

func arrayTypeOID(definer OID) OID { return definer + 2*derivedSpan }

// MapTypeOID returns the OID that an object or a type has once objects have been renumbered.
func MapTypeOID(oid OID, renumber func(object OID) OID) OID {
	object := oid % derivedSpan
	return oid - object + renumber(object)
}

// TypeOID implements TypeDefiner.
func (t *Table) TypeOID() OID { return RowTypeOID(t.OID) }

// TypeOID implements TypeDefiner.
func (v *View) TypeOID() OID { return RowTypeOID(v.OID) }

// TypeOID implements TypeDefiner.
func (e *Enum) TypeOID() OID { return e.OID }

// TypeOID implements TypeDefiner.
func (d *Domain) TypeOID() OID { return d.OID }

func (t *Table) newType(c *Catalog, id types.Identity) *types.Type { return c.newRow(id, t.Columns) }

func (v *View) newType(c *Catalog, id types.Identity) *types.Type { return c.newRow(id, v.Columns) }

func (c *Catalog) newRow(id types.Identity, stored []Column) *types.Type {
	columns := make([]types.Column, 0, len(stored))
	for i, column := range stored {
		if !column.Dropped {
			columns = append(columns, types.Column{Name: column.Name, Type: c.Type(column.Type.OID), Mod: column.Type.Mod, Position: i})
		}
	}
	return types.NewRow(id, columns)
}

func (e *Enum) newType(_ *Catalog, id types.Identity) *types.Type {
	labels := make([]types.Label, len(e.Labels))
	for i, label := range e.Labels {
		labels[i] = types.Label{Text: label.Text, Rank: string(label.Rank), Uncommitted: label.Uncommitted}
	}
	return types.NewEnum(id, labels)
}

func (d *Domain) newType(c *Catalog, id types.Identity) *types.Type {
	return types.NewDomain(id, c.Type(d.Base.OID), d.Base.Mod)
}

// Label returns the position of a label, or -1.
func (e *Enum) Label(text string) int {
	return slices.IndexFunc(e.Labels, func(l Label) bool { return l.Text == text })
}

// definedType returns the type that an object defines in this version of the catalog.
func (c *Catalog) definedType(definer TypeDefiner) *types.Type {
	head := definer.Head()
	t, ok := c.types.Load(head.OID)
	if !ok {
		t, _ = c.types.LoadOrStore(head.OID, definer.newType(c, types.Identity{
			OID: definer.TypeOID(), Name: head.Name,
			ArrayOID: arrayTypeOID(head.OID), ArrayName: c.arrayName(head.Parent, head.Name),
		}))
	}
	return t.(*types.Type)
}

// arrayName puts as many underscores before a type's name as make it unique.
func (c *Catalog) arrayName(schema OID, name string) string {
	taken := ""
	if shorter, ok := strings.CutPrefix(name, "_"); ok && c.TypeNamed(schema, shorter) != nil {
		taken = c.arrayName(schema, shorter)
	}
	for range types.MaxNameLength {
		name = "_" + name
		name = strings.ToValidUTF8(name[:min(len(name), types.MaxNameLength)], "")
		if name != taken && c.TypeNamed(schema, name) == nil {
			break
		}
	}
	return name
}
