-- An application in the manner of Supabase's guides, which wrap the search in a function.
CREATE SCHEMA extensions;
--> CREATE SCHEMA
CREATE EXTENSION vector WITH SCHEMA extensions;
--> CREATE EXTENSION
SET search_path = public, extensions;
--> SET
CREATE TABLE documents (id bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY, content text, metadata jsonb, embedding extensions.vector(3), created_at timestamp with time zone DEFAULT timezone('utc'::text, now()) NOT NULL);
--> CREATE TABLE
CREATE INDEX ON documents USING hnsw (embedding vector_cosine_ops);
--> CREATE INDEX
INSERT INTO documents (content, metadata, embedding) SELECT 'doc ' || i, jsonb_build_object('odd', i % 2 = 1), ARRAY[i, 10, 1] FROM generate_series(1, 30) i;
--> INSERT 0 30
CREATE OR REPLACE FUNCTION match_documents (query_embedding vector(3), match_threshold float DEFAULT 0.5, match_count int DEFAULT NULL, filter jsonb DEFAULT '{}') RETURNS TABLE (id bigint, content text, similarity float) LANGUAGE sql STABLE AS $$ SELECT documents.id, documents.content, 1 - (documents.embedding <=> query_embedding) AS similarity FROM documents WHERE metadata @> filter AND 1 - (documents.embedding <=> query_embedding) > match_threshold ORDER BY (documents.embedding <=> query_embedding) ASC LIMIT match_count $$;
--> CREATE FUNCTION
SELECT id, content, round(similarity::numeric, 4) FROM match_documents('[10.25,10,1]', 0.78, 3);
--> id int8 | content text | round numeric
--> 10 | doc 10 | 0.9999
--> 11 | doc 11 | 0.9994
--> 9 | doc 9 | 0.9979
SELECT id FROM match_documents(query_embedding => '[10.25,10,1]', filter := '{"odd": true}', match_threshold => 0.99);
--> id int8
--> 11
--> 13
--> 9
CREATE FUNCTION nearest_documents (query_embedding vector(3), match_count int) RETURNS SETOF documents LANGUAGE sql AS $$ SELECT * FROM documents ORDER BY documents.embedding <=> query_embedding ASC LIMIT least(match_count, 200) $$;
--> CREATE FUNCTION
SELECT json_agg(found.content) FROM nearest_documents('[10.25,10,1]', 2) found;
--> json_agg json
--> ["doc 10", "doc 11"]
