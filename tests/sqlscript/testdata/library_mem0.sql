-- Statements in the manner of mem0 and Dify.
CREATE EXTENSION IF NOT EXISTS vector;
--> CREATE EXTENSION
CREATE TABLE IF NOT EXISTS memories (id UUID PRIMARY KEY, text TEXT NOT NULL, payload JSONB NOT NULL, vector vector(3) NOT NULL) using heap;
--> CREATE TABLE
CREATE INDEX IF NOT EXISTS memories_hnsw_idx ON memories USING hnsw (vector vector_cosine_ops);
--> CREATE INDEX
SELECT * FROM pg_extension WHERE extname = 'vectorscale';
--> oid oid | extname name | extowner oid | extnamespace oid | extrelocatable bool | extversion text | extconfig _oid | extcondition _text
SELECT table_name FROM information_schema.tables WHERE table_schema = 'public';
--> table_name name
--> memories
INSERT INTO memories (id, text, vector, payload) VALUES (md5('a')::uuid, 'a', ARRAY[0.5, -0.25, 1e-05], '{"user_id": "ann"}'), (md5('b')::uuid, 'b', ARRAY[1.0, 2.0, 3.0], '{"user_id": "ann"}');
--> INSERT 0 2
INSERT INTO memories (id, text, vector, payload) VALUES (md5('c')::uuid, 'c', '[0.5, 0.25, 1e-05]', '{"user_id": "bob"}');
--> INSERT 0 1
UPDATE memories SET vector = ARRAY[3.0, 2.0, 1.0] WHERE id = '92eb5ffe-e6ae-2fec-3ad7-1c777531578f';
--> UPDATE 1
SELECT id, vector, payload FROM memories WHERE payload->>'user_id' = 'ann' ORDER BY vector <=> ARRAY[1.0, 1.0, 0.0]::vector LIMIT 5;
--> id uuid | vector extension(3) | payload jsonb
--> 92eb5ffe-e6ae-2fec-3ad7-1c777531578f | [3,2,1] | {"user_id": "ann"}
--> 0cc175b9-c0f1-b6a8-31c3-99e269772661 | [0.5,-0.25,1e-05] | {"user_id": "ann"}
SELECT table_name, (SELECT COUNT(*) FROM memories) AS row_count, (SELECT pg_size_pretty(pg_total_relation_size('memories')) ~ '^\d+ \w+$') AS total_size FROM information_schema.tables WHERE table_schema = 'public' AND table_name = 'memories';
--> table_name name | row_count int8 | total_size bool
--> memories | 3 | t
DELETE FROM memories WHERE id IN ('0cc175b9-c0f1-b6a8-31c3-99e269772661', '92eb5ffe-e6ae-2fec-3ad7-1c777531578f');
--> DELETE 2
