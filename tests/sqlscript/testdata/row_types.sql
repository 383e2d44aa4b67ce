-- Every table and view has a row type.
CREATE TABLE item (id int PRIMARY KEY, gone int, name varchar(5), tags text[], price numeric(5,2));
--> CREATE TABLE
ALTER TABLE item DROP COLUMN gone;
--> ALTER TABLE
INSERT INTO item VALUES (1, 'a b', '{x,y}', 1.5), (2, NULL, NULL, NULL), (3, '', '{}', 3);
--> INSERT 0 3
CREATE VIEW cheap AS SELECT id, name FROM item WHERE price < 2;
--> CREATE VIEW
CREATE TABLE single (n int);
--> CREATE TABLE
INSERT INTO single VALUES (7), (NULL);
--> INSERT 0 2
SELECT c.relname, t.typname, t.typtype, t.typcategory, t.typlen, t.typalign, t.typstorage, t.typinput::text, t.typrelid = c.oid AS tied, a.typname FROM pg_class c JOIN pg_type t ON t.oid = c.reltype JOIN pg_type a ON a.oid = t.typarray WHERE c.relname IN ('item', 'cheap', 'item_pkey') ORDER BY 1;
--> relname name | typname name | typtype char | typcategory char | typlen int2 | typalign char | typstorage char | typinput text | tied bool | typname name
--> cheap | cheap | c | C | -1 | d | x | record_in | t | _cheap
--> item | item | c | C | -1 | d | x | record_in | t | _item
SELECT pg_typeof(i)::text, i::text, pg_typeof(i.*)::text, (i).name, pg_typeof((i).price)::text FROM item i ORDER BY i;
--> pg_typeof text | i text | pg_typeof text | name character varying(5) | pg_typeof text
--> item | (1,"a b","{x,y}",1.50) | item | a b | numeric
--> item | (2,,,) | item | \N | numeric
--> item | (3,"",{},3.00) | item | '' | numeric
SELECT pg_typeof(c)::text, to_json(c), to_jsonb(c), row_to_json(c) FROM cheap c;
--> pg_typeof text | to_json json | to_jsonb jsonb | row_to_json json
--> cheap | {"id":1,"name":"a b"} | {"id": 1, "name": "a b"} | {"id":1,"name":"a b"}
SELECT pg_typeof(s)::text FROM (SELECT * FROM item) s LIMIT 1;
--> pg_typeof text
--> record
SELECT (s.i).* FROM (SELECT i FROM item i) s ORDER BY 1;
--> id int4 | name character varying(5) | tags _text | price numeric(5,2)
--> 1 | a b | {x,y} | 1.50
--> 2 | \N | \N | \N
--> 3 | '' | {} | 3.00
SELECT (i).nothing FROM item i;
--> ERROR 42703
SELECT pg_typeof(array_agg(i))::text, array_agg(i ORDER BY id)::text, json_agg(i ORDER BY id) FROM item i;
--> pg_typeof text | array_agg text | json_agg json
--> item[] | {"(1,\"a b\",\"{x,y}\",1.50)","(2,,,)","(3,\"\",{},3.00)"} | [{"id":1,"name":"a b","tags":["x","y"],"price":1.50}, \n {"id":2,"name":null,"tags":null,"price":null}, \n {"id":3,"name":"","tags":[],"price":3.00}]
SELECT a.id, b.id FROM item a JOIN item b ON a = b ORDER BY 1;
--> id int4 | id int4
--> 1 | 1
--> 2 | 2
--> 3 | 3
SELECT id FROM item i WHERE i IN (SELECT j FROM item j WHERE id > 1) ORDER BY 1;
--> id int4
--> 2
--> 3
SELECT id, i IS NULL AS n, i IS NOT NULL AS nn, i IS DISTINCT FROM NULL AS d FROM item i ORDER BY 1;
--> id int4 | n bool | nn bool | d bool
--> 1 | f | t | t
--> 2 | f | f | t
--> 3 | f | t | t
SELECT s.n, i::text, pg_typeof(i)::text, (i).id FROM single s LEFT JOIN item i ON i.id = s.n - 6 ORDER BY 1;
--> n int4 | i text | pg_typeof text | id int4
--> 7 | (1,"a b","{x,y}",1.50) | item | 1
--> \N | \N | item | \N
SELECT id FROM item i WHERE i = (1, 'a b'::varchar, '{x,y}'::text[], 1.5) OR i IS NOT DISTINCT FROM (2, NULL::varchar, NULL::text[], NULL::numeric) ORDER BY 1;
--> id int4
--> 1
--> 2
SELECT id FROM item i WHERE i = (1, 2, 3, 4);
--> ERROR 42804
SELECT id FROM item i WHERE i = (1, 'a b'::varchar);
--> ERROR 42804
SELECT count(DISTINCT i), count(i) FROM item i;
--> count int8 | count int8
--> 3 | 3

-- Casts.
SELECT ROW(1, 'abcdefg', '{a}', 1.234)::item::text, '(1,"a""b","{a,b}",2)'::item::text, ('(,,,)'::item).id, (NULL::item).id;
--> row text | text text | id int4 | id int4
--> (1,abcde,{a},1.23) | (1,"a""b","{a,b}",2.00) | \N | \N
SELECT ROW(1, 'a')::item::text;
--> ERROR 42846
SELECT ROW(1, 'a', '{}', 1, 2)::item::text;
--> ERROR 42846
SELECT ROW(now(), 'a', '{}', 1)::item::text;
--> ERROR 42846
SELECT '(1,a)'::item::text;
--> ERROR 22P02
SELECT '(1,a,{},1,2)'::item::text;
--> ERROR 22P02
SELECT '1,a,{},1'::item::text;
--> ERROR 22P02
SELECT '(x,a,{},1)'::item::text;
--> ERROR 22P02
SELECT '(1,toolong,{},1)'::item::text;
--> ERROR 22001
SELECT c::item::text FROM cheap c;
--> ERROR 42846
SELECT (i::text::item).price FROM item i ORDER BY id;
--> price numeric(5,2)
--> 1.50
--> \N
--> 3.00
SELECT ('{"(1,a)","(2,b)"}'::cheap[])[2].name, (ARRAY[ROW(1, 'a')]::cheap[])::text;
--> name character varying(5) | array text
--> b | {"(1,a)"}
SELECT * FROM unnest(ARRAY[ROW(1, 'a'), NULL, ROW(2, 'b')]::cheap[]) WITH ORDINALITY;
--> id int4 | name character varying(5) | ordinality int8
--> 1 | a | 1
--> 2 | b | 3
--> \N | \N | 2
SELECT unnest(ARRAY[ROW(1), NULL]::single[])::text;
--> unnest text
--> (1)
--> \N
SELECT * FROM unnest(ARRAY[ROW(1), NULL]::single[]);
--> n int4
--> 1
--> \N
SELECT 'item'::regtype::text, 'item[]'::regtype::text, '_item'::regtype::text, format_type('cheap'::regtype, NULL);
--> text text | text text | text text | format_type text
--> item | item[] | item[] | cheap

-- A table's name is no cast, and hides no function.
CREATE TABLE upper (a int);
--> CREATE TABLE
SELECT upper('a');
--> upper text
--> A

-- Functions.
CREATE FUNCTION label(i item) RETURNS text LANGUAGE sql AS $$ SELECT i.id || ':' || coalesce(label.i.name, '-') || ':' || coalesce(($1).price, 0) $$;
--> CREATE FUNCTION
SELECT label(i), label(i.*) FROM item i ORDER BY id;
--> label text | label text
--> 1:a b:1.50 | 1:a b:1.50
--> 2:-:0 | 2:-:0
--> 3::3.00 | 3::3.00
SELECT label(ROW(9, 'z', NULL, 2)), label('(8,y,,)'), label(NULL);
--> label text | label text | label text
--> 9:z:2.00 | 8:y:0 | \N
SELECT label(c) FROM cheap c;
--> ERROR 42883
CREATE FUNCTION spread(i item) RETURNS item LANGUAGE sql AS $$ SELECT i.* $$;
--> CREATE FUNCTION
SELECT spread(i)::text FROM item i ORDER BY id;
--> spread text
--> (1,"a b","{x,y}",1.50)
--> (2,,,)
--> (3,"",{},3.00)
CREATE FUNCTION one(k int) RETURNS item LANGUAGE sql STABLE AS $$ SELECT * FROM item WHERE id = k $$;
--> CREATE FUNCTION
CREATE FUNCTION whole(k int) RETURNS item LANGUAGE sql AS $$ SELECT CASE WHEN k > 0 THEN i END FROM item i WHERE id = abs(k) $$;
--> CREATE FUNCTION
SELECT one(1)::text, one(9)::text, (one(3)).price, pg_typeof(one(1))::text, label(one(1)), whole(1)::text, to_json(whole(-1));
--> one text | one text | price numeric(5,2) | pg_typeof text | label text | whole text | to_json json
--> (1,"a b","{x,y}",1.50) | \N | 3.00 | item | 1:a b:1.50 | (1,"a b","{x,y}",1.50) | \N
SELECT * FROM one(1) a, whole(3) b, whole(-1) c, one(9) d;
--> id int4 | name character varying(5) | tags _text | price numeric(5,2) | id int4 | name character varying(5) | tags _text | price numeric(5,2) | id int4 | name character varying(5) | tags _text | price numeric(5,2) | id int4 | name character varying(5) | tags _text | price numeric(5,2)
--> 1 | a b | {x,y} | 1.50 | 3 | '' | {} | 3.00 | \N | \N | \N | \N | \N | \N | \N | \N
CREATE FUNCTION many() RETURNS SETOF item LANGUAGE sql STABLE AS $$ SELECT * FROM item ORDER BY id $$;
--> CREATE FUNCTION
CREATE FUNCTION wholes() RETURNS SETOF item LANGUAGE sql STABLE AS $$ SELECT one(id) FROM item ORDER BY id $$;
--> CREATE FUNCTION
CREATE FUNCTION changing() RETURNS SETOF item LANGUAGE sql AS $$ SELECT i FROM item i ORDER BY id $$;
--> CREATE FUNCTION
SELECT label(m), pg_typeof(m)::text FROM many() m;
--> label text | pg_typeof text
--> 1:a b:1.50 | item
--> 2:-:0 | item
--> 3::3.00 | item
SELECT many()::text, (changing()).id;
--> many text | id int4
--> (1,"a b","{x,y}",1.50) | 1
--> (2,,,) | 2
--> (3,"",{},3.00) | 3
SELECT w.id, w.name, label(c) FROM wholes() w JOIN changing() c USING (id) ORDER BY 1;
--> id int4 | name character varying(5) | label text
--> 1 | a b | 1:a b:1.50
--> 2 | \N | 2:-:0
--> 3 | '' | 3::3.00
CREATE FUNCTION first_single() RETURNS single LANGUAGE sql AS $$ SELECT n FROM single ORDER BY n $$;
--> CREATE FUNCTION
CREATE FUNCTION whole_single() RETURNS single LANGUAGE sql AS $$ SELECT s FROM single s ORDER BY n $$;
--> CREATE FUNCTION
CREATE FUNCTION singles() RETURNS SETOF single LANGUAGE sql AS $$ SELECT * FROM single ORDER BY n $$;
--> CREATE FUNCTION
SELECT first_single()::text, whole_single()::text, a.n, b.n, singles()::text FROM first_single() a, whole_single() b;
--> first_single text | whole_single text | n int4 | n int4 | singles text
--> (7) | (7) | 7 | 7 | ()
--> (7) | (7) | 7 | 7 | (7)
CREATE FUNCTION looping() RETURNS SETOF single LANGUAGE plpgsql AS $$ DECLARE s single; BEGIN FOR s IN SELECT * FROM single ORDER BY n LOOP RETURN NEXT s; END LOOP; END $$;
--> CREATE FUNCTION
CREATE FUNCTION built() RETURNS single LANGUAGE plpgsql AS $$ BEGIN RETURN ROW(3); END $$;
--> CREATE FUNCTION
SELECT l.n, l::text, b.n, built()::text, looping()::text FROM looping() l, built() b;
--> n int4 | l text | n int4 | built text | looping text
--> 7 | (7) | 3 | (3) | ()
--> 7 | (7) | 3 | (3) | (7)
--> \N | () | 3 | (3) | ()
--> \N | () | 3 | (3) | (7)
CREATE FUNCTION wrong() RETURNS item LANGUAGE sql AS $$ SELECT 1, 'a' $$;
--> ERROR 42P13
SELECT * FROM many() AS (a int);
--> ERROR 42601
SELECT proname, pg_get_function_arguments(oid), pg_get_function_result(oid), prorettype::regtype::text FROM pg_proc WHERE proname IN ('label', 'many') ORDER BY 1;
--> proname name | pg_get_function_arguments text | pg_get_function_result text | prorettype text
--> label | i item | text | text
--> many | '' | SETOF item | item
PREPARE named(cheap) AS SELECT ($1).name;
--> PREPARE
EXECUTE named('(1,abc)');
--> name character varying(5)
--> abc

-- JSON.
SELECT * FROM json_populate_record(NULL::item, '{"id": 4, "tags": ["p"], "price": "1.239", "extra": 1}');
--> id int4 | name character varying(5) | tags _text | price numeric(5,2)
--> 4 | \N | {p} | 1.24
SELECT jsonb_populate_record(i, '{"name": "new", "price": null}')::text FROM item i ORDER BY id;
--> jsonb_populate_record text
--> (1,new,"{x,y}",)
--> (2,new,,)
--> (3,new,{},)
SELECT * FROM jsonb_populate_recordset(ROW(0, 'base')::cheap, '[{"id": 1}, {"name": "x"}]');
--> id int4 | name character varying(5)
--> 0 | x
--> 1 | base
SELECT (json_populate_recordset(NULL::cheap, '[{"id": 1}]')).id;
--> id int4
--> 1
SELECT * FROM json_populate_record(NULL::single, '{"n": 5}');
--> n int4
--> 5
SELECT * FROM json_populate_record(NULL::record, '{"a": 1}') AS (a int, b text);
--> a int4 | b text
--> 1 | \N
SELECT * FROM json_populate_record(NULL::item, '{"name": "too long"}');
--> ERROR 22001
SELECT * FROM jsonb_populate_record(NULL::item, '[1]');
--> ERROR 22023
SELECT json_populate_record(1, '{}');
--> ERROR 42804
INSERT INTO item SELECT * FROM jsonb_populate_recordset(NULL::item, '[{"id": 5, "name": "e"}]') RETURNING item::text;
--> item text
--> (5,e,,)
--> INSERT 0 1

-- Definitions follow their table.
CREATE VIEW nested AS SELECT i AS whole, (one(id)).name, ROW(id, 'r', NULL, 0)::item AS made FROM item i WHERE id = 1;
--> CREATE VIEW
CREATE VIEW called AS SELECT m.name FROM many() m WHERE m.id = 1;
--> CREATE VIEW
ALTER TABLE item ADD CONSTRAINT labelled CHECK (label(item) <> '0:-:0');
--> ALTER TABLE
ALTER TABLE item RENAME name TO title;
--> ALTER TABLE
CREATE OR REPLACE FUNCTION label(i item) RETURNS text LANGUAGE sql AS $$ SELECT i.id::text || ':-:0' $$;
--> CREATE FUNCTION
ALTER TABLE item ADD COLUMN added int DEFAULT 6;
--> ALTER TABLE
SELECT whole::text, name, made::text, (whole).title, (SELECT name FROM called) FROM nested;
--> whole text | name character varying(5) | made text | title character varying(5) | name character varying(5)
--> (1,"a b","{x,y}",1.50,6) | a b | (1,r,,0.00,) | a b | a b
INSERT INTO item (id) VALUES (0);
--> ERROR 23514
DROP VIEW nested, called;
--> DROP VIEW
CREATE VIEW nested AS SELECT i AS whole, (NULL::item).title, ROW(id, 'r', NULL, 0, 0)::item AS made FROM item i;
--> CREATE VIEW
ALTER TABLE item RENAME TO thing;
--> ALTER TABLE
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname = 'labelled';
--> pg_get_constraintdef text
--> CHECK ((label(thing.*) <> '0:-:0'::text))
SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'nested'::regclass AND attnum > 0 ORDER BY attnum;
--> format_type text
--> thing
--> character varying(5)
--> thing
DROP TABLE single;
--> ERROR 2BP01
DROP TYPE single;
--> ERROR 2BP01
DROP TYPE single[];
--> ERROR 2BP01
ALTER TYPE single RENAME TO other;
--> ERROR 42809
DROP TABLE single CASCADE;
--> DROP TABLE
SELECT count(*) FROM pg_proc WHERE proname IN ('singles', 'first_single');
--> count int8
--> 0
CREATE VIEW loop AS SELECT 1 AS a;
--> CREATE VIEW
CREATE FUNCTION looped() RETURNS loop LANGUAGE sql AS $$ SELECT NULL::loop $$;
--> CREATE FUNCTION
CREATE OR REPLACE VIEW loop AS SELECT 1 AS a, looped() AS b;
--! ERROR 42P17

-- What is refused.
CREATE TABLE holder (t thing);
--! ERROR 0A000
CREATE TYPE pair AS (a int, b int);
--! ERROR 0A000
CREATE TYPE span AS RANGE (subtype = int4);
--! ERROR 0A000
