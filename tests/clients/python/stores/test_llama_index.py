import asyncio

import documents
import pytest
from llama_index.core.schema import NodeRelationship, RelatedNodeInfo, TextNode
from llama_index.core.vector_stores import MetadataFilter, MetadataFilters, VectorStoreQuery
from llama_index.vector_stores.postgres import PGVectorStore

FILTERS = [
    ("kind", "==", "kind 0", [9, 12, 6]),
    ("number", ">", 20, [21, 22, 23]),
    ("kind", "nin", ["kind 1"], [11, 9, 12]),
    ("kind", "text_match_insensitive", "D 1", [10, 13, 7]),
    ("tags", "contains", "tag 0", [10, 15, 5]),
    ("tags", "any", ["tag 2", "tag 3"], [12, 8, 13]),
    ("missing", "is_empty", None, [10, 11, 9]),
]


def node(i, text=None):
    return TextNode(
        id_=str(i),
        text=str(i),
        embedding=documents.embed(text or i),
        metadata=documents.metadata(i),
        relationships={NodeRelationship.SOURCE: RelatedNodeInfo(node_id=f"source {i}")},
    )


def where(key, operator, value):
    return MetadataFilters(filters=[MetadataFilter(key=key, operator=operator, value=value)])


def query(filters=None):
    return VectorStoreQuery(query_embedding=documents.embed(10.25), similarity_top_k=3, filters=filters)


@pytest.mark.parametrize(("use_jsonb", "vector"), [(False, "vector"), (True, "halfvec")])
def test_life_of_a_store(url, searches, use_jsonb, vector):
    store = PGVectorStore.from_params(
        connection_string=url.replace("postgresql:", "postgresql+psycopg2:"),
        async_connection_string=url.replace("postgresql:", "postgresql+asyncpg:"),
        schema_name="library",
        embed_dim=3,
        use_jsonb=use_jsonb,
        use_halfvec=vector == "halfvec",
        indexed_metadata_keys={("number", "float"), ("tags", "text[]")},
        hnsw_kwargs={"hnsw_m": 16, "hnsw_ef_construction": 64, "hnsw_ef_search": 200, "hnsw_dist_method": f"{vector}_cosine_ops"},
    )
    store.initialization_fail_on_error = True
    store.add([node(i) for i in documents.IDS])

    assert store.query(query()).ids == ["10", "11", "9"]
    assert "Index Scan using data_llamaindex_embedding_idx" in searches.last_plan(url)
    for *condition, expected in FILTERS:
        assert store.query(query(where(*condition))).ids == [str(i) for i in expected], condition

    store.delete("source 10")
    store.delete_nodes(["11", "100"])
    assert store.query(query(where("number", "in", [9, 10, 11]))).ids == ["9"]

    async def finish():
        await store.async_add([node(100, "10.25")])
        assert (await store.aquery(query())).ids == ["100", "9", "12"]
        await store.aclear()
        assert (await store.aquery(query())).ids == []
        await store.close()

    asyncio.run(finish())
