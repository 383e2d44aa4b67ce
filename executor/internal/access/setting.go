package access

import (
	"strings"

	"yisql/internal/base/pgerr"
)

// RequireSetting refuses a change to a setting that is for superusers. The only one
// turns off triggers and foreign keys.
func (s Subject) RequireSetting(name string) error {
	name = strings.ToLower(name)
	if !s.Role.Superuser && name == "session_replication_role" {
		return pgerr.New(pgerr.InsufficientPrivilege, `permission denied to set parameter "%s"`, name)
	}
	return nil
}
