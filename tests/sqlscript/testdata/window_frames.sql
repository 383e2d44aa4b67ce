CREATE TABLE t (id int PRIMARY KEY, shop text, k int, n numeric, f float8, day date, span interval);
--> CREATE TABLE
INSERT INTO t VALUES (1, 'a', 1, 1.5, 0.5, '2024-01-01', '1 hour'), (2, 'a', 1, 2.25, 1, '2024-01-02', '2 hours'), (3, 'a', 2, 3, 1, '2024-01-31', '1 day'), (4, 'a', 5, NULL, 'Infinity', '2024-02-29', NULL), (5, 'a', NULL, 'NaN', 'NaN', NULL, '1 mon'), (6, 'b', 7, 4.125, '-Infinity', '2024-03-01', '3 hours'), (7, 'b', 7, 5, NULL, '2024-03-01', '3 hours'), (8, 'b', 8, 'Infinity', 2.5, 'infinity', '-1 hour'), (9, 'b', NULL, 7, 3, '2023-12-31', '25 hours');
--> INSERT 0 9

-- ROWS.
SELECT id, sum(k) OVER w, count(k) OVER w, sum(n) OVER w, avg(n) OVER w, min(f) OVER w, avg(span) OVER w, array_agg(id) OVER w FROM t WINDOW w AS (ORDER BY id ROWS 1 PRECEDING) ORDER BY id;
--> id int4 | sum int8 | count int8 | sum numeric | avg numeric | min float8 | avg interval | array_agg _int4
--> 1 | 1 | 1 | 1.5 | 1.50000000000000000000 | 0.5 | 01:00:00 | {1}
--> 2 | 2 | 2 | 3.75 | 1.8750000000000000 | 0.5 | 01:30:00 | {1,2}
--> 3 | 3 | 2 | 5.25 | 2.6250000000000000 | 1 | 13:00:00 | {2,3}
--> 4 | 7 | 2 | 3 | 3.0000000000000000 | 1 | 1 day | {3,4}
--> 5 | 5 | 1 | NaN | NaN | Infinity | 1 mon | {4,5}
--> 6 | 7 | 1 | NaN | NaN | -Infinity | 15 days 01:30:00 | {5,6}
--> 7 | 14 | 2 | 9.125 | 4.5625000000000000 | -Infinity | 03:00:00 | {6,7}
--> 8 | 15 | 2 | Infinity | Infinity | 2.5 | 01:00:00 | {7,8}
--> 9 | 8 | 1 | Infinity | Infinity | 2.5 | 12:00:00 | {8,9}
SELECT id, sum(id) OVER (PARTITION BY shop ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING), sum(id::int8) OVER (ORDER BY id ROWS BETWEEN 3 PRECEDING AND 2 PRECEDING), var_pop(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 3 FOLLOWING), count(*) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 2 PRECEDING) FROM t ORDER BY id;
--> id int4 | sum int8 | sum numeric | var_pop numeric | count int8
--> 1 | 15 | \N | 0.66666666666666666667 | 0
--> 2 | 14 | \N | 0.66666666666666666667 | 0
--> 3 | 12 | 1 | 0.66666666666666666667 | 0
--> 4 | 9 | 3 | 0.66666666666666666667 | 0
--> 5 | 5 | 5 | 0.66666666666666666667 | 0
--> 6 | 30 | 7 | 0.66666666666666666667 | 0
--> 7 | 24 | 9 | 0.25000000000000000000 | 0
--> 8 | 17 | 11 | 0 | 0
--> 9 | 9 | 13 | \N | 0
SELECT id, first_value(id) OVER w, last_value(id) OVER w, nth_value(id, 2) OVER w, lag(id) OVER w, rank() OVER w FROM t WINDOW w AS (PARTITION BY shop ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 2 FOLLOWING) ORDER BY id;
--> id int4 | first_value int4 | last_value int4 | nth_value int4 | lag int4 | rank int8
--> 1 | 2 | 3 | 3 | \N | 1
--> 2 | 3 | 4 | 4 | 1 | 2
--> 3 | 4 | 5 | 5 | 2 | 3
--> 4 | 5 | 5 | \N | 3 | 4
--> 5 | \N | \N | \N | 4 | 5
--> 6 | 7 | 8 | 8 | \N | 1
--> 7 | 8 | 9 | 9 | 6 | 2
--> 8 | 9 | 9 | \N | 7 | 3
--> 9 | \N | \N | \N | 8 | 4
SELECT id, string_agg(shop, ',') FILTER (WHERE id % 2 = 1) OVER w, sum(id) FILTER (WHERE id % 3 = 0) OVER w FROM t WINDOW w AS (ORDER BY id ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING) ORDER BY id;
--> id int4 | string_agg text | sum int8
--> 1 | a | \N
--> 2 | a,a | 3
--> 3 | a,a | 3
--> 4 | a,a | 3
--> 5 | a,a | 9
--> 6 | a,b | 6
--> 7 | a,b | 6
--> 8 | b,b | 15
--> 9 | b,b | 9
SELECT id, count(*) OVER (ORDER BY id ROWS BETWEEN 9223372036854775807 PRECEDING AND 9223372036854775807 FOLLOWING) FROM t WHERE id < 3 ORDER BY id;
--> id int4 | count int8
--> 1 | 2
--> 2 | 2

-- GROUPS, and exclusions.
SELECT id, sum(id) OVER (ORDER BY k GROUPS 1 PRECEDING), sum(id) OVER (ORDER BY k DESC GROUPS BETWEEN 1 FOLLOWING AND 2 FOLLOWING), sum(id) OVER (ORDER BY shop, k GROUPS BETWEEN 2 PRECEDING AND 1 PRECEDING), sum(id) OVER (ORDER BY k GROUPS CURRENT ROW) FROM t ORDER BY id;
--> id int4 | sum int8 | sum int8 | sum int8 | sum int8
--> 1 | 3 | \N | \N | 3
--> 2 | 3 | \N | \N | 3
--> 3 | 6 | 3 | 3 | 3
--> 4 | 7 | 6 | 6 | 4
--> 5 | 22 | 21 | 7 | 14
--> 6 | 17 | 7 | 9 | 13
--> 7 | 17 | 7 | 9 | 13
--> 8 | 21 | 17 | 18 | 8
--> 9 | 22 | 21 | 21 | 14
SELECT id, sum(id) OVER (w GROUPS BETWEEN 1 PRECEDING AND 1 FOLLOWING EXCLUDE CURRENT ROW), sum(id) OVER (w GROUPS BETWEEN 1 PRECEDING AND 1 FOLLOWING EXCLUDE GROUP), sum(id) OVER (w GROUPS BETWEEN 1 PRECEDING AND 1 FOLLOWING EXCLUDE TIES), sum(id) OVER (w RANGE UNBOUNDED PRECEDING EXCLUDE NO OTHERS), sum(id) OVER (w GROUPS BETWEEN 1 FOLLOWING AND 2 FOLLOWING EXCLUDE TIES) FROM t WINDOW w AS (ORDER BY k) ORDER BY id;
--> id int4 | sum int8 | sum int8 | sum int8 | sum int8 | sum int8
--> 1 | 5 | 3 | 4 | 3 | 7
--> 2 | 4 | 3 | 5 | 3 | 7
--> 3 | 7 | 7 | 10 | 6 | 17
--> 4 | 16 | 16 | 20 | 10 | 21
--> 5 | 17 | 8 | 13 | 45 | \N
--> 6 | 19 | 12 | 18 | 23 | 22
--> 7 | 18 | 12 | 19 | 23 | 22
--> 8 | 27 | 27 | 35 | 31 | 14
--> 9 | 13 | 8 | 17 | 45 | \N
SELECT id, first_value(k) OVER w, last_value(k) OVER w, nth_value(k, 3) OVER w FROM t WINDOW w AS (ORDER BY k RANGE BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE GROUP) ORDER BY id;
--> id int4 | first_value int4 | last_value int4 | nth_value int4
--> 1 | 2 | \N | 7
--> 2 | 2 | \N | 7
--> 3 | 1 | \N | 5
--> 4 | 1 | \N | 2
--> 5 | 1 | 8 | 2
--> 6 | 1 | \N | 2
--> 7 | 1 | \N | 2
--> 8 | 1 | \N | 2
--> 9 | 1 | 8 | 2
SELECT id, first_value(id) OVER w, last_value(id) OVER w FROM t WINDOW w AS (ORDER BY id ROWS BETWEEN CURRENT ROW AND 1 FOLLOWING EXCLUDE CURRENT ROW) ORDER BY id;
--> id int4 | first_value int4 | last_value int4
--> 1 | 2 | 2
--> 2 | 3 | 3
--> 3 | 4 | 4
--> 4 | 5 | 5
--> 5 | 6 | 6
--> 6 | 7 | 7
--> 7 | 8 | 8
--> 8 | 9 | 9
--> 9 | \N | \N

-- RANGE with offsets.
SELECT id, sum(id) OVER (ORDER BY k RANGE BETWEEN 1 PRECEDING AND 1 FOLLOWING), sum(id) OVER (ORDER BY k DESC RANGE 2 PRECEDING), sum(id) OVER (ORDER BY k NULLS FIRST RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING), sum(id) OVER (ORDER BY k DESC NULLS LAST RANGE BETWEEN 3 PRECEDING AND 1 PRECEDING), sum(id) OVER (PARTITION BY shop ORDER BY k::int8 RANGE BETWEEN 9223372036854775807 PRECEDING AND 9223372036854775807 FOLLOWING) FROM t ORDER BY id;
--> id int4 | sum int8 | sum int8 | sum int8 | sum int8 | sum int8
--> 1 | 6 | 6 | 28 | 3 | 10
--> 2 | 6 | 6 | 28 | 3 | 10
--> 3 | 6 | 3 | 25 | 4 | 10
--> 4 | 4 | 17 | 21 | 21 | 10
--> 5 | 14 | 14 | 45 | 14 | 5
--> 6 | 21 | 21 | 8 | 8 | 21
--> 7 | 21 | 21 | 8 | 8 | 21
--> 8 | 21 | 8 | \N | \N | 21
--> 9 | 14 | 14 | 45 | 14 | 9
SELECT id, sum(id) OVER (ORDER BY f RANGE BETWEEN 0.5 PRECEDING AND 1.5 FOLLOWING), sum(id) OVER (ORDER BY f::float4 RANGE BETWEEN 'Infinity' PRECEDING AND 'Infinity' FOLLOWING), sum(id) OVER (ORDER BY f RANGE BETWEEN 'Infinity' PRECEDING AND 'Infinity' PRECEDING), sum(id) OVER (ORDER BY n RANGE BETWEEN 1 PRECEDING AND 0.75 FOLLOWING), sum(id) OVER (ORDER BY n DESC RANGE 'Infinity' PRECEDING) FROM t ORDER BY id;
--> id int4 | sum int8 | sum int8 | sum int8 | sum int8 | sum int8
--> 1 | 6 | 33 | 6 | 3 | 36
--> 2 | 14 | 33 | 6 | 6 | 35
--> 3 | 14 | 33 | 6 | 5 | 33
--> 4 | 4 | 33 | 33 | 4 | 4
--> 5 | 5 | 5 | 5 | 5 | 5
--> 6 | 6 | 33 | 6 | 6 | 30
--> 7 | 7 | 7 | 7 | 13 | 24
--> 8 | 17 | 33 | 6 | 8 | 8
--> 9 | 17 | 33 | 6 | 9 | 17
SELECT id, sum(id) OVER (ORDER BY day RANGE '1 month' PRECEDING), sum(id) OVER (ORDER BY day::timestamptz DESC RANGE BETWEEN CURRENT ROW AND interval '1 day' FOLLOWING), sum(id) OVER (ORDER BY span RANGE '1 hour' PRECEDING), sum(id) OVER (ORDER BY time '00:00' + span RANGE BETWEEN '2 hours' PRECEDING AND '23 hours' FOLLOWING) FROM t ORDER BY id;
--> id int4 | sum int8 | sum int8 | sum int8 | sum int8
--> 1 | 10 | 10 | 1 | 41
--> 2 | 12 | 3 | 3 | 41
--> 3 | 15 | 3 | 3 | 41
--> 4 | 7 | 4 | 4 | 4
--> 5 | 5 | 5 | 5 | 41
--> 6 | 17 | 17 | 15 | 33
--> 7 | 17 | 17 | 15 | 33
--> 8 | 8 | 8 | 8 | 8
--> 9 | 9 | 9 | 12 | 41

-- Offsets come from outside the window, and frames work over groups.
PREPARE moving(int) AS SELECT id, sum(id) OVER (ORDER BY id ROWS $1 PRECEDING) FROM t WHERE id < 5 ORDER BY id;
--> PREPARE
EXECUTE moving(1);
--> id int4 | sum int8
--> 1 | 1
--> 2 | 3
--> 3 | 5
--> 4 | 7
EXECUTE moving(2);
--> id int4 | sum int8
--> 1 | 1
--> 2 | 3
--> 3 | 6
--> 4 | 9
EXECUTE moving(-1);
--> ERROR 22013
EXECUTE moving(NULL);
--> ERROR 22004
SELECT o, (SELECT max(s) FROM (SELECT sum(id) OVER (ORDER BY id ROWS o PRECEDING) s FROM t) x) FROM generate_series(0, 2) o ORDER BY o;
--> o int4 | max int8
--> 0 | 9
--> 1 | 17
--> 2 | 24
SELECT k, sum(count(*)) OVER (ORDER BY k RANGE (SELECT 1) PRECEDING) FROM t GROUP BY k ORDER BY k;
--> k int4 | sum numeric
--> 1 | 2
--> 2 | 3
--> 5 | 1
--> 7 | 2
--> 8 | 3
--> \N | 2
SELECT sum(s), sum(a) FROM (SELECT sum(g) OVER w s, avg(g * 0.5) OVER w a FROM generate_series(1, 3000) g WINDOW w AS (ORDER BY g ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)) x;
--> sum numeric | sum numeric
--> 9004500500 | 3375375.0000000000000000

-- What is refused.
SELECT sum(id) OVER (GROUPS 1 PRECEDING) FROM t;
--> ERROR 42P20
SELECT sum(id) OVER (ORDER BY k, id RANGE 1 PRECEDING) FROM t;
--> ERROR 42P20
SELECT sum(id) OVER (RANGE 1 PRECEDING) FROM t;
--> ERROR 42P20
SELECT sum(id) OVER (ORDER BY shop RANGE 1 PRECEDING) FROM t;
--> ERROR 0A000
SELECT sum(id) OVER (ORDER BY k RANGE 1.5 PRECEDING) FROM t;
--> ERROR 0A000
SELECT sum(id) OVER (ORDER BY day RANGE 1 PRECEDING) FROM t;
--> ERROR 0A000
SELECT sum(id) OVER (ORDER BY k RANGE -1 PRECEDING) FROM t;
--> ERROR 22013
SELECT sum(id) OVER (ORDER BY f RANGE 'NaN' PRECEDING) FROM t;
--> ERROR 22013
SELECT sum(id) OVER (ORDER BY day RANGE '-1 day' PRECEDING) FROM t;
--> ERROR 22013
SELECT sum(id) OVER (ORDER BY k ROWS k PRECEDING) FROM t;
--> ERROR 42P10
SELECT sum(id) OVER (ORDER BY k ROWS count(*) PRECEDING) FROM t;
--> ERROR 42803
SELECT sum(id) OVER (ORDER BY k ROWS true PRECEDING) FROM t;
--> ERROR 42804
SELECT sum(id) OVER (ORDER BY k ROWS BETWEEN 1 FOLLOWING AND CURRENT ROW) FROM t;
--> ERROR 42P20
SELECT sum(id) OVER (w) FROM t WINDOW w AS (ORDER BY k ROWS 1 PRECEDING);
--> ERROR 42P20
SELECT sum(id) OVER nowhere FROM t;
--> ERROR 42704

-- Percentiles.
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY id), percentile_cont(0.3) WITHIN GROUP (ORDER BY k DESC), percentile_disc(0.5) WITHIN GROUP (ORDER BY shop), percentile_disc(0) WITHIN GROUP (ORDER BY day), percentile_disc(1) WITHIN GROUP (ORDER BY n), percentile_cont(0.45) WITHIN GROUP (ORDER BY span) FROM t;
--> percentile_cont float8 | percentile_cont float8 | percentile_disc text | percentile_disc date | percentile_disc numeric | percentile_cont interval
--> 5 | 7 | a | 2023-12-31 | NaN | 03:00:00
SELECT shop, percentile_cont(ARRAY[0.9, NULL, 0, 0.25, 1, 0.25]) WITHIN GROUP (ORDER BY id), percentile_disc('{{0.1,0.5},{0.75,1}}'::float8[]) WITHIN GROUP (ORDER BY day DESC), percentile_cont(ARRAY[0.5]) WITHIN GROUP (ORDER BY span) FILTER (WHERE id > 2) FROM t GROUP BY shop ORDER BY shop;
--> shop text | percentile_cont _float8 | percentile_disc _date | percentile_cont _interval
--> a | {4.6,NULL,1,2,5,2} | {{2024-02-29,2024-01-31},{2024-01-02,2024-01-01}} | {"16 days -12:00:00"}
--> b | {8.7,NULL,6,6.75,9,6.75} | {{infinity,2024-03-01},{2024-03-01,2023-12-31}} | {03:00:00}
SELECT percentile_cont(NULL::float8) WITHIN GROUP (ORDER BY id), percentile_disc('{}'::float8[]) WITHIN GROUP (ORDER BY id), percentile_disc(0.5) WITHIN GROUP (ORDER BY id) FILTER (WHERE false) FROM t;
--> percentile_cont float8 | percentile_disc _int4 | percentile_disc int4
--> \N | {} | \N
SELECT p, percentile_cont(p) WITHIN GROUP (ORDER BY id) FROM t, (VALUES (0.1), (0.99)) v(p) GROUP BY p ORDER BY p;
--> p numeric | percentile_cont float8
--> 0.1 | 1.8
--> 0.99 | 8.92
SELECT percentile_disc(0.01) WITHIN GROUP (ORDER BY random()) < 0.2 AS low, percentile_cont(0.95) WITHIN GROUP (ORDER BY g) FROM generate_series(1, 2000) g;
--> low bool | percentile_cont float8
--> t | 1900.05
SELECT percentile_cont(1.5) WITHIN GROUP (ORDER BY id) FROM t;
--> ERROR 22003
SELECT percentile_cont(f) WITHIN GROUP (ORDER BY id) FROM t;
--> ERROR 42803
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY shop) FROM t;
--> ERROR 42883
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY id, k) FROM t;
--> ERROR 42883
SELECT percentile_cont() WITHIN GROUP (ORDER BY f, k) FROM t;
--> ERROR 42883
SELECT percentile_cont(0.5, f) FROM t;
--> ERROR 42809
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY id) OVER () FROM t;
--> ERROR 0A000
SELECT sum() WITHIN GROUP (ORDER BY id) FROM t;
--> ERROR 42809
SELECT abs() WITHIN GROUP (ORDER BY id) FROM t;
--> ERROR 42809
SELECT mode() WITHIN GROUP (ORDER BY id) FROM t;
--! ERROR 0A000

-- Both can stand in a view.
CREATE VIEW moving AS SELECT id, sum(id) OVER (ORDER BY day RANGE BETWEEN '1 day' PRECEDING AND CURRENT ROW EXCLUDE TIES) AS near, max(id) OVER w AS later FROM t WINDOW w AS (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING);
--> CREATE VIEW
CREATE VIEW median AS SELECT percentile_disc(0.5::float8) WITHIN GROUP (ORDER BY id DESC) AS id FROM t;
--> CREATE VIEW
ALTER TABLE t RENAME day TO opened;
--> ALTER TABLE
SELECT * FROM moving ORDER BY id;
--> id int4 | near int8 | later int4
--> 1 | 10 | 9
--> 2 | 3 | 9
--> 3 | 3 | 9
--> 4 | 4 | 9
--> 5 | 5 | 9
--> 6 | 10 | 9
--> 7 | 11 | 9
--> 8 | 8 | 9
--> 9 | 9 | \N
SELECT * FROM median;
--> id int4
--> 5
SELECT pg_get_viewdef('moving'), pg_get_viewdef('median');
--> pg_get_viewdef text | pg_get_viewdef text
--> ' SELECT t.id,\n    sum(t.id) OVER (ORDER BY t.opened RANGE BETWEEN '1 day'::interval PRECEDING AND CURRENT ROW EXCLUDE TIES) AS near,\n    max(t.id) OVER w AS later\n   FROM t\n  WINDOW w AS (ORDER BY t.id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING);' | ' SELECT percentile_disc((0.5)::double precision) WITHIN GROUP (ORDER BY t.id DESC) AS id\n   FROM t;'
