//go:build clients && frameworks

package frameworks

import (
	"bytes"
	"context"
	"crypto/rand"
	"flag"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"yisql/tests/harness"
)

var postgres = flag.String("postgres", "", "run the jobs against the PostgreSQL with pgvector at this `URL`, in place of yisql")

// patience is how long a job may take. One that hangs then fails with its output.
const patience = 10 * time.Minute

// offline stops the clients from reporting their use and from looking for updates.
var offline = []string{
	"AGNO_TELEMETRY=false",
	"CHECKPOINT_DISABLE=1", // Prisma
	"DO_NOT_TRACK=1",
	"HAYSTACK_TELEMETRY_ENABLED=false",
	"HF_HUB_OFFLINE=1",
	"LANGSMITH_TRACING=false",
	"LIQUIBASE_ANALYTICS_ENABLED=false",
	"MASTRA_TELEMETRY_DISABLED=1",
	"MEM0_TELEMETRY=false",
	"PRISMA_HIDE_UPDATE_MESSAGE=1",
	"REDGATE_DISABLE_TELEMETRY=true", // Flyway
}

// A job is a program that must succeed, and the folder that it runs in.
type job struct {
	dir, program string
	args         []string
}

func node(file string) job {
	return job{"node", harness.Installed("frameworks-conda", "bin", "node"), []string{"--test-reporter=spec", file}}
}

func ruby(file string) job { return job{"ruby", "ruby", []string{file}} }

func java(file string) job {
	return job{"java", "java", []string{"-ea", "-XX:TieredStopAtLevel=1", "-cp", harness.Installed("frameworks-java", "*"), file}}
}

// pytest runs a file of python/ with the packages that python/PINS.txt lists.
func pytest(pins, file string) job {
	program := harness.Installed("frameworks-"+pins, "bin", "pytest")
	return job{"python", program, []string{"-q", "--tb=short", "--disable-plugin-autoload", "-p", "no:cacheprovider", file}}
}

func goTest(name string) job {
	return job{"go", "go", []string{"test", "-count=1", "-vet=off", "-run", "^" + name + "$", "."}}
}

// A client has a row in a table of docs/clients.md.
type client struct {
	name string
	job  job
}

func runAll(t *testing.T, clients []client) {
	t.Parallel()
	for _, c := range clients {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			c.job.run(t)
		})
	}
}

func (j job) run(t *testing.T) {
	command := harness.Command(j.program, j.args...)
	command.Dir = j.dir
	command.Env = append(command.Env, offline...)
	command.Env = append(command.Env,
		"DATABASE_URL="+newDatabase(t),
		"TMPDIR="+t.TempDir(),
		"PATH="+harness.Installed("frameworks-conda", "bin")+string(os.PathListSeparator)+os.Getenv("PATH"),
	)
	var output bytes.Buffer
	command.Stdout, command.Stderr = &output, &output
	command.WaitDelay = 10 * time.Second // a child of the job may keep the output open
	if err := command.Start(); err != nil {
		t.Fatalf(`%v; "make test-clients" installs the clients`, err)
	}
	overdue := time.AfterFunc(patience, func() { _ = command.Process.Kill() })
	defer overdue.Stop()
	if err := command.Wait(); err != nil {
		t.Fatalf("%s: %v\n%s", j.program, err, &output)
	}
}

// newDatabase returns the URL of an empty database, on a server of the test's own
// unless -postgres names one.
func newDatabase(t *testing.T) string {
	server := *postgres
	if server == "" {
		server = harness.Start(t).DSN()
	}
	address, err := url.Parse(server)
	if err != nil {
		t.Fatal(err)
	}
	name := "job_" + strings.ToLower(rand.Text())
	admin := harness.Connect(t, server)
	admin.Run("CREATE DATABASE " + name)
	t.Cleanup(func() {
		if _, err := admin.Exec(context.Background(), "DROP DATABASE "+name+" WITH (FORCE)"); err != nil {
			t.Error(err)
		}
	})
	address.Scheme, address.Path = "postgresql", "/"+name
	return address.String()
}
