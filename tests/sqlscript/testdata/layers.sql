-- Subqueries dissolve into the query around them. These are the places where that must not show.
CREATE TABLE a (id int PRIMARY KEY, x int, j json, list int[]);
--> CREATE TABLE
CREATE TABLE b (id int PRIMARY KEY, a int, y numeric);
--> CREATE TABLE
CREATE INDEX ON b (a);
--> CREATE INDEX
INSERT INTO a VALUES (1, 10, '{"k": 1}', '{1,2}'), (2, NULL, NULL, '{3}'), (3, 10, '[]', '{4,5}');
--> INSERT 0 3
INSERT INTO b VALUES (1, 1, 1.5), (2, 1, 2.5), (3, 3, NULL), (4, NULL, 4);
--> INSERT 0 4
SELECT a.id, q.* FROM a LEFT JOIN (SELECT a, 1 AS one, coalesce(y, 0) AS z FROM b) q ON q.a = a.id;
--> id int4 | a int4 | one int4 | z numeric
--> 1 | 1 | 1 | 1.5
--> 1 | 1 | 1 | 2.5
--> 2 | \N | \N | \N
--> 3 | 3 | 1 | 0
SELECT a.id, q.* FROM a LEFT JOIN LATERAL (SELECT a.x, count(*) FROM b WHERE b.a = a.id HAVING count(*) > 0) q ON true;
--> id int4 | x int4 | count int8
--> 1 | 10 | 2
--> 2 | \N | \N
--> 3 | 10 | 1
SELECT a.id, a.j, count(b.*), json_agg(b ORDER BY b.id) FROM a LEFT JOIN b ON b.a = a.id GROUP BY a.id;
--> id int4 | j json | count int8 | json_agg json
--> 1 | {"k": 1} | 2 | [{"id":1,"a":1,"y":1.5}, \n {"id":2,"a":1,"y":2.5}]
--> 2 | \N | 0 | [null]
--> 3 | [] | 1 | [{"id":3,"a":3,"y":null}]
SELECT x + 1, x + 1 > ALL (SELECT id FROM b) FROM a GROUP BY x + 1;
--> ?column? int4 | ?column? bool
--> 11 | t
--> \N | \N
SELECT * FROM (SELECT 6 / (id - 1) AS q FROM a WHERE id <> 1) s WHERE q > 3;
--> q int4
--> 6
SELECT * FROM (SELECT count(*) FROM a) s WHERE false;
--> count int8
SELECT count(*) FROM (SELECT random() AS r FROM generate_series(1, 100)) s WHERE r = r;
--> count int8
--> 100
SELECT count(DISTINCT r) FROM (SELECT random() AS r) s, generate_series(1, 5);
--> count int8
--> 1
SELECT count(DISTINCT r) FROM generate_series(1, 5) g, LATERAL (SELECT random() + g * 0 AS r) s;
--> count int8
--> 5
SELECT (r).id FROM (SELECT b AS r FROM b WHERE id = 1 UNION ALL SELECT b FROM b WHERE id = 2) s;
--> id int4
--> 1
--> 2
SELECT DISTINCT ON (x) x, unnest(list) FROM a ORDER BY x, id DESC;
--> x int4 | unnest int4
--> 10 | 4
--> 10 | 5
--> \N | 3
SELECT unnest(list) % 2, count(*) FROM a GROUP BY 1;
--> ?column? int4 | count int8
--> 0 | 2
--> 1 | 3
WITH RECURSIVE second AS (SELECT id + 1 AS id FROM a), a AS (SELECT 100 AS id) SELECT * FROM second;
--> id int4
--> 101
WITH RECURSIVE p AS (SELECT * FROM q), q AS (SELECT * FROM p) SELECT * FROM p;
--> ERROR 0A000
