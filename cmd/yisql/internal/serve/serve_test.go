package serve

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"yisql/executor"
)

func resolved(args string) (*options, error) {
	var o options
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	o.declare(flags)
	if err := flags.Parse(strings.Fields(args)); err != nil {
		return nil, err
	}
	if err := applyVariables(flags); err != nil {
		return nil, err
	}
	return &o, o.resolve()
}

func TestFlagsWinOverVariables(t *testing.T) {
	t.Setenv("YISQL_MEMORY", "1.5 GiB")
	t.Setenv("YISQL_BUFFER_POOL", "1GB")
	o, err := resolved("--buffer-pool 256mb")
	if err != nil || o.engine.Memory != 1536<<20 || o.engine.BufferPool != 256<<20 || o.memory.String() != "1536MB" {
		t.Fatalf("got %+v, %v", o, err)
	}
	t.Setenv("YISQL_DIRECT_IO", "perhaps")
	if _, err := resolved(""); err == nil || !strings.Contains(err.Error(), "YISQL_DIRECT_IO") {
		t.Errorf("got %v", err)
	}
}

func TestBadOptionsSayWhatToDo(t *testing.T) {
	for args, want := range map[string]string{
		"--memory 4096":                  "with its unit",
		"--memory -1GB":                  "with its unit",
		"--memory 99999999999TB":         "with its unit",
		"--memory 1MB":                   "at least 64MB",
		"--memory 1GB --buffer-pool 1GB": "less than --memory",
		"--max-connections 0":            "above zero",
		"--tls-cert a":                   "go together",
		"--log-level loud":               "debug, info, warn or error",
		"--log-format xml":               "text, json or auto",
		"--profile":                      "needs --metrics",
	} {
		if _, err := resolved(args); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", args, err)
		}
	}
}

func TestPasswordFile(t *testing.T) {
	file := filepath.Join(t.TempDir(), "password")
	for content, want := range map[string]string{" a b \r\n": " a b ", "\ufeffx": "x", "\n": "", "a\nb": ""} {
		if err := os.WriteFile(file, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if got, err := readSecret("YISQL_PASSWORD", "--password-file", file); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v", content, got, err)
		}
	}
}

func TestExposureNeedsAPassword(t *testing.T) {
	var o options
	everywhere, loopback := &net.TCPAddr{IP: net.IPv4zero}, &net.TCPAddr{IP: net.IPv6loopback}
	if o.checkExposure(everywhere, false) == nil || o.checkExposure(everywhere, true) != nil || o.checkExposure(loopback, false) != nil {
		t.Error("only an open server beyond loopback should be refused")
	}
	o.wire.TrustRemote = true
	if o.checkExposure(everywhere, false) != nil {
		t.Error("--insecure-no-password was not heeded")
	}
}

func TestMetricsFormat(t *testing.T) {
	var got strings.Builder
	writeMetrics(&got, []executor.Metric{
		{Name: "b", Help: "B.", Labels: map[string]string{"index": "x\"\\\ny", "database": "d"}, Value: 1},
		{Name: "a", Help: "A.", Counter: true, Value: 0.5},
		{Name: "b", Help: "B.", Value: 2},
	})
	const want = `# HELP a A.
# TYPE a counter
a 0.5
# HELP b B.
# TYPE b gauge
b{database="d",index="x\"\\\ny"} 1
b 2
`
	if got.String() != want {
		t.Errorf("got\n%s", &got)
	}
}
