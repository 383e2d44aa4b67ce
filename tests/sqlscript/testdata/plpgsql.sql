-- The statements of PL/pgSQL. try() shows an error's words as well as its code.
CREATE TABLE items (id int PRIMARY KEY, name varchar(8) NOT NULL, price numeric(6,2), tags text[]);
--> CREATE TABLE
INSERT INTO items VALUES (1, 'one', 1.5, '{a}'), (2, 'two', 2.25, '{a,b}'), (3, 'three', NULL, NULL);
--> INSERT 0 3
CREATE FUNCTION try(code text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE 'DO ' || quote_literal(code);
  RETURN 'ok';
EXCEPTION WHEN OTHERS OR assert_failure THEN
  RETURN SQLSTATE || ' ' || SQLERRM;
END $$;
--> CREATE FUNCTION
-- Declarations and assignments.
CREATE FUNCTION declared(a int, text) RETURNS text LANGUAGE plpgsql AS $$
<<top>>
DECLARE
  b CONSTANT int NOT NULL := a * 2;
  second ALIAS FOR $2;
  c items.price%TYPE DEFAULT 1.239;
  d c%TYPE = '7.777';
  r items%ROWTYPE;
  "Odd Name" timestamp(0) with time zone := '2020-01-02 03:04:05.678+00';
  n public.items.name%TYPE := 'é;''';
  x record;
BEGIN
  DECLARE b int := b + 1; a text := 'inner';
  BEGIN
    r.id := b + top.b + declared.a;
    r.name = a;
  END;
  x := r;
  x.price := 5.555; /* a /* nested */ comment; */ -- and another;
  RETURN concat_ws(' ', b, second, c, d, r, "Odd Name", n, x, (x).id, pg_typeof(d), pg_typeof(r), $1, E'\';', $q$;$q$);
END top $$;
--> CREATE FUNCTION
SELECT declared(4, 'z');
--> declared text
--> 8 z 1.24 7.78 (21,inner,,) 2020-01-02 03:04:06+00 é;' (21,inner,5.56,) 21 numeric items 4 '; ;
SELECT declared(NULL, NULL);
--> ERROR 22004
SELECT try('DECLARE a int := 1.5; b text := 12; c bool := 1; d int := ''7''; e bool := ''yes''; BEGIN RAISE ''% % % % %'', a, b, c, d, e; END');
--> try text
--> P0001 2 12 t 7 t
SELECT try('DECLARE a int; BEGIN a := ''x''; END');
--> try text
--> 22P02 invalid input syntax for type integer: "x"
SELECT try('DECLARE a varchar(2); BEGIN a := ''xyz''; END');
--> try text
--> 22001 value too long for type character varying(2)
SELECT try('DECLARE a CONSTANT int := 1; BEGIN a := 2; END');
--> try text
--> 22005 variable "a" is declared CONSTANT
SELECT try('DECLARE a int NOT NULL; BEGIN END');
--> try text
--> 22004 variable "a" must have a default value, since it's declared NOT NULL
SELECT try('DECLARE a int NOT NULL := 1; BEGIN a := NULL; END');
--> try text
--> 22004 null value cannot be assigned to variable "a" declared NOT NULL
SELECT try('DECLARE a int; a int; BEGIN END');
--> try text
--> 42601 duplicate declaration at or near "a"
SELECT try('DECLARE a nothing; BEGIN END');
--> try text
--> 42704 type "nothing" does not exist
SELECT try('DECLARE a nothing%ROWTYPE; BEGIN END');
--> try text
--> 42P01 relation "nothing" does not exist
SELECT try('DECLARE a void; BEGIN END');
--> try text
--> 0A000 variable "a" has pseudo-type void
SELECT try('BEGIN a := 1; END');
--> try text
--> 42601 "a" is not a known variable
SELECT try('DECLARE a int; BEGIN a.b := 1; END');
--> try text
--> 42601 "a.b" is not a known variable
SELECT try('DECLARE r record; BEGIN r.a := 1; END');
--> try text
--> 55000 record "r" is not assigned yet
SELECT try('DECLARE r record; BEGIN PERFORM r.a; END');
--> try text
--> 55000 record "r" is not assigned yet
SELECT try('DECLARE r record; BEGIN FOREACH r IN ARRAY ARRAY[1] LOOP END LOOP; END');
--> try text
--> 42804 cannot assign non-composite value to a record variable
SELECT try('DECLARE r items; BEGIN r.a := 1; END');
--> try text
--> 42703 record "r" has no field "a"
SELECT try('DECLARE r items; BEGIN RAISE ''% % %'', r, r.id, r IS NULL; END');
--> try text
--> P0001 <NULL> <NULL> t
SELECT try('DECLARE r items; BEGIN r := ''(9,nine,9.999,{z})''; RAISE ''% %'', r, to_jsonb(r); END');
--> try text
--> P0001 (9,nine,10.00,{z}) {"id": 9, "name": "nine", "tags": ["z"], "price": 10.00}
SELECT try('DECLARE r items := ROW(9, ''nine''); BEGIN INSERT INTO items VALUES (r.*); RAISE ''%'', (SELECT i FROM items i WHERE id = 9); END');
--> try text
--> P0001 (9,nine,,)
SELECT try('DECLARE r pg_namespace%ROWTYPE; n pg_class.relname%TYPE; BEGIN SELECT * INTO r FROM pg_namespace WHERE oid = 11; RAISE ''% %'', r.nspname, pg_typeof(n); END');
--> try text
--> P0001 pg_catalog name
SELECT try('DECLARE a int; BEGIN a := id FROM items WHERE id = 2; RAISE ''%'', a; END');
--> try text
--> P0001 2
SELECT try('DECLARE a int; BEGIN a := id FROM items; END');
--> try text
--> 21000 query returned more than one row
SELECT try('BEGIN IF 1, 2 THEN END IF; END');
--> try text
--> 42601 query returned 2 columns
SELECT try('DECLARE a int[]; BEGIN a[3] := 1; a[5] := 2.6; a[1] := 0; RAISE ''%'', a; END');
--> try text
--> P0001 {0,NULL,1,NULL,3}
SELECT try('DECLARE a int[] := ''{{1,2},{3,4}}''; r items; BEGIN a[2][1] := 9; r.tags[0] := 5; RAISE ''% %'', a, r; END');
--> try text
--> P0001 {{1,2},{9,4}} (,,,[0:0]={5})
SELECT try('DECLARE a int[] := ''{{1,2},{3,4}}''; BEGIN a[3][1] := 9; END');
--> try text
--> 2202E array subscript out of range
SELECT try('DECLARE a int[] := ''{1}''; BEGIN a[1][1] := 9; END');
--> try text
--> 2202E wrong number of array subscripts
SELECT try('DECLARE a int[]; BEGIN a[NULL] := 9; END');
--> try text
--> 22004 array subscript in assignment must not be null
SELECT try('DECLARE a int; BEGIN a[1] := 9; END');
--> try text
--> 42804 cannot subscript type integer because it does not support subscripting
SELECT try('DECLARE value int := 1; get int; BEGIN get := value + 1; value := get; RAISE ''%'', value; END');
--> try text
--> P0001 2
CREATE DOMAIN positive AS int NOT NULL CHECK (VALUE > 0);
--> CREATE DOMAIN
CREATE TYPE mood AS ENUM ('sad', 'glad');
--> CREATE TYPE
SELECT try('DECLARE p positive := 1; BEGIN p := p - 1; END');
--> try text
--> 23514 value for domain positive violates check constraint "positive_check"
SELECT try('DECLARE p positive; BEGIN END');
--> try text
--> 23502 domain positive does not allow null values
SELECT try('DECLARE m mood := ''sad''; r items; BEGIN CREATE TABLE moods (m mood); INSERT INTO moods VALUES (m); SELECT * INTO r FROM items WHERE id = 1; m := ''glad''; RAISE ''% % %'', m > ''sad'', m, r; END');
--> try text
--> P0001 t glad (1,one,1.50,{a})
-- Branches and loops.
CREATE FUNCTION sign_of(n int) RETURNS text LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
  IF n < 0 THEN RETURN 'negative'; ELSIF n = 0 THEN RETURN 'zero'; ELSEIF n = 1 THEN NULL; ELSE
    CASE n WHEN 2, 3 THEN RETURN 'few'; WHEN 4 THEN RETURN 'four'; ELSE
      CASE WHEN n > 5 THEN RETURN 'many'; WHEN n IS NULL THEN RETURN NULL; END CASE;
    END CASE;
  END IF;
END $$;
--> CREATE FUNCTION
SELECT n, sign_of(n) FROM unnest('{-1,0,2,3,4,6,NULL}'::int[]) n;
--> n int4 | sign_of text
--> -1 | negative
--> 0 | zero
--> 2 | few
--> 3 | few
--> 4 | four
--> 6 | many
--> \N | \N
SELECT sign_of(1);
--> ERROR 2F005
SELECT sign_of(5);
--> ERROR 20000
CREATE FUNCTION loops() RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
  n int := 0; r record; a int; b text; part int[];
  dear CURSOR (least_price numeric, most int) FOR SELECT name FROM items WHERE price >= least_price ORDER BY id LIMIT most;
BEGIN
  LOOP n := n + 1; CONTINUE WHEN n = 2; EXIT WHEN n > 3; RETURN NEXT 'loop ' || n; END LOOP;
  WHILE n > 2 LOOP n := n - 1; RETURN NEXT 'while ' || n; END LOOP;
  <<rows>> FOR i IN 1..3 LOOP
    FOR j IN REVERSE 10..1 BY 4 LOOP
      CONTINUE rows WHEN j < 6; EXIT rows WHEN i = 3;
      RETURN NEXT 'for ' || rows.i || ' ' || j;
    END LOOP;
  END LOOP rows;
  FOR i IN 2147483646..2147483647 LOOP RETURN NEXT 'edge ' || i; END LOOP;
  FOR i IN 1..0 LOOP RETURN NEXT 'never'; END LOOP;
  RETURN NEXT 'empty ' || FOUND;
  FOR r IN SELECT * FROM items ORDER BY id LOOP RETURN NEXT 'row ' || r.name; END LOOP;
  RETURN NEXT 'after ' || FOUND || r.id;
  FOR a, b IN EXECUTE 'SELECT id, name FROM items WHERE id > $1 ORDER BY 1' USING 1 LOOP RETURN NEXT 'dynamic ' || a || b; END LOOP;
  FOR r IN UPDATE items SET price = price RETURNING id LOOP EXIT; END LOOP;
  FOR found_row IN dear(most := 5, least_price := 2) LOOP RETURN NEXT 'cursor ' || found_row.name; END LOOP;
  FOREACH a IN ARRAY ARRAY[[1, 2], [3, NULL]] LOOP RETURN NEXT concat('each ', a); END LOOP;
  FOREACH part SLICE 1 IN ARRAY ARRAY[[1, 2], [3, 4]] LOOP RETURN NEXT concat('slice ', part); END LOOP;
  FOREACH a, b IN ARRAY ARRAY[ROW(1, 'x'::text), ROW(2, 'y'::text)] LOOP RETURN NEXT concat('pair ', a, b); END LOOP;
  FOREACH a IN ARRAY '{}'::int[] LOOP RETURN NEXT 'never'; END LOOP;
  <<early>> BEGIN EXIT early; RETURN NEXT 'never'; END;
  RETURN;
  RETURN NEXT 'never';
END $$;
--> CREATE FUNCTION
SELECT * FROM loops() WITH ORDINALITY ORDER BY 2;
--> loops text | ordinality int8
--> loop 1 | 1
--> loop 3 | 2
--> while 3 | 3
--> while 2 | 4
--> for 1 10 | 5
--> for 1 6 | 6
--> for 2 10 | 7
--> for 2 6 | 8
--> edge 2147483646 | 9
--> edge 2147483647 | 10
--> empty false | 11
--> row one | 12
--> row two | 13
--> row three | 14
--> after true3 | 15
--> dynamic 2two | 16
--> dynamic 3three | 17
--> cursor two | 18
--> each 1 | 19
--> each 2 | 20
--> each 3 | 21
--> 'each ' | 22
--> slice {1,2} | 23
--> slice {3,4} | 24
--> pair 1x | 25
--> pair 2y | 26
SELECT try('BEGIN FOR i IN 1..NULL LOOP END LOOP; END');
--> try text
--> 22004 upper bound of FOR loop cannot be null
SELECT try('BEGIN FOR i IN 1..2 BY 0 LOOP END LOOP; END');
--> try text
--> 22023 BY value of FOR loop must be greater than zero
SELECT try('DECLARE a int; BEGIN FOREACH a IN ARRAY NULL::int[] LOOP END LOOP; END');
--> try text
--> 22004 FOREACH expression must not be null
SELECT try('DECLARE a int; BEGIN FOREACH a IN ARRAY 1 LOOP END LOOP; END');
--> try text
--> 42804 FOREACH expression must yield an array, not type integer
SELECT try('DECLARE a int; BEGIN FOREACH a SLICE 1 IN ARRAY ARRAY[1] LOOP END LOOP; END');
--> try text
--> 42804 FOREACH ... SLICE loop variable must be of an array type
SELECT try('DECLARE a int[]; BEGIN FOREACH a SLICE 2 IN ARRAY ARRAY[1] LOOP END LOOP; END');
--> try text
--> 2202E slice dimension (2) is out of the valid range 0..1
SELECT try('BEGIN EXIT; END');
--> try text
--> 42601 EXIT cannot be used outside a loop, unless it has a label
SELECT try('<<b>> BEGIN LOOP CONTINUE b; END LOOP; END');
--> try text
--> 42601 block label "b" cannot be used in CONTINUE
SELECT try('BEGIN LOOP EXIT b; END LOOP; END');
--> try text
--> 42601 there is no label "b" attached to any block or loop enclosing this statement
SELECT try('<<b>> BEGIN END c');
--> try text
--> 42601 end label "c" differs from block's label "b"
SELECT try('DECLARE r record; BEGIN FOR r IN SELECT * FROM items LOOP DROP TABLE items; END LOOP; END');
--> try text
--> 55006 cannot DROP TABLE "items" because it is being used by active queries in this session
SELECT try('DECLARE r record; n int := 0; BEGIN FOR r IN SELECT * FROM items LOOP INSERT INTO items VALUES (r.id + 10, r.name); n := n + 1; END LOOP; RAISE ''%'', n; END');
--> try text
--> P0001 3
-- One statement, with records of several shapes.
CREATE FUNCTION first_of(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE r record;
BEGIN EXECUTE query INTO r; RETURN r.a; END $$;
--> CREATE FUNCTION
SELECT first_of('SELECT ''x''::text AS a'), first_of('SELECT 1 AS b, ''y''::text AS a');
--> first_of text | first_of text
--> x | y
SELECT first_of('SELECT 1 AS b');
--> ERROR 42703
-- SQL statements.
SELECT try('DECLARE a int; b text; BEGIN SELECT id, name INTO a, b FROM items ORDER BY id DESC; RAISE ''% % %'', a, b, FOUND; END');
--> try text
--> P0001 3 three t
SELECT try('DECLARE a int := 1; r record; BEGIN SELECT INTO a id FROM items WHERE false; SELECT * FROM items WHERE false INTO r; RAISE ''% % %'', a, r, FOUND; END');
--> try text
--> P0001 <NULL> (,,,) f
SELECT try('DECLARE a int; BEGIN SELECT id INTO STRICT a FROM items WHERE false; END');
--> try text
--> P0002 query returned no rows
SELECT try('DECLARE a int; BEGIN SELECT id INTO STRICT a FROM items; END');
--> try text
--> P0003 query returned more than one row
SELECT try('DECLARE a int; BEGIN UPDATE items SET price = 1 RETURNING id INTO a; END');
--> try text
--> P0003 query returned more than one row
SELECT try('DECLARE a int; BEGIN UPDATE items SET price = 1 INTO a; END');
--> try text
--> 42601 INTO used with a command that cannot return data
SELECT try('DECLARE a int; r record; BEGIN SELECT 1, 2 INTO r, a; END');
--> try text
--> 42601 record variable cannot be part of multiple-item INTO list
SELECT try('BEGIN SELECT 1; END');
--> try text
--> 42601 query has no destination for result data
SELECT try('DECLARE a int; BEGIN WITH n AS (INSERT INTO items VALUES (7, ''x''), (8, ''y'') RETURNING id) SELECT id INTO a FROM n; RAISE ''% %'', a, (SELECT count(*) FROM items); END');
--> try text
--> P0001 7 5
SELECT try('DECLARE a int; b bigint; BEGIN UPDATE items SET price = 1 WHERE id < 3; GET DIAGNOSTICS a = ROW_COUNT; PERFORM FROM items; GET CURRENT DIAGNOSTICS b := ROW_COUNT; DELETE FROM items WHERE false; RAISE ''% % %'', a, b, FOUND; END');
--> try text
--> P0001 2 3 f
SELECT try('DECLARE a int; n int; BEGIN EXECUTE ''SELECT $1 + $2'' USING 1, 2 INTO STRICT a; EXECUTE ''SELECT 1; DELETE FROM items''; GET DIAGNOSTICS n = ROW_COUNT; EXECUTE ''''; RAISE ''% % %'', a, n, FOUND; END');
--> try text
--> P0001 3 3 f
SELECT try('BEGIN EXECUTE NULL; END');
--> try text
--> 22004 query string argument of EXECUTE is null
SELECT try('BEGIN EXECUTE ''SELECT $2::int'' USING 1; END');
--> try text
--> 42P02 there is no parameter $2
SELECT try('DECLARE a int := 1; BEGIN EXECUTE ''SELECT a''; END');
--> try text
--> 42703 column "a" does not exist
SELECT try('DECLARE least_id int := 2; n int; BEGIN CREATE TABLE copied AS SELECT id FROM items WHERE id >= least_id; GET DIAGNOSTICS n = ROW_COUNT; LOCK TABLE copied; RAISE ''% %'', n, (SELECT sum(id) FROM copied); END');
--> try text
--> P0001 2 5
SELECT try('DECLARE s text; BEGIN SET LOCAL application_name = ''in''; SHOW application_name INTO s; RAISE ''%'', s; END');
--> try text
--> P0001 in
DO $$ BEGIN VACUUM items; END $$;
--> ERROR 25001
DO $$ BEGIN SAVEPOINT s; END $$;
--> ERROR 0A000
DO $$ BEGIN COPY items TO STDOUT; END $$;
--> ERROR 0A000
SELECT try('DECLARE id int := 2; BEGIN PERFORM id FROM items; END');
--> try text
--> 42702 column reference "id" is ambiguous
SELECT try('#variable_conflict use_column
DECLARE id int := 2; BEGIN RAISE ''% %'', (SELECT sum(id) FROM items), id; END');
--> try text
--> P0001 6 2
SELECT try('#variable_conflict use_variable
DECLARE id int := 3; BEGIN RAISE ''% %'', (SELECT sum(id) FROM items), (SELECT sum(items.id) FROM items); END');
--> try text
--> P0001 9 6
SELECT try('DECLARE i items; BEGIN PERFORM i.id FROM items i; END');
--> try text
--> 42702 column reference "i.id" is ambiguous
SELECT try('DECLARE name text := ''new''; BEGIN UPDATE items SET name = ''x'' WHERE id = 1; INSERT INTO items (id, name) VALUES (5, name); RAISE ''%'', (SELECT i.name FROM items i WHERE id = 5); END');
--> try text
--> P0001 new
-- RAISE and ASSERT.
SELECT try('BEGIN RAISE NOTICE ''%'', 1; RAISE DEBUG ''x''; RAISE ''100%% of % and %'', NULL, ARRAY[1.5]; END');
--> try text
--> P0001 100% of <NULL> and {1.5}
SELECT try('BEGIN RAISE E''a\tb'' USING ERRCODE = ''unique_violation''; END');
--> try text
--> 23505 a\tb
SELECT try('BEGIN RAISE division_by_zero; END');
--> try text
--> 22012 division_by_zero
SELECT try('BEGIN RAISE SQLSTATE ''AB123''; END');
--> try text
--> AB123 AB123
SELECT try('BEGIN RAISE USING MESSAGE = ''a'' || ''b'', ERRCODE = ''22023''; END');
--> try text
--> 22023 ab
SELECT try('BEGIN RAISE EXCEPTION USING HINT = ''h''; END');
--> try text
--> P0001 P0001
SELECT try('BEGIN RAISE ''% %'', 1; END');
--> try text
--> 42601 too few parameters specified for RAISE
SELECT try('BEGIN RAISE ''a'', 1; END');
--> try text
--> 42601 too many parameters specified for RAISE
SELECT try('BEGIN RAISE ''a'' USING MESSAGE = ''b''; END');
--> try text
--> 42601 RAISE option already specified: MESSAGE
SELECT try('BEGIN RAISE ''a'' USING HINT = NULL; END');
--> try text
--> 22004 RAISE statement option cannot be null
SELECT try('BEGIN RAISE ''a'' USING ERRCODE = ''nothing''; END');
--> try text
--> 42704 unrecognized exception condition "nothing"
SELECT try('BEGIN RAISE nothing; END');
--> try text
--> 42704 unrecognized exception condition "nothing"
SELECT try('BEGIN RAISE; END');
--> try text
--> 0Z002 RAISE without parameters cannot be used outside an exception handler
SELECT try('BEGIN ASSERT true; ASSERT NULL; END');
--> try text
--> P0004 assertion failed
SELECT try('BEGIN BEGIN ASSERT 1 > 2, ''no'' || 1; EXCEPTION WHEN OTHERS THEN NULL; END; END');
--> try text
--> P0004 no1
SELECT try('BEGIN SET LOCAL plpgsql.check_asserts = off; ASSERT false; END');
--> try text
--> ok
-- EXCEPTION undoes rows, definitions and settings, but not variables.
CREATE FUNCTION guarded() RETURNS text LANGUAGE plpgsql AS $$
DECLARE n int := 0; detail text; key text; place text; relation text;
BEGIN
  INSERT INTO items VALUES (20, 'kept');
  BEGIN
    INSERT INTO items VALUES (21, 'undone');
    CREATE TABLE undone (a int);
    SET application_name = 'undone';
    n := 1;
    BEGIN
      INSERT INTO items VALUES (1, 'again');
    EXCEPTION WHEN division_by_zero OR SQLSTATE '22003' THEN n := 2;
    END;
  EXCEPTION
    WHEN data_exception THEN n := 3;
    WHEN integrity_constraint_violation THEN
      GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, key = CONSTRAINT_NAME, relation = TABLE_NAME, place = PG_EXCEPTION_CONTEXT;
  END;
  RETURN concat_ws(' / ', n, detail, key, relation, place, to_regclass('undone'), current_setting('application_name') = 'undone');
END $$;
--> CREATE FUNCTION
SELECT guarded();
--> guarded text
--> 1 / Key (id)=(1) already exists. / items_pkey / items / SQL statement "INSERT INTO items VALUES (1, 'again')"\nPL/pgSQL function guarded() line 11 at SQL statement / f
SELECT id FROM items;
--> id int4
--> 1
--> 2
--> 20
--> 3
SELECT try('BEGIN PERFORM 1 / 0; EXCEPTION WHEN OTHERS THEN BEGIN RAISE ''inner''; EXCEPTION WHEN raise_exception THEN NULL; END; RAISE; END');
--> try text
--> 22012 division by zero
SELECT try('DECLARE a int := 1 / 0; BEGIN NULL; EXCEPTION WHEN OTHERS THEN NULL; END');
--> try text
--> 22012 division by zero
SELECT try('DECLARE a text; b text; c text; BEGIN RAISE ''m'' USING COLUMN = ''c'', DATATYPE = ''t'', HINT = ''h''; EXCEPTION WHEN OTHERS THEN GET STACKED DIAGNOSTICS a = COLUMN_NAME, b = PG_DATATYPE_NAME, c = PG_EXCEPTION_HINT; RAISE ''% % %'', a, b, c; END');
--> try text
--> P0001 c t h
SELECT try('DECLARE a text; BEGIN GET STACKED DIAGNOSTICS a = MESSAGE_TEXT; END');
--> try text
--> 0Z002 GET STACKED DIAGNOSTICS cannot be used outside an exception handler
SELECT try('DECLARE a text; BEGIN GET DIAGNOSTICS a = MESSAGE_TEXT; END');
--> try text
--> 42601 diagnostics item MESSAGE_TEXT is not allowed in GET CURRENT DIAGNOSTICS
SELECT try('BEGIN RAISE query_canceled; EXCEPTION WHEN query_canceled THEN NULL; END');
--> try text
--> ok
DO $$ BEGIN RAISE query_canceled; EXCEPTION WHEN OTHERS THEN NULL; END $$;
--> ERROR 57014
CREATE TABLE parts (item int REFERENCES items, later int REFERENCES items DEFERRABLE INITIALLY DEFERRED);
--> CREATE TABLE
CREATE FUNCTION add_part(item int) RETURNS bool LANGUAGE plpgsql AS $$
BEGIN INSERT INTO parts VALUES (item, item); RETURN true;
EXCEPTION WHEN foreign_key_violation THEN RETURN false; END $$;
--> CREATE FUNCTION
INSERT INTO parts SELECT 1, NULL FROM generate_series(1, 5) n WHERE add_part(n);
--> INSERT 0 3
INSERT INTO parts SELECT 99, NULL FROM generate_series(3, 4) n WHERE add_part(n) OR true;
--> ERROR 23503
SELECT * FROM parts;
--> item int4 | later int4
--> 1 | 1
--> 1 | \N
--> 1 | \N
--> 1 | \N
--> 2 | 2
--> 3 | 3
-- Malformed bodies.
DO $$ $$;
--> ERROR 42601
DO $$ BEGIN $$;
--> ERROR 42601
DO $$ BEGIN NULL END $$;
--> ERROR 42601
DO $$ BEGIN IF true NULL; END IF; END $$;
--> ERROR 42601
DO $$ BEGIN PERFORM (1; END $$;
--> ERROR 42601
DO $$ BEGIN PERFORM 'a; END $$;
--> ERROR 42601
DO $$ BEGIN /* END $$;
--> ERROR 42601
DO $$ BEGIN IF false THEN SELEC 1; END IF; END $$;
--> ERROR 42601
DO $$ BEGIN END; END $$;
--> ERROR 42601
DO $$ BEGIN IF false THEN PERFORM FROM nowhere; END IF; END; $$ LANGUAGE plpgsql;
--> DO
DO LANGUAGE sql 'SELECT 1';
--> ERROR 0A000
DO $$ DECLARE c CURSOR FOR SELECT 1; BEGIN OPEN c; END $$;
--! ERROR 0A000
