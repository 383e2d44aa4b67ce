from types import SimpleNamespace

from hybrid_search import DIMENSIONS, DOCUMENTS, QUERIES, check, embed


def test_hybrid_memory(url, tmp_path, monkeypatch):
    monkeypatch.setenv("MEM0_DIR", str(tmp_path))
    from mem0 import Memory
    from mem0.utils.factory import EmbedderFactory, LlmFactory

    embedder = SimpleNamespace(embed=lambda text, *_: embed(text), config=SimpleNamespace(embedding_dims=DIMENSIONS))
    monkeypatch.setattr(EmbedderFactory, "create", lambda *_: embedder)
    monkeypatch.setattr(LlmFactory, "create", lambda *_: None)
    store = {"provider": "pgvector", "config": {"connection_string": url, "embedding_model_dims": DIMENSIONS, "hnsw": True}}
    memory = Memory.from_config({"vector_store": store, "history_db_path": str(tmp_path / "history.db")})
    ids = [memory.add(text, user_id="ann", infer=False)["results"][0]["id"] for text in DOCUMENTS]
    memory.add(DOCUMENTS[0], user_id="bob", infer=False)

    def search(query, user="ann"):
        return [(m["memory"], m["score"]) for m in memory.search(query, top_k=5, filters={"user_id": user})["results"]]

    rankings = {query: search(query) for query in QUERIES}
    rankings["another user"] = search(QUERIES[0], "bob")
    rankings["words alone"] = [
        (hit.payload["data"], hit.score) for hit in memory.vector_store.keyword_search(QUERIES[0], filters={"user_id": "ann"})
    ]
    memory.delete(ids[3])
    rankings["after a delete"] = search(QUERIES[0])
    check("mem0", rankings)
