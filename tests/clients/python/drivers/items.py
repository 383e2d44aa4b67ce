"""The table that the drivers share. Item i lies at (i, 0, 1), so neighbours are known."""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from uuid import UUID

SCHEMA = """
    CREATE TABLE items (id bigint PRIMARY KEY, category int NOT NULL, embedding vector(3));
    CREATE INDEX ON items USING hnsw (embedding vector_l2_ops)
"""
IDS = range(1, 301)
TARGET = [10.25, 0, 1]
INDEX_SCAN = "Index Scan using items_embedding_idx"

VALUES = {
    "bool": True,
    "int2": -7,
    "int8": 2**62,
    "float8": 0.1,
    "numeric": Decimal("-12345.678900"),
    "text": 'it\'s "é" \\ 😀',
    "uuid": UUID(int=2**100),
    "date": date(1969, 7, 20),
    "time": time(20, 17, 40, 5),
    "timestamp": datetime(2024, 2, 29, 1, 2, 3, 456789),
    "timestamptz": datetime(2024, 2, 29, 1, 2, 3, tzinfo=UTC),
    "interval": timedelta(days=-3, seconds=5, microseconds=7),
    "int4[]": [[1, None], [3, 4]],
    "text[]": ["a,b", "NULL", None, ""],
}
