-- A session has no temporary schema until it needs one.
SELECT pg_my_temp_schema(), current_schemas(true);
--> pg_my_temp_schema oid | current_schemas _name
--> 0 | {pg_catalog,public}
SELECT * FROM pg_temp.t;
--> ERROR 42P01
DROP TABLE pg_temp.t;
--> ERROR 3F000
DROP TABLE IF EXISTS pg_temp.t;
--> DROP TABLE
DISCARD TEMP;
--> DISCARD TEMP
BEGIN;
--> BEGIN
CREATE TEMP TABLE t (a int);
--> CREATE TABLE
ROLLBACK;
--> ROLLBACK
SELECT pg_my_temp_schema();
--> pg_my_temp_schema oid
--> 0

-- A temporary table hides a lasting one.
CREATE TABLE t (a text PRIMARY KEY);
--> CREATE TABLE
INSERT INTO t VALUES ('lasting');
--> INSERT 0 1
PREPARE which AS SELECT a FROM t;
--> PREPARE
EXECUTE which;
--> a text
--> lasting
CREATE TEMPORARY TABLE t (a text PRIMARY KEY, n serial, i int GENERATED ALWAYS AS IDENTITY);
--> CREATE TABLE
INSERT INTO t VALUES ('temporary');
--> INSERT 0 1
EXECUTE which;
--> a text
--> temporary
SELECT * FROM public.t, pg_temp.t AS u;
--> a text | a text | n int4 | i int4
--> lasting | temporary | 1 | 1
SELECT 't'::regclass::text, 'public.t'::regclass::text, 'pg_temp.t'::regclass::text, to_regclass('pg_temp.nothing');
--> text text | text text | text text | to_regclass regclass
--> t | public.t | t | \N
SELECT relname, relkind, relpersistence, pg_table_is_visible(oid) FROM pg_class WHERE relnamespace = pg_my_temp_schema();
--> relname name | relkind char | relpersistence char | pg_table_is_visible bool
--> t | r | t | t
--> t_i_seq | S | t | t
--> t_n_seq | S | t | t
--> t_pkey | i | t | t
SELECT table_type FROM information_schema.tables WHERE table_name = 't';
--> table_type varchar
--> BASE TABLE
--> LOCAL TEMPORARY
SELECT (current_schemas(true))[1] LIKE 'pg\_temp\_%', current_schemas(false), current_schema(), pg_is_other_temp_schema(pg_my_temp_schema());
--> ?column? bool | current_schemas _name | current_schema name | pg_is_other_temp_schema bool
--> t | {public} | public | f
SELECT pg_get_indexdef('pg_temp.t_pkey'::regclass), pg_get_indexdef('pg_temp.t_pkey'::regclass, 0, true);
--> pg_get_indexdef text | pg_get_indexdef text
--> CREATE UNIQUE INDEX t_pkey ON pg_temp.t USING btree (a) | CREATE UNIQUE INDEX t_pkey ON t USING btree (a)
SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = 't'::regclass;
--> pg_get_expr text
--> nextval('t_n_seq'::regclass)
SET search_path = public, pg_temp;
--> SET
EXECUTE which;
--> a text
--> lasting
SET search_path = pg_temp, public;
--> SET
CREATE TABLE by_path (a int);
--> CREATE TABLE
SELECT relpersistence FROM pg_class WHERE relname = 'by_path';
--> relpersistence char
--> t
RESET search_path;
--> RESET
CREATE TEMP TABLE t (a int);
--> ERROR 42P07
CREATE TEMP TABLE IF NOT EXISTS t (a int);
--> CREATE TABLE
CREATE TEMP TABLE pg_class (mine int);
--> CREATE TABLE
SELECT * FROM pg_class;
--> mine int4
DROP TABLE pg_class;
--> DROP TABLE
ALTER TABLE t ADD b int DEFAULT 3, DROP i;
--> ALTER TABLE
CREATE INDEX ON t (lower(a));
--> CREATE INDEX
ALTER TABLE t RENAME TO renamed;
--> ALTER TABLE
SELECT * FROM renamed;
--> a text | n int4 | b int4
--> temporary | 1 | 3
EXECUTE which;
--> a text
--> lasting
TRUNCATE renamed;
--> TRUNCATE TABLE
COPY renamed (a) FROM STDIN;
--< copied
--> COPY 1
SELECT * FROM renamed;
--> a text | n int4 | b int4
--> copied | 2 | 3

-- Where it may not go.
CREATE TEMP TABLE public.u (a int);
--> ERROR 42P16
CREATE UNLOGGED TABLE pg_temp.u (a int);
--> ERROR 42P16
CREATE TABLE u (a int) ON COMMIT DROP;
--> ERROR 42P16
CREATE TABLE u ON COMMIT PRESERVE ROWS AS SELECT 1;
--> ERROR 42P16
ALTER TABLE renamed SET SCHEMA public;
--> ERROR 0A000
ALTER TABLE t SET SCHEMA pg_temp;
--> ERROR 0A000
CREATE TABLE u (a text REFERENCES renamed);
--> ERROR 42P16
CREATE TEMP TABLE u (a text REFERENCES t);
--> ERROR 42P16
CREATE TEMP TABLE u (a text REFERENCES renamed ON DELETE CASCADE);
--> CREATE TABLE
INSERT INTO u VALUES ('absent');
--> ERROR 23503
CREATE SCHEMA pg_temp;
--> ERROR 42939
DROP SCHEMA pg_temp;
--> ERROR 3F000

-- Other ways to make one.
CREATE TABLE pg_temp.named (a int);
--> CREATE TABLE
CREATE LOCAL TEMP TABLE alike (LIKE t INCLUDING ALL);
--> CREATE TABLE
CREATE GLOBAL TEMPORARY TABLE made AS SELECT 1 AS one;
--> SELECT 1
SELECT 2 AS two INTO TEMP selected;
--> SELECT 1
CREATE TEMP SEQUENCE counter START 5;
--> CREATE SEQUENCE
SELECT nextval('counter'), nextval('pg_temp.counter'), one, two FROM made, selected;
--> nextval int8 | nextval int8 | one int4 | two int4
--> 5 | 6 | 1 | 2

-- A view of a temporary table is temporary.
CREATE VIEW implied AS SELECT one FROM made;
--> CREATE VIEW
CREATE VIEW public.refused AS SELECT one FROM made;
--> ERROR 42P16
CREATE TEMP VIEW said AS SELECT a FROM t;
--> CREATE VIEW
CREATE OR REPLACE TEMP VIEW said AS SELECT a, 1 AS b FROM t;
--> CREATE VIEW
SELECT relname, relpersistence FROM pg_class WHERE relname IN ('implied', 'said', 'counter', 'named', 'alike_pkey');
--> relname name | relpersistence char
--> alike_pkey | t
--> counter | t
--> implied | t
--> named | t
--> said | t
SELECT pg_get_viewdef('implied'), * FROM implied, said;
--> pg_get_viewdef text | one int4 | a text | b int4
--> ' SELECT made.one\n   FROM made;' | 1 | lasting | 1
DROP TABLE t;
--> ERROR 2BP01

-- A temporary function is found only under its schema's name.
CREATE FUNCTION pg_temp.twice(n int) RETURNS int LANGUAGE sql AS 'SELECT 2 * n';
--> CREATE FUNCTION
CREATE FUNCTION pg_temp.lower(text) RETURNS text LANGUAGE sql AS $$SELECT 'planted'$$;
--> CREATE FUNCTION
SELECT pg_temp.twice(2), lower('A'), pg_temp.lower('A');
--> twice int4 | lower text | lower text
--> 4 | a | planted
SELECT twice(2);
--> ERROR 42883
SET search_path = pg_temp, pg_catalog, public;
--> SET
SELECT lower('A');
--> lower text
--> a
SELECT twice(2);
--> ERROR 42883
RESET search_path;
--> RESET
SELECT pg_function_is_visible(oid) FROM pg_proc WHERE proname = 'twice';
--> pg_function_is_visible bool
--> f
DROP FUNCTION twice(int);
--> ERROR 42883
CREATE VIEW doubled AS SELECT pg_temp.twice(4);
--> CREATE VIEW
SELECT pg_get_viewdef('doubled'), * FROM doubled;
--> pg_get_viewdef text | twice int4
--> ' SELECT pg_temp.twice(4) AS twice;' | 8
CREATE FUNCTION count_made() RETURNS bigint LANGUAGE sql AS 'SELECT count(*) FROM made';
--> CREATE FUNCTION
CREATE FUNCTION count_pinned() RETURNS bigint LANGUAGE sql SET search_path = public AS 'SELECT count(*) FROM made';
--> CREATE FUNCTION
SELECT count_made(), count_pinned();
--> count_made int8 | count_pinned int8
--> 1 | 1

-- Its rows may change in a read-only transaction.
BEGIN READ ONLY;
--> BEGIN
INSERT INTO made VALUES (nextval('counter'));
--> INSERT 0 1
UPDATE made SET one = one + 1;
--> UPDATE 2
COPY made FROM STDIN;
--< 9
--> COPY 1
DELETE FROM made WHERE one = 2 RETURNING one;
--> one int4
--> 2
--> DELETE 1
SELECT one FROM made FOR UPDATE;
--> one int4
--> 8
--> 9
CREATE TEMP TABLE no (a int);
--> ERROR 25006
ROLLBACK;
--> ROLLBACK

-- ON COMMIT.
CREATE TEMP TABLE gone (a int) ON COMMIT DROP;
--> CREATE TABLE
SELECT * FROM gone;
--> ERROR 42P01
CREATE TEMP TABLE emptied (a int PRIMARY KEY) ON COMMIT DELETE ROWS;
--> CREATE TABLE
INSERT INTO emptied VALUES (1);
--> INSERT 0 1
SELECT * FROM emptied;
--> a int4
BEGIN;
--> BEGIN
CREATE TEMP TABLE gone ON COMMIT DROP AS SELECT 1 AS a;
--> SELECT 1
CREATE VIEW over_gone AS SELECT a FROM gone;
--> CREATE VIEW
CREATE TEMP TABLE kept ON COMMIT PRESERVE ROWS AS SELECT 1 AS a;
--> SELECT 1
INSERT INTO emptied VALUES (1), (2);
--> INSERT 0 2
SAVEPOINT s;
--> SAVEPOINT
DROP TABLE emptied;
--> DROP TABLE
ROLLBACK TO s;
--> ROLLBACK
DECLARE held CURSOR WITH HOLD FOR SELECT a FROM emptied UNION ALL SELECT a FROM gone ORDER BY 1;
--> DECLARE CURSOR
COMMIT;
--> COMMIT
FETCH ALL FROM held;
--> a int4
--> 1
--> 1
--> 2
--> FETCH 3
CLOSE held;
--> CLOSE CURSOR
SELECT to_regclass('gone'), to_regclass('over_gone'), (SELECT count(*) FROM emptied), (SELECT count(*) FROM kept);
--> to_regclass regclass | to_regclass regclass | count int8 | count int8
--> \N | \N | 0 | 1
INSERT INTO emptied VALUES (1);
--> INSERT 0 1
CREATE TEMP TABLE child (a int REFERENCES emptied);
--> ERROR 0A000
CREATE TEMP TABLE child (a int REFERENCES emptied DEFERRABLE INITIALLY DEFERRED) ON COMMIT DELETE ROWS;
--> CREATE TABLE
BEGIN;
--> BEGIN
INSERT INTO child VALUES (7);
--> INSERT 0 1
COMMIT;
--> ERROR 23503
BEGIN;
--> BEGIN
INSERT INTO child VALUES (7);
--> INSERT 0 1
INSERT INTO emptied VALUES (7);
--> INSERT 0 1
COMMIT;
--> COMMIT
SELECT count(*) FROM child;
--> count int8
--> 0

-- DISCARD takes what depends on them too, and can be rolled back.
BEGIN;
--> BEGIN
DISCARD TEMP;
--> DISCARD TEMP
SELECT to_regclass('made');
--> to_regclass regclass
--> \N
ROLLBACK;
--> ROLLBACK
SELECT count(*) FROM made;
--> count int8
--> 1
DISCARD TEMPORARY;
--> DISCARD TEMP
SELECT count(*), pg_my_temp_schema() <> 0, to_regclass('doubled') FROM pg_class WHERE relnamespace = pg_my_temp_schema();
--> count int8 | ?column? bool | to_regclass regclass
--> 0 | t | \N
SELECT pg_temp.twice(2);
--> ERROR 42883
CREATE TEMP TABLE again (a int);
--> CREATE TABLE
DISCARD ALL;
--> DISCARD ALL
SELECT * FROM again;
--> ERROR 42P01
SELECT * FROM t;
--> a text
--> lasting

-- Snapshots, as far as one session can tell.
SELECT pg_export_snapshot() ~ '^[0-9A-F]{8}-[0-9A-F]{8}-1$';
--> ?column? bool
--> t
BEGIN;
--> BEGIN
SET TRANSACTION SNAPSHOT '00000003-0000001B-1';
--> ERROR 0A000
ROLLBACK;
--> ROLLBACK
BEGIN ISOLATION LEVEL REPEATABLE READ;
--> BEGIN
SET TRANSACTION SNAPSHOT 'nonsense';
--> ERROR 22023
ROLLBACK;
--> ROLLBACK
BEGIN ISOLATION LEVEL REPEATABLE READ;
--> BEGIN
SELECT 1;
--> ?column? int4
--> 1
SET TRANSACTION SNAPSHOT '00000003-0000001B-1';
--> ERROR 25001
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
SAVEPOINT s;
--> SAVEPOINT
SELECT pg_export_snapshot();
--> ERROR 25001
ROLLBACK;
--> ROLLBACK

-- Templates, as far as one database can tell.
SELECT datname, datistemplate, datallowconn FROM pg_database WHERE datname IN ('template0', 'template1');
--> datname name | datistemplate bool | datallowconn bool
--> template0 | t | f
--> template1 | t | t
CREATE DATABASE never TEMPLATE nowhere;
--> ERROR 3D000
CREATE DATABASE never IS_TEMPLATE maybe;
--> ERROR 42601
CREATE DATABASE template1;
--> ERROR 42P04
DROP DATABASE template0;
--> ERROR 42809
