// The table that the drivers share. Item i lies at (i, 0, 1), so neighbours are known.
import pgvector from 'pgvector';

export const schema = `
  CREATE EXTENSION IF NOT EXISTS vector;
  CREATE TABLE items (id int PRIMARY KEY, category int NOT NULL, embedding vector(3));
  CREATE INDEX ON items USING hnsw (embedding vector_l2_ops)`;

export const items = Array.from({ length: 300 }, (_, n) => ({
  id: n + 1,
  category: (n + 1) % 3,
  embedding: pgvector.toSql([n + 1, 0, 1]),
}));

export const target = pgvector.toSql([10.25, 0, 1]);

export const indexScan = /Index Scan using items_embedding_idx/;

export const values = {
  bool: true,
  int8: '4611686018427387904',
  float8: 0.1,
  numeric: '-12345.678900',
  text: 'it\'s "é" \\ 😀',
  bytea: Buffer.from([0, 255]),
  timestamptz: new Date('2024-02-29T01:02:03.456Z'),
  jsonb: { a: [1, null] },
  'int4[]': [1, 2],
  'text[]': ['a,b', '"', ''],
};
