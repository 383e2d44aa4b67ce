package server

import (
	"encoding/json"
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestBenchRunsEveryWorkload(t *testing.T) {
	server := harness.Start(t)
	conn := server.Connect()
	conn.Run("CREATE TABLE bystander (id int); INSERT INTO bystander VALUES (1)")
	out := t.TempDir()
	output, err := harness.Yisql(t, "bench", "--dsn", server.DSN(), "--against", server.DSN(), "--workloads", "all", "--out", out,
		"--rows=300", "--dimensions=8", "--rounds=1", "--duration=5ms", "--writes=20", "--writers=2", "--batch=20", "--churn-rounds=2")
	if err != nil || !strings.Contains(output, "| churn-drift ") {
		t.Fatalf("%v\n%s", err, output)
	}
	conn.Expect("bystander|1", "SELECT tablename, (SELECT count(*) FROM bystander) FROM pg_tables WHERE schemaname = 'public'")

	var results struct {
		Figures []struct {
			Workload, Name, Unit string
			Medians              []float64
		}
	}
	content, _ := os.ReadFile(filepath.Join(out, "results.json"))
	if err := json.Unmarshal(content, &results); err != nil {
		t.Fatal(err)
	}
	workloads := map[string]bool{}
	for _, f := range results.Figures {
		workloads[f.Workload] = true
		for _, median := range f.Medians {
			if median <= 0 && f.Workload != "curve" || f.Unit == "recall" && f.Workload != "curve" && (median < 0.95 || median > 1) {
				t.Errorf("%+v", f)
			}
		}
	}
	if len(workloads) != 24 {
		t.Errorf("there are figures for %v", workloads)
	}
	for _, name := range []string{"rates", "search", "churn-replace-recall", "churn-delete-95-size", "churn-drift-p99"} {
		content, _ := os.ReadFile(filepath.Join(out, name+".svg"))
		if err := xml.Unmarshal(content, new(struct{})); err != nil || strings.Contains(string(content), "NaN") {
			t.Errorf("%s.svg: %v\n%s", name, err, content)
		}
	}
}

func TestBenchExplainsBadFlags(t *testing.T) {
	rows := inputFile(t, "rows.fvecs", fvecs([]float32{1, 2}, []float32{3, 4}))
	for want, args := range map[string][]string{
		`there is no workload "serach"`: {"--workloads", "serach"},
		"--clients must be positive":    {"--clients", "0"},
		"has only 2 rows to load":       {"--base", rows, "--queries", rows, "--rows", "3"},
		"the queries have 1 dimensions": {"--base", rows, "--queries", inputFile(t, "q.fvecs", fvecs([]float32{1}))},
	} {
		output, err := harness.Yisql(t, append([]string{"bench", "--dsn", "postgres://" + harness.FreeAddress(t)}, args...)...)
		if err == nil || !strings.Contains(output, want) {
			t.Errorf("got %v and %q, want %q", err, output, want)
		}
	}
}
