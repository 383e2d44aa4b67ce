//go:build clients

package harness

import (
	"io/fs"
	"os"
	"path/filepath"
)

// Installed returns the path of something that "make tools" has installed.
func Installed(path ...string) string {
	return filepath.Join(Root(), ".tools", filepath.Join(path...))
}

// RunClient runs a program that finds the server in DATABASE_URL and must
// succeed, and returns what it printed.
func (e *Endpoint) RunClient(program string, args ...string) string {
	e.t.Helper()
	if err := visitScripts(); err != nil {
		e.t.Fatal(err)
	}
	command := Command(program, args...)
	command.Env = append(command.Env, "DATABASE_URL="+e.DSN())
	output, err := command.CombinedOutput()
	if err != nil {
		e.t.Fatalf("%s: %v (\"make tools\" installs the clients)\n%s", program, err, output)
	}
	return string(output)
}

// visitScripts is visitSources for the files of the test's own folder.
func visitScripts() error {
	return filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
		case entry.Name() == "node_modules" || entry.Name() == "__pycache__":
			return fs.SkipDir
		default:
			_, err = os.Stat(path)
		}
		return err
	})
}
