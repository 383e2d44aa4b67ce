-- Definitions print as PostgreSQL prints them, to the letter.
CREATE FUNCTION twice(n bigint, label text DEFAULT 'x') RETURNS bigint LANGUAGE sql IMMUTABLE AS 'SELECT 2 * n';
--> CREATE FUNCTION
CREATE TABLE t (
  id int PRIMARY KEY, big bigint, small smallint, n numeric(10,2), f float8, r real, s text, v varchar(20), c char(3), nm name,
  b bool, d date, ts timestamp, tz timestamptz, iv interval, j jsonb, js json, u uuid, tags text[], ns int[], bytes bytea, "Odd One" int);
--> CREATE TABLE
CREATE TABLE o (id int, t_id bigint, note varchar(9), total numeric);
--> CREATE TABLE

-- Defaults.
CREATE TABLE defaults (
  a bigint DEFAULT 0, b numeric(5,2) DEFAULT 1.5, c numeric DEFAULT -1, d float8 DEFAULT 1e3, e varchar(5) DEFAULT 'a', f char(2) DEFAULT 'b',
  g int DEFAULT '5', h bool DEFAULT 't', i jsonb DEFAULT '{"b":1,  "a":2}', j text[] DEFAULT '{}', k text[] DEFAULT ARRAY[]::text[],
  l varchar[] DEFAULT ARRAY['a', 'b'], m timestamptz DEFAULT now(), n timestamp DEFAULT CURRENT_TIMESTAMP, o timestamp(3) DEFAULT CURRENT_TIMESTAMP(3),
  p timestamp DEFAULT (now() AT TIME ZONE 'utc'), q timestamp DEFAULT timezone('utc', now()), r timestamptz DEFAULT now() + interval '7 days',
  s uuid DEFAULT gen_random_uuid(), t bigint DEFAULT extract(epoch FROM now()) * 1000, u text DEFAULT md5(random()::text), v serial,
  w date DEFAULT '2024-1-2', x date DEFAULT CURRENT_DATE + 1, y bigint DEFAULT 3000000000, z interval DEFAULT '1 d',
  aa text DEFAULT 'it''s' || 1, ab varchar(9) DEFAULT 'a'::varchar(3), ac numeric DEFAULT 1.5::numeric(4,1), ad bigint DEFAULT 1::bigint,
  ae bytea DEFAULT '\x00', af text DEFAULT current_user, ag jsonb DEFAULT jsonb_build_object('a', 1, 'b', 'c'), ah real DEFAULT 0.5,
  ai smallint DEFAULT -3, aj bit(2) DEFAULT B'01', ak varchar(3) DEFAULT NULL::varchar, al bigint[] DEFAULT ARRAY[1, 2]::bigint[],
  am interval DEFAULT make_interval(days => 1), an text DEFAULT concat('a', 1), ao char(1) DEFAULT 'x'::bpchar,
  ap text GENERATED ALWAYS AS (CASE WHEN a > 0 THEN e ELSE 'none' END) STORED, aq numeric GENERATED ALWAYS AS (a * b / 2) STORED);
--> CREATE TABLE
SELECT attname, pg_get_expr(adbin, adrelid), pg_get_expr(adbin, adrelid, true)
  FROM pg_attrdef JOIN pg_attribute ON (attrelid, attnum) = (adrelid, adnum) WHERE adrelid = 'defaults'::regclass ORDER BY adnum;
--> attname name | pg_get_expr text | pg_get_expr text
--> a | 0 | 0
--> b | 1.5 | 1.5
--> c | '-1'::integer | '-1'::integer
--> d | '1000'::numeric | '1000'::numeric
--> e | 'a'::character varying | 'a'::character varying
--> f | 'b'::bpchar | 'b'::bpchar
--> g | 5 | 5
--> h | true | true
--> i | '{"a": 2, "b": 1}'::jsonb | '{"a": 2, "b": 1}'::jsonb
--> j | '{}'::text[] | '{}'::text[]
--> k | ARRAY[]::text[] | ARRAY[]::text[]
--> l | ARRAY['a'::text, 'b'::text] | ARRAY['a'::text, 'b'::text]
--> m | now() | now()
--> n | CURRENT_TIMESTAMP | CURRENT_TIMESTAMP
--> o | CURRENT_TIMESTAMP(3) | CURRENT_TIMESTAMP(3)
--> p | (now() AT TIME ZONE 'utc'::text) | (now() AT TIME ZONE 'utc'::text)
--> q | timezone('utc'::text, now()) | timezone('utc'::text, now())
--> r | (now() + '7 days'::interval) | now() + '7 days'::interval
--> s | gen_random_uuid() | gen_random_uuid()
--> t | (EXTRACT(epoch FROM now()) * (1000)::numeric) | (EXTRACT(epoch FROM now()) * 1000::numeric)
--> u | md5((random())::text) | md5(random()::text)
--> v | nextval('defaults_v_seq'::regclass) | nextval('defaults_v_seq'::regclass)
--> w | '2024-01-02'::date | '2024-01-02'::date
--> x | (CURRENT_DATE + 1) | CURRENT_DATE + 1
--> y | '3000000000'::bigint | '3000000000'::bigint
--> z | '1 day'::interval | '1 day'::interval
--> aa | ('it''s'::text || 1) | 'it''s'::text || 1
--> ab | 'a'::character varying(3) | 'a'::character varying(3)
--> ac | 1.5::numeric(4,1) | 1.5::numeric(4,1)
--> ad | (1)::bigint | 1::bigint
--> ae | '\x00'::bytea | '\x00'::bytea
--> af | CURRENT_USER | CURRENT_USER
--> ag | jsonb_build_object('a', 1, 'b', 'c') | jsonb_build_object('a', 1, 'b', 'c')
--> ah | 0.5 | 0.5
--> ai | '-3'::integer | '-3'::integer
--> aj | '01'::"bit" | '01'::"bit"
--> ak | NULL::character varying | NULL::character varying
--> al | ARRAY[(1)::bigint, (2)::bigint] | ARRAY[1::bigint, 2::bigint]
--> am | make_interval(days => 1) | make_interval(days => 1)
--> an | concat('a', 1) | concat('a', 1)
--> ao | 'x'::bpchar | 'x'::bpchar
--> ap | \nCASE\n    WHEN (a > 0) THEN e\n    ELSE 'none'::character varying\nEND | \nCASE\n    WHEN a > 0 THEN e\n    ELSE 'none'::character varying\nEND
--> aq | (((a)::numeric * b) / (2)::numeric) | a::numeric * b / 2::numeric

-- Checks.
ALTER TABLE t
  ADD CONSTRAINT c01 CHECK (id > 0 AND big > 0 AND small > -1 AND n > 0 AND f > 0 AND r > 0.5 AND n < f),
  ADD CONSTRAINT c02 CHECK (v IN ('a', 'b')), ADD CONSTRAINT c03 CHECK (s NOT IN ('a', 'b') AND c IN ('a', 'b')),
  ADD CONSTRAINT c04 CHECK (id IN (1) OR id IN (1, 2, big, small) OR big IN (1, 2) OR n IN (1, 2.5)),
  ADD CONSTRAINT c05 CHECK (n BETWEEN 1 AND 5 AND id NOT BETWEEN 1 AND big), ADD CONSTRAINT c06 CHECK (length(v) BETWEEN SYMMETRIC 1 AND 5),
  ADD CONSTRAINT c07 CHECK (v LIKE 'a%' AND s NOT ILIKE 'b%' AND s LIKE 'a' ESCAPE '!' AND c LIKE 'a'),
  ADD CONSTRAINT c08 CHECK (s SIMILAR TO 'a|b' OR v ~* '^a' OR NOT b),
  ADD CONSTRAINT c09 CHECK (v IS DISTINCT FROM 'a' AND id IS NOT DISTINCT FROM big AND s IS DISTINCT FROM NULL),
  ADD CONSTRAINT c10 CHECK ((s IS NULL) = (v IS NOT NULL) AND b IS NOT TRUE AND (id > 1) IS UNKNOWN),
  ADD CONSTRAINT c11 CHECK (CASE v WHEN 'a' THEN id > 0 WHEN s THEN true END),
  ADD CONSTRAINT c12 CHECK (CASE WHEN b THEN CASE id WHEN 1 THEN 1 ELSE n END ELSE 0 END > 1 OR b),
  ADD CONSTRAINT c13 CHECK (COALESCE(v, 'a') <> '' AND COALESCE(big, 0) < GREATEST(id, n, 1) AND NULLIF(v, '') IS NULL),
  ADD CONSTRAINT c14 CHECK (trim(v) <> '' AND trim(LEADING 'x' FROM s) = trim(TRAILING FROM s) AND btrim(v) = ltrim(s, 'a')),
  ADD CONSTRAINT c15 CHECK (extract(year FROM d) > 2000 AND extract(DOW FROM ts) < 6 AND date_part('day', ts) = 1),
  ADD CONSTRAINT c16 CHECK (substring(v FROM 1 FOR 2) = substring(s FROM 2) AND substring(s FROM 'a.') = substring(s, 1, 2) AND substring(s FOR 3) = left(v, 3)),
  ADD CONSTRAINT c17 CHECK (position('@' IN v) > 1 AND overlay(s PLACING 'x' FROM 1 FOR 2) <> ''),
  ADD CONSTRAINT c18 CHECK (d < ts AND d <= tz AND ts < tz AND d > '2020-01-01' AND ts + '1 day' > ts AND d + 1 > d AND tz - ts > iv AND d + iv > d),
  ADD CONSTRAINT c19 CHECK ((id + 1) * 2 - (big - 1) / (3 * id) > - id AND id - (id - 1) = id % 2 + 1 AND f ^ 2 > n * 2),
  ADD CONSTRAINT c20 CHECK ((j ->> 'n')::int > 0 AND j ? 'a' AND j @> '{"a": 1}' AND j #>> '{a,b}' = 'c' AND (j -> 'a' -> 0)::text <> ''),
  ADD CONSTRAINT c21 CHECK (s = ANY (tags) AND v = ANY ('{a,b}') AND id <> ALL (ARRAY[1, 2]) AND v = ANY (ARRAY['a'::varchar]) AND big = ANY (ns)),
  ADD CONSTRAINT c22 CHECK (tags[1] <> '' AND (ns || 1)[2:3] <> '{}' AND tags && ARRAY['a'] AND cardinality(ns) < 5 AND j['a'] IS NULL),
  ADD CONSTRAINT c23 CHECK ((id, v) = (1, 'a') OR (id, big) <> (1, 2) OR (id, v) > (1, 'a')),
  ADD CONSTRAINT c24 CHECK (s COLLATE "C" > 'a' AND v < 'b' COLLATE "C" AND lower(v COLLATE "C") = s),
  ADD CONSTRAINT c25 CHECK (s::text = v::varchar AND id::text = s::varchar(3) AND (id + 1)::bigint > n::int AND id::numeric(4,1) > 0),
  ADD CONSTRAINT c26 CHECK (twice(id) > twice(n => 1, label => v) AND num_nonnulls(s, v) = 1 AND jsonb_extract_path_text(j, 'a', v) = ''),
  ADD CONSTRAINT c27 CHECK (v || id || c || 'x' <> s AND nm = 'a' AND nm <> s AND c = 'a' AND c = v AND c = s AND "Odd One" != 1),
  ADD CONSTRAINT c28 CHECK (NOT (b OR id > 1) AND NOT (NOT b) AND (b AND (b AND b)) OR NOT (b AND b)),
  ADD CONSTRAINT c29 CHECK (date(ts) = ts::date AND text(id) = '' AND char_length(v) > 0 AND length(c) > 0 AND round(n, 1) > abs(id) AND round(id) > 0),
  ADD CONSTRAINT c30 CHECK (ts AT TIME ZONE 'UTC' < tz AND (tz + iv) AT TIME ZONE v > ts AND u <> '00000000-0000-0000-0000-000000000000'),
  ADD CONSTRAINT c31 CHECK (b) NOT VALID, ADD CONSTRAINT c32 CHECK (tags <@ ARRAY['a', 'b']::text[] AND ARRAY[v]::text[] <> tags AND ARRAY[[1, 2], [id, id]] IS NULL),
  ADD CONSTRAINT c33 CHECK (r > 1 AND r * 2 > f AND small + small > id AND big % 2 = 0 AND big & 1 = 0 AND iv * 2 > '1 hour' AND n / 2 > 1.0 AND mod(big, 2) = 0);
--> ALTER TABLE
SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = 't'::regclass ORDER BY 1;
--> conname name | pg_get_constraintdef text
--> c01 | CHECK (((id > 0) AND (big > 0) AND (small > '-1'::integer) AND (n > (0)::numeric) AND (f > (0)::double precision) AND (r > (0.5)::double precision) AND ((n)::double precision < f)))
--> c02 | CHECK (((v)::text = ANY ((ARRAY['a'::character varying, 'b'::character varying])::text[])))
--> c03 | CHECK (((s <> ALL (ARRAY['a'::text, 'b'::text])) AND (c = ANY (ARRAY['a'::bpchar, 'b'::bpchar]))))
--> c04 | CHECK (((id = 1) OR (((id = ANY (ARRAY[1, 2])) OR (id = big)) OR (id = small)) OR (big = ANY (ARRAY[(1)::bigint, (2)::bigint])) OR (n = ANY (ARRAY[(1)::numeric, 2.5]))))
--> c05 | CHECK ((((n >= (1)::numeric) AND (n <= (5)::numeric)) AND ((id < 1) OR (id > big))))
--> c06 | CHECK ((((length((v)::text) >= 1) AND (length((v)::text) <= 5)) OR ((length((v)::text) >= 5) AND (length((v)::text) <= 1))))
--> c07 | CHECK ((((v)::text ~~ 'a%'::text) AND (s !~~* 'b%'::text) AND (s ~~ like_escape('a'::text, '!'::text)) AND (c ~~ 'a'::text)))
--> c08 | CHECK (((s ~ similar_to_escape('a|b'::text)) OR ((v)::text ~* '^a'::text) OR (NOT b)))
--> c09 | CHECK ((((v)::text IS DISTINCT FROM 'a'::text) AND (NOT (id IS DISTINCT FROM big)) AND (s IS NOT NULL)))
--> c10 | CHECK ((((s IS NULL) = (v IS NOT NULL)) AND (b IS NOT TRUE) AND ((id > 1) IS UNKNOWN)))
--> c11 | CHECK (\nCASE v\n    WHEN 'a'::text THEN (id > 0)\n    WHEN s THEN true\n    ELSE NULL::boolean\nEND)
--> c12 | CHECK (((\nCASE\n    WHEN b THEN\n    CASE id\n        WHEN 1 THEN (1)::numeric\n        ELSE n\n    END\n    ELSE (0)::numeric\nEND > (1)::numeric) OR b))
--> c13 | CHECK ((((COALESCE(v, 'a'::character varying))::text <> ''::text) AND ((COALESCE(big, (0)::bigint))::numeric < GREATEST((id)::numeric, n, (1)::numeric)) AND (NULLIF((v)::text, ''::text) IS NULL)))
--> c14 | CHECK (((TRIM(BOTH FROM v) <> ''::text) AND (TRIM(LEADING 'x'::text FROM s) = TRIM(TRAILING FROM s)) AND (btrim((v)::text) = ltrim(s, 'a'::text))))
--> c15 | CHECK (((EXTRACT(year FROM d) > (2000)::numeric) AND (EXTRACT(dow FROM ts) < (6)::numeric) AND (date_part('day'::text, ts) = (1)::double precision)))
--> c16 | CHECK (((SUBSTRING(v FROM 1 FOR 2) = SUBSTRING(s FROM 2)) AND ("substring"(s, 'a.'::text) = "substring"(s, 1, 2)) AND (SUBSTRING(s FROM 1 FOR 3) = "left"((v)::text, 3))))
--> c17 | CHECK (((POSITION(('@'::text) IN (v)) > 1) AND (OVERLAY(s PLACING 'x'::text FROM 1 FOR 2) <> ''::text)))
--> c18 | CHECK (((d < ts) AND (d <= tz) AND (ts < tz) AND (d > '2020-01-01'::date) AND ((ts + '1 day'::interval) > ts) AND ((d + 1) > d) AND ((tz - (ts)::timestamp with time zone) > iv) AND ((d + iv) > d)))
--> c19 | CHECK ((((((id + 1) * 2) - ((big - 1) / (3 * id))) > (- id)) AND ((id - (id - 1)) = ((id % 2) + 1)) AND ((f ^ (2)::double precision) > ((n * (2)::numeric))::double precision)))
--> c20 | CHECK (((((j ->> 'n'::text))::integer > 0) AND (j ? 'a'::text) AND (j @> '{"a": 1}'::jsonb) AND ((j #>> '{a,b}'::text[]) = 'c'::text) AND ((((j -> 'a'::text) -> 0))::text <> ''::text)))
--> c21 | CHECK (((s = ANY (tags)) AND ((v)::text = ANY ('{a,b}'::text[])) AND (id <> ALL (ARRAY[1, 2])) AND ((v)::text = ANY ((ARRAY['a'::character varying])::text[])) AND (big = ANY (ns))))
--> c22 | CHECK (((tags[1] <> ''::text) AND (((ns || 1))[2:3] <> '{}'::integer[]) AND (tags && ARRAY['a'::text]) AND (cardinality(ns) < 5) AND (j['a'::text] IS NULL)))
--> c23 | CHECK ((((id = 1) AND ((v)::text = 'a'::text)) OR ((id <> 1) OR (big <> 2)) OR (ROW(id, (v)::text) > ROW(1, 'a'::text))))
--> c24 | CHECK ((((s COLLATE "C") > 'a'::text) AND ((v)::text < ('b'::text COLLATE "C")) AND (lower(((v)::text COLLATE "C")) = s)))
--> c25 | CHECK (((s = ((v)::character varying)::text) AND ((id)::text = ((s)::character varying(3))::text) AND (((id + 1))::bigint > (n)::integer) AND ((id)::numeric(4,1) > (0)::numeric)))
--> c26 | CHECK (((twice((id)::bigint) > twice(n => (1)::bigint, label => (v)::text)) AND (num_nonnulls(s, v) = 1) AND (jsonb_extract_path_text(j, VARIADIC ARRAY['a'::text, (v)::text]) = ''::text)))
--> c27 | CHECK (((((((v)::text || id) || (c)::text) || 'x'::text) <> s) AND (nm = 'a'::name) AND (nm <> s) AND (c = 'a'::bpchar) AND (c = (v)::bpchar) AND ((c)::text = s) AND ("Odd One" <> 1)))
--> c28 | CHECK ((((NOT (b OR (id > 1))) AND (NOT (NOT b)) AND (b AND (b AND b))) OR (NOT (b AND b))))
--> c29 | CHECK (((date(ts) = (ts)::date) AND ((id)::text = ''::text) AND (char_length((v)::text) > 0) AND (length(c) > 0) AND (round(n, 1) > (abs(id))::numeric) AND (round((id)::double precision) > (0)::double precision)))
--> c30 | CHECK ((((ts AT TIME ZONE 'UTC'::text) < tz) AND (((tz + iv) AT TIME ZONE v) > ts) AND (u <> '00000000-0000-0000-0000-000000000000'::uuid)))
--> c31 | CHECK (b) NOT VALID
--> c32 | CHECK (((tags <@ ARRAY['a'::text, 'b'::text]) AND (ARRAY[(v)::text] <> tags) AND (ARRAY[ARRAY[1, 2], ARRAY[id, id]] IS NULL)))
--> c33 | CHECK (((r > (1)::double precision) AND ((r * (2)::double precision) > f) AND ((small + small) > id) AND ((big % (2)::bigint) = 0) AND ((big & (1)::bigint) = 0) AND ((iv * (2)::double precision) > '01:00:00'::interval) AND ((n / (2)::numeric) > 1.0) AND (mod(big, (2)::bigint) = 0)))
--> t_pkey | PRIMARY KEY (id)
SELECT conname, pg_get_constraintdef(oid, true) FROM pg_constraint WHERE conrelid = 't'::regclass ORDER BY 1;
--> conname name | pg_get_constraintdef text
--> c01 | CHECK (id > 0 AND big > 0 AND small > '-1'::integer AND n > 0::numeric AND f > 0::double precision AND r > 0.5::double precision AND n::double precision < f)
--> c02 | CHECK (v::text = ANY (ARRAY['a'::character varying, 'b'::character varying]::text[]))
--> c03 | CHECK ((s <> ALL (ARRAY['a'::text, 'b'::text])) AND (c = ANY (ARRAY['a'::bpchar, 'b'::bpchar])))
--> c04 | CHECK (id = 1 OR (id = ANY (ARRAY[1, 2])) OR id = big OR id = small OR (big = ANY (ARRAY[1::bigint, 2::bigint])) OR (n = ANY (ARRAY[1::numeric, 2.5])))
--> c05 | CHECK (n >= 1::numeric AND n <= 5::numeric AND (id < 1 OR id > big))
--> c06 | CHECK (length(v::text) >= 1 AND length(v::text) <= 5 OR length(v::text) >= 5 AND length(v::text) <= 1)
--> c07 | CHECK (v::text ~~ 'a%'::text AND s !~~* 'b%'::text AND s ~~ like_escape('a'::text, '!'::text) AND c ~~ 'a'::text)
--> c08 | CHECK (s ~ similar_to_escape('a|b'::text) OR v::text ~* '^a'::text OR NOT b)
--> c09 | CHECK (v::text IS DISTINCT FROM 'a'::text AND NOT id IS DISTINCT FROM big AND s IS NOT NULL)
--> c10 | CHECK ((s IS NULL) = (v IS NOT NULL) AND b IS NOT TRUE AND (id > 1) IS UNKNOWN)
--> c11 | CHECK (\nCASE v\n    WHEN 'a'::text THEN id > 0\n    WHEN s THEN true\n    ELSE NULL::boolean\nEND)
--> c12 | CHECK (\nCASE\n    WHEN b THEN\n    CASE id\n        WHEN 1 THEN 1::numeric\n        ELSE n\n    END\n    ELSE 0::numeric\nEND > 1::numeric OR b)
--> c13 | CHECK (COALESCE(v, 'a'::character varying)::text <> ''::text AND COALESCE(big, 0::bigint)::numeric < GREATEST(id::numeric, n, 1::numeric) AND NULLIF(v::text, ''::text) IS NULL)
--> c14 | CHECK (TRIM(BOTH FROM v) <> ''::text AND TRIM(LEADING 'x'::text FROM s) = TRIM(TRAILING FROM s) AND btrim(v::text) = ltrim(s, 'a'::text))
--> c15 | CHECK (EXTRACT(year FROM d) > 2000::numeric AND EXTRACT(dow FROM ts) < 6::numeric AND date_part('day'::text, ts) = 1::double precision)
--> c16 | CHECK (SUBSTRING(v FROM 1 FOR 2) = SUBSTRING(s FROM 2) AND "substring"(s, 'a.'::text) = "substring"(s, 1, 2) AND SUBSTRING(s FROM 1 FOR 3) = "left"(v::text, 3))
--> c17 | CHECK (POSITION(('@'::text) IN (v)) > 1 AND OVERLAY(s PLACING 'x'::text FROM 1 FOR 2) <> ''::text)
--> c18 | CHECK (d < ts AND d <= tz AND ts < tz AND d > '2020-01-01'::date AND (ts + '1 day'::interval) > ts AND (d + 1) > d AND (tz - ts::timestamp with time zone) > iv AND (d + iv) > d)
--> c19 | CHECK (((id + 1) * 2 - (big - 1) / (3 * id)) > (- id) AND (id - (id - 1)) = (id % 2 + 1) AND (f ^ 2::double precision) > (n * 2::numeric)::double precision)
--> c20 | CHECK (((j ->> 'n'::text)::integer) > 0 AND j ? 'a'::text AND j @> '{"a": 1}'::jsonb AND (j #>> '{a,b}'::text[]) = 'c'::text AND (((j -> 'a'::text) -> 0)::text) <> ''::text)
--> c21 | CHECK ((s = ANY (tags)) AND (v::text = ANY ('{a,b}'::text[])) AND (id <> ALL (ARRAY[1, 2])) AND (v::text = ANY (ARRAY['a'::character varying]::text[])) AND (big = ANY (ns)))
--> c22 | CHECK (tags[1] <> ''::text AND (ns || 1)[2:3] <> '{}'::integer[] AND tags && ARRAY['a'::text] AND cardinality(ns) < 5 AND j['a'::text] IS NULL)
--> c23 | CHECK (id = 1 AND v::text = 'a'::text OR id <> 1 OR big <> 2 OR ((ROW(id, v::text) > ROW(1, 'a'::text))))
--> c24 | CHECK ((s COLLATE "C") > 'a'::text AND v::text < ('b'::text COLLATE "C") AND lower(v::text COLLATE "C") = s)
--> c25 | CHECK (s = v::character varying::text AND id::text = s::character varying(3)::text AND (id + 1)::bigint > n::integer AND id::numeric(4,1) > 0::numeric)
--> c26 | CHECK (twice(id::bigint) > twice(n => 1::bigint, label => v::text) AND num_nonnulls(s, v) = 1 AND jsonb_extract_path_text(j, VARIADIC ARRAY['a'::text, v::text]) = ''::text)
--> c27 | CHECK ((((v::text || id) || c::text) || 'x'::text) <> s AND nm = 'a'::name AND nm <> s AND c = 'a'::bpchar AND c = v::bpchar AND c::text = s AND "Odd One" <> 1)
--> c28 | CHECK (NOT (b OR id > 1) AND NOT (NOT b) AND b AND b AND b OR NOT (b AND b))
--> c29 | CHECK (date(ts) = ts::date AND id::text = ''::text AND char_length(v::text) > 0 AND length(c) > 0 AND round(n, 1) > abs(id)::numeric AND round(id::double precision) > 0::double precision)
--> c30 | CHECK ((ts AT TIME ZONE 'UTC'::text) < tz AND ((tz + iv) AT TIME ZONE v) > ts AND u <> '00000000-0000-0000-0000-000000000000'::uuid)
--> c31 | CHECK (b) NOT VALID
--> c32 | CHECK (tags <@ ARRAY['a'::text, 'b'::text] AND ARRAY[v::text] <> tags AND ARRAY[ARRAY[1, 2], ARRAY[id, id]] IS NULL)
--> c33 | CHECK (r > 1::double precision AND (r * 2::double precision) > f AND (small + small) > id AND (big % 2::bigint) = 0 AND (big & 1::bigint) = 0 AND (iv * 2::double precision) > '01:00:00'::interval AND (n / 2::numeric) > 1.0 AND mod(big, 2::bigint) = 0)
--> t_pkey | PRIMARY KEY (id)

-- Indexes.
CREATE INDEX ON t (trim(s));
--> CREATE INDEX
CREATE INDEX ON t (extract(year FROM d), (id + 1) DESC, lower(v) text_pattern_ops, COALESCE(v, ''));
--> CREATE INDEX
CREATE INDEX ON t ((j ->> 'a'), ((j ->> 'n')::int), (v::text), (ts::date)) INCLUDE (b) WHERE v IN ('a', 'b') AND d IS NULL;
--> CREATE INDEX
CREATE UNIQUE INDEX ON t ((CASE WHEN b THEN 1 END), (tz AT TIME ZONE 'UTC'), (tags[1]), NULLIF(id, 0)) WHERE NOT b;
--> CREATE INDEX
CREATE INDEX ON t (date_trunc('day', ts), substring(v FROM 1 FOR 3), (id IS NULL)) WHERE n BETWEEN 1 AND 2;
--> CREATE INDEX
SELECT pg_get_indexdef(indexrelid), pg_get_indexdef(indexrelid, 0, true), pg_get_expr(indexprs, indrelid), pg_get_expr(indpred, indrelid),
  (SELECT array_agg(attname ORDER BY attnum) FROM pg_attribute WHERE attrelid = indexrelid) FROM pg_index WHERE indrelid = 't'::regclass ORDER BY indexrelid;
--> pg_get_indexdef text | pg_get_indexdef text | pg_get_expr text | pg_get_expr text | array_agg _name
--> CREATE UNIQUE INDEX t_pkey ON public.t USING btree (id) | CREATE UNIQUE INDEX t_pkey ON t USING btree (id) | \N | \N | {id}
--> CREATE INDEX t_btrim_idx ON public.t USING btree (TRIM(BOTH FROM s)) | CREATE INDEX t_btrim_idx ON t USING btree (TRIM(BOTH FROM s)) | TRIM(BOTH FROM s) | \N | {btrim}
--> CREATE INDEX t_extract_expr_lower_coalesce_idx ON public.t USING btree (EXTRACT(year FROM d), ((id + 1)) DESC, lower((v)::text) text_pattern_ops, COALESCE(v, ''::character varying)) | CREATE INDEX t_extract_expr_lower_coalesce_idx ON t USING btree (EXTRACT(year FROM d), (id + 1) DESC, lower(v::text) text_pattern_ops, COALESCE(v, ''::character varying)) | EXTRACT(year FROM d), (id + 1), lower((v)::text), COALESCE(v, ''::character varying) | \N | {extract,expr,lower,coalesce}
--> CREATE INDEX t_expr_int4_v_ts_b_idx ON public.t USING btree (((j ->> 'a'::text)), (((j ->> 'n'::text))::integer), ((v)::text), ((ts)::date)) INCLUDE (b) WHERE (((v)::text = ANY ((ARRAY['a'::character varying, 'b'::character varying])::text[])) AND (d IS NULL)) | CREATE INDEX t_expr_int4_v_ts_b_idx ON t USING btree ((j ->> 'a'::text), ((j ->> 'n'::text)::integer), (v::text), (ts::date)) INCLUDE (b) WHERE (v::text = ANY (ARRAY['a'::character varying, 'b'::character varying]::text[])) AND d IS NULL | (j ->> 'a'::text), ((j ->> 'n'::text))::integer, (v)::text, (ts)::date | (((v)::text = ANY ((ARRAY['a'::character varying, 'b'::character varying])::text[])) AND (d IS NULL)) | {expr,int4,v,ts,b}
--> CREATE UNIQUE INDEX t_case_timezone_tags_nullif_idx ON public.t USING btree ((\nCASE\n    WHEN b THEN 1\n    ELSE NULL::integer\nEND), (tz AT TIME ZONE 'UTC'::text), (tags[1]), NULLIF(id, 0)) WHERE (NOT b) | CREATE UNIQUE INDEX t_case_timezone_tags_nullif_idx ON t USING btree ((\nCASE\n    WHEN b THEN 1\n    ELSE NULL::integer\nEND), (tz AT TIME ZONE 'UTC'::text), (tags[1]), NULLIF(id, 0)) WHERE NOT b | \nCASE\n    WHEN b THEN 1\n    ELSE NULL::integer\nEND, (tz AT TIME ZONE 'UTC'::text), tags[1], NULLIF(id, 0) | (NOT b) | {case,timezone,tags,nullif}
--> CREATE INDEX t_date_trunc_substring_expr_idx ON public.t USING btree (date_trunc('day'::text, ts), SUBSTRING(v FROM 1 FOR 3), ((id IS NULL))) WHERE ((n >= (1)::numeric) AND (n <= (2)::numeric)) | CREATE INDEX t_date_trunc_substring_expr_idx ON t USING btree (date_trunc('day'::text, ts), SUBSTRING(v FROM 1 FOR 3), (id IS NULL)) WHERE n >= 1::numeric AND n <= 2::numeric | date_trunc('day'::text, ts), SUBSTRING(v FROM 1 FOR 3), (id IS NULL) | ((n >= (1)::numeric) AND (n <= (2)::numeric)) | {date_trunc,substring,expr}

-- Views.
CREATE VIEW v01 AS SELECT id, v, 'a' AS lit, NULL AS nothing, 1.5 AS x, -1 AS y, lower(v), id + 1 AS next, 1 FROM t WHERE v = 'a' AND big IN (1, 2);
--> CREATE VIEW
CREATE VIEW v02 AS SELECT CASE WHEN b THEN 'y' END AS first, id, CASE v WHEN 'a' THEN 1 ELSE n END AS k, sum(CASE WHEN b THEN 1 ELSE 0 END) + 1 AS m
  FROM t GROUP BY id ORDER BY k DESC NULLS LAST, 2 ASC NULLS FIRST, count(*) DESC NULLS FIRST LIMIT 10 OFFSET 2;
--> CREATE VIEW
CREATE VIEW v03 AS SELECT date_trunc('day', tz) AS day, id + 1 AS k, count(*), count(DISTINCT v) AS kinds, sum(n) FILTER (WHERE b AND id > 1), avg(id)::numeric(5,1),
  string_agg(v, ',' ORDER BY lower(v), id + 1 DESC) FROM t GROUP BY 1, k, v::text HAVING count(*) > 1 ORDER BY 1, k;
--> CREATE VIEW
CREATE VIEW v04 AS SELECT t.id, o.note, p.total FROM t JOIN o ON o.t_id = t.id AND o.note <> '' LEFT JOIN o p USING (note) CROSS JOIN o q, o r WHERE r.id = q.id;
--> CREATE VIEW
CREATE VIEW v05 AS SELECT a.id FROM t a LEFT JOIN (o JOIN o o2 ON true) ON b FULL JOIN (SELECT 1 AS one) sub ON one = a.id;
--> CREATE VIEW
CREATE VIEW v06 AS SELECT id, (SELECT max(total) FROM o WHERE t_id = t.id) AS top, ARRAY(SELECT note FROM o) AS notes FROM t
  WHERE EXISTS (SELECT 1 FROM o WHERE o.id = t.id) AND v IN (SELECT s FROM t) AND id NOT IN (SELECT id FROM o) OR n > ALL (SELECT id + 1 FROM o)
    OR (id, v) IN (SELECT id, note FROM o) OR (SELECT count(*) FROM t WHERE t.b) > 1;
--> CREATE VIEW
CREATE VIEW v07 AS SELECT id, 'a' AS kind, NULL AS gap FROM t UNION ALL SELECT t_id, note, total FROM o UNION ALL SELECT 1, 'c', NULL ORDER BY id LIMIT 3;
--> CREATE VIEW
CREATE VIEW v08 AS (SELECT id FROM t UNION SELECT id FROM o) INTERSECT (SELECT id FROM t ORDER BY id LIMIT 1) EXCEPT (SELECT 1 UNION ALL SELECT 2);
--> CREATE VIEW
CREATE VIEW v09 AS WITH a AS (SELECT id, v FROM t WHERE b), c (k) AS MATERIALIZED (SELECT id FROM a) SELECT * FROM a JOIN c ON k = id;
--> CREATE VIEW
CREATE VIEW v10 AS WITH RECURSIVE tree AS (SELECT id, 1 AS depth, ''::text AS path FROM t UNION ALL SELECT o.id, depth + 1, 'x' FROM o JOIN tree ON tree.id = o.t_id)
  SELECT * FROM tree;
--> CREATE VIEW
CREATE VIEW v11 AS SELECT DISTINCT ON (v, id + 1) v, row_number() OVER (PARTITION BY lower(v), b ORDER BY id DESC) AS rn, sum(n) OVER w, lag(v, 1) OVER ()
  FROM t WINDOW w AS (ORDER BY tz);
--> CREATE VIEW
CREATE VIEW v12 AS SELECT g, tag, e.key, x.a, k.n FROM generate_series(1, 3) g, t, unnest(t.tags) tag, LATERAL jsonb_each(j) e,
  jsonb_to_record(j) AS x(a int, z text), unnest(ARRAY[1]) WITH ORDINALITY k(val, n);
--> CREATE VIEW
CREATE VIEW v13 AS SELECT * FROM (VALUES (1, 'a'), (2.5, NULL)) x (n) LEFT JOIN LATERAL (SELECT id FROM t WHERE t.n = x.n LIMIT 1) y ON true;
--> CREATE VIEW
CREATE VIEW v14 AS VALUES (1, 'a'), (2, 'b');
--> CREATE VIEW
CREATE VIEW v15 AS SELECT to_jsonb(o) AS whole, json_build_object('a', id, 'b', 'c') AS built, concat(note, ' ', id), ROW(id, note)::text AS r,
  COALESCE(total, 0) AS total, now() - interval '1' day AS since, CURRENT_DATE AS today FROM o;
--> CREATE VIEW
CREATE VIEW v16 (renamed) AS SELECT DISTINCT id, twice(id) FROM (SELECT * FROM (SELECT id FROM t) t WHERE id IN (SELECT id FROM t)) t ORDER BY id;
--> CREATE VIEW
CREATE VIEW v17 AS SELECT id FROM t FOR UPDATE SKIP LOCKED;
--> CREATE VIEW
CREATE VIEW v18 AS SELECT 1 AS one, 'a' AS two ORDER BY 1, 2 LIMIT ALL;
--> CREATE VIEW
CREATE VIEW v19 AS SELECT x.id FROM (SELECT id FROM t UNION SELECT id FROM o ORDER BY 1) x WHERE EXISTS (SELECT FROM unnest(ARRAY[x.id]) e WHERE e > 1);
--> CREATE VIEW
CREATE VIEW v20 AS SELECT c.relname, extract(epoch FROM now()) AS at, trim(relname) AS trimmed FROM pg_class c WHERE c.oid = 't'::regclass AND relkind = 'r';
--> CREATE VIEW
CREATE VIEW v21 AS SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY n), percentile_disc(ARRAY[0.1, 0.9]) WITHIN GROUP (ORDER BY v DESC) FROM t;
--> CREATE VIEW
CREATE VIEW v22 AS SELECT sum(n) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND CURRENT ROW), avg(n) OVER (ORDER BY d RANGE '1 day' PRECEDING),
  count(*) OVER (ORDER BY n RANGE BETWEEN 1 PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE TIES) FROM t;
--> CREATE VIEW
CREATE VIEW v23 AS WITH o AS (SELECT id FROM public.o) SELECT concat(NULL, 'a'), ROW(1, NULL)::text, (d, d) OVERLAPS (d, d), 'a' COLLATE "C" AS c
  FROM o, (SELECT d, 1 AS k, 2 AS k FROM t) twice LIMIT 1 + 1;
--> CREATE VIEW
SELECT relname, pg_get_viewdef(oid) FROM pg_class WHERE relname ~ '^v\d\d$' ORDER BY 1;
--> relname name | pg_get_viewdef text
--> v01 | ' SELECT t.id,\n    t.v,\n    'a'::text AS lit,\n    NULL::text AS nothing,\n    1.5 AS x,\n    '-1'::integer AS y,\n    lower((t.v)::text) AS lower,\n    (t.id + 1) AS next,\n    1 AS "?column?"\n   FROM t\n  WHERE (((t.v)::text = 'a'::text) AND (t.big = ANY (ARRAY[(1)::bigint, (2)::bigint])));'
--> v02 | ' SELECT\n        CASE\n            WHEN t.b THEN 'y'::text\n            ELSE NULL::text\n        END AS first,\n    t.id,\n        CASE t.v\n            WHEN 'a'::text THEN (1)::numeric\n            ELSE t.n\n        END AS k,\n    (sum(\n        CASE\n            WHEN t.b THEN 1\n            ELSE 0\n        END) + 1) AS m\n   FROM t\n  GROUP BY t.id\n  ORDER BY\n        CASE t.v\n            WHEN 'a'::text THEN (1)::numeric\n            ELSE t.n\n        END DESC NULLS LAST, t.id NULLS FIRST, (count(*)) DESC\n OFFSET 2\n LIMIT 10;'
--> v03 | ' SELECT date_trunc('day'::text, t.tz) AS day,\n    (t.id + 1) AS k,\n    count(*) AS count,\n    count(DISTINCT t.v) AS kinds,\n    sum(t.n) FILTER (WHERE (t.b AND (t.id > 1))) AS sum,\n    (avg(t.id))::numeric(5,1) AS avg,\n    string_agg((t.v)::text, ','::text ORDER BY (lower((t.v)::text)), (t.id + 1) DESC) AS string_agg\n   FROM t\n  GROUP BY (date_trunc('day'::text, t.tz)), (t.id + 1), (t.v)::text\n HAVING (count(*) > 1)\n  ORDER BY (date_trunc('day'::text, t.tz)), (t.id + 1);'
--> v04 | ' SELECT t.id,\n    o.note,\n    p.total\n   FROM (((t\n     JOIN o ON (((o.t_id = t.id) AND ((o.note)::text <> ''::text))))\n     LEFT JOIN o p USING (note))\n     CROSS JOIN o q),\n    o r\n  WHERE (r.id = q.id);'
--> v05 | ' SELECT a.id\n   FROM ((t a\n     LEFT JOIN (o\n     JOIN o o2 ON (true)) ON (a.b))\n     FULL JOIN ( SELECT 1 AS one) sub ON ((sub.one = a.id)));'
--> v06 | ' SELECT t.id,\n    ( SELECT max(o.total) AS max\n           FROM o\n          WHERE (o.t_id = t.id)) AS top,\n    ARRAY( SELECT o.note\n           FROM o) AS notes\n   FROM t\n  WHERE (((EXISTS ( SELECT 1\n           FROM o\n          WHERE (o.id = t.id))) AND ((t.v)::text IN ( SELECT t_1.s\n           FROM t t_1)) AND (NOT (t.id IN ( SELECT o.id\n           FROM o)))) OR (t.n > ALL ( SELECT (o.id + 1)\n           FROM o)) OR ((t.id, (t.v)::text) IN ( SELECT o.id,\n            o.note\n           FROM o)) OR (( SELECT count(*) AS count\n           FROM t t_1\n          WHERE t_1.b) > 1));'
--> v07 | ' SELECT t.id,\n    'a'::character varying AS kind,\n    NULL::numeric AS gap\n   FROM t\nUNION ALL\n SELECT o.t_id AS id,\n    o.note AS kind,\n    o.total AS gap\n   FROM o\nUNION ALL\n SELECT 1 AS id,\n    'c'::character varying AS kind,\n    NULL::numeric AS gap\n  ORDER BY 1\n LIMIT 3;'
--> v08 | (\n        (\n                 SELECT t.id\n                   FROM t\n                UNION\n                 SELECT o.id\n                   FROM o\n        ) INTERSECT\n        ( SELECT t.id\n           FROM t\n          ORDER BY t.id\n         LIMIT 1)\n) EXCEPT (\n         SELECT 1 AS id\n        UNION ALL\n         SELECT 2 AS id\n);
--> v09 | ' WITH a AS (\n         SELECT t.id,\n            t.v\n           FROM t\n          WHERE t.b\n        ), c(k) AS MATERIALIZED (\n         SELECT a_1.id\n           FROM a a_1\n        )\n SELECT a.id,\n    a.v,\n    c.k\n   FROM (a\n     JOIN c ON ((c.k = a.id)));'
--> v10 | ' WITH RECURSIVE tree AS (\n         SELECT t.id,\n            1 AS depth,\n            ''::text AS path\n           FROM t\n        UNION ALL\n         SELECT o.id,\n            (tree_1.depth + 1),\n            'x'::text\n           FROM (o\n             JOIN tree tree_1 ON ((tree_1.id = o.t_id)))\n        )\n SELECT tree.id,\n    tree.depth,\n    tree.path\n   FROM tree;'
--> v11 | ' SELECT DISTINCT ON (t.v, (t.id + 1)) t.v,\n    row_number() OVER (PARTITION BY (lower((t.v)::text)), t.b ORDER BY t.id DESC) AS rn,\n    sum(t.n) OVER w AS sum,\n    lag(t.v, 1) OVER () AS lag\n   FROM t\n  WINDOW w AS (ORDER BY t.tz);'
--> v12 | ' SELECT g.g,\n    tag.tag,\n    e.key,\n    x.a,\n    k.n\n   FROM generate_series(1, 3) g(g),\n    t,\n    LATERAL unnest(t.tags) tag(tag),\n    LATERAL jsonb_each(t.j) e(key, value),\n    LATERAL jsonb_to_record(t.j) x(a integer, z text),\n    unnest(ARRAY[1]) WITH ORDINALITY k(val, n);'
--> v13 | ' SELECT x.n,\n    x.column2,\n    y.id\n   FROM (( VALUES (1,'a'::text), (2.5,NULL::text)) x(n, column2)\n     LEFT JOIN LATERAL ( SELECT t.id\n           FROM t\n          WHERE (t.n = x.n)\n         LIMIT 1) y ON (true));'
--> v14 | ' VALUES (1,'a'::text), (2,'b'::text);'
--> v15 | ' SELECT to_jsonb(o.*) AS whole,\n    json_build_object('a', o.id, 'b', 'c') AS built,\n    concat(o.note, ' ', o.id) AS concat,\n    (ROW(o.id, o.note))::text AS r,\n    COALESCE(o.total, (0)::numeric) AS total,\n    (now() - '1 day'::interval day) AS since,\n    CURRENT_DATE AS today\n   FROM o;'
--> v16 | ' SELECT DISTINCT t.id AS renamed,\n    twice((t.id)::bigint) AS twice\n   FROM ( SELECT t_1.id\n           FROM ( SELECT t_2.id\n                   FROM t t_2) t_1\n          WHERE (t_1.id IN ( SELECT t_2.id\n                   FROM t t_2))) t\n  ORDER BY t.id;'
--> v17 | ' SELECT t.id\n   FROM t\n FOR UPDATE OF t SKIP LOCKED;'
--> v18 | ' SELECT 1 AS one,\n    'a'::text AS two\n  ORDER BY 1::integer, 'a'::text\n LIMIT ALL;'
--> v19 | ' SELECT x.id\n   FROM ( SELECT t.id\n           FROM t\n        UNION\n         SELECT o.id\n           FROM o\n  ORDER BY 1) x\n  WHERE (EXISTS ( SELECT\n           FROM unnest(ARRAY[x.id]) e(e)\n          WHERE (e.e > 1)));'
--> v20 | ' SELECT c.relname,\n    EXTRACT(epoch FROM now()) AS at,\n    TRIM(BOTH FROM c.relname) AS trimmed\n   FROM pg_class c\n  WHERE ((c.oid = ('t'::regclass)::oid) AND (c.relkind = 'r'::"char"));'
--> v21 | ' SELECT percentile_cont((0.5)::double precision) WITHIN GROUP (ORDER BY ((t.n)::double precision)) AS percentile_cont,\n    percentile_disc((ARRAY[0.1, 0.9])::double precision[]) WITHIN GROUP (ORDER BY t.v DESC) AS percentile_disc\n   FROM t;'
--> v22 | ' SELECT sum(t.n) OVER (ORDER BY t.id ROWS BETWEEN 2 PRECEDING AND CURRENT ROW) AS sum,\n    avg(t.n) OVER (ORDER BY t.d RANGE '1 day'::interval PRECEDING) AS avg,\n    count(*) OVER (ORDER BY t.n RANGE BETWEEN 1 PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE TIES) AS count\n   FROM t;'
--> v23 | ' WITH o AS (\n         SELECT o_1.id\n           FROM public.o o_1\n        )\n SELECT concat(NULL::unknown, 'a') AS concat,\n    (ROW(1, NULL::unknown))::text AS "row",\n    ((twice.d, twice.d) OVERLAPS (twice.d, twice.d)) AS "overlaps",\n    ('a'::text COLLATE "C") AS c\n   FROM o,\n    ( SELECT t.d,\n            1 AS k,\n            2 AS k\n           FROM t) twice(d, k, k_1)\n LIMIT (1 + 1);'
SELECT relname, pg_get_viewdef(oid, true) FROM pg_class WHERE relname ~ '^v\d\d$' ORDER BY 1;
--> relname name | pg_get_viewdef text
--> v01 | ' SELECT t.id,\n    t.v,\n    'a'::text AS lit,\n    NULL::text AS nothing,\n    1.5 AS x,\n    '-1'::integer AS y,\n    lower(t.v::text) AS lower,\n    t.id + 1 AS next,\n    1 AS "?column?"\n   FROM t\n  WHERE t.v::text = 'a'::text AND (t.big = ANY (ARRAY[1::bigint, 2::bigint]));'
--> v02 | ' SELECT\n        CASE\n            WHEN t.b THEN 'y'::text\n            ELSE NULL::text\n        END AS first,\n    t.id,\n        CASE t.v\n            WHEN 'a'::text THEN 1::numeric\n            ELSE t.n\n        END AS k,\n    sum(\n        CASE\n            WHEN t.b THEN 1\n            ELSE 0\n        END) + 1 AS m\n   FROM t\n  GROUP BY t.id\n  ORDER BY (\n        CASE t.v\n            WHEN 'a'::text THEN 1::numeric\n            ELSE t.n\n        END) DESC NULLS LAST, t.id NULLS FIRST, (count(*)) DESC\n OFFSET 2\n LIMIT 10;'
--> v03 | ' SELECT date_trunc('day'::text, t.tz) AS day,\n    t.id + 1 AS k,\n    count(*) AS count,\n    count(DISTINCT t.v) AS kinds,\n    sum(t.n) FILTER (WHERE t.b AND t.id > 1) AS sum,\n    avg(t.id)::numeric(5,1) AS avg,\n    string_agg(t.v::text, ','::text ORDER BY (lower(t.v::text)), (t.id + 1) DESC) AS string_agg\n   FROM t\n  GROUP BY (date_trunc('day'::text, t.tz)), (t.id + 1), (t.v::text)\n HAVING count(*) > 1\n  ORDER BY (date_trunc('day'::text, t.tz)), (t.id + 1);'
--> v04 | ' SELECT t.id,\n    o.note,\n    p.total\n   FROM t\n     JOIN o ON o.t_id = t.id AND o.note::text <> ''::text\n     LEFT JOIN o p USING (note)\n     CROSS JOIN o q,\n    o r\n  WHERE r.id = q.id;'
--> v05 | ' SELECT a.id\n   FROM t a\n     LEFT JOIN (o\n     JOIN o o2 ON true) ON a.b\n     FULL JOIN ( SELECT 1 AS one) sub ON sub.one = a.id;'
--> v06 | ' SELECT t.id,\n    ( SELECT max(o.total) AS max\n           FROM o\n          WHERE o.t_id = t.id) AS top,\n    ARRAY( SELECT o.note\n           FROM o) AS notes\n   FROM t\n  WHERE (EXISTS ( SELECT 1\n           FROM o\n          WHERE o.id = t.id)) AND (t.v::text IN ( SELECT t_1.s\n           FROM t t_1)) AND NOT (t.id IN ( SELECT o.id\n           FROM o)) OR (t.n > ALL ( SELECT o.id + 1\n           FROM o)) OR ((t.id, t.v::text) IN ( SELECT o.id,\n            o.note\n           FROM o)) OR (( SELECT count(*) AS count\n           FROM t t_1\n          WHERE t_1.b)) > 1;'
--> v07 | ' SELECT t.id,\n    'a'::character varying AS kind,\n    NULL::numeric AS gap\n   FROM t\nUNION ALL\n SELECT o.t_id AS id,\n    o.note AS kind,\n    o.total AS gap\n   FROM o\nUNION ALL\n SELECT 1 AS id,\n    'c'::character varying AS kind,\n    NULL::numeric AS gap\n  ORDER BY 1\n LIMIT 3;'
--> v08 | (\n        (\n                 SELECT t.id\n                   FROM t\n                UNION\n                 SELECT o.id\n                   FROM o\n        ) INTERSECT\n        ( SELECT t.id\n           FROM t\n          ORDER BY t.id\n         LIMIT 1)\n) EXCEPT (\n         SELECT 1 AS id\n        UNION ALL\n         SELECT 2 AS id\n);
--> v09 | ' WITH a AS (\n         SELECT t.id,\n            t.v\n           FROM t\n          WHERE t.b\n        ), c(k) AS MATERIALIZED (\n         SELECT a_1.id\n           FROM a a_1\n        )\n SELECT a.id,\n    a.v,\n    c.k\n   FROM a\n     JOIN c ON c.k = a.id;'
--> v10 | ' WITH RECURSIVE tree AS (\n         SELECT t.id,\n            1 AS depth,\n            ''::text AS path\n           FROM t\n        UNION ALL\n         SELECT o.id,\n            tree_1.depth + 1,\n            'x'::text\n           FROM o\n             JOIN tree tree_1 ON tree_1.id = o.t_id\n        )\n SELECT tree.id,\n    tree.depth,\n    tree.path\n   FROM tree;'
--> v11 | ' SELECT DISTINCT ON (t.v, (t.id + 1)) t.v,\n    row_number() OVER (PARTITION BY (lower(t.v::text)), t.b ORDER BY t.id DESC) AS rn,\n    sum(t.n) OVER w AS sum,\n    lag(t.v, 1) OVER () AS lag\n   FROM t\n  WINDOW w AS (ORDER BY t.tz);'
--> v12 | ' SELECT g.g,\n    tag.tag,\n    e.key,\n    x.a,\n    k.n\n   FROM generate_series(1, 3) g(g),\n    t,\n    LATERAL unnest(t.tags) tag(tag),\n    LATERAL jsonb_each(t.j) e(key, value),\n    LATERAL jsonb_to_record(t.j) x(a integer, z text),\n    unnest(ARRAY[1]) WITH ORDINALITY k(val, n);'
--> v13 | ' SELECT x.n,\n    x.column2,\n    y.id\n   FROM ( VALUES (1,'a'::text), (2.5,NULL::text)) x(n, column2)\n     LEFT JOIN LATERAL ( SELECT t.id\n           FROM t\n          WHERE t.n = x.n\n         LIMIT 1) y ON true;'
--> v14 | ' VALUES (1,'a'::text), (2,'b'::text);'
--> v15 | ' SELECT to_jsonb(o.*) AS whole,\n    json_build_object('a', o.id, 'b', 'c') AS built,\n    concat(o.note, ' ', o.id) AS concat,\n    ROW(o.id, o.note)::text AS r,\n    COALESCE(o.total, 0::numeric) AS total,\n    now() - '1 day'::interval day AS since,\n    CURRENT_DATE AS today\n   FROM o;'
--> v16 | ' SELECT DISTINCT t.id AS renamed,\n    twice(t.id::bigint) AS twice\n   FROM ( SELECT t_1.id\n           FROM ( SELECT t_2.id\n                   FROM t t_2) t_1\n          WHERE (t_1.id IN ( SELECT t_2.id\n                   FROM t t_2))) t\n  ORDER BY t.id;'
--> v17 | ' SELECT t.id\n   FROM t\n FOR UPDATE OF t SKIP LOCKED;'
--> v18 | ' SELECT 1 AS one,\n    'a'::text AS two\n  ORDER BY 1::integer, 'a'::text\n LIMIT ALL;'
--> v19 | ' SELECT x.id\n   FROM ( SELECT t.id\n           FROM t\n        UNION\n         SELECT o.id\n           FROM o\n  ORDER BY 1) x\n  WHERE (EXISTS ( SELECT\n           FROM unnest(ARRAY[x.id]) e(e)\n          WHERE e.e > 1));'
--> v20 | ' SELECT c.relname,\n    EXTRACT(epoch FROM now()) AS at,\n    TRIM(BOTH FROM c.relname) AS trimmed\n   FROM pg_class c\n  WHERE c.oid = 't'::regclass::oid AND c.relkind = 'r'::"char";'
--> v21 | ' SELECT percentile_cont(0.5::double precision) WITHIN GROUP (ORDER BY (t.n::double precision)) AS percentile_cont,\n    percentile_disc(ARRAY[0.1, 0.9]::double precision[]) WITHIN GROUP (ORDER BY t.v DESC) AS percentile_disc\n   FROM t;'
--> v22 | ' SELECT sum(t.n) OVER (ORDER BY t.id ROWS BETWEEN 2 PRECEDING AND CURRENT ROW) AS sum,\n    avg(t.n) OVER (ORDER BY t.d RANGE '1 day'::interval PRECEDING) AS avg,\n    count(*) OVER (ORDER BY t.n RANGE BETWEEN 1 PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE TIES) AS count\n   FROM t;'
--> v23 | ' WITH o AS (\n         SELECT o_1.id\n           FROM public.o o_1\n        )\n SELECT concat(NULL::unknown, 'a') AS concat,\n    ROW(1, NULL::unknown)::text AS "row",\n    ((twice.d, twice.d) OVERLAPS (twice.d, twice.d)) AS "overlaps",\n    'a'::text COLLATE "C" AS c\n   FROM o,\n    ( SELECT t.d,\n            1 AS k,\n            2 AS k\n           FROM t) twice(d, k, k_1)\n LIMIT (1 + 1);'

-- Enums and domains.
CREATE TYPE mood AS ENUM ('sad', 'glad');
--> CREATE TYPE
CREATE DOMAIN code AS varchar(9) DEFAULT 'none' CHECK (trim(VALUE) <> '' AND VALUE NOT IN ('a', 'b') AND length(VALUE) BETWEEN 1 AND 5);
--> CREATE DOMAIN
CREATE DOMAIN positive AS int CHECK (VALUE > 0);
--> CREATE DOMAIN
CREATE TABLE own (m mood DEFAULT 'sad' CHECK (m IN ('sad', 'glad') AND m::text <> '' AND m > 'sad'), ms mood[] DEFAULT ARRAY['sad']::mood[],
  k code DEFAULT 'a' CHECK (k <> 'x' AND lower(k) = 'y'::code AND k IN ('c', 'd')), p positive DEFAULT 1 CHECK (p + 1 > 2::positive AND COALESCE(p, 0) > 0));
--> CREATE TABLE
CREATE VIEW owned AS SELECT CASE m WHEN 'sad' THEN k ELSE 'z' END AS a, COALESCE(m, 'glad') AS b, own AS whole, 'glad'::mood AS e FROM own WHERE m = ANY (ms);
--> CREATE VIEW
SELECT conname, pg_get_constraintdef(oid), pg_get_constraintdef(oid, true) FROM pg_constraint WHERE conname ~ '^(own|code|positive)_' ORDER BY 1;
--> conname name | pg_get_constraintdef text | pg_get_constraintdef text
--> code_check | CHECK (((TRIM(BOTH FROM VALUE) <> ''::text) AND ((VALUE)::text <> ALL ((ARRAY['a'::character varying, 'b'::character varying])::text[])) AND ((length((VALUE)::text) >= 1) AND (length((VALUE)::text) <= 5)))) | CHECK (TRIM(BOTH FROM VALUE) <> ''::text AND (VALUE::text <> ALL (ARRAY['a'::character varying, 'b'::character varying]::text[])) AND length(VALUE::text) >= 1 AND length(VALUE::text) <= 5)
--> own_k_check | CHECK ((((k)::text <> 'x'::text) AND (lower((k)::text) = (('y'::character varying)::code)::text) AND ((k)::text = ANY ((ARRAY['c'::character varying, 'd'::character varying])::text[])))) | CHECK (k::text <> 'x'::text AND lower(k::text) = 'y'::character varying::code::text AND (k::text = ANY (ARRAY['c'::character varying, 'd'::character varying]::text[])))
--> own_m_check | CHECK (((m = ANY (ARRAY['sad'::mood, 'glad'::mood])) AND ((m)::text <> ''::text) AND (m > 'sad'::mood))) | CHECK ((m = ANY (ARRAY['sad'::mood, 'glad'::mood])) AND m::text <> ''::text AND m > 'sad'::mood)
--> own_p_check | CHECK (((((p)::integer + 1) > ((2)::positive)::integer) AND (COALESCE((p)::integer, 0) > 0))) | CHECK ((p::integer + 1) > 2::positive::integer AND COALESCE(p::integer, 0) > 0)
--> positive_check | CHECK ((VALUE > 0)) | CHECK (VALUE > 0)
SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = 'own'::regclass ORDER BY adnum;
--> pg_get_expr text
--> 'sad'::mood
--> ARRAY['sad'::mood]
--> 'a'::character varying
--> 1
ALTER TYPE mood RENAME VALUE 'sad' TO 'blue';
--> ALTER TYPE
SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname = 'own_m_check';
--> pg_get_constraintdef text
--> CHECK (((m = ANY (ARRAY['blue'::mood, 'glad'::mood])) AND ((m)::text <> ''::text) AND (m > 'blue'::mood)))
SELECT pg_get_viewdef('owned');
--> pg_get_viewdef text
--> ' SELECT\n        CASE own.m\n            WHEN 'blue'::mood THEN (own.k)::character varying\n            ELSE 'z'::character varying\n        END AS a,\n    COALESCE(own.m, 'glad'::mood) AS b,\n    own.*::own AS whole,\n    'glad'::mood AS e\n   FROM own\n  WHERE (own.m = ANY (own.ms));'

-- A rename keeps the spelling.
ALTER TABLE t RENAME v TO w;
--> ALTER TABLE
ALTER FUNCTION twice RENAME TO doubled;
--> ALTER FUNCTION
SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE conname IN ('c02', 'c11', 'c14', 'c21', 'c26') ORDER BY 1;
--> conname name | pg_get_constraintdef text
--> c02 | CHECK (((w)::text = ANY ((ARRAY['a'::character varying, 'b'::character varying])::text[])))
--> c11 | CHECK (\nCASE w\n    WHEN 'a'::text THEN (id > 0)\n    WHEN s THEN true\n    ELSE NULL::boolean\nEND)
--> c14 | CHECK (((TRIM(BOTH FROM w) <> ''::text) AND (TRIM(LEADING 'x'::text FROM s) = TRIM(TRAILING FROM s)) AND (btrim((w)::text) = ltrim(s, 'a'::text))))
--> c21 | CHECK (((s = ANY (tags)) AND ((w)::text = ANY ('{a,b}'::text[])) AND (id <> ALL (ARRAY[1, 2])) AND ((w)::text = ANY ((ARRAY['a'::character varying])::text[])) AND (big = ANY (ns))))
--> c26 | CHECK (((doubled((id)::bigint) > doubled(n => (1)::bigint, label => (w)::text)) AND (num_nonnulls(s, w) = 1) AND (jsonb_extract_path_text(j, VARIADIC ARRAY['a'::text, (w)::text]) = ''::text)))
SELECT pg_get_viewdef('v03');
--> pg_get_viewdef text
--> ' SELECT date_trunc('day'::text, t.tz) AS day,\n    (t.id + 1) AS k,\n    count(*) AS count,\n    count(DISTINCT t.w) AS kinds,\n    sum(t.n) FILTER (WHERE (t.b AND (t.id > 1))) AS sum,\n    (avg(t.id))::numeric(5,1) AS avg,\n    string_agg((t.w)::text, ','::text ORDER BY (lower((t.w)::text)), (t.id + 1) DESC) AS string_agg\n   FROM t\n  GROUP BY (date_trunc('day'::text, t.tz)), (t.id + 1), (t.w)::text\n HAVING (count(*) > 1)\n  ORDER BY (date_trunc('day'::text, t.tz)), (t.id + 1);'
