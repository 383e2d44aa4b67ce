package catalog

import (
	"slices"
	"testing"

	"yisql/internal/lang/types"
)

func TestDefinedTypeBelongsToOneVersionAndDatabase(t *testing.T) {
	const otherDatabase, otherSchema = FirstUserOID, FirstUserOID + 1
	before := New(append(Bootstrap("postgres"),
		&Database{Header: Header{OID: otherDatabase, Name: "other"}}, PublicSchema(otherSchema, otherDatabase)))
	mood := &Enum{Header: Header{OID: FirstUserOID + 2, Parent: BootstrapSchema, Name: "mood"}}
	table := &Table{
		Header:  Header{OID: FirstUserOID + 4, Parent: BootstrapSchema, Name: "person"},
		Columns: []Column{{Name: "m", Type: TypeRef{OID: mood.OID}}},
	}
	created := before.With([]Object{mood, table}, nil)
	dropped := created.With(nil, []OID{table.OID, mood.OID})
	defined := created.Type(mood.OID)
	if defined == nil || defined.Name != "mood" || created.RowType(table.OID).Columns[0].Type != defined {
		t.Fatalf("the enum is %v, which must be the type of the table's column too", defined)
	}

	for _, c := range []struct {
		name string
		path Path
		want *types.Type
	}{
		{"before", before.Path("postgres", "postgres", "public"), nil},
		{"created", created.Path("postgres", "postgres", "public"), defined},
		{"other database", created.Path("other", "postgres", "public"), nil},
		{"dropped", dropped.Path("postgres", "postgres", "public"), nil},
	} {
		for how, got := range map[string]*types.Type{
			"OID":            c.path.TypeByOID(mood.OID),
			"name":           c.path.Type("", "mood"),
			"qualified name": c.path.Type("public", "mood"),
		} {
			if got != c.want {
				t.Errorf("%s: by %s got %v, want %v", c.name, how, got, c.want)
			}
		}
		if listed := slices.Contains(c.path.Types(), defined); listed != (c.want != nil) {
			t.Errorf("%s: listed is %v", c.name, listed)
		}
	}
	if got := created.Path("postgres", "postgres", "").Type("", "mood"); got != nil {
		t.Errorf("found %v off the search path", got)
	}
	if got := created.Relation(BootstrapSchema, "mood"); got != nil {
		t.Errorf("the type passes for the relation %v", got)
	}
	if got := created.Dependents(mood.OID); !slices.Equal(got, []Object{table}) {
		t.Errorf("dependents are %v, want the table", got)
	}
}

func TestBuiltinTypesComeFirst(t *testing.T) {
	text := &Enum{Header: Header{OID: FirstUserOID, Parent: BootstrapSchema, Name: "text"}}
	c := New(append(Bootstrap("postgres"), text))
	path := c.Path("postgres", "postgres", "public")
	if path.Type("", "text") != types.Text || path.Type("public", "text") != c.Type(text.OID) {
		t.Error("text must be the built-in type, and public.text the defined one")
	}
	if path.Type("", "vector") != nil {
		t.Error("vector has a name without its extension")
	}
	allocations := testing.AllocsPerRun(10, func() {
		for _, oid := range []OID{types.Int4.OID, text.OID} {
			if c.Type(oid) == nil {
				t.Errorf("no type has OID %d", oid)
			}
		}
	})
	if allocations != 0 {
		t.Errorf("a lookup allocates %v times", allocations)
	}
}

func TestAFunctionOfFormat1ReturnsItsTablesRowType(t *testing.T) {
	object, err := Decode([]byte(`{"version":1,"function":{"oid":16390,"name":"f","result":2249,"result_table":16385}}`))
	if err != nil {
		t.Fatal(err)
	}
	if f := object.(*Function); f.Result != RowTypeOID(16385) {
		t.Errorf("its result has the OID %d", f.Result)
	}
}
