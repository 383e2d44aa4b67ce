import os

import pytest


@pytest.fixture(scope="session")
def url():
    return os.environ["DATABASE_URL"]


@pytest.fixture
def conn(url):
    """A connection of psycopg's. When the test ends, the schema is emptied."""
    import psycopg

    with psycopg.connect(url, autocommit=True) as conn:
        yield conn
        conn.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")


@pytest.fixture
def items(conn):
    """Makes the tables that the shells and data frames read."""
    conn.execute("""
        CREATE EXTENSION vector;
        CREATE TABLE shops (id int PRIMARY KEY, name varchar(40) NOT NULL UNIQUE);
        CREATE TABLE items (
            id serial PRIMARY KEY, shop int REFERENCES shops, price numeric(8, 2) DEFAULT 1.5 CHECK (price > 0),
            created timestamptz DEFAULT '2024-02-29 01:02:03+00', tags text[] DEFAULT '{a,b}', embedding vector(3));
        CREATE INDEX ON items USING hnsw (embedding vector_l2_ops);
        COMMENT ON TABLE items IS 'For sale';
        INSERT INTO shops VALUES (1, 'corner');
        INSERT INTO items (shop, embedding) SELECT 1, ARRAY[i, 0, 1]::vector FROM generate_series(1, 50) i""")


@pytest.fixture
def routines(conn, items):
    """Adds an object of each other kind that a shell lists."""
    conn.execute("""
        CREATE TYPE status AS ENUM ('draft', 'live');
        CREATE DOMAIN positive AS int CHECK (VALUE > 0);
        CREATE VIEW cheap AS SELECT id FROM items WHERE price < 2;
        CREATE MATERIALIZED VIEW totals AS SELECT shop, count(*) FROM items GROUP BY shop;
        CREATE FUNCTION twice(n int DEFAULT 1) RETURNS int LANGUAGE sql AS 'SELECT 2 * n';
        CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.created := now(); RETURN NEW; END';
        CREATE TRIGGER touch BEFORE UPDATE ON items FOR EACH ROW EXECUTE FUNCTION touch()""")
