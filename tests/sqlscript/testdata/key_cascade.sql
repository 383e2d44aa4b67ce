-- ON UPDATE CASCADE passes on a key that is equal, but reads differently.
CREATE EXTENSION citext;
--> CREATE EXTENSION
CREATE TABLE account (email citext PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE login (email citext REFERENCES account ON UPDATE CASCADE);
--> CREATE TABLE
CREATE TABLE visit (email citext REFERENCES account);
--> CREATE TABLE
INSERT INTO account VALUES ('ann');
--> INSERT 0 1
INSERT INTO login VALUES ('ann');
--> INSERT 0 1
INSERT INTO visit VALUES ('ann');
--> INSERT 0 1
UPDATE account SET email = 'Ann';
--> UPDATE 1
SELECT login.email::text AS login, visit.email::text AS visit FROM login, visit;
--> login text | visit text
--> Ann | ann
BEGIN ISOLATION LEVEL REPEATABLE READ;
--> BEGIN
UPDATE account SET email = 'ANN';
--> UPDATE 1
COMMIT;
--> COMMIT
SELECT email::text FROM login;
--> email text
--> ANN

-- A renamed label is no change of the key.
CREATE TYPE state AS ENUM ('old');
--> CREATE TYPE
CREATE TABLE stage (state state PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE task (state state REFERENCES stage ON UPDATE CASCADE);
--> CREATE TABLE
INSERT INTO stage VALUES ('old');
--> INSERT 0 1
INSERT INTO task VALUES ('old');
--> INSERT 0 1
CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'cascaded'; END $$;
--> CREATE FUNCTION
CREATE TRIGGER refuse BEFORE UPDATE ON task FOR EACH ROW EXECUTE FUNCTION refuse();
--> CREATE TRIGGER
ALTER TYPE state RENAME VALUE 'old' TO 'new';
--> ALTER TYPE
UPDATE stage SET state = 'new';
--> UPDATE 1
