-- Each refusal changes nothing, and leaves the connection usable.
CREATE EXTENSION IF NOT EXISTS vector;
--> CREATE EXTENSION
CREATE TABLE items (id bigserial PRIMARY KEY, name text NOT NULL, embedding vector(3));
--> CREATE TABLE
CREATE INDEX ON items USING hnsw (embedding vector_l2_ops);
--> CREATE INDEX
INSERT INTO items (name, embedding) VALUES ('a', '[1,2,3]'), ('b', '[4,5,6]');
--> INSERT 0 2
INSERT INTO items VALUES (10, 'fine', '[1,1,1]'), (11, 'short', '[1,2]');
--> ERROR 22000
INSERT INTO items VALUES (10, 'fine', '[1,1,1]'), (11, 'nan', '[1,2,NaN]');
--> ERROR 22000
INSERT INTO items VALUES (10, 'fine', '[1,1,1]'), (11, 'malformed', '[1,2,,3]');
--> ERROR 22P02
INSERT INTO items VALUES (10, 'fine', '[1,1,1]'), (1, 'duplicate', '[1,2,3]');
--> ERROR 23505
INSERT INTO items VALUES (10, 'fine', '[1,1,1]'), (11, NULL, '[1,2,3]');
--> ERROR 23502
UPDATE items SET embedding = CASE id WHEN 1 THEN '[0,0,0]'::vector ELSE '[0]' END;
--> ERROR 22000
DELETE FROM items WHERE 1 / (2 - id) = 1;
--> ERROR 22012
COPY items FROM STDIN;
--< 10	fine	[1,1,1]
--< 11	short	[1]
--> ERROR 22000
SELECT id FROM items ORDER BY embedding <-> '[1,2]' LIMIT 1;
--> ERROR 22000
SELECT * FROM items ORDER BY embedding <-> '[0,0,0]' LIMIT 5;
--> id int8 | name text | embedding extension(3)
--> 1 | a | [1,2,3]
--> 2 | b | [4,5,6]

-- Syntax and names.
SELEC 1;
--> ERROR 42601
SELECT (1;
--> ERROR 42601
SELECT * FROM nowhere;
--> ERROR 42P01
SELECT * FROM nowhere.items;
--> ERROR 42P01
SELECT nothing FROM items;
--> ERROR 42703
SELECT other.id FROM items;
--> ERROR 42P01
SELECT items.id FROM items i;
--> ERROR 42P01
SELECT id FROM items a, items b;
--> ERROR 42702
SELECT 1 FROM items, items;
--> ERROR 42712
SELECT *;
--> ERROR 42601
SELECT nothing(1);
--> ERROR 42883
SELECT 1::nothing;
--> ERROR 42704
SELECT name + 1 FROM items;
--> ERROR 42883
SELECT 1 FROM items a, (SELECT a.id) b;
--> ERROR 42P01
SELECT * FROM items i(a, b, c, d);
--> ERROR 42P10
SELECT * FROM items a JOIN items b USING (nothing);
--> ERROR 42703
SELECT 1 FROM items a RIGHT JOIN LATERAL (SELECT a.id) b ON true;
--> ERROR 42P10
WITH a AS (SELECT 1), a AS (SELECT 2) SELECT 1;
--> ERROR 42712
SHOW nothing;
--> ERROR 42704
SET nothing = 1;
--> ERROR 42704
SET statement_timeout = 'soon';
--> ERROR 22023

-- Types.
SELECT 1 FROM items WHERE id;
--> ERROR 42804
SELECT 1 UNION SELECT 'a'::text;
--> ERROR 42804
SELECT 1 UNION SELECT 1, 2;
--> ERROR 42601
SELECT CASE WHEN true THEN 1 ELSE true END;
--> ERROR 42804
SELECT true::date;
--> ERROR 42846
SELECT ARRAY[];
--> ERROR 42P18
SELECT ARRAY[[1], [1, 2]];
--> ERROR 2202E
SELECT (1)[1];
--> ERROR 42804
SELECT 1 = ANY (1);
--> ERROR 42809
SELECT (1, 2) = (1, 2, 3);
--> ERROR 42601
SELECT '{}'::json FROM items GROUP BY 1;
--> ERROR 42883
SELECT '{}'::json FROM items ORDER BY 1;
--> ERROR 42883
VALUES (1), (1, 2);
--> ERROR 42601
INSERT INTO items (id, name) VALUES (true, 'a');
--> ERROR 42804
INSERT INTO items (id) VALUES (1, 2);
--> ERROR 42601
INSERT INTO items (id, name) VALUES (1);
--> ERROR 42601
INSERT INTO items (id, id) VALUES (1, 2);
--> ERROR 42701
INSERT INTO items (nothing) VALUES (1);
--> ERROR 42703
UPDATE items SET id = 1, id = 2;
--> ERROR 42601
SELECT DEFAULT;
--> ERROR 42601

-- Clauses in the wrong place.
SELECT name, count(*) FROM items;
--> ERROR 42803
SELECT id FROM items GROUP BY name;
--> ERROR 42803
SELECT 1 FROM items WHERE count(*) > 0;
--> ERROR 42803
SELECT max(count(*)) FROM items;
--> ERROR 42803
SELECT 1 FROM items GROUP BY count(*);
--> ERROR 42803
SELECT (SELECT id) FROM items GROUP BY name;
--> ERROR 42803
SELECT 1 FROM items WHERE rank() OVER () = 1;
--> ERROR 42P20
SELECT rank();
--> ERROR 42809
SELECT abs(1) OVER ();
--> ERROR 42809
SELECT abs(DISTINCT 1);
--> ERROR 42809
SELECT rank() OVER w;
--> ERROR 42704
SELECT 1 FROM items WHERE generate_series(1, 2) = 1;
--> ERROR 0A000
SELECT id FROM items ORDER BY 2;
--> ERROR 42P10
SELECT id AS x, name AS x FROM items ORDER BY x;
--> ERROR 42702
SELECT DISTINCT name FROM items ORDER BY id;
--> ERROR 42P10
SELECT DISTINCT ON (name) id FROM items ORDER BY id;
--> ERROR 42P10
SELECT 1 UNION SELECT 2 ORDER BY 1 + 1;
--> ERROR 0A000
SELECT 1 LIMIT -1;
--> ERROR 2201W
SELECT 1 OFFSET -1;
--> ERROR 2201X
SELECT 1 FROM items LIMIT id;
--> ERROR 42P10
SELECT (SELECT id FROM items);
--> ERROR 21000
SELECT (SELECT 1, 2);
--> ERROR 42601
SELECT 1 IN (SELECT 1, 2);
--> ERROR 42601
SELECT count(*) FROM items FOR UPDATE;
--> ERROR 0A000
WITH RECURSIVE r AS (SELECT * FROM r) SELECT * FROM r;
--> ERROR 42P19
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 0.5 FROM r) SELECT * FROM r LIMIT 1;
--> ERROR 42804
UPDATE items SET id = max(id);
--> ERROR 42803

-- Values are bounded in size and depth.
SELECT ROW(ROW(ROW(ROW(ROW(ROW(ROW(ROW(ROW(ROW(ROW(ROW('a b'))))))))))));
--! ERROR 54001
SELECT cardinality(ARRAY[s, s, s, s, s, s, s, s, s, s, s, s, s, s]) FROM repeat('a', 10000000) s;
--! ERROR 54000
SELECT repeat('a', 1000000000);
--! ERROR 54000
WITH RECURSIVE r(j) AS (SELECT (repeat('[', 1995) || repeat(']', 1995))::jsonb UNION ALL SELECT jsonb_set('[]', '{0}', j) FROM r) SELECT count(*) FROM r;
--! ERROR 54001

-- What yisql lacks is refused, never ignored.
SELECT * FROM items TABLESAMPLE system (50);
--! ERROR 0A000
CREATE TABLE parts (id int) PARTITION BY RANGE (id);
--! ERROR 0A000
CREATE TRIGGER t BEFORE UPDATE ON items FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();
--! ERROR 0A000
CREATE FUNCTION f() RETURNS int LANGUAGE plpython3u AS 'return 1';
--! ERROR 0A000
LISTEN news;
--! ERROR 0A000
SELECT count(*) FROM items;
--> count int8
--> 2
