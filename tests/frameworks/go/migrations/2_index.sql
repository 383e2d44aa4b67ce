-- +goose NO TRANSACTION
-- +goose Up
CREATE INDEX CONCURRENTLY items_embedding ON items USING hnsw (embedding vector_l2_ops);

-- +goose Down
DROP INDEX CONCURRENTLY items_embedding;
