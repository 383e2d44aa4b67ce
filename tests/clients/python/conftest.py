"""Gives each test a database of its own on the server that DATABASE_URL names."""

import os
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest

SERVER = os.environ["DATABASE_URL"].replace("postgres://", "postgresql://", 1)


@pytest.fixture
def url():
    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(SERVER, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        yield urlsplit(SERVER)._replace(path=name).geturl()
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def searches():
    """Records the searches that SQLAlchemy sends, so that a test can ask for their plans."""
    from sqlalchemy import Engine, event

    class Searches(list):
        def last_plan(self, url):
            statement, parameters = self[-1]
            with psycopg.connect(url) as conn:
                cursor = psycopg.RawCursor(conn) if "$1" in statement else psycopg.ClientCursor(conn)
                rows = cursor.execute(f"EXPLAIN {statement}", parameters)
                return "\n".join(line for (line,) in rows)

    recorded = Searches()

    def record(_conn, _cursor, statement, parameters, _context, _many):
        if "ORDER BY" in statement and "LIMIT" in statement:
            recorded.append((statement, parameters))

    event.listen(Engine, "before_cursor_execute", record)
    yield recorded
    event.remove(Engine, "before_cursor_execute", record)
