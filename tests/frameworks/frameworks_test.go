//go:build clients && frameworks

package frameworks

import "testing"

func TestFrameworks(t *testing.T) {
	runAll(t, []client{
		{"Knex", node("knex.test.js")},
		{"Kysely", node("kysely.test.js")},
		{"LangChainJS", node("langchain.test.js")},
		{"Liquibase", java("LiquibaseTest.java")},
		{"SpringAI", java("SpringAiTest.java")},
		{"DataFrames", pytest("tools", "test_data_frames.py")},
		{"Vecs", pytest("vecs", "test_vecs.py")},
		{"GORM", goTest("TestGORM")},
		{"Goose", goTest("TestGoose")},
	})
}
