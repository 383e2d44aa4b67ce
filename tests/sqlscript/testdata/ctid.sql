-- Clients divide a table by ranges of ctids, and send ctids back to change rows.
CREATE TABLE t AS SELECT i FROM generate_series(1, 70000) i;
--> SELECT 70000
SELECT min((string_to_array(btrim(ctid::text, '()'), ','))[2]::int) AS least_offset,
    max((string_to_array(btrim(ctid::text, '()'), ','))[2]::int) < 32768 AS fits, count(DISTINCT ctid) FROM t;
--> least_offset int4 | fits bool | count int8
--> 1 | t | 70000
SELECT (SELECT count(*) FROM t WHERE ctid BETWEEN '(0,0)' AND '(1,0)') + (SELECT count(*) FROM t WHERE ctid BETWEEN '(1,0)' AND '(3,0)')
    + (SELECT count(*) FROM t WHERE ctid BETWEEN '(3,0)' AND '(4294967295,0)') AS total;
--> total int8
--> 70000
SELECT i FROM t WHERE ctid > '(0,2)' AND '(0,5)' >= ctid;
--> i int4
--> 3
--> 4
--> 5
SELECT i FROM t WHERE ctid < '(0,3)';
--> i int4
--> 1
--> 2
SELECT count(*) FROM t WHERE ctid > '(2,0)' AND ctid < '(1,0)';
--> count int8
--> 0
SELECT count(*) FROM t WHERE ctid > '(0,65535)' AND ctid < '(1,2)';
--> count int8
--> 1
SELECT count(*) FROM t WHERE ctid >= '(4294967295,65535)' OR ctid < NULL;
--> count int8
--> 0
SELECT count(*) FROM t WHERE ctid = ANY ('{"(0,0)","(1,0)","(0,16385)","(0,65535)"}');
--> count int8
--> 0
DELETE FROM t WHERE ctid = ANY (ARRAY(SELECT ctid FROM t WHERE i IN (16384, 16385, 40000, 65536))) RETURNING i;
--> i int4
--> 16384
--> 16385
--> 40000
--> 65536
--> DELETE 4
UPDATE t SET i = -i WHERE ctid = (SELECT ctid FROM t WHERE i = 65537) RETURNING i;
--> i int4
--> -65537
--> UPDATE 1

-- What lies outside the parentheses is passed over. DuckDB leaves quotes there.
SELECT $$'(0,91)'$$::tid;
--> tid tid
--> (0,91)
SELECT '0,91)'::tid;
--> ERROR 22P02
SELECT '(0,91'::tid;
--> ERROR 22P02
