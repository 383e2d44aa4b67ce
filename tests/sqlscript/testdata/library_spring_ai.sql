-- Statements in the manner of Spring AI.
CREATE EXTENSION IF NOT EXISTS vector;
--> CREATE EXTENSION
CREATE EXTENSION IF NOT EXISTS hstore;
--> CREATE EXTENSION
CREATE EXTENSION IF NOT EXISTS "uuid-ossp";
--> CREATE EXTENSION
CREATE SCHEMA IF NOT EXISTS public;
--> CREATE SCHEMA
CREATE TABLE IF NOT EXISTS public.vector_store (id uuid DEFAULT uuid_generate_v4() PRIMARY KEY, content text, metadata json, embedding vector(3));
--> CREATE TABLE
CREATE INDEX IF NOT EXISTS spring_ai_vector_index ON public.vector_store USING HNSW (embedding vector_ip_ops);
--> CREATE INDEX
SELECT column_name, data_type FROM information_schema.columns WHERE table_schema = 'public' AND table_name = 'vector_store' ORDER BY ordinal_position;
--> column_name name | data_type varchar
--> id | uuid
--> content | text
--> metadata | json
--> embedding | USER-DEFINED
SELECT a.atttypmod FROM pg_attribute a JOIN pg_class c ON a.attrelid = c.oid JOIN pg_namespace n ON c.relnamespace = n.oid WHERE n.nspname = 'public' AND c.relname = 'vector_store' AND a.attname = 'embedding';
--> atttypmod int4
--> 3
INSERT INTO vector_store SELECT md5(i::text)::uuid, 'doc ' || i, json_build_object('year', 2000 + i, 'country', (ARRAY['BG', 'NL'])[1 + i % 2]), ARRAY[i / 32.0, 0, 1] FROM generate_series(1, 30) i;
--> INSERT 0 30
INSERT INTO public.vector_store (id, content, metadata, embedding) VALUES (md5('1')::uuid, 'new', '{"year": 2030}'::jsonb, '[1,0,0]') ON CONFLICT (id) DO UPDATE SET content = 'new', metadata = '{"year": 2030}'::jsonb, embedding = '[1,0,0]';
--> INSERT 0 1
SELECT content, metadata, (1 + (embedding <#> '[1,0,0]')) AS distance FROM public.vector_store WHERE (1 + (embedding <#> '[1,0,0]')) < 0.5 AND metadata::jsonb @@ '($.country == "BG" || $.country == "DE") && $.year >= 2020'::jsonpath ORDER BY distance LIMIT 4;
--> content text | metadata json | distance float8
--> doc 30 | {"year" : 2030, "country" : "BG"} | 0.0625
--> doc 28 | {"year" : 2028, "country" : "BG"} | 0.125
--> doc 26 | {"year" : 2026, "country" : "BG"} | 0.1875
--> doc 24 | {"year" : 2024, "country" : "BG"} | 0.25
DELETE FROM public.vector_store WHERE metadata::jsonb @@ '!($.country == "BG")'::jsonpath;
--> DELETE 15
