package catalog

import "testing"

func TestNamesWithTheSameHashAreToldApart(t *testing.T) {
	const schema, one, other = FirstUserOID, "costarring", "liquid"
	if (list{name: one}).entryOf(0) != (list{name: other}).entryOf(0) {
		t.Fatal("the names no longer collide")
	}
	first := &Table{Header: Header{OID: schema + 1, Parent: schema, Name: one}, Constraints: []Constraint{{Name: one}}}
	second := &Table{Header: Header{OID: schema + 2, Parent: schema, Name: other}}
	c := New([]Object{first, second})
	if c.Relation(schema, one) != first || c.Relation(schema, other) != second {
		t.Error("a name found the wrong table")
	}
	if !c.HasConstraint(schema, one) || c.HasConstraint(schema, other) {
		t.Error("a name found the wrong constraint")
	}
	if c.With(nil, []OID{second.OID}).Relation(schema, other) != nil {
		t.Error("a dropped table's name found another")
	}
}
