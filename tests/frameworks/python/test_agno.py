from agno.knowledge.document import Document
from agno.knowledge.embedder.base import Embedder
from agno.vectordb.pgvector import PgVector, SearchType
from hybrid_search import DIMENSIONS, DOCUMENTS, QUERIES, check, embed, url_for


class StandIn(Embedder):
    def get_embedding(self, text):
        return embed(text)

    def get_embedding_and_usage(self, text):
        return embed(text), None


def test_hybrid_store():
    embedder = StandIn(dimensions=DIMENSIONS)
    store = PgVector("documents", db_url=url_for("psycopg"), embedder=embedder, search_type=SearchType.hybrid)
    store.create()
    store.insert("all", [Document(text, name=str(i), meta_data={"half": i % 2}) for i, text in enumerate(DOCUMENTS)])

    # Agno logs an error and returns no rows, which then differs from PostgreSQL's answer.
    def search(query, **options):
        return [(d.content, d.meta_data["similarity_score"]) for d in store.search(query, limit=4, **options)]

    rankings = {query: search(query) for query in QUERIES}
    rankings["filtered"] = search(QUERIES[0], filters={"half": 1})
    store.delete_by_name("3")
    rankings["after a delete"] = search(QUERIES[0])
    store.prefix_match = True
    rankings["by a prefix"] = search("passw")
    check("agno", rankings)
