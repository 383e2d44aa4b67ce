-- Literals and the names of columns.
SELECT 1, 2147483648, 9223372036854775808, -2147483648, 1.50, 1e3, 'a', NULL, true, B'10', X'f', E'a\tb', $$q'$$, U&'\00e9';
--> ?column? int4 | ?column? int8 | ?column? numeric | ?column? int4 | ?column? numeric | ?column? numeric | ?column? text | ?column? text | ?column? bool | ?column? bit | ?column? bit | ?column? text | ?column? text | ?column? text
--> 1 | 2147483648 | 9223372036854775808 | -2147483648 | 1.50 | 1000 | a | \N | t | 10 | 1111 | a\tb | q' | é
SELECT 1::int8, 'a'::varchar(3), CAST(1 AS numeric(5,2)), date '2024-01-01', (SELECT 1 AS inner_name), EXISTS (SELECT), ARRAY[1], ROW(1), CASE WHEN true THEN 1 END, coalesce(1), nullif(1, 2), greatest(1), abs(1)::text;
--> int8 int8 | varchar character varying(3) | numeric numeric(5,2) | date date | inner_name int4 | exists bool | array _int4 | row record | case int4 | coalesce int4 | nullif int4 | greatest int4 | abs text
--> 1 | a | 1.00 | 2024-01-01 | 1 | t | {1} | (1) | 1 | 1 | 1 | 1 | 1

-- Numbers.
SELECT 7 / 2, -7 / 2, -7 % 3, 7 / 2.0, 2 ^ 10, 2.0 ^ 0.5, 1::int2 + 1::int8, 0.1::float4 + 0.1, 0.1::float8 + 0.2, 1 << 4, 6 & 3, 6 # 3, ~1, @ -2, |/ 16;
--> ?column? int4 | ?column? int4 | ?column? int4 | ?column? numeric | ?column? float8 | ?column? numeric | ?column? int8 | ?column? float8 | ?column? float8 | ?column? int4 | ?column? int4 | ?column? int4 | ?column? int4 | ?column? int4 | ?column? float8
--> 3 | -3 | -1 | 3.5000000000000000 | 1024 | 1.4142135623730950 | 2 | 0.20000000149011612 | 0.30000000000000004 | 16 | 2 | 5 | -2 | 2 | 4
SELECT round(2.5), round(2.5::float8), round(1234.567, -2), trunc(-1.99), ceil(-0.5), 2.5::int, 2.5::float8::int, 1 / 3::numeric, 1e20 / 3, mod(7.5, 2), sqrt(2::numeric), ln(10.0), exp(1.0), log(100.0);
--> round numeric | round float8 | round numeric | trunc numeric | ceil numeric | int4 int4 | int4 int4 | ?column? numeric | ?column? numeric | mod numeric | sqrt numeric | ln numeric | exp numeric | log numeric
--> 3 | 2 | 1200 | -1 | 0 | 3 | 2 | 0.33333333333333333333 | 33333333333333333333 | 1.5 | 1.414213562373095 | 2.3025850929940457 | 2.7182818284590452 | 2.0000000000000000
SELECT 'NaN'::float8 > 'Infinity', 'NaN'::numeric = 'NaN', -0.0::float8, 1e15::float8, 1e-5::float8, 123456.7::float4, ln(5e-324::float8)::int, width_bucket(5.0::float8, 0, 10, 4);
--> ?column? bool | ?column? bool | ?column? float8 | float8 float8 | float8 float8 | float4 float4 | ln int4 | width_bucket int4
--> t | t | -0 | 1e+15 | 1e-05 | 123456.7 | -744 | 3
SELECT 2147483647 + 1;
--> ERROR 22003
SELECT (-32768)::int2 / (-1)::int2;
--> ERROR 22003
SELECT 1e308::float8 * 10;
--> ERROR 22003
SELECT 1 % 0;
--> ERROR 22012
SELECT 100::numeric(3,1);
--> ERROR 22003
SELECT '1x'::int;
--> ERROR 22P02
SELECT sqrt(-1);
--> ERROR 2201F
SELECT 1.1 ^ 123456789012345678901234.5;
--> ERROR 22003

-- Three-valued logic.
SELECT a, b, a AND b, a OR b, NOT a, a = b, a IS DISTINCT FROM b, a IS NOT FALSE, a IS UNKNOWN FROM unnest('{t,f,NULL}'::bool[]) a, unnest('{t,f,NULL}'::bool[]) b;
--> a bool | b bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> \N | \N | \N | \N | \N | \N | f | t | t
--> \N | f | f | \N | \N | \N | t | t | t
--> \N | t | \N | t | \N | \N | t | t | t
--> f | \N | f | \N | t | \N | t | f | f
--> f | f | f | f | t | t | f | f | f
--> f | t | f | t | t | f | t | f | f
--> t | \N | \N | t | f | \N | t | t | f
--> t | f | f | t | f | f | t | t | f
--> t | t | t | t | f | t | f | t | f
SELECT 1 IN (1, NULL), 1 IN (2, NULL), 1 NOT IN (2, NULL), 1 IN (1.0, '2'), NULL = ANY ('{}'::int[]), 1 <> ALL ('{2,NULL}'), 2 BETWEEN SYMMETRIC 3 AND 1, 'a' LIKE ANY ('{b,a%}');
--> ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> t | \N | \N | t | f | \N | t | t
SELECT (1, NULL) = (2, 1), (1, NULL) = (1, 1), (1, 2) < (1, 3), (1, NULL) < (2, 0), (1, NULL) IS NULL, (1, NULL) IS NOT NULL, (1, 2) IN ((0, 0), (1, 2)), (1, NULL) IS DISTINCT FROM (1, NULL);
--> ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> f | \N | t | t | f | f | t | f
SELECT CASE WHEN n = 0 THEN 0 ELSE 1 / n END, coalesce(n, 1 / n), CASE n WHEN 1 THEN 'one' END, least(n, NULL, 0.5) FROM generate_series(0, 1) n;
--> case int4 | coalesce int4 | case text | least numeric
--> 0 | 0 | \N | 0
--> 1 | 1 | one | 0.5

-- Text.
SELECT 'a' || 1 || NULL, 'a' || 1.50 || true, concat('a', NULL, 1), concat_ws('-', 'a', NULL, 'b'), length('Éß😀'), octet_length('Éß😀'), upper('éa'), initcap('one tWO'), reverse('ab'), repeat('ab', 2), 'B' < 'a', 'abc' ^@ 'ab';
--> ?column? text | ?column? text | concat text | concat_ws text | length int4 | octet_length int4 | upper text | initcap text | reverse text | repeat text | ?column? bool | ?column? bool
--> \N | a1.50true | a1 | a-b | 3 | 8 | ÉA | One Two | ba | abab | t | t
SELECT substring('abcdef' FROM 0 FOR 3), substr('abc', 2), left('abc', -1), right('abc', 2), position('c' IN 'abc'), overlay('abc' PLACING 'XY' FROM 2), trim(BOTH 'x' FROM 'xax'), lpad('a', 4, 'xy'), split_part('a,b', ',', -1), replace('aba', 'a', 'c'), translate('abc', 'ab', 'x');
--> substring text | substr text | left text | right text | position int4 | overlay text | btrim text | lpad text | split_part text | replace text | translate text
--> ab | bc | ab | bc | 3 | aXY | a | xyxa | b | cbc | xc
SELECT format('%s %I %L %2$5s|%%', 1, 'A b', 'it''s'), quote_ident('user'), quote_nullable(NULL), md5('a'), to_hex(255), chr(233), ascii('é'), 'abc'::varchar(2), 'a'::char(3) || '|', 'a'::char(3) = 'a';
--> format text | quote_ident text | quote_nullable text | md5 text | to_hex text | chr text | ascii int4 | varchar character varying(2) | ?column? text | ?column? bool
--> 1 "A b" 'it''s'   A b|% | "user" | NULL | 0cc175b9c0f1b6a831c399e269772661 | ff | é | 233 | ab | a| | t
SELECT 'a_c' LIKE 'a\_c', 'abc' LIKE '_b%', 'ÉB' ILIKE 'éb', 'a%' LIKE 'a#%' ESCAPE '#', 'abc' SIMILAR TO '(a|b)+c', 'abc' ~ '^a.c$', 'ABC' !~* 'b', 'a' OPERATOR(pg_catalog.~) 'a' COLLATE "C";
--> ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> t | t | t | t | t | t | f | t
SELECT substring('a12b' FROM '\d+'), regexp_match('a1', '(\w)(\d)(x)?'), regexp_replace('a b c', '(\w) ', '\1-', 'g'), regexp_split_to_array('a, b,c', ',\s*'), regexp_replace('year', 'a*', '-', 'g'), regexp_count('aaa', '^a', 2), regexp_substr('one two', '\m\w+', 2);
--> substring text | regexp_match _text | regexp_replace text | regexp_split_to_array _text | regexp_replace text | regexp_count int4 | regexp_substr text
--> 12 | {a,1,NULL} | a-b-c | {a,b,c} | -y-e--r- | 0 | two
SELECT regexp_matches('a1b2', '[a-z](\d)', 'g');
--> regexp_matches _text
--> {1}
--> {2}
SELECT 'a' LIKE 'a\';
--> ?column? bool
--> f
SELECT 'a' ~ '(';
--> ERROR 2201B
SELECT substr('a', 1, -1);
--> ERROR 22011

-- Bytes, bits and UUIDs.
SELECT '\x00ff'::bytea || 'a', encode('abc', 'base64'), decode('6162', 'hex'), sha256('a'), convert_to('é', 'UTF8'), get_byte('\x05', 0), B'101' & B'110', B'101' << 1, 5::bit(4), B'101'::int, bit_count(B'101');
--> ?column? bytea | encode text | decode bytea | sha256 bytea | convert_to bytea | get_byte int4 | ?column? bit | ?column? bit | bit bit(4) | int4 int4 | bit_count int8
--> \x00ff61 | YWJj | \x6162 | \xca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb | \xc3a9 | 5 | 100 | 010 | 0101 | 5 | 2
SELECT '{A0EEBC999C0B4EF8BB6D6BB9BD380A11}'::uuid, gen_random_uuid() = gen_random_uuid(), pg_typeof(gen_random_uuid());
--> uuid uuid | ?column? bool | pg_typeof regtype
--> a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11 | f | uuid
SELECT 'a0'::uuid;
--> ERROR 22P02

-- Arrays.
SELECT '{1, 2 ,NULL}'::int[], ARRAY['a b', '', 'NULL', NULL, '"'], ARRAY[[1, 2], [3, 4]], ARRAY[1, 2.5], ARRAY[]::text[], '[0:1]={1,2}'::int[], ARRAY(SELECT generate_series(1, 3));
--> int4 _int4 | array _text | array _int4 | array _numeric | array _text | int4 _int4 | array _int4
--> {1,2,NULL} | {"a b","","NULL",NULL,"\""} | {{1,2},{3,4}} | {1,2.5} | {} | [0:1]={1,2} | {1,2,3}
SELECT a[1], a[9], a[2:], a[:1], a[3:2], m[2][1], m[1], m[1:2][2:2], cardinality(m), array_length(m, 2), array_dims(a), array_upper(a, 1) FROM (SELECT ARRAY[1, 2, 3], ARRAY[[1, 2], [3, 4]]) s(a, m);
--> a int4 | a int4 | a _int4 | a _int4 | a _int4 | m int4 | m int4 | m _int4 | cardinality int4 | array_length int4 | array_dims text | array_upper int4
--> 1 | \N | {2,3} | {1} | {} | 3 | \N | {{2},{4}} | 4 | 2 | [1:3] | 3
SELECT ARRAY[1] || 2 || ARRAY[3], 0 || ARRAY[1], ARRAY[1, 2] @> ARRAY[2], ARRAY[1] && ARRAY[2], ARRAY[1, 2] < ARRAY[1, 3], array_position(ARRAY['a', 'b'], 'b'), array_remove(ARRAY[1, NULL], NULL), array_to_string(ARRAY[1, NULL], ',', '*'), string_to_array('a,,b', ',', '');
--> ?column? _int4 | ?column? _int4 | ?column? bool | ?column? bool | ?column? bool | array_position int4 | array_remove _int4 | array_to_string text | string_to_array _text
--> {1,2,3} | {0,1} | t | f | t | 2 | {1} | 1,* | {a,NULL,b}
SELECT '{1,{2}}'::int[];
--> ERROR 22P02
SELECT (ROW(1, 'a b'::text)).f2, ROW(1, 'a b', NULL, ARRAY[1, 2]);
--> f2 text | row record
--> a b | (1,"a b",,"{1,2}")

-- Numbers for people, and keys for advisory locks.
SELECT to_char(1234.5, 'FM9,999.00'), to_char(-0.256, '990.99'), to_char(0.875::float8 * 100, 'FM990.0%'), to_char(7, '000'), to_char(1000, '99'), pg_size_pretty(10239::int8), pg_size_pretty(123456789::int8), hashtext('a name of some length');
--> to_char text | to_char text | to_char text | to_char text | to_char text | pg_size_pretty text | pg_size_pretty text | hashtext int4
--> 1,234.50 | '  -0.26' | 87.5% | ' 007' | ' ##' | 10239 bytes | 118 MB | 158338225
SELECT length(normalize('é', NFD)), 'é' IS NFD NORMALIZED, pg_typeof('a'), sinh(710) < 'Infinity';
--> length int4 | is_normalized bool | pg_typeof regtype | ?column? bool
--> 2 | f | unknown | t
SELECT round(ln(5e-324::float8 ^ 0.1::float8)), 'é' ~ '\x0e9';
--> round float8 | ?column? bool
--> -74 | t
SELECT log(exp(10.0)), ln(1e-7), max(c), max(n) FROM (VALUES ('a '::bpchar, 1.0), ('a', 1.00)) v(c, n);
--> log numeric | ln numeric | max bpchar | max numeric
--> 4.3429448190325183 | -16.118095650958320 | 'a ' | 1.00
