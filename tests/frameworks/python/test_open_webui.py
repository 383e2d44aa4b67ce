from hybrid_search import DIMENSIONS, DOCUMENTS, QUERIES, check, embed


def test_hybrid_store(url, tmp_path, monkeypatch):
    for name, value in {
        "DATA_DIR": tmp_path,
        "DATABASE_URL": f"sqlite:///{tmp_path}/webui.db",
        "ENABLE_DB_MIGRATIONS": "false",
        "ENABLE_OLLAMA_API": "false",
        "FROM_INIT_PY": "true",  # as its own command sets it
        "OFFLINE_MODE": "true",
        "OLLAMA_BASE_URLS": "unused",  # or it looks for an Ollama on this machine
        "PGVECTOR_DB_URL": url,
        "PGVECTOR_INDEX_METHOD": "hnsw",
        "PGVECTOR_INITIALIZE_MAX_VECTOR_LENGTH": DIMENSIONS,
        "STATIC_DIR": tmp_path / "static",
        "VECTOR_DB": "pgvector",
        "WEBUI_SECRET_KEY": "only for this test",
    }.items():
        monkeypatch.setenv(name, str(value))
    from open_webui.retrieval.vector.dbs.pgvector import PgvectorClient

    items = [{"id": str(i), "text": text, "vector": embed(text), "metadata": {"half": i % 2}} for i, text in enumerate(DOCUMENTS)]
    PgvectorClient().insert("help", items)
    store = PgvectorClient()  # a restart, which inspects the table and its indexes
    store.upsert("other", [{**items[0], "id": "copy"}])

    def search(query, collection="help"):
        found = store.hybrid_search(collection, query, [embed(query)], limit=4, hybrid_bm25_weight=0.6)
        return list(zip(found.documents[0], found.distances[0], strict=True))

    rankings = {query: search(query) for query in QUERIES}
    rankings["another collection"] = search(QUERIES[0], "other")
    store.delete("help", ids=["3"])
    rankings["after a delete"] = search(QUERIES[0])
    check("open_webui", rankings)
