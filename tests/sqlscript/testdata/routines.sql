-- What functions return, procedures, and the attributes of both.
CREATE EXTENSION IF NOT EXISTS plpgsql WITH SCHEMA pg_catalog;
--> CREATE EXTENSION
CREATE EXTENSION plpgsql;
--> ERROR 42710
COMMENT ON EXTENSION plpgsql IS 'PL/pgSQL procedural language';
--> COMMENT
SELECT extname, extversion, extnamespace::regnamespace::text, obj_description(oid, 'pg_extension') FROM pg_extension;
--> extname name | extversion text | extnamespace text | obj_description text
--> plpgsql | 1.0 | pg_catalog | PL/pgSQL procedural language
SELECT lanname, lanispl, lanpltrusted FROM pg_language WHERE lanname LIKE '%sql';
--> lanname name | lanispl bool | lanpltrusted bool
--> plpgsql | t | t
--> sql | f | t
CREATE TABLE items (id serial PRIMARY KEY, name varchar(8) UNIQUE);
--> CREATE TABLE
INSERT INTO items (name) VALUES ('one'), ('two');
--> INSERT 0 2
CREATE FUNCTION outs(OUT twice int, a int, INOUT b text, OUT bigint) LANGUAGE plpgsql AS $$ BEGIN twice := 2 * a; b := b || $2; $4 := 7; END $$;
--> CREATE FUNCTION
SELECT * FROM outs(2, 'x');
--> twice int4 | b text | column3 int8
--> 4 | x2 | 7
SELECT outs(b => 'y', a => 3), (outs(1, '')).twice;
--> outs record | twice int4
--> (6,y3,7) | 2
CREATE FUNCTION one_out(a items.id%TYPE, OUT next_id int) LANGUAGE plpgsql STRICT AS $$ BEGIN next_id := a + 1; RETURN; END $$;
--> CREATE FUNCTION
SELECT *, one_out(5) FROM one_out(1);
--> next_id int4 | one_out int4
--> 2 | 6
SELECT * FROM one_out(NULL);
--> next_id int4
--> \N
CREATE FUNCTION item(wanted int) RETURNS items LANGUAGE plpgsql STABLE AS $$
DECLARE r items;
BEGIN
  SELECT * INTO r FROM items WHERE id = wanted;
  IF NOT FOUND THEN RETURN NULL; END IF;
  RETURN r;
END $$;
--> CREATE FUNCTION
SELECT item(1)::text, (item(2)).name, item(3)::text;
--> item text | name character varying(8) | item text
--> (1,one) | two | \N
SELECT * FROM item(1) UNION ALL SELECT * FROM item(3);
--> id int4 | name character varying(8)
--> 1 | one
--> \N | \N
CREATE FUNCTION label(i items) RETURNS text LANGUAGE plpgsql AS $$ BEGIN i.name := upper(i.name); RETURN $1.id || i.name; END $$;
--> CREATE FUNCTION
SELECT label(i) FROM items i;
--> label text
--> 1ONE
--> 2TWO
CREATE FUNCTION all_items() RETURNS SETOF items LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY SELECT * FROM items;
  RETURN NEXT ROW(9, FOUND::varchar(8))::items;
  RETURN QUERY EXECUTE 'SELECT * FROM items WHERE id = $1' USING 2;
END $$;
--> CREATE FUNCTION
SELECT * FROM all_items();
--> id int4 | name character varying(8)
--> 1 | one
--> 2 | two
--> 2 | two
--> 9 | true
SELECT all_items()::text;
--> all_items text
--> (1,one)
--> (2,two)
--> (9,true)
--> (2,two)
CREATE FUNCTION squares(n int DEFAULT 3) RETURNS TABLE (root int, square bigint) LANGUAGE plpgsql AS $$
BEGIN FOR i IN 1..n LOOP root := i; square := i * i; RETURN NEXT; END LOOP; END $$;
--> CREATE FUNCTION
SELECT id, s.* FROM items, squares(id) s;
--> id int4 | root int4 | square int8
--> 1 | 1 | 1
--> 2 | 1 | 1
--> 2 | 2 | 4
SELECT squares();
--> squares record
--> (1,1)
--> (2,4)
--> (3,9)
CREATE FUNCTION anything(n int) RETURNS record LANGUAGE plpgsql AS $$ BEGIN RETURN ROW(n, 'x'::text); END $$;
--> CREATE FUNCTION
SELECT anything(1), r.* FROM anything(2) r(a int, b text);
--> anything record | a int4 | b text
--> (1,x) | 2 | x
SELECT * FROM anything(2) r(a text, b text);
--> ERROR 42804
SELECT * FROM anything(2);
--> ERROR 42601
CREATE FUNCTION rows_of(query text) RETURNS SETOF record LANGUAGE plpgsql AS $$ BEGIN RETURN QUERY EXECUTE query; END $$;
--> CREATE FUNCTION
SELECT * FROM rows_of('SELECT 1, 2') r(a int, b int);
--> a int4 | b int4
--> 1 | 2
SELECT * FROM rows_of('SELECT 1, 2') r(a int, b bigint);
--> ERROR 42804
SELECT * FROM rows_of('SELECT 1') r(a int, b int);
--> ERROR 42804
SELECT * FROM rows_of('DELETE FROM items') r(a int);
--> ERROR 42601
SELECT rows_of('SELECT 1');
--> ERROR 0A000
CREATE FUNCTION nothing() RETURNS void LANGUAGE plpgsql AS 'BEGIN END';
--> CREATE FUNCTION
SELECT nothing(), nothing() IS NULL, * FROM nothing();
--> nothing void | ?column? bool | nothing void
--> '' | f | ''
CREATE FUNCTION factorial_of(n int) RETURNS numeric LANGUAGE plpgsql AS $$
BEGIN RETURN CASE WHEN n < 2 THEN 1 ELSE n * factorial_of(n - 1) END; END $$;
--> CREATE FUNCTION
SELECT factorial_of(20), length(factorial_of(300)::text);
--> factorial_of numeric | length int4
--> 2432902008176640000 | 615
CREATE FUNCTION endless(n int) RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN endless(n + 1); END';
--> CREATE FUNCTION
SELECT endless(1);
--> ERROR 54001
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN; END';
--> ERROR 42601
CREATE FUNCTION bad() RETURNS void LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
--> ERROR 42804
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN NEXT 1; END';
--> ERROR 42804
CREATE FUNCTION bad() RETURNS SETOF int LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
--> ERROR 42804
CREATE FUNCTION bad(OUT a int) LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
--> ERROR 42804
CREATE FUNCTION bad(a int) RETURNS TABLE (a int) LANGUAGE plpgsql AS 'BEGIN END';
--> ERROR 42P13
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql AS 'DECLARE a missing; BEGIN END';
--> ERROR 42704
CREATE FUNCTION bad() RETURNS int LANGUAGE plpgsql RETURN 1;
--> ERROR 42P13
CREATE FUNCTION bad(a int) RETURNS trigger LANGUAGE plpgsql AS 'BEGIN END';
--> ERROR 42P13
CREATE FUNCTION bad() RETURNS trigger LANGUAGE sql AS 'SELECT 1';
--> ERROR 42P13
CREATE FUNCTION bad() RETURNS int LANGUAGE sql ROWS 5 AS 'SELECT 1';
--> ERROR 22023
CREATE FUNCTION bad() RETURNS int LANGUAGE sql SET nothing = 1 AS 'SELECT 1';
--> ERROR 42704
CREATE FUNCTION fires() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.a := TG_OP; RETURN NEW; END';
--> CREATE FUNCTION
SELECT fires();
--> ERROR 0A000
SET check_function_bodies = off;
--> SET
CREATE FUNCTION unchecked() RETURNS int LANGUAGE plpgsql AS 'nonsense';
--> CREATE FUNCTION
RESET check_function_bodies;
--> RESET
SELECT unchecked();
--> ERROR 42601
-- Volatility decides what a function sees, and what it may do.
CREATE FUNCTION count_now() RETURNS bigint LANGUAGE plpgsql AS 'BEGIN RETURN (SELECT count(*) FROM items); END';
--> CREATE FUNCTION
CREATE FUNCTION count_then() RETURNS bigint LANGUAGE plpgsql STABLE AS 'BEGIN RETURN (SELECT count(*) FROM items); END';
--> CREATE FUNCTION
INSERT INTO items (name) SELECT count_now() || '/' || count_then() FROM generate_series(1, 3) RETURNING name;
--> name character varying(8)
--> 2/2
--> 3/2
--> 4/2
--> INSERT 0 3
CREATE FUNCTION sneaks() RETURNS void LANGUAGE plpgsql STABLE AS 'BEGIN DELETE FROM items; END';
--> CREATE FUNCTION
SELECT sneaks();
--> ERROR 0A000
BEGIN READ ONLY;
--> BEGIN
DO 'BEGIN DELETE FROM items; END';
--> ERROR 25006
ROLLBACK;
--> ROLLBACK
-- A plan follows the catalog and the search path.
CREATE SCHEMA other;
--> CREATE SCHEMA
CREATE TABLE other.items (id int);
--> CREATE TABLE
SET search_path = other, public;
--> SET
SELECT count_now();
--> count_now int8
--> 0
RESET search_path;
--> RESET
SELECT count_now();
--> count_now int8
--> 5
ALTER FUNCTION count_now SET search_path = other;
--> ALTER FUNCTION
SELECT count_now(), current_setting('search_path');
--> count_now int8 | current_setting text
--> 0 | "$user", public
CREATE FUNCTION through_sql() RETURNS bigint LANGUAGE sql STABLE SET search_path = other, public AS 'SELECT count_then()';
--> CREATE FUNCTION
SELECT through_sql(), count_then();
--> through_sql int8 | count_then int8
--> 0 | 5
CREATE FUNCTION zone() RETURNS text LANGUAGE sql SET timezone = 'Asia/Tokyo' SET app.user_id = 7 AS $$
SELECT timestamptz '2020-01-01 00:00+00' || current_setting('app.user_id') $$;
--> CREATE FUNCTION
SET app.user_id = 1;
--> SET
SELECT zone(), current_setting('timezone'), current_setting('app.user_id');
--> zone text | current_setting text | current_setting text
--> 2020-01-01 09:00:00+097 | UTC | 1
CREATE FUNCTION resets(stays bool) RETURNS text LANGUAGE plpgsql SET app.a = 'clause' AS $$
BEGIN PERFORM set_config('app.a', 'body', NOT stays), set_config('app.b', 'body', true); RETURN current_setting('app.a'); END $$;
--> CREATE FUNCTION
SET app.b = 'session';
--> SET
BEGIN;
--> BEGIN
SET app.a = 'session';
--> SET
SELECT resets(false), current_setting('app.a'), current_setting('app.b');
--> resets text | current_setting text | current_setting text
--> body | session | body
SELECT resets(true), current_setting('app.a');
--> resets text | current_setting text
--> body | body
COMMIT;
--> COMMIT
SELECT current_setting('app.a'), current_setting('app.b');
--> current_setting text | current_setting text
--> body | session
CREATE FUNCTION sql_rows(n int) RETURNS SETOF items LANGUAGE sql SECURITY DEFINER AS 'SELECT * FROM items WHERE id <= n';
--> CREATE FUNCTION
CREATE FUNCTION sql_row(n int) RETURNS items LANGUAGE sql SECURITY DEFINER AS 'SELECT i FROM items i WHERE id >= n ORDER BY id';
--> CREATE FUNCTION
SELECT s.*, sql_row(id)::text, sql_row(99) IS NULL FROM sql_rows(2) s;
--> id int4 | name character varying(8) | sql_row text | ?column? bool
--> 1 | one | (1,one) | t
--> 2 | two | (2,two) | t
-- Procedures.
CREATE PROCEDURE add_item(new_name text, OUT new_id int, INOUT calls int DEFAULT 0) LANGUAGE plpgsql AS $$
BEGIN INSERT INTO items (name) VALUES (new_name) RETURNING id INTO new_id; calls := calls + 1; END $$;
--> CREATE PROCEDURE
CALL add_item('a', NULL);
--> new_id int4 | calls int4
--> 6 | 1
--> CALL
CALL add_item(calls => 4, new_id => NULL, new_name => 'b');
--> new_id int4 | calls int4
--> 7 | 5
--> CALL
DO $$ DECLARE made int; n int := 1; BEGIN CALL add_item('c', made, n); ASSERT made = 8 AND n = 2; END $$;
--> DO
DO $$ BEGIN CALL add_item('d', 1); END $$;
--> ERROR 42601
CREATE PROCEDURE sql_add(INOUT a int) LANGUAGE sql AS $$ INSERT INTO items (name) VALUES ('e'); SELECT a + 1 $$;
--> CREATE PROCEDURE
CALL sql_add(1);
--> a int4
--> 2
--> CALL
SELECT add_item('d', NULL);
--> ERROR 42809
CALL nothing();
--> ERROR 42809
CALL missing();
--> ERROR 42883
CALL sql_add((SELECT 1));
--> ERROR 0A000
CREATE PROCEDURE bad() LANGUAGE plpgsql STRICT AS 'BEGIN END';
--> ERROR 42P13
CREATE OR REPLACE PROCEDURE nothing() LANGUAGE plpgsql AS 'BEGIN END';
--> ERROR 42809
CREATE TABLE batches (n int);
--> CREATE TABLE
CREATE PROCEDURE in_batches(fail bool) LANGUAGE plpgsql AS $$
DECLARE r record;
BEGIN
  FOR r IN SELECT id FROM items WHERE id <= 4 ORDER BY id LOOP
    INSERT INTO batches VALUES (r.id);
    IF r.id % 2 = 0 THEN COMMIT; ELSE ROLLBACK AND CHAIN; END IF;
  END LOOP;
  INSERT INTO batches VALUES (100);
  ASSERT NOT fail;
END $$;
--> CREATE PROCEDURE
CALL in_batches(true);
--> ERROR P0004
DO 'BEGIN CALL in_batches(false); END';
--> DO
SELECT * FROM batches;
--> n int4
--> 100
--> 2
--> 2
--> 4
--> 4
BEGIN;
--> BEGIN
CALL in_batches(false);
--> ERROR 2D000
ROLLBACK;
--> ROLLBACK
DO 'BEGIN CALL in_batches(false); EXCEPTION WHEN division_by_zero THEN END';
--> ERROR 2D000
DO 'BEGIN COMMIT; EXCEPTION WHEN division_by_zero THEN END';
--> ERROR 2D000
DO $$ BEGIN EXECUTE 'CALL in_batches(false)'; END $$;
--> ERROR 2D000
CREATE FUNCTION commits() RETURNS void LANGUAGE plpgsql AS 'BEGIN CALL in_batches(false); END';
--> CREATE FUNCTION
SELECT commits();
--> ERROR 2D000
ALTER PROCEDURE in_batches SECURITY DEFINER;
--> ALTER PROCEDURE
CALL in_batches(false);
--> ERROR 2D000
-- Definitions, and the catalogs.
ALTER FUNCTION squares(int) STABLE STRICT SECURITY DEFINER PARALLEL SAFE COST 5 ROWS 20 SET search_path = '' SET work_mem = '8MB';
--> ALTER FUNCTION
ALTER ROUTINE zone RESET app.user_id SET search_path FROM CURRENT;
--> ALTER ROUTINE
ALTER FUNCTION count_now() RESET ALL;
--> ALTER FUNCTION
ALTER FUNCTION sql_add(int) SECURITY DEFINER;
--> ERROR 42809
ALTER PROCEDURE sql_add RENAME TO sql_sum;
--> ALTER PROCEDURE
COMMENT ON PROCEDURE sql_sum(int) IS 'adds';
--> COMMENT
SELECT proname, lanname, prokind, prosecdef, provolatile, proparallel, procost, prorows, prorettype::regtype::text, proargmodes::text, proargnames,
  proargtypes::text, proconfig, obj_description(p.oid, 'pg_proc')
FROM pg_proc p JOIN pg_language l ON l.oid = prolang WHERE proname IN ('outs', 'squares', 'zone', 'add_item', 'sql_sum', 'in_batches', 'count_now', 'fires');
--> proname name | lanname name | prokind char | prosecdef bool | provolatile char | proparallel char | procost float4 | prorows float4 | prorettype text | proargmodes text | proargnames _text | proargtypes text | proconfig _text | obj_description text
--> add_item | plpgsql | p | f | v | u | 100 | 0 | record | {i,o,b} | {new_name,new_id,calls} | 25 23 | \N | \N
--> count_now | plpgsql | f | f | v | u | 100 | 0 | bigint | \N | \N | '' | \N | \N
--> fires | plpgsql | f | f | v | u | 100 | 0 | trigger | \N | \N | '' | \N | \N
--> in_batches | plpgsql | p | t | v | u | 100 | 0 | void | \N | {fail} | 16 | \N | \N
--> outs | plpgsql | f | f | v | u | 100 | 0 | record | {o,i,b,o} | {twice,a,b,""} | 23 25 | \N | \N
--> sql_sum | sql | p | f | v | u | 100 | 0 | record | {b} | {a} | 23 | \N | adds
--> squares | plpgsql | f | t | s | s | 5 | 20 | record | {i,t,t} | {n,root,square} | 23 | {"search_path=\"\"",work_mem=8MB} | \N
--> zone | sql | f | f | v | u | 100 | 0 | text | \N | \N | '' | {TimeZone=Asia/Tokyo,"search_path=\"$user\", public"} | \N
SELECT pg_get_functiondef(oid), pg_get_function_identity_arguments(oid), pg_get_function_result(oid)
FROM pg_proc WHERE proname IN ('outs', 'squares', 'zone', 'add_item', 'fires', 'all_items');
--> pg_get_functiondef text | pg_get_function_identity_arguments text | pg_get_function_result text
--> CREATE OR REPLACE FUNCTION public.all_items()\n RETURNS SETOF items\n LANGUAGE plpgsql\nAS $function$\nBEGIN\n  RETURN QUERY SELECT * FROM items;\n  RETURN NEXT ROW(9, FOUND::varchar(8))::items;\n  RETURN QUERY EXECUTE 'SELECT * FROM items WHERE id = $1' USING 2;\nEND $function$\n | '' | SETOF items
--> CREATE OR REPLACE FUNCTION public.fires()\n RETURNS trigger\n LANGUAGE plpgsql\nAS $function$BEGIN NEW.a := TG_OP; RETURN NEW; END$function$\n | '' | trigger
--> CREATE OR REPLACE FUNCTION public.outs(OUT twice integer, a integer, INOUT b text, OUT bigint)\n RETURNS record\n LANGUAGE plpgsql\nAS $function$ BEGIN twice := 2 * a; b := b || $2; $4 := 7; END $function$\n | OUT twice integer, a integer, INOUT b text, OUT bigint | record
--> CREATE OR REPLACE FUNCTION public.squares(n integer DEFAULT 3)\n RETURNS TABLE(root integer, square bigint)\n LANGUAGE plpgsql\n STABLE PARALLEL SAFE STRICT SECURITY DEFINER COST 5 ROWS 20\n SET search_path TO ''\n SET work_mem TO '8MB'\nAS $function$\nBEGIN FOR i IN 1..n LOOP root := i; square := i * i; RETURN NEXT; END LOOP; END $function$\n | n integer | TABLE(root integer, square bigint)
--> CREATE OR REPLACE FUNCTION public.zone()\n RETURNS text\n LANGUAGE sql\n SET "TimeZone" TO 'Asia/Tokyo'\n SET search_path TO '$user', 'public'\nAS $function$\nSELECT timestamptz '2020-01-01 00:00+00' || current_setting('app.user_id') $function$\n | '' | text
--> CREATE OR REPLACE PROCEDURE public.add_item(IN new_name text, OUT new_id integer, INOUT calls integer DEFAULT 0)\n LANGUAGE plpgsql\nAS $procedure$\nBEGIN INSERT INTO items (name) VALUES (new_name) RETURNING id INTO new_id; calls := calls + 1; END $procedure$\n | IN new_name text, OUT new_id integer, INOUT calls integer | \N
SELECT routine_name::text, routine_type::text, routine_body::text, external_language::text, security_type::text, data_type::text
FROM information_schema.routines WHERE routine_name IN ('squares', 'sql_sum', 'fires');
--> routine_name text | routine_type text | routine_body text | external_language text | security_type text | data_type text
--> fires | FUNCTION | EXTERNAL | PLPGSQL | INVOKER | trigger
--> sql_sum | PROCEDURE | SQL | SQL | INVOKER | \N
--> squares | FUNCTION | EXTERNAL | PLPGSQL | DEFINER | record
DROP FUNCTION add_item(text, int);
--> ERROR 42809
DROP PROCEDURE nothing;
--> ERROR 42883
DROP PROCEDURE add_item(text, int, int);
--> DROP PROCEDURE
DROP PROCEDURE IF EXISTS add_item(text, OUT int, int);
--> DROP PROCEDURE
DROP ROUTINE sql_sum, nothing;
--> DROP ROUTINE
-- Defaults, checks, generated columns and views may call a function.
CREATE FUNCTION twice(n int) RETURNS int LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN 2 * n; END';
--> CREATE FUNCTION
CREATE TABLE doubled (a int DEFAULT twice(2) CHECK (twice(a) < 10), b int GENERATED ALWAYS AS (twice(a)) STORED);
--> CREATE TABLE
INSERT INTO doubled DEFAULT VALUES RETURNING *;
--> a int4 | b int4
--> 4 | 8
--> INSERT 0 1
INSERT INTO doubled VALUES (5);
--> ERROR 23514
ALTER TABLE doubled ADD c int DEFAULT twice(7);
--> ALTER TABLE
CREATE VIEW seen AS SELECT twice(c), s.* FROM doubled, squares(1) s, anything(1) r(x int, y text);
--> CREATE VIEW
SELECT * FROM seen;
--> twice int4 | root int4 | square int8
--> 28 | 1 | 1
DROP FUNCTION twice;
--> ERROR 2BP01
CREATE INDEX ON doubled (twice(a));
--! ERROR 42P17
-- This is how Sequelize's findOrCreate inserts.
CREATE OR REPLACE FUNCTION pg_temp.testfunc(OUT response "items", OUT sequelize_caught_exception text) RETURNS RECORD AS $func_1$ BEGIN INSERT INTO "items" ("id","name") VALUES (50,'new') RETURNING * INTO response; EXCEPTION WHEN unique_violation THEN GET STACKED DIAGNOSTICS sequelize_caught_exception = PG_EXCEPTION_DETAIL; END $func_1$ LANGUAGE plpgsql;
--> CREATE FUNCTION
SELECT (testfunc.response)."id", (testfunc.response)."name", testfunc.sequelize_caught_exception FROM pg_temp.testfunc();
--> id int4 | name character varying(8) | sequelize_caught_exception text
--> 50 | new | \N
SELECT (testfunc.response).*, testfunc.sequelize_caught_exception FROM pg_temp.testfunc();
--> id int4 | name character varying(8) | sequelize_caught_exception text
--> \N | \N | Key (id)=(50) already exists.
DROP FUNCTION IF EXISTS pg_temp.testfunc();
--> DROP FUNCTION
