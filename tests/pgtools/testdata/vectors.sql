CREATE EXTENSION vector;
CREATE TABLE items (
    id bigserial PRIMARY KEY,
    kind int,
    embedding vector(3) NOT NULL DEFAULT '[0,0,1]',
    loose vector,
    half halfvec(3),
    bits bit(3),
    sparse sparsevec(5),
    several vector(2)[]
);
CREATE INDEX ON items USING hnsw (embedding vector_l2_ops) WITH (m = 16, ef_construction = 64);
CREATE INDEX by_cosine ON items USING hnsw ((loose::halfvec(3)) halfvec_cosine_ops) WHERE kind = 1;
CREATE INDEX by_lists ON items USING ivfflat (embedding) WITH (lists = 1);
CREATE INDEX ON items USING hnsw (half halfvec_ip_ops);
CREATE INDEX ON items USING hnsw (bits bit_hamming_ops);
CREATE INDEX by_sign ON items USING hnsw ((binary_quantize(embedding)::bit(3)) bit_jaccard_ops);
CREATE FUNCTION match(query vector, k int DEFAULT 3) RETURNS TABLE (id bigint, distance float8) LANGUAGE sql STABLE
    AS $$ SELECT id, embedding <-> query FROM items ORDER BY 2 LIMIT k $$;
CREATE VIEW near_origin AS SELECT id, l2_norm(half) AS norm FROM items WHERE embedding <-> '[0,0,0]' < 5;

INSERT INTO items (kind, embedding, loose, half, bits, sparse, several) VALUES
    (1, '[1,2,3]', '[0.1,1e-20,3]', '[1,2,3]', '101', '{1:1.5,5:-2}/5', '{"[1,2]","[3,4]"}'),
    (2, '[4,5,6]', '[1]', NULL, NULL, NULL, NULL);
