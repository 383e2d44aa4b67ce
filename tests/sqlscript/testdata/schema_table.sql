-- CREATE TABLE: columns, defaults, and the names that are chosen.
CREATE TABLE t (id serial PRIMARY KEY, name varchar(10) NOT NULL DEFAULT 'x', code text UNIQUE, n int CHECK (n > 0) DEFAULT 1 + 1, m numeric(5,2) DEFAULT -1.5, CHECK (n < m + 10), UNIQUE (n, m));
--> CREATE TABLE
INSERT INTO t DEFAULT VALUES RETURNING *;
--> id int4 | name character varying(10) | code text | n int4 | m numeric(5,2)
--> 1 | x | \N | 2 | -1.50
--> INSERT 0 1
SELECT relname, relkind FROM pg_class WHERE relnamespace = 'public'::regnamespace;
--> relname name | relkind char
--> t | r
--> t_code_key | i
--> t_id_seq | S
--> t_n_m_key | i
--> t_pkey | i
SELECT conname, contype, pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = 't'::regclass;
--> conname name | contype char | pg_get_constraintdef text
--> t_check | c | CHECK (((n)::numeric < (m + (10)::numeric)))
--> t_code_key | u | UNIQUE (code)
--> t_n_check | c | CHECK ((n > 0))
--> t_n_m_key | u | UNIQUE (n, m)
--> t_pkey | p | PRIMARY KEY (id)
SELECT adnum, pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = 't'::regclass;
--> adnum int2 | pg_get_expr text
--> 1 | nextval('t_id_seq'::regclass)
--> 2 | 'x'::character varying
--> 4 | (1 + 1)
--> 5 | '-1.5'::numeric
CREATE TABLE t (a int);
--> ERROR 42P07
CREATE TABLE IF NOT EXISTS t (a int);
--> CREATE TABLE
CREATE TABLE t_pkey (a int);
--> ERROR 42P07
CREATE TABLE nowhere.u (a int);
--> ERROR 3F000
CREATE TABLE pg_catalog.u (a int);
--> ERROR 42501
CREATE TABLE u (a int, a text);
--> ERROR 42701
CREATE TABLE u (ctid int);
--> ERROR 42701
CREATE TABLE u (a nothing);
--> ERROR 42704
CREATE TABLE u (a void);
--> ERROR 42P16
CREATE TABLE u (a int PRIMARY KEY, b int PRIMARY KEY);
--> ERROR 42P16
CREATE TABLE u (a int, PRIMARY KEY (b));
--> ERROR 42703
CREATE TABLE u (a int, UNIQUE (a, a));
--> ERROR 42701
CREATE TABLE u (a int NULL NOT NULL);
--> ERROR 42601
CREATE TABLE u (a int DEFAULT 1 DEFAULT 2);
--> ERROR 42601
CREATE TABLE u (a serial DEFAULT 2);
--> ERROR 42601
CREATE TABLE u (a int DEFAULT 'x');
--> ERROR 22P02
CREATE TABLE u (a int DEFAULT now());
--> ERROR 42804
CREATE TABLE u (a int, b int DEFAULT a);
--> ERROR 0A000
CREATE TABLE u (a int DEFAULT (SELECT 1));
--> ERROR 0A000
CREATE TABLE u (a int DEFAULT max(1));
--> ERROR 42803
CREATE TABLE u (a int CHECK (a));
--> ERROR 42804
CREATE TABLE u (a int CHECK (b > 0));
--> ERROR 42703
CREATE TABLE u (a int CHECK (a IN (SELECT 1)));
--> ERROR 0A000
CREATE TABLE u (a int CONSTRAINT c CHECK (a > 0), CONSTRAINT c CHECK (a > 1));
--> ERROR 42710
CREATE TABLE u (a json PRIMARY KEY);
--> ERROR 42704
CREATE TABLE u (a int COLLATE "C");
--> ERROR 42804
CREATE TABLE u (a int) WITH (colour = 1);
--> ERROR 22023
CREATE TABLE u (a int) WITH (fillfactor = 5);
--> ERROR 22023
CREATE TABLE u (a int) USING nothing;
--> ERROR 42704
CREATE TABLE u (a int) TABLESPACE nothing;
--> ERROR 42704
SELECT to_regclass('u'), to_regclass('u_a_seq');
--> to_regclass regclass | to_regclass regclass
--> \N | \N
CREATE UNLOGGED TABLE hinted (a text COLLATE "C") USING heap WITH (fillfactor = 70, autovacuum_enabled = off, toast.autovacuum_enabled = off);
--> CREATE TABLE
SELECT reloptions FROM pg_class WHERE relname = 'hinted';
--> reloptions _text
--> {fillfactor=70,autovacuum_enabled=off}
CREATE TABLE bare ();
--> CREATE TABLE
INSERT INTO bare DEFAULT VALUES;
--> INSERT 0 1
SELECT count(*) FROM bare;
--> count int8
--> 1

-- Repeated keys are merged, and long or taken names make way.
CREATE TABLE merged (a int UNIQUE PRIMARY KEY, b int UNIQUE, CONSTRAINT named UNIQUE (b));
--> CREATE TABLE
SELECT indexname FROM pg_indexes WHERE tablename = 'merged';
--> indexname name
--> merged_pkey
--> named
CREATE TABLE taken_pkey (a int);
--> CREATE TABLE
CREATE TABLE taken (a int PRIMARY KEY CHECK (a > 0) CHECK (a < 9));
--> CREATE TABLE
SELECT conname FROM pg_constraint WHERE conrelid = 'taken'::regclass;
--> conname name
--> taken_a_check
--> taken_a_check1
--> taken_pkey1
CREATE TABLE a_table_with_a_name_that_is_much_longer_than_most_names_are (a_column_with_quite_a_long_name_of_its_own serial UNIQUE);
--> CREATE TABLE
SELECT relname FROM pg_class WHERE relname LIKE 'a\_table%';
--> relname name
--> a_table_with_a_name_that_is_m_a_column_with_quite_a_long_na_key
--> a_table_with_a_name_that_is_m_a_column_with_quite_a_long_na_seq
--> a_table_with_a_name_that_is_much_longer_than_most_names_are
CREATE TABLE "Odd ""name""" ("select" serial PRIMARY KEY, "it's" text DEFAULT 'it''s \' CHECK ("it's" <> ''));
--> CREATE TABLE
INSERT INTO "Odd ""name""" DEFAULT VALUES RETURNING *;
--> select int4 | it's text
--> 1 | it's \
--> INSERT 0 1
SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = '"Odd ""name"""'::regclass;
--> pg_get_expr text
--> 'it''s \'::text
--> nextval('"Odd ""name""_select_seq"'::regclass)

-- A stored expression keeps its meaning.
CREATE TABLE kept (a int, b text, c varchar(5), d timestamptz DEFAULT now(), e jsonb DEFAULT '{}', f int[] DEFAULT ARRAY[1, 2], g uuid DEFAULT gen_random_uuid(), h date DEFAULT CURRENT_DATE, i bigint DEFAULT 0, j bool DEFAULT NOT true, k float8 DEFAULT 1, l text DEFAULT NULL,
  CONSTRAINT c1 CHECK ((a - 1) * 2 <> -4 AND NOT (a = 7 OR a IS NULL)), CONSTRAINT c2 CHECK (b LIKE 'a%' OR b IN ('x', 'y')),
  CONSTRAINT c3 CHECK (length(c) BETWEEN 1 AND 3), CONSTRAINT c4 CHECK (coalesce(e->>'k', '') <> 'no'), CONSTRAINT c5 CHECK (f[1] = ANY (ARRAY[1, 5])));
--> ERROR 42601
SELECT adnum, pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = 'kept'::regclass;
--> ERROR 42P01
SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = 'kept'::regclass;
--> ERROR 42P01
CREATE TABLE neat (a int, b varchar(9), CHECK (a > 0 AND (b <> '' OR NOT b IS NULL) OR lower(b || 'x') = b), CHECK (a IN (1, 2) AND a::bigint < 5));
--> CREATE TABLE
SELECT pg_get_constraintdef(oid, true) FROM pg_constraint WHERE conrelid = 'neat'::regclass;
--> pg_get_constraintdef text
--> CHECK ((a = ANY (ARRAY[1, 2])) AND a::bigint < 5)
--> CHECK (a > 0 AND (b::text <> ''::text OR NOT b IS NULL) OR lower(b::text || 'x'::text) = b::text)
INSERT INTO kept (a) VALUES (-1);
--> ERROR 42P01
INSERT INTO kept (a) VALUES (7);
--> ERROR 42P01
INSERT INTO kept (a, b) VALUES (1, 'z');
--> ERROR 42P01
INSERT INTO kept (a, c) VALUES (1, 'four');
--> ERROR 42P01
INSERT INTO kept (a, e) VALUES (1, '{"k": "no"}');
--> ERROR 42P01
INSERT INTO kept (a, b, c) VALUES (1, 'y', 'two') RETURNING a, e, f, i, j, k, l;
--> ERROR 42P01
SET TIME ZONE 'Asia/Tokyo';
--> SET
CREATE TABLE zoned (at timestamptz DEFAULT '2020-01-01 09:00');
--> CREATE TABLE
RESET TIME ZONE;
--> RESET
INSERT INTO zoned DEFAULT VALUES RETURNING at = '2020-01-01 00:00Z';
--> ?column? bool
--> t
--> INSERT 0 1

-- Identity and generated columns.
CREATE TABLE g (id int GENERATED ALWAYS AS IDENTITY (START 10 INCREMENT 5), a int, b int GENERATED ALWAYS AS (a * 2) STORED);
--> CREATE TABLE
INSERT INTO g (a) VALUES (1), (2) RETURNING *;
--> id int4 | a int4 | b int4
--> 10 | 1 | 2
--> 15 | 2 | 4
--> INSERT 0 2
INSERT INTO g (id, a) VALUES (1, 1);
--> ERROR 428C9
SELECT pg_get_serial_sequence('g', 'id');
--> pg_get_serial_sequence text
--> public.g_id_seq
CREATE TABLE u (a text GENERATED ALWAYS AS IDENTITY);
--> ERROR 22023
CREATE TABLE u (a int GENERATED ALWAYS AS IDENTITY DEFAULT 1);
--> ERROR 42601
CREATE TABLE u (a float8 GENERATED ALWAYS AS (random()) STORED);
--> ERROR 42P17
CREATE TABLE u (a int, b int GENERATED ALWAYS AS (a) STORED, c int GENERATED ALWAYS AS (b) STORED);
--> ERROR 42P17

-- LIKE, CREATE TABLE AS and SELECT INTO.
CREATE TABLE copy1 (first int, LIKE t, last int);
--> CREATE TABLE
SELECT attname, attnotnull, atthasdef FROM pg_attribute WHERE attrelid = 'copy1'::regclass AND attnum > 0 ORDER BY attnum;
--> attname name | attnotnull bool | atthasdef bool
--> first | f | f
--> id | t | f
--> name | t | f
--> code | f | f
--> n | f | f
--> m | f | f
--> last | f | f
CREATE INDEX ON t (lower(name)) WHERE n > 1;
--> CREATE INDEX
CREATE TABLE copy2 (LIKE t INCLUDING ALL);
--> CREATE TABLE
SELECT indexdef FROM pg_indexes WHERE tablename = 'copy2';
--> indexdef text
--> CREATE INDEX copy2_lower_idx ON public.copy2 USING btree (lower((name)::text)) WHERE (n > 1)
--> CREATE UNIQUE INDEX copy2_code_key ON public.copy2 USING btree (code)
--> CREATE UNIQUE INDEX copy2_n_m_key ON public.copy2 USING btree (n, m)
--> CREATE UNIQUE INDEX copy2_pkey ON public.copy2 USING btree (id)
SELECT conname FROM pg_constraint WHERE conrelid = 'copy2'::regclass;
--> conname name
--> copy2_code_key
--> copy2_n_m_key
--> copy2_pkey
--> t_check
--> t_n_check
INSERT INTO copy2 DEFAULT VALUES RETURNING *;
--> id int4 | name character varying(10) | code text | n int4 | m numeric(5,2)
--> 2 | x | \N | 2 | -1.50
--> INSERT 0 1
CREATE TABLE copy3 (LIKE g INCLUDING IDENTITY INCLUDING GENERATED);
--> CREATE TABLE
INSERT INTO copy3 (a) VALUES (4) RETURNING *;
--> id int4 | a int4 | b int4
--> 10 | 4 | 8
--> INSERT 0 1
CREATE TABLE made (x) AS SELECT id, name, m, 'literal' AS l FROM t;
--> SELECT 1
SELECT * FROM made;
--> x int4 | name character varying(10) | m numeric(5,2) | l text
--> 1 | x | -1.50 | literal
SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'made'::regclass AND attnum > 0 ORDER BY attnum;
--> format_type text
--> integer
--> character varying(10)
--> numeric(5,2)
--> text
CREATE TABLE IF NOT EXISTS made AS SELECT 1;
--> CREATE TABLE AS
CREATE TABLE unfilled AS SELECT * FROM t WITH NO DATA;
--> CREATE TABLE AS
SELECT count(*) FROM unfilled;
--> count int8
--> 0
CREATE TABLE u (a, b) AS SELECT 1;
--> ERROR 42601
CREATE TABLE u AS SELECT 1 AS a, 2 AS a;
--> ERROR 42701
CREATE TABLE u AS SELECT 1 / (id - 1) FROM t;
--> ERROR 22012
SELECT i, i * i AS square INTO squares FROM generate_series(1, 3) i;
--> SELECT 3
SELECT * FROM squares;
--> i int4 | square int4
--> 1 | 1
--> 2 | 4
--> 3 | 9

-- TRUNCATE.
CREATE TABLE child (id int REFERENCES t);
--> CREATE TABLE
TRUNCATE t;
--> ERROR 0A000
BEGIN;
--> BEGIN
TRUNCATE t, child RESTART IDENTITY;
--> TRUNCATE TABLE
INSERT INTO t DEFAULT VALUES RETURNING id;
--> id int4
--> 1
--> INSERT 0 1
ROLLBACK;
--> ROLLBACK
SELECT id FROM t;
--> id int4
--> 1
SELECT nextval('t_id_seq');
--> nextval int8
--> 3
TRUNCATE t CASCADE;
--> TRUNCATE TABLE
INSERT INTO t DEFAULT VALUES RETURNING id;
--> id int4
--> 4
--> INSERT 0 1
TRUNCATE t_id_seq;
--> ERROR 42809
TRUNCATE pg_class;
--> ERROR 42501
BEGIN;
--> BEGIN
DECLARE open CURSOR FOR SELECT * FROM child;
--> DECLARE CURSOR
TRUNCATE child;
--> ERROR 55006
ROLLBACK;
--> ROLLBACK

-- What yisql lacks is refused.
CREATE TABLE u (a int) PARTITION BY RANGE (a);
--! ERROR 0A000
CREATE TABLE u () INHERITS (t);
--! ERROR 0A000
CREATE TABLE u (a int UNIQUE DEFERRABLE);
--! ERROR 0A000
CREATE TABLE u (a int UNIQUE NULLS NOT DISTINCT);
--! ERROR 0A000
CREATE TABLE u (a int, EXCLUDE (a WITH =));
--! ERROR 0A000
CREATE TABLE u (a text COLLATE "en_US");
--! ERROR 0A000
