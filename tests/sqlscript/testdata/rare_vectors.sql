CREATE EXTENSION vector;
--> CREATE EXTENSION
ALTER EXTENSION vector UPDATE;
--> ALTER EXTENSION
ALTER EXTENSION vector UPDATE TO '99';
--> ERROR 22023

-- The steps of avg, which pgvector lets anyone call.
SELECT vector_accum('{0}', '[1,2]'), vector_accum('{2,1,1}', '[1,2]'), vector_avg('{2,3,5}'), vector_avg('{0}');
--> vector_accum _float8 | vector_accum _float8 | vector_avg extension | vector_avg extension
--> {1,1,2} | {3,2,3} | [1.5,2.5] | \N
SELECT halfvec_accum('{0}', '[1,2]'), halfvec_avg('{2,3,5}');
--> halfvec_accum _float8 | halfvec_avg extension
--> {1,1,2} | [1.5,2.5]
SELECT vector_combine('{1,1,2}', '{2,3,4}'), vector_combine('{0}', '{1,5}'), vector_combine('{1,5}', '{0}');
--> vector_combine _float8 | vector_combine _float8 | vector_combine _float8
--> {3,4,6} | {1,5} | {1,5}
SELECT vector_accum('{1,1}', '[1,2]');
--> ERROR 22000
SELECT vector_combine('{1,1,2}', '{1,1}');
--> ERROR 22000
SELECT vector_avg('{{1},{2}}');
--> ERROR XX000
SELECT vector_avg('{1,NULL}');
--> ERROR XX000
SELECT vector_avg('{}');
--> ERROR XX000

-- An index on an expression follows its inputs, and not the other columns.
CREATE TABLE points (id int PRIMARY KEY, x real, y real, note text);
--> CREATE TABLE
CREATE INDEX ON points USING hnsw ((ARRAY[x, y]::vector(2)) vector_l2_ops);
--> CREATE INDEX
INSERT INTO points VALUES (1, 0, 0), (2, 5, 5), (3, 9, 9);
--> INSERT 0 3
SET enable_seqscan = off;
--> SET
UPDATE points SET note = 'same' WHERE id = 1;
--> UPDATE 1
UPDATE points SET x = x WHERE id = 2;
--> UPDATE 1
UPDATE points SET x = 1, y = 1 WHERE id = 3;
--> UPDATE 1
SELECT id FROM points ORDER BY ARRAY[x, y]::vector(2) <-> '[2,2]' LIMIT 5;
--> id int4
--> 3
--> 1
--> 2

-- So does a partial index, when only its condition changes.
CREATE TABLE notes (id int PRIMARY KEY, shown bool, v vector(2));
--> CREATE TABLE
CREATE INDEX ON notes USING hnsw (v vector_l2_ops) WHERE shown;
--> CREATE INDEX
INSERT INTO notes VALUES (1, true, '[1,1]'), (2, false, '[2,2]'), (3, true, '[3,3]');
--> INSERT 0 3
UPDATE notes SET shown = id > 1;
--> UPDATE 3
SELECT id FROM notes WHERE shown ORDER BY v <-> '[0,0]' LIMIT 5;
--> id int4
--> 2
--> 3

CREATE SCHEMA extensions;
--> CREATE SCHEMA
ALTER EXTENSION vector SET SCHEMA extensions;
--> ALTER EXTENSION
SELECT id, pg_typeof(v) FROM notes WHERE shown ORDER BY v OPERATOR(extensions.<->) '[9,9]' LIMIT 1;
--> id int4 | pg_typeof regtype
--> 3 | extensions.vector
