-- What format1_expressions.zip holds. The release of format 1 ran this, and was killed.
CREATE EXTENSION vector;
CREATE TABLE notes (id int PRIMARY KEY, body text, v vector(2));
CREATE FUNCTION shout(text) RETURNS text IMMUTABLE LANGUAGE sql AS 'SELECT upper($1 COLLATE "C")';
CREATE INDEX with_word ON notes (id) WHERE body ~ '\ycafé\y';
CREATE INDEX near_word ON notes USING hnsw (v vector_l2_ops) WHERE body ~ '\ycafé\y';
CREATE INDEX shouted ON notes (shout(body));
CREATE INDEX unaffected ON notes (lower(body));
-- The two rows' keys were "a" and "b", and now are both "x".
CREATE UNIQUE INDEX clashing ON notes ((CASE WHEN body ~ '\ycafé\y' THEN 'x' ELSE right(body, 1) END));
INSERT INTO notes VALUES (1, 'un café a', '[1,1]'), (2, 'le café b', '[2,2]');
