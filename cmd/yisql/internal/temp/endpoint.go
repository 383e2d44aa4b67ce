package temp

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const host = "127.0.0.1"

// endpoint is how to reach the server. The password needs no escaping in a URL.
type endpoint struct {
	port     int
	password string
}

// url has the longer of the two schemes, since SQLAlchemy knows only that.
func (e endpoint) url() string {
	return fmt.Sprintf("postgresql://postgres:%s@%s:%d/postgres", e.password, host, e.port)
}

// misleading are the beginnings of the variables that would send a client to
// another server, or make it refuse this one.
var misleading = []string{
	"PGHOSTADDR=", "PGSERVICE", "PGSSL", "PGREQUIRE", "PGGSS", "PGCHANNELBINDING=", "PGTARGETSESSIONATTRS=",
}

// environment returns the inherited variables, with those that name this server.
// Of two with one name, package exec keeps the last.
func (e endpoint) environment(inherited []string) []string {
	kept := slices.DeleteFunc(inherited, func(variable string) bool {
		return slices.ContainsFunc(misleading, func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
	})
	return append(kept,
		"DATABASE_URL="+e.url(),
		"YISQL_DSN="+e.url(),
		"PGHOST="+host,
		"PGPORT="+strconv.Itoa(e.port),
		"PGUSER=postgres",
		"PGPASSWORD="+e.password,
		"PGDATABASE=postgres",
		"PGSSLMODE=disable",
	)
}
