import pytest
from hybrid_search import DIMENSIONS, DOCUMENTS, QUERIES, check, embed, url_for
from langchain_core.embeddings import Embeddings
from langchain_postgres import Column, PGEngine, PGVectorStore
from langchain_postgres.v2.hybrid_search_config import HybridSearchConfig, reciprocal_rank_fusion, weighted_sum_ranking
from langchain_postgres.v2.indexes import HNSWIndex


class StandIn(Embeddings):
    def embed_documents(self, texts):
        return [embed(text) for text in texts]

    def embed_query(self, text):
        return embed(text)


@pytest.mark.parametrize(("driver", "fusion"), [("asyncpg", reciprocal_rank_fusion), ("psycopg", weighted_sum_ranking)])
def test_hybrid_store(driver, fusion):
    def config(query=""):
        return HybridSearchConfig(tsv_column="words", fusion_function=fusion, fts_query=query, index_name=f"{driver}_words")

    engine = PGEngine.from_connection_string(url_for(driver))
    engine.init_vectorstore_table(
        driver,
        DIMENSIONS,
        id_column=Column("langchain_id", "text"),
        metadata_columns=[Column("half", "int")],
        hybrid_search_config=config(),
    )
    store = PGVectorStore.create_sync(engine, StandIn(), driver, metadata_columns=["half"], hybrid_search_config=config())
    numbers = range(len(DOCUMENTS))
    store.add_texts(DOCUMENTS, [{"half": i % 2} for i in numbers], [str(i) for i in numbers])
    store.apply_vector_index(HNSWIndex())
    store.apply_hybrid_search_index()

    def search(query, **options):
        found = store.similarity_search_with_score(query, k=4, hybrid_search_config=config(query), **options)
        return [(document.page_content, score) for document, score in found]

    rankings = {query: search(query) for query in QUERIES}
    rankings["filtered"] = search(QUERIES[0], filter={"half": 1})
    store.delete(["3"])
    rankings["after a delete"] = search(QUERIES[0])
    check(f"langchain_{driver}", rankings)
