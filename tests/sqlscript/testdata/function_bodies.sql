-- pg_dump prints and restores definitions with an empty search_path, under which these bodies cannot be bound.
CREATE TABLE item (id int, name text);
--> CREATE TABLE
INSERT INTO item VALUES (1, 'a'), (2, 'b');
--> INSERT 0 2
CREATE FUNCTION items() RETURNS SETOF item LANGUAGE sql STABLE AS 'SELECT * FROM item';
--> CREATE FUNCTION
CREATE FUNCTION ids() RETURNS TABLE (id int) LANGUAGE sql AS 'SELECT id FROM item';
--> CREATE FUNCTION
CREATE FUNCTION last_id() RETURNS int LANGUAGE sql STABLE AS 'SELECT max(id) FROM item';
--> CREATE FUNCTION
CREATE FUNCTION twice(int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT 2 * $1';
--> CREATE FUNCTION
CREATE FUNCTION fourfold(int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT twice(twice($1))';
--> CREATE FUNCTION
SET search_path = '';
--> SET
CREATE VIEW public.named AS SELECT i.name, public.fourfold(i.id) AS n FROM public.items() i;
--> CREATE VIEW
CREATE VIEW public.above AS SELECT n, public.last_id() AS last FROM public.named;
--> CREATE VIEW
CREATE MATERIALIZED VIEW public.kept AS SELECT id FROM public.ids() WITH NO DATA;
--> CREATE MATERIALIZED VIEW
CREATE DOMAIN public.known AS int DEFAULT public.last_id() CHECK (VALUE <= public.last_id());
--> CREATE DOMAIN
CREATE TABLE public.note (a int DEFAULT public.last_id() CHECK (a <= public.last_id()), b int GENERATED ALWAYS AS (public.twice(a)) STORED);
--> CREATE TABLE
CREATE POLICY recent ON public.note USING (a = public.last_id());
--> CREATE POLICY
CREATE FUNCTION public.pass() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
--> CREATE FUNCTION
CREATE TRIGGER recent BEFORE INSERT ON public.note FOR EACH ROW WHEN (NEW.a = public.last_id()) EXECUTE FUNCTION public.pass();
--> CREATE TRIGGER
SELECT pg_get_viewdef('public.above') AS above, pg_get_viewdef('public.named') AS named, pg_get_viewdef('public.kept') AS kept;
--> above text | named text | kept text
--> ' SELECT named.n,\n    public.last_id() AS last\n   FROM public.named;' | ' SELECT i.name,\n    public.fourfold(i.id) AS n\n   FROM public.items() i(id, name);' | ' SELECT ids.id\n   FROM public.ids() ids(id);'
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname IN ('note_a_check', 'known_check') ORDER BY conname;
--> pg_get_constraintdef text
--> CHECK ((VALUE <= public.last_id()))
--> CHECK ((a <= public.last_id()))
SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef ORDER BY adnum;
--> pg_get_expr text
--> public.last_id()
--> public.twice(a)
SELECT pg_get_expr(polqual, polrelid) FROM pg_policy;
--> pg_get_expr text
--> (a = public.last_id())
SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgname = 'recent';
--> pg_get_triggerdef text
--> CREATE TRIGGER recent BEFORE INSERT ON public.note FOR EACH ROW WHEN ((new.a = public.last_id())) EXECUTE FUNCTION public.pass()
SELECT * FROM public.named;
--> ERROR 42P01
CREATE TABLE public.plain (a int DEFAULT public.last_id());
--> CREATE TABLE
INSERT INTO public.plain VALUES (1);
--> INSERT 0 1
RESET search_path;
--> RESET
SELECT * FROM above ORDER BY n;
--> n int4 | last int4
--> 4 | 2
--> 8 | 2
REFRESH MATERIALIZED VIEW kept;
--> REFRESH MATERIALIZED VIEW
SELECT * FROM kept ORDER BY id;
--> id int4
--> 1
--> 2
INSERT INTO note DEFAULT VALUES RETURNING *;
--> a int4 | b int4
--> 2 | 4
--> INSERT 0 1
INSERT INTO note VALUES (3);
--> ERROR 23514

-- Definitions that read rows still run the bodies.
ALTER TABLE note ADD c known, ADD d int DEFAULT last_id(), ADD e int GENERATED ALWAYS AS (fourfold(a) + 1) STORED;
--> ALTER TABLE
ALTER TABLE note ALTER d TYPE bigint USING fourfold(d) + last_id();
--> ALTER TABLE
ALTER TABLE note ADD CHECK (a < last_id());
--> ERROR 23514
ALTER DOMAIN known ADD CHECK (VALUE < last_id());
--> ERROR 23514
SELECT * FROM note;
--> a int4 | b int4 | c int4 | d int8 | e int4
--> 2 | 4 | 2 | 10 | 9
CREATE INDEX ON item (twice(id));
--> CREATE INDEX
CREATE INDEX ON item (fourfold(id));
--! ERROR 42883

-- A rename does not wait for the bodies to follow it.
ALTER TABLE item RENAME TO thing;
--> ALTER TABLE
SELECT * FROM named;
--> ERROR 42P01
CREATE OR REPLACE FUNCTION items() RETURNS SETOF thing LANGUAGE sql STABLE AS 'SELECT * FROM thing';
--> CREATE FUNCTION
SELECT * FROM named ORDER BY n;
--> name text | n int4
--> a | 4
--> b | 8
