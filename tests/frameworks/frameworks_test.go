//go:build clients && frameworks

package frameworks

import "testing"

func TestFrameworks(t *testing.T) {
	runAll(t, []client{
		{"Prisma", node("prisma.test.js")},
		{"Sequelize", node("sequelize.test.js")},
		{"Drizzle", node("drizzle.test.js")},
		{"TypeORM", node("typeorm.test.js")},
		{"Knex", node("knex.test.js")},
		{"Kysely", node("kysely.test.js")},
		{"LangChainJS", node("langchain.test.js")},
		{"LangGraphJS", node("langgraph.test.js")},
		{"Mastra", node("mastra.test.js")},
		{"Rails", ruby("rails_test.rb")},
		{"Flyway", java("FlywayTest.java")},
		{"Liquibase", java("LiquibaseTest.java")},
		{"SpringAI", java("SpringAiTest.java")},
		{"Alembic", pytest("tools", "test_alembic.py")},
		{"LangGraph", pytest("tools", "test_langgraph.py")},
		{"DuckDB", pytest("tools", "test_duckdb.py")},
		{"DataFrames", pytest("tools", "test_data_frames.py")},
		{"Pgcli", pytest("tools", "test_pgcli.py")},
		{"Psql18", pytest("tools", "test_psql.py")},
		{"Vecs", pytest("vecs", "test_vecs.py")},
		{"GORM", goTest("TestGORM")},
		{"Goose", goTest("TestGoose")},
	})
}
