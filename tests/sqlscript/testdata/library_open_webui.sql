-- Statements in the manner of Open WebUI.
CREATE EXTENSION IF NOT EXISTS vector;
--> CREATE EXTENSION
CREATE TABLE document_chunk (id TEXT NOT NULL, vector VECTOR(3), collection_name TEXT NOT NULL, text TEXT, vmetadata JSONB, PRIMARY KEY (id));
--> CREATE TABLE
CREATE INDEX IF NOT EXISTS idx_document_chunk_vector ON document_chunk USING ivfflat (vector vector_cosine_ops) WITH (lists = 1);
--> CREATE INDEX
CREATE INDEX IF NOT EXISTS idx_document_chunk_collection_name ON document_chunk (collection_name);
--> CREATE INDEX
SELECT indexdef FROM pg_indexes WHERE schemaname = current_schema() AND indexname = 'idx_document_chunk_vector';
--> indexdef text
--> CREATE INDEX idx_document_chunk_vector ON public.document_chunk USING ivfflat (vector vector_cosine_ops) WITH (lists='1')
INSERT INTO document_chunk SELECT i, ARRAY[i, 10, 1], 'c' || i % 2, 'chunk ' || i, jsonb_build_object('file_id', i % 3) FROM generate_series(1, 30) i;
--> INSERT 0 30
SELECT query_vectors.qid, result.id, result.text, result.vmetadata FROM (VALUES (0, CAST(ARRAY[10.25, 10, 1] AS VECTOR(3))), (1, CAST(ARRAY[0.0, 10, 1] AS VECTOR(3)))) AS query_vectors (qid, q_vector) JOIN LATERAL (SELECT document_chunk.id AS id, document_chunk.text AS text, document_chunk.vmetadata AS vmetadata, document_chunk.vector <=> query_vectors.q_vector AS distance FROM document_chunk WHERE document_chunk.collection_name = 'c0' ORDER BY document_chunk.vector <=> query_vectors.q_vector LIMIT 2) AS result ON true ORDER BY query_vectors.qid, result.distance;
--> qid int4 | id text | text text | vmetadata jsonb
--> 0 | 10 | chunk 10 | {"file_id": 1}
--> 0 | 12 | chunk 12 | {"file_id": 0}
--> 1 | 2 | chunk 2 | {"file_id": 2}
--> 1 | 4 | chunk 4 | {"file_id": 1}
DELETE FROM document_chunk WHERE document_chunk.collection_name = 'c0' AND (document_chunk.vmetadata ->> 'file_id') = '1';
--> DELETE 5
