package crash

import (
	"archive/zip"
	"os"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func TestAnUpgradeRebuildsIndexesWhoseMeaningChanged(t *testing.T) {
	archive, err := zip.OpenReader("testdata/format1_expressions.zip")
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	server := harness.New(t)
	if err := os.CopyFS(server.Dir, archive); err != nil {
		t.Fatal(err)
	}
	server.Start()
	conn := server.Connect()
	conn.Run("SET enable_seqscan = off")
	conn.Expect("2", `SELECT id FROM notes WHERE body ~ '\ycafé\y' AND id = 2`)
	conn.Expect("1\n2", `SELECT id FROM notes WHERE body ~ '\ycafé\y' ORDER BY v <-> '[0,0]' LIMIT 5`)
	conn.Expect("2", "SELECT vectors FROM yi_stat_indexes")
	conn.Expect("1", "SELECT id FROM notes WHERE shout(body) = 'UN CAFé A'")
	conn.Expect("near_word\nnotes_pkey\nshouted\nunaffected\nwith_word", "SELECT indexname FROM pg_indexes WHERE tablename = 'notes' ORDER BY 1")
	conn.Run("UPDATE notes SET body = 'du thé' WHERE id = 1")

	const rebuilt = "corrected meaning"
	log := server.Log()
	if strings.Count(log, rebuilt) != 4 || !strings.Contains(log, "CREATE UNIQUE INDEX clashing") {
		t.Errorf("the log should tell of four rebuilds, and give the index that was dropped:\n%s", log)
	}
	server.Kill()
	server.Start()
	if strings.Count(strings.TrimPrefix(server.Log(), log), rebuilt) != 0 {
		t.Error("the second start rebuilt them again")
	}
}
