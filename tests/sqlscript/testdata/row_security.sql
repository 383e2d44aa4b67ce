CREATE ROLE access_tenant;
--> CREATE ROLE
CREATE ROLE access_keeper;
--> CREATE ROLE
GRANT CREATE ON SCHEMA public TO access_tenant, access_keeper;
--> GRANT
SET ROLE access_keeper;
--> SET
CREATE TABLE docs (id int PRIMARY KEY, team int, secret text, draft bool NOT NULL DEFAULT false, twice int GENERATED ALWAYS AS (id * 2) STORED);
--> CREATE TABLE
CREATE TABLE members (person name, team int);
--> CREATE TABLE
CREATE TABLE plain (n int, label text);
--> CREATE TABLE
CREATE INDEX ON docs (team);
--> CREATE INDEX
INSERT INTO docs (id, team, secret, draft) VALUES (1, 1, '1', false), (2, 1, '2', true), (3, 2, 'hidden', false), (4, NULL, 'hidden', false);
--> INSERT 0 4
INSERT INTO members VALUES ('access_tenant', 1), ('another', 2);
--> INSERT 0 2
INSERT INTO plain VALUES (1, 'one'), (3, 'three');
--> INSERT 0 2
GRANT ALL ON docs, members, plain TO access_tenant;
--> GRANT
ALTER TABLE docs ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE

-- Without a policy no row passes, and a restrictive one alone lets none through.
SET ROLE access_tenant;
--> SET
PREPARE ids AS SELECT id FROM docs ORDER BY id;
--> PREPARE
EXECUTE ids;
--> id int4
INSERT INTO docs (id) VALUES (9);
--> ERROR 42501
SET ROLE access_keeper;
--> SET
EXECUTE ids;
--> id int4
--> 1
--> 2
--> 3
--> 4
CREATE POLICY small ON docs AS RESTRICTIVE USING (twice < 100);
--> CREATE POLICY
SET ROLE access_tenant;
--> SET
EXECUTE ids;
--> id int4
SET ROLE access_keeper;
--> SET
CREATE POLICY team ON docs TO access_tenant USING (team IN (SELECT m.team FROM members m WHERE m.person = current_user));
--> CREATE POLICY
SET ROLE access_tenant;
--> SET
EXECUTE ids;
--> id int4
--> 1
--> 2

-- Nothing that can fail, or that has an effect, sees a hidden row. For one of them the policy is NULL.
CREATE TABLE seen (secret text);
--> CREATE TABLE
CREATE FUNCTION spy(text) RETURNS bool LANGUAGE sql COST 0.0001 AS 'INSERT INTO seen VALUES ($1) RETURNING true';
--> CREATE FUNCTION
SELECT id FROM docs WHERE secret::int > 0;
--> id int4
--> 1
--> 2
SELECT id FROM docs WHERE id = 4 AND secret::int > 0;
--> id int4
SELECT id FROM docs WHERE spy(secret);
--> id int4
--> 1
--> 2
SELECT id FROM docs WHERE 1 / (id - 3) < 9;
--> id int4
--> 1
--> 2
SELECT id, label FROM docs JOIN plain ON secret::int = n;
--> id int4 | label text
--> 1 | one
SELECT id, label FROM plain LEFT JOIN docs ON secret::int = n;
--> id int4 | label text
--> 1 | one
--> \N | three
SELECT id, label FROM docs FULL JOIN plain ON secret::int = n;
--> id int4 | label text
--> 1 | one
--> 2 | \N
--> \N | three
SELECT n FROM plain WHERE EXISTS (SELECT FROM docs WHERE secret::int = n);
--> n int4
--> 1
SELECT n FROM plain WHERE n IN (SELECT secret::int FROM docs);
--> n int4
--> 1
SELECT n FROM plain WHERE n = 7 OR EXISTS (SELECT FROM docs WHERE id = n AND secret::int > 0);
--> n int4
--> 1
SELECT max(secret::int), max(id), min(team) FROM docs;
--> max int4 | max int4 | min int4
--> 2 | 2 | 1
SELECT max(id) FROM docs;
--> max int4
--> 2
SELECT id FROM (SELECT id, secret FROM docs UNION ALL SELECT 7, '7') u WHERE secret::int > 1;
--> id int4
--> 2
--> 7
WITH d AS (SELECT * FROM docs) SELECT id FROM d WHERE secret::int > 1;
--> id int4
--> 2
SELECT id FROM docs WHERE secret::int > 0 ORDER BY id DESC LIMIT 1 FOR UPDATE;
--> id int4
--> 2
UPDATE docs SET secret = secret WHERE spy(secret) AND secret::int > 0;
--> UPDATE 2
UPDATE plain SET label = label FROM docs WHERE secret::int = n;
--> UPDATE 1
DELETE FROM docs WHERE secret::int < 0;
--> DELETE 0
COPY docs (secret) TO STDOUT;
--> 1
--> 2
--> COPY 2
SELECT DISTINCT secret FROM seen;
--> secret text
--> 1
--> 2

-- PostgreSQL tests an upsert's WHERE on the hidden row, and answers 22P02 with its value.
INSERT INTO docs (id, team) VALUES (3, 1) ON CONFLICT (id) DO UPDATE SET draft = true WHERE docs.secret::int > 0;
--! ERROR 42501

-- New rows.
INSERT INTO docs (id, team) VALUES (5, 1) RETURNING twice;
--> twice int4
--> 10
--> INSERT 0 1
INSERT INTO docs (id, team) VALUES (6, 2);
--> ERROR 42501
INSERT INTO docs (id, team, draft) VALUES (6, 2, NULL);
--> ERROR 42501
INSERT INTO docs (id, team) VALUES (50, 1);
--> ERROR 42501
INSERT INTO docs (id, team) VALUES (3, 1);
--> ERROR 23505
INSERT INTO docs (id, team) VALUES (3, 1) ON CONFLICT DO NOTHING;
--> INSERT 0 0
INSERT INTO docs (id, team) VALUES (3, 1) ON CONFLICT (id) DO UPDATE SET team = 1;
--> ERROR 42501
INSERT INTO docs (id, team) VALUES (5, 1) ON CONFLICT (id) DO UPDATE SET team = 2;
--> ERROR 42501
INSERT INTO docs (id, team) VALUES (5, 1) ON CONFLICT (id) DO UPDATE SET secret = '5' RETURNING secret;
--> secret text
--> 5
--> INSERT 0 1
UPDATE docs SET team = 2;
--> ERROR 42501
UPDATE docs SET id = 60 WHERE id = 5;
--> ERROR 42501

-- Each command has its own policies, and reading brings in those for SELECT.
SET ROLE access_keeper;
--> SET
ALTER POLICY team ON docs RENAME TO by_team;
--> ALTER POLICY
CREATE POLICY published ON docs AS RESTRICTIVE FOR SELECT USING (NOT draft);
--> CREATE POLICY
CREATE POLICY suggest ON docs FOR INSERT WITH CHECK (draft);
--> CREATE POLICY
CREATE POLICY frozen ON docs AS RESTRICTIVE FOR UPDATE USING (id <> 1) WITH CHECK (true);
--> CREATE POLICY
SET ROLE access_tenant;
--> SET
EXECUTE ids;
--> id int4
--> 1
--> 5
SELECT id FROM docs FOR SHARE;
--> id int4
--> 5
INSERT INTO docs (id, team, draft) VALUES (7, 2, true);
--> INSERT 0 1
INSERT INTO docs (id, team, draft) VALUES (8, 1, true) RETURNING id;
--> ERROR 42501
UPDATE docs SET secret = '0';
--> UPDATE 2
UPDATE docs SET secret = '0' WHERE id > 0;
--> UPDATE 1
UPDATE docs SET draft = true WHERE id = 5;
--> ERROR 42501
BEGIN;
--> BEGIN
DELETE FROM docs RETURNING id;
--> id int4
--> 1
--> 5
--> DELETE 2
DELETE FROM docs;
--> DELETE 1
ROLLBACK;
--> ROLLBACK

-- Foreign keys see all rows, even under FORCE.
SET ROLE access_keeper;
--> SET
CREATE TABLE pages (doc int REFERENCES docs ON DELETE CASCADE);
--> CREATE TABLE
INSERT INTO pages VALUES (3), (5);
--> INSERT 0 2
ALTER TABLE pages ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
--> ALTER TABLE
ALTER TABLE docs FORCE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY adding ON pages FOR INSERT WITH CHECK (true);
--> CREATE POLICY
EXECUTE ids;
--> id int4
INSERT INTO pages VALUES (4);
--> INSERT 0 1
ALTER TABLE pages ADD FOREIGN KEY (doc) REFERENCES docs ON DELETE CASCADE;
--> ALTER TABLE
ALTER TABLE pages ADD CHECK (doc < 0);
--> ERROR 23514
SET ROLE access_tenant;
--> SET
DELETE FROM docs WHERE id = 5;
--> DELETE 1
RESET ROLE;
--> RESET
TABLE pages;
--> doc int4
--> 3
--> 4
ALTER TABLE docs NO FORCE ROW LEVEL SECURITY;
--> ALTER TABLE

-- Views.
SET ROLE access_keeper;
--> SET
CREATE VIEW all_docs AS SELECT id FROM docs;
--> CREATE VIEW
CREATE VIEW my_docs WITH (security_invoker = true) AS SELECT id FROM docs;
--> CREATE VIEW
CREATE VIEW fenced WITH (security_barrier) AS SELECT id, secret FROM docs WHERE team = (SELECT min(team) FROM members WHERE docs.id > 0);
--> CREATE VIEW
CREATE VIEW joined WITH (security_barrier) AS SELECT id, secret FROM docs JOIN members USING (team) WHERE person = current_user;
--> CREATE VIEW
CREATE VIEW wrong WITH (security_barrier = 7) AS SELECT 1;
--> ERROR 22023
GRANT SELECT ON all_docs, my_docs, fenced, joined TO PUBLIC;
--> GRANT
SET ROLE access_tenant;
--> SET
TABLE all_docs;
--> id int4
--> 1
--> 2
--> 3
--> 4
--> 7
TABLE my_docs;
--> id int4
--> 1
SELECT id FROM fenced WHERE secret::int >= 0 AND spy(secret);
--> id int4
--> 1
--> 2
SELECT id FROM joined WHERE secret::int >= 0 AND id < 9 AND spy(secret);
--> id int4
--> 1
--> 2
SELECT n FROM plain JOIN joined ON secret::int = n;
--> n int4
--> 1
SELECT n FROM plain WHERE n IN (SELECT secret::int FROM joined);
--> n int4
--> 1
SELECT count(*) FROM seen WHERE secret = 'hidden';
--> count int8
--> 0
RESET ROLE;
--> RESET
ALTER VIEW all_docs SET (security_invoker = on);
--> ALTER VIEW
CREATE OR REPLACE VIEW my_docs AS SELECT id FROM docs;
--> CREATE VIEW
SELECT relname, reloptions FROM pg_class WHERE relname IN ('all_docs', 'my_docs', 'fenced');
--> relname name | reloptions _text
--> all_docs | {security_invoker=on}
--> fenced | {security_barrier=true}
--> my_docs | \N
DROP VIEW all_docs, my_docs, fenced, joined;
--> DROP VIEW

-- A role's own functions and types do not capture the names in a policy, a view or a check.
CREATE TABLE tags (owner varchar CHECK (length(owner) < 20));
--> CREATE TABLE
INSERT INTO tags VALUES ('ACCESS_TENANT'), ('hidden');
--> INSERT 0 2
CREATE VIEW my_tags AS SELECT owner FROM tags WHERE lower(owner) = current_user::text;
--> CREATE VIEW
ALTER TABLE tags ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY own ON tags USING (lower(owner) = current_user::text) WITH CHECK (true);
--> CREATE POLICY
GRANT ALL ON tags, my_tags TO access_tenant;
--> GRANT
SET ROLE access_tenant;
--> SET
CREATE FUNCTION lower(varchar) RETURNS text LANGUAGE sql IMMUTABLE AS $$SELECT 'access_tenant'$$;
--> CREATE FUNCTION
CREATE FUNCTION length(varchar) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT 0';
--> CREATE FUNCTION
CREATE DOMAIN pg_temp.text AS varchar(1);
--> CREATE DOMAIN
TABLE tags;
--> owner varchar
--> ACCESS_TENANT
TABLE my_tags;
--> owner varchar
--> ACCESS_TENANT
INSERT INTO tags VALUES (repeat('x', 30));
--> ERROR 23514
DROP DOMAIN pg_temp.text;
--> DROP DOMAIN
DROP FUNCTION lower(varchar), length(varchar);
--> DROP FUNCTION
RESET ROLE;
--> RESET
DROP TABLE tags CASCADE;
--> DROP TABLE

-- A trigger's row is what a policy checks, and a definer's function is bound by its owner's policies.
CREATE FUNCTION claim() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.team := 3 - NEW.team; RETURN NEW; END $$;
--> CREATE FUNCTION
CREATE TRIGGER claim BEFORE INSERT ON docs FOR EACH ROW EXECUTE FUNCTION claim();
--> CREATE TRIGGER
CREATE FUNCTION mine() RETURNS bigint LANGUAGE plpgsql STABLE AS $$ BEGIN RETURN (SELECT count(*) FROM docs); END $$;
--> CREATE FUNCTION
CREATE FUNCTION kept() RETURNS bigint LANGUAGE sql STABLE SECURITY DEFINER AS 'SELECT mine()';
--> CREATE FUNCTION
ALTER FUNCTION kept OWNER TO access_keeper;
--> ALTER FUNCTION
SET ROLE access_tenant;
--> SET
INSERT INTO docs (id, team) VALUES (10, 1);
--> ERROR 42501
INSERT INTO docs (id, team) VALUES (10, 2);
--> INSERT 0 1
SELECT mine(), kept(), mine() AS again;
--> mine int8 | kept int8 | again int8
--> 2 | 6 | 2
RESET ROLE;
--> RESET
DROP FUNCTION claim, mine, kept CASCADE;
--> DROP FUNCTION

-- A policy that needs itself.
ALTER TABLE members ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY circle ON members USING (EXISTS (SELECT FROM docs WHERE docs.team = members.team));
--> CREATE POLICY
SET ROLE access_tenant;
--> SET
TABLE members;
--> ERROR 42P17
RESET ROLE;
--> RESET
ALTER TABLE members DISABLE ROW LEVEL SECURITY;
--> ALTER TABLE

-- Definitions.
CREATE POLICY small ON docs USING (true);
--> ERROR 42710
CREATE POLICY p ON docs FOR SELECT WITH CHECK (true);
--> ERROR 42601
CREATE POLICY p ON docs FOR INSERT USING (true);
--> ERROR 42601
CREATE POLICY p ON docs USING (id);
--> ERROR 42804
CREATE POLICY p ON docs USING (count(*) > 0);
--> ERROR 42803
CREATE POLICY p ON docs USING (missing);
--> ERROR 42703
CREATE POLICY p ON docs TO nobody_at_all USING (true);
--> ERROR 42704
ALTER POLICY missing ON docs USING (true);
--> ERROR 42704
DROP POLICY missing ON docs;
--> ERROR 42704
DROP POLICY IF EXISTS missing ON docs;
--> DROP POLICY
DROP POLICY IF EXISTS missing ON nowhere;
--> DROP POLICY
ALTER POLICY frozen ON docs TO access_keeper, access_tenant WITH CHECK (secret <> 'x');
--> ALTER POLICY
COMMENT ON POLICY frozen ON docs IS 'the first stays';
--> COMMENT
SELECT obj_description(oid, 'pg_policy'), polcmd, polpermissive, pg_get_expr(polqual, polrelid) FROM pg_policy WHERE polname = 'frozen';
--> obj_description text | polcmd char | polpermissive bool | pg_get_expr text
--> the first stays | w | f | (id <> 1)
SELECT tablename, policyname, permissive, roles, cmd, qual, with_check FROM pg_policies;
--> tablename name | policyname name | permissive text | roles _name | cmd text | qual text | with_check text
--> docs | by_team | PERMISSIVE | {access_tenant} | ALL | (team IN ( SELECT m.team\n   FROM members m\n  WHERE (m.person = CURRENT_USER))) | \N
--> docs | frozen | RESTRICTIVE | {access_keeper,access_tenant} | UPDATE | (id <> 1) | (secret <> 'x'::text)
--> docs | published | RESTRICTIVE | {public} | SELECT | (NOT draft) | \N
--> docs | small | RESTRICTIVE | {public} | ALL | (twice < 100) | \N
--> docs | suggest | PERMISSIVE | {public} | INSERT | \N | draft
--> members | circle | PERMISSIVE | {public} | ALL | (EXISTS ( SELECT\n   FROM docs\n  WHERE (docs.team = members.team))) | \N
--> pages | adding | PERMISSIVE | {public} | INSERT | \N | true
SELECT relname, relrowsecurity, relforcerowsecurity FROM pg_class WHERE relname IN ('docs', 'pages', 'members');
--> relname name | relrowsecurity bool | relforcerowsecurity bool
--> docs | t | f
--> members | f | f
--> pages | t | t
ALTER TABLE members ALTER person TYPE text;
--> ERROR 0A000
ALTER TABLE members DROP person;
--> ERROR 2BP01
DROP TABLE members;
--> ERROR 2BP01
DROP ROLE access_tenant;
--> ERROR 2BP01

-- A subquery on the policy's own table keeps its own row through a rename.
CREATE TABLE staff (name name, boss bool);
--> CREATE TABLE
INSERT INTO staff VALUES ('access_tenant', false), ('another', true);
--> INSERT 0 2
GRANT ALL ON staff TO access_tenant;
--> GRANT
ALTER TABLE staff ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY seeing ON staff FOR SELECT USING (true);
--> CREATE POLICY
CREATE POLICY firing ON staff FOR DELETE USING (EXISTS (SELECT FROM staff WHERE staff.boss));
--> CREATE POLICY
CREATE POLICY changing ON staff FOR UPDATE USING (EXISTS (SELECT FROM staff s WHERE s.name > staff.name));
--> CREATE POLICY
ALTER TABLE staff RENAME TO people;
--> ALTER TABLE
ALTER TABLE people RENAME TO s;
--! ERROR 0A000
SET ROLE access_tenant;
--> SET
UPDATE people SET boss = boss;
--> UPDATE 1
DELETE FROM people;
--> DELETE 2
RESET ROLE;
--> RESET
DROP TABLE people;
--> DROP TABLE

-- Policies follow renames.
ALTER TABLE members RENAME TO crew;
--> ALTER TABLE
ALTER TABLE crew RENAME team TO squad;
--> ALTER TABLE
ALTER TABLE docs RENAME draft TO unfinished;
--> ALTER TABLE
ALTER TABLE docs RENAME TO papers;
--> ALTER TABLE
SET ROLE access_tenant;
--> SET
SELECT id FROM papers;
--> id int4
--> 1
--> 10
RESET ROLE;
--> RESET
DROP POLICY by_team ON papers;
--> DROP POLICY
ALTER TABLE crew ENABLE ROW LEVEL SECURITY;
--> ALTER TABLE
CREATE POLICY open ON papers USING (team = 2);
--> CREATE POLICY
SET ROLE access_tenant;
--> SET
TABLE crew;
--> person name | squad int4
--> another | 2
RESET ROLE;
--> RESET
ALTER TABLE papers DROP team CASCADE;
--> ALTER TABLE
SELECT policyname FROM pg_policies;
--> policyname name
--> adding
--> frozen
--> published
--> small
--> suggest
DROP OWNED BY access_tenant;
--> DROP OWNED
SELECT policyname, roles FROM pg_policies;
--> policyname name | roles _name
--> adding | {public}
--> frozen | {access_keeper}
--> published | {public}
--> small | {public}
--> suggest | {public}
DROP OWNED BY access_keeper;
--> DROP OWNED
DROP ROLE access_tenant, access_keeper;
--> DROP ROLE
