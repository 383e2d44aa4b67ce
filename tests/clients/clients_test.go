//go:build clients

package clients

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestPythonDrivers(t *testing.T) { pytest(t, "drivers") }

func TestPythonStores(t *testing.T) { pytest(t, "stores") }

func pytest(t *testing.T, set string) {
	t.Setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
	run(t, "python", harness.Installed("python-"+set+"/bin/pytest"), "-q", "--tb=short", "-p", "no:cacheprovider", set)
}

func TestNodePostgres(t *testing.T) { run(t, "node", "node", "pg.test.js") }

func TestPostgresJS(t *testing.T) { run(t, "node", "node", "postgres.test.js") }

func TestJDBC(t *testing.T) {
	run(t, "java", "java", "-XX:TieredStopAtLevel=1", "-Duser.timezone=Asia/Kolkata", "-cp", harness.Installed("java/*"), "JdbcTest.java")
}

func TestGoDrivers(t *testing.T) { run(t, "go", "go", "test", "-count=1", "-vet=off", ".") }

func TestGoExample(t *testing.T) {
	const want = "gold    50.0\ncoral   88.6\nred    165.0\n"
	if got := run(t, "../../examples/go", "go", "run", "."); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestPythonExample(t *testing.T) {
	got := run(t, "../../examples/python", harness.Installed("python-drivers/bin/python"), "search.py", "wipe out a folder and all that is in it")
	if !strings.Contains(got, "shutil.rmtree: ") {
		t.Errorf("shutil.rmtree is not among\n%s", got)
	}
}

func TestHybridExample(t *testing.T) {
	got := run(t, "../../examples/python", harness.Installed("python-drivers/bin/python"), "hybrid.py", "harmonic average")
	if !strings.Contains(got, "statistics.harmonic_mean\n") {
		t.Errorf("statistics.harmonic_mean is not among\n%s", got)
	}
}

// run starts a server, runs a program that must succeed, and returns its output.
func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	if err := visit(dir); err != nil {
		t.Fatal(err)
	}
	command := harness.Command(program, args...)
	command.Dir = dir
	command.Env = append(command.Env, "DATABASE_URL="+harness.Start(t).DSN())
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v (\"make tools\" installs the clients)\n%s", program, err, output)
	}
	return string(output)
}

// visit looks at a folder's files, so that "go test" keeps no result once they change.
func visit(dir string) error {
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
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
