-- Statements in the manner of Mastra and vecs.
CREATE EXTENSION IF NOT EXISTS vector;
--> CREATE EXTENSION
CREATE SCHEMA IF NOT EXISTS vecs;
--> CREATE SCHEMA
SELECT extversion LIKE '0.8.%', n.nspname FROM pg_extension e JOIN pg_namespace n ON e.extnamespace = n.oid WHERE e.extname = 'vector';
--> ?column? bool | nspname name
--> t | public
SELECT installed_version LIKE '0.8.%' FROM pg_available_extensions WHERE name = 'vector' LIMIT 1;
--> ?column? bool
--> t
CREATE TABLE IF NOT EXISTS vecs."docs" (id SERIAL PRIMARY KEY, vector_id TEXT UNIQUE NOT NULL, embedding vector(3), metadata JSONB DEFAULT '{}'::jsonb);
--> CREATE TABLE
CREATE INDEX IF NOT EXISTS docs_vector_idx ON vecs."docs" USING hnsw (embedding vector_cosine_ops) WITH (m = 8, ef_construction = 32);
--> CREATE INDEX
CREATE INDEX ix_meta_docs ON vecs."docs" USING gin (metadata jsonb_path_ops);
--> CREATE INDEX
SELECT atttypmod AS dimension FROM pg_attribute WHERE attrelid = 'vecs."docs"'::regclass AND attname = 'embedding';
--> dimension int4
--> 3
SELECT am.amname AS index_method, pg_get_indexdef(i.indexrelid) AS index_def, opclass.opcname AS operator_class FROM pg_index i JOIN pg_class c ON i.indexrelid = c.oid JOIN pg_am am ON c.relam = am.oid JOIN pg_opclass opclass ON i.indclass[0] = opclass.oid JOIN pg_namespace n ON c.relnamespace = n.oid WHERE c.relname = 'docs_vector_idx' AND n.nspname = 'vecs';
--> index_method name | index_def text | operator_class name
--> hnsw | CREATE INDEX docs_vector_idx ON vecs.docs USING hnsw (embedding vector_cosine_ops) WITH (m='8', ef_construction='32') | vector_cosine_ops
SELECT relname AS table_name, atttypmod AS embedding_dim FROM pg_class pc JOIN pg_attribute pa ON pc.oid = pa.attrelid WHERE pc.relnamespace = 'vecs'::regnamespace AND pc.relkind = 'r' AND pa.attname = 'embedding' AND NOT pc.relname ^@ '_';
--> table_name name | embedding_dim int4
--> docs | 3
SELECT DISTINCT table_name FROM information_schema.columns WHERE table_schema = 'vecs' AND udt_name = 'vector';
--> table_name name
--> docs
INSERT INTO vecs."docs" (vector_id, embedding, metadata) SELECT 'v' || i, ARRAY[i, 10, 1], jsonb_build_object('a', jsonb_build_object('n', i), 'tags', ARRAY['x', 't' || i % 2]) FROM generate_series(1, 30) i;
--> INSERT 0 30
INSERT INTO vecs."docs" (vector_id, embedding, metadata) VALUES ('v1', '[1,2]'::vector, '{}'::jsonb) ON CONFLICT (vector_id) DO UPDATE SET embedding = '[1,2]'::vector RETURNING embedding::text;
--> ERROR 22000
BEGIN;
--> BEGIN
SET LOCAL hnsw.ef_search = 100;
--> SET
SET LOCAL ivfflat.probes = 10;
--> SET
WITH vector_scores AS (SELECT vector_id AS id, 1 - (embedding <=> '[10.25,10,1]'::vector) AS score, metadata FROM vecs."docs" WHERE (metadata#>>'{a,n}')::numeric > 5 AND (CASE WHEN jsonb_typeof(metadata->'tags') = 'array' THEN EXISTS (SELECT 1 FROM jsonb_array_elements_text(metadata->'tags') AS elem WHERE elem = ANY('{t0}'::text[])) ELSE metadata#>>'{tags}' = ANY('{t0}'::text[]) END)) SELECT id, metadata FROM vector_scores WHERE score > 0 ORDER BY score DESC LIMIT 3;
--> id text | metadata jsonb
--> v10 | {"a": {"n": 10}, "tags": ["x", "t0"]}
--> v12 | {"a": {"n": 12}, "tags": ["x", "t0"]}
--> v8 | {"a": {"n": 8}, "tags": ["x", "t0"]}
COMMIT;
--> COMMIT
TRUNCATE vecs."docs";
--> TRUNCATE TABLE
DROP TABLE IF EXISTS vecs."docs" CASCADE;
--> DROP TABLE
