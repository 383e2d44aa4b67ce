CREATE EXTENSION IF NOT EXISTS vector;
CREATE TYPE status AS ENUM ('draft', 'live');
CREATE DOMAIN price AS numeric(8, 2) CHECK (VALUE > 0);
CREATE SEQUENCE tickets;

CREATE TABLE items (
    id serial PRIMARY KEY,
    status status NOT NULL DEFAULT 'draft',
    price price,
    edits int NOT NULL DEFAULT 0,
    embedding vector(3)
);

CREATE FUNCTION count_edit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.edits := OLD.edits + 1;
    RETURN NEW;
END $$;

CREATE TRIGGER count_edit BEFORE UPDATE ON items FOR EACH ROW EXECUTE FUNCTION count_edit();

CREATE PROCEDURE stock(n int) LANGUAGE sql AS $$
    INSERT INTO items (embedding) SELECT ARRAY[i, 0, 1]::vector FROM generate_series(1, n) i
$$;
CALL stock(50);

CREATE MATERIALIZED VIEW totals AS SELECT status, count(*) FROM items GROUP BY status;
