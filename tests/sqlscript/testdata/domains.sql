CREATE DOMAIN positive AS int CHECK (VALUE > 0);
--> CREATE DOMAIN
CREATE DOMAIN small AS positive DEFAULT 1 CHECK (VALUE < 10) CONSTRAINT a_odd CHECK (VALUE % 2 = 1);
--> CREATE DOMAIN
CREATE DOMAIN code AS varchar(3) NOT NULL DEFAULT 'abc' CHECK (VALUE ~ '^[a-z]+$');
--> CREATE DOMAIN
CREATE DOMAIN pair AS int[] CHECK (cardinality(VALUE) = 2);
--> CREATE DOMAIN
CREATE DOMAIN required AS text COLLATE "C" NOT NULL;
--> CREATE DOMAIN
CREATE DOMAIN positive AS int;
--> ERROR 42710
CREATE DOMAIN bad AS int UNIQUE;
--> ERROR 42601
CREATE DOMAIN bad AS int NULL NOT NULL;
--> ERROR 42601
CREATE DOMAIN bad AS int DEFAULT 'x';
--> ERROR 22P02
CREATE DOMAIN bad AS int DEFAULT 1 DEFAULT 2;
--> ERROR 42601
CREATE DOMAIN bad AS int CHECK (other > 0);
--> ERROR 42703
CREATE DOMAIN bad AS int CHECK (VALUE);
--> ERROR 42804
CREATE DOMAIN bad AS int CHECK (VALUE > (SELECT 1));
--> ERROR 0A000
CREATE DOMAIN bad AS record;
--> ERROR 42804
CREATE DOMAIN bad AS missing;
--> ERROR 42704

-- Casts.
SELECT 5::positive, '7'::small, NULL::positive, 'abcd'::code, 2.6::small, positive(4), '{1,2}'::pair, (ARRAY[3, 4]::pair)[2];
--> positive int4 | small int4 | positive int4 | code character varying(3) | small int4 | positive int4 | pair _int4 | array int4
--> 5 | 7 | \N | abc | 3 | 4 | {1,2} | 4
SELECT pg_typeof(5::small)::text, pg_typeof(5::small + 1)::text, pg_typeof(coalesce(5::small, 3::small))::text, pg_typeof(coalesce(5::small, 3))::text, pg_typeof(ARRAY[5::small])::text, pg_typeof((ARRAY[5::small])[1])::text, pg_typeof(5::small::int)::text;
--> pg_typeof text | pg_typeof text | pg_typeof text | pg_typeof text | pg_typeof text | pg_typeof text | pg_typeof text
--> small | integer | small | integer | small[] | small | integer
SELECT 0::positive;
--> ERROR 23514
SELECT (-1)::small;
--> ERROR 23514
SELECT 12::small;
--> ERROR 23514
SELECT 11::positive::small;
--> ERROR 23514
SELECT NULL::code;
--> ERROR 23502
SELECT 'ABC'::code;
--> ERROR 23514
SELECT '{1}'::pair;
--> ERROR 23514
SELECT '{1,0}'::positive[]::text;
--> ERROR 23514
SELECT ARRAY[1, 0]::positive[]::text;
--> ERROR 23514
SELECT '{1,0}'::int[]::positive[]::text;
--> ERROR 23514
SELECT '{a,NULL}'::code[]::text;
--> ERROR 23502
SELECT '{abcd}'::code[]::text;
--> ERROR 22001
SELECT 1::positive(3);
--> ERROR 42601

-- Every way into a column.
CREATE TABLE t (id positive PRIMARY KEY, s small, c code, p pair, many positive[], twice positive GENERATED ALWAYS AS (100 - id) STORED);
--> CREATE TABLE
INSERT INTO t (id) VALUES (1);
--> INSERT 0 1
INSERT INTO t VALUES (2, 3, 'x', '{1,2}', '{4,5}'), (3, DEFAULT, DEFAULT, NULL, ARRAY[6]);
--> INSERT 0 2
SELECT id, s, c, p, many::text, twice, to_json(t) FROM t ORDER BY id;
--> id int4 | s int4 | c character varying(3) | p _int4 | many text | twice int4 | to_json json
--> 1 | 1 | abc | \N | \N | 99 | {"id":1,"s":1,"c":"abc","p":null,"many":null,"twice":99}
--> 2 | 3 | x | {1,2} | {4,5} | 98 | {"id":2,"s":3,"c":"x","p":[1,2],"many":[4,5],"twice":98}
--> 3 | 1 | abc | \N | {6} | 97 | {"id":3,"s":1,"c":"abc","p":null,"many":[6],"twice":97}
INSERT INTO t (id) VALUES (0);
--> ERROR 23514
INSERT INTO t (id) VALUES (4), (0);
--> ERROR 23514
INSERT INTO t (id) VALUES (100);
--> ERROR 23514
INSERT INTO t (id, c) VALUES (4, NULL);
--> ERROR 23502
INSERT INTO t (id, c) VALUES (4, 'abcd');
--> ERROR 22001
INSERT INTO t (id, s) SELECT id + 10, id FROM t;
--> ERROR 23514
INSERT INTO t (id, many) VALUES (4, '{1,-1}');
--> ERROR 23514
INSERT INTO t (id) VALUES (now());
--> ERROR 42804
INSERT INTO t (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET s = 2;
--> ERROR 23514
COPY t (id, c) FROM STDIN;
--< 4	ABC
--> ERROR 23514
COPY t (id, many) FROM STDIN;
--< 4	{0}
--> ERROR 23514
UPDATE t SET s = s + 1;
--> ERROR 23514
UPDATE t SET many = many || 0;
--> ERROR 23514
UPDATE t SET c = s.c FROM (SELECT NULL::text AS c) s;
--> ERROR 23502
INSERT INTO t (id, c) SELECT * FROM json_to_record('{"id": 4, "c": "Q"}') AS (id positive, c code);
--> ERROR 23514
INSERT INTO t (id, c) SELECT id, c FROM json_populate_record(NULL::t, '{"id": -4, "c": "q"}');
--> ERROR 23514
SELECT ('(0,1,a,,,)'::t).id;
--> ERROR 23514
SELECT (ROW(1, 2, 'a', NULL, NULL, NULL)::t).id;
--> id int4
--> 1
PREPARE put(positive) AS INSERT INTO t (id) VALUES ($1);
--> PREPARE
EXECUTE put(0);
--> ERROR 23514
SELECT id FROM t WHERE id = 2 AND c = 'x' AND 4 = ANY (many) AND c LIKE 'x%' AND s IN (3, 5) AND id > -1;
--> id int4
--> 2
SELECT sum(id), max(c), pg_typeof(max(id))::text, pg_typeof(array_agg(id))::text, array_agg(s ORDER BY s)::text FROM t;
--> sum int8 | max text | pg_typeof text | pg_typeof text | array_agg text
--> 6 | x | integer | positive[] | {1,1,3}
SELECT a.id, b.c FROM t a LEFT JOIN t b ON b.id = a.id + 2 ORDER BY 1;
--> id int4 | c character varying(3)
--> 1 | abc
--> 2 | \N
--> 3 | \N
SELECT s, count(*) FROM t GROUP BY s ORDER BY s;
--> s int4 | count int8
--> 1 | 2
--> 3 | 1
SELECT pg_typeof(x)::text, count(*) FROM (SELECT id AS x FROM t UNION SELECT id FROM t UNION ALL SELECT 0) u GROUP BY 1;
--> pg_typeof text | count int8
--> integer | 4
CREATE TABLE child (id positive REFERENCES t ON DELETE SET DEFAULT, plain int REFERENCES t);
--> CREATE TABLE
INSERT INTO child VALUES (3, 1);
--> INSERT 0 1
INSERT INTO child VALUES (9, 1);
--> ERROR 23503
INSERT INTO child VALUES (1, 0);
--> ERROR 23503
DROP TABLE child;
--> DROP TABLE
CREATE TABLE needy (a int, r required);
--> CREATE TABLE
INSERT INTO needy (a) VALUES (1);
--> ERROR 23502
ALTER TABLE needy ADD COLUMN also required;
--> ALTER TABLE
ALTER TABLE t ADD COLUMN r required;
--> ERROR 23502
ALTER TABLE t ADD COLUMN z positive DEFAULT 0;
--> ERROR 23514
ALTER TABLE t ADD COLUMN d code, ADD COLUMN e small DEFAULT NULL;
--> ALTER TABLE
SELECT d, e FROM t WHERE id = 1;
--> d character varying(3) | e int4
--> abc | \N
CREATE TABLE plain AS SELECT id, id - 1 AS n FROM t;
--> SELECT 3
ALTER TABLE plain ALTER n TYPE positive;
--> ERROR 23514
ALTER TABLE plain ALTER n TYPE positive USING n + 1, ALTER id TYPE bigint;
--> ALTER TABLE
SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'plain'::regclass AND attnum > 0 ORDER BY attnum;
--> format_type text
--> bigint
--> positive

-- Functions.
CREATE FUNCTION kind(positive) RETURNS text LANGUAGE sql AS $$ SELECT 'domain ' || $1 $$;
--> CREATE FUNCTION
SELECT kind(0);
--> ERROR 23514
CREATE FUNCTION kind(int) RETURNS text LANGUAGE sql AS $$ SELECT 'int' $$;
--> CREATE FUNCTION
SELECT kind(1), kind(1::positive);
--> kind text | kind text
--> int | domain 1
CREATE FUNCTION less(n positive) RETURNS positive LANGUAGE sql AS $$ SELECT n - 1 $$;
--> CREATE FUNCTION
SELECT less(2), pg_typeof(less(2))::text;
--> less int4 | pg_typeof text
--> 1 | positive
SELECT less(1);
--> ERROR 23514

-- PL/pgSQL and triggers.
DO $$ DECLARE n positive := 1; BEGIN n := n - 1; END $$;
--> ERROR 23514
DO $$ DECLARE r required; BEGIN END $$;
--> ERROR 23502
DO $$ DECLARE r t; BEGIN SELECT * INTO r FROM t; r.s := 2; END $$;
--> ERROR 23514
DO $$ DECLARE n t.id%TYPE; BEGIN SELECT 0 INTO n; END $$;
--> ERROR 23514
DO $$ DECLARE n positive[]; BEGIN n[1] := 0; END $$;
--> ERROR 23514
DO $$ DECLARE n positive; BEGIN EXECUTE 'SELECT 0' INTO n; END $$;
--> ERROR 23514
DO $$ DECLARE n positive; BEGIN FOR n IN SELECT 0 LOOP END LOOP; END $$;
--> ERROR 23514
DO $$ DECLARE n positive; BEGIN FOREACH n IN ARRAY '{0}'::int[] LOOP END LOOP; END $$;
--> ERROR 23514
CREATE FUNCTION fewer(n positive) RETURNS positive LANGUAGE plpgsql AS $$ BEGIN RETURN n - 1; END $$;
--> CREATE FUNCTION
SELECT fewer(2), pg_typeof(fewer(2))::text;
--> fewer int4 | pg_typeof text
--> 1 | positive
SELECT fewer(1);
--> ERROR 23514
CREATE FUNCTION zeros() RETURNS SETOF positive LANGUAGE plpgsql AS $$ BEGIN RETURN NEXT 0; END $$;
--> CREATE FUNCTION
SELECT * FROM zeros();
--> ERROR 23514
CREATE FUNCTION spoiled() RETURNS plain LANGUAGE plpgsql AS $$ BEGIN RETURN ROW(1::bigint, 0); END $$;
--> CREATE FUNCTION
SELECT count(*) FROM spoiled() WHERE n = 0;
--> ERROR 42804
CREATE FUNCTION spoil() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.n := NEW.n - 1; RETURN NEW; END $$;
--> CREATE FUNCTION
CREATE TRIGGER spoil BEFORE INSERT ON plain FOR EACH ROW EXECUTE FUNCTION spoil();
--> CREATE TRIGGER
INSERT INTO plain VALUES (7, 1);
--> ERROR 23514
INSERT INTO plain VALUES (7, 2) RETURNING n;
--> n int4
--> 1
--> INSERT 0 1
CREATE OR REPLACE FUNCTION spoil() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN ROW(1::bigint, 0); END $$;
--> CREATE FUNCTION
INSERT INTO plain VALUES (7, 2);
--> ERROR 42804
DROP TABLE plain CASCADE;
--> DROP TABLE
DROP FUNCTION fewer, zeros;
--> DROP FUNCTION

-- Arrays of a domain over an array.
SELECT ARRAY['{1,2}'::pair, '{3,4}'::pair]::text, ('{"{1,2}"}'::pair[])[1], to_json(ARRAY['{1,2}'::pair]);
--> array text | pair _int4 | to_json json
--> {"{1,2}","{3,4}"} | {1,2} | [[1,2]]
SELECT '{"{1}"}'::pair[]::text;
--> ERROR 23514
CREATE SEQUENCE counted AS positive;
--> ERROR 22023

-- ALTER DOMAIN.
ALTER DOMAIN small ADD CHECK (VALUE < 3);
--> ERROR 23514
ALTER DOMAIN small ADD CONSTRAINT tiny CHECK (VALUE < 3) NOT VALID;
--> ALTER DOMAIN
ALTER DOMAIN small ADD CONSTRAINT tiny CHECK (true);
--> ERROR 42710
SELECT 3::small;
--> ERROR 23514
ALTER DOMAIN small VALIDATE CONSTRAINT tiny;
--> ERROR 23514
SELECT conname, contypid::regtype::text, conrelid::int, convalidated, pg_get_constraintdef(oid), pg_get_constraintdef(oid, true) FROM pg_constraint WHERE contypid IN ('positive'::regtype, 'small'::regtype, 'code'::regtype, 'pair'::regtype) ORDER BY 1;
--> conname name | contypid text | conrelid int4 | convalidated bool | pg_get_constraintdef text | pg_get_constraintdef text
--> a_odd | small | 0 | t | CHECK ((((VALUE)::integer % 2) = 1)) | CHECK ((VALUE::integer % 2) = 1)
--> code_check | code | 0 | t | CHECK (((VALUE)::text ~ '^[a-z]+$'::text)) | CHECK (VALUE::text ~ '^[a-z]+$'::text)
--> pair_check | pair | 0 | t | CHECK ((cardinality(VALUE) = 2)) | CHECK (cardinality(VALUE) = 2)
--> positive_check | positive | 0 | t | CHECK ((VALUE > 0)) | CHECK (VALUE > 0)
--> small_check | small | 0 | t | CHECK (((VALUE)::integer < 10)) | CHECK (VALUE::integer < 10)
--> tiny | small | 0 | f | CHECK (((VALUE)::integer < 3)) NOT VALID | CHECK (VALUE::integer < 3) NOT VALID
SELECT pg_get_expr(conbin, conrelid) FROM pg_constraint WHERE conname = 'tiny';
--> pg_get_expr text
--> ((VALUE)::integer < 3)
UPDATE t SET s = 1;
--> UPDATE 3
ALTER DOMAIN small VALIDATE CONSTRAINT tiny;
--> ALTER DOMAIN
ALTER DOMAIN small RENAME CONSTRAINT tiny TO wee;
--> ALTER DOMAIN
COMMENT ON CONSTRAINT wee ON DOMAIN small IS 'Very small';
--> COMMENT
COMMENT ON DOMAIN small IS 'Small';
--> COMMENT
SELECT obj_description(oid, 'pg_constraint'), obj_description(contypid, 'pg_type') FROM pg_constraint WHERE conname = 'wee';
--> obj_description text | obj_description text
--> Very small | Small
ALTER DOMAIN small DROP CONSTRAINT tiny;
--> ERROR 42704
ALTER DOMAIN small DROP CONSTRAINT IF EXISTS tiny;
--> ALTER DOMAIN
ALTER DOMAIN small DROP CONSTRAINT wee;
--> ALTER DOMAIN
ALTER DOMAIN small SET NOT NULL;
--> ERROR 23502
ALTER DOMAIN positive ADD CHECK (VALUE < 1000);
--> ERROR 0A000
ALTER DOMAIN code DROP NOT NULL;
--> ALTER DOMAIN
ALTER DOMAIN code SET DEFAULT 'new';
--> ALTER DOMAIN
ALTER DOMAIN small DROP DEFAULT;
--> ALTER DOMAIN
INSERT INTO t (id, d) VALUES (5, NULL) RETURNING s, c, d;
--> s int4 | c character varying(3) | d character varying(3)
--> \N | new | \N
--> INSERT 0 1
BEGIN;
--> BEGIN
ALTER DOMAIN pair DROP CONSTRAINT pair_check;
--> ALTER DOMAIN
SELECT '{1}'::pair;
--> pair _int4
--> {1}
ROLLBACK;
--> ROLLBACK
SELECT '{1}'::pair;
--> ERROR 23514
ALTER DOMAIN t SET NOT NULL;
--> ERROR 42809
BEGIN;
--> BEGIN
ALTER DOMAIN pair ADD CHECK (VALUE::int[]::pair IS NOT NULL) NOT VALID;
--! ERROR 42P17
ROLLBACK;
--> ROLLBACK

-- The catalogs.
SELECT typname, typtype, typcategory, typlen, format_type(typbasetype, typtypmod), typnotnull, typndims, typdefault, pg_get_expr(typdefaultbin, 0), typcollation::int, typinput::text, typoutput::text FROM pg_type WHERE typtype = 'd' AND typnamespace = 'public'::regnamespace ORDER BY 1;
--> typname name | typtype char | typcategory char | typlen int2 | format_type text | typnotnull bool | typndims int4 | typdefault text | pg_get_expr text | typcollation int4 | typinput text | typoutput text
--> code | d | S | -1 | character varying(3) | f | 0 | 'new'::character varying | 'new'::character varying | 100 | domain_in | varcharout
--> pair | d | A | -1 | integer[] | f | 1 | \N | \N | 0 | domain_in | array_out
--> positive | d | N | 4 | integer | f | 0 | \N | \N | 0 | domain_in | int4out
--> required | d | S | -1 | text | t | 0 | \N | \N | 950 | domain_in | textout
--> small | d | N | 4 | positive | f | 0 | \N | \N | 0 | domain_in | int4out
SELECT domain_name, data_type, character_maximum_length, numeric_precision, domain_default, udt_name FROM information_schema.domains WHERE domain_schema = 'public' ORDER BY 1;
--> domain_name name | data_type varchar | character_maximum_length int4 | numeric_precision int4 | domain_default varchar | udt_name name
--> code | character varying | 3 | \N | 'new'::character varying | varchar
--> pair | integer[] | \N | \N | \N | _int4
--> positive | integer | \N | 32 | \N | int4
--> required | text | \N | \N | \N | text
--> small | USER-DEFINED | \N | \N | \N | positive
SELECT domain_name, constraint_name, check_clause FROM information_schema.domain_constraints JOIN information_schema.check_constraints USING (constraint_schema, constraint_name) WHERE domain_schema = 'public' ORDER BY 1, 2;
--> domain_name name | constraint_name name | check_clause varchar
--> code | code_check | (((VALUE)::text ~ '^[a-z]+$'::text))
--> pair | pair_check | ((cardinality(VALUE) = 2))
--> positive | positive_check | ((VALUE > 0))
--> small | a_odd | ((((VALUE)::integer % 2) = 1))
--> small | small_check | (((VALUE)::integer < 10))
SELECT column_name, data_type, domain_name, udt_name, is_nullable::text, character_maximum_length FROM information_schema.columns WHERE table_name IN ('t', 'needy') ORDER BY table_name, ordinal_position;
--> column_name name | data_type varchar | domain_name name | udt_name name | is_nullable text | character_maximum_length int4
--> a | integer | \N | int4 | YES | \N
--> r | text | required | text | NO | \N
--> also | text | required | text | NO | \N
--> id | integer | positive | int4 | NO | \N
--> s | USER-DEFINED | small | positive | YES | \N
--> c | character varying | code | varchar | YES | 3
--> p | ARRAY | pair | _int4 | YES | \N
--> many | ARRAY | \N | _positive | YES | \N
--> twice | integer | positive | int4 | YES | \N
--> d | character varying | code | varchar | YES | 3
--> e | USER-DEFINED | small | positive | YES | \N
SELECT domain_name, column_name FROM information_schema.column_domain_usage WHERE table_name = 'needy' ORDER BY 2;
--> domain_name name | column_name name
--> required | also
--> required | r
ALTER TABLE t ADD CONSTRAINT printed CHECK (id <> 50 AND c <> 'zzz'::code AND lower(c) <> '');
--> ALTER TABLE
CREATE INDEX lowered ON t (lower(c));
--> CREATE INDEX
CREATE VIEW v AS SELECT id, 3::small AS three FROM t;
--> CREATE VIEW
ALTER DOMAIN code RENAME TO tag;
--> ALTER DOMAIN
ALTER DOMAIN small RENAME TO slight;
--> ALTER DOMAIN
SELECT pg_get_constraintdef(oid), pg_get_indexdef('lowered'::regclass) FROM pg_constraint WHERE conname = 'printed';
--> pg_get_constraintdef text | pg_get_indexdef text
--> CHECK ((((id)::integer <> 50) AND ((c)::text <> (('zzz'::character varying)::tag)::text) AND (lower((c)::text) <> ''::text))) | CREATE INDEX lowered ON public.t USING btree (lower((c)::text))
SELECT DISTINCT pg_typeof(id)::text, pg_typeof(three)::text FROM v;
--> pg_typeof text | pg_typeof text
--> positive | slight

-- Dependencies.
CREATE TYPE mood AS ENUM ('sad', 'ok');
--> CREATE TYPE
CREATE FUNCTION fine(mood) RETURNS bool LANGUAGE sql IMMUTABLE AS $$ SELECT true $$;
--> CREATE FUNCTION
CREATE DOMAIN good AS mood DEFAULT 'ok' CHECK (VALUE <> 'sad') CHECK (fine(VALUE));
--> CREATE DOMAIN
CREATE TABLE diary (day int);
--> CREATE TABLE
INSERT INTO diary VALUES (1);
--> INSERT 0 1
ALTER TABLE diary ADD COLUMN g good;
--> ALTER TABLE
ALTER TYPE mood RENAME VALUE 'ok' TO 'well';
--> ALTER TYPE
ALTER TYPE mood RENAME VALUE 'sad' TO 'blue';
--> ALTER TYPE
INSERT INTO diary VALUES (2);
--> INSERT 0 1
INSERT INTO diary VALUES (3, 'blue');
--> ERROR 23514
SELECT day, g::text FROM diary ORDER BY day;
--> day int4 | g text
--> 1 | well
--> 2 | well
DROP FUNCTION fine;
--> ERROR 2BP01
DROP FUNCTION fine CASCADE;
--> DROP FUNCTION
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE contypid = 'good'::regtype;
--> pg_get_constraintdef text
--> CHECK ((VALUE <> 'blue'::mood))
DROP TYPE mood;
--> ERROR 2BP01
DROP TYPE mood CASCADE;
--> DROP TYPE
SELECT * FROM diary ORDER BY day;
--> day int4
--> 1
--> 2
DROP DOMAIN positive;
--> ERROR 2BP01
DROP DOMAIN positive CASCADE;
--> DROP DOMAIN
SELECT * FROM t ORDER BY c, p;
--> c character varying(3) | p _int4 | d character varying(3)
--> abc | \N | abc
--> abc | \N | abc
--> new | \N | \N
--> x | {1,2} | abc
DROP DOMAIN IF EXISTS positive;
--> DROP DOMAIN
