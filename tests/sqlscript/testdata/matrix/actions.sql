-- Rows.
SELECT count(*) FROM app.t;
--> [2] select grantor delegate owner heir reader bypass super
SELECT id FROM app.t WHERE id = 1 FOR UPDATE;
--> [1] grantor owner heir super
SELECT (SELECT max(v) FROM app.t);
--> [2] select grantor delegate owner heir reader bypass super
COPY app.t TO STDOUT;
--> [1	1, 2	2, COPY 2] select grantor delegate owner heir reader bypass super
COPY app.t FROM STDIN;
--< 3	3
--> [COPY 1] insert grantor owner heir writer super
INSERT INTO app.t VALUES (3, 3);
--> [INSERT 0 1] insert grantor owner heir writer super
INSERT INTO app.t VALUES (3, 3) RETURNING id;
--> [3, INSERT 0 1] grantor owner heir super
INSERT INTO app.t VALUES (1, 3) ON CONFLICT DO NOTHING;
--> [INSERT 0 0] insert grantor owner heir writer super
INSERT INTO app.t VALUES (1, 3) ON CONFLICT (id) DO NOTHING;
--> [INSERT 0 0] grantor owner heir super
INSERT INTO app.t VALUES (1, 3) ON CONFLICT (id) DO UPDATE SET v = 4;
--> [INSERT 0 1] grantor owner heir super
UPDATE app.t SET v = 3;
--> [UPDATE 2] update grantor owner heir writer super
UPDATE app.t SET v = v + 1;
--> [UPDATE 2] grantor owner heir super
DELETE FROM app.t;
--> [DELETE 2] delete owner heir writer super
DELETE FROM app.t WHERE id = 1;
--> [DELETE 1] owner heir super
WITH gone AS (DELETE FROM app.t) SELECT 1;
--> [1] delete owner heir writer super
TRUNCATE app.t;
--> [TRUNCATE TABLE] other owner heir super
TRUNCATE app.parent CASCADE;
--> [TRUNCATE TABLE] owner heir super
DELETE FROM app.parent;
--> [DELETE 1] delete owner heir writer super
INSERT INTO app.child VALUES (1);
--> [INSERT 0 1] insert owner heir writer super
LOCK app.t IN ACCESS SHARE MODE;
--> [LOCK TABLE] select grantor delegate owner heir reader bypass super
LOCK app.t IN ROW EXCLUSIVE MODE;
--> [LOCK TABLE] insert update delete other grantor owner heir writer super
LOCK app.t;
--> [LOCK TABLE] update delete other grantor owner heir writer super
LOCK app.invoked IN ACCESS SHARE MODE;
--> [LOCK TABLE] select grantor delegate owner heir reader bypass super
CREATE TEMP VIEW mine AS TABLE app.t; LOCK mine;
--> [LOCK TABLE] update delete other grantor owner heir writer super

-- Sequences.
SELECT nextval('app.s') > 0;
--> [t] insert update owner heir writer super
SELECT setval('app.s', 5);
--> [5] update owner heir writer super
SELECT last_value > 0 FROM app.s;
--> [t] select owner heir reader super
INSERT INTO app.counted (v) VALUES (1);
--> [INSERT 0 1] owner heir writer super
INSERT INTO app.numbered (v) VALUES (1);
--> [INSERT 0 1] insert owner heir writer super
ALTER SEQUENCE app.s RESTART;
--> [ALTER SEQUENCE] owner heir super
-- Unlike in PostgreSQL, a superuser may link a sequence to another's table, as it always could.
CREATE SEQUENCE app.mine OWNED BY app.t.v;
--! [CREATE SEQUENCE] owner super
--! [ERROR 55000] other heir schema

-- Views and functions.
TABLE app.shown;
--> [1] nobody select insert update delete other grantor delegate owner heir aloof schema dbowner reader writer bypass manager super
SELECT count(*) FROM app.invoked;
--> [2] select grantor delegate owner heir reader bypass super
SELECT count(*) FROM app.wrapped;
--> [2] select grantor delegate owner heir reader bypass super
TABLE app.calling;
--> [2] select grantor delegate owner heir reader bypass super
SELECT count(*) FROM app.kept;
--> [2] select owner heir reader bypass super
REFRESH MATERIALIZED VIEW app.kept;
--> [REFRESH MATERIALIZED VIEW] owner heir super
SELECT app.peek();
--> [2] select grantor delegate owner heir reader bypass super
SELECT app.secret();
--> [42] other owner heir super
SELECT * FROM app.secret();
--> [42] other owner heir super
CREATE TEMP VIEW mine AS TABLE app.t; SELECT count(*) FROM mine;
--> [2] select grantor delegate owner heir reader bypass super
CREATE TEMP TABLE mine AS TABLE app.t;
--> [SELECT 2] select grantor delegate owner heir reader bypass super
CREATE TEMP TABLE mine (LIKE app.t);
--> [CREATE TABLE] select grantor delegate owner heir reader bypass super
CREATE TEMP TABLE mine AS SELECT 1 AS n; ALTER TABLE mine ADD seen bigint DEFAULT app.peek();
--> [ALTER TABLE] select grantor delegate owner heir reader bypass super
CREATE TEMP TABLE mine AS SELECT 1 AS n; ALTER TABLE mine ADD CHECK (n < app.peek());
--> [ALTER TABLE] select grantor delegate owner heir reader bypass super
CREATE TEMP TABLE mine AS SELECT 1 AS n; ALTER TABLE mine ALTER n TYPE bigint USING app.peek();
--> [ALTER TABLE] select grantor delegate owner heir reader bypass super
CREATE TEMP TABLE mine (n int CHECK (n < app.secret())); INSERT INTO mine VALUES (1);
--> [INSERT 0 1] other owner heir super

-- Routines, triggers and types.
SELECT app.trusted();
--> [@owner1] nobody select insert update delete other grantor delegate owner heir aloof schema dbowner reader writer bypass manager super
SELECT app.guarded();
--> [2] other owner heir super
SELECT app.switch();
--> all are refused
CREATE TEMP TABLE mine AS SELECT 1 AS n; ALTER TABLE mine ADD seen bigint DEFAULT app.guarded();
--> [ALTER TABLE] other owner heir super
CALL app.wipe();
--> [CALL] delete owner heir writer super
DO 'BEGIN PERFORM FROM app.t; END';
--> [DO] select grantor delegate owner heir reader bypass super
DO 'BEGIN EXECUTE ''TRUNCATE app.t''; END';
--> [DO] other owner heir super
REVOKE ALL ON ALL FUNCTIONS IN SCHEMA closed FROM PUBLIC; SELECT has_function_privilege('@manager', 'closed.one()', 'EXECUTE');
--> [f] owner heir super
--> [t] reader writer
REVOKE ALL ON PROCEDURE app.wipe FROM PUBLIC; SELECT has_function_privilege('@manager', 'app.wipe()', 'EXECUTE');
--> [f] owner heir super
--> [t] nobody select insert update delete other grantor delegate aloof schema dbowner reader writer bypass manager
ALTER FUNCTION app.peek SECURITY DEFINER;
--> [ALTER FUNCTION] owner heir super
CREATE FUNCTION pg_temp.mine() RETURNS int LEAKPROOF RETURN 1;
--> [CREATE FUNCTION] super
CREATE FUNCTION pg_temp.mine() RETURNS int SET session_replication_role = replica RETURN 1;
--> [CREATE FUNCTION] super
DROP PROCEDURE app.wipe;
--> [DROP PROCEDURE] owner heir schema super
CREATE TRIGGER mine BEFORE INSERT ON app.t FOR EACH ROW EXECUTE FUNCTION app.stamp();
--> [CREATE TRIGGER] other owner heir super
CREATE TRIGGER mine BEFORE INSERT ON app.t FOR EACH ROW EXECUTE FUNCTION app.audit();
--> [CREATE TRIGGER] owner heir super
ALTER TRIGGER audit ON app.t RENAME TO mine;
--> [ALTER TRIGGER] owner heir super
ALTER TABLE app.t DISABLE TRIGGER audit;
--> [ALTER TABLE] owner heir super
ALTER TABLE app.child DISABLE TRIGGER ALL;
--> [ALTER TABLE] super
DROP TRIGGER audit ON app.t;
--> [DROP TRIGGER] owner heir super
CREATE MATERIALIZED VIEW app.mine AS TABLE app.t;
--> [SELECT 2] owner heir super
CREATE TYPE app.mine AS ENUM ();
--> [CREATE TYPE] other owner heir schema super
ALTER TYPE app.mood ADD VALUE 'cross';
--> [ALTER TYPE] owner heir super
ALTER TYPE app.mood RENAME TO mine;
--> [ALTER TYPE] owner heir super
ALTER TYPE app.mood OWNER TO @heir;
--> [ALTER TYPE] heir super
DROP TYPE app.mood;
--> [DROP TYPE] owner heir schema super
ALTER DOMAIN closed.digit SET NOT NULL;
--> [ALTER DOMAIN] owner heir super
SELECT 1::closed.digit;
--> [1] owner heir reader writer super
INSERT INTO app.digits DEFAULT VALUES;
--> [INSERT 0 1] insert owner heir writer super

-- Schemas.
TABLE closed.t;
--> [1] owner heir reader writer super
SELECT closed.one();
--> [1] owner heir reader writer super
SET LOCAL search_path = closed, app; SELECT current_schemas(false);
--> [{app}] nobody select insert update delete other grantor delegate aloof schema dbowner bypass manager
--> [{closed,app}] owner heir reader writer super
CREATE TABLE app.mine ();
--> [CREATE TABLE] other owner heir schema super
CREATE TABLE closed.mine ();
--> [CREATE TABLE] owner heir super
CREATE TABLE public.mine ();
--> [CREATE TABLE] dbowner super
CREATE FUNCTION app.mine() RETURNS int RETURN 1;
--> [CREATE FUNCTION] other owner heir schema super
CREATE SCHEMA mine;
--> [CREATE SCHEMA] dbowner super
CREATE SCHEMA mine AUTHORIZATION @owner;
--> [CREATE SCHEMA] super
ALTER SCHEMA closed RENAME TO mine;
--> [ALTER SCHEMA] super
ALTER SCHEMA closed OWNER TO @heir;
--> [ALTER SCHEMA] super
DROP SCHEMA closed CASCADE;
--> [DROP SCHEMA] owner heir super
COMMENT ON SCHEMA app IS 'mine';
--> [COMMENT] schema super

-- What only an owner may do.
ALTER TABLE app.t ADD w int;
--> [ALTER TABLE] owner heir super
ALTER TABLE app.t RENAME TO u;
--> [ALTER TABLE] owner heir super
ALTER TABLE app.t RENAME v TO w;
--> [ALTER TABLE] owner heir super
ALTER TABLE app.t DROP CONSTRAINT positive;
--> [ALTER TABLE] owner heir super
ALTER TABLE app.t SET SCHEMA closed;
--> [ERROR 42P07] owner heir super
ALTER TABLE app.t SET SCHEMA public;
--> [ALTER TABLE] super
ALTER TABLE app.t OWNER TO @heir;
--> [ALTER TABLE] heir super
ALTER TABLE app.t OWNER TO @other;
--> [ALTER TABLE] super
ALTER TABLE app.t ENABLE ROW LEVEL SECURITY;
--> [ALTER TABLE] owner heir super
ALTER INDEX app.t_v RENAME TO t_w;
--> [ALTER INDEX] owner heir super
ALTER VIEW app.invoked RESET (security_invoker);
--> [ALTER VIEW] owner heir super
ALTER FUNCTION app.peek RENAME TO poke;
--> [ALTER FUNCTION] owner heir super
CREATE INDEX ON app.t (v);
--> [CREATE INDEX] owner heir super
CREATE TABLE app.mine (id int REFERENCES app.t);
--> [CREATE TABLE] other owner heir super
CREATE OR REPLACE VIEW app.calling AS SELECT 0::bigint AS peek;
--> [CREATE VIEW] owner heir super
CREATE OR REPLACE FUNCTION app.secret() RETURNS int RETURN 1;
--> [CREATE FUNCTION] owner heir super
CREATE POLICY mine ON app.notes USING (true);
--> [CREATE POLICY] owner heir super
ALTER POLICY own ON app.notes USING (true);
--> [ALTER POLICY] owner heir super
DROP POLICY own ON app.notes;
--> [DROP POLICY] owner heir super
COMMENT ON TABLE app.t IS 'mine';
--> [COMMENT] owner heir super
COMMENT ON POLICY own ON app.notes IS 'mine';
--> [COMMENT] owner heir super
REINDEX TABLE app.t;
--> [REINDEX] owner heir super
REINDEX INDEX app.t_v;
--> [REINDEX] owner heir super
DROP TABLE app.counted;
--> [DROP TABLE] owner heir schema super
DROP INDEX app.t_v;
--> [DROP INDEX] owner heir schema super
DROP VIEW app.shown;
--> [DROP VIEW] owner heir schema super
DROP MATERIALIZED VIEW app.kept;
--> [DROP MATERIALIZED VIEW] owner heir schema super
DROP SEQUENCE app.s;
--> [DROP SEQUENCE] owner heir schema super
DROP FUNCTION app.secret;
--> [DROP FUNCTION] owner heir schema super

-- Databases and extensions.
CREATE EXTENSION "uuid-ossp";
--> [CREATE EXTENSION] dbowner super
CREATE EXTENSION IF NOT EXISTS pgcrypto;
--> [CREATE EXTENSION] nobody select insert update delete other grantor delegate owner heir aloof schema dbowner reader writer bypass manager super
DROP EXTENSION pgcrypto;
--> [DROP EXTENSION] super
ALTER DATABASE @@ SET search_path = app;
--> [ALTER DATABASE] dbowner super
ALTER DATABASE @@ OWNER TO @nobody;
--> [ALTER DATABASE] super
COMMENT ON DATABASE @@ IS 'mine';
--> [COMMENT] dbowner super
SET LOCAL session_replication_role = replica;
--> [SET] super

-- Grants.
GRANT SELECT ON app.t TO @manager; SELECT has_table_privilege('@manager', 'app.t', 'SELECT');
--> [f] select insert update delete other delegate reader writer bypass
--> [t] grantor owner heir super
GRANT ALL ON app.t TO @manager; SELECT has_table_privilege('@manager', 'app.t', 'DELETE');
--> [f] select insert update delete other grantor delegate reader writer bypass
--> [t] owner heir super
REVOKE SELECT ON app.t FROM @delegate; SELECT has_table_privilege('@delegate', 'app.t', 'SELECT');
--> [f] grantor
--> [t] select insert update delete other delegate owner heir reader writer bypass super
REVOKE SELECT ON app.t FROM @grantor;
--> [ERROR 2BP01] owner heir super
--> [REVOKE] select insert update delete other grantor delegate reader writer bypass
REVOKE SELECT ON app.t FROM @grantor CASCADE; SELECT has_table_privilege('@delegate', 'app.t', 'SELECT');
--> [f] owner heir super
--> [t] select insert update delete other grantor delegate reader writer bypass
GRANT CREATE ON SCHEMA app TO @manager; SELECT has_schema_privilege('@manager', 'app', 'CREATE');
--> [f] nobody select insert update delete other grantor delegate owner heir aloof dbowner reader writer bypass manager
--> [t] schema super
GRANT CREATE ON DATABASE @@ TO @manager; SELECT has_database_privilege('@manager', '@@', 'CREATE');
--> [f] nobody select insert update delete other grantor delegate owner heir aloof schema reader writer bypass manager
--> [t] dbowner super
GRANT EXECUTE ON FUNCTION app.secret TO @manager; SELECT has_function_privilege('@manager', 'app.secret()', 'EXECUTE');
--> [f] other
--> [t] owner heir super
ALTER DEFAULT PRIVILEGES FOR ROLE @owner GRANT SELECT ON TABLES TO PUBLIC;
--> [ALTER DEFAULT PRIVILEGES] owner heir aloof super
REASSIGN OWNED BY @owner TO @heir;
--> [REASSIGN OWNED] super
DROP OWNED BY @owner;
--> [DROP OWNED] owner heir super
SELECT has_table_privilege('app.t', 'SELECT'), has_table_privilege('app.t', 'INSERT, DELETE'), has_table_privilege('app.t', 'UPDATE WITH GRANT OPTION');
--> [f | f | f] nobody update other aloof schema dbowner manager
--> [f | t | f] insert delete writer
--> [t | f | f] select delegate reader bypass
--> [t | t | t] grantor owner heir super
SELECT has_sequence_privilege('app.s', 'USAGE'), has_schema_privilege('closed', 'USAGE'), has_column_privilege('app.t', 'v', 'REFERENCES');
--> [f | f | f] nobody select update grantor delegate aloof schema dbowner bypass manager
--> [f | f | t] delete other
--> [f | t | f] reader writer
--> [t | f | f] insert
--> [t | t | t] owner heir super
SELECT pg_has_role('@owner', 'USAGE'), pg_has_role('@owner', 'MEMBER'), pg_has_role('pg_database_owner', 'USAGE'), pg_has_role('@nobody', 'MEMBER WITH ADMIN OPTION');
--> [f | f | f | f] nobody select insert update delete other delegate schema reader writer bypass manager
--> [f | f | f | t] grantor
--> [f | f | t | f] dbowner
--> [f | t | f | f] aloof
--> [t | t | f | f] owner heir
--> [t | t | t | t] super
SELECT count(*) FROM information_schema.tables WHERE table_schema IN ('app', 'closed');
--> [10] delete
--> [15] select insert update owner heir reader writer bypass super
--> [7] nobody aloof schema dbowner manager
--> [8] delegate
--> [9] other grantor
SELECT count(*) FROM information_schema.table_privileges WHERE table_schema IN ('app', 'closed');
--> [11] delete
--> [13] other
--> [14] grantor
--> [184] owner heir
--> [185] super
--> [21] select insert update bypass
--> [7] nobody aloof schema dbowner reader writer manager
--> [8] delegate
SELECT count(*) FROM information_schema.role_table_grants WHERE table_schema IN ('app', 'closed');
--> [0] nobody aloof schema dbowner reader writer manager
--> [1] delegate
--> [14] select insert update bypass
--> [184] owner heir
--> [185] super
--> [4] delete
--> [6] other
--> [7] grantor
SELECT count(*) FROM information_schema.schemata WHERE schema_name IN ('app', 'closed');
--> [1] nobody select insert update delete other grantor delegate aloof schema dbowner bypass manager
--> [2] owner heir reader writer super

-- Roles.
SET LOCAL ROLE @owner;
--> [SET] owner heir aloof super
SET LOCAL ROLE @super;
--> [SET] super
CREATE ROLE @new CREATEDB;
--> [CREATE ROLE] manager super
CREATE ROLE @new SUPERUSER;
--> [CREATE ROLE] super
CREATE ROLE @new BYPASSRLS;
--> [CREATE ROLE] super
CREATE ROLE @new IN ROLE @super;
--> [CREATE ROLE] super
ALTER ROLE @nobody PASSWORD 'secret';
--> [ALTER ROLE] nobody manager super
ALTER ROLE @nobody LOGIN;
--> [ALTER ROLE] manager super
ALTER ROLE @nobody BYPASSRLS;
--> [ALTER ROLE] super
ALTER ROLE @nobody SET search_path = app;
--> [ALTER ROLE] nobody manager super
ALTER ROLE @nobody RENAME TO @somebody;
--> [ALTER ROLE] manager super
--> [ERROR 0A000] nobody
ALTER ROLE @super PASSWORD 'secret';
--> [ALTER ROLE] super
ALTER ROLE @super SET search_path = app;
--> [ALTER ROLE] super
GRANT @nobody TO @other;
--> [GRANT ROLE] grantor manager super
GRANT @owner TO @other;
--> [GRANT ROLE] manager super
GRANT @super TO @other;
--> [GRANT ROLE] super
GRANT @heir TO @owner;
--> [ERROR 0LP01] manager super
REVOKE @owner FROM @heir;
--> [REVOKE ROLE] manager super
COMMENT ON ROLE @nobody IS 'mine';
--> [COMMENT] manager super
DROP ROLE @heir;
--> [DROP ROLE] manager super
DROP ROLE @select;
--> [ERROR 2BP01] manager super
DROP ROLE @super;
--> [ERROR 55006] super

-- Row security.
SELECT string_agg(body, '' ORDER BY id) FROM app.notes;
--> [\N] reader
--> [a] select
--> [abcde] owner heir bypass super
--> [d] grantor
SELECT count(*) FROM app.forced;
--> [0] select reader
--> [1] owner heir
--> [5] bypass super
SELECT count(*) FROM app.all_notes;
--> [5] nobody select insert update delete other grantor delegate owner heir aloof schema dbowner reader writer bypass manager super
SELECT count(*) FROM app.all_forced;
--> [1] nobody select insert update delete other grantor delegate owner heir aloof schema dbowner reader writer bypass manager super
SELECT row_security_active('app.notes'), row_security_active('app.forced');
--> [f | f] bypass super
--> [f | t] owner heir
--> [t | t] nobody select insert update delete other grantor delegate aloof schema dbowner reader writer manager
SET LOCAL row_security = off; SELECT count(*) FROM app.notes;
--> [5] owner heir bypass super
COPY app.notes (id) TO STDOUT;
--> [1, 2, 3, 4, 5, COPY 5] owner heir bypass super
--> [1, COPY 1] select
--> [4, COPY 1] grantor
--> [COPY 0] reader
COPY app.notes (id) FROM STDIN;
--< 9
--> [COPY 1] owner heir super
--> [ERROR 0A000] insert grantor writer
INSERT INTO app.notes VALUES (9, current_user);
--> [INSERT 0 1] insert grantor owner heir writer super
INSERT INTO app.notes VALUES (9, 'another');
--> [INSERT 0 1] owner heir super
INSERT INTO app.notes VALUES (4, current_user) ON CONFLICT (id) DO UPDATE SET body = 'z';
--> [INSERT 0 1] grantor owner heir super
INSERT INTO app.notes VALUES (5, current_user) ON CONFLICT (id) DO UPDATE SET author = current_user;
--> [INSERT 0 1] owner heir super
UPDATE app.notes SET body = 'z';
--> [UPDATE 0] writer
--> [UPDATE 1] update grantor
--> [UPDATE 5] owner heir super
UPDATE app.notes SET author = 'another';
--> [UPDATE 0] writer
--> [UPDATE 5] owner heir super
DELETE FROM app.notes;
--> [DELETE 0] writer
--> [DELETE 1] delete
--> [DELETE 5] owner heir super
SELECT count(*) FROM (SELECT FROM app.notes FOR SHARE) locked;
--> [1] grantor
--> [5] owner heir super
