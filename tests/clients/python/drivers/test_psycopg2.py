import io
from contextlib import closing

import numpy as np
import psycopg2
import psycopg2.extras
import pytest
from items import IDS, INDEX_SCAN, SCHEMA, TARGET, VALUES
from pgvector.psycopg2 import register_vector

SEARCH = "SELECT id FROM items WHERE category IN %s ORDER BY embedding <-> %s LIMIT 3"


@pytest.fixture
def cursor(url):
    with closing(psycopg2.connect(url)) as conn, conn.cursor() as cursor:
        cursor.execute("CREATE EXTENSION vector")
        register_vector(conn)
        cursor.execute(SCHEMA)
        conn.commit()
        yield cursor


def nearest(cursor, categories=(0, 1, 2), prefix=""):
    cursor.execute(prefix + SEARCH, (categories, np.array(TARGET)))
    return [id for (id,) in cursor]


def test_life_of_a_table(cursor):
    rows = [(i, i % 3, np.array([i, 0, 1])) for i in IDS[:100]]
    psycopg2.extras.execute_values(cursor, "INSERT INTO items VALUES %s", rows)
    cursor.copy_from(io.StringIO("".join(f"{i}\t{i % 3}\t[{i},0,1]\n" for i in IDS[100:])), "items")
    cursor.connection.commit()

    assert nearest(cursor) == [10, 11, 9]
    assert nearest(cursor, (0,)) == [9, 12, 6]
    assert INDEX_SCAN in str(nearest(cursor, prefix="EXPLAIN "))

    cursor.execute("UPDATE items SET embedding = %s WHERE id = 200", [np.array(TARGET)])
    cursor.execute("DELETE FROM items WHERE id = ANY(%s)", [[10, 11]])
    assert cursor.rowcount == 2
    assert nearest(cursor) == [200, 9, 12]
    cursor.connection.rollback()
    assert nearest(cursor) == [10, 11, 9]


def test_values_come_back_unchanged(cursor):
    psycopg2.extras.register_uuid()
    for type_name, value in VALUES.items():
        cursor.execute(f"SELECT %s::{type_name}", [value])
        assert cursor.fetchone() == (value,)
