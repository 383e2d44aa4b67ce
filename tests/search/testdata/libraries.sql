-- The searches of vector-store libraries, in the shapes that they send.
CREATE EXTENSION IF NOT EXISTS vector;
CREATE TABLE chunks (id text PRIMARY KEY, collection text, metadata jsonb, v vector(3), untyped vector);
CREATE INDEX by_cosine ON chunks USING hnsw (v vector_cosine_ops);
CREATE INDEX by_product ON chunks USING hnsw (v vector_ip_ops);
CREATE INDEX by_cast ON chunks USING hnsw ((untyped::vector(3)) vector_cosine_ops);
CREATE FUNCTION match_chunks(query vector(3), threshold float DEFAULT 0.5, count int DEFAULT NULL) RETURNS TABLE (id text, similarity float) LANGUAGE sql STABLE AS 'SELECT id, 1 - (v <=> query) FROM chunks WHERE 1 - (v <=> query) > threshold ORDER BY v <=> query LIMIT count';

-- LangChain.js indexes a cast, and searches without it.
EXPLAIN SELECT *, untyped <=> '[1,2,3]' AS "_distance" FROM chunks ORDER BY "_distance" ASC LIMIT 4;
--> Limit
-->   ->  Incremental Sort
-->         Sort Key: (untyped <=> '[1,2,3]'::vector)
-->         ->  Index Scan using by_cast on chunks
-->               Order By: (untyped <=> '[1,2,3]'::vector)
-- Spring AI.
EXPLAIN SELECT *, 1 + (v <#> '[1,2,3]') AS distance FROM chunks WHERE 1 + (v <#> '[1,2,3]') < 0.5 AND metadata::jsonb @@ '$.k == 5'::jsonpath ORDER BY distance LIMIT 4;
--> Limit
-->   ->  Incremental Sort
-->         Sort Key: ((1)::double precision + (v <#> '[1,2,3]'::vector))
-->         ->  Index Scan using by_product on chunks
-->               Order By: (v <#> '[1,2,3]'::vector)
-->               Within Distance: '-0.5'::double precision
-->               Filter: ((('1'::double precision + (v <#> '[1,2,3]'::vector)) < '0.5'::double precision) AND (metadata @@ '($."k" == 5)'::jsonpath))
-- Open WebUI.
EXPLAIN SELECT q.n, r.* FROM (VALUES (0, '[1,2,3]'::vector(3)), (1, '[3,2,1]')) q(n, target) JOIN LATERAL (SELECT id, v <=> q.target AS distance FROM chunks WHERE collection = 'a' ORDER BY v <=> q.target LIMIT 2) r ON true ORDER BY q.n, r.distance;
--> Sort
-->   Sort Key: column1, (v <=> column2)
-->   ->  Nested Loop
-->         ->  Filter
-->               Filter: true
-->               ->  Values Scan
-->         ->  Limit
-->               ->  Incremental Sort
-->                     Sort Key: (v <=> column2)
-->                     ->  Index Scan using by_cosine on chunks
-->                           Order By: (v <=> column2)
-->                           Filter: (collection = 'a'::text)
-- Supabase's guides.
EXPLAIN SELECT * FROM match_chunks('[1,2,3]', 0.78, 3);
--> Limit
-->   ->  Incremental Sort
-->         Sort Key: (v <=> '[1,2,3]'::vector)
-->         ->  Index Scan using by_cosine on chunks
-->               Order By: (v <=> '[1,2,3]'::vector)
-->               Within Distance: '0.21999999999999997'::double precision
-->               Filter: (('1'::double precision - (v <=> '[1,2,3]'::vector)) > '0.78'::double precision)
