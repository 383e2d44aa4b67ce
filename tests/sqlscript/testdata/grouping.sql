CREATE TABLE sales (id int PRIMARY KEY, shop text, n int, amount numeric, weight float8, paid bool);
--> CREATE TABLE
INSERT INTO sales VALUES (1, 'a', 1, 1.50, 0.5, true), (2, 'a', 2, 2.5, 1, false), (3, 'b', 2, NULL, 2, true),
  (4, 'b', 2, 1.5, NULL, NULL), (5, NULL, NULL, 10, 4, true), (6, NULL, 7, 10, 8, true);
--> INSERT 0 6

SELECT count(*), count(n), sum(n), sum(n::int8), avg(n), sum(amount), avg(amount), avg(weight), min(shop), max(amount), bool_and(paid), bool_or(paid), bit_or(n) FROM sales;
--> count int8 | count int8 | sum int8 | sum numeric | avg numeric | sum numeric | avg numeric | avg float8 | min text | max numeric | bool_and bool | bool_or bool | bit_or int4
--> 6 | 5 | 14 | 14 | 2.8000000000000000 | 25.50 | 5.1000000000000000 | 3.1 | a | 10 | f | t | 7
SELECT count(*), sum(n), avg(n), max(shop), array_agg(n), string_agg(shop, ',') FROM sales WHERE false;
--> count int8 | sum int8 | avg numeric | max text | array_agg _int4 | string_agg text
--> 0 | \N | \N | \N | \N | \N
SELECT count(*) FROM sales WHERE false GROUP BY shop;
--> count int8
SELECT stddev(n), var_pop(amount), variance(weight), stddev_pop(weight) FROM sales;
--> stddev numeric | var_pop numeric | variance float8 | stddev_pop float8
--> 2.3874672772626644 | 16.1400000000000000 | 9.3 | 2.727636339397171
SELECT shop, count(DISTINCT n), sum(n) FILTER (WHERE paid), array_agg(n ORDER BY id DESC), string_agg(DISTINCT n::text, '+' ORDER BY n::text) FROM sales GROUP BY shop;
--> shop text | count int8 | sum int8 | array_agg _int4 | string_agg text
--> \N | 1 | 7 | {7,NULL} | 7
--> a | 2 | 1 | {2,1} | 1+2
--> b | 1 | 2 | {2,2} | 2
SELECT n % 2 AS odd, count(*) FROM sales GROUP BY odd HAVING count(*) > 1 ORDER BY max(id) DESC;
--> odd int4 | count int8
--> 1 | 2
--> 0 | 3
SELECT upper(shop) || '!', n + 1 FROM sales GROUP BY upper(shop), n;
--> ?column? text | ?column? int4
--> A! | 2
--> A! | 3
--> B! | 3
--> \N | 8
--> \N | \N
SELECT count(*) FROM sales GROUP BY amount;
--> count int8
--> 1
--> 1
--> 2
--> 2
SELECT id, shop, sum(n) FROM sales WHERE id < 3 GROUP BY id;
--> id int4 | shop text | sum int8
--> 1 | a | 1
--> 2 | a | 2
SELECT 1 FROM sales HAVING true;
--> ?column? int4
--> 1
SELECT shop, (SELECT count(*) FROM sales t WHERE t.shop = s.shop) FROM sales s GROUP BY shop;
--> shop text | count int8
--> \N | 0
--> a | 2
--> b | 2
SELECT array_agg(ARRAY[id, n] ORDER BY id) FROM sales WHERE id < 3;
--> array_agg _int4
--> {{1,1},{2,2}}

-- DISTINCT, order and limits.
SELECT DISTINCT shop, n FROM sales;
--> shop text | n int4
--> \N | 7
--> \N | \N
--> a | 1
--> a | 2
--> b | 2
SELECT DISTINCT ON (shop) shop, id FROM sales ORDER BY shop DESC, n DESC NULLS LAST, id;
--> shop text | id int4
--> \N | 6
--> b | 3
--> a | 2
SELECT id FROM sales ORDER BY shop NULLS FIRST, -id LIMIT 3 OFFSET 1;
--> id int4
--> 5
--> 2
--> 1
SELECT -id AS id FROM sales ORDER BY id LIMIT 1 + 1;
--> id int4
--> -6
--> -5
SELECT id FROM sales ORDER BY id USING > LIMIT NULL OFFSET 4;
--> id int4
--> 2
--> 1
SELECT id FROM sales ORDER BY id FETCH FIRST 2 ROWS ONLY;
--> id int4
--> 1
--> 2
SELECT n FROM sales ORDER BY n FETCH FIRST 2 ROWS WITH TIES;
--! ERROR 0A000
SELECT id FROM sales ORDER BY id LIMIT (SELECT count(*) / 3 FROM sales);
--> id int4
--> 1
--> 2

-- Windows.
SELECT id, row_number() OVER (ORDER BY n, id), rank() OVER w, dense_rank() OVER w, percent_rank() OVER w, cume_dist() OVER w, sum(n) OVER w FROM sales WINDOW w AS (ORDER BY n);
--> id int4 | row_number int8 | rank int8 | dense_rank int8 | percent_rank float8 | cume_dist float8 | sum int8
--> 1 | 1 | 1 | 1 | 0 | 0.16666666666666666 | 1
--> 2 | 2 | 2 | 2 | 0.2 | 0.6666666666666666 | 7
--> 3 | 3 | 2 | 2 | 0.2 | 0.6666666666666666 | 7
--> 4 | 4 | 2 | 2 | 0.2 | 0.6666666666666666 | 7
--> 5 | 6 | 6 | 4 | 1 | 1 | 14
--> 6 | 5 | 5 | 3 | 0.8 | 0.8333333333333334 | 14
SELECT id, count(*) OVER (), max(n) OVER (PARTITION BY shop), row_number() OVER (PARTITION BY shop ORDER BY id DESC) FROM sales;
--> id int4 | count int8 | max int4 | row_number int8
--> 1 | 6 | 2 | 2
--> 2 | 6 | 2 | 1
--> 3 | 6 | 2 | 2
--> 4 | 6 | 2 | 1
--> 5 | 6 | 7 | 2
--> 6 | 6 | 7 | 1
SELECT id, lag(n) OVER w, lead(n, 2, -1) OVER w, first_value(n) OVER w, last_value(n) OVER w, nth_value(n, 2) OVER w, ntile(4) OVER w FROM sales WINDOW w AS (ORDER BY id);
--> id int4 | lag int4 | lead int4 | first_value int4 | last_value int4 | nth_value int4 | ntile int4
--> 1 | \N | 2 | 1 | 1 | \N | 1
--> 2 | 1 | 2 | 1 | 2 | 2 | 1
--> 3 | 2 | \N | 1 | 2 | 2 | 2
--> 4 | 2 | 7 | 1 | 2 | 2 | 2
--> 5 | 2 | -1 | 1 | \N | 2 | 3
--> 6 | \N | -1 | 1 | 7 | 2 | 4
SELECT shop, rank() OVER (ORDER BY sum(n) DESC), sum(sum(n)) OVER () FROM sales GROUP BY shop;
--> shop text | rank int8 | sum numeric
--> \N | 1 | 14
--> a | 3 | 14
--> b | 2 | 14
SELECT id FROM (SELECT id, row_number() OVER (PARTITION BY shop ORDER BY id) AS r FROM sales) s WHERE r = 1 AND id > 1;
--> id int4
--> 3
--> 5
SELECT lead(amount) OVER (ORDER BY id) AS next FROM sales ORDER BY next LIMIT 2;
--> next numeric
--> 1.5
--> 2.5
