-- Statements in the manner of LangChain.js.
CREATE EXTENSION IF NOT EXISTS vector;
--> CREATE EXTENSION
CREATE EXTENSION IF NOT EXISTS "uuid-ossp";
--> CREATE EXTENSION
CREATE TABLE IF NOT EXISTS docs ("id" uuid NOT NULL DEFAULT gen_random_uuid() PRIMARY KEY, "text" text, "metadata" jsonb, "embedding" vector);
--> CREATE TABLE
CREATE TABLE IF NOT EXISTS collections (uuid uuid NOT NULL DEFAULT uuid_generate_v4() PRIMARY KEY, name character varying, cmetadata jsonb);
--> CREATE TABLE
CREATE INDEX IF NOT EXISTS idx_collections_name ON collections(name);
--> CREATE INDEX
ALTER TABLE docs ADD COLUMN collection_id uuid;
--> ALTER TABLE
ALTER TABLE docs ADD COLUMN collection_id uuid;
--> ERROR 42701
ALTER TABLE docs ADD CONSTRAINT "docs_collection_id_fkey" FOREIGN KEY (collection_id) REFERENCES collections(uuid) ON DELETE CASCADE;
--> ALTER TABLE
INSERT INTO collections(uuid, name, cmetadata) VALUES (uuid_nil(), 'main', NULL) RETURNING uuid;
--> uuid uuid
--> 00000000-0000-0000-0000-000000000000
--> INSERT 0 1
INSERT INTO docs("id", "text", "embedding", "metadata", collection_id) SELECT md5(i::text)::uuid, 'doc ' || i, ARRAY[i, 10, 1]::vector, jsonb_build_object('n', i, 'kind', 'k' || i % 3, 'tags', jsonb_build_array('t' || i % 2)), uuid_nil() FROM generate_series(1, 30) i;
--> INSERT 0 30
CREATE INDEX IF NOT EXISTS docs_embedding_hnsw_idx ON docs USING hnsw ((embedding::vector(3)) vector_cosine_ops) WITH (m=16, ef_construction=64);
--> CREATE INDEX
SELECT text, metadata FROM (SELECT *, "embedding" <=> '[10.25,10,1]' as "_distance" FROM docs WHERE collection_id = uuid_nil() AND metadata->>'kind' IN ('k0', 'k1') AND metadata->'tags' ?| array['t0'] AND metadata::jsonb @> '{}' ORDER BY "_distance" ASC LIMIT 3) found ORDER BY "_distance";
--> text text | metadata jsonb
--> doc 10 | {"n": 10, "kind": "k1", "tags": ["t0"]}
--> doc 12 | {"n": 12, "kind": "k0", "tags": ["t0"]}
--> doc 16 | {"n": 16, "kind": "k1", "tags": ["t0"]}
DELETE FROM docs WHERE collection_id = uuid_nil() AND id = ANY(ARRAY[md5('1'), md5('2')]::uuid[]);
--> DELETE 2
DELETE FROM docs WHERE metadata::jsonb @> '{"kind": "k0"}';
--> DELETE 10
