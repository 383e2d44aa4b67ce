//go:build clients

package clients

import (
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestPytestUnderTemp(t *testing.T) {
	t.Setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
	underTemp(t, "2 passed", harness.Installed("python-drivers/bin/pytest"), "-p", "no:cacheprovider", "examples/testing")
}

func TestGoTestUnderTemp(t *testing.T) {
	underTemp(t, "--- PASS", "go", "test", "-v", "-count=1", "-vet=off", "-tags", "integration", "./examples/testing")
}

func underTemp(t *testing.T, want string, args ...string) {
	if err := visit("../../examples/testing"); err != nil {
		t.Fatal(err)
	}
	command := harness.Command(harness.Binary(t), append([]string{"temp", "--"}, args...)...)
	command.Dir = harness.Root()
	output, err := command.CombinedOutput()
	if err != nil || !strings.Contains(string(output), want) {
		t.Errorf("%v\n%s", err, output)
	}
}
