CREATE TABLE sales (id int PRIMARY KEY, shop text, amount numeric, note json);
--> CREATE TABLE
INSERT INTO sales VALUES (1, 'a', 1.0, '{}'), (2, 'a', 2, '[]'), (3, 'b', 5, NULL), (4, NULL, 7, '1');
--> INSERT 0 4
CREATE MATERIALIZED VIEW totals (shop, total) AS SELECT shop, sum(amount), count(*) FROM sales GROUP BY shop;
--> SELECT 3
CREATE MATERIALIZED VIEW IF NOT EXISTS totals AS SELECT 1;
--> CREATE MATERIALIZED VIEW
CREATE MATERIALIZED VIEW totals AS SELECT 1;
--> ERROR 42P07
CREATE MATERIALIZED VIEW large AS SELECT * FROM totals WHERE total > 4 WITH NO DATA;
--> CREATE MATERIALIZED VIEW
SELECT * FROM large;
--> ERROR 55000
INSERT INTO sales VALUES (5, 'c', 9, NULL);
--> INSERT 0 1
SELECT * FROM totals;
--> shop text | total numeric | count int8
--> \N | 7 | 1
--> a | 3.0 | 2
--> b | 5 | 1
REFRESH MATERIALIZED VIEW totals;
--> REFRESH MATERIALIZED VIEW
REFRESH MATERIALIZED VIEW large;
--> REFRESH MATERIALIZED VIEW
SELECT * FROM large;
--> shop text | total numeric | count int8
--> \N | 7 | 1
--> b | 5 | 1
--> c | 9 | 1

-- A refresh is part of its transaction, and one that fails changes nothing.
BEGIN;
--> BEGIN
DELETE FROM sales;
--> DELETE 5
REFRESH MATERIALIZED VIEW totals;
--> REFRESH MATERIALIZED VIEW
SELECT count(*) FROM totals;
--> count int8
--> 0
REFRESH MATERIALIZED VIEW large WITH NO DATA;
--> REFRESH MATERIALIZED VIEW
ROLLBACK;
--> ROLLBACK
SELECT (SELECT count(*) FROM totals), (SELECT count(*) FROM large);
--> count int8 | count int8
--> 4 | 3
CREATE UNIQUE INDEX totals_total ON totals (total);
--> CREATE INDEX
INSERT INTO sales VALUES (6, 'd', 9, NULL);
--> INSERT 0 1
REFRESH MATERIALIZED VIEW totals;
--> ERROR 23505
REFRESH MATERIALIZED VIEW CONCURRENTLY totals;
--> ERROR 23505
SELECT shop FROM totals WHERE total = 9;
--> shop text
--> c
DROP INDEX totals_total;
--> DROP INDEX

-- CONCURRENTLY.
REFRESH MATERIALIZED VIEW CONCURRENTLY totals;
--> ERROR 55000
CREATE UNIQUE INDEX ON totals (shop) WHERE total > 0;
--> CREATE INDEX
CREATE UNIQUE INDEX ON totals (lower(shop));
--> CREATE INDEX
REFRESH MATERIALIZED VIEW CONCURRENTLY totals;
--> ERROR 55000
CREATE UNIQUE INDEX totals_shop ON totals (shop);
--> CREATE INDEX
UPDATE sales SET amount = 5.00 WHERE id = 3;
--> UPDATE 1
DELETE FROM sales WHERE id = 5;
--> DELETE 1
REFRESH MATERIALIZED VIEW CONCURRENTLY totals;
--> REFRESH MATERIALIZED VIEW
SELECT * FROM totals;
--> shop text | total numeric | count int8
--> \N | 7 | 1
--> a | 3.0 | 2
--> b | 5.00 | 1
--> d | 9 | 1
REFRESH MATERIALIZED VIEW CONCURRENTLY totals WITH NO DATA;
--> ERROR 42601
CREATE MATERIALIZED VIEW shops AS SELECT shop FROM sales WHERE id > 2 WITH NO DATA;
--> CREATE MATERIALIZED VIEW
CREATE UNIQUE INDEX ON shops (shop);
--> CREATE INDEX
REFRESH MATERIALIZED VIEW CONCURRENTLY shops;
--> ERROR 0A000
REFRESH MATERIALIZED VIEW shops;
--> REFRESH MATERIALIZED VIEW
INSERT INTO sales VALUES (7, NULL, 0, NULL);
--> INSERT 0 1
BEGIN;
--> BEGIN
REFRESH MATERIALIZED VIEW CONCURRENTLY shops;
--> REFRESH MATERIALIZED VIEW
REFRESH MATERIALIZED VIEW CONCURRENTLY shops;
--> REFRESH MATERIALIZED VIEW
COMMIT;
--> COMMIT
SELECT * FROM shops;
--> shop text
--> \N
--> \N
--> b
--> d
INSERT INTO sales VALUES (8, 'b', 0, NULL);
--> INSERT 0 1
REFRESH MATERIALIZED VIEW CONCURRENTLY shops;
--> ERROR 21000
SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind <> 'i';
--> relname name
--> large
--> sales
--> shops
--> totals

-- Only a refresh writes to one.
INSERT INTO totals VALUES ('x', 1, 1);
--> ERROR 42809
UPDATE totals SET total = 0;
--> ERROR 42809
DELETE FROM totals;
--> ERROR 42809
TRUNCATE totals;
--> ERROR 42809
COPY totals TO STDOUT;
--> ERROR 42809
SELECT * FROM totals FOR UPDATE;
--> ERROR 42809
ALTER TABLE totals ADD COLUMN x int;
--> ERROR 42809
ALTER MATERIALIZED VIEW totals DROP COLUMN total;
--> ERROR 42809
ALTER TABLE totals ADD CHECK (total > 0);
--> ERROR 42809
CREATE TABLE child (shop text REFERENCES totals (shop));
--> ERROR 42809
REFRESH MATERIALIZED VIEW sales;
--> ERROR 0A000
REFRESH MATERIALIZED VIEW nowhere;
--> ERROR 42P01
CREATE OR REPLACE VIEW totals AS SELECT 1;
--> ERROR 42809
CREATE MATERIALIZED VIEW bad (a, b) AS SELECT 1;
--> ERROR 42601
CREATE MATERIALIZED VIEW bad AS SELECT 1 AS a, 2 AS a;
--> ERROR 42701
CREATE MATERIALIZED VIEW bad AS SELECT 1 / (id - 3) FROM sales;
--> ERROR 22012
CREATE MATERIALIZED VIEW bad AS WITH gone AS (DELETE FROM sales RETURNING id) SELECT * FROM gone;
--> ERROR 0A000
CREATE UNLOGGED MATERIALIZED VIEW bad AS SELECT 1;
--> ERROR 0A000
BEGIN READ ONLY;
--> BEGIN
REFRESH MATERIALIZED VIEW totals;
--> ERROR 25006
ROLLBACK;
--> ROLLBACK

-- It follows renames, and holds on to what it uses.
ALTER TABLE sales RENAME amount TO price;
--> ALTER TABLE
ALTER MATERIALIZED VIEW totals RENAME COLUMN total TO revenue;
--> ALTER MATERIALIZED VIEW
ALTER MATERIALIZED VIEW totals RENAME TO takings;
--> ALTER MATERIALIZED VIEW
CREATE SCHEMA reports;
--> CREATE SCHEMA
ALTER MATERIALIZED VIEW takings SET SCHEMA reports;
--> ALTER MATERIALIZED VIEW
ALTER MATERIALIZED VIEW reports.takings SET (fillfactor = 70);
--> ALTER MATERIALIZED VIEW
REFRESH MATERIALIZED VIEW reports.takings;
--> REFRESH MATERIALIZED VIEW
REFRESH MATERIALIZED VIEW large;
--> REFRESH MATERIALIZED VIEW
SELECT * FROM large;
--> shop text | total numeric | count int8
--> \N | 7 | 2
--> b | 5.00 | 2
--> d | 9 | 1
REINDEX TABLE reports.takings;
--> REINDEX
ANALYZE reports.takings;
--> ANALYZE
CREATE TABLE copied (LIKE reports.takings);
--> CREATE TABLE
COMMENT ON MATERIALIZED VIEW large IS 'over four';
--> COMMENT
COMMENT ON TABLE large IS 'no';
--> ERROR 42809
ALTER TABLE sales ALTER price TYPE int;
--> ERROR 0A000
ALTER TABLE sales DROP COLUMN price;
--> ERROR 2BP01
ALTER TABLE sales DROP COLUMN note;
--> ALTER TABLE

-- The catalogs.
SELECT schemaname, matviewname, hasindexes, ispopulated FROM pg_matviews;
--> schemaname name | matviewname name | hasindexes bool | ispopulated bool
--> public | large | f | t
--> public | shops | t | t
--> reports | takings | t | t
SELECT definition FROM pg_matviews WHERE matviewname = 'shops';
--> definition text
--> ' SELECT sales.shop\n   FROM sales\n  WHERE (sales.id > 2);'
SELECT relkind, relhasrules, relispopulated, obj_description(oid, 'pg_class'), pg_describe_object('pg_class'::regclass, oid, 0) FROM pg_class WHERE relname = 'large';
--> relkind char | relhasrules bool | relispopulated bool | obj_description text | pg_describe_object text
--> m | t | t | over four | materialized view large
SELECT (SELECT count(*) FROM pg_tables WHERE tablename = 'large'), (SELECT count(*) FROM pg_views WHERE viewname = 'large'), (SELECT count(*) FROM information_schema.tables WHERE table_name = 'large'), (SELECT count(*) FROM pg_indexes WHERE tablename = 'shops');
--> count int8 | count int8 | count int8 | count int8
--> 0 | 0 | 0 | 1

DROP TABLE large;
--> ERROR 42809
DROP VIEW large;
--> ERROR 42809
DROP MATERIALIZED VIEW sales;
--> ERROR 42809
DROP MATERIALIZED VIEW nowhere;
--> ERROR 42P01
DROP MATERIALIZED VIEW IF EXISTS nowhere, shops;
--> DROP MATERIALIZED VIEW
DROP MATERIALIZED VIEW reports.takings;
--> ERROR 2BP01
DROP TABLE sales;
--> ERROR 2BP01
DROP TABLE sales CASCADE;
--> DROP TABLE
SELECT count(*) FROM pg_matviews;
--> count int8
--> 0
