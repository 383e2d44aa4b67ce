-- The types that parameters take from where they stand.
CREATE EXTENSION vector;
--> CREATE EXTENSION
CREATE TABLE t (id int PRIMARY KEY, a int8, s varchar(5), n numeric(5,2), f float4, j jsonb, arr int[], c char(3), ts timestamptz, u uuid, b bool, v vector(2), d date, iv interval);
--> CREATE TABLE
PREPARE p01 AS SELECT $1;
--> PREPARE
PREPARE p02 AS SELECT $1 + 1, $2 || 'a', $3::int + $4, $5 = ANY ($6);
--> PREPARE
PREPARE p03 AS SELECT * FROM t WHERE id = ANY ($1) AND s = $2 AND n > $3 AND f < $4 AND c = $5 LIMIT $6 OFFSET $7;
--> PREPARE
PREPARE p04 AS INSERT INTO t VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12), ($13, $1, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12);
--> PREPARE
PREPARE p05 AS INSERT INTO t (id, j, v) SELECT $1, $2, $3;
--> PREPARE
PREPARE p06 AS SELECT 1 - (v <=> $1) > $2, j -> $3, j ->> $4 = $5, j @> $6, j ? $7, j ?| $8, j @@ $9, j #>> $10 FROM t;
--> PREPARE
PREPARE p07 AS SELECT coalesce($1, id), CASE WHEN $2 THEN $3 ELSE n END, nullif($4, s), greatest($5, f), ARRAY[$6, id], arr[$7], arr || $8 FROM t;
--> PREPARE
PREPARE p08 AS SELECT * FROM t WHERE id IN ($1, $2) AND s IN ($3) AND s IN ($4, $5) AND ts BETWEEN $6 AND $7 AND s LIKE $8 AND (id, a) > ($9, $10);
--> PREPARE
PREPARE p10 AS SELECT * FROM t WHERE id = $1 OR $1 IS NULL;
--> PREPARE
PREPARE p11 AS SELECT * FROM t WHERE id = $1 AND s = $1;
--> ERROR 42883
PREPARE p14 AS SELECT * FROM (VALUES ($1, $2), (1, $3)) v;
--> PREPARE
PREPARE p15 AS SELECT $1 UNION SELECT 1;
--> PREPARE
PREPARE p16 AS UPDATE t SET a = a + $1, s = $2, ts = now() - $3, d = d + $4::int WHERE u = $5 RETURNING $6;
--> ERROR 42804
PREPARE p17 AS SELECT * FROM unnest($1::int[], $2::vector[]) u(a, b) ORDER BY $3;
--> PREPARE
PREPARE p18 AS SELECT substring($1 FROM $2), round($3), length($4), lower($5), jsonb_path_match(j, $6, $7), to_timestamp($8), date_trunc($9, ts), set_config($10, $11, $12), pg_advisory_xact_lock($13) FROM t;
--> PREPARE
PREPARE p19 AS SELECT $1 = $2, $3 < 1.5, -$4::int, NOT $5, $6 * iv, $7 * f FROM t;
--> PREPARE
PREPARE p20 AS SELECT $1 + $2;
--> ERROR 42725
PREPARE p22 AS INSERT INTO t (id, s) VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET s = $2 WHERE t.a > $3;
--> PREPARE
PREPARE p24 AS SELECT ROW($1, 1);
--> ERROR 42P18
PREPARE p25 AS SELECT id + $1, count(*) FROM t GROUP BY id + $1;
--> PREPARE
PREPARE p26 AS SELECT CAST($1 AS vector(2)), $2::text::int, CAST($3 AS varchar(3)), ARRAY[$4]::int[], $5::int[][1];
--> PREPARE
PREPARE p28 AS WITH q AS (SELECT $1 AS x) SELECT x FROM q WHERE x = 'a';
--> PREPARE
PREPARE p29 AS SELECT * FROM t WHERE s = $1 AND lower(s) = $1;
--> PREPARE
SELECT name, parameter_types FROM pg_prepared_statements;
--> name text | parameter_types _regtype
--> p01 | {text}
--> p02 | {integer,text,integer,integer,text,text[]}
--> p03 | {integer[],text,numeric,real,character,bigint,bigint}
--> p04 | {integer,bigint,"character varying",numeric,real,jsonb,integer[],character,"timestamp with time zone",uuid,boolean,vector,integer}
--> p05 | {integer,jsonb,vector}
--> p06 | {vector,"double precision",text,text,text,jsonb,text,text[],jsonpath,text[]}
--> p07 | {integer,boolean,numeric,text,real,integer,integer,integer[]}
--> p08 | {integer,integer,text,"character varying","character varying","timestamp with time zone","timestamp with time zone",text,integer,bigint}
--> p10 | {integer}
--> p14 | {integer,text,text}
--> p15 | {integer}
--> p17 | {integer[],vector[],text}
--> p18 | {text,text,"double precision",text,text,jsonpath,jsonb,"double precision",text,text,text,boolean,bigint}
--> p19 | {text,text,numeric,integer,boolean,"double precision",real}
--> p22 | {integer,"character varying",bigint}
--> p25 | {integer}
--> p26 | {vector,text,"character varying",integer,integer[]}
--> p28 | {text}
--> p29 | {text}
