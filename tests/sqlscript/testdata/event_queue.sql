CREATE TABLE parent (id int PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE child (parent int CONSTRAINT later REFERENCES parent DEFERRABLE INITIALLY DEFERRED);
--> CREATE TABLE
CREATE TABLE strict_child (parent int REFERENCES parent);
--> CREATE TABLE

-- A rollback to a savepoint keeps the checks from before it, and drops those from after.
BEGIN;
--> BEGIN
INSERT INTO child VALUES (1);
--> INSERT 0 1
SAVEPOINT s;
--> SAVEPOINT
INSERT INTO child VALUES (2);
--> INSERT 0 1
ROLLBACK TO s;
--> ROLLBACK
COMMIT;
--> ERROR 23503
BEGIN;
--> BEGIN
SAVEPOINT s;
--> SAVEPOINT
INSERT INTO child VALUES (2);
--> INSERT 0 1
ROLLBACK TO s;
--> ROLLBACK
TRUNCATE child;
--> TRUNCATE TABLE
COMMIT;
--> COMMIT

-- A check that passed after the savepoint is due again.
BEGIN;
--> BEGIN
INSERT INTO child VALUES (3);
--> INSERT 0 1
SAVEPOINT s;
--> SAVEPOINT
INSERT INTO parent VALUES (3);
--> INSERT 0 1
SET CONSTRAINTS later IMMEDIATE;
--> SET CONSTRAINTS
ROLLBACK TO s;
--> ROLLBACK
COMMIT;
--> ERROR 23503

-- Each statement of a function checks its own rows, and leaves its caller's alone.
CREATE FUNCTION add_parent(int) RETURNS int LANGUAGE sql AS 'INSERT INTO parent VALUES ($1) RETURNING id';
--> CREATE FUNCTION
CREATE FUNCTION child_first(int) RETURNS void LANGUAGE sql AS 'INSERT INTO strict_child VALUES ($1); INSERT INTO parent VALUES ($1)';
--> CREATE FUNCTION
SELECT child_first(4);
--> ERROR 23503
INSERT INTO strict_child VALUES (5), (6) RETURNING add_parent(11 - parent);
--> add_parent int4
--> 5
--> 6
--> INSERT 0 2
SELECT * FROM strict_child;
--> parent int4
--> 5
--> 6

-- A long statement's actions start early only where they cannot meet its own writes.
CREATE TABLE shelf (id int PRIMARY KEY, lead int);
--> CREATE TABLE
CREATE TABLE book (id int PRIMARY KEY REFERENCES shelf ON DELETE CASCADE);
--> CREATE TABLE
CREATE TABLE loan (id int PRIMARY KEY REFERENCES shelf ON DELETE RESTRICT);
--> CREATE TABLE
INSERT INTO shelf SELECT i, CASE WHEN i > 4400 THEN 1 END FROM generate_series(1, 4500) i;
--> INSERT 0 4500
INSERT INTO book VALUES (1), (2);
--> INSERT 0 2
INSERT INTO loan VALUES (1);
--> INSERT 0 1
BEGIN;
--> BEGIN
WITH returned AS (DELETE FROM loan) DELETE FROM shelf;
--> DELETE 4500
ROLLBACK;
--> ROLLBACK
DROP TABLE loan;
--> DROP TABLE
BEGIN;
--> BEGIN
WITH books AS (DELETE FROM book RETURNING id), shelves AS (DELETE FROM shelf RETURNING id)
SELECT (SELECT count(*) FROM shelves) AS shelves, (SELECT count(*) FROM books) AS books;
--> shelves int8 | books int8
--> 4500 | 2
ROLLBACK;
--> ROLLBACK
ALTER TABLE shelf ADD FOREIGN KEY (lead) REFERENCES book ON DELETE CASCADE;
--> ALTER TABLE
DELETE FROM shelf;
--> DELETE 4500
