package run

import (
	"time"

	"yisql/internal/lang/catalog"
	"yisql/sql"
)

// maxEnvironments bounds the environments that a session keeps for coming back to.
const maxEnvironments = 64

// circumstances are all that a plan relies on, besides the catalog.
type circumstances struct {
	role               catalog.OID
	enforcing          bool
	searchPath         string
	location           *time.Location
	seqScan, indexScan bool
}

// recallEnvironment returns the same environment whenever a session comes back to a
// role and to settings that it had before, so that the plans made then are valid again.
func (r *Runner) recallEnvironment(c *catalog.Catalog) *sql.Environment {
	s := r.Settings.Values
	key := circumstances{r.currentRole(), r.identity.cause != 0, s.SearchPath, s.Location, s.SeqScan, s.IndexScan}
	env := r.environments[key]
	if env != nil && r.carryOver(env, c) {
		return env
	}
	if env != nil || r.environments == nil || len(r.environments) >= maxEnvironments {
		r.environments = map[circumstances]*sql.Environment{}
	}
	env = r.newEnvironment(c)
	r.environments[key] = env
	return env
}
