package catalog

import (
	"slices"
	"testing"
)

func TestRecordsFromBeforeGrants(t *testing.T) {
	var objects []Object
	for _, record := range []string{
		`{"version":1,"role":{"oid":20000,"name":"demoted","login":true,"read_all":true,"write_all":true}}`,
		`{"version":1,"role":{"oid":20001,"name":"admin","superuser":true}}`,
		`{"version":1,"view":{"oid":20002,"name":"v","owner":20000,"columns":[],"query":"SELECT"}}`,
		`{"version":1,"view":{"oid":20003,"name":"w","owner":20001,"columns":[],"query":"SELECT"}}`,
	} {
		object, err := Decode([]byte(record))
		if err != nil {
			t.Fatal(err)
		}
		objects = append(objects, Clone(object))
	}
	c := New(objects)
	want := []Membership{{Role: ReadAllRole, Grantor: BootstrapRole}, {Role: WriteAllRole, Grantor: BootstrapRole}}
	if got := c.Role("demoted").MemberOf; !slices.Equal(got, want) {
		t.Errorf("the memberships are %v", got)
	}
	if powers := c.Role("admin").Powers; powers != (Powers{}) {
		t.Errorf("a superuser would keep %+v after NOSUPERUSER", powers)
	}
	if reader := c.ReaderOf(Get[*View](c, 20002)); reader != 0 {
		t.Errorf("a demoted owner's view is read as %d, who may be unable to", reader)
	}
	if reader := c.ReaderOf(Get[*View](c, 20003)); reader != 20001 {
		t.Errorf("a superuser's view is read as %d", reader)
	}
}
