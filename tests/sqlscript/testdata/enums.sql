CREATE TYPE mood AS ENUM ('sad', 'ok', 'happy');
--> CREATE TYPE
CREATE TYPE "Size" AS ENUM ('it''s', 'a,b', '');
--> CREATE TYPE
CREATE TYPE nothing AS ENUM ();
--> CREATE TYPE
CREATE TYPE mood AS ENUM ('x');
--> ERROR 42710
CREATE TYPE twice AS ENUM ('x', 'x');
--> ERROR 23505
CREATE TYPE long AS ENUM ('1234567890123456789012345678901234567890123456789012345678901234');
--> ERROR 42602
CREATE TABLE mood (a int);
--> ERROR 42710
CREATE TABLE IF NOT EXISTS mood (a int);
--> ERROR 42710
CREATE TABLE person (id int PRIMARY KEY, m mood NOT NULL DEFAULT 'ok', past mood[] DEFAULT '{sad}', CONSTRAINT cheerful CHECK (m <> 'sad' OR id < 10));
--> CREATE TABLE
CREATE TYPE person AS ENUM ('x');
--> ERROR 42710
INSERT INTO person VALUES (1, 'happy', '{ok,sad}'), (2, 'sad', ARRAY['happy']::mood[]), (3, DEFAULT, DEFAULT);
--> INSERT 0 3
INSERT INTO person VALUES (4, 'angry');
--> ERROR 22P02
INSERT INTO person VALUES (4, 'ok'::text);
--> ERROR 42804
INSERT INTO person VALUES (4, 1);
--> ERROR 42804
SELECT id, m::text, past::text, pg_typeof(m)::text FROM person ORDER BY m;
--> id int4 | m text | past text | pg_typeof text
--> 1 | happy | {ok,sad} | mood
--> 3 | ok | {sad} | mood
--> 2 | sad | {happy} | mood
SELECT min(m)::text, max(m)::text, array_agg(m ORDER BY m DESC)::text, count(DISTINCT m) FROM person;
--> min text | max text | array_agg text | count int8
--> sad | happy | {happy,ok,sad} | 3
SELECT id FROM person WHERE m > 'sad' AND m IN ('ok', 'happy') AND 'sad' = ANY (past) AND past && '{sad}' ORDER BY past;
--> id int4
--> 3
--> 1
SELECT 'ok'::mood = 'ok'::text;
--> ERROR 42883
SELECT 'ok'::mood = ''::"Size";
--> ERROR 42883
SELECT 'ok'::mood::"Size"::text;
--> ERROR 42846
SELECT 'ok'::mood::int;
--> ERROR 42846
SELECT mood('ok')::text, 'ok'::text::mood::text, greatest('sad'::mood, 'ok')::text, 'a' || 'ok'::mood, CASE WHEN true THEN 'ok' ELSE 'sad'::mood END::text, '{ok}'::text[]::mood[]::text;
--> mood text | text text | greatest text | ?column? text | text text | text text
--> ok | ok | ok | aok | ok | {ok}
SELECT to_json(p), to_jsonb(m), p::text FROM person p WHERE id = 1;
--> to_json json | to_jsonb jsonb | p text
--> {"id":1,"m":"happy","past":["ok","sad"]} | "happy" | (1,happy,"{ok,sad}")
SELECT m::text, past::text FROM json_populate_record(NULL::person, '{"m": "sad", "past": ["ok"]}');
--> m text | past text
--> sad | {ok}
SELECT m::text FROM (SELECT m FROM person UNION SELECT 'ok') s ORDER BY s.m;
--> m text
--> sad
--> ok
--> happy
SELECT enum_first(NULL::mood)::text, enum_last(NULL::mood)::text, enum_range(NULL::mood)::text, enum_range('ok'::mood, NULL)::text, enum_range('happy'::mood, 'sad')::text, enum_range(NULL::"Size")::text, enum_range(NULL::nothing)::text;
--> enum_first text | enum_last text | enum_range text | enum_range text | enum_range text | enum_range text | enum_range text
--> sad | happy | {sad,ok,happy} | {ok,happy} | {} | {it's,"a,b",""} | {}
SELECT enum_first(NULL::nothing)::text;
--> ERROR 55000
SELECT enum_range(1);
--> ERROR 42883
SELECT unnest(enum_range(NULL::mood))::text;
--> unnest text
--> sad
--> ok
--> happy

-- A new label takes its place among stored values and keys.
CREATE INDEX ON person (m);
--> CREATE INDEX
CREATE INDEX glad ON person (id) WHERE m = 'happy';
--> CREATE INDEX
CREATE INDEX ON person USING gin (past);
--> CREATE INDEX
CREATE INDEX ON person USING hash (m);
--> CREATE INDEX
CREATE INDEX ON person ((m::text));
--> ERROR 42P17
PREPARE feeling(mood) AS SELECT id FROM person WHERE m >= $1 ORDER BY m;
--> PREPARE
ALTER TYPE mood ADD VALUE 'meh' BEFORE 'ok';
--> ALTER TYPE
ALTER TYPE mood ADD VALUE 'fine' AFTER 'ok';
--> ALTER TYPE
ALTER TYPE mood ADD VALUE 'awful' BEFORE 'sad';
--> ALTER TYPE
ALTER TYPE mood ADD VALUE 'elated';
--> ALTER TYPE
ALTER TYPE mood ADD VALUE 'ok';
--> ERROR 42710
ALTER TYPE mood ADD VALUE IF NOT EXISTS 'ok';
--> ALTER TYPE
ALTER TYPE mood ADD VALUE 'x' AFTER 'missing';
--> ERROR 22023
ALTER TYPE person ADD VALUE 'x';
--> ERROR 42809
ALTER TYPE missing ADD VALUE 'x';
--> ERROR 42704
ALTER TYPE "Size" ADD VALUE 'before empty' BEFORE '';
--> ALTER TYPE
ALTER TYPE "Size" RENAME VALUE '' TO 'empty';
--> ALTER TYPE
ALTER TYPE nothing ADD VALUE '';
--> ALTER TYPE
SELECT enumtypid::regtype::text, enumsortorder, enumlabel FROM pg_enum ORDER BY 1, 2;
--> enumtypid text | enumsortorder float4 | enumlabel name
--> "Size" | 1 | it's
--> "Size" | 2 | a,b
--> "Size" | 2.5 | before empty
--> "Size" | 3 | empty
--> mood | 0 | awful
--> mood | 1 | sad
--> mood | 1.5 | meh
--> mood | 2 | ok
--> mood | 2.5 | fine
--> mood | 3 | happy
--> mood | 4 | elated
--> nothing | 1 | ''
INSERT INTO person (id, m) VALUES (4, 'meh'), (5, 'fine'), (6, 'awful'), (7, 'elated');
--> INSERT 0 4
SET enable_seqscan = off;
--> SET
EXECUTE feeling('meh');
--> id int4
--> 4
--> 3
--> 5
--> 1
--> 7
SELECT id FROM person WHERE past @> '{ok}';
--> id int4
--> 1
RESET enable_seqscan;
--> RESET
BEGIN;
--> BEGIN
ALTER TYPE mood ADD VALUE 'new';
--> ALTER TYPE
ALTER TYPE mood ADD VALUE 'newer';
--> ALTER TYPE
SELECT 'new'::mood::text;
--> ERROR 55P04
ROLLBACK;
--> ROLLBACK
SELECT 'new'::mood::text;
--> ERROR 22P02
BEGIN;
--> BEGIN
CREATE TYPE brief AS ENUM ('a');
--> CREATE TYPE
CREATE TABLE briefly (b brief DEFAULT 'a');
--> CREATE TABLE
INSERT INTO briefly DEFAULT VALUES RETURNING b::text;
--> b text
--> a
--> INSERT 0 1
ROLLBACK;
--> ROLLBACK
SELECT to_regtype('brief')::text;
--> to_regtype text
--> \N

-- Definitions follow a rename.
CREATE VIEW happy AS SELECT id, m FROM person WHERE m = 'happy' OR m = ANY ('{ok}') OR m::text = 'sad'::mood::text;
--> CREATE VIEW
CREATE VIEW listed AS SELECT m FROM person WHERE (m, id) = ('happy', 1) UNION SELECT 'ok';
--> CREATE VIEW
CREATE FUNCTION cheer(m mood DEFAULT 'ok') RETURNS mood LANGUAGE sql AS $$ SELECT enum_last(m) $$;
--> CREATE FUNCTION
ALTER TABLE person ADD COLUMN later mood DEFAULT 'happy';
--> ALTER TABLE
ALTER TYPE mood RENAME VALUE 'happy' TO 'glad';
--> ALTER TYPE
ALTER TYPE mood RENAME VALUE 'ok' TO 'happy';
--> ALTER TYPE
ALTER TYPE mood RENAME VALUE 'sad' TO 'blue';
--> ALTER TYPE
ALTER TYPE mood RENAME VALUE 'sad' TO 'x';
--> ERROR 22023
ALTER TYPE mood RENAME VALUE 'blue' TO 'glad';
--> ERROR 42710
CREATE SCHEMA app;
--> CREATE SCHEMA
ALTER TYPE mood RENAME TO person;
--> ERROR 42710
ALTER TYPE mood RENAME TO feeling;
--> ALTER TYPE
ALTER TYPE feeling SET SCHEMA app;
--> ALTER TYPE
SELECT p::text, to_json(p) FROM person p WHERE id < 4 ORDER BY id;
--> p text | to_json json
--> (1,glad,"{happy,blue}",glad) | {"id":1,"m":"glad","past":["happy","blue"],"later":"glad"}
--> (2,blue,{glad},glad) | {"id":2,"m":"blue","past":["glad"],"later":"glad"}
--> (3,happy,{blue},glad) | {"id":3,"m":"happy","past":["blue"],"later":"glad"}
SELECT id, m::text, cheer()::text FROM happy ORDER BY id;
--> id int4 | m text | cheer text
--> 1 | glad | elated
--> 2 | blue | elated
--> 3 | happy | elated
SELECT m::text FROM listed;
--> m text
--> glad
--> happy
SELECT column_name, data_type, udt_schema, udt_name, column_default FROM information_schema.columns WHERE table_name = 'person' ORDER BY ordinal_position;
--> column_name name | data_type varchar | udt_schema name | udt_name name | column_default varchar
--> id | integer | pg_catalog | int4 | \N
--> m | USER-DEFINED | app | feeling | 'happy'::app.feeling
--> past | ARRAY | app | _feeling | '{blue}'::app.feeling[]
--> later | USER-DEFINED | app | feeling | 'glad'::app.feeling
SELECT pg_get_constraintdef(oid), pg_get_indexdef('glad'::regclass), pg_get_function_arguments('cheer'::regproc) FROM pg_constraint WHERE conname = 'cheerful';
--> pg_get_constraintdef text | pg_get_indexdef text | pg_get_function_arguments text
--> CHECK (((m <> 'blue'::app.feeling) OR (id < 10))) | CREATE INDEX glad ON public.person USING btree (id) WHERE (m = 'glad'::app.feeling) | m app.feeling DEFAULT 'happy'::app.feeling
COMMENT ON TYPE app.feeling IS 'How one feels';
--> COMMENT
SELECT typname, typtype, typcategory, typlen, typbyval, typinput::text, typsend::text, format_type(oid, NULL), pg_type_is_visible(oid), obj_description(oid, 'pg_type') FROM pg_type WHERE typname ~ 'feeling|Size' ORDER BY 1;
--> typname name | typtype char | typcategory char | typlen int2 | typbyval bool | typinput text | typsend text | format_type text | pg_type_is_visible bool | obj_description text
--> Size | e | E | 4 | t | enum_in | enum_send | "Size" | t | \N
--> _Size | b | A | -1 | f | array_in | array_send | "Size"[] | t | \N
--> _feeling | b | A | -1 | f | array_in | array_send | app.feeling[] | f | \N
--> feeling | e | E | 4 | t | enum_in | enum_send | app.feeling | f | How one feels
ALTER SCHEMA app RENAME TO moved;
--> ALTER SCHEMA
INSERT INTO person (id) VALUES (8) RETURNING m::text, pg_typeof(m)::text;
--> m text | pg_typeof text
--> happy | moved.feeling
--> INSERT 0 1
DROP TYPE moved.feeling;
--> ERROR 2BP01
DROP TYPE moved.feeling CASCADE;
--> DROP TYPE
SELECT * FROM person p WHERE id = 1;
--> id int4
--> 1
INSERT INTO person VALUES (1);
--> ERROR 23505
DROP TYPE moved.feeling;
--> ERROR 42704
DROP TYPE IF EXISTS moved.feeling, nowhere.feeling, nothing;
--> DROP TYPE
DROP TYPE int;
--> ERROR 2BP01
DROP DOMAIN "Size";
--> ERROR 42809

-- What Prisma and its like write to remove a label.
CREATE TYPE "Role" AS ENUM ('USER', 'GUEST', 'ADMIN');
--> CREATE TYPE
CREATE TABLE account (name text DEFAULT 'USER', role "Role" NOT NULL DEFAULT 'USER' UNIQUE, roles "Role"[] DEFAULT ARRAY['USER']::"Role"[]);
--> CREATE TABLE
CREATE TABLE grant_to (role "Role" REFERENCES account (role) ON UPDATE CASCADE);
--> CREATE TABLE
INSERT INTO account (role) VALUES ('ADMIN'), ('GUEST');
--> INSERT 0 2
INSERT INTO grant_to VALUES ('GUEST');
--> INSERT 0 1
INSERT INTO grant_to VALUES ('USER');
--> ERROR 23503
UPDATE account SET role = 'USER' WHERE role = 'GUEST';
--> UPDATE 1
SELECT role::text FROM grant_to;
--> role text
--> USER
DROP TABLE grant_to;
--> DROP TABLE
SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = 'account'::regclass ORDER BY adnum;
--> pg_get_expr text
--> 'USER'::text
--> 'USER'::"Role"
--> ARRAY['USER'::"Role"]
ALTER TABLE account ALTER name TYPE "Role";
--> ERROR 42804
ALTER TABLE account ALTER name TYPE "Role" USING name::"Role";
--> ERROR 42804
BEGIN;
--> BEGIN
CREATE TYPE "Role_new" AS ENUM ('ADMIN', 'USER');
--> CREATE TYPE
ALTER TABLE account ALTER role DROP DEFAULT, ALTER roles DROP DEFAULT;
--> ALTER TABLE
ALTER TABLE account ALTER role TYPE "Role_new" USING (role::text::"Role_new"), ALTER roles TYPE "Role_new"[] USING (roles::text::"Role_new"[]);
--> ALTER TABLE
ALTER TYPE "Role" RENAME TO "Role_old";
--> ALTER TYPE
ALTER TYPE "Role_new" RENAME TO "Role";
--> ALTER TYPE
DROP TYPE "Role_old";
--> DROP TYPE
ALTER TABLE account ALTER role SET DEFAULT 'USER';
--> ALTER TABLE
COMMIT;
--> COMMIT
SELECT role::text, roles::text FROM account ORDER BY account.role;
--> role text | roles text
--> ADMIN | {USER}
--> USER | {USER}
ALTER TABLE account ALTER role TYPE varchar(10);
--> ALTER TABLE
SELECT role FROM account ORDER BY role DESC;
--> role character varying(10)
--> USER
--> ADMIN
CREATE TABLE copied AS SELECT roles, roles[1] FROM account WHERE false;
--> ERROR 42701
CREATE TABLE copied AS SELECT roles, roles[1] AS first FROM account;
--> SELECT 2
SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'copied'::regclass AND attnum > 0 ORDER BY attnum;
--> format_type text
--> "Role"[]
--> "Role"
