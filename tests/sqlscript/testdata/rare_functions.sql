-- Text and bytes.
SELECT format('%-5s|%5s|%*s|%-*s|%*2$s|', 'a', 'b', 3, 'c', 3, 'd', 'e');
--> ERROR 22P02
SELECT format('%*s|%*s|%2$s|%1$s', -3, 'a', NULL, 'b'), format('%L %s %L', NULL, NULL, true), format(NULL, 1), quote_nullable(true);
--> format text | format text | format text | quote_nullable text
--> a  |b|a|-3 | NULL  't' | \N | 'true'
SELECT format('%0$s', 1);
--> ERROR 22023
SELECT format('%s %s', 1);
--> ERROR 22023
SELECT format('%', 1);
--> ERROR 22023
SELECT format('%d', 1);
--> ERROR 22023
SELECT format('%I', NULL);
--> ERROR 22004
SELECT encode('\x00415cff'::bytea, 'escape'), encode('\x00ff'::bytea, 'hex'), encode(repeat('a', 60)::bytea, 'base64');
--> encode text | encode text | encode text
--> \000A\\\377 | 00ff | YWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFh\nYWFh
SELECT decode('YW Jj', 'base64'), decode('a\000\\', 'escape'), btrim('\x000100'::bytea, '\x00'::bytea);
--> decode bytea | decode bytea | btrim bytea
--> \x616263 | \x61005c | \x01
SELECT decode('Y', 'base64');
--> ERROR 22023
SELECT decode('\x00', 'escape');
--> ERROR 22P02
SELECT set_bit('\x00'::bytea, 1, 2);
--> ERROR 22023

-- Numbers.
SELECT * FROM generate_series(1.5, 3.6) g;
--> g numeric
--> 1.5
--> 2.5
--> 3.5
SELECT * FROM generate_series(1.0, 0, -0.25) g ORDER BY g;
--> g numeric
--> 0.00
--> 0.25
--> 0.50
--> 0.75
--> 1.0
SELECT generate_series(1.0, 2, 0);
--> ERROR 22023
SELECT generate_series('NaN'::numeric, 2);
--> ERROR 22023
SELECT 1.1 ^ 100, 2.0 ^ -10, (-2.0) ^ 3, 0.0 ^ 2.5, 0.001 ^ 1000, 1.0000001 ^ 12345678, (-1.0) ^ 99999999999;
--> ?column? numeric | ?column? numeric | ?column? numeric | ?column? numeric | ?column? numeric | ?column? numeric | ?column? numeric
--> 13780.6123398222701841 | 0.0009765625000000 | -8.0000000000000000 | 0.0000000000000000 | 0.0000000000000000 | 3.4368925624474997 | -1.0000000000000000
SELECT (-2.0) ^ 0.5;
--> ERROR 2201F
SELECT 10.0 ^ 200000;
--> ERROR 22003
SELECT exp(10000.0);
--> ERROR 22003
SELECT exp(-10000.0) = 0, ln('NaN'::numeric), log('NaN'::numeric, 2), log(2, 'Infinity'::numeric), log('Infinity'::numeric, 2);
--> ?column? bool | ln numeric | log numeric | log numeric | log numeric
--> t | NaN | NaN | Infinity | 0
SELECT log(1.0, 2.0);
--> ERROR 22012
SELECT factorial(-1);
--> ERROR 22003
SELECT factorial(40000);
--> ERROR 22003

-- Arrays.
SELECT array_dims('{}'::int[]), array_ndims('{}'::int[]), array_lower('[3:4]={1,2}'::int[], 1), '{}'::int[] || '{1}'::int[], trim_array('{1}'::int[], 1);
--> array_dims text | array_ndims int4 | array_lower int4 | ?column? _int4 | trim_array _int4
--> \N | \N | 3 | {1} | {}
SELECT array_to_string(NULL::int[], ','), ARRAY(SELECT generate_subscripts('{7,8,9}'::int[], 1, true)), ARRAY(SELECT ARRAY[g, g] FROM generate_series(1, 2) g);
--> array_to_string text | array _int4 | array _int4
--> \N | {3,2,1} | {{1,1},{2,2}}
SELECT array_append('{{1},{2}}'::int[], 3);
--> ERROR 22000
SELECT array_fill(0, '{1,1,1,1,1,1,1}');
--> ERROR 54000
SELECT array_fill(0, '{1,1}', '{1}');
--> ERROR 2202E
SELECT array_fill(0, '{{1},{1}}');
--> ERROR 2202E
SELECT array_fill(0, '{100000,100000}');
--> ERROR 54000
SELECT array_fill(0, '{2}', '{2147483647}');
--> ERROR 54000

-- Time.
SELECT to_timestamp('Infinity'::float8), to_timestamp('-Infinity'::float8), date_bin('1 day', 'infinity'::timestamp, '2000-01-01');
--> to_timestamp timestamptz | to_timestamp timestamptz | date_bin timestamp
--> infinity | -infinity | infinity
SELECT to_timestamp('NaN'::float8);
--> ERROR 22008
SELECT date_bin('-1 day', '2024-01-01'::timestamp, '2000-01-01');
--> ERROR 22008
SELECT age(current_date::timestamp - interval '3 days') AS age, localtime = now()::time AS same, abs(extract(epoch FROM timeofday()::timestamptz - now())) < 600 AS near;
--> age interval | same bool | near bool
--> 3 days | t | t

-- Rows as values.
CREATE TABLE pairs (a int, b text);
--> CREATE TABLE
INSERT INTO pairs VALUES (2, 'x'), (1, NULL), (1, 'y'), (2, 'x'), (NULL, 'z');
--> INSERT 0 5
SELECT ROW(a, b) AS r FROM pairs ORDER BY 1;
--> r record
--> (1,y)
--> (1,)
--> (2,x)
--> (2,x)
--> (,z)
SELECT r, count(*) FROM (SELECT ROW(a, b) AS r FROM pairs) s GROUP BY r ORDER BY r DESC;
--> r record | count int8
--> (,z) | 1
--> (2,x) | 2
--> (1,) | 1
--> (1,y) | 1
SELECT count(DISTINCT (a, b)), array_agg((a, b) ORDER BY (b, a)) FROM pairs;
--> count int8 | array_agg _record
--> 4 | {"(2,x)","(2,x)","(1,y)","(,z)","(1,)"}
SELECT g, g IN (SELECT a FROM pairs) AS with_null, g NOT IN (SELECT a FROM pairs WHERE a > 1) AS without, NULL::int IN (SELECT a FROM pairs WHERE false) AS empty
    FROM generate_series(1, 3) g;
--> g int4 | with_null bool | without bool | empty bool
--> 1 | t | t | f
--> 2 | t | f | f
--> 3 | \N | t | f

-- Names and privileges.
SELECT 'postgres'::regrole::text, to_regrole('nobody at all'), '"C"'::regcollation::text, to_regcollation('none such');
--> ERROR 42602
SELECT 'none such'::regrole;
--> ERROR 42602
SELECT 'nonesuch'::regrole;
--> ERROR 42704
SELECT 'nonesuch'::regcollation;
--> ERROR 42704
SELECT 'nonesuch'::regnamespace;
--> ERROR 3F000
SELECT has_column_privilege('pairs', 'a', 'SELECT') AS own, has_column_privilege('pg_read_all_data', 'pairs', 'a', 'SELECT') AS reads,
    has_table_privilege('pg_read_all_data', 'pairs', 'INSERT') AS writes, has_table_privilege('public', 'pairs', 'SELECT') AS everyone,
    has_table_privilege('public', 'pg_class', 'SELECT') AS catalog, has_table_privilege('public', 'pg_authid', 'SELECT') AS passwords,
    has_table_privilege('pg_read_all_data', 'pairs', 'SELECT WITH GRANT OPTION') AS grants;
--> own bool | reads bool | writes bool | everyone bool | catalog bool | passwords bool | grants bool
--> t | t | f | f | t | f | f
SELECT pg_has_role('pg_read_all_data', 'USAGE') AS superuser, pg_has_role('pg_read_all_data', 'pg_write_all_data', 'MEMBER') AS other,
    has_schema_privilege('public', 'USAGE') AS schema, has_database_privilege(current_database(), 'CONNECT') AS database;
--> superuser bool | other bool | schema bool | database bool
--> t | f | t | t
SELECT has_table_privilege('pairs', 'FLY');
--> ERROR 22023
SELECT has_database_privilege('nonesuch', 'CONNECT');
--> ERROR 3D000
SELECT * FROM pg_options_to_table('{a=1,b,c=x=y}');
--> option_name text | option_value text
--> a | 1
--> b | \N
--> c | x=y
