-- +goose Up
CREATE EXTENSION IF NOT EXISTS vector;
CREATE TABLE items (id serial PRIMARY KEY, embedding vector(3));
INSERT INTO items (embedding) SELECT ARRAY[i, 0, 1]::vector FROM generate_series(1, 50) i;

-- +goose Down
DROP TABLE items;
