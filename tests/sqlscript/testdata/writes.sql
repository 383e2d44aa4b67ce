CREATE TABLE stock (id serial PRIMARY KEY, code varchar(4) UNIQUE, n int NOT NULL DEFAULT 0 CHECK (n >= 0), tags text[], meta jsonb);
--> CREATE TABLE
INSERT INTO stock DEFAULT VALUES RETURNING *;
--> id int4 | code character varying(4) | n int4 | tags _text | meta jsonb
--> 1 | \N | 0 | \N | \N
--> INSERT 0 1
INSERT INTO stock (code, n) VALUES ('a', 1.6), ('b     ', DEFAULT), (3, '3') RETURNING id, code, n * 2 AS twice;
--> id int4 | code character varying(4) | twice int4
--> 2 | a | 4
--> 3 | 'b   ' | 0
--> 4 | 3 | 6
--> INSERT 0 3
INSERT INTO stock (code, n) SELECT code || '2', n FROM stock WHERE code > 'a' OR n = 2 ORDER BY id;
--> ERROR 22001
INSERT INTO stock (id, code) SELECT 50, 'lit' WHERE false;
--> INSERT 0 0
INSERT INTO stock (id, code) VALUES (50, 'toolong');
--> ERROR 22001
INSERT INTO stock (id, n) VALUES (50, -1);
--> ERROR 23514
SELECT id, code, n FROM stock;
--> id int4 | code character varying(4) | n int4
--> 1 | \N | 0
--> 2 | a | 2
--> 3 | 'b   ' | 0
--> 4 | 3 | 3

UPDATE stock SET n = n + 1, code = upper(code) WHERE n > 0 RETURNING code, n;
--> code character varying(4) | n int4
--> 3 | 4
--> A | 3
--> UPDATE 2
UPDATE stock s SET (n, tags) = (s.id, '{x}'), meta = '{}' WHERE code IS NULL RETURNING s.*;
--> id int4 | code character varying(4) | n int4 | tags _text | meta jsonb
--> 1 | \N | 1 | {x} | {}
--> UPDATE 1
UPDATE stock SET (n, code) = (SELECT max(n), 'max' FROM stock) WHERE id = 1 RETURNING n, code;
--> n int4 | code character varying(4)
--> 4 | max
--> UPDATE 1
UPDATE stock SET n = DEFAULT WHERE id = 1 RETURNING n;
--> n int4
--> 0
--> UPDATE 1
UPDATE stock SET tags[3] = 'z' WHERE id = 1;
--! ERROR 0A000
UPDATE stock SET n = (SELECT sum(n) FROM stock);
--> UPDATE 4
UPDATE stock SET id = id + 100 WHERE id > 4;
--> UPDATE 0
UPDATE stock SET code = 'A' WHERE id = 1;
--> ERROR 23505
UPDATE stock SET n = NULL;
--> ERROR 23502
UPDATE stock SET n = v.n FROM (VALUES ('A', 7), ('3', 8), ('none', 9)) v(code, n) WHERE stock.code = v.code RETURNING stock.id, v.*;
--> id int4 | code text | n int4
--> 2 | A | 7
--> 4 | 3 | 8
--> UPDATE 2
UPDATE stock SET n = n + 1 FROM generate_series(1, 3) WHERE id = 1;
--> UPDATE 1
SELECT id, code, n FROM stock;
--> id int4 | code character varying(4) | n int4
--> 1 | max | 8
--> 2 | A | 7
--> 3 | 'b   ' | 7
--> 4 | 3 | 8

-- ON CONFLICT.
INSERT INTO stock (id, code) VALUES (1, 'new'), (20, 'A'), (21, 'c'), (21, 'd') ON CONFLICT DO NOTHING RETURNING id;
--> id int4
--> 21
--> INSERT 0 1
INSERT INTO stock (id, code) VALUES (22, 'A') ON CONFLICT (id) DO NOTHING;
--> ERROR 23505
INSERT INTO stock AS s (id, code, n) VALUES (30, 'A', 5), (31, 'e', 5) ON CONFLICT (code) DO UPDATE SET n = s.n + excluded.n RETURNING id, n;
--> id int4 | n int4
--> 2 | 12
--> 31 | 5
--> INSERT 0 2
INSERT INTO stock (id, n) VALUES (1, 0), (2, 99) ON CONFLICT ON CONSTRAINT stock_pkey DO UPDATE SET n = excluded.n WHERE stock.n < excluded.n RETURNING id;
--> id int4
--> 2
--> INSERT 0 1
INSERT INTO stock (id) VALUES (40), (40) ON CONFLICT (id) DO UPDATE SET n = 1;
--> ERROR 21000
INSERT INTO stock (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET n = n + 1;
--> ERROR 42702
INSERT INTO stock (id) VALUES (1) ON CONFLICT (n) DO NOTHING;
--> ERROR 42P10
INSERT INTO stock (id) VALUES (1) ON CONFLICT DO UPDATE SET n = 1;
--> ERROR 42601
CREATE TABLE names (name text, live bool);
--> CREATE TABLE
CREATE UNIQUE INDEX ON names (lower(name)) WHERE live;
--> CREATE INDEX
INSERT INTO names VALUES ('a', true), ('A', false), (NULL, true), (NULL, true);
--> INSERT 0 4
INSERT INTO names VALUES ('A', true) ON CONFLICT (lower(name)) WHERE live DO UPDATE SET name = 'both' RETURNING *;
--> name text | live bool
--> both | t
--> INSERT 0 1
INSERT INTO names VALUES ('A', true) ON CONFLICT (lower(name)) DO NOTHING;
--> ERROR 42P10

-- Deleting, and writing within WITH.
DELETE FROM stock s USING (VALUES (21), (21), (31)) v(id) WHERE s.id = v.id RETURNING s.code;
--> code character varying(4)
--> c
--> e
--> DELETE 2
WITH gone AS (DELETE FROM stock WHERE id > 100 RETURNING code) INSERT INTO names SELECT code, false FROM gone;
--> INSERT 0 0
WITH added AS (INSERT INTO stock (id) VALUES (60)) SELECT count(*) FROM stock;
--> count int8
--> 4
SELECT id FROM stock;
--> id int4
--> 1
--> 2
--> 3
--> 4
--> 60
DELETE FROM stock WHERE ctid = (SELECT ctid FROM stock WHERE id = 60);
--> DELETE 1
TRUNCATE stock, names RESTART IDENTITY;
--> TRUNCATE TABLE
INSERT INTO stock (code) VALUES ('z') RETURNING id;
--> id int4
--> 1
--> INSERT 0 1

-- COPY.
COPY stock (code, tags, meta) FROM STDIN;
--< a\tb	{x,"y z"}	{"k": "\\n"}
--< \N	\N	\N
--> COPY 2
COPY stock (code, n) FROM STDIN (FORMAT csv, HEADER);
--< code,n
--< "q""",1
--< "",2
--< ,3
--> COPY 3
COPY (SELECT * FROM stock ORDER BY id) TO STDOUT;
--> 1	z	0	\N	\N
--> 2	a\tb	0	{x,"y z"}	{"k": "\\n"}
--> 3	\N	0	\N	\N
--> 4	q"	1	\N	\N
--> 5		2	\N	\N
--> 6	\N	3	\N	\N
--> COPY 6
COPY (SELECT code, tags FROM stock ORDER BY id) TO STDOUT (FORMAT csv, HEADER);
--> code,tags
--> z,
--> a	b,"{x,""y z""}"
--> ,
--> "q""",
--> "",
--> ,
--> COPY 6
COPY stock (code, n) FROM STDIN;
--< only
--> ERROR 22P04

-- A volatile function sees the rows that its statement has written so far.
CREATE TABLE tickets (n int UNIQUE);
--> CREATE TABLE
CREATE FUNCTION next_ticket() RETURNS int LANGUAGE sql AS 'SELECT coalesce(max(n), 0) + 1 FROM tickets';
--> CREATE FUNCTION
INSERT INTO tickets SELECT next_ticket() FROM generate_series(1, 3) RETURNING n;
--> n int4
--> 1
--> 2
--> 3
--> INSERT 0 3
UPDATE tickets SET n = next_ticket() RETURNING n;
--> n int4
--> 4
--> 5
--> 6
--> UPDATE 3
