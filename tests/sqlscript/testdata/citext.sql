SELECT 'a'::citext::text;
--> ERROR 42704
CREATE EXTENSION citext;
--> CREATE EXTENSION
CREATE TABLE account (id int, email citext UNIQUE, names citext[]);
--> CREATE TABLE
INSERT INTO account VALUES (1, 'Ann@Example.com', '{Ann,ANNE}'), (2, 'bob@example.com', NULL), (3, 'CAT@example.com'::text, '{cat}');
--> INSERT 0 3
INSERT INTO account VALUES (4, 'ann@example.COM');
--> ERROR 23505
INSERT INTO account VALUES (4, 'BOB@example.COM') ON CONFLICT (email) DO UPDATE SET id = 20 RETURNING id, email::text;
--> id int4 | email text
--> 20 | bob@example.com
--> INSERT 0 1
SELECT email::text FROM account ORDER BY account.email DESC;
--> email text
--> CAT@example.com
--> bob@example.com
--> Ann@Example.com
SELECT id FROM account WHERE email = 'ANN@example.com';
--> id int4
--> 1
SELECT id FROM account WHERE email = 'ANN@example.com'::text;
--> id int4
SELECT id FROM account WHERE email = 'ANN@example.com'::varchar;
--> id int4
SELECT id FROM account WHERE email IN ('cat@EXAMPLE.com', 'BOB@example.com') ORDER BY id;
--> id int4
--> 3
--> 20
SELECT id FROM account WHERE 'anne' = ANY (names) AND names @> '{ann}';
--> id int4
--> 1
CREATE INDEX ON account (email text_pattern_ops);
--> CREATE INDEX
CREATE INDEX ON account (email citext_pattern_ops);
--> CREATE INDEX
CREATE INDEX ON account USING gin (names);
--> CREATE INDEX
SET enable_seqscan = off;
--> SET
SELECT id FROM account WHERE email > 'B' AND email < 'd' ORDER BY email;
--> id int4
--> 20
--> 3
SELECT id FROM account WHERE email LIKE 'ann%';
--> id int4
--> 1
SELECT id FROM account WHERE email::text LIKE 'CAT%';
--> id int4
--> 3
SELECT id FROM account WHERE email::text = 'cat@example.com';
--> id int4
SELECT id FROM account WHERE names && '{CAT}';
--> id int4
--> 3
RESET enable_seqscan;
--> RESET
SELECT count(DISTINCT c), lower(min(c)), lower(max(c)) FROM unnest('{a,A,b,B,C}'::citext[]) c;
--> count int8 | lower text | lower text
--> 3 | a | c
SELECT lower(c), count(*) FROM unnest('{a,A,b}'::citext[]) c GROUP BY c ORDER BY c;
--> lower text | count int8
--> a | 2
--> b | 1
SELECT a.id FROM account a JOIN (VALUES ('CAT@EXAMPLE.COM'::citext)) v (email) USING (email);
--> id int4
--> 3
SELECT 'Abc'::citext ~ 'aBC', 'Abc'::citext !~ '^a', 'Abc'::citext NOT LIKE 'a%', 'Abc'::citext ILIKE 'A_C', 'Abc'::citext SIMILAR TO 'a%';
--> ?column? bool | ?column? bool | ?column? bool | ?column? bool | ?column? bool
--> t | f | f | t | t
SELECT strpos('aBc'::citext, 'b'), replace('aBcb'::citext, 'b', '.'), split_part('aXbxc'::citext, 'x', 2), translate('aBb'::citext, 'b', '-'), regexp_replace('aBb'::citext, 'b', '-', 'g'), regexp_match('aB'::citext, 'b'), regexp_split_to_array('aXb'::citext, 'x'), regexp_replace('aBb'::citext, 'b', '-', 'c');
--> strpos int4 | replace text | split_part text | translate text | regexp_replace text | regexp_match _text | regexp_split_to_array _text | regexp_replace text
--> 2 | a.c. | b | a-- | a-- | {B} | {a,b} | aB-
SELECT length(email), upper(email), email || '!', pg_typeof(email)::text, pg_typeof(coalesce(email, 'a'::text))::text, to_json(email) FROM account WHERE id = 1;
--> length int4 | upper text | ?column? text | pg_typeof text | pg_typeof text | to_json json
--> 15 | ANN@EXAMPLE.COM | Ann@Example.com! | citext | text | "Ann@Example.com"
SELECT '12'::citext::int, 12::citext::text, true::citext::text, 'a  '::char(3)::citext::text, citext_cmp('a', 'A'), citext_hash('a') = citext_hash('A');
--> int4 int4 | text text | text text | text text | citext_cmp int4 | ?column? bool
--> 12 | 12 | true | a | 0 | t
SELECT 'a' = 'A', 'a'::varchar = 'A', 'a'::varchar LIKE 'A', strpos('aB', 'b');
--> ?column? bool | ?column? bool | ?column? bool | strpos int4
--> f | f | f | 0
CREATE DOMAIN address AS citext CHECK (VALUE ~ '^[a-z]+@');
--> CREATE DOMAIN
CREATE TABLE mail (sender address DEFAULT 'Ann@example.com' REFERENCES account (email), note citext DEFAULT 'Hi' CHECK (note <> 'no'));
--> CREATE TABLE
INSERT INTO mail VALUES ('ANN@EXAMPLE.COM');
--> INSERT 0 1
INSERT INTO mail VALUES ('1@example.com');
--> ERROR 23514
INSERT INTO mail VALUES (DEFAULT, 'NO');
--> ERROR 23514
DELETE FROM account WHERE id = 1;
--> ERROR 23503
SELECT column_name, data_type, udt_name, column_default FROM information_schema.columns WHERE table_name = 'mail' ORDER BY ordinal_position;
--> column_name name | data_type varchar | udt_name name | column_default varchar
--> sender | USER-DEFINED | citext | 'Ann@example.com'::citext
--> note | USER-DEFINED | citext | 'Hi'::citext
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname IN ('address_check', 'mail_note_check') ORDER BY conname;
--> pg_get_constraintdef text
--> CHECK ((VALUE ~ '^[a-z]+@'::citext))
--> CHECK ((note <> 'no'::citext))
CREATE TABLE tag (name text UNIQUE);
--> CREATE TABLE
INSERT INTO tag VALUES ('a'), ('A');
--> INSERT 0 2
ALTER TABLE tag ALTER name TYPE citext;
--> ERROR 23505
CREATE TYPE citext AS ENUM ('a');
--> ERROR 42710
DROP TYPE citext;
--> ERROR 2BP01
DROP EXTENSION citext;
--> ERROR 2BP01
DROP EXTENSION citext CASCADE;
--> DROP EXTENSION
SELECT * FROM account ORDER BY id;
--> id int4
--> 1
--> 3
--> 20
