CREATE EXTENSION vector;
CREATE TABLE groups (id int PRIMARY KEY, name text UNIQUE, kind int);
CREATE TABLE items (id int PRIMARY KEY, grp int, v vector(2));
CREATE INDEX items_l2 ON items USING hnsw (v vector_l2_ops);
CREATE INDEX items_cosine ON items USING hnsw (v vector_cosine_ops);
CREATE INDEX items_seven ON items USING hnsw (v vector_l2_ops) WHERE grp = 7;
CREATE INDEX items_grp ON items (grp);

EXPLAIN SELECT id FROM items WHERE grp = 1 ORDER BY v <-> '[1,2]', id LIMIT 5;
--> Limit
-->   ->  Incremental Sort
-->         Sort Key: (v <-> '[1,2]'::vector), id
-->         ->  Index Scan using items_l2 on items
-->               Order By: (v <-> '[1,2]'::vector)
-->               Matches From: items_grp
-->               Filter: (grp = 1)
EXPLAIN SELECT id FROM items WHERE grp = 7 ORDER BY v <-> '[1,2]' LIMIT 5;
--> Limit
-->   ->  Incremental Sort
-->         Sort Key: (v <-> '[1,2]'::vector)
-->         ->  Index Scan using items_seven on items
-->               Order By: (v <-> '[1,2]'::vector)
-->               Matches From: items_grp
-->               Filter: (grp = 7)

-- A bound on the distance, however it is spelled, ends the scan.
EXPLAIN WITH s AS (SELECT id, 1 - (v <=> '[1,2]') AS score FROM items) SELECT * FROM s WHERE score > 0.75 ORDER BY score DESC LIMIT 5;
--> Limit
-->   ->  Incremental Sort
-->         Sort Key: ((1)::double precision - (v <=> '[1,2]'::vector)) DESC
-->         ->  Index Scan using items_cosine on items
-->               Order By: (v <=> '[1,2]'::vector)
-->               Within Distance: '0.25'::double precision
-->               Filter: (('1'::double precision - (v <=> '[1,2]'::vector)) > '0.75'::double precision)

-- The searched table leads a join, except for inputs of one row and the query vector's.
EXPLAIN SELECT i.id FROM groups g JOIN items i ON i.grp = g.id WHERE g.kind = 1 ORDER BY v <-> '[1,2]' LIMIT 5;
--> Limit
-->   ->  Incremental Sort
-->         Sort Key: (i.v <-> '[1,2]'::vector)
-->         ->  Nested Loop
-->               ->  Index Scan using items_l2 on items i
-->                     Order By: (i.v <-> '[1,2]'::vector)
-->                     Listing: items_grp from Driver
-->                     Filter: (SubPlan)
-->                     ->  SubPlan
-->                           ->  Index Scan using groups_pkey on groups g
-->                                 Filter: ((i.grp = g.id) AND (g.kind = 1))
-->                     ->  Driver
-->                           ->  Seq Scan on groups g
-->                                 Filter: (g.kind = 1)
-->               ->  Index Scan using groups_pkey on groups g
-->                     Filter: ((i.grp = g.id) AND (g.kind = 1))
EXPLAIN SELECT i.id FROM groups g JOIN items i ON i.grp = g.id WHERE g.name = 'x' ORDER BY v <-> '[1,2]' LIMIT 5;
--> Limit
-->   ->  Sort
-->         Sort Key: (i.v <-> '[1,2]'::vector)
-->         ->  Nested Loop
-->               ->  Index Scan using groups_name_key on groups g
-->                     Filter: (g.name = 'x'::text)
-->               ->  Limit
-->                     ->  Incremental Sort
-->                           Sort Key: (i.v <-> '[1,2]'::vector)
-->                           ->  Index Scan using items_l2 on items i
-->                                 Order By: (i.v <-> '[1,2]'::vector)
-->                                 Matches From: items_grp
-->                                 Filter: (i.grp = g.id)
EXPLAIN SELECT a.id FROM items a, items b WHERE b.id = 1 AND a.id <> b.id ORDER BY a.v <-> b.v LIMIT 5 OFFSET 2;
--> Limit
-->   ->  Sort
-->         Sort Key: (a.v <-> b.v)
-->         ->  Nested Loop
-->               ->  Index Scan using items_pkey on items b
-->                     Filter: (b.id = 1)
-->               ->  Limit
-->                     ->  Incremental Sort
-->                           Sort Key: (a.v <-> b.v)
-->                           ->  Index Scan using items_l2 on items a
-->                                 Order By: (a.v <-> b.v)
-->                                 Filter: (a.id <> b.id)

EXPLAIN SELECT id, rank() OVER (ORDER BY v <=> '[1,2]') FROM items ORDER BY v <=> '[1,2]' LIMIT 20;
--> Limit
-->   ->  WindowAgg
-->         ->  Incremental Sort
-->               Sort Key: (v <=> '[1,2]'::vector)
-->               ->  Index Scan using items_cosine on items
-->                     Order By: (v <=> '[1,2]'::vector)
EXPLAIN SELECT id FROM items ORDER BY v <-> '[1,2]' LIMIT 1 FOR UPDATE SKIP LOCKED;
--> Limit
-->   ->  LockRows
-->         ->  Incremental Sort
-->               Sort Key: (v <-> '[1,2]'::vector)
-->               ->  Index Scan using items_l2 on items
-->                     Order By: (v <-> '[1,2]'::vector)
EXPLAIN DECLARE c CURSOR FOR SELECT id FROM items ORDER BY v <-> '[1,2]';
--> Incremental Sort
-->   Sort Key: (v <-> '[1,2]'::vector)
-->   ->  Index Scan using items_l2 on items
-->         Order By: (v <-> '[1,2]'::vector)

-- These stay exact: all rows, farthest first, another metric, a sum over all rows.
EXPLAIN SELECT id FROM items ORDER BY v <-> '[1,2]';
--> Sort
-->   Sort Key: (v <-> '[1,2]'::vector)
-->   ->  Seq Scan on items
EXPLAIN SELECT id FROM items ORDER BY v <-> '[1,2]' DESC LIMIT 5;
--> Limit
-->   ->  Sort
-->         Sort Key: (v <-> '[1,2]'::vector) DESC
-->         ->  Seq Scan on items
EXPLAIN SELECT id FROM items ORDER BY v <#> '[1,2]' LIMIT 5;
--> Limit
-->   ->  Sort
-->         Sort Key: (v <#> '[1,2]'::vector)
-->         ->  Seq Scan on items
EXPLAIN SELECT id, count(*) OVER () FROM items ORDER BY v <-> '[1,2]' LIMIT 5;
--> Limit
-->   ->  Sort
-->         Sort Key: (v <-> '[1,2]'::vector)
-->         ->  WindowAgg
-->               ->  Seq Scan on items
