CREATE EXTENSION vector;
--> CREATE EXTENSION

-- Text formats.
SELECT ' [ 1 , 2.50,-0, 1e-3 ] '::vector, '[1e38,1.5e-38,16777217]'::vector(3), '[1.2345,65504,1e-8]'::halfvec, '{3:1.5, 1:2, 2:0}/5'::sparsevec, '{}/1'::sparsevec(1);
--> vector extension | vector extension(3) | halfvec extension | sparsevec extension | sparsevec extension(1)
--> [1,2.5,-0,0.001] | [1e+38,1.5e-38,1.6777216e+07] | [1.234375,65504,0] | {1:2,3:1.5}/5 | {}/1
SELECT '[]'::vector;
--> ERROR 22000
SELECT '[1,]'::vector;
--> ERROR 22P02
SELECT '[1,2'::vector;
--> ERROR 22P02
SELECT '1,2'::vector;
--> ERROR 22P02
SELECT '[1] x'::vector;
--> ERROR 22P02
SELECT '[NaN]'::vector;
--> ERROR 22000
SELECT '[Infinity]'::halfvec;
--> ERROR 22000
SELECT '[1e39]'::vector;
--> ERROR 22003
SELECT '[70000]'::halfvec;
--> ERROR 22003
SELECT '[1,2]'::vector(3);
--> ERROR 22000
SELECT '[1]'::vector(0);
--> ERROR 22023
SELECT '[1]'::vector(16001);
--> ERROR 22023
SELECT '{6:1}/5'::sparsevec;
--> ERROR 22000
SELECT '{1:1,1:2}/5'::sparsevec;
--> ERROR 22000
SELECT '{1:1}'::sparsevec;
--> ERROR 22P02
SELECT vector_send('[1,-2]'), halfvec_send('[1,-2]'), sparsevec_send('{2:1}/3');
--> vector_send bytea | halfvec_send bytea | sparsevec_send bytea
--> \x000200003f800000c0000000 | \x000200003c00c000 | \x000000030000000100000000000000013f800000

-- Distances.
CREATE TABLE pairs (a vector, b vector);
--> CREATE TABLE
INSERT INTO pairs VALUES ('[0,0]', '[3,4]'), ('[1,2,2]', '[2,4,4]'), ('[1,0]', '[-1,0]'), ('[3e38]', '[-3e38]'), ('[1]', NULL);
--> INSERT 0 5
SELECT a, a <-> b, a <#> b, a <=> b, a <+> b, inner_product(a, b), vector_norm(a), vector_dims(a) FROM pairs;
--> a extension | ?column? float8 | ?column? float8 | ?column? float8 | ?column? float8 | inner_product float8 | vector_norm float8 | vector_dims int4
--> [0,0] | 5 | -0 | NaN | 7 | 0 | 0 | 2
--> [1,0] | 2 | 1 | 2 | 2 | -1 | 1 | 2
--> [1,2,2] | 3 | -18 | 0 | 5 | 18 | 3 | 3
--> [1] | \N | \N | \N | \N | \N | 1 | 1
--> [3e+38] | Infinity | Infinity | NaN | Infinity | -Infinity | 3.0000000054977558e+38 | 1
DELETE FROM pairs WHERE vector_norm(a) > 1e30;
--> DELETE 1
SELECT l2_distance(x, y), x <#> y, cosine_distance(x, y), l1_distance(x, y), l2_norm(x) FROM (SELECT a::halfvec, b::halfvec FROM pairs) p(x, y);
--> l2_distance float8 | ?column? float8 | cosine_distance float8 | l1_distance float8 | l2_norm float8
--> 2 | 1 | 2 | 2 | 1
--> 3 | -18 | 0 | 5 | 3
--> 5 | -0 | NaN | 7 | 0
--> \N | \N | \N | \N | 1
SELECT x <-> y, x <#> y, x <=> y, x <+> y, l2_norm(x), l2_normalize(y) FROM (SELECT a::sparsevec, b::sparsevec FROM pairs) p(x, y);
--> ?column? float8 | ?column? float8 | ?column? float8 | ?column? float8 | l2_norm float8 | l2_normalize extension
--> 2 | 1 | 2 | 2 | 1 | {1:-1}/2
--> 3 | -18 | 0 | 5 | 3 | {1:0.33333334,2:0.6666667,3:0.6666667}/3
--> 5 | -0 | NaN | 7 | 0 | {1:0.6,2:0.8}/2
--> \N | \N | \N | \N | 1 | \N
SELECT B'1100' <~> B'1010', B'1100' <%> B'1010', jaccard_distance('00', '00'), hamming_distance('', '');
--> ?column? float8 | ?column? float8 | jaccard_distance float8 | hamming_distance float8
--> 2 | 0.6666666666666667 | 1 | 0
SELECT '[1,2]'::vector <-> '[1]';
--> ERROR 22000
SELECT '{}/2'::sparsevec <=> '{}/3';
--> ERROR 22000
SELECT B'1' <~> B'10';
--> ERROR 22000
SELECT '[1]' <-> '[2]';
--> ERROR 42725

-- Arithmetic, order and aggregates.
SELECT a + b, a - b, a * b, a || b, a < b, a = b, l2_normalize(b), binary_quantize(a - b), subvector(b, 2, 5) FROM pairs;
--> ?column? extension | ?column? extension | ?column? extension | ?column? extension | ?column? bool | ?column? bool | l2_normalize extension | binary_quantize bit | subvector extension
--> [0,0] | [2,0] | [-1,0] | [1,0,-1,0] | f | f | [-1,0] | 10 | [0]
--> [3,4] | [-3,-4] | [0,0] | [0,0,3,4] | t | f | [0.6,0.8] | 00 | [4]
--> [3,6,6] | [-1,-2,-2] | [2,8,8] | [1,2,2,2,4,4] | t | f | [0.33333334,0.6666667,0.6666667] | 000 | [4,4]
--> \N | \N | \N | \N | \N | \N | \N | \N | \N
SELECT '[3e38]'::vector + '[3e38]';
--> ERROR 22003
SELECT '[1e-37]'::vector * '[1e-37]';
--> ERROR 22003
SELECT '[60000]'::halfvec + '[60000]';
--> ERROR 22003
SELECT subvector('[1,2]'::vector, 3, 1);
--> ERROR 22000
SELECT DISTINCT v FROM unnest('{"[1,2]","[1]","[0,5]","[1,2]","[-0,5]"}'::vector[]) v ORDER BY v DESC LIMIT 2;
--> v extension
--> [1,2]
--> [1]
SELECT vector_dims(a), avg(a), sum(b), avg(b::halfvec) FROM pairs GROUP BY 1;
--> vector_dims int4 | avg extension | sum extension | avg extension
--> 1 | [1] | \N | \N
--> 2 | [0.5,0] | [2,4] | [1,2]
--> 3 | [1,2,2] | [2,4,4] | [2,4,4]
SELECT avg(a) FROM pairs;
--> ERROR 22000
SELECT sum(a) FROM pairs;
--> ERROR 22000

-- Casts.
SELECT ARRAY[1,2]::vector, ARRAY[1.5,2]::halfvec(2), '{0,1}'::float8[]::sparsevec, '[1,2]'::vector::real[], '{2:7}/3'::sparsevec::vector, '[1]'::text::vector;
--> array extension | array extension(2) | sparsevec extension | float4 _float4 | vector extension | vector extension
--> [1,2] | [1.5,2] | {2:1}/2 | {1,2} | [0,7,0] | [1]
SELECT ARRAY[1,NULL]::vector;
--> ERROR 22004
SELECT '{{1}}'::real[]::vector;
--> ERROR 22000
SELECT '{}'::real[]::vector;
--> ERROR 22000
SELECT ARRAY[1::bigint]::vector;
--> ERROR 42846
SELECT array_fill(1, ARRAY[16001])::vector;
--> ERROR 54000

-- Searches, with and without an index.
CREATE TABLE items (id bigserial PRIMARY KEY, kind int, embedding vector(3));
--> CREATE TABLE
INSERT INTO items (kind, embedding) SELECT i % 5, ARRAY[i, i * i % 17, 20 - i % 13] FROM generate_series(1, 60) i;
--> INSERT 0 60
INSERT INTO items (kind) VALUES (0);
--> INSERT 0 1
SELECT id, embedding <-> '[20.3,5,9]' AS distance FROM items WHERE id = 61 OR id < 0 ORDER BY distance LIMIT 1;
--> id int8 | distance float8
--> 61 | \N
SELECT id FROM items ORDER BY embedding <-> '[20.3,5,9]' LIMIT 4;
--> id int8
--> 22
--> 23
--> 19
--> 20
CREATE INDEX ON items USING hnsw (embedding vector_l2_ops);
--> CREATE INDEX
CREATE INDEX ON items USING hnsw (embedding vector_cosine_ops) WITH (m = 8, ef_construction = 32);
--> CREATE INDEX
CREATE INDEX ON items USING hnsw (embedding vector_ip_ops);
--> CREATE INDEX
CREATE INDEX ON items USING hnsw ((embedding::halfvec(3)) halfvec_l1_ops);
--> CREATE INDEX
SET enable_seqscan = off;
--> SET
SET hnsw.ef_search = 100;
--> SET
SELECT id FROM items ORDER BY embedding <-> '[20.3,5,9]' LIMIT 4;
--> id int8
--> 22
--> 23
--> 19
--> 20
SELECT id FROM items WHERE kind = 2 ORDER BY '[20.3,5,9]' <-> embedding, id LIMIT 2 OFFSET 1;
--> id int8
--> 12
--> 17
SELECT id, round((1 - (embedding <=> '[1,2,3]'))::numeric, 4) FROM items ORDER BY embedding <=> '[1,2,3]' LIMIT 3;
--> id int8 | round numeric
--> 5 | 0.9954
--> 3 | 0.9884
--> 13 | 0.9770
SELECT id FROM items ORDER BY embedding <#> '[1,0.01,0]' LIMIT 3;
--> id int8
--> 60
--> 59
--> 58
SELECT id FROM items ORDER BY embedding::halfvec(3) <+> '[7.25,15,13]' LIMIT 2;
--> id int8
--> 7
--> 8
SELECT id FROM items WHERE id <> 9 ORDER BY embedding <-> (SELECT embedding FROM items WHERE id = 9) LIMIT 2;
--> id int8
--> 8
--> 10
SELECT q.n, near.id FROM (VALUES (1, '[1,1,19]'::vector), (2, '[50.3,2,9]')) q(n, v),
  LATERAL (SELECT id FROM items ORDER BY embedding <-> q.v LIMIT 2) near;
--> n int4 | id int8
--> 1 | 1
--> 1 | 2
--> 2 | 50
--> 2 | 51
PREPARE nearest(vector, int) AS SELECT array_agg(id) FROM (SELECT id FROM items ORDER BY embedding <-> $1 LIMIT $2) s;
--> PREPARE
EXECUTE nearest('[20.3,5,9]', 3);
--> array_agg _int8
--> {22,23,19}
UPDATE items SET embedding = '[20.3,5,9]' WHERE id = 1;
--> UPDATE 1
DELETE FROM items WHERE id = 19;
--> DELETE 1
EXECUTE nearest('[20.3,5,9]', 3);
--> array_agg _int8
--> {1,22,23}
EXECUTE nearest('[20.3,5,9]', 0);
--> array_agg _int8
--> \N
EXECUTE nearest('[1,2]', 3);
--> ERROR 22000

-- Rank fusion of two searches.
WITH near AS (SELECT id, rank() OVER (ORDER BY embedding <-> '[20.3,5,9]') FROM items ORDER BY embedding <-> '[20.3,5,9]' LIMIT 3),
  recent AS (SELECT id, row_number() OVER (ORDER BY id) AS rank FROM items ORDER BY id LIMIT 3)
SELECT coalesce(near.id, recent.id) AS id, coalesce(1.0 / (60 + near.rank), 0.0) + coalesce(1.0 / (60 + recent.rank), 0.0) AS score
FROM near FULL JOIN recent ON near.id = recent.id ORDER BY score DESC, id;
--> id int8 | score numeric
--> 1 | 0.03278688524590163934
--> 2 | 0.01612903225806451613
--> 22 | 0.01612903225806451613
--> 3 | 0.01587301587301587302
--> 23 | 0.01587301587301587302

CREATE TABLE loose (v vector, s sparsevec(3));
--> CREATE TABLE
INSERT INTO loose VALUES ('[1]', '{1:1}/3'), ('[1,2]', '{2:2}/3');
--> INSERT 0 2
SELECT v FROM loose ORDER BY s <-> '{2:1}/3' LIMIT 1;
--> v extension
--> [1,2]
CREATE INDEX ON loose USING hnsw (v vector_l2_ops);
--> ERROR 22023
CREATE INDEX ON items USING hnsw (embedding);
--> ERROR 42704
CREATE INDEX ON items USING hnsw (embedding halfvec_l2_ops);
--> ERROR 42804
CREATE INDEX ON items USING hnsw (embedding vector_l2_ops) WITH (m = 1);
--> ERROR 22023
CREATE INDEX ON loose USING hnsw (s sparsevec_l2_ops);
--> CREATE INDEX
