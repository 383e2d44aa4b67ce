-- Words that PostgreSQL 16 reads differently.
CREATE TABLE visit (a int, system_user text, format json, json_array int, keys int, scalar int, absent int, indent int);
--> CREATE TABLE
INSERT INTO visit (a, System_User, format) VALUES (1, 'system_user', '{}');
--> INSERT 0 1
CREATE INDEX ON visit (lower(system_user)) WHERE system_user <> '';
--> CREATE INDEX
CREATE VIEW visitors AS SELECT system_user, format json FROM visit system_user;
--> CREATE VIEW
SELECT * FROM visitors;
--> system_user text | json json
--> system_user | {}
SELECT system_user, visit.system_user AS json_object FROM visit WHERE system_user = 'system_user';
--> system_user text | json_object text
--> system_user | system_user
SELECT system_user;
--> ERROR 42703
CREATE FUNCTION json_array(system_user int) RETURNS int LANGUAGE sql AS 'SELECT system_user + 1';
--> CREATE FUNCTION
CREATE FUNCTION json_arrayagg(int) RETURNS int RETURN json_array($1) * 2;
--> CREATE FUNCTION
SELECT json_array(1), json_arrayagg(1);
--> json_array int4 | json_arrayagg int4
--> 2 | 4
PREPARE visited AS SELECT system_user FROM visit;
--> PREPARE
EXECUTE visited;
--> system_user text
--> system_user

-- Comments between words that are read together.
SELECT 1 NOT /* none */ IN (2), 'a' NOT -- none
  LIKE 'b', '2001-02-03'::timestamp WITHOUT /**/ TIME ZONE AS t ORDER BY 1 NULLS /**/ LAST;
--> ?column? bool | ?column? bool | t timestamp
--> t | t | 2001-02-03 00:00:00
SELECT 'one' -- and
  'two';
--> ?column? text
--> onetwo
SELECT 'one' /* and */
  'two';
--> ERROR 42601

-- Parentheses in GROUP BY.
CREATE TABLE pair (a int, b int);
--> CREATE TABLE
INSERT INTO pair VALUES (1, 1), (1, 1), (2, 2);
--> INSERT 0 3
CREATE VIEW pairs AS SELECT a, b FROM pair GROUP BY (a, b);
--> CREATE VIEW
CREATE VIEW renamed (x, y, z) AS SELECT a AS k, b, count(*) FROM pair GROUP BY ((k, 2), a + b), ();
--> CREATE VIEW
CREATE FUNCTION kinds() RETURNS bigint RETURN (SELECT count(*) FROM (SELECT a FROM pair GROUP BY (a, b)) s);
--> CREATE FUNCTION
ALTER TABLE pair ADD c int;
--> ALTER TABLE
SELECT * FROM pairs;
--> a int4 | b int4
--> 1 | 1
--> 2 | 2
SELECT * FROM renamed;
--> x int4 | y int4 | z int8
--> 1 | 1 | 2
--> 2 | 2 | 1
SELECT kinds();
--> kinds int8
--> 2

-- Values of settings.
SET TIME ZONE INTERVAL '2' HOUR;
--> SET
SELECT extract(timezone FROM now()), current_setting('TimeZone');
--> extract numeric | current_setting text
--> 7200 | <+02>-02
SET TIME ZONE INTERVAL '-2:30' HOUR;
--> SET
SHOW TIME ZONE;
--> TimeZone text
--> <-02>+02
--> SHOW
SET TIME ZONE INTERVAL '-2:30:10' HOUR TO MINUTE;
--> SET
SHOW TIME ZONE;
--> TimeZone text
--> <-02:30>+02:30
--> SHOW
SET TIME ZONE INTERVAL(0) '1:00:00.6';
--> SET
SHOW TIME ZONE;
--> TimeZone text
--> <+01:00:01>-01:00:01
--> SHOW
SET TIME ZONE INTERVAL 'soon';
--> ERROR 22007
SET TIME ZONE INTERVAL '1 month';
--> ERROR 22023
SET synchronous_commit = remote_apply;
--> SET
SHOW synchronous_commit;
--> synchronous_commit text
--> remote_apply
--> SHOW
SET synchronous_commit = yes;
--> SET
SHOW synchronous_commit;
--> synchronous_commit text
--> on
--> SHOW
