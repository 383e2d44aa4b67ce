CREATE SCHEMA extensions;
CREATE EXTENSION pg_trgm WITH SCHEMA extensions;
CREATE EXTENSION unaccent;
CREATE FUNCTION plain(text) RETURNS text LANGUAGE sql IMMUTABLE AS $$ SELECT public.unaccent('public.unaccent', $1) $$;
CREATE TABLE articles (
    id int PRIMARY KEY,
    language regconfig DEFAULT 'french',
    title text,
    body text,
    saved tsquery DEFAULT 'a & !b:*',
    kept tsvector,
    words tsvector GENERATED ALWAYS AS (setweight(to_tsvector('english', title), 'A') || to_tsvector('english', coalesce(body, ''))) STORED
);
CREATE INDEX by_word ON articles USING gin (words);
CREATE INDEX by_language ON articles USING gin (to_tsvector(language, body)) WHERE words @@ 'rat'::tsquery;
CREATE INDEX by_trigram ON articles USING gin (plain(title) extensions.gin_trgm_ops);
CREATE VIEW rats AS
SELECT id, ts_rank(words, to_tsquery('english', 'rat')) AS rank FROM articles WHERE title OPERATOR(extensions.%) 'rats';
INSERT INTO articles (id, title, body, kept) VALUES (1, 'Fat rats', 'L''hôtel des rats', $$'it''s':1A 'back\\slash'$$), (2, '', NULL, '');
