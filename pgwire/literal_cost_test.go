package pgwire

import (
	"fmt"
	"testing"
)

func TestOnlyItsOwnTablePaysForAPartialIndex(t *testing.T) {
	conn, err := connect(t, serve(t, openEngine(t), Config{}, listen(t)), "")
	if err != nil {
		t.Fatal(err)
	}
	run := func(sql string) {
		if _, err := conn.Exec(t.Context(), sql).ReadAll(); err != nil {
			t.Fatal(sql, err)
		}
	}
	id := 0
	allocations := func(relation string) float64 {
		return testing.AllocsPerRun(100, func() {
			id++
			run(fmt.Sprintf("SELECT id FROM %s WHERE id = %d", relation, id))
		})
	}
	run("CREATE TABLE plain (id int PRIMARY KEY); CREATE TABLE jobs (id int PRIMARY KEY, state int); CREATE VIEW queue AS SELECT * FROM jobs")
	before := allocations("plain")
	run("CREATE UNIQUE INDEX ON jobs (state) WHERE state = 1")
	if after := allocations("plain"); after > 1.2*before {
		t.Errorf("a statement on another table took %.0f allocations, and now takes %.0f", before, after)
	}
	// These are planned for each constant, which may make the index apply.
	for _, relation := range []string{"jobs", "queue"} {
		if own := allocations(relation); own < 2*before {
			t.Errorf("statements on %s share a plan: %.0f allocations against %.0f", relation, own, before)
		}
	}
	run("INSERT INTO jobs VALUES (1, 1), (2, 1) ON CONFLICT (state) WHERE state = 1 DO NOTHING")
}
