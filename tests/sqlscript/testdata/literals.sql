-- Equal literals are each read as the type of their own place.
CREATE EXTENSION vector;
--> CREATE EXTENSION
CREATE TABLE items (whole vector(2), half halfvec(2), sparse sparsevec(2));
--> CREATE TABLE
INSERT INTO items VALUES ('[1,2]', '[1,2]', '{1:1}/2');
--> INSERT 0 1
SELECT '[1.0001]'::halfvec, '[1.0001]'::vector;
--> halfvec extension | vector extension
--> [1] | [1.0001]
SELECT half <-> '[1.0001,2]' AS half, whole <-> '[1.0001,2]' AS whole FROM items;
--> half float8 | whole float8
--> 0 | 0.00010001659393310547
SELECT whole <-> '[1.0001,2]' AS reranked
FROM (SELECT * FROM items ORDER BY whole::halfvec(2) <-> '[1.0001,2]' LIMIT 5) rough;
--> reranked float8
--> 0.00010001659393310547
SELECT whole <-> '[1,2]', sparse <-> '[1,2]' FROM items;
--> ERROR 22P02
SELECT DISTINCT half <-> '[1,3]' AS distance FROM items ORDER BY half <-> '[1,3]';
--> distance float8
--> 1

-- The fields of an interval column say what a bare number counts.
CREATE TABLE waits (id int, span interval hour DEFAULT '2');
--> CREATE TABLE
INSERT INTO waits VALUES (1, '3');
--> INSERT 0 1
INSERT INTO waits VALUES (2, '4'), (3, DEFAULT), (4, NULL);
--> INSERT 0 3
UPDATE waits SET span = '5' WHERE id = 4;
--> UPDATE 1
COPY waits FROM STDIN;
--< 5	6
--> COPY 1
SELECT id, span::text FROM waits;
--> id int4 | span text
--> 1 | 03:00:00
--> 2 | 04:00:00
--> 3 | 02:00:00
--> 4 | 05:00:00
--> 5 | 06:00:00
SELECT span::text FROM jsonb_to_record('{"span": "7"}') AS r (span interval hour);
--> span text
--> 07:00:00
