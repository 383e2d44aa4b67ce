package replica

import (
	"testing"

	"yisql/tests/harness"
)

func TestGrantsAndPoliciesOutliveTheirLeader(t *testing.T) {
	g := newGroup(t)
	g.start()
	g.write(`CREATE ROLE ann; CREATE TABLE notes AS VALUES (1), (2); GRANT SELECT ON notes TO ann;
		ALTER TABLE notes ENABLE ROW LEVEL SECURITY; CREATE POLICY first ON notes TO ann USING (column1 = 1)`)
	asAnn := func(attrs, want string) {
		t.Helper()
		harness.Eventually(t, "ann to get "+want+" from a "+attrs, func() bool {
			got, err := try(g.dsn(attrs)+"&role=ann", "SELECT sum(column1) FROM notes")
			return got == want || err != nil && harness.Code(err) == want
		})
	}
	asAnn("standby", "1")
	harness.Eventually(t, "a follower to refuse a grant", func() bool {
		_, err := try(g.dsn("standby"), "GRANT INSERT ON notes TO ann")
		return harness.Code(err) == "25006"
	})

	leader, _ := g.connectToLeader()
	leader.Kill()
	asAnn("primary", "1")
	g.write("REVOKE SELECT ON notes FROM ann")
	asAnn("standby", "42501")
	leader.Start()
}
