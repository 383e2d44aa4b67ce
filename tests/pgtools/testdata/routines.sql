CREATE TABLE items (id int PRIMARY KEY, name text);
CREATE FUNCTION twice(n int) RETURNS int LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE COST 5 AS $$
BEGIN
    RETURN 2 * n; -- it's $1
END $$;
CREATE FUNCTION split(OUT head text, whole text, INOUT n int DEFAULT 1) LANGUAGE plpgsql AS $body$ BEGIN head := left(whole, n) || $$.$$; END $body$;
CREATE FUNCTION named(pattern text) RETURNS SETOF items LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 10
    SET search_path = public, pg_temp SET timezone = 'Asia/Tokyo' AS 'DECLARE r items; BEGIN FOR r IN SELECT * FROM items WHERE name LIKE pattern LOOP RETURN NEXT r; END LOOP; END';
CREATE FUNCTION pairs(OUT a int, OUT b int) RETURNS SETOF record LANGUAGE sql SECURITY DEFINER SET search_path = '' AS 'SELECT 1, 2';
CREATE FUNCTION stamp() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
CREATE PROCEDURE add(new_name text, OUT new_id int) LANGUAGE plpgsql SET app.reason TO 'a test' AS $$
BEGIN INSERT INTO items SELECT count(*) + 1, new_name FROM items RETURNING id INTO new_id; END $$;
COMMENT ON PROCEDURE add IS 'adds an item';
CREATE TABLE doubled (n int DEFAULT twice(2) CHECK (twice(n) < 100));
CREATE VIEW listed AS SELECT i.id, i.name FROM named('%') i;
INSERT INTO doubled DEFAULT VALUES;
CALL add('one', NULL);
