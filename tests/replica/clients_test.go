//go:build clients

package replica

import (
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestDriversFindTheirMember(t *testing.T) {
	t.Parallel()
	g := newGroup(t)
	g.start()
	// The wrong kind of member comes first, so that the driver must pass it over.
	prints := func(want string, command func(hosts string) []string) {
		harness.Eventually(t, "a driver to print "+want, func() bool {
			leader, followers := g.roles()
			hosts := followers[0].Address + "," + leader.Address
			if want == "true" {
				hosts = leader.Address + "," + followers[0].Address
			}
			args := command(hosts)
			output, err := harness.Command(args[0], args[1:]...).CombinedOutput()
			if got := strings.TrimSpace(string(output)); got != want {
				t.Logf("%v: %v: %s", args, err, got)
				return false
			}
			return true
		})
	}
	for attrs, want := range map[string]string{"read-write": "false", "primary": "false", "read-only": "true", "standby": "true"} {
		prints(want, func(hosts string) []string {
			return []string{"psql", "-XAtc", "SELECT pg_is_in_recovery()::text", "postgres://postgres@" + hosts + "/postgres?target_session_attrs=" + attrs}
		})
	}
	prints("false true", func(hosts string) []string {
		return []string{"java", "-XX:TieredStopAtLevel=1", "-cp", harness.Installed("java", "*"), "FindMember.java", hosts}
	})
}
