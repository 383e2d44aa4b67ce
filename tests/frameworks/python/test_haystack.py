from haystack import Document, Pipeline
from haystack.components.joiners import DocumentJoiner
from haystack.utils import Secret
from haystack_integrations.components.retrievers.pgvector import PgvectorEmbeddingRetriever, PgvectorKeywordRetriever
from haystack_integrations.document_stores.pgvector import PgvectorDocumentStore
from hybrid_search import DIMENSIONS, DOCUMENTS, QUERIES, check, embed


def test_hybrid_pipeline(url):
    store = PgvectorDocumentStore(
        connection_string=Secret.from_token(url), embedding_dimension=DIMENSIONS, search_strategy="hnsw"
    )
    store.write_documents(
        [Document(id=str(i), content=text, embedding=embed(text), meta={"half": i % 2}) for i, text in enumerate(DOCUMENTS)]
    )
    pipeline = Pipeline()
    pipeline.add_component("words", PgvectorKeywordRetriever(document_store=store, top_k=4))
    pipeline.add_component("vectors", PgvectorEmbeddingRetriever(document_store=store, top_k=4))
    pipeline.add_component("joiner", DocumentJoiner(join_mode="merge"))
    pipeline.connect("words", "joiner")
    pipeline.connect("vectors", "joiner")

    def search(query, filters=None):
        inputs = {"words": {"query": query, "filters": filters}, "vectors": {"query_embedding": embed(query), "filters": filters}}
        return [(d.content, d.score) for d in pipeline.run(inputs)["joiner"]["documents"]]

    rankings = {query: search(query) for query in QUERIES}
    rankings["filtered"] = search(QUERIES[0], {"field": "meta.half", "operator": "==", "value": 1})
    store.delete_documents(["3"])
    rankings["after a delete"] = search(QUERIES[0])
    check("haystack", rankings)
