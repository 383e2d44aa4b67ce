import asyncio
import uuid

import documents
import psycopg
from langchain_core.documents import Document
from langchain_core.embeddings import Embeddings
from langchain_postgres import Column, PGEngine, PGVector, PGVectorStore
from langchain_postgres.v2.indexes import HNSWIndex, HNSWQueryOptions

FILTERS = [
    ({"kind": "kind 0"}, [9, 12, 6]),
    ({"odd": True}, [11, 9, 13]),
    ({"number": {"$gt": 20}}, [21, 22, 23]),
    ({"number": {"$between": [1, 5]}}, [5, 4, 3]),
    ({"kind": {"$in": ["kind 0", "kind 2"]}}, [11, 9, 12]),
    ({"kind": {"$ilike": "KIND 1%"}}, [10, 13, 7]),
    ({"$or": [{"number": 100}, {"$and": [{"odd": False}, {"number": {"$lte": 4}}]}]}, [4, 2, 100]),
    ({"$not": {"kind": {"$ne": "kind 2"}}}, [11, 8, 14]),
]


class Angles(Embeddings):
    def embed_query(self, text):
        return documents.embed(text)

    def embed_documents(self, texts):
        return [documents.embed(text) for text in texts]


def key(i):
    return str(uuid.UUID(int=i))


def document(i, text=None):
    return Document(id=key(i), page_content=text or str(i), metadata=documents.metadata(i))


def nearest(store, **options):
    return [found.metadata["number"] for found in store.similarity_search("10.25", k=3, **options)]


def check_life(store, plan):
    store.add_documents([document(i) for i in documents.IDS])
    assert nearest(store) == [10, 11, 9]
    assert "Index Scan using graph" in plan()
    for condition, expected in FILTERS:
        assert nearest(store, filter=condition) == expected, condition
    assert len(store.max_marginal_relevance_search("10.25", k=3)) == 3

    store.add_documents([document(100, "10.25")])
    store.delete([key(10), key(11)])
    assert nearest(store) == [100, 9, 12]
    assert store.get_by_ids([key(100), key(10)]) == [document(100, "10.25")]


def test_pgvector(url, searches):
    options = {"connection": url.replace("postgresql:", "postgresql+psycopg:"), "embedding_length": 3}
    store = PGVector(Angles(), collection_name="ours", **options)
    other = PGVector(Angles(), collection_name="theirs", **options)
    other.add_texts(["10.25"], [{"number": -1}])
    with psycopg.connect(url) as conn:
        conn.execute("CREATE INDEX graph ON langchain_pg_embedding USING hnsw (embedding vector_cosine_ops)")

    check_life(store, lambda: searches.last_plan(url))
    store.delete_collection()
    with psycopg.connect(url) as conn:
        assert conn.execute("SELECT document FROM langchain_pg_embedding").fetchall() == [("10.25",)]
    store.drop_tables()


def test_pgvectorstore(url, searches):
    engine = PGEngine.from_connection_string(url.replace("postgresql:", "postgresql+asyncpg:"))
    columns = [Column("number", "integer"), Column("kind", "text")]
    engine.init_vectorstore_table("documents", vector_size=3, metadata_columns=columns)
    store = PGVectorStore.create_sync(
        engine, Angles(), "documents", metadata_columns=["number", "kind"], index_query_options=HNSWQueryOptions(ef_search=200)
    )
    store.apply_vector_index(HNSWIndex(name="graph"), concurrently=True)
    assert store.is_valid_index("graph")

    check_life(store, lambda: searches.last_plan(url))
    store.reindex("graph")
    assert nearest(store) == [100, 9, 12]
    store.drop_vector_index("graph")
    assert not store.is_valid_index("graph")
    asyncio.run(engine.close())
