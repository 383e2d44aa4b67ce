-- What format1.zip holds, beside the points: one of each thing that is stored.
CREATE SCHEMA app;
CREATE TABLE app.kinds (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    b boolean, i2 smallint, i8 bigint, f4 real, f8 double precision, n numeric(12, 3),
    t text, vc varchar(8) NOT NULL DEFAULT 'default', by bytea, u uuid, j json, jb jsonb,
    d date, ts timestamp, tz timestamptz, iv interval, ta text[], ia int[],
    v vector(3), hv halfvec(3), sv sparsevec(9), bt bit(8),
    twice bigint GENERATED ALWAYS AS (i8 * 2) STORED,
    gone int,
    CHECK (i2 <> 0)
);
INSERT INTO app.kinds (b, i2, i8, f4, f8, n, t, by, u, j, jb, d, ts, tz, iv, ta, ia, v, hv, sv, bt, gone) VALUES
    (true, -2, 5000000000, 1.5, -2.25, 12345.678, 'Crème', '\x00ff', '0d6f3c1e-8a41-4c7b-9f00-5e1b2a3c4d5e',
     '{"a":  1}', '{"k": [1, "x", null]}', '2024-02-29', '2024-02-29 12:34:56.789', '2024-02-29 12:00:00+02',
     '1 mon 2 days 03:00:00', '{a,"b c",NULL}', '{1,2}', '[1,2,3]', '[0.5,1,2]', '{2:1.5}/9', '10100101', 1);
INSERT INTO app.kinds DEFAULT VALUES;
ALTER TABLE app.kinds DROP COLUMN gone, ADD COLUMN added int DEFAULT 7;
CREATE UNIQUE INDEX ON app.kinds (lower(t));
CREATE INDEX ON app.kinds (b, i8 DESC, f8, n, by, u, d, tz, iv, ia) WHERE b;
CREATE INDEX ON app.kinds USING gin (jb);
CREATE INDEX ON app.kinds USING gin (jb jsonb_path_ops);
CREATE INDEX ON app.kinds USING gin (ta);
CREATE INDEX ON app.kinds USING hnsw (v vector_cosine_ops);
COMMENT ON TABLE app.kinds IS 'one of each';

CREATE TABLE app.children (id serial, parent int REFERENCES app.kinds ON DELETE CASCADE);
INSERT INTO app.children (parent) VALUES (1), (2);
CREATE VIEW app.named AS SELECT id, upper(vc) AS name FROM app.kinds WHERE t IS NOT NULL;
CREATE FUNCTION app.plus(a int, b int DEFAULT 1) RETURNS int LANGUAGE sql AS 'SELECT a + b';
CREATE ROLE reader LOGIN PASSWORD 'golden';
GRANT pg_read_all_data TO reader;

CREATE TABLE grid AS SELECT ARRAY[n / 64, n % 64]::vector(2) AS v FROM generate_series(0, 4099) n;
CREATE INDEX pq ON grid USING hnsw (v vector_l2_ops) WITH (quantizer = pq, m = 3);
CREATE INDEX cosine ON points USING hnsw (embedding vector_cosine_ops) WITH (m = 4);
CREATE INDEX ip ON points USING hnsw (embedding vector_ip_ops) WITH (m = 4);
CREATE INDEX half ON points USING hnsw ((embedding::halfvec(16)) halfvec_l1_ops) WITH (m = 4);
CREATE INDEX bits ON points USING hnsw ((binary_quantize(embedding)::bit(16)) bit_hamming_ops) WITH (m = 4);
