-- SET CONSTRAINTS.
CREATE TABLE parents (id serial PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE children (parent int CONSTRAINT later REFERENCES parents DEFERRABLE, other int CONSTRAINT at_once REFERENCES parents);
--> CREATE TABLE
SELECT lastval();
--> ERROR 55000
BEGIN;
--> BEGIN
SET CONSTRAINTS later DEFERRED;
--> SET CONSTRAINTS
INSERT INTO children VALUES (1);
--> INSERT 0 1
INSERT INTO parents DEFAULT VALUES;
--> INSERT 0 1
SELECT lastval();
--> lastval int8
--> 1
SET CONSTRAINTS public.later IMMEDIATE;
--> SET CONSTRAINTS
COMMIT;
--> COMMIT
BEGIN;
--> BEGIN
SET CONSTRAINTS ALL DEFERRED;
--> SET CONSTRAINTS
INSERT INTO children VALUES (2);
--> INSERT 0 1
SAVEPOINT s;
--> SAVEPOINT
SET CONSTRAINTS ALL IMMEDIATE;
--> ERROR 23503
ROLLBACK TO s;
--> ROLLBACK
COMMIT;
--> ERROR 23503
INSERT INTO children VALUES (2);
--> ERROR 23503
BEGIN;
--> BEGIN
SAVEPOINT s;
--> SAVEPOINT
SET CONSTRAINTS later DEFERRED;
--> SET CONSTRAINTS
ROLLBACK TO s;
--> ROLLBACK
INSERT INTO children VALUES (2);
--> ERROR 23503
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
SET CONSTRAINTS ALL DEFERRED;
--> SET CONSTRAINTS
INSERT INTO children VALUES (1, 2);
--> ERROR 23503
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
SET CONSTRAINTS at_once DEFERRED;
--> ERROR 42809
ROLLBACK;
--> ROLLBACK
BEGIN;
--> BEGIN
SET CONSTRAINTS nonesuch DEFERRED;
--> ERROR 42704
ROLLBACK;
--> ROLLBACK
SELECT * FROM children;
--> parent int4 | other int4
--> 1 | \N

-- Row locks.
SELECT p.id FROM parents p LEFT JOIN children c ON c.parent = p.id FOR UPDATE OF p;
--> id int4
--> 1
SELECT p.id FROM parents p LEFT JOIN children c ON c.parent = p.id FOR UPDATE;
--> ERROR 0A000
SELECT id, g FROM parents, generate_series(1, 2) g FOR SHARE;
--> id int4 | g int4
--> 1 | 1
--> 1 | 2
SELECT id FROM parents, generate_series(1, 2) g FOR UPDATE OF g;
--> ERROR 0A000
SELECT id FROM parents FOR UPDATE OF public.parents;
--> ERROR 42601
SELECT id FROM parents FOR UPDATE OF children;
--> ERROR 42P01
SELECT DISTINCT id FROM parents FOR UPDATE;
--> ERROR 0A000
SELECT id FROM parents GROUP BY id FOR UPDATE;
--> ERROR 0A000
SELECT 1 FROM parents HAVING true FOR UPDATE;
--> ERROR 0A000
SELECT rank() OVER () FROM parents FOR UPDATE;
--> ERROR 0A000
SELECT generate_series(1, id) FROM parents FOR UPDATE;
--> ERROR 0A000

-- Settings and options.
SET TIME ZONE INTERVAL '-08:00' HOUR TO MINUTE;
--> SET
SELECT '2024-01-01 00:00Z'::timestamptz;
--> timestamptz timestamptz
--> 2023-12-31 16:00:00-08
SET timezone TO DEFAULT;
--> SET
SET application_name = 'a', 'b';
--> ERROR 22023
UNLISTEN *;
--> UNLISTEN
ALTER TABLE parents SET (autovacuum_vacuum_scale_factor = 0.05);
--> ALTER TABLE
SELECT reloptions FROM pg_class WHERE relname = 'parents';
--> reloptions _text
--> {autovacuum_vacuum_scale_factor=0.05}
ALTER TABLE parents SET (autovacuum_vacuum_scale_factor = 'much');
--> ERROR 22023
ALTER TABLE parents SET (fillfactor = 'full');
--> ERROR 22023
ALTER TABLE parents SET (autovacuum_enabled = 'maybe');
--> ERROR 22023
ALTER TABLE parents SET (fillfactor = 50, fillfactor = 60);
--> ERROR 22023

-- Names.
CREATE SCHEMA other;
--> CREATE SCHEMA
CREATE TABLE other.parents ();
--> CREATE TABLE
ALTER TABLE parents SET SCHEMA other;
--> ERROR 42P07
ALTER TABLE parents_pkey SET SCHEMA other;
--> ERROR 42809
ALTER TABLE IF EXISTS nonesuch SET SCHEMA other;
--> ALTER TABLE
SELECT FROM elsewhere.public.parents;
--> ERROR 0A000

-- Functions whose bodies do not fit their results.
CREATE FUNCTION f() RETURNS int LANGUAGE sql AS '';
--> ERROR 42P13
CREATE FUNCTION f() RETURNS int LANGUAGE sql AS 'DELETE FROM children';
--> ERROR 42P13
CREATE FUNCTION f() RETURNS int LANGUAGE sql AS 'SELECT 1, 2';
--> ERROR 42P13
CREATE FUNCTION f() RETURNS TABLE (a int, b int) LANGUAGE sql AS 'SELECT 1, 2, 3';
--> ERROR 42P13
CREATE FUNCTION f() RETURNS TABLE (a int, b int, c int) LANGUAGE sql AS 'SELECT 1, 2';
--> ERROR 42P13
CREATE FUNCTION f() RETURNS TABLE (a int, b int) LANGUAGE sql AS 'SELECT 1, now()';
--> ERROR 42P13
CREATE VIEW numbered AS SELECT id, id * 2 AS twice FROM parents;
--> CREATE VIEW
CREATE FUNCTION all_numbered() RETURNS SETOF numbered LANGUAGE sql AS 'SELECT * FROM numbered';
--> CREATE FUNCTION
SELECT * FROM all_numbered();
--> id int4 | twice int4
--> 1 | 2
SELECT pg_get_function_result('all_numbered'::regproc);
--> pg_get_function_result text
--> SETOF numbered
DROP VIEW numbered;
--> ERROR 2BP01
CREATE FUNCTION f() RETURNS SETOF parents_pkey LANGUAGE sql AS 'SELECT 1';
--> ERROR 42704
CREATE FUNCTION pair(OUT a int, OUT b text) LANGUAGE sql AS $$ SELECT ROW(1, 'x'::text) $$;
--> CREATE FUNCTION
SELECT * FROM pair();
--> a int4 | b text
--> 1 | x
CREATE FUNCTION up_to(n int) RETURNS SETOF int LANGUAGE sql AS 'SELECT generate_series(1, n)';
--> CREATE FUNCTION
SELECT id, up_to(id + 1) FROM parents;
--> id int4 | up_to int4
--> 1 | 1
--> 1 | 2
