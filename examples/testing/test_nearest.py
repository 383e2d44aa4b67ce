"""An integration test for pytest. Run it with a throwaway server:

yisql temp -- pytest examples/testing
"""

import os
from collections.abc import Iterator

import psycopg
import pytest


@pytest.fixture
def conn() -> Iterator[psycopg.Connection]:
    """Gives a test a table of its own, in a transaction that is rolled back afterwards."""
    with psycopg.connect(os.environ["DATABASE_URL"]) as conn, conn.transaction(force_rollback=True):
        conn.execute("CREATE EXTENSION IF NOT EXISTS vector")
        conn.execute("CREATE TABLE items (name text PRIMARY KEY, embedding vector(2))")
        conn.execute("CREATE INDEX ON items USING hnsw (embedding vector_l2_ops)")
        conn.execute("INSERT INTO items VALUES ('near', '[1,1]'), ('far', '[9,9]')")
        yield conn


def nearest(conn: psycopg.Connection, vector: str) -> list[str]:
    rows = conn.execute("SELECT name FROM items ORDER BY embedding <-> %s LIMIT 2", [vector])
    return [name for (name,) in rows]


def test_the_nearest_comes_first(conn: psycopg.Connection) -> None:
    assert nearest(conn, "[0,0]") == ["near", "far"]


def test_a_deleted_item_is_not_found(conn: psycopg.Connection) -> None:
    conn.execute("DELETE FROM items WHERE name = 'near'")
    assert nearest(conn, "[0,0]") == ["far"]
