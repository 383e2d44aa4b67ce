-- What frameworks, migration tools and shells ask of the server.

-- Rails reads intervals in the form of ISO 8601.
CREATE TABLE spans (id serial, span interval DEFAULT '1 year 90 seconds');
--> CREATE TABLE
INSERT INTO spans (span) VALUES ('0'), ('1 year 2 months 3 days 4:05:06.789'), ('-1 year -2 months +3 days -4:05:06.000001'),
    ('-0.5 seconds'), ('100 hours'), ('1 minute'), ('10 days'), ('-2562047788:00:54.775807'), (NULL);
--> INSERT 0 9
PREPARE shown AS SELECT interval '1 day'::text;
--> PREPARE
EXECUTE shown;
--> text text
--> 1 day
SET intervalstyle = iso_8601;
--> SET
SHOW intervalstyle;
--> IntervalStyle text
--> iso_8601
--> SHOW
EXECUTE shown;
--> text text
--> P1D
SELECT span, span::text::interval = span AS reads_back, to_json(span), ARRAY[span] FROM spans ORDER BY id;
--> span interval | reads_back bool | to_json json | array _interval
--> PT0S | t | "PT0S" | {PT0S}
--> P1Y2M3DT4H5M6.789S | t | "P1Y2M3DT4H5M6.789S" | {P1Y2M3DT4H5M6.789S}
--> P-1Y-2M3DT-4H-5M-6.000001S | t | "P-1Y-2M3DT-4H-5M-6.000001S" | {P-1Y-2M3DT-4H-5M-6.000001S}
--> PT-0.5S | t | "PT-0.5S" | {PT-0.5S}
--> PT100H | t | "PT100H" | {PT100H}
--> PT1M | t | "PT1M" | {PT1M}
--> P10D | t | "P10D" | {P10D}
--> PT-2562047788H-54.775807S | t | "PT-2562047788H-54.775807S" | {PT-2562047788H-54.775807S}
--> \N | \N | \N | {NULL}
SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = 'spans'::regclass AND adnum = 2;
--> pg_get_expr text
--> 'P1YT1M30S'::interval
ALTER TABLE spans ADD longer interval DEFAULT '2 days';
--> ALTER TABLE
COPY (SELECT longer FROM spans WHERE id = 1) TO STDOUT;
--> P2D
--> COPY 1
BEGIN;
--> BEGIN
SET LOCAL IntervalStyle TO 'POSTGRES';
--> SET
SELECT interval '36 hours';
--> interval interval
--> 36:00:00
COMMIT;
--> COMMIT
SELECT interval '36 hours';
--> interval interval
--> PT36H
RESET intervalstyle;
--> RESET
SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = 'spans'::regclass AND adnum = 3;
--> pg_get_expr text
--> '2 days'::interval
SET intervalstyle = nonsense;
--> ERROR 22023
SET intervalstyle = sql_standard;
--! ERROR 0A000

-- Rails tells arrays by their input function.
SELECT typname, typinput::regprocedure, typreceive::regprocedure FROM pg_type
    WHERE typname IN ('int4', '_int4', 'varchar', 'numeric', 'interval', 'record', 'text') ORDER BY 1;
--> typname name | typinput regprocedure | typreceive regprocedure
--> _int4 | array_in(cstring,oid,integer) | array_recv(internal,oid,integer)
--> int4 | int4in(cstring) | int4recv(internal)
--> interval | interval_in(cstring,oid,integer) | interval_recv(internal,oid,integer)
--> numeric | numeric_in(cstring,oid,integer) | numeric_recv(internal,oid,integer)
--> record | record_in(cstring,oid,integer) | record_recv(internal,oid,integer)
--> text | textin(cstring) | textrecv(internal)
--> varchar | varcharin(cstring,oid,integer) | varcharrecv(internal,oid,integer)
SELECT typname FROM pg_type WHERE typinput = 'array_in(cstring,oid,integer)'::regprocedure AND typelem = 25;
--> typname name
--> _text

-- Rails asks whether lower() takes a column's type.
SELECT count(*) FROM pg_proc JOIN pg_cast ON ARRAY[casttarget]::oidvector = proargtypes
    WHERE proname = 'lower' AND castsource = 'character varying(40)'::regtype;
--> count int8
--> 1
SELECT ARRAY['text'::regtype]::oidvector, ARRAY[1, 2]::int2vector;
--> array oidvector | array int2vector
--> 25 | 1 2
SELECT ARRAY[1, NULL]::oidvector;
--> ERROR 42804
SELECT ARRAY[[1], [2]]::oidvector;
--> ERROR 42804

-- Flyway drops functions by their argument types.
CREATE FUNCTION none_at_all() RETURNS int LANGUAGE sql AS 'SELECT 1';
--> CREATE FUNCTION
CREATE FUNCTION several(a varchar, b int[], c timestamptz, OUT d int) LANGUAGE sql AS 'SELECT 1';
--> CREATE FUNCTION
SELECT proname, oidvectortypes(proargtypes) FROM pg_proc WHERE proname IN ('none_at_all', 'several') ORDER BY 1;
--> proname name | oidvectortypes text
--> none_at_all | ''
--> several | character varying, integer[], timestamp with time zone
SELECT oidvectortypes('23 0 4000000000'), oidvectortypes(NULL);
--> oidvectortypes text | oidvectortypes text
--> integer, -, ??? | \N

-- Liquibase quotes keywords, and reads sequences.
SELECT * FROM pg_get_keywords() WHERE word IN ('abort', 'between', 'day', 'isnull', 'left', 'order', 'select', 'system_user', 'zone') ORDER BY 1;
--> word text | catcode char | barelabel bool | catdesc text | baredesc text
--> abort | U | t | unreserved | can be bare label
--> between | C | t | unreserved (cannot be function or type name) | can be bare label
--> day | U | f | unreserved | requires AS
--> isnull | T | f | reserved (can be function or type name) | requires AS
--> left | T | t | reserved (can be function or type name) | can be bare label
--> order | R | f | reserved | requires AS
--> select | R | t | reserved | can be bare label
--> zone | U | t | unreserved | can be bare label
SELECT catcode, count(*), md5(string_agg(word || barelabel, ' ' ORDER BY word)) FROM pg_get_keywords() WHERE catcode <> 'U' GROUP BY 1 ORDER BY 1;
--> catcode char | count int8 | md5 text
--> C | 51 | bb7f0c0d75ccaefad00653f41e099aa9
--> R | 77 | 4e5d07833f818dbc4216b2579dcf5f64
--> T | 23 | ee706d7b9eb07a78523b0f7b1495a82f
CREATE SEQUENCE tickets START 100;
--> CREATE SEQUENCE
SELECT pg_sequence_last_value('tickets'), pg_sequence_last_value('spans_id_seq'), pg_sequence_last_value(NULL);
--> pg_sequence_last_value int8 | pg_sequence_last_value int8 | pg_sequence_last_value int8
--> \N | 9 | \N
SELECT pg_sequence_last_value('spans');
--> ERROR 42809

-- Sequelize finds comments through the statistics, and DuckDB asks whether the server is a standby.
SELECT schemaname, relname, relid = 'spans'::regclass AS same FROM pg_statio_all_tables WHERE schemaname = 'public';
--> schemaname name | relname name | same bool
--> public | spans | t
SELECT relname FROM pg_statio_user_tables;
--> relname name
--> spans
SELECT count(*) FROM pg_stat_wal_receiver;
--> count int8
--> 0

-- psql lists extensions.
SELECT * FROM pg_available_extensions() WHERE name = 'uuid-ossp';
--> name name | default_version text | comment text
--> uuid-ossp | 1.1 | generate universally unique identifiers (UUIDs)
