-- LOCK of a view locks what its text selects from, and so on down.
CREATE TABLE a (n int);
--> CREATE TABLE
CREATE TABLE b (n int);
--> CREATE TABLE
CREATE TABLE called (n int);
--> CREATE TABLE
CREATE TABLE named (n int);
--> CREATE TABLE
CREATE FUNCTION calls() RETURNS bigint LANGUAGE sql AS 'SELECT count(*) FROM called';
--> CREATE FUNCTION
CREATE VIEW lower_view AS SELECT count(*) FROM a;
--> CREATE VIEW
CREATE VIEW upper_view AS SELECT calls(), 'named'::regclass FROM lower_view WHERE EXISTS (SELECT FROM b);
--> CREATE VIEW
BEGIN;
--> BEGIN
LOCK upper_view IN SHARE MODE;
--> LOCK TABLE
LOCK lower_view NOWAIT;
--> LOCK TABLE
SELECT relname, mode FROM pg_locks JOIN pg_class c ON c.oid = relation WHERE pid = pg_backend_pid() AND mode <> 'AccessShareLock' ORDER BY 1, 2;
--> relname name | mode text
--> a | AccessExclusiveLock
--> a | ShareLock
--> b | ShareLock
--> lower_view | AccessExclusiveLock
--> lower_view | ShareLock
--> upper_view | ShareLock
COMMIT;
--> COMMIT
