package replica

import "testing"

func TestBM25OnEveryMember(t *testing.T) {
	g := newGroup(t)
	g.start()
	g.write("CREATE TABLE docs AS SELECT id, 'word w' || id AS content FROM generate_series(1, 700) id")
	g.write("CREATE INDEX ON docs USING bm25 (content) WITH (text_config = 'english')")
	_, followers := g.roles()
	followers[0].Kill()
	g.write("UPDATE docs SET content = 'moved elsewhere' WHERE id = 300")
	g.write("DELETE FROM docs WHERE id = 301")
	followers[0].Start()
	for _, m := range g.members {
		g.await(m, "699", "SELECT count(*) FROM docs")
		g.await(m, "ready", "SELECT state FROM yi_stat_indexes")
		g.await(m, "300", "SELECT id FROM docs ORDER BY content <@> 'moving w301' LIMIT 5")
	}
}
