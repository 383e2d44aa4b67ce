CREATE TABLE t (n int PRIMARY KEY);
--> CREATE TABLE
INSERT INTO t SELECT generate_series(1, 5);
--> INSERT 0 5

-- Transactions.
BEGIN;
--> BEGIN
DELETE FROM t WHERE n > 3;
--> DELETE 2
SAVEPOINT s;
--> SAVEPOINT
INSERT INTO t VALUES (1);
--> ERROR 23505
SELECT 1;
--> ERROR 25P02
ROLLBACK TO s;
--> ROLLBACK
INSERT INTO t VALUES (9);
--> INSERT 0 1
RELEASE s;
--> RELEASE
SELECT array_agg(n ORDER BY n) FROM t;
--> array_agg _int4
--> {1,2,3,9}
ROLLBACK TO s;
--> ERROR 3B001
COMMIT;
--> ROLLBACK
SELECT count(*) FROM t;
--> count int8
--> 5
SAVEPOINT s;
--> ERROR 25P01
START TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
--> START TRANSACTION
SHOW transaction_isolation;
--> transaction_isolation text
--> repeatable read
--> SHOW
DELETE FROM t;
--> ERROR 25006
END;
--> ROLLBACK

-- Cursors.
DECLARE c CURSOR FOR SELECT 1;
--> ERROR 25P01
BEGIN;
--> BEGIN
DECLARE c NO SCROLL CURSOR FOR SELECT n FROM t ORDER BY n;
--> DECLARE CURSOR
DECLARE held CURSOR WITH HOLD FOR SELECT n FROM t ORDER BY n DESC;
--> DECLARE CURSOR
FETCH c;
--> n int4
--> 1
--> FETCH 1
INSERT INTO t VALUES (6);
--> INSERT 0 1
MOVE 1 IN c;
--> MOVE 1
FETCH FORWARD 2 FROM c;
--> n int4
--> 3
--> 4
--> FETCH 2
FETCH ALL FROM c;
--> n int4
--> 5
--> FETCH 1
FETCH NEXT FROM c;
--> n int4
--> FETCH 0
CLOSE c;
--> CLOSE CURSOR
FETCH 1 FROM held;
--> n int4
--> 5
--> FETCH 1
COMMIT;
--> COMMIT
FETCH 2 FROM held;
--> n int4
--> 4
--> 3
--> FETCH 2
CLOSE ALL;
--> CLOSE CURSOR ALL
FETCH held;
--> ERROR 34000

-- Prepared statements.
PREPARE p AS SELECT n, $2 || '!' AS said FROM t WHERE n = $1;
--> PREPARE
EXECUTE p(2, 'hello');
--> n int4 | said text
--> 2 | hello!
EXECUTE p(1 + 1.6, NULL);
--> n int4 | said text
--> 3 | \N
EXECUTE p(1);
--> ERROR 42601
EXECUTE p('x', 'y');
--> ERROR 22P02
PREPARE p AS SELECT 1;
--> ERROR 42P05
PREPARE w(int[]) AS DELETE FROM t WHERE n = ANY ($1) RETURNING n;
--> PREPARE
EXECUTE w('{1,2,99}');
--> n int4
--> 1
--> 2
--> DELETE 2
PREPARE gap AS SELECT $2::int;
--> ERROR 42P18
PREPARE star AS SELECT * FROM t WHERE n = 3;
--> PREPARE
ALTER TABLE t ADD COLUMN more int;
--> ALTER TABLE
EXECUTE star;
--> ERROR 0A000
DEALLOCATE p;
--> DEALLOCATE
EXECUTE p(1, 'a');
--> ERROR 26000
DEALLOCATE ALL;
--> DEALLOCATE ALL

-- Settings.
SET application_name = 'outer';
--> SET
BEGIN;
--> BEGIN
SET LOCAL application_name = 'inner';
--> SET
SET statement_timeout = '90s';
--> SET
SELECT current_setting('application_name'), current_setting('statement_timeout'), current_setting('my.missing', true);
--> current_setting text | current_setting text | current_setting text
--> inner | 90s | \N
ROLLBACK;
--> ROLLBACK
SHOW application_name;
--> application_name text
--> outer
--> SHOW
SHOW statement_timeout;
--> statement_timeout text
--> 0
--> SHOW
SELECT set_config('my.tenant', '7', false), current_setting('my.tenant')::int;
--> set_config text | current_setting int4
--> 7 | 7
SET TIME ZONE 'Asia/Tokyo';
--> SET
SELECT '2024-01-01 00:00+00'::timestamptz;
--> timestamptz timestamptz
--> 2024-01-01 09:00:00+09
SET extra_float_digits = 0;
--> SET
SELECT 0.1::float8 + 0.2;
--> ?column? float8
--> 0.3
RESET ALL;
--> RESET
SHOW timezone;
--> TimeZone text
--> UTC
--> SHOW
DISCARD ALL;
--> DISCARD ALL
