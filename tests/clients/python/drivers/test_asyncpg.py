import asyncio

import asyncpg
import pytest
from items import IDS, INDEX_SCAN, SCHEMA, TARGET, VALUES
from pgvector.asyncpg import register_vector

SEARCH = "SELECT id FROM items WHERE category = ANY($1) ORDER BY embedding <-> $2 LIMIT $3"


def with_pool(url, body):
    async def run():
        conn = await asyncpg.connect(url)
        await conn.execute("CREATE EXTENSION vector;" + SCHEMA)
        await conn.close()
        async with asyncpg.create_pool(url, init=register_vector, min_size=1, max_size=3) as pool:
            await body(pool)

    asyncio.run(run())


async def nearest(pool, categories=(0, 1, 2)):
    return [row["id"] for row in await pool.fetch(SEARCH, categories, TARGET, 3)]


def test_life_of_a_table(url):
    async def body(pool):
        rows = [(i, i % 3, [i, 0, 1]) for i in IDS]
        await pool.executemany("INSERT INTO items VALUES ($1, $2, $3)", rows[:100])
        assert await pool.copy_records_to_table("items", records=rows[100:]) == "COPY 200"

        assert await asyncio.gather(nearest(pool), nearest(pool, [0])) == [[10, 11, 9], [9, 12, 6]]
        assert INDEX_SCAN in str(await pool.fetch("EXPLAIN " + SEARCH, [0, 1, 2], TARGET, 3))

        assert await pool.execute("UPDATE items SET embedding = $1 WHERE id = $2", TARGET, 200) == "UPDATE 1"
        assert await pool.execute("DELETE FROM items WHERE id = ANY($1)", [10, 11]) == "DELETE 2"
        assert await nearest(pool) == [200, 9, 12]

        async with pool.acquire() as conn, conn.transaction():
            walk = conn.cursor("SELECT id FROM items ORDER BY id", prefetch=7)
            assert len([row async for row in walk]) == 298

    with_pool(url, body)


def test_values_come_back_unchanged(url):
    async def body(pool):
        for type_name, value in VALUES.items():
            assert await pool.fetchval(f"SELECT $1::{type_name}", value) == value
        # An array of an extension's type makes asyncpg ask the catalog about it.
        assert len(await pool.fetchval("SELECT ARRAY['[1,2]', '[3,4]']::vector[]")) == 2
        assert await pool.fetchval("SELECT (1, 'a'::text)") == (1, "a")

    with_pool(url, body)


def test_cached_statement_survives_a_changed_table(url):
    async def body(pool):
        async with pool.acquire() as conn:
            await conn.execute("INSERT INTO items VALUES (1, 0, NULL)")
            assert len(await conn.fetchrow("SELECT * FROM items")) == 3
            await conn.execute("ALTER TABLE items ADD note text")
            assert len(await conn.fetchrow("SELECT * FROM items")) == 4

    with_pool(url, body)


def test_timeout_cancels_the_statement(url):
    async def body(pool):
        async with pool.acquire() as conn:
            with pytest.raises(TimeoutError):
                await conn.execute("SELECT pg_sleep(600)", timeout=0.05)
            assert await conn.fetchval("SELECT 1") == 1

    with_pool(url, body)
