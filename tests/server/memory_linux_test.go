package server

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestResidentMemoryKeepsToTheBudget(t *testing.T) {
	const megabytes = 128 // the table alone is as large, and so is its index
	server := harness.Start(t, "--memory", fmt.Sprint(megabytes, "MB"), "--direct-io")
	output, err := harness.Yisql(t, "bench", "--dsn", server.DSN(), "--workloads", "load,build,replace",
		"--rows=24000", "--dimensions=1536", "--rounds=1", "--duration=100ms", "--clients=8")
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", server.Process().Pid))
	if err != nil {
		t.Fatal(err)
	}
	var peak int
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	if _, err := fmt.Sscanf(line, "%d kB", &peak); err != nil || peak>>10 > megabytes*5/4 {
		t.Errorf("resident memory peaked at %d MB (%v)", peak>>10, err)
	}
}
