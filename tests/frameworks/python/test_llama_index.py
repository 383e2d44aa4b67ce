import asyncio

from hybrid_search import DIMENSIONS, DOCUMENTS, QUERIES, check, embed, url_for
from llama_index.core.schema import TextNode
from llama_index.core.vector_stores import MetadataFilter, MetadataFilters, VectorStoreQuery
from llama_index.vector_stores.postgres import PGVectorStore


def test_hybrid_store():
    store = PGVectorStore.from_params(
        connection_string=url_for("psycopg2"),
        async_connection_string=url_for("asyncpg"),
        embed_dim=DIMENSIONS,
        hybrid_search=True,
        hnsw_kwargs={"hnsw_m": 16, "hnsw_ef_construction": 64, "hnsw_ef_search": 40, "hnsw_dist_method": "vector_cosine_ops"},
    )
    store.add(
        [TextNode(id_=str(i), text=text, embedding=embed(text), metadata={"half": i % 2}) for i, text in enumerate(DOCUMENTS)]
    )

    def hybrid(query, filters=None):
        return VectorStoreQuery(
            query_str=query, query_embedding=embed(query), mode="hybrid", similarity_top_k=3, sparse_top_k=2, filters=filters
        )

    def ranking(result):
        return [(node.text, score) for node, score in zip(result.nodes, result.similarities, strict=True)]

    rankings = {query: ranking(store.query(hybrid(query))) for query in QUERIES}
    rankings["filtered"] = ranking(
        store.query(hybrid(QUERIES[0], MetadataFilters(filters=[MetadataFilter(key="half", value=0)])))
    )
    store.delete_nodes(["4"])
    rankings["async, after a delete"] = ranking(asyncio.run(store.aquery(hybrid(QUERIES[1]))))
    check("llama_index", rankings)
