CREATE TABLE log (n serial, line text);
--> CREATE TABLE
CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO log (line) VALUES (concat_ws(' ', TG_NAME, TG_WHEN, TG_LEVEL, TG_OP, TG_TABLE_NAME, OLD::text, NEW::text, TG_ARGV[0], TG_ARGV[1])); IF TG_OP = 'DELETE' THEN RETURN OLD; END IF; RETURN NEW; END $$;
--> CREATE FUNCTION
CREATE FUNCTION fired() RETURNS SETOF text LANGUAGE sql AS $$ WITH gone AS (DELETE FROM log RETURNING *) SELECT line FROM gone ORDER BY n $$;
--> CREATE FUNCTION

-- The order of firing.
CREATE TABLE t (id int PRIMARY KEY, gone int, name text, size int DEFAULT 0);
--> CREATE TABLE
ALTER TABLE t DROP COLUMN gone;
--> ALTER TABLE
CREATE TRIGGER b2 BEFORE INSERT OR UPDATE OR DELETE ON t FOR EACH ROW EXECUTE FUNCTION note('it''s', 2);
--> CREATE TRIGGER
CREATE TRIGGER b1 BEFORE INSERT ON t FOR EACH ROW EXECUTE PROCEDURE note();
--> CREATE TRIGGER
CREATE TRIGGER a AFTER INSERT OR UPDATE OR DELETE ON t FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER bs BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON t EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER zs AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON t FOR EACH STATEMENT EXECUTE FUNCTION note();
--> CREATE TRIGGER
INSERT INTO t VALUES (1, 'one'), (2, 'two');
--> INSERT 0 2
SELECT fired();
--> fired text
--> bs BEFORE STATEMENT INSERT t
--> b1 BEFORE ROW INSERT t (1,one,0)
--> b2 BEFORE ROW INSERT t (1,one,0) it's 2
--> b1 BEFORE ROW INSERT t (2,two,0)
--> b2 BEFORE ROW INSERT t (2,two,0) it's 2
--> a AFTER ROW INSERT t (1,one,0)
--> a AFTER ROW INSERT t (2,two,0)
--> zs AFTER STATEMENT INSERT t
UPDATE t SET size = 5 WHERE id = 1 RETURNING *;
--> id int4 | name text | size int4
--> 1 | one | 5
--> UPDATE 1
DELETE FROM t WHERE false;
--> DELETE 0
SELECT fired();
--> fired text
--> bs BEFORE STATEMENT UPDATE t
--> b2 BEFORE ROW UPDATE t (1,one,0) (1,one,5) it's 2
--> a AFTER ROW UPDATE t (1,one,0) (1,one,5)
--> zs AFTER STATEMENT UPDATE t
--> bs BEFORE STATEMENT DELETE t
--> zs AFTER STATEMENT DELETE t
INSERT INTO t VALUES (2, 'again'), (3, 'three') ON CONFLICT (id) DO UPDATE SET name = excluded.name;
--> INSERT 0 2
INSERT INTO t VALUES (2, 'never') ON CONFLICT DO NOTHING;
--> INSERT 0 0
SELECT fired();
--> fired text
--> bs BEFORE STATEMENT INSERT t
--> bs BEFORE STATEMENT UPDATE t
--> b1 BEFORE ROW INSERT t (2,again,0)
--> b2 BEFORE ROW INSERT t (2,again,0) it's 2
--> b2 BEFORE ROW UPDATE t (2,two,0) (2,again,0) it's 2
--> b1 BEFORE ROW INSERT t (3,three,0)
--> b2 BEFORE ROW INSERT t (3,three,0) it's 2
--> a AFTER ROW UPDATE t (2,two,0) (2,again,0)
--> a AFTER ROW INSERT t (3,three,0)
--> zs AFTER STATEMENT UPDATE t
--> zs AFTER STATEMENT INSERT t
--> bs BEFORE STATEMENT INSERT t
--> b1 BEFORE ROW INSERT t (2,never,0)
--> b2 BEFORE ROW INSERT t (2,never,0) it's 2
--> zs AFTER STATEMENT INSERT t
COPY t (id, name) FROM STDIN;
--< 4	four
--< 5	five
--> COPY 2
SELECT fired();
--> fired text
--> bs BEFORE STATEMENT INSERT t
--> b1 BEFORE ROW INSERT t (4,four,0)
--> b2 BEFORE ROW INSERT t (4,four,0) it's 2
--> b1 BEFORE ROW INSERT t (5,five,0)
--> b2 BEFORE ROW INSERT t (5,five,0) it's 2
--> a AFTER ROW INSERT t (4,four,0)
--> a AFTER ROW INSERT t (5,five,0)
--> zs AFTER STATEMENT INSERT t
WITH moved AS (DELETE FROM t WHERE id = 5 RETURNING *) INSERT INTO t SELECT id + 1, name FROM moved;
--> INSERT 0 1
SELECT fired();
--> fired text
--> bs BEFORE STATEMENT INSERT t
--> bs BEFORE STATEMENT DELETE t
--> b2 BEFORE ROW DELETE t (5,five,0) it's 2
--> b1 BEFORE ROW INSERT t (6,five,0)
--> b2 BEFORE ROW INSERT t (6,five,0) it's 2
--> a AFTER ROW DELETE t (5,five,0)
--> a AFTER ROW INSERT t (6,five,0)
--> zs AFTER STATEMENT DELETE t
--> zs AFTER STATEMENT INSERT t
UPDATE t SET size = 1 FROM generate_series(1, 3) WHERE id = 4;
--> UPDATE 1
ALTER TABLE t ALTER size TYPE int8;
--> ALTER TABLE
TRUNCATE t;
--> TRUNCATE TABLE
SELECT fired();
--> fired text
--> bs BEFORE STATEMENT UPDATE t
--> b2 BEFORE ROW UPDATE t (4,four,0) (4,four,1) it's 2
--> a AFTER ROW UPDATE t (4,four,0) (4,four,1)
--> zs AFTER STATEMENT UPDATE t
--> bs BEFORE STATEMENT TRUNCATE t
--> zs AFTER STATEMENT TRUNCATE t

-- Enabling and disabling.
DROP TRIGGER bs ON t;
--> DROP TRIGGER
DROP TRIGGER zs ON t;
--> DROP TRIGGER
ALTER TABLE t DISABLE TRIGGER b1, ENABLE REPLICA TRIGGER b2, ENABLE ALWAYS TRIGGER a;
--> ALTER TABLE
INSERT INTO t VALUES (1);
--> INSERT 0 1
SET session_replication_role = replica;
--> SET
INSERT INTO t VALUES (2);
--> INSERT 0 1
SET session_replication_role = local;
--> SET
SELECT tgname, tgenabled FROM pg_trigger WHERE tgrelid = 't'::regclass;
--> tgname name | tgenabled char
--> a | A
--> b1 | D
--> b2 | R
ALTER TABLE t DISABLE TRIGGER USER;
--> ALTER TABLE
INSERT INTO t VALUES (3);
--> INSERT 0 1
BEGIN;
--> BEGIN
ALTER TABLE t ENABLE TRIGGER ALL;
--> ALTER TABLE
ROLLBACK;
--> ROLLBACK
INSERT INTO t VALUES (4);
--> INSERT 0 1
ALTER TABLE t ENABLE TRIGGER b1;
--> ALTER TABLE
INSERT INTO t VALUES (5);
--> INSERT 0 1
SELECT fired();
--> fired text
--> a AFTER ROW INSERT t (1,,0)
--> b2 BEFORE ROW INSERT t (2,,0) it's 2
--> a AFTER ROW INSERT t (2,,0)
--> b1 BEFORE ROW INSERT t (5,,0)
ALTER TABLE t ENABLE TRIGGER nowhere;
--> ERROR 42704
SET session_replication_role = master;
--> ERROR 22023
DROP TABLE t;
--> DROP TABLE

-- A BEFORE trigger changes or skips its row, ahead of the constraints.
CREATE TABLE docs (id int PRIMARY KEY, title varchar(5) NOT NULL CHECK (title <> 'BAD'), edits int DEFAULT 0, length int GENERATED ALWAYS AS (length(title)) STORED);
--> CREATE TABLE
CREATE UNIQUE INDEX ON docs (title);
--> CREATE INDEX
CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF NEW.title = 'skip' THEN RETURN NULL; END IF; NEW.title := upper(coalesce(NEW.title, 'none')); NEW.edits := coalesce(OLD.edits + 1, 0); RETURN NEW; END $$;
--> CREATE FUNCTION
CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$;
--> CREATE FUNCTION
CREATE TRIGGER tidy BEFORE INSERT OR UPDATE ON docs FOR EACH ROW EXECUTE FUNCTION tidy();
--> CREATE TRIGGER
CREATE TRIGGER keep BEFORE DELETE ON docs FOR EACH ROW WHEN (OLD.id = 1) EXECUTE FUNCTION keep();
--> CREATE TRIGGER
INSERT INTO docs VALUES (1, 'a'), (2, 'skip'), (3, NULL) RETURNING *;
--> id int4 | title character varying(5) | edits int4 | length int4
--> 1 | A | 0 | 1
--> 3 | NONE | 0 | 4
--> INSERT 0 2
INSERT INTO docs VALUES (4, 'bad');
--> ERROR 23514
INSERT INTO docs VALUES (4, 'a');
--> ERROR 23505
INSERT INTO docs VALUES (4, 'a') ON CONFLICT (title) DO UPDATE SET title = excluded.title || 'b' RETURNING *;
--> id int4 | title character varying(5) | edits int4 | length int4
--> 1 | AB | 1 | 2
--> INSERT 0 1
UPDATE docs SET title = CASE id WHEN 1 THEN 'skip' ELSE 'xyz' END RETURNING *;
--> id int4 | title character varying(5) | edits int4 | length int4
--> 3 | XYZ | 1 | 3
--> UPDATE 1
SELECT id FROM docs WHERE title = 'XYZ';
--> id int4
--> 3
COPY docs (id, title) FROM STDIN;
--< 7	skip
--< 8	c
--> COPY 1
DELETE FROM docs RETURNING id;
--> id int4
--> 3
--> 8
--> DELETE 2
SELECT * FROM docs;
--> id int4 | title character varying(5) | edits int4 | length int4
--> 1 | AB | 1 | 2

-- WHEN and UPDATE OF.
CREATE TRIGGER changed AFTER UPDATE ON docs FOR EACH ROW WHEN (OLD.* IS DISTINCT FROM NEW.*) EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER longer AFTER UPDATE OF title, id ON docs FOR EACH ROW WHEN (NEW.length > OLD.length AND NEW.title <> 'x') EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER of_length AFTER UPDATE OF length ON docs EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER of_edits AFTER UPDATE OF edits ON docs WHEN (pg_trigger_depth() = 0) EXECUTE FUNCTION note();
--> CREATE TRIGGER
UPDATE docs SET title = 'abc';
--> UPDATE 1
ALTER TABLE docs DISABLE TRIGGER tidy;
--> ALTER TABLE
UPDATE docs SET edits = edits;
--> UPDATE 1
DROP TRIGGER tidy ON docs;
--> DROP TRIGGER
ALTER TABLE docs ADD COLUMN extra int;
--> ALTER TABLE
UPDATE docs SET extra = 1;
--> UPDATE 1
UPDATE docs SET title = 'abcd';
--> UPDATE 1
SELECT fired();
--> fired text
--> changed AFTER ROW UPDATE docs (1,AB,1,2) (1,ABC,2,3)
--> longer AFTER ROW UPDATE docs (1,AB,1,2) (1,ABC,2,3)
--> of_length AFTER STATEMENT UPDATE docs
--> of_edits AFTER STATEMENT UPDATE docs
--> of_length AFTER STATEMENT UPDATE docs
--> changed AFTER ROW UPDATE docs (1,ABC,2,3,) (1,ABC,2,3,1)
--> changed AFTER ROW UPDATE docs (1,ABC,2,3,1) (1,abcd,2,4,1)
--> longer AFTER ROW UPDATE docs (1,ABC,2,3,1) (1,abcd,2,4,1)
--> of_length AFTER STATEMENT UPDATE docs

-- The catalogs, and what a trigger depends on.
ALTER TABLE docs RENAME title TO heading;
--> ALTER TABLE
ALTER FUNCTION note RENAME TO noted;
--> ALTER FUNCTION
ALTER TRIGGER changed ON docs RENAME TO differs;
--> ALTER TRIGGER
COMMENT ON TRIGGER differs ON docs IS 'any column';
--> COMMENT
CREATE OR REPLACE TRIGGER of_length BEFORE DELETE OR TRUNCATE ON docs EXECUTE FUNCTION noted('a', 'b''c', 3);
--> CREATE TRIGGER
SELECT pg_get_triggerdef(oid), pg_get_triggerdef(oid, true) FROM pg_trigger WHERE tgrelid = 'docs'::regclass;
--> pg_get_triggerdef text | pg_get_triggerdef text
--> CREATE TRIGGER differs AFTER UPDATE ON public.docs FOR EACH ROW WHEN ((old.* IS DISTINCT FROM new.*)) EXECUTE FUNCTION noted() | CREATE TRIGGER differs AFTER UPDATE ON docs FOR EACH ROW WHEN (old.* IS DISTINCT FROM new.*) EXECUTE FUNCTION noted()
--> CREATE TRIGGER keep BEFORE DELETE ON public.docs FOR EACH ROW WHEN ((old.id = 1)) EXECUTE FUNCTION keep() | CREATE TRIGGER keep BEFORE DELETE ON docs FOR EACH ROW WHEN (old.id = 1) EXECUTE FUNCTION keep()
--> CREATE TRIGGER longer AFTER UPDATE OF heading, id ON public.docs FOR EACH ROW WHEN (((new.length > old.length) AND ((new.heading)::text <> 'x'::text))) EXECUTE FUNCTION noted() | CREATE TRIGGER longer AFTER UPDATE OF heading, id ON docs FOR EACH ROW WHEN (new.length > old.length AND new.heading::text <> 'x'::text) EXECUTE FUNCTION noted()
--> CREATE TRIGGER of_edits AFTER UPDATE OF edits ON public.docs FOR EACH STATEMENT WHEN ((pg_trigger_depth() = 0)) EXECUTE FUNCTION noted() | CREATE TRIGGER of_edits AFTER UPDATE OF edits ON docs FOR EACH STATEMENT WHEN (pg_trigger_depth() = 0) EXECUTE FUNCTION noted()
--> CREATE TRIGGER of_length BEFORE DELETE OR TRUNCATE ON public.docs FOR EACH STATEMENT EXECUTE FUNCTION noted('a', 'b''c', '3') | CREATE TRIGGER of_length BEFORE DELETE OR TRUNCATE ON docs FOR EACH STATEMENT EXECUTE FUNCTION noted('a', 'b''c', '3')
SELECT tgname, tgfoid::regproc, tgtype, tgisinternal, tgnargs, tgattr, tgargs, tgqual IS NULL, obj_description(oid, 'pg_trigger'), pg_describe_object(tableoid, oid, 0) FROM pg_trigger WHERE tgrelid = 'docs'::regclass;
--> tgname name | tgfoid regproc | tgtype int2 | tgisinternal bool | tgnargs int2 | tgattr int2vector | tgargs bytea | ?column? bool | obj_description text | pg_describe_object text
--> differs | noted | 17 | f | 0 | '' | \x | f | any column | trigger differs on table docs
--> keep | keep | 11 | f | 0 | '' | \x | f | \N | trigger keep on table docs
--> longer | noted | 17 | f | 0 | 2 1 | \x | f | \N | trigger longer on table docs
--> of_edits | noted | 16 | f | 0 | 3 | \x | f | \N | trigger of_edits on table docs
--> of_length | noted | 42 | f | 3 | '' | \x6100622763003300 | t | \N | trigger of_length on table docs
SELECT trigger_name::text, event_manipulation::text, event_object_table::text, action_order::int, action_condition::text, action_statement::text, action_orientation::text, action_timing::text FROM information_schema.triggers;
--> trigger_name text | event_manipulation text | event_object_table text | action_order int4 | action_condition text | action_statement text | action_orientation text | action_timing text
--> differs | UPDATE | docs | 1 | (old.* IS DISTINCT FROM new.*) | EXECUTE FUNCTION noted() | ROW | AFTER
--> keep | DELETE | docs | 1 | (old.id = 1) | EXECUTE FUNCTION keep() | ROW | BEFORE
--> longer | UPDATE | docs | 2 | ((new.length > old.length) AND ((new.heading)::text <> 'x'::text)) | EXECUTE FUNCTION noted() | ROW | AFTER
--> of_edits | UPDATE | docs | 1 | (pg_trigger_depth() = 0) | EXECUTE FUNCTION noted() | STATEMENT | AFTER
--> of_length | DELETE | docs | 1 | \N | EXECUTE FUNCTION noted('a', 'b''c', '3') | STATEMENT | BEFORE
SELECT trigger_name::text, event_object_column::text FROM information_schema.triggered_update_columns;
--> trigger_name text | event_object_column text
--> longer | heading
--> longer | id
--> of_edits | edits
SELECT hastriggers FROM pg_tables WHERE tablename = 'docs';
--> hastriggers bool
--> t
ALTER TABLE docs ALTER edits TYPE int8;
--> ERROR 0A000
ALTER TABLE docs DROP COLUMN edits;
--> ERROR 2BP01
ALTER TABLE docs DROP COLUMN edits CASCADE;
--> ALTER TABLE
ALTER TABLE docs DROP COLUMN extra;
--> ALTER TABLE
DROP FUNCTION keep;
--> ERROR 2BP01
DROP FUNCTION keep CASCADE;
--> DROP FUNCTION
SELECT tgname FROM pg_trigger WHERE tgrelid = 'docs'::regclass;
--> tgname name
--> differs
--> longer
--> of_length
ALTER FUNCTION noted RENAME TO note;
--> ALTER FUNCTION

-- What is refused.
CREATE TRIGGER differs AFTER INSERT ON docs EXECUTE FUNCTION note();
--> ERROR 42710
ALTER TRIGGER differs ON docs RENAME TO longer;
--> ERROR 42710
ALTER TRIGGER nowhere ON docs RENAME TO x;
--> ERROR 42704
COMMENT ON TRIGGER nowhere ON docs IS '';
--> ERROR 42704
DROP TRIGGER nowhere ON docs;
--> ERROR 42704
DROP TRIGGER IF EXISTS nowhere ON docs;
--> DROP TRIGGER
DROP TRIGGER IF EXISTS nowhere ON nowhere;
--> DROP TRIGGER
CREATE TRIGGER x AFTER INSERT ON nowhere EXECUTE FUNCTION note();
--> ERROR 42P01
CREATE TRIGGER x AFTER INSERT ON docs EXECUTE FUNCTION nowhere();
--> ERROR 42883
CREATE TRIGGER x AFTER INSERT ON docs EXECUTE FUNCTION fired();
--> ERROR 42P17
CREATE TRIGGER x AFTER INSERT ON log_n_seq EXECUTE FUNCTION note();
--> ERROR 42809
CREATE TRIGGER x AFTER INSERT ON pg_class EXECUTE FUNCTION note();
--> ERROR 42501
CREATE TRIGGER x AFTER UPDATE OF nowhere ON docs EXECUTE FUNCTION note();
--> ERROR 42703
CREATE TRIGGER x AFTER UPDATE OF id, id ON docs EXECUTE FUNCTION note();
--> ERROR 42701
CREATE TRIGGER x AFTER TRUNCATE ON docs FOR EACH ROW EXECUTE FUNCTION note();
--> ERROR 0A000
CREATE TRIGGER x AFTER INSERT ON docs FOR EACH ROW WHEN (OLD.id = 1) EXECUTE FUNCTION note();
--> ERROR 42P17
CREATE TRIGGER x AFTER DELETE ON docs FOR EACH ROW WHEN (NEW IS NULL) EXECUTE FUNCTION note();
--> ERROR 42P17
CREATE TRIGGER x AFTER UPDATE ON docs WHEN (NEW.id = 1) EXECUTE FUNCTION note();
--> ERROR 42P17
CREATE TRIGGER x BEFORE UPDATE ON docs FOR EACH ROW WHEN (NEW.length = 1) EXECUTE FUNCTION note();
--> ERROR 42P17
CREATE TRIGGER x AFTER UPDATE ON docs FOR EACH ROW WHEN (id = 1) EXECUTE FUNCTION note();
--> ERROR 42702
CREATE TRIGGER x AFTER UPDATE ON docs FOR EACH ROW WHEN (NEW.id) EXECUTE FUNCTION note();
--> ERROR 42804
CREATE TRIGGER x AFTER UPDATE ON docs FOR EACH ROW WHEN ((SELECT true)) EXECUTE FUNCTION note();
--> ERROR 0A000
CREATE TRIGGER x AFTER UPDATE ON docs FOR EACH ROW WHEN (count(*) > 0) EXECUTE FUNCTION note();
--> ERROR 42803
CREATE CONSTRAINT TRIGGER x AFTER INSERT ON docs FOR EACH ROW EXECUTE FUNCTION note();
--! ERROR 0A000
CREATE TRIGGER x AFTER INSERT ON docs REFERENCING NEW TABLE AS fresh EXECUTE FUNCTION note();
--! ERROR 0A000
CREATE TRIGGER x INSTEAD OF INSERT ON docs FOR EACH ROW EXECUTE FUNCTION note();
--! ERROR 0A000

-- Cascades fire triggers, in turn with the foreign keys.
CREATE TABLE shops (id int PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE items (id int PRIMARY KEY, shop int REFERENCES shops ON DELETE CASCADE ON UPDATE CASCADE);
--> CREATE TABLE
CREATE TABLE tags (item int REFERENCES items ON DELETE SET NULL DEFERRABLE);
--> CREATE TABLE
INSERT INTO shops VALUES (1), (2), (3);
--> INSERT 0 3
INSERT INTO items VALUES (10, 1), (20, 2), (30, 3);
--> INSERT 0 3
INSERT INTO tags VALUES (10), (20);
--> INSERT 0 2
CREATE TRIGGER a AFTER UPDATE OR DELETE ON shops FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER "A" AFTER DELETE ON shops FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER s AFTER DELETE OR TRUNCATE ON shops EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER b BEFORE UPDATE OR DELETE ON items FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER a AFTER UPDATE OR DELETE ON items FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER bs BEFORE DELETE OR TRUNCATE ON items EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER s AFTER DELETE ON items EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER a AFTER INSERT OR UPDATE ON tags FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
UPDATE shops SET id = 4 WHERE id = 3;
--> UPDATE 1
DELETE FROM shops WHERE id < 3;
--> DELETE 2
SELECT fired();
--> fired text
--> b BEFORE ROW UPDATE items (30,3) (30,4)
--> a AFTER ROW UPDATE shops (3) (4)
--> a AFTER ROW UPDATE items (30,3) (30,4)
--> A AFTER ROW DELETE shops (1)
--> bs BEFORE STATEMENT DELETE items
--> b BEFORE ROW DELETE items (10,1)
--> a AFTER ROW DELETE shops (1)
--> A AFTER ROW DELETE shops (2)
--> b BEFORE ROW DELETE items (20,2)
--> a AFTER ROW DELETE shops (2)
--> s AFTER STATEMENT DELETE shops
--> a AFTER ROW DELETE items (10,1)
--> a AFTER ROW DELETE items (20,2)
--> s AFTER STATEMENT DELETE items
--> a AFTER ROW UPDATE tags (10) ()
--> a AFTER ROW UPDATE tags (20) ()
INSERT INTO tags VALUES (99);
--> ERROR 23503
BEGIN;
--> BEGIN
SET CONSTRAINTS ALL DEFERRED;
--> SET CONSTRAINTS
INSERT INTO tags VALUES (99);
--> INSERT 0 1
SELECT fired();
--> fired text
--> a AFTER ROW INSERT tags (99)
COMMIT;
--> ERROR 23503

-- DISABLE TRIGGER ALL and the replica role turn foreign keys off too.
ALTER TABLE items DISABLE TRIGGER USER;
--> ALTER TABLE
INSERT INTO items VALUES (40, 99);
--> ERROR 23503
ALTER TABLE items DISABLE TRIGGER ALL;
--> ALTER TABLE
INSERT INTO items VALUES (40, 99), (41, 4);
--> INSERT 0 2
INSERT INTO tags VALUES (98);
--> ERROR 23503
UPDATE shops SET id = 5;
--> UPDATE 1
ALTER TABLE items ENABLE TRIGGER ALL;
--> ALTER TABLE
INSERT INTO items VALUES (50, 99);
--> ERROR 23503
BEGIN;
--> BEGIN
SET LOCAL session_replication_role = replica;
--> SET
INSERT INTO items VALUES (50, 99);
--> INSERT 0 1
DELETE FROM shops;
--> DELETE 1
COMMIT;
--> COMMIT
SELECT * FROM items;
--> id int4 | shop int4
--> 30 | 5
--> 40 | 99
--> 41 | 5
--> 50 | 99
TRUNCATE shops CASCADE;
--> TRUNCATE TABLE
SELECT fired();
--> fired text
--> a AFTER ROW UPDATE shops (4) (5)
--> bs BEFORE STATEMENT TRUNCATE items
--> s AFTER STATEMENT TRUNCATE shops

-- A trigger runs statements of its own.
CREATE TABLE n (id int PRIMARY KEY, seen int8);
--> CREATE TABLE
CREATE FUNCTION act() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN EXECUTE TG_ARGV[0] USING coalesce(NEW.id, OLD.id); RETURN coalesce(NEW, OLD); END $$;
--> CREATE FUNCTION
CREATE FUNCTION counting() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN SELECT count(*) INTO NEW.seen FROM n; RETURN NEW; END $$;
--> CREATE FUNCTION
CREATE TRIGGER counting BEFORE INSERT ON n FOR EACH ROW EXECUTE FUNCTION counting();
--> CREATE TRIGGER
INSERT INTO n SELECT generate_series(1, 3) RETURNING *;
--> id int4 | seen int8
--> 1 | 0
--> 2 | 1
--> 3 | 2
--> INSERT 0 3
CREATE TRIGGER act AFTER INSERT ON n FOR EACH ROW WHEN (NEW.id < 13) EXECUTE FUNCTION act('INSERT INTO n VALUES ($1 + 1) RETURNING pg_trigger_depth()');
--> CREATE TRIGGER
INSERT INTO n VALUES (10), (20);
--> INSERT 0 2
SELECT * FROM n;
--> id int4 | seen int8
--> 1 | 0
--> 10 | 3
--> 11 | 5
--> 12 | 6
--> 13 | 7
--> 2 | 1
--> 20 | 4
--> 3 | 2
CREATE OR REPLACE TRIGGER act AFTER INSERT ON n FOR EACH ROW EXECUTE FUNCTION act('INSERT INTO n VALUES ($1 + 1)');
--> CREATE TRIGGER
INSERT INTO n VALUES (100);
--> ERROR 54001
CREATE OR REPLACE TRIGGER act BEFORE DELETE ON n FOR EACH ROW EXECUTE FUNCTION act('UPDATE n SET seen = 0 WHERE id = $1 + 1');
--> CREATE TRIGGER
DELETE FROM n WHERE id < 3;
--> ERROR 27000
DELETE FROM n WHERE id = 1;
--> DELETE 1
CREATE OR REPLACE TRIGGER act BEFORE UPDATE ON n FOR EACH ROW EXECUTE FUNCTION act('DELETE FROM n WHERE id = $1');
--> CREATE TRIGGER
UPDATE n SET seen = 1 FROM generate_series(1, 2) WHERE id = 2;
--> ERROR 27000
CREATE OR REPLACE TRIGGER act BEFORE UPDATE ON n FOR EACH ROW EXECUTE FUNCTION act('TRUNCATE n');
--> CREATE TRIGGER
UPDATE n SET seen = 1;
--> ERROR 55006
CREATE OR REPLACE TRIGGER act AFTER UPDATE ON n FOR EACH ROW EXECUTE FUNCTION act('ALTER TABLE n ADD COLUMN x int');
--> CREATE TRIGGER
UPDATE n SET seen = 1;
--> ERROR 55006
CREATE OR REPLACE TRIGGER act BEFORE INSERT ON n FOR EACH ROW EXECUTE FUNCTION act('CREATE INDEX ON n (seen)');
--> CREATE TRIGGER
INSERT INTO n VALUES (200);
--> ERROR 55006
DROP TRIGGER act ON n;
--> DROP TRIGGER

-- A failure undoes the statement, and an exception block only its own part.
CREATE TRIGGER a AFTER INSERT ON n FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER act AFTER INSERT ON n FOR EACH ROW EXECUTE FUNCTION act('SELECT 1 / ($1 - 302)');
--> CREATE TRIGGER
CREATE FUNCTION try() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN BEGIN INSERT INTO n VALUES (NEW.id), (NEW.id + 100); EXCEPTION WHEN division_by_zero THEN NULL; END; RETURN NEW; END $$;
--> CREATE FUNCTION
CREATE TRIGGER try AFTER INSERT ON shops FOR EACH ROW EXECUTE FUNCTION try();
--> CREATE TRIGGER
INSERT INTO n VALUES (301), (302), (303);
--> ERROR 22012
INSERT INTO shops VALUES (301), (302), (303);
--> INSERT 0 3
SELECT fired();
--> fired text
--> a AFTER ROW INSERT n (301,7)
--> a AFTER ROW INSERT n (401,8)
--> a AFTER ROW INSERT n (303,9)
--> a AFTER ROW INSERT n (403,10)

-- More rows than stay in memory.
CREATE TABLE parents (id int PRIMARY KEY);
--> CREATE TABLE
CREATE TABLE children (id int PRIMARY KEY REFERENCES parents ON DELETE CASCADE, body text);
--> CREATE TABLE
CREATE TRIGGER act AFTER INSERT OR DELETE ON children FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
INSERT INTO parents SELECT generate_series(1, 4500);
--> INSERT 0 4500
INSERT INTO children SELECT id, repeat('x', 30) FROM parents ORDER BY id;
--> INSERT 0 4500
DELETE FROM parents;
--> DELETE 4500
SELECT count(*), md5(string_agg(line, ',' ORDER BY n)) FROM log;
--> count int8 | md5 text
--> 9000 | 92034b5acb1cbd0d6347c8223b62b985
TRUNCATE log;
--> TRUNCATE TABLE

-- A row may have no columns, and a condition may call a function.
CREATE TABLE empty ();
--> CREATE TABLE
CREATE FUNCTION logged() RETURNS int8 LANGUAGE sql AS 'SELECT count(*) FROM log';
--> CREATE FUNCTION
CREATE TRIGGER b BEFORE INSERT OR DELETE ON empty FOR EACH ROW WHEN (logged() < 1) EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER a AFTER INSERT OR DELETE ON empty FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
INSERT INTO empty SELECT FROM generate_series(1, 2);
--> INSERT 0 2
DELETE FROM empty;
--> DELETE 2
SELECT fired();
--> fired text
--> b BEFORE ROW INSERT empty ()
--> a AFTER ROW INSERT empty ()
--> a AFTER ROW INSERT empty ()
--> a AFTER ROW DELETE empty ()
--> a AFTER ROW DELETE empty ()
DROP FUNCTION logged;
--> ERROR 2BP01

-- A BEFORE trigger finds generated columns not yet computed.
CREATE TABLE doubles (n int, twice int GENERATED ALWAYS AS (2 * n) STORED);
--> CREATE TABLE
CREATE TRIGGER b BEFORE INSERT OR UPDATE ON doubles FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
CREATE TRIGGER a AFTER INSERT OR UPDATE ON doubles FOR EACH ROW EXECUTE FUNCTION note();
--> CREATE TRIGGER
INSERT INTO doubles VALUES (1);
--> INSERT 0 1
UPDATE doubles SET n = 2;
--> UPDATE 1
SELECT fired();
--> fired text
--> b BEFORE ROW INSERT doubles (1,)
--> a AFTER ROW INSERT doubles (1,2)
--> b BEFORE ROW UPDATE doubles (1,2) (2,)
--> a AFTER ROW UPDATE doubles (1,2) (2,4)
