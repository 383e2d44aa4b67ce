-- Long parts and sets take other ways through the text functions.
SELECT strpos(s, p), length(replace(s, p, 'é')), length(split_part(s, p, -1)), cardinality(string_to_array(s, p)), strpos(s, p || p)
FROM (SELECT repeat(repeat('ab', 100) || 'c', 3) || 'ab' AS s, repeat('ab', 40) || 'c' AS p) given;
--> strpos int4 | length int4 | length int4 | cardinality int4 | strpos int4
--> 121 | 365 | 2 | 4 | 0
SELECT btrim('éaxèé', set), ltrim('éaxèé', set), rtrim('éaxèé', set) FROM (SELECT repeat('éè', 40) || 'a' AS set) given;
--> btrim text | ltrim text | rtrim text
--> x | xèé | éax
SELECT md5(repeat('abc', 100001)), md5(lpad('x', 100001, 'éab')), md5(rpad('x', 100001, 'éab')), md5(format('%70000s|%-70000s', 'a', 'b'));
--> md5 text | md5 text | md5 text | md5 text
--> 4cdff22c8d414cc6ddb02917851c6dc2 | 239122dc21c226169dd6133194c5cf5a | 7ab16f6549a6d4e8f216c6a820d2cf23 | 7142c8593d30d8e98e5a51639d699126
SELECT '["k3", "k20"]'::jsonb ?| keys AS some, '["k3", "k20"]'::jsonb ?& keys AS every, to_jsonb(keys) ?& keys AS own
FROM (SELECT array_agg('k' || i) AS keys FROM generate_series(1, 20) i) given;
--> some bool | every bool | own bool
--> t | f | t
SELECT (-5)::bit(83), 5::int8::bit(72);
--> bit bit(83) | bit bit(72)
--> 11111111111111111111111111111111111111111111111111111111111111111111111111111111011 | 000000000000000000000000000000000000000000000000000000000000000000000101
-- Large arguments are worked on apart from the session.
SELECT md5(upper(s)), regexp_count(s, '\mw'), (SELECT count(*) FROM string_to_table(s, ' ')) FROM repeat('some words ', 40000) s;
--> md5 text | regexp_count int4 | count int8
--> 467aaf44a59c2dc6be8541e40a02d8d1 | 40000 | 80001
SELECT repeat('1', 400000)::int;
--> ERROR 22003
SELECT array_length(('{' || repeat('pg_class,', 40000) || 'pg_type}')::regclass[], 1), cardinality(array_fill(1, '{200000}'));
--> array_length int4 | cardinality int4
--> 40001 | 200000
-- Logarithms and powers, to the last digit.
SELECT md5(ln(2::numeric(1000, 990))::text), md5(exp(5999.5)::text), md5((7.5 ^ 2000.5)::text), ln(1e131071), ln(1e-16000) = round(ln(1e-16000), 1000) AS scaled;
--> md5 text | md5 text | md5 text | ln numeric | scaled bool
--> 38d8edce47b07a33755466cd20429537 | 7ef85a4ef11ef52d3fd69687f10bd7d8 | 2b5226bd369708df16b891081f890176 | 301802.13072382256 | t
SELECT ln(1.0000000000000000000001), ln(0.99999), ln(1.0), log(1e30), log(2, 1024), exp(0.0), exp(-20.0), 16 ^ 0.25;
--> ln numeric | ln numeric | ln numeric | log numeric | log numeric | exp numeric | exp numeric | ?column? numeric
--> 0.00000000000000000000010000000000000000 | -0.000010000050000333336 | 0.0000000000000000 | 30.000000000000000 | 10.0000000000000000 | 1.0000000000000000 | 0.000000002061153622438558 | 2.0000000000000000
SELECT md5(string_agg(concat_ws(' ', ln(x), log(x), exp(x / 1000), exp(-x / 1000), x ^ 1.7, 1.001 ^ x), ' ' ORDER BY x))
FROM generate_series(0.013, 30000, 97.1237) x;
--> md5 text
--> 734633234b38ef16a6e5d6dc6c0903ca
