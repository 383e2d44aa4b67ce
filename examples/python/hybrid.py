"""Finds functions of Python's standard library by their meaning and by their words, in one query.

    pip install -r examples/python/requirements.txt
    python examples/python/hybrid.py "harmonic average"

It shares its table and its model with search.py.
DATABASE_URL names the server, if it is not on localhost:5432.
"""

import argparse
import os

import psycopg
from pgvector.psycopg import register_vector
from search import Embedder, load

# Reciprocal rank fusion: a row gets 1 / (60 + its rank) from each search that finds it.
FUSION = """
    WITH by_meaning AS (
        SELECT name, rank() OVER (ORDER BY embedding <=> %(vector)s) AS rank
        FROM docstrings ORDER BY embedding <=> %(vector)s LIMIT 40
    ), by_words AS (
        SELECT name, rank() OVER (ORDER BY summary <@> %(words)s) AS rank
        FROM docstrings ORDER BY summary <@> %(words)s LIMIT 40
    )
    SELECT name, coalesce(1.0 / (60 + m.rank), 0) + coalesce(1.0 / (60 + w.rank), 0) AS score
    FROM by_meaning m FULL JOIN by_words w USING (name)
    ORDER BY score DESC LIMIT 3
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("question")
    question = parser.parse_args().question

    embedder = Embedder()
    with psycopg.connect(os.environ.get("DATABASE_URL", "postgres://postgres@localhost/postgres")) as conn:
        conn.execute("CREATE EXTENSION IF NOT EXISTS vector")
        register_vector(conn)
        if conn.execute("SELECT to_regclass('docstrings')").fetchone() == (None,):
            load(conn, embedder)
        conn.execute("CREATE INDEX IF NOT EXISTS docstring_words ON docstrings USING bm25 (summary) WITH (text_config = english)")
        for name, score in conn.execute(FUSION, {"vector": embedder.embed(question), "words": question}):
            print(f"{score:.4f}  {name}")


if __name__ == "__main__":
    main()
