//go:build clients

package harness

import "path/filepath"

// Installed returns the path of something that "make tools" has installed.
func Installed(path ...string) string {
	return filepath.Join(Root(), ".tools", filepath.Join(path...))
}
