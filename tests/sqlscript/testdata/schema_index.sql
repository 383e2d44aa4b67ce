-- B-tree and inverted indexes.
CREATE TABLE t (id int, a text, b varchar(9), j jsonb, tags text[], doc json);
--> CREATE TABLE
INSERT INTO t VALUES (1, 'x', 'p', '{"k": 1}', '{a}'), (2, 'X', 'q', '{"k": 2}', '{a,b}');
--> INSERT 0 2
CREATE INDEX ON t (id);
--> CREATE INDEX
CREATE INDEX ON t (id);
--> CREATE INDEX
CREATE INDEX ON t (id DESC, a NULLS FIRST, b DESC NULLS LAST) INCLUDE (j);
--> CREATE INDEX
CREATE INDEX ON t (lower(a), (id + 1), (id - 1), (a));
--> CREATE INDEX
CREATE INDEX ON t ((j->>'k'), ((j->>'k')::int)) WHERE id > 0 AND a IS NOT NULL;
--> CREATE INDEX
CREATE INDEX ON t (b varchar_pattern_ops, a text_ops) WITH (fillfactor = 80);
--> CREATE INDEX
CREATE INDEX ON t USING hash (a);
--> CREATE INDEX
CREATE INDEX ON t USING gin (j);
--> CREATE INDEX
CREATE INDEX ON t USING gin (j jsonb_path_ops);
--> CREATE INDEX
CREATE INDEX ON t USING gin (tags) WITH (fastupdate = off);
--> CREATE INDEX
CREATE INDEX ON t USING gin ((doc::jsonb));
--> CREATE INDEX
CREATE UNIQUE INDEX CONCURRENTLY named ON t (b);
--> CREATE INDEX
SELECT indexdef FROM pg_indexes WHERE tablename = 't';
--> indexdef text
--> CREATE INDEX t_a_idx ON public.t USING hash (a)
--> CREATE INDEX t_b_a_idx ON public.t USING btree (b varchar_pattern_ops, a) WITH (fillfactor='80')
--> CREATE INDEX t_doc_idx ON public.t USING gin (((doc)::jsonb))
--> CREATE INDEX t_expr_int4_idx ON public.t USING btree (((j ->> 'k'::text)), (((j ->> 'k'::text))::integer)) WHERE ((id > 0) AND (a IS NOT NULL))
--> CREATE INDEX t_id_a_b_j_idx ON public.t USING btree (id DESC, a NULLS FIRST, b DESC NULLS LAST) INCLUDE (j)
--> CREATE INDEX t_id_idx ON public.t USING btree (id)
--> CREATE INDEX t_id_idx1 ON public.t USING btree (id)
--> CREATE INDEX t_j_idx ON public.t USING gin (j)
--> CREATE INDEX t_j_idx1 ON public.t USING gin (j jsonb_path_ops)
--> CREATE INDEX t_lower_expr_expr1_a_idx ON public.t USING btree (lower(a), ((id + 1)), ((id - 1)), a)
--> CREATE INDEX t_tags_idx ON public.t USING gin (tags) WITH (fastupdate=off)
--> CREATE UNIQUE INDEX named ON public.t USING btree (b)
CREATE INDEX named ON t (a);
--> ERROR 42P07
CREATE INDEX IF NOT EXISTS named ON t (a);
--> CREATE INDEX
CREATE UNIQUE INDEX ON t (lower(a));
--> ERROR 23505
CREATE INDEX ON nothing (a);
--> ERROR 42P01
CREATE INDEX ON named (b);
--> ERROR 42809
CREATE INDEX ON t (nothing);
--> ERROR 42703
CREATE INDEX ON t (doc);
--> ERROR 42704
CREATE INDEX ON t (id text_ops);
--> ERROR 42804
CREATE INDEX ON t (id nothing_ops);
--> ERROR 42704
CREATE INDEX ON t USING nothing (id);
--> ERROR 42704
CREATE INDEX ON t USING gin (id);
--> ERROR 42704
CREATE UNIQUE INDEX ON t USING gin (j);
--> ERROR 0A000
CREATE INDEX ON t ((random() + id));
--> ERROR 42P17
CREATE INDEX ON t (id) WHERE now() > '2020-01-01';
--> ERROR 42P17
CREATE INDEX ON t (id) WHERE a;
--> ERROR 42804
CREATE INDEX ON t ((sum(id)));
--> ERROR 42803
CREATE INDEX ON t ((1 / (id - 1)));
--> ERROR 22012
CREATE INDEX ON t (id) WITH (m = 3);
--> ERROR 22023
BEGIN;
--> BEGIN
CREATE INDEX CONCURRENTLY ON t (id);
--> ERROR 25001
ROLLBACK;
--> ROLLBACK
REINDEX INDEX named;
--> REINDEX
REINDEX TABLE CONCURRENTLY t;
--> REINDEX
REINDEX SCHEMA public;
--> REINDEX
REINDEX INDEX t;
--> ERROR 42809
REINDEX INDEX nothing;
--> ERROR 42P01
BEGIN;
--> BEGIN
REINDEX TABLE t;
--> REINDEX
INSERT INTO t (b) VALUES ('q');
--> ERROR 23505
ROLLBACK;
--> ROLLBACK
SELECT id FROM t WHERE b = 'q';
--> id int4
--> 2
DROP INDEX nothing;
--> ERROR 42704
DROP INDEX t;
--> ERROR 42809
DROP INDEX IF EXISTS nothing, t_id_idx, t_id_idx1;
--> DROP INDEX
DROP INDEX CONCURRENTLY named;
--> DROP INDEX
ALTER TABLE t DROP j, DROP a;
--> ALTER TABLE
SELECT indexname FROM pg_indexes WHERE tablename = 't';
--> indexname name
--> t_doc_idx
--> t_tags_idx

-- The graph, with pgvector's operator classes, options and errors.
CREATE INDEX ON t USING hnsw (id);
--> ERROR 42704
CREATE EXTENSION vector;
--> CREATE EXTENSION
CREATE TABLE items (id int, v vector(3), h halfvec(3), b bit(3), s sparsevec(3), free vector, bits varbit(3));
--> CREATE TABLE
INSERT INTO items VALUES (1, '[1,0,0]', '[1,0,0]', '100', NULL, '[1,0]'), (2, '[0,2,0]', '[0,2,0]', '011', NULL, '[0,1]');
--> INSERT 0 2
CREATE INDEX ON items USING hnsw (v vector_l2_ops);
--> CREATE INDEX
CREATE INDEX ON items USING hnsw (v public.vector_cosine_ops) WITH (m = 8, ef_construction = '32');
--> CREATE INDEX
CREATE INDEX ON items USING hnsw (v vector_ip_ops) WHERE id > 1;
--> CREATE INDEX
CREATE INDEX ON items USING ivfflat (v) WITH (lists = 1);
--> CREATE INDEX
CREATE INDEX ON items USING hnsw (h halfvec_l1_ops);
--> CREATE INDEX
CREATE INDEX ON items USING hnsw (b bit_jaccard_ops);
--> CREATE INDEX
CREATE INDEX ON items USING hnsw ((free::vector(2)) vector_l2_ops);
--> CREATE INDEX
CREATE INDEX ON items USING hnsw ((v::halfvec(3)) halfvec_cosine_ops);
--> CREATE INDEX
CREATE INDEX ON items USING hnsw ((binary_quantize(v)::bit(3)) bit_hamming_ops);
--> CREATE INDEX
CREATE INDEX ON items (v);
--> CREATE INDEX
SELECT indexdef FROM pg_indexes WHERE tablename = 'items';
--> indexdef text
--> CREATE INDEX items_b_idx ON public.items USING hnsw (b bit_jaccard_ops)
--> CREATE INDEX items_binary_quantize_idx ON public.items USING hnsw (((binary_quantize(v))::bit(3)) bit_hamming_ops)
--> CREATE INDEX items_free_idx ON public.items USING hnsw (((free)::vector(2)) vector_l2_ops)
--> CREATE INDEX items_h_idx ON public.items USING hnsw (h halfvec_l1_ops)
--> CREATE INDEX items_v_idx ON public.items USING hnsw (v vector_l2_ops)
--> CREATE INDEX items_v_idx1 ON public.items USING hnsw (v vector_cosine_ops) WITH (m='8', ef_construction='32')
--> CREATE INDEX items_v_idx2 ON public.items USING hnsw (v vector_ip_ops) WHERE (id > 1)
--> CREATE INDEX items_v_idx3 ON public.items USING ivfflat (v) WITH (lists='1')
--> CREATE INDEX items_v_idx4 ON public.items USING hnsw (((v)::halfvec(3)) halfvec_cosine_ops)
--> CREATE INDEX items_v_idx5 ON public.items USING btree (v)
CREATE INDEX ON items USING hnsw (v);
--> ERROR 42704
CREATE INDEX ON items USING hnsw (h vector_l2_ops);
--> ERROR 42804
CREATE INDEX ON items USING hnsw (free vector_l2_ops);
--> ERROR 22023
CREATE INDEX ON items USING hnsw ((free::vector(3)) vector_l2_ops);
--> ERROR 22000
CREATE INDEX ON items USING ivfflat (v vector_l1_ops);
--> ERROR 42704
CREATE INDEX ON items USING hnsw (v vector_l2_ops, v vector_l2_ops);
--> ERROR 0A000
CREATE UNIQUE INDEX ON items USING hnsw (v vector_l2_ops);
--> ERROR 0A000
CREATE INDEX ON items USING hnsw (v vector_l2_ops DESC);
--> ERROR 0A000
CREATE INDEX ON items USING hnsw (v vector_l2_ops) INCLUDE (id);
--> ERROR 0A000
CREATE INDEX ON items USING hnsw (v vector_l2_ops) WITH (m = 1);
--> ERROR 22023
CREATE INDEX ON items USING hnsw (v vector_l2_ops) WITH (m = 101);
--> ERROR 22023
CREATE INDEX ON items USING hnsw (v vector_l2_ops) WITH (m = 16, ef_construction = 31);
--> ERROR 22023
CREATE INDEX ON items USING hnsw (v vector_l2_ops) WITH (lists = 1);
--> ERROR 22023
CREATE INDEX ON items USING ivfflat (v) WITH (lists = 0);
--> ERROR 22023
CREATE INDEX CONCURRENTLY beside ON items USING hnsw (v vector_l1_ops);
--> CREATE INDEX
CREATE INDEX CONCURRENTLY ON items USING hnsw ((free::vector(3)) vector_l2_ops);
--! ERROR 22000
SELECT id FROM items ORDER BY v <+> '[0,1,0]' LIMIT 1;
--> id int4
--> 2
SELECT count(*) FROM pg_indexes WHERE tablename = 'items';
--> count int8
--> 11
ALTER INDEX items_v_idx SET (m = 4);
--> ALTER INDEX
SET enable_seqscan = off;
--> SET
REINDEX INDEX items_v_idx;
--> REINDEX
SELECT id FROM items ORDER BY v <-> '[0,1,0]' LIMIT 1;
--> id int4
--> 2
BEGIN;
--> BEGIN
TRUNCATE items;
--> TRUNCATE TABLE
INSERT INTO items (id, v) VALUES (3, '[3,3,3]');
--> INSERT 0 1
SELECT id FROM items ORDER BY v <-> '[0,1,0]' LIMIT 5;
--> id int4
--> 3
ROLLBACK;
--> ROLLBACK
ALTER TABLE items ALTER id TYPE bigint, ADD w vector(2) DEFAULT '[1,2]';
--> ALTER TABLE
CREATE INDEX ON items USING hnsw (w vector_l2_ops);
--> CREATE INDEX
SELECT id, w FROM items ORDER BY v <-> '[0,1,0]' LIMIT 5;
--> id int8 | w extension(2)
--> 2 | [1,2]
--> 1 | [1,2]
SELECT count(*) FROM (SELECT FROM items ORDER BY w <-> '[0,1]' LIMIT 5) found;
--> count int8
--> 2
ALTER TABLE items ALTER w TYPE vector;
--! ERROR 22023
ALTER TABLE items ALTER w TYPE vector(3);
--> ERROR 22000
ALTER TABLE items ALTER w TYPE vector(3) USING v;
--> ALTER TABLE
SELECT id, w FROM items ORDER BY w <-> '[0,1,0]' LIMIT 5;
--> id int8 | w extension(3)
--> 2 | [0,2,0]
--> 1 | [1,0,0]
RESET enable_seqscan;
--> RESET

-- Our own methods and options.
CREATE INDEX ours ON items USING yi (v) WITH (quantizer = pq);
--! CREATE INDEX
CREATE INDEX ON items USING diskann (v) WITH (num_neighbors = 50);
--! CREATE INDEX
CREATE INDEX ON items USING yi (v) WITH (quantizer = nothing);
--! ERROR 22023
CREATE TABLE wide (v vector(16000));
--> CREATE TABLE
CREATE INDEX ON wide USING hnsw (v vector_l2_ops);
--! CREATE INDEX

-- The extension.
CREATE EXTENSION vector;
--> ERROR 42710
CREATE EXTENSION IF NOT EXISTS vector WITH SCHEMA public;
--> CREATE EXTENSION
CREATE EXTENSION nothing;
--> ERROR 0A000
DROP EXTENSION vector;
--> ERROR 2BP01
DROP EXTENSION vector CASCADE;
--> DROP EXTENSION
SELECT * FROM items;
--> id int8 | b bit(3) | bits bit varying(3)
--> 1 | 100 | \N
--> 2 | 011 | \N
SELECT indexname FROM pg_indexes WHERE tablename = 'items';
--> indexname name
SELECT '[1]'::vector;
--> ERROR 42704
DROP EXTENSION vector;
--> ERROR 42704
DROP EXTENSION IF EXISTS vector;
--> DROP EXTENSION
