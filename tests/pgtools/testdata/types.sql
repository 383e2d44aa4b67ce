CREATE SCHEMA app;
CREATE EXTENSION citext;
CREATE TYPE mood AS ENUM ('sad', 'happy');
ALTER TYPE mood ADD VALUE 'it''s ok' BEFORE 'happy';
COMMENT ON TYPE mood IS 'How one feels';
CREATE TYPE app."Size" AS ENUM ('S', 'M');
CREATE TYPE nothing AS ENUM ();

CREATE FUNCTION app.is_even(int) RETURNS bool LANGUAGE sql IMMUTABLE AS 'SELECT $1 % 2 = 0';
CREATE DOMAIN positive AS int NOT NULL DEFAULT 2 CHECK (VALUE > 0);
CREATE DOMAIN app.even AS positive CONSTRAINT parity CHECK (app.is_even(VALUE));
CREATE DOMAIN code AS varchar(3) COLLATE "C" CHECK (VALUE <> '');
CREATE DOMAIN email AS citext CHECK (VALUE ~ '@');
CREATE DOMAIN good AS mood DEFAULT 'happy' CHECK (VALUE > 'sad');
CREATE DOMAIN sizes AS app."Size"[];
COMMENT ON DOMAIN code IS 'Three letters';
COMMENT ON CONSTRAINT parity ON DOMAIN app.even IS 'No odd ones';

CREATE TABLE person (
	id positive PRIMARY KEY,
	shoes app.even,
	country code,
	address email UNIQUE,
	nick citext DEFAULT 'Anon',
	feels mood NOT NULL DEFAULT 'sad',
	best good,
	wears app."Size"[] DEFAULT '{S}',
	owns sizes,
	codes code[],
	CHECK (feels <> 'sad' OR id < 100)
);
CREATE INDEX ON person (feels) WHERE feels <> 'happy';
CREATE INDEX ON person (nick citext_pattern_ops);
CREATE INDEX ON person (lower(country));
INSERT INTO person VALUES (1, 4, 'no', 'Ann@Example.com', 'Ann', 'it''s ok', DEFAULT, '{M,S}', '{M}', '{a,b}'), (2, 2, 'se', NULL, DEFAULT, DEFAULT, NULL, DEFAULT, NULL, NULL);
ALTER DOMAIN code ADD CONSTRAINT lately CHECK (VALUE <> 'se') NOT VALID;

CREATE FUNCTION greet(p person, m mood DEFAULT 'happy') RETURNS text LANGUAGE sql AS 'SELECT p.nick || '' is '' || m';
CREATE FUNCTION app.feeling(mood) RETURNS SETOF person LANGUAGE sql STABLE AS 'SELECT * FROM public.person WHERE feels = $1';
CREATE VIEW greeted AS SELECT p AS whole, greet(p.*) AS greeting, 'M'::app."Size" AS size FROM person p WHERE feels = 'sad';
CREATE VIEW sad AS SELECT f.id FROM app.feeling('sad') f;
