-- Nothing is there until the extensions are created.
CREATE TABLE names (id int PRIMARY KEY, name varchar(80));
--> CREATE TABLE
SELECT similarity('a', 'b');
--> ERROR 42883
SELECT name % 'a' FROM names;
--> ERROR 42883
SELECT unaccent('é');
--> ERROR 42883
CREATE INDEX ON names USING gin (name gin_trgm_ops);
--> ERROR 42704
SELECT 'a' % 'b';
--> ERROR 42725
CREATE EXTENSION pg_trgm;
--> CREATE EXTENSION
CREATE EXTENSION unaccent;
--> CREATE EXTENSION

SELECT show_trgm('Cat, a cat'), show_trgm(''), show_trgm('!?'), show_trgm('Éa 中文'), show_trgm(NULL);
--> show_trgm _text | show_trgm _text | show_trgm _text | show_trgm _text | show_trgm _text
--> {"  a","  c"," a "," ca","at ",cat} | {} | {} | {0xb25ffd,0xb30af1,0xcf8a8e,0xe69b54,0xee5d93,0x780fe8} | \N
SELECT a, b, similarity(a, b), word_similarity(a, b), strict_word_similarity(a, b), a % b, a <% b, b %> a, a <<% b, b %>> a,
  a <-> b, a <<-> b, b <->> a, a <<<-> b, b <->>> a
FROM (VALUES ('word', 'two words'), ('word', 'WORD'), ('', ''), ('a', ''), ('two words', 'word'), ('café', 'le cafe, le café')) v(a, b);
--> a text | b text | similarity float4 | word_similarity float4 | strict_word_similarity float4 | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? float4 | ?column? float4 | ?column? float4 | ?column? float4 | ?column? float4
--> '' | '' | 0 | 0 | 0 | f | f | f | f | f | 1 | 1 | 1 | 1 | 1
--> a | '' | 0 | 0 | 0 | f | f | f | f | f | 1 | 1 | 1 | 1 | 1
--> café | le cafe, le café | 0.5 | 1 | 1 | t | t | t | t | t | 0.5 | 0 | 0 | 0 | 0
--> two words | word | 0.36363637 | 0.4 | 0.36363637 | t | f | f | f | f | 0.6363636 | 0.6 | 0.6 | 0.6363636 | 0.6363636
--> word | WORD | 1 | 1 | 1 | t | t | t | t | t | 0 | 0 | 0 | 0 | 0
--> word | two words | 0.36363637 | 0.8 | 0.5714286 | t | t | t | t | t | 0.6363636 | 0.19999999 | 0.19999999 | 0.4285714 | 0.4285714
SELECT 'word' % 'words', 'word' <-> 'words', 7 % 2;
--> ?column? bool | ?column? float4 | ?column? int4
--> t | 0.4285714 | 1
SELECT show_limit(), set_limit(0.5);
--> show_limit float4 | set_limit float4
--> 0.3 | 0.5
SHOW pg_trgm.similarity_threshold;
--> pg_trgm.similarity_threshold text
--> 0.5
--> SHOW
SELECT 'word' % 'two words', set_limit(0.3);
--> ?column? bool | set_limit float4
--> f | 0.3
SET pg_trgm.word_similarity_threshold = 1.5;
--> ERROR 22023
SELECT similarity(repeat('x', 1000000), 'xxx'), word_similarity('xxx', repeat('xy ', 10000));
--> similarity float4 | word_similarity float4
--> 1 | 0.25

INSERT INTO names SELECT i, (ARRAY['Anna', 'Hannah', 'Zoë', 'Jo_e', '100% Joe'])[1 + i % 5] || ' ' || left(md5((i % 40)::text), 6) FROM generate_series(1, 200) i;
--> INSERT 0 200
INSERT INTO names VALUES (201, NULL), (202, ''), (203, 'a');
--> INSERT 0 3
CREATE INDEX names_trigrams ON names USING gin (name gin_trgm_ops);
--> CREATE INDEX
UPDATE names SET name = 'Johanna' WHERE id % 13 = 0;
--> UPDATE 15
SET enable_seqscan = off;
--> SET
SELECT p, (SELECT count(*) FROM names WHERE name LIKE p), (SELECT count(*) FROM names WHERE name ILIKE p)
FROM unnest(ARRAY['%anna%', 'anna%', '%anna', 'a', '', '%', '%a%', '_nna %', '%ZOË%', 'Jo\_e%', 'Jo_e%', '%0\% J%', '%h c4%', '%nn%c4ca%', '%xyz%']) p;
--> p text | count int8 | count int8
--> % | 202 | 202
--> %0\% J% | 37 | 37
--> %ZOË% | 0 | 37
--> %a% | 121 | 121
--> %anna | 15 | 15
--> %anna% | 52 | 89
--> %h c4% | 5 | 5
--> %nn%c4ca% | 5 | 5
--> %xyz% | 0 | 0
--> '' | 1 | 1
--> Jo\_e% | 37 | 37
--> Jo_e% | 37 | 37
--> _nna % | 37 | 37
--> a | 1 | 1
--> anna% | 0 | 37
SELECT q, (SELECT count(*) FROM names WHERE name % q), (SELECT count(*) FROM names WHERE q <% name), (SELECT count(*) FROM names WHERE name %>> q),
  (SELECT count(*) FROM names WHERE name = q)
FROM unnest(ARRAY['Hanna', 'anna c4ca42', 'Johanna', 'zoe', '', 'a']) q;
--> q text | count int8 | count int8 | count int8 | count int8
--> '' | 0 | 0 | 0 | 1
--> Hanna | 52 | 52 | 37 | 0
--> Johanna | 15 | 15 | 15 | 15
--> a | 1 | 1 | 1 | 1
--> anna c4ca42 | 10 | 5 | 5 | 0
--> zoe | 0 | 0 | 0 | 0
SET pg_trgm.similarity_threshold = 0.1;
--> SET
SELECT count(*) FROM names WHERE name % 'Hanna';
--> count int8
--> 89
SET pg_trgm.similarity_threshold = 0;
--> SET
-- PostgreSQL's index finds none of these rows, though its scan finds them all.
SELECT count(*) FROM names WHERE name % 'xyz';
--! count int8
--! 202
SELECT id FROM names ORDER BY name <-> 'hannah c4ca', id LIMIT 3;
--> id int4
--> 1
--> 41
--> 81
SELECT indexdef FROM pg_indexes WHERE indexname = 'names_trigrams';
--> indexdef text
--> CREATE INDEX names_trigrams ON public.names USING gin (name gin_trgm_ops)
CREATE INDEX ON names USING gin (id gin_trgm_ops);
--> ERROR 42804
CREATE INDEX ON names USING gist (name gist_trgm_ops);
--! ERROR 0A000

SELECT unaccent('Hôtel Æsir Straße Łódź ёж ½ 中'), unaccent('unaccent', 'é'), unaccent(''), ts_lexize('unaccent', 'é'), ts_lexize('unaccent', 'e');
--> unaccent text | unaccent text | unaccent text | ts_lexize _text | ts_lexize _text
--> Hotel AEsir Strasse Lodz еж 1/2 中 | e | '' | {e} | \N
CREATE INDEX ON names (unaccent(name));
--> ERROR 42P17
CREATE FUNCTION plain(text) RETURNS text LANGUAGE sql IMMUTABLE AS $$ SELECT public.unaccent('public.unaccent', $1) $$;
--> CREATE FUNCTION
CREATE INDEX ON names USING gin (plain(name) gin_trgm_ops);
--> CREATE INDEX
SELECT count(*) FROM names WHERE plain(name) ILIKE '%zoe%';
--> count int8
--> 37

DROP EXTENSION pg_trgm;
--> ERROR 2BP01
DROP EXTENSION pg_trgm CASCADE;
--> DROP EXTENSION
SELECT indexname FROM pg_indexes WHERE tablename = 'names';
--> indexname name
--> names_pkey
