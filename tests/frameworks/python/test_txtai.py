import numpy
from hybrid_search import DOCUMENTS, QUERIES, check, embed, url_for
from txtai import Embeddings


def test_hybrid_index(tmp_path, monkeypatch):
    monkeypatch.setenv("ALLOW_RESOLVE_TRANSFORM", "true")
    url = url_for("psycopg2")
    embeddings = Embeddings(
        method="external",
        transform=lambda texts: numpy.array([embed(text) for text in texts], dtype=numpy.float32),
        content=url,
        backend="pgvector",
        pgvector={"url": url},
        scoring={"method": "pgtext", "url": url},
    )
    embeddings.index([{"id": str(i), "text": text, "half": i % 2} for i, text in enumerate(DOCUMENTS)])

    def search(query):
        return [(hit["text"], hit["score"]) for hit in embeddings.search(query, 4)]

    rankings = {query: search(query) for query in QUERIES}
    rankings["by SQL"] = search(f"SELECT text, score FROM txtai WHERE similar('{QUERIES[0]}') AND id <> '0'")
    embeddings.delete(["3"])
    rankings["after a delete"] = search(QUERIES[0])
    embeddings.close()
    check("txtai", rankings)
