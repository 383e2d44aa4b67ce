-- A definition or a foreign key calls no function that its role may not execute.
CREATE ROLE execute_ann;
--> CREATE ROLE
GRANT CREATE ON SCHEMA public TO execute_ann;
--> GRANT
CREATE FUNCTION withheld(text) RETURNS text IMMUTABLE LANGUAGE sql AS 'SELECT upper($1)';
--> CREATE FUNCTION
REVOKE EXECUTE ON FUNCTION withheld FROM PUBLIC;
--> REVOKE
SET ROLE execute_ann;
--> SET
CREATE DOMAIN word AS text;
--> CREATE DOMAIN
CREATE DOMAIN checked AS text CHECK (withheld(VALUE) <> '');
--> CREATE DOMAIN
CREATE TABLE parent (a text PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE t (a text REFERENCES parent ON DELETE SET DEFAULT, w word);
--> CREATE TABLE
INSERT INTO parent VALUES ('a'), ('B');
--> INSERT 0 2
INSERT INTO t VALUES ('a', 'w');
--> INSERT 0 1
ALTER TABLE t ADD b text DEFAULT withheld('b');
--> ERROR 42501
ALTER TABLE t ADD b text DEFAULT withheld(random()::text);
--> ERROR 42501
ALTER TABLE t ADD b text GENERATED ALWAYS AS (withheld(w)) STORED;
--> ERROR 42501
ALTER TABLE t ADD b checked DEFAULT 'b';
--> ERROR 42501
ALTER TABLE t ALTER w TYPE text USING withheld(w);
--> ERROR 42501
ALTER TABLE t ADD CHECK (withheld(w) <> '');
--> ERROR 42501
ALTER DOMAIN word ADD CHECK (withheld(VALUE) <> '');
--> ERROR 42501
CREATE INDEX ON t (withheld(w));
--> ERROR 42501
CREATE INDEX ON t (w) WHERE withheld(w) <> '';
--> ERROR 42501
ALTER TABLE t ALTER a SET DEFAULT withheld('b');
--> ALTER TABLE
DELETE FROM parent WHERE a = 'a';
--> ERROR 42501
-- A rewrite does not test the old constraints.
ALTER TABLE t ADD CHECK (withheld(w) <> '') NOT VALID;
--> ALTER TABLE
ALTER TABLE t ADD n serial;
--> ALTER TABLE
RESET ROLE;
--> RESET
-- A foreign key's action has the rights of its table's owner.
DELETE FROM parent WHERE a = 'a';
--> ERROR 42501
GRANT EXECUTE ON FUNCTION withheld TO execute_ann;
--> GRANT
DELETE FROM parent WHERE a = 'a';
--> DELETE 1
SELECT * FROM t;
--> a text | w text | n int4
--> B | w | 1
DROP OWNED BY execute_ann;
--> DROP OWNED
DROP ROLE execute_ann;
--> DROP ROLE
