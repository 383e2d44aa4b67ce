-- BM25 in pg_textsearch's spelling, and indexes on sparsevec. PostgreSQL has neither.
CREATE TABLE docs (id int PRIMARY KEY, lang text, title varchar(40), content text);
--! CREATE TABLE
INSERT INTO docs VALUES (1, 'en', 'Refunds', 'Our refund policy: refunds take five days.'), (2, 'en', 'Shipping', 'The shipping policy'), (3, 'de', 'Versand', 'Die Häuser'), (4, 'en', 'Empty', ''), (5, 'en', NULL, NULL);
--! INSERT 0 5
SELECT id FROM docs ORDER BY content <@> 'refund' LIMIT 2;
--! ERROR 42704
CREATE INDEX ON docs USING bm25 (content);
--! ERROR 22023
CREATE INDEX ON docs USING bm25 (content) WITH (text_config = 'klingon');
--! ERROR 42704
CREATE INDEX ON docs USING bm25 (content) WITH (text_config = 'english', k1 = 0);
--! ERROR 22023
CREATE INDEX ON docs USING bm25 (content) WITH (text_config = 'english', b = 'NaN');
--! ERROR 22023
CREATE INDEX ON docs USING bm25 (id) WITH (text_config = 'english');
--! ERROR 42704
CREATE INDEX ON docs USING bm25 (title, content) WITH (text_config = 'english');
--! ERROR 0A000
CREATE UNIQUE INDEX ON docs USING bm25 (content) WITH (text_config = 'english');
--! ERROR 0A000
CREATE VIEW early AS SELECT id FROM docs ORDER BY content <@> 'refund' LIMIT 2;
--! CREATE VIEW
CREATE INDEX docs_bm25 ON docs USING bm25 (content) WITH (text_config = 'english', k1 = 1.2, b = 0.75);
--! CREATE INDEX
SELECT * FROM early;
--! id int4
--! 1
SELECT pg_get_viewdef('early') LIKE '%regclass%' AS names_the_index;
--! names_the_index bool
--! f
SELECT pg_get_indexdef('docs_bm25'::regclass);
--! pg_get_indexdef text
--! CREATE INDEX docs_bm25 ON public.docs USING bm25 (content) WITH (text_config=english, k1='1.2', b='0.75')
SELECT id, round((content <@> 'refund policy')::numeric, 4) AS score FROM docs ORDER BY content <@> 'refund policy' LIMIT 10;
--! id int4 | score numeric
--! 1 | -1.6285
--! 2 | -0.7549
SELECT id, round((content <@> 'refund policy')::numeric, 4) AS score FROM docs ORDER BY score, id;
--! id int4 | score numeric
--! 1 | -1.6285
--! 2 | -0.7549
--! 3 | 0.0000
--! 4 | 0.0000
--! 5 | \N
SELECT id FROM docs ORDER BY content <@> 'the' LIMIT 10;
--! id int4
SELECT count(*) FROM (SELECT id FROM docs ORDER BY content <@> NULL LIMIT 10) s;
--! count int8
--! 0
SELECT id FROM docs ORDER BY content <@> to_bm25query('shipping', 'docs_bm25') LIMIT 10;
--! id int4
--! 2
SELECT id FROM docs ORDER BY content <@> to_bm25query('shipping') LIMIT 10;
--! id int4
--! 2
SELECT id FROM docs ORDER BY content <@> 'docs_bm25:shipping'::bm25query LIMIT 10;
--! id int4
--! 2
SELECT id FROM (SELECT * FROM docs) d ORDER BY -(d.content <@> 'policy') DESC LIMIT 10;
--! id int4
--! 2
--! 1
SELECT id FROM docs WHERE content <@> 'refund policy' < -1;
--! id int4
--! 1
SELECT q, id FROM (VALUES ('refunded'), ('ships')) v (q), LATERAL (SELECT id FROM docs ORDER BY content <@> q LIMIT 3) best ORDER BY 1;
--! q text | id int4
--! refunded | 1
--! ships | 2
SELECT to_bm25query('a b', 'docs_bm25')::text, to_bm25query('a b')::text AS plain, to_bm25query('a') = to_bm25query('a') AS same;
--! to_bm25query text | plain text | same bool
--! docs_bm25:a b | a b | t
SELECT round(('a refund' <@> to_bm25query('refund', 'docs_bm25'))::numeric, 4);
--! round numeric
--! -1.5956
SELECT 'a' <@> 'a';
--! ERROR 42704
SELECT to_bm25query('a', 'nowhere');
--! ERROR 42704
SELECT content <@> to_bm25query('a', 'docs_pkey') FROM docs;
--! ERROR 42809
CREATE INDEX german ON docs USING bm25 (content) WITH (text_config = german) WHERE lang = 'de';
--! CREATE INDEX
SELECT id FROM docs WHERE lang = 'de' ORDER BY content <@> to_bm25query('Haus', 'german') LIMIT 10;
--! id int4
--! 3
SELECT id FROM docs WHERE lang = 'de' ORDER BY content <@> 'Haus' LIMIT 10;
--! id int4
PREPARE named (text, text) AS SELECT id FROM docs ORDER BY content <@> to_bm25query($1, $2) LIMIT 10;
--! PREPARE
EXECUTE named('Haus', 'german');
--! id int4
--! 3
EXECUTE named('refund', 'docs_bm25');
--! id int4
--! 1
CREATE INDEX CONCURRENTLY ON docs USING bm25 (title) WITH (text_config = 'english');
--! CREATE INDEX
SELECT id FROM docs ORDER BY title <@> 'refund' LIMIT 10;
--! id int4
--! 1
CREATE INDEX ON docs USING bm25 ((title || ' ' || content)) WITH (text_config = 'simple');
--! CREATE INDEX
SELECT id FROM docs ORDER BY (title || ' ' || content) <@> 'versand' LIMIT 10;
--! id int4
--! 3
ALTER INDEX docs_bm25 SET (b = 0);
--! ALTER INDEX
SELECT id, round((content <@> 'policy')::numeric, 4) AS score FROM docs ORDER BY content <@> 'policy' LIMIT 10;
--! id int4 | score numeric
--! 1 | -0.6931
--! 2 | -0.6931
ALTER INDEX docs_bm25 SET (text_config = 'simple');
--! ERROR 0A000
ALTER TABLE docs ALTER title TYPE text;
--! ALTER TABLE
REINDEX TABLE docs;
--! REINDEX
SELECT id FROM docs ORDER BY title <@> 'refund' LIMIT 10;
--! id int4
--! 1
CREATE INDEX ON docs ((content <@> 'a'));
--! ERROR 42P17
CREATE EXTENSION pg_textsearch;
--! CREATE EXTENSION
TRUNCATE docs;
--! TRUNCATE TABLE
SELECT id FROM docs ORDER BY content <@> 'refund' LIMIT 10;
--! id int4
SELECT 'refund' <@> to_bm25query('refund', 'docs_bm25') < 0 AS scores;
--! scores bool
--! t
CREATE EXTENSION IF NOT EXISTS vector;
--! CREATE EXTENSION
CREATE TABLE sparse (id int, s sparsevec(2000));
--! CREATE TABLE
CREATE INDEX ON sparse USING hnsw (s sparsevec_ip_ops, id);
--! ERROR 0A000
CREATE INDEX ON sparse USING hnsw (s sparsevec_ip_ops) WITH (m = 16, ef_construction = 64);
--! CREATE INDEX
INSERT INTO sparse VALUES (1, '{1:1}/2000'), (2, '{1:-1}/2000'), (3, '{2:5}/2000'), (4, NULL);
--! INSERT 0 4
SELECT id, s <#> '{1:2}/2000' AS distance FROM sparse ORDER BY 2 LIMIT 10;
--! id int4 | distance float8
--! 1 | -2
--! 3 | -0
--! 2 | 2
SELECT id FROM sparse ORDER BY s <#> '{1:2}/3' LIMIT 10;
--! ERROR 22000
INSERT INTO sparse VALUES (5, array_fill(1, ARRAY[2000])::vector::sparsevec);
--! ERROR 54000
INSERT INTO docs VALUES (1, 'en', 'a', 'refund refund'), (2, 'de', 'b', 'a refund policy');
--! INSERT 0 2
ALTER TABLE docs ENABLE ROW LEVEL SECURITY;
--! ALTER TABLE
CREATE POLICY german ON docs USING (lang = 'de');
--! CREATE POLICY
CREATE ROLE bm25_reader;
--! CREATE ROLE
GRANT SELECT ON docs TO bm25_reader;
--! GRANT
SET ROLE bm25_reader;
--! SET
SELECT id, round((content <@> 'refund')::numeric, 4) AS score FROM docs ORDER BY content <@> 'refund' LIMIT 1;
--! id int4 | score numeric
--! 2 | -0.1823
RESET ROLE;
--! RESET
DROP TABLE docs CASCADE;
--! DROP TABLE
DROP ROLE bm25_reader;
--! DROP ROLE
