package search

import (
	"strings"
	"testing"

	"yisql/tests/harness"
)

// The function is the one in Supabase's guide to LangChain.
func TestASearchInAFunctionUsesTheIndex(t *testing.T) {
	const query = `SELECT id, content, metadata, 1 - (documents.embedding <=> query_embedding) AS similarity FROM documents
		WHERE metadata @> filter ORDER BY documents.embedding <=> query_embedding LIMIT match_count;`
	conn := harness.Start(t).Connect()
	conn.Run(`CREATE EXTENSION vector;
		CREATE TABLE documents (id bigserial PRIMARY KEY, content text, metadata jsonb, embedding vector(3));
		INSERT INTO documents (content, metadata, embedding)
			SELECT 'row ' || i, jsonb_build_object('odd', i % 2), ARRAY[sin(i), cos(i), sin(3 * i)] FROM generate_series(1, 2000) i;
		CREATE INDEX nearest ON documents USING hnsw (embedding vector_cosine_ops);
		CREATE FUNCTION match_documents(query_embedding vector(3), match_count int DEFAULT NULL, filter jsonb DEFAULT '{}')
		RETURNS TABLE (id bigint, content text, metadata jsonb, similarity float) LANGUAGE plpgsql AS $$
		#variable_conflict use_column
		BEGIN RETURN QUERY ` + query + ` END; $$;
		CREATE FUNCTION explained(query_embedding vector(3), match_count int, filter jsonb) RETURNS SETOF text LANGUAGE plpgsql AS $$
		BEGIN RETURN QUERY EXPLAIN ` + query + ` END; $$`)

	bare := strings.NewReplacer("query_embedding", "'[1,2,3]'", "match_count", "5", "filter", `'{"odd": 1}'`).Replace(query)
	conn.Expect(conn.Text(bare), `SELECT * FROM match_documents('[1,2,3]', 5, '{"odd": 1}')`)
	conn.Expect("2000", "SELECT count(*) FROM match_documents('[1,2,3]')")
	if plan := conn.Text("SELECT explained('[1,2,3]', 5, '{}')"); !strings.Contains(plan, "using nearest") {
		t.Errorf("the plan is:\n%s", plan)
	}
}
