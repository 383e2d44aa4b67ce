package harness

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// Root returns the top folder of the project.
var Root = sync.OnceValue(func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "cmd", "yisql")); err == nil {
			break
		}
	}
	return dir
})

// Race reports whether the tests, and so the server, are built with -race.
func Race() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// coverFolder, which "make cover" sets, is where yisql writes its coverage.
// GOCOVERDIR will not do: "go test -cover" points it at a folder that it removes.
var coverFolder = os.Getenv("YISQL_TEST_COVER")

// Binary returns the path of yisql, which it builds the first time.
// YISQL_TEST_BINARY names one to test instead, such as that of an archive.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

var build = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("YISQL_TEST_BINARY"); path != "" {
		return path, nil
	}
	path := filepath.Join(Root(), "bin", "yisql-test")
	args := []string{"build", "-buildvcs=false"}
	if Race() {
		path += "-race"
		args = append(args, "-race")
	}
	if coverFolder != "" {
		path += "-cover"
		args = append(args, "-cover")
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return "", err
	}
	// Packages are tested side by side. The first builds, and the rest find it done.
	lock, err := os.Create(path + ".lock")
	if err != nil {
		return "", err
	}
	defer lock.Close()
	if err := syscall.Flock(int(lock.Fd()), syscall.LOCK_EX); err != nil {
		return "", err
	}
	command := exec.Command("go", append(args, "-o", path, "./cmd/yisql")...)
	command.Dir = Root()
	if output, err := command.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building yisql: %w\n%s", err, output)
	}
	return path, visitSources()
})

// visitSources looks at every source file. "go test" notes what a test looks
// at, and would otherwise reuse an old result for a server that has changed.
func visitSources() error {
	return filepath.WalkDir(Root(), func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
		case entry.IsDir() && path != Root() && (entry.Name()[0] == '.' || entry.Name() == "tests" || entry.Name() == "bin"):
			return fs.SkipDir
		case strings.HasSuffix(path, ".go"):
			_, err = os.Stat(path)
		}
		return err
	})
}

// Command prepares a program that neither outlives the tests nor sees the
// developer's own YISQL_ and PG variables.
func Command(program string, args ...string) *exec.Cmd {
	command := exec.Command(program, args...)
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "YISQL_") || strings.HasPrefix(variable, "PG")
	})
	if coverFolder != "" {
		command.Env = append(command.Env, "GOCOVERDIR="+coverFolder)
	}
	command.SysProcAttr = childAttributes()
	return command
}

// Yisql runs the binary to its end, and returns all that it printed.
func Yisql(t testing.TB, args ...string) (string, error) {
	t.Helper()
	output, err := Command(Binary(t), args...).CombinedOutput()
	return string(output), err
}
