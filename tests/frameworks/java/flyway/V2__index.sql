CREATE INDEX CONCURRENTLY items_embedding ON items USING hnsw (embedding vector_l2_ops);
