CREATE TABLE t (id bigint PRIMARY KEY, a int, b varchar(20), flag bool, doc jsonb, tags text[], note text);
CREATE INDEX t_ab ON t (a, b);
CREATE INDEX t_lower ON t (lower(note));
CREATE INDEX t_recent ON t (note) WHERE a > 100;
CREATE INDEX t_doc ON t USING gin (doc);
CREATE INDEX t_tags ON t USING gin (tags);

-- Keys, whatever the side, the width of the integer, or the spelling of a list.
EXPLAIN SELECT * FROM t WHERE 1 = id AND a = 2;
--> Index Scan using t_pkey on t
-->   Filter: ((1 = id) AND (a = 2))
EXPLAIN SELECT * FROM t WHERE a = 5000000000 AND b >= 'x';
--> Index Scan using t_ab on t
-->   Filter: ((a = '5000000000'::bigint) AND ((b)::text >= 'x'::text))
EXPLAIN SELECT * FROM t WHERE id = 1 OR id = 2 OR id = 3;
--> Index Scan using t_pkey on t
-->   Filter: (id = ANY ('{1,2,3}'::integer[]))
EXPLAIN SELECT * FROM t WHERE (a, b) > (1, 'x');
--> Index Scan using t_ab on t
-->   Filter: ((a >= 1) AND CASE WHEN (a = 1) THEN ((b)::text > 'x'::text) ELSE (a > 1) END)
EXPLAIN DELETE FROM t WHERE id IN (SELECT id FROM t WHERE a = 1 LIMIT 5);
--> Delete on t
-->   ->  Index Scan using t_pkey on t
-->         Filter: (t.id = ANY ((InitPlan)))
-->         ->  SubPlan
-->               ->  Limit
-->                     ->  Index Scan using t_ab on t
-->                           Filter: (t.a = 1)
EXPLAIN SELECT a FROM t WHERE ctid >= '(1,0)'::tid;
--> Tid Range Scan on t
-->   Filter: (ctid >= '(1,0)'::tid)
EXPLAIN UPDATE t SET a = 1 WHERE ctid = '(0,1)';
--> Update on t
-->   ->  Tid Scan on t
-->         Filter: (ctid = '(0,1)'::tid)
EXPLAIN SELECT * FROM t WHERE lower(note) = 'x';
--> Index Scan using t_lower on t
-->   Filter: (lower(note) = 'x'::text)

-- No index serves a cast that loses something, a later key alone, or a volatile value.
EXPLAIN SELECT * FROM t WHERE id::int2 = 1;
--> Seq Scan on t
-->   Filter: ((id)::smallint = 1)
EXPLAIN SELECT * FROM t WHERE b = 'x';
--> Seq Scan on t
-->   Filter: ((b)::text = 'x'::text)
EXPLAIN SELECT * FROM t WHERE id = (random() * 10)::int;
--> Seq Scan on t
-->   Filter: (id = ((random() * '10'::double precision))::integer)

-- A partial index serves only conditions that imply its own.
EXPLAIN SELECT * FROM t WHERE note = 'x' AND a > 200;
--> Index Scan using t_recent on t
-->   Listing: (t_recent AND t_ab)
-->   Filter: ((note = 'x'::text) AND (a > 200))
EXPLAIN SELECT * FROM t WHERE note = 'x' AND a >= 100;
--> Index Scan using t_ab on t
-->   Filter: ((note = 'x'::text) AND (a >= 100))

-- Inverted indexes.
EXPLAIN SELECT * FROM t WHERE doc @> '{"k": 1}';
--> Bitmap Index Scan using t_doc on t
-->   Filter: (doc @> '{"k": 1}'::jsonb)
EXPLAIN SELECT * FROM t WHERE doc ?| ARRAY['a', 'b'];
--> Bitmap Index Scan using t_doc on t
-->   Filter: (doc ?| '{a,b}'::text[])
EXPLAIN SELECT * FROM t WHERE '{a}' <@ tags;
--> Bitmap Index Scan using t_tags on t
-->   Filter: ('{a}'::text[] <@ tags)

-- Order from an index.
EXPLAIN SELECT * FROM t ORDER BY id DESC LIMIT 3;
--> Limit
-->   ->  Index Scan Backward using t_pkey on t
EXPLAIN SELECT * FROM t WHERE a = 1 ORDER BY b;
--> Index Scan using t_ab on t
-->   Filter: (a = 1)
EXPLAIN SELECT * FROM t WHERE a = 1 ORDER BY b NULLS FIRST LIMIT 3;
--> Limit
-->   ->  Sort
-->         Sort Key: b
-->         ->  Index Scan using t_ab on t
-->               Filter: (a = 1)
EXPLAIN SELECT * FROM t ORDER BY id;
--> Sort
-->   Sort Key: id
-->   ->  Seq Scan on t
EXPLAIN SELECT max(id) FROM t;
--> Aggregate
-->   ->  Limit
-->         ->  Index Scan Backward using t_pkey on t
-->               Filter: (id IS NOT NULL)

-- A cast that only drops a length hides no inverted index.
CREATE TABLE tagged (tags varchar(10)[]);
CREATE INDEX ON tagged USING gin (tags);
EXPLAIN SELECT * FROM tagged WHERE tags::varchar[] && '{a}';
--> Bitmap Index Scan using tagged_tags_idx on tagged
-->   Filter: ((tags)::character varying[] && '{a}'::character varying[])

EXPLAIN SELECT * FROM t WHERE 1 = 0;
--> Limit
-->   ->  Seq Scan on t
SET enable_indexscan = off;
EXPLAIN SELECT * FROM t WHERE a = 1 ORDER BY id LIMIT 1;
--> Limit
-->   ->  Sort
-->         Sort Key: id
-->         ->  Index Scan using t_ab on t
-->               Filter: (a = 1)
EXPLAIN SELECT * FROM t ORDER BY id LIMIT 1;
--> Limit
-->   ->  Sort
-->         Sort Key: id
-->         ->  Seq Scan on t
