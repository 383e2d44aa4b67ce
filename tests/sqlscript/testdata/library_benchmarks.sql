-- Statements in the manner of VectorDBBench and ann-benchmarks.
CREATE EXTENSION IF NOT EXISTS vector;
--> CREATE EXTENSION
DROP TABLE IF EXISTS items;
--> DROP TABLE
CREATE TABLE IF NOT EXISTS public.items (id BIGINT PRIMARY KEY, embedding vector(3));
--> CREATE TABLE
ALTER TABLE public.items ALTER COLUMN embedding SET STORAGE PLAIN;
--> ALTER TABLE
INSERT INTO items SELECT i, ARRAY[i, 0, 1] FROM generate_series(1, 30) i;
--> INSERT 0 30
SET maintenance_work_mem TO "1GB";
--> SET
SET max_parallel_maintenance_workers TO '2';
--> SET
SET max_parallel_workers TO '2';
--> SET
ALTER TABLE items SET (parallel_workers = 2);
--> ALTER TABLE
SHOW max_parallel_maintenance_workers;
--> max_parallel_maintenance_workers text
--> 2
--> SHOW
SHOW maintenance_work_mem;
--> maintenance_work_mem text
--> 1GB
--> SHOW
CREATE INDEX ON items USING hnsw (embedding vector_l2_ops) WITH (m = 16, ef_construction = 200);
--> CREATE INDEX
CREATE INDEX IF NOT EXISTS "pgvector_index" ON public."items" USING "hnsw" ((binary_quantize(embedding)::bit(3)) "bit_hamming_ops") WITH ("m" = "16", "ef_construction" = "64");
--> CREATE INDEX
SELECT phase, blocks_done, blocks_total, tuples_done FROM pg_stat_progress_create_index WHERE relid = 'items'::regclass;
--> phase text | blocks_done int8 | blocks_total int8 | tuples_done int8
SELECT pg_relation_size('items_embedding_idx') > 0;
--> ?column? bool
--> t
SET "hnsw.ef_search" = "100";
--> SET
SET "hnsw.iterative_scan" = "relaxed_order";
--> SET
BEGIN;
--> BEGIN
SELECT id FROM public.items WHERE id >= 5 ORDER BY embedding <-> '[10.25,0,1]'::vector LIMIT 3::int;
--> id int8
--> 10
--> 11
--> 9
SELECT i.id FROM (SELECT id, embedding <-> '[10.25,0,1]'::vector AS distance FROM public.items ORDER BY binary_quantize(embedding)::bit(3) <~> binary_quantize('[10.25,0,1]'::vector) LIMIT 100) i ORDER BY i.distance LIMIT 3;
--> id int8
--> 10
--> 11
--> 9
COMMIT;
--> COMMIT
DROP INDEX IF EXISTS "pgvector_index";
--> DROP INDEX
