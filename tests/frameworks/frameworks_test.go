//go:build clients && frameworks

package frameworks

import "testing"

func TestFrameworks(t *testing.T) {
	runAll(t, []client{
		{"Prisma", node("prisma.test.js")},
		{"Drizzle", node("drizzle.test.js")},
		{"TypeORM", node("typeorm.test.js")},
		{"Knex", node("knex.test.js")},
		{"Kysely", node("kysely.test.js")},
		{"LangChainJS", node("langchain.test.js")},
		{"Liquibase", java("LiquibaseTest.java")},
		{"SpringAI", java("SpringAiTest.java")},
		{"DuckDB", pytest("tools", "test_duckdb.py")},
		{"DataFrames", pytest("tools", "test_data_frames.py")},
		{"Vecs", pytest("vecs", "test_vecs.py")},
		{"GORM", goTest("TestGORM")},
		{"Goose", goTest("TestGoose")},
	})
}
