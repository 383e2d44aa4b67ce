CREATE TABLE l (n int);
--> CREATE TABLE
CREATE TABLE r (n numeric);
--> CREATE TABLE
INSERT INTO l VALUES (1), (1), (1), (2), (NULL), (NULL);
--> INSERT 0 6
INSERT INTO r VALUES (1), (1), (3), (NULL);
--> INSERT 0 4
SELECT n FROM l UNION SELECT n FROM r;
--> n numeric
--> 1
--> 2
--> 3
--> \N
SELECT n FROM l UNION ALL SELECT n FROM r ORDER BY n DESC LIMIT 4;
--> n numeric
--> \N
--> \N
--> \N
--> 3
TABLE l INTERSECT TABLE r;
--> n numeric
--> 1
--> \N
TABLE l INTERSECT ALL TABLE r;
--> n numeric
--> 1
--> 1
--> \N
TABLE l EXCEPT TABLE r;
--> n numeric
--> 2
TABLE l EXCEPT ALL TABLE r;
--> n numeric
--> 1
--> 2
--> \N
SELECT 9 UNION TABLE l INTERSECT TABLE r;
--> ?column? numeric
--> 1
--> 9
--> \N
(SELECT n FROM l ORDER BY n LIMIT 1) UNION ALL (SELECT n FROM r ORDER BY n DESC NULLS LAST LIMIT 1);
--> n numeric
--> 1
--> 3
SELECT '1', NULL, 'a'::varchar(2) UNION SELECT 2, NULL, 'b'::varchar(2);
--> ?column? int4 | ?column? text | varchar character varying(2)
--> 1 | \N | a
--> 2 | \N | b
VALUES (1, 'a'), (2.5, NULL), (NULL, 'c') ORDER BY 1 DESC LIMIT 2;
--> column1 numeric | column2 text
--> \N | c
--> 2.5 | \N
SELECT FROM l WHERE n = 2;
-->
--> SELECT 1

-- Common table expressions.
WITH a AS (SELECT DISTINCT n FROM l), b(m) AS (SELECT n + 1 FROM a) SELECT * FROM a JOIN b ON n = m;
--> n int4 | m int4
--> 2 | 2
WITH l AS (SELECT n * 10 AS n FROM l) SELECT max(n), (WITH l AS (SELECT 0 AS n) SELECT n FROM l) FROM l;
--> max int4 | n int4
--> 20 | 0
WITH once AS (SELECT random() AS x) SELECT a.x = b.x FROM once a, once b;
--> ?column? bool
--> t
WITH unused AS (SELECT 1 / (n - 1) FROM l) SELECT 1;
--> ?column? int4
--> 1
SELECT n, (WITH c AS MATERIALIZED (SELECT l.n + 1 AS m) SELECT m FROM c) FROM l;
--> n int4 | m int4
--> 1 | 2
--> 1 | 2
--> 1 | 2
--> 2 | 3
--> \N | \N
--> \N | \N
WITH RECURSIVE fib(a, b) AS (VALUES (0, 1) UNION ALL SELECT b, a + b FROM fib WHERE b < 30) SELECT array_agg(a) FROM fib;
--> array_agg _int4
--> {0,1,1,2,3,5,8,13,21}
WITH RECURSIVE endless(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM endless) SELECT n FROM endless LIMIT 3;
--> n int4
--> 1
--> 2
--> 3
WITH RECURSIVE edges(a, b) AS (VALUES (1, 2), (2, 3), (3, 1), (4, 5)), reach(n) AS (SELECT 1 UNION SELECT b FROM reach JOIN edges ON a = n) SELECT * FROM reach;
--> n int4
--> 1
--> 2
--> 3
WITH RECURSIVE paths(n, path) AS (SELECT 1, ARRAY[1] UNION ALL SELECT m, path || m FROM paths, generate_series(1, 3) m WHERE m <> ALL (path)) SELECT path FROM paths ORDER BY path;
--> path _int4
--> {1}
--> {1,2}
--> {1,2,3}
--> {1,3}
--> {1,3,2}
WITH RECURSIVE r(s) AS (SELECT 'a'::varchar(1) UNION ALL SELECT s || 'b' FROM r WHERE s = 'a') SELECT * FROM r;
--> ERROR 42804
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL (WITH w AS (SELECT n FROM r) SELECT n + 1 FROM w WHERE n < 3)) SELECT * FROM r;
--> n int4
--> 1
--> 2
--> 3
WITH whole AS (WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 3) TABLE r) SELECT (SELECT sum(n) FROM whole);
--> sum int8
--> 6
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL (WITH w AS (SELECT n FROM r) SELECT n + 1 FROM w WHERE n < 4 AND n IN (TABLE w))) SELECT * FROM r;
--! ERROR 0A000
