package crash

import (
	"fmt"
	"testing"
	"time"

	"yisql/tests/harness"
)

func (m *machine) metric(t *testing.T, name string) float64 {
	t.Helper()
	for _, metric := range m.engine.Metrics() {
		if metric.Name == name {
			return metric.Value
		}
	}
	t.Fatalf("there is no metric %s", name)
	return 0
}

func TestOldSnapshotsPassEachVersionOnce(t *testing.T) {
	const updates, versionsRead = 1000, "yisql_old_versions_read_total"
	d := newDisk()
	m := boot(t, d)
	writer, reader := m.connect(t), m.connect(t)
	writer.Run(createPoints + fillPoints(1, 600) + indexPoints + "ALTER TABLE points ADD n int, ADD tags int[];" +
		"UPDATE points SET n = 0, tags = '{0}' WHERE id = 7; CREATE INDEX ON points (n); CREATE INDEX ON points USING gin (tags)")
	writer.Run("CHECKPOINT")
	reader.Run("SET enable_seqscan = off; BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM points")
	writer.Run("BEGIN")
	for i := range updates {
		writer.Run("UPDATE points SET embedding = "+point("(7 + $1::int * 1e-6)")+", n = $1, tags = ARRAY[$1::int] WHERE id = 7", i+1)
	}
	writer.Run("COMMIT")
	cut := d.afterPowerCut()

	near := " ORDER BY embedding <-> " + point("7.0005") + " LIMIT 10) near WHERE id = 7"
	for _, test := range []struct{ name, sql string }{
		{"a search", "SELECT sum(n) FROM (SELECT id, n FROM points" + near},
		{"a filtered search", "SELECT sum(n) FROM (SELECT id, n FROM points WHERE n >= 0" + near},
		{"a b-tree", "SELECT sum(n) FROM points WHERE n BETWEEN 0 AND 5000"},
		{"a GIN index", "SELECT sum(n) FROM points WHERE tags && (SELECT array_agg(i) FROM generate_series(0, 1000) i)"},
		{"a lookup for each row", "SELECT sum((SELECT n FROM points WHERE id = 7 + i / 5000)) FROM generate_series(1, 1000) i"},
	} {
		before, start := m.metric(t, versionsRead), time.Now()
		reader.Expect("0", test.sql)
		read := m.metric(t, versionsRead) - before
		t.Logf("%s read %v old versions in %v", test.name, read, time.Since(start))
		if read < updates || read > 3*updates {
			t.Errorf("%s read %v old versions of a row that has %d", test.name, read, updates)
		}
	}

	m = boot(t, cut)
	if read := m.metric(t, versionsRead); read > 5*updates {
		t.Errorf("replaying the log read %v old versions", read)
	}
	expectFound(m.connect(t), 1, 600)
	m.checkAndStop(t)
}

func TestIdleCursorsKeepNoMemtables(t *testing.T) {
	const cursors = 40
	m := boot(t, newDisk())
	writer, reader := m.connect(t), m.connect(t)
	writer.Run(createPoints + fillPoints(1, 3) + "CREATE TABLE filler (content text)")
	reader.Run("BEGIN")
	for i := range cursors {
		reader.Run(fmt.Sprintf("DECLARE c%d NO SCROLL CURSOR FOR SELECT id, vector_dims(embedding) FROM points", i))
		reader.Expect("1|16", fmt.Sprintf("FETCH c%d", i))
		writer.Run("INSERT INTO filler SELECT repeat('x', 10000) FROM generate_series(1, 50)")
	}
	harness.Eventually(t, "the memtables to be freed", func() bool { return m.metric(t, "yisql_memtable_bytes") < 4<<20 })
	for i := range cursors {
		reader.Expect("2|16", fmt.Sprintf("FETCH c%d", i))
	}
}
