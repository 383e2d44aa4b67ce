CREATE TABLE t (id int PRIMARY KEY, a text, n int);
--> CREATE TABLE
CREATE TABLE u (id int, b text);
--> CREATE TABLE
INSERT INTO t VALUES (1, 'x', 5), (2, 'y', 6), (3, NULL, 6);
--> INSERT 0 3
INSERT INTO u VALUES (1, 'one'), (4, 'four');
--> INSERT 0 2

-- Views, and how they are printed.
CREATE VIEW whole AS SELECT * FROM t;
--> CREATE VIEW
CREATE VIEW plain (key) AS SELECT id AS k, upper(a), n + 1 AS next FROM t WHERE a <> 'z' AND n > 0 ORDER BY k DESC LIMIT 2;
--> CREATE VIEW
CREATE VIEW joined AS SELECT t.id, b FROM t LEFT JOIN u ON t.id = u.id;
--> CREATE VIEW
CREATE VIEW grouped AS SELECT n, count(*) FROM t GROUP BY n HAVING count(*) > 1;
--> CREATE VIEW
CREATE VIEW both_ids AS SELECT id FROM t UNION ALL SELECT id FROM u;
--> CREATE VIEW
CREATE VIEW stacked AS SELECT w.a FROM whole w WHERE EXISTS (SELECT FROM u WHERE u.id = w.id);
--> CREATE VIEW
CREATE VIEW natural_join AS SELECT * FROM t NATURAL FULL JOIN u;
--> CREATE VIEW
CREATE VIEW constants (x, y) AS VALUES (1, 'a'), (2, 'b');
--> CREATE VIEW
CREATE VIEW intricate AS WITH RECURSIVE r (i) AS (SELECT 1 UNION SELECT i + 1 FROM r WHERE i < 2)
  SELECT DISTINCT ON (i) i, -(-i) - (1 - 2) AS arithmetic, (i = 1) IS NOT TRUE AS test, CASE i WHEN 1 THEN 'a' ELSE 'b' END, (ARRAY[i, 7])[2] AS element,
    i NOT IN (2, 3) AS absent, i BETWEEN 2 AND 3 AS inside, 'ab' LIKE 'a_' AS alike, extract(year FROM date '2020-01-02') AS year, (-1)::text AS cast,
    row_number() OVER (ORDER BY i DESC), (SELECT string_agg(a, ',' ORDER BY a DESC) FILTER (WHERE id < 3) FROM t), g.*, nullif(i, 1), i = ANY (SELECT id FROM u) AS known
  FROM r, LATERAL generate_series(i, i) WITH ORDINALITY g (v, o) ORDER BY i;
--> CREATE VIEW
SELECT pg_get_viewdef('whole');
--> pg_get_viewdef text
--> ' SELECT t.id,\n    t.a,\n    t.n\n   FROM t;'
SELECT pg_get_viewdef('joined');
--> pg_get_viewdef text
--> ' SELECT t.id,\n    u.b\n   FROM (t\n     LEFT JOIN u ON ((t.id = u.id)));'
SELECT pg_get_viewdef('joined', true);
--> pg_get_viewdef text
--> ' SELECT t.id,\n    u.b\n   FROM t\n     LEFT JOIN u ON t.id = u.id;'
SELECT pg_get_viewdef('grouped');
--> pg_get_viewdef text
--> ' SELECT t.n,\n    count(*) AS count\n   FROM t\n  GROUP BY t.n\n HAVING (count(*) > 1);'
SELECT pg_get_viewdef('both_ids');
--> pg_get_viewdef text
--> ' SELECT t.id\n   FROM t\nUNION ALL\n SELECT u.id\n   FROM u;'
SELECT * FROM plain;
--> key int4 | upper text | next int4
--> 1 | X | 6
--> 2 | Y | 7
SELECT * FROM constants;
--> x int4 | y text
--> 1 | a
--> 2 | b
SELECT * FROM intricate;
--> i int4 | arithmetic int4 | test bool | case text | element int4 | absent bool | inside bool | alike bool | year numeric | cast text | row_number int8 | string_agg text | v int4 | o int8 | nullif int4 | known bool
--> 1 | 2 | f | a | 7 | t | f | t | 2020 | -1 | 2 | y,x | 1 | 1 | \N | t
--> 2 | 3 | t | b | 7 | f | t | t | 2020 | -1 | 1 | y,x | 2 | 1 | 2 | f
CREATE VIEW whole AS SELECT 1;
--> ERROR 42P07
CREATE VIEW v (a, b) AS SELECT 1;
--> ERROR 42601
CREATE VIEW v AS SELECT 1 AS a, 2 AS a;
--> ERROR 42701
CREATE VIEW v AS SELECT * FROM nothing;
--> ERROR 42P01
CREATE VIEW v AS SELECT nothing FROM t;
--> ERROR 42703
CREATE INDEX ON whole (id);
--> ERROR 42809

-- A view means the same after its tables have changed, and under any path.
ALTER TABLE t ADD b text DEFAULT 'late';
--> ALTER TABLE
ALTER TABLE u ADD a text, ADD n int;
--> ALTER TABLE
SELECT * FROM whole;
--> id int4 | a text | n int4
--> 1 | x | 5
--> 2 | y | 6
--> 3 | \N | 6
SELECT * FROM joined;
--> id int4 | b text
--> 1 | one
--> 2 | \N
--> 3 | \N
SELECT * FROM natural_join;
--> id int4 | a text | n int4 | b text
--> 1 | x | 5 | one
--> 2 | y | 6 | \N
--> 3 | \N | 6 | \N
--> 4 | \N | \N | four
CREATE SCHEMA s;
--> CREATE SCHEMA
CREATE TABLE s.t (id int);
--> CREATE TABLE
SET search_path = s, public;
--> SET
SELECT count(*) FROM whole;
--> count int8
--> 3
SELECT pg_get_viewdef('whole');
--> pg_get_viewdef text
--> ' SELECT t.id,\n    t.a,\n    t.n\n   FROM public.t;'
RESET search_path;
--> RESET
ALTER TABLE t RENAME a TO letter;
--> ALTER TABLE
ALTER TABLE t RENAME TO renamed;
--> ALTER TABLE
ALTER TABLE renamed SET SCHEMA s;
--> ALTER TABLE
ALTER VIEW whole RENAME a TO text;
--> ALTER VIEW
ALTER VIEW whole RENAME TO everything;
--> ALTER VIEW
ALTER VIEW plain RENAME key TO k2;
--> ALTER VIEW
SELECT * FROM everything;
--> id int4 | text text | n int4
--> 1 | x | 5
--> 2 | y | 6
--> 3 | \N | 6
SELECT * FROM stacked;
--> a text
--> x
SELECT * FROM plain;
--> k2 int4 | upper text | next int4
--> 1 | X | 6
--> 2 | Y | 7
SELECT * FROM natural_join;
--> id int4 | a text | n int4 | b text
--> 1 | x | 5 | one
--> 2 | y | 6 | \N
--> 3 | \N | 6 | \N
--> 4 | \N | \N | four
SELECT * FROM intricate;
--> i int4 | arithmetic int4 | test bool | case text | element int4 | absent bool | inside bool | alike bool | year numeric | cast text | row_number int8 | string_agg text | v int4 | o int8 | nullif int4 | known bool
--> 1 | 2 | f | a | 7 | t | f | t | 2020 | -1 | 2 | y,x | 1 | 1 | \N | t
--> 2 | 3 | t | b | 7 | f | t | t | 2020 | -1 | 1 | y,x | 2 | 1 | 2 | f
ALTER TABLE u RENAME id TO key;
--! ERROR 0A000

-- Replacing.
CREATE OR REPLACE VIEW grouped AS SELECT 1 AS n;
--> ERROR 42P16
CREATE OR REPLACE VIEW grouped AS SELECT 1 AS m, 2::bigint AS count;
--> ERROR 42P16
CREATE OR REPLACE VIEW grouped AS SELECT 1 AS n, 2 AS count;
--> ERROR 42P16
CREATE OR REPLACE VIEW grouped AS SELECT 1 AS n, 2::bigint AS count, 3 AS more;
--> CREATE VIEW
SELECT * FROM grouped;
--> n int4 | count int8 | more int4
--> 1 | 2 | 3
CREATE OR REPLACE VIEW u AS SELECT 1;
--> ERROR 42809
CREATE OR REPLACE VIEW grouped AS SELECT * FROM grouped;
--! ERROR 42P17

-- Dependencies.
DROP TABLE u;
--> ERROR 2BP01
DROP TABLE everything;
--> ERROR 42809
DROP VIEW u;
--> ERROR 42809
DROP VIEW everything;
--> ERROR 2BP01
DROP VIEW nothing;
--> ERROR 42P01
DROP VIEW IF EXISTS nothing, nowhere.nothing;
--> DROP VIEW
ALTER TABLE s.renamed ALTER n TYPE bigint;
--> ERROR 0A000
ALTER TABLE s.renamed DROP n;
--> ERROR 2BP01
ALTER TABLE s.renamed DROP b;
--> ALTER TABLE
ALTER TABLE s.renamed DROP n CASCADE;
--> ALTER TABLE
SELECT viewname FROM pg_views WHERE schemaname = 'public';
--> viewname name
--> both_ids
--> constants
--> grouped
--> intricate
--> joined
DROP SCHEMA s;
--> ERROR 2BP01
BEGIN;
--> BEGIN
DROP SCHEMA s CASCADE;
--> DROP SCHEMA
SELECT viewname FROM pg_views WHERE schemaname = 'public';
--> viewname name
--> constants
--> grouped
ROLLBACK;
--> ROLLBACK
DROP VIEW joined, both_ids;
--> DROP VIEW
CREATE SCHEMA s;
--> ERROR 42P06
CREATE SCHEMA IF NOT EXISTS s;
--> CREATE SCHEMA
CREATE SCHEMA pg_mine;
--> ERROR 42939
DROP SCHEMA nothing;
--> ERROR 3F000
SET search_path = nothing;
--> SET
CREATE TABLE homeless ();
--> ERROR 3F000
RESET search_path;
--> RESET

-- Sequences.
CREATE SEQUENCE up AS smallint START 32766;
--> CREATE SEQUENCE
SELECT nextval('up'), nextval('up');
--> nextval int8 | nextval int8
--> 32766 | 32767
SELECT nextval('up');
--> ERROR 2200H
ALTER SEQUENCE up AS integer;
--> ALTER SEQUENCE
SELECT nextval('up');
--> nextval int8
--> 32768
CREATE SEQUENCE down INCREMENT -2 MINVALUE -3 CYCLE;
--> CREATE SEQUENCE
SELECT nextval('down'), nextval('down'), nextval('down');
--> nextval int8 | nextval int8 | nextval int8
--> -1 | -3 | -1
SELECT sequencename, start_value, min_value, max_value, increment_by, cycle FROM pg_sequences;
--> sequencename name | start_value int8 | min_value int8 | max_value int8 | increment_by int8 | cycle bool
--> down | -1 | -3 | -1 | -2 | t
--> up | 32766 | 1 | 2147483647 | 1 | f
BEGIN;
--> BEGIN
ALTER SEQUENCE up RESTART WITH 5;
--> ALTER SEQUENCE
SELECT nextval('up');
--> nextval int8
--> 5
ROLLBACK;
--> ROLLBACK
SELECT nextval('up');
--> nextval int8
--> 32769
ALTER SEQUENCE up START 1 MAXVALUE 100;
--> ERROR 22023
CREATE SEQUENCE up;
--> ERROR 42P07
CREATE SEQUENCE IF NOT EXISTS up;
--> CREATE SEQUENCE
CREATE SEQUENCE bad INCREMENT 0;
--> ERROR 22023
CREATE SEQUENCE bad MINVALUE 5 MAXVALUE 5;
--> ERROR 22023
CREATE SEQUENCE bad START 0;
--> ERROR 22023
CREATE SEQUENCE bad AS text;
--> ERROR 22023
CREATE SEQUENCE bad AS smallint MAXVALUE 100000;
--> ERROR 22023
CREATE SEQUENCE bad CACHE 0;
--> ERROR 22023
CREATE SEQUENCE bad CYCLE NO CYCLE;
--> ERROR 42601
CREATE SEQUENCE bad OWNED BY u.nothing;
--> ERROR 42703
CREATE SEQUENCE bad OWNED BY s.t.id;
--> ERROR 55000
ALTER SEQUENCE u RESTART;
--> ERROR 42809
ALTER SEQUENCE up RESTART 0;
--> ERROR 22023
CREATE TABLE counted (id int DEFAULT nextval('up'), other int);
--> CREATE TABLE
CREATE VIEW ticket AS SELECT nextval('down');
--> CREATE VIEW
ALTER SEQUENCE down RENAME TO falling;
--> ALTER SEQUENCE
SELECT * FROM ticket;
--> nextval int8
--> -3
DROP SEQUENCE falling;
--> ERROR 2BP01
DROP SEQUENCE up;
--> ERROR 2BP01
DROP SEQUENCE up CASCADE;
--> DROP SEQUENCE
INSERT INTO counted DEFAULT VALUES RETURNING id;
--> id int4
--> \N
--> INSERT 0 1
ALTER SEQUENCE falling OWNED BY counted.other;
--> ALTER SEQUENCE
DROP TABLE counted;
--> ERROR 2BP01
DROP TABLE counted CASCADE;
--> DROP TABLE
SELECT to_regclass('falling'), to_regclass('ticket');
--> to_regclass regclass | to_regclass regclass
--> \N | \N

-- Functions.
CREATE FUNCTION twice(x int, y int DEFAULT 0) RETURNS int LANGUAGE sql IMMUTABLE PARALLEL SAFE AS 'SELECT x * 2 + y';
--> CREATE FUNCTION
CREATE FUNCTION twice(x text) RETURNS text IMMUTABLE RETURN x || x;
--> CREATE FUNCTION
CREATE FUNCTION listed(least_id int) RETURNS TABLE (id int, b text) LANGUAGE sql STABLE AS $$ SELECT id, b FROM u WHERE id >= least_id $$;
--> CREATE FUNCTION
CREATE FUNCTION rows_of_u() RETURNS SETOF u LANGUAGE sql AS 'SELECT * FROM u';
--> CREATE FUNCTION
CREATE FUNCTION pair(a int, OUT b int, OUT c text) BEGIN ATOMIC SELECT a, 'c'; END;
--> CREATE FUNCTION
SELECT twice(2), twice('a'::text), * FROM listed(2), pair(1);
--> twice int4 | twice text | id int4 | b text | b int4 | c text
--> 4 | aa | 4 | four | 1 | c
SELECT count(*) FROM rows_of_u();
--> count int8
--> 2
CREATE FUNCTION twice(text) RETURNS text RETURN '';
--> ERROR 42723
CREATE OR REPLACE FUNCTION twice(x text) RETURNS int RETURN 1;
--> ERROR 42P13
CREATE OR REPLACE FUNCTION twice(z text) RETURNS text RETURN z;
--> ERROR 42P13
CREATE OR REPLACE FUNCTION twice(x text) RETURNS text IMMUTABLE RETURN x || '+' || x;
--> CREATE FUNCTION
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELECT now()';
--> ERROR 42P13
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELECT 1 FROM nothing';
--> ERROR 42P01
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELEC';
--> ERROR 42601
CREATE FUNCTION bad() RETURNS nothing LANGUAGE sql AS 'SELECT 1';
--> ERROR 42704
CREATE FUNCTION bad() RETURNS int AS 'SELECT 1';
--> ERROR 42P13
CREATE FUNCTION bad(a int DEFAULT 1, b int) RETURNS int RETURN 1;
--> ERROR 42P13
CREATE FUNCTION bad(a int, a int) RETURNS int RETURN 1;
--> ERROR 42P13
CREATE FUNCTION bad() RETURNS int LANGUAGE plpython3u AS 'return 1';
--! ERROR 0A000
CREATE FUNCTION own_path() RETURNS text LANGUAGE sql SET search_path = s, public AS $$ SELECT count(*) || ' ' || 't'::regclass::oid::regclass FROM t $$;
--> CREATE FUNCTION
CREATE FUNCTION no_path() RETURNS bigint LANGUAGE sql SET search_path = '' AS 'SELECT count(*) FROM public.u';
--> CREATE FUNCTION
SELECT no_path(), left(own_path(), 1);
--> no_path int8 | left text
--> 2 | 0
SELECT pg_get_functiondef(oid), proconfig FROM pg_proc WHERE proname ~ '^(own|no)_path';
--> pg_get_functiondef text | proconfig _text
--> CREATE OR REPLACE FUNCTION public.no_path()\n RETURNS bigint\n LANGUAGE sql\n SET search_path TO ''\nAS $function$SELECT count(*) FROM public.u$function$\n | {"search_path=\"\""}
--> CREATE OR REPLACE FUNCTION public.own_path()\n RETURNS text\n LANGUAGE sql\n SET search_path TO 's', 'public'\nAS $function$ SELECT count(*) || ' ' || 't'::regclass::oid::regclass FROM t $function$\n | {"search_path=s, public"}
SET check_function_bodies = false;
--> SET
CREATE FUNCTION early() RETURNS int LANGUAGE sql AS 'SELECT 1 FROM nothing';
--> CREATE FUNCTION
RESET check_function_bodies;
--> RESET
CREATE TABLE f (a int CHECK (twice(a, 1) < 10), b text DEFAULT twice('d'::text));
--> CREATE TABLE
CREATE UNIQUE INDEX ON f (twice(b));
--> CREATE INDEX
CREATE VIEW doubled AS SELECT twice(a) FROM f;
--> CREATE VIEW
ALTER FUNCTION twice RENAME TO other;
--> ERROR 42725
ALTER FUNCTION twice(int, int) RENAME TO double;
--> ALTER FUNCTION
ALTER FUNCTION twice(text) SET SCHEMA s;
--> ALTER FUNCTION
ALTER FUNCTION double OWNER TO CURRENT_USER;
--> ALTER FUNCTION
INSERT INTO f (a) VALUES (5);
--> ERROR 23514
INSERT INTO f (a) VALUES (4) RETURNING *;
--> a int4 | b text
--> 4 | d+d
--> INSERT 0 1
INSERT INTO f (a) VALUES (3);
--> ERROR 23505
SELECT * FROM doubled;
--> twice int4
--> 8
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = 'f'::regclass;
--> pg_get_constraintdef text
--> CHECK ((double(a, 1) < 10))
SELECT indexdef FROM pg_indexes WHERE tablename = 'f';
--> indexdef text
--> CREATE UNIQUE INDEX f_twice_idx ON public.f USING btree (s.twice(b))
DROP FUNCTION double;
--> ERROR 2BP01
DROP FUNCTION double(int);
--> ERROR 42883
DROP FUNCTION IF EXISTS double(int), double(nothing);
--> DROP FUNCTION
DROP FUNCTION double, s.twice(text) CASCADE;
--> DROP FUNCTION
INSERT INTO f (a) VALUES (5) RETURNING *;
--> a int4 | b text
--> 5 | \N
--> INSERT 0 1
DROP TABLE u;
--> ERROR 2BP01
