"""DuckDB attaches the database with its postgres extension."""

from decimal import Decimal
from importlib.resources import files
from pathlib import Path

import duckdb
import pytest


@pytest.fixture
def duck(url, items, tmp_path):
    # The extension comes from its package, so DuckDB downloads nothing.
    (extension,) = Path(str(files("duckdb_extension_postgres_scanner"))).rglob("*.duckdb_extension")
    config = {"autoinstall_known_extensions": False, "extension_directory": str(tmp_path), "threads": 4}
    with duckdb.connect(config=config) as duck:
        duck.load_extension(str(extension))
        duck.execute(f"ATTACH '{url}' AS pg (TYPE postgres)")
        yield duck


def test_introspects_and_reads(duck):
    columns = [row[:2] for row in duck.sql("DESCRIBE pg.shops").fetchall()]
    assert columns == [("id", "INTEGER"), ("name", "VARCHAR")]
    joined = "SELECT name, price, tags, embedding FROM pg.items i JOIN pg.shops s ON s.id = shop WHERE i.id = 7"
    assert duck.sql(joined).fetchall() == [("corner", Decimal("1.50"), ["a", "b"], "[7,0,1]")]


def test_searches(duck):
    search = "SELECT id FROM items ORDER BY embedding <-> '[10.25,0,1]' LIMIT 3"
    assert duck.execute("FROM postgres_query('pg', ?)", [search]).fetchall() == [(10,), (11,), (9,)]


def test_defines_and_writes(duck, conn):
    duck.execute("CREATE TABLE pg.sales AS SELECT i AS id, i * 2 AS amount, DATE '2024-02-29' AS day FROM range(100) t(i)")
    duck.execute("ALTER TABLE pg.sales ADD COLUMN note VARCHAR")
    duck.execute("UPDATE pg.sales SET note = 'big' WHERE amount >= 180")
    duck.execute("DELETE FROM pg.sales WHERE id < 50")
    assert conn.execute("SELECT count(*), count(note) FROM sales").fetchone() == (50, 10)
    duck.execute("DROP TABLE pg.sales")
    assert conn.execute("SELECT to_regclass('sales')").fetchone() == (None,)


def test_reads_enums(duck, conn):
    conn.execute("CREATE TYPE status AS ENUM ('draft', 'live'); CREATE TABLE posts AS SELECT 'live'::status AS status")
    assert duck.sql("SELECT status, enum_code(status) FROM pg.posts").fetchall() == [("live", 1)]


def test_reads_and_updates_a_large_table(duck, conn):
    """Each thread takes a range of ctids, under one exported snapshot."""
    conn.execute("CREATE TABLE events AS SELECT i AS id, md5(i::text) AS body FROM generate_series(1, 90000) i")
    conn.execute("DELETE FROM events WHERE id % 3 = 0")
    conn.execute("VACUUM ANALYZE events")
    conn.execute("CHECKPOINT")
    assert conn.execute("SELECT relpages > 20 FROM pg_class WHERE relname = 'events'").fetchone() == (True,)
    duck.execute("SET pg_pages_per_task = 4")
    assert duck.sql("SELECT count(*), count(DISTINCT body), max(id) FROM pg.events").fetchall() == [(60000, 60000, 89999)]
    duck.execute("UPDATE pg.events SET body = 'picked' WHERE id IN (40000, 65536)")
    assert conn.execute("SELECT id FROM events WHERE body = 'picked' ORDER BY id").fetchall() == [(40000,), (65536,)]
