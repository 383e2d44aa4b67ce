import numpy as np
import psycopg
import pytest
from items import IDS, INDEX_SCAN, SCHEMA, TARGET, VALUES
from pgvector import Bit, HalfVector, SparseVector, Vector
from pgvector.psycopg import register_vector
from psycopg.types.json import Jsonb

SEARCH = "SELECT id FROM items WHERE category = ANY(%s) ORDER BY embedding <-> %s LIMIT %s"


@pytest.fixture
def conn(url):
    with psycopg.connect(url, autocommit=True) as conn:
        conn.execute("CREATE EXTENSION vector")
        register_vector(conn)
        conn.execute(SCHEMA)
        yield conn


def nearest(conn, categories=(0, 1, 2), **options):
    return [id for (id,) in conn.execute(SEARCH, (list(categories), Vector(TARGET), 3), **options)]


@pytest.mark.parametrize("binary", [False, True])
def test_life_of_a_table(conn, binary):
    with conn.cursor().copy(f"COPY items FROM STDIN (FORMAT {'binary' if binary else 'text'})") as copy:
        copy.set_types(["int8", "int4", "vector"])
        for i in IDS:
            copy.write_row((i, i % 3, np.array([i, 0, 1], dtype=np.float32)))

    assert nearest(conn, binary=binary) == [10, 11, 9]
    assert nearest(conn, [0], binary=binary, prepare=True) == [9, 12, 6]
    assert INDEX_SCAN in str(conn.execute("EXPLAIN " + SEARCH, ([0, 1, 2], Vector(TARGET), 3)).fetchall())

    assert conn.execute("UPDATE items SET embedding = %s WHERE id = %s", (Vector(TARGET), 200)).rowcount == 1
    assert conn.execute("DELETE FROM items WHERE id IN (%s, %s)", (10, 11)).rowcount == 2
    assert nearest(conn, binary=binary) == [200, 9, 12]


@pytest.mark.parametrize("placeholder", ["%t", "%b"])
def test_values_come_back_unchanged(conn, placeholder):
    conn.execute("SET TIME ZONE 'Asia/Kolkata'")

    def echo(type_name, value):
        return conn.execute(f"SELECT {placeholder}::{type_name}", [value], binary=placeholder == "%b").fetchone()[0]

    for type_name, value in VALUES.items():
        assert echo(type_name, value) == value
    assert echo("bytea", b"\0\xff") == b"\0\xff"
    assert echo("jsonb", Jsonb({"a": [1, None]})) == {"a": [1, None]}
    assert echo("halfvec", HalfVector([1.5, -2])) == HalfVector([1.5, -2])
    assert echo("sparsevec", SparseVector([0, 2, 0])) == SparseVector([0, 2, 0])
    assert echo("bit(3)::text", Bit("101")) == "101"


def test_pipeline_recovers_from_an_error(conn):
    insert = "INSERT INTO items VALUES (%s, 0, %s)"
    with pytest.raises(psycopg.errors.UniqueViolation) as failure:
        conn.cursor().executemany(insert, [(i, Vector([i, 0, 1])) for i in (1, 2, 1, 3)])
    assert failure.value.diag.constraint_name == "items_pkey"
    with conn.pipeline():
        conn.execute(insert, (7, Vector(TARGET)))
        count = conn.execute("SELECT count(*) FROM items")
    assert count.fetchone() == (1,)


def test_savepoints_and_named_cursors(conn):
    with conn.transaction():
        conn.execute("INSERT INTO items SELECT i, 0, ARRAY[i, 0, 1] FROM generate_series(1, 20) i")
        with pytest.raises(psycopg.DataError, match="expected 3 dimensions, not 2"), conn.transaction():
            conn.execute("INSERT INTO items VALUES (21, 0, %s)", [Vector([1, 2])])
        with conn.cursor("walk") as cursor:
            cursor.execute("SELECT id FROM items ORDER BY embedding <-> %s", [Vector(TARGET)])
            assert cursor.fetchmany(2) == [(10,), (11,)]
            assert len(cursor.fetchall()) == 18
