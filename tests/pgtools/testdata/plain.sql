CREATE SCHEMA app;
COMMENT ON SCHEMA app IS 'the application';
CREATE FUNCTION app.slug(title text, separator text DEFAULT '-') RETURNS text LANGUAGE sql IMMUTABLE STRICT
    AS $$ SELECT replace(lower(title), ' ', separator) $$;
CREATE TABLE app.authors (
    id int GENERATED ALWAYS AS IDENTITY (START WITH 10) PRIMARY KEY,
    name varchar(40) NOT NULL UNIQUE,
    gone int,
    born date CHECK (born > '1800-01-01'),
    tags text[] DEFAULT '{}',
    key uuid DEFAULT gen_random_uuid()
);
ALTER TABLE app.authors DROP COLUMN gone;
CREATE TABLE books (
    id bigserial PRIMARY KEY,
    author int REFERENCES app.authors ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED,
    "Title" text DEFAULT 'it''s untitled',
    price numeric(10, 2) DEFAULT 0 CONSTRAINT sensible CHECK (price >= 0 AND price < 1000),
    doubled numeric GENERATED ALWAYS AS (price * 2) STORED,
    state text CHECK (state IN ('new', 'used')),
    meta jsonb,
    cover bytea,
    weight real,
    reading interval,
    added timestamptz(3) DEFAULT now(),
    UNIQUE (author, "Title")
) WITH (fillfactor = 90);
ALTER TABLE books ALTER cover SET STORAGE EXTERNAL;
CREATE TABLE "odd ""name""" ("select" bool NOT NULL DEFAULT false, book bigint);
ALTER TABLE "odd ""name""" ADD FOREIGN KEY (book) REFERENCES books ON UPDATE SET NULL NOT VALID;
CREATE TABLE app.stock (
    size varchar(2) CHECK (size IN ('S', 'M')),
    n int CHECK (n IS NULL OR NOT (n + 1) * 2 > 9 - (n - 1) AND (n % 2 = 0 OR n::text LIKE '1%' OR -n <> ALL ('{1}')))
);
CREATE INDEX ON books USING gin (meta jsonb_path_ops);
CREATE INDEX ON app.authors USING gin (tags);
CREATE INDEX by_title ON books (lower("Title") DESC NULLS LAST, price) INCLUDE (added);
CREATE UNIQUE INDEX by_isbn ON books ((meta ->> 'isbn')) WHERE price > 1;
CREATE INDEX by_slug ON books (app.slug("Title", '_') text_pattern_ops);
CREATE VIEW cheap AS SELECT b.id, b."Title", a.name FROM books b JOIN app.authors a ON a.id = b.author WHERE b.price < 10;
CREATE VIEW all_cheap AS SELECT name, count(*) AS books FROM cheap GROUP BY name ORDER BY 2 DESC LIMIT 3;
CREATE SEQUENCE app.counter AS smallint START 5 INCREMENT 2 CYCLE;
CREATE FUNCTION books_by(who int) RETURNS SETOF books LANGUAGE sql STABLE AS 'SELECT * FROM public.books WHERE author = who';
COMMENT ON TABLE books IS 'things to read';
COMMENT ON COLUMN books.price IS 'it''s money';
COMMENT ON INDEX by_title IS 'for browsing';
COMMENT ON CONSTRAINT sensible ON books IS 'no typos';
COMMENT ON VIEW cheap IS 'bargains';
COMMENT ON FUNCTION app.slug IS 'for URLs';

INSERT INTO app.authors (name, born, tags) VALUES ('Åsa', '1901-02-03', '{a,"b c",NULL}'), (E'tab\t\\.', NULL, DEFAULT);
INSERT INTO books (author, "Title", price, state, meta, cover, weight, reading) VALUES
    (10, E'two\nlines', 9.99, 'new', '{"isbn": "1", "n": [1.50, null]}', '\x00ff', 0.1, '1 day 02:03:04.5'),
    (11, '', 20, NULL, NULL, '', 'NaN', NULL);
INSERT INTO "odd ""name""" VALUES (true, 1);
SELECT nextval('app.counter');
