-- Under the C collation only ASCII has case and classes of characters.
SELECT upper('éa' COLLATE "C"), lower('ÉA' COLLATE "POSIX"), initcap('élan vital' COLLATE ucs_basic), upper('é' COLLATE "default");
--> upper text | lower text | initcap text | upper text
--> éA | Éa | éLan Vital | É
SELECT upper('é') COLLATE "C", upper(('é' COLLATE "C") || 'a'), upper(coalesce(NULL, 'é' COLLATE "C")::varchar);
--> upper text | upper text | upper text
--> É | éA | é
SELECT upper(CASE WHEN 'a' COLLATE "C" = 'a' THEN 'é' END), upper(repeat('é', length('a' COLLATE "C")));
--> upper text | upper text
--> É | É
SELECT upper(('é' COLLATE "C") COLLATE "default"), upper('é'::name), upper((SELECT 'é' COLLATE "C"));
--> upper text | upper text | upper text
--> É | é | é
SELECT upper((SELECT 'é' ORDER BY 'a'::text COLLATE "C"));
--> upper text
--> É
SELECT 'É' ILIKE 'é', 'É' ILIKE 'é' COLLATE "C", 'É' COLLATE "C" ILIKE ANY (ARRAY['é']), 'É' ~* 'é' COLLATE "C", 'A' ~* 'a' COLLATE "C";
--> ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> t | f | f | f | t
SELECT 'é' ~ '\w' COLLATE "C", 'é' ~ '\W' COLLATE "C", 'é' ~ '[^[:alpha:]]' COLLATE "C", 'café' ~ 'caf\y' COLLATE "C", 'café' ~ 'caf\y';
--> ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> f | t | t | t | f
SELECT regexp_replace('café' COLLATE "C", '\w', '_', 'g'), regexp_matches('café' COLLATE "C", '\w+');
--> regexp_replace text | regexp_matches _text
--> ___é | {caf}
SELECT 'a' COLLATE "C" = 'a' COLLATE "POSIX";
--> ERROR 42P21
SELECT upper(x) FROM (SELECT 'é' COLLATE "C") s(x);
--> upper text
--> é
SELECT upper(x) FROM (VALUES ('é' COLLATE "C"), ('è')) s(x);
--> upper text
--> è
--> é
WITH s(x) AS (SELECT 'é' UNION SELECT 'è' COLLATE "C") SELECT upper(x) FROM s;
--> upper text
--> è
--> é

-- A column keeps its collation, and passes it on.
CREATE TABLE words (plain text, c text COLLATE "C", loud text GENERATED ALWAYS AS (upper(plain COLLATE "C")) STORED);
--> CREATE TABLE
INSERT INTO words VALUES ('éa', 'éa');
--> INSERT 0 1
SELECT upper(plain), upper(c), upper(plain || c), upper(c COLLATE "default"), loud FROM words;
--> upper text | upper text | upper text | upper text | loud text
--> ÉA | éA | éAéA | ÉA | éA
CREATE VIEW shown AS SELECT c, plain COLLATE "C" AS p FROM words;
--> CREATE VIEW
CREATE TABLE copied AS SELECT * FROM shown;
--> SELECT 1
CREATE TABLE alike (LIKE words);
--> CREATE TABLE
SELECT upper(c), upper(p) FROM shown UNION ALL SELECT upper(c), upper(p) FROM copied;
--> upper text | upper text
--> éA | éA
--> éA | éA
SELECT attrelid::regclass, attname, attcollation FROM pg_attribute
WHERE attrelid IN ('words'::regclass, 'shown'::regclass, 'copied'::regclass, 'alike'::regclass) AND attnum > 0;
--> attrelid regclass | attname name | attcollation oid
--> alike | c | 950
--> alike | loud | 100
--> alike | plain | 100
--> copied | c | 950
--> copied | p | 950
--> shown | c | 950
--> shown | p | 950
--> words | c | 950
--> words | loud | 100
--> words | plain | 100

-- An index serves the expression that it was made for, and follows a change of collation.
SET enable_seqscan = off;
--> SET
CREATE INDEX by_ascii ON words (upper(plain COLLATE "C"));
--> CREATE INDEX
CREATE INDEX by_column ON copied (upper(c));
--> CREATE INDEX
SELECT pg_get_indexdef('by_ascii'::regclass), pg_get_indexdef('by_column'::regclass);
--> pg_get_indexdef text | pg_get_indexdef text
--> CREATE INDEX by_ascii ON public.words USING btree (upper((plain COLLATE "C"))) | CREATE INDEX by_column ON public.copied USING btree (upper(c))
SELECT plain FROM words WHERE upper(plain COLLATE "C") = 'éA';
--> plain text
--> éa
SELECT plain FROM words WHERE upper(plain) = 'ÉA';
--> plain text
--> éa
SELECT c FROM copied WHERE upper(c) = 'éA';
--> c text
--> éa
ALTER TABLE copied ALTER c TYPE text;
--> ALTER TABLE
SELECT c FROM copied WHERE upper(c) = 'ÉA';
--> c text
--> éa
